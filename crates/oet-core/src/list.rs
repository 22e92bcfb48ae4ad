//! The open ended list: the current value is the last cell before the open end.

use crate::Checked;
use crate::layout::{Extent, Layout, Odometer, UNBOUND, link_to};

/// Open ended lists. Lookup and insert walk from the head, in time linear in the updates.
pub type ListStore<T> = Checked<Lists<T>>;

/// The cells of all lists, oldest first, with the links apart so that a walk stays in cache.
pub struct Lists<T> {
    heads: Vec<u32>,
    tails: Vec<u32>,
    /// For each cell, the cell whose tail was bound to it: Prolog's trail.
    bindings: Vec<u32>,
    values: Vec<T>,
    odometer: Odometer,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self {
            heads: Vec::new(),
            tails: Vec::new(),
            bindings: Vec::new(),
            values: Vec::new(),
            odometer: Odometer::default(),
        }
    }
}

impl<T> Lists<T> {
    #[inline(always)]
    fn last_cell(&self, head: u32) -> usize {
        let (mut cell, mut links) = (head as usize, 0);
        while self.tails[cell] != UNBOUND {
            cell = self.tails[cell] as usize;
            links += 1;
        }
        self.odometer.walked(links);
        cell
    }

    #[inline(always)]
    fn allocate(&mut self, value: T, binding: usize) -> u32 {
        let cell = link_to(self.values.len());
        self.tails.push(UNBOUND);
        self.bindings.push(binding as u32);
        self.values.push(value);
        cell
    }
}

impl<T> Layout for Lists<T> {
    type Value = T;
    type Checkpoint = Extent;

    fn len(&self) -> usize {
        self.heads.len()
    }

    fn push(&mut self, value: T) {
        // A head hangs from nothing. Naming its own tail spares `rewind` a case.
        let head = self.allocate(value, self.values.len());
        self.heads.push(head);
    }

    #[inline(always)]
    fn get(&self, number: usize) -> &T {
        &self.values[self.last_cell(self.heads[number])]
    }

    #[inline(always)]
    fn update(&mut self, number: usize, change: impl FnOnce(&T) -> Option<T>) -> bool {
        let last = self.last_cell(self.heads[number]);
        let Some(value) = change(&self.values[last]) else { return false };
        self.tails[last] = self.allocate(value, last);
        true
    }

    fn checkpoint(&mut self) -> Extent {
        Extent { variables: self.heads.len(), nodes: self.values.len() }
    }

    #[inline]
    fn rewind(&mut self, to: &Extent) {
        for &cell in &self.bindings[to.nodes..] {
            self.tails[cell as usize] = UNBOUND;
        }
        self.heads.truncate(to.variables);
        self.tails.truncate(to.nodes);
        self.bindings.truncate(to.nodes);
        self.values.truncate(to.nodes);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.heads) + self.values.len() * (2 * size_of::<u32>() + size_of::<T>())
    }

    fn lookups(&self) -> Option<u64> {
        Some(self.odometer.walks())
    }

    fn steps(&self) -> Option<u64> {
        Some(self.odometer.nodes_visited())
    }
}
