//! Threading: the state is a persistent map, and a choice point keeps the old one.

use std::cell::Cell;

use rpds::RedBlackTreeMap;

use crate::Checked;
use crate::layout::{Layout, link_to};

/// A persistent red-black tree from variable number to value. Lookup and insert take time
/// logarithmic in the number of variables.
pub type MapStore<T> = Checked<Threaded<T>>;

pub struct Threaded<T> {
    current: Version<T>,
    lookups: Cell<u64>,
}

pub struct Version<T> {
    map: RedBlackTreeMap<u32, T>,
    /// The library hides its sharing, so memory is estimated from the nodes that inserts copy:
    /// those that only older versions hold, and those that the newest mark still shares.
    retained: usize,
    shared: usize,
}

impl<T> Clone for Version<T> {
    fn clone(&self) -> Self {
        Self { map: self.map.clone(), ..*self }
    }
}

impl<T> Default for Threaded<T> {
    fn default() -> Self {
        let current = Version { map: RedBlackTreeMap::new(), retained: 0, shared: 0 };
        Self { current, lookups: Cell::new(0) }
    }
}

impl<T> Layout for Threaded<T> {
    type Value = T;
    type Checkpoint = Version<T>;

    fn len(&self) -> usize {
        self.current.map.size()
    }

    fn push(&mut self, value: T) {
        self.current.map.insert_mut(link_to(self.len()), value);
    }

    fn get(&self, number: usize) -> &T {
        self.lookups.set(self.lookups.get() + 1);
        let value = u32::try_from(number).ok().and_then(|key| self.current.map.get(&key));
        value.unwrap_or_else(|| panic!("there is no variable number {number}"))
    }

    fn update(&mut self, number: usize, change: impl FnOnce(&T) -> Option<T>) -> bool {
        let Some(value) = change(self.get(number)) else { return false };
        let version = &mut self.current;
        version.map.insert_mut(number as u32, value);
        // Paths overlap, so the more of the map is copied already, the less an insert copies.
        let path = version.map.size().ilog2() as usize + 1;
        let copied = (path * version.shared).div_ceil(version.map.size()).min(version.shared);
        version.shared -= copied;
        version.retained += copied;
        true
    }

    fn checkpoint(&mut self) -> Version<T> {
        self.current.shared = self.len();
        self.current.clone()
    }

    fn rewind(&mut self, to: &Version<T>) {
        self.current = to.clone();
    }

    fn released(&mut self, newest: Option<&Version<T>>) {
        // At most one whole older version stays alive behind the newest mark.
        let (retained, nodes) = newest.map_or((0, 0), |mark| (mark.retained, mark.map.size()));
        self.current.retained = self.current.retained.min(retained + nodes);
        self.current.shared = retained + nodes - self.current.retained;
    }

    fn bytes(&self) -> usize {
        // A node has two reference counts, an entry, two children and a colour. An entry has two
        // reference counts, the key and the value.
        let node_and_entry = size_of::<[usize; 8]>() + size_of::<(u32, T)>();
        (self.len() + self.current.retained) * node_and_entry
    }

    fn lookups(&self) -> Option<u64> {
        Some(self.lookups.get())
    }

    fn steps(&self) -> Option<u64> {
        None
    }
}
