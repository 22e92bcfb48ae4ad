//! Assert and retract: a keyed table outside the reach of backtracking.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Values as facts in a database. Every lookup builds a fresh copy, so it takes time linear in the
/// value's size, whatever the number of keys or updates.
///
/// ```
/// use oet_core::AssertTable;
///
/// let mut table = AssertTable::default();
/// table.assert("x", vec![1, 2, 3]);
/// table.assert("x", vec![1, 3]);
/// assert_eq!(table.lookup(&"x"), Some(vec![1, 3]));
/// ```
///
/// Nothing restores an old value, so this is not a [`Store`](crate::Store):
///
/// ```compile_fail,E0277
/// fn search(_: impl oet_core::Store<i32>) {}
/// search(oet_core::AssertTable::<u32, i32>::default());
/// ```
#[derive(Clone, Debug)]
pub struct AssertTable<K, T> {
    facts: FxHashMap<K, T>,
}

impl<K, T> Default for AssertTable<K, T> {
    fn default() -> Self {
        Self { facts: FxHashMap::default() }
    }
}

impl<K: Eq + Hash, T: Clone> AssertTable<K, T> {
    /// Retracts the value of `key`, if it has one, and asserts `value` in its place.
    pub fn assert(&mut self, key: K, value: T) {
        self.facts.insert(key, value);
    }

    /// Removes the value of `key` and returns it.
    pub fn retract(&mut self, key: &K) -> Option<T> {
        self.facts.remove(key)
    }

    /// A fresh copy of the value of `key`.
    pub fn lookup(&self, key: &K) -> Option<T> {
        self.facts.get(key).cloned()
    }
}
