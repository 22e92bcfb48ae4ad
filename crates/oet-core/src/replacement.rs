//! Replacement: every occurrence holds its own copy, and an update rewrites them all.

use crate::layout::{Layout, link_to};
use crate::trail::{Height, Trailed};
use crate::{Checked, Error, Store, Var};

/// A copy of the value at every occurrence. A lookup takes constant time, and an insert takes time
/// linear in the occurrences. Each occurrence has a [`Var`] and a number of its own.
///
/// ```
/// use oet_core::{ReplacementStore, Store};
///
/// let mut store = ReplacementStore::default();
/// let here = store.create(1);
/// let there = store.add_occurrence(here)?;
/// store.insert(here, 2)?;
/// assert_eq!(store.lookup(there)?, &2);
/// # Ok::<(), oet_core::Error>(())
/// ```
pub type ReplacementStore<T> = Checked<Replaced<T>>;

impl<T: Clone> ReplacementStore<T> {
    /// Makes one more occurrence of `var`. Undoing to an earlier mark removes it again.
    pub fn add_occurrence(&mut self, var: Var) -> Result<Var, Error> {
        let copy = self.create(self.lookup(var)?.clone());
        let rings = &mut self.layout.rings;
        let next = std::mem::replace(&mut rings[var.number()].next, link_to(copy.number()));
        rings[copy.number()] = Ring { next, copied_from: link_to(var.number()) };
        Ok(copy)
    }
}

pub struct Replaced<T> {
    copies: Trailed<T>,
    rings: Vec<Ring>,
}

/// The occurrences of one variable form a ring, each joining just after the one it was copied from.
struct Ring {
    next: u32,
    copied_from: u32,
}

impl<T> Default for Replaced<T> {
    fn default() -> Self {
        Self { copies: Trailed::default(), rings: Vec::new() }
    }
}

impl<T: Clone> Layout for Replaced<T> {
    type Value = T;
    type Checkpoint = Height;

    fn len(&self) -> usize {
        self.copies.len()
    }

    fn push(&mut self, value: T) {
        let alone = link_to(self.len());
        self.rings.push(Ring { next: alone, copied_from: alone });
        self.copies.push(value);
    }

    #[inline]
    fn get(&self, number: usize) -> &T {
        self.copies.get(number)
    }

    #[inline]
    fn update(&mut self, number: usize, change: impl FnOnce(&T) -> Option<T>) -> bool {
        let Some(value) = change(self.get(number)) else { return false };
        let mut other = self.rings[number].next as usize;
        while other != number {
            self.copies.update(other, |_| Some(value.clone()));
            other = self.rings[other].next as usize;
        }
        self.copies.update(number, |_| Some(value))
    }

    fn checkpoint(&mut self) -> Height {
        self.copies.checkpoint()
    }

    fn rewind(&mut self, to: &Height) {
        self.copies.rewind(to);
        for undone in (self.len()..self.rings.len()).rev() {
            let Ring { next, copied_from } = self.rings[undone];
            self.rings[copied_from as usize].next = next;
        }
        self.rings.truncate(self.len());
    }

    fn released(&mut self, newest: Option<&Height>) {
        self.copies.released(newest);
    }

    fn bytes(&self) -> usize {
        self.copies.bytes() + size_of_val(&*self.rings)
    }

    fn lookups(&self) -> Option<u64> {
        None
    }

    fn steps(&self) -> Option<u64> {
        None
    }
}
