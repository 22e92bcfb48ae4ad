//! The open ended tree: the current value is the last node in depth-first order.
//!
//! Collector nodes form the right spine. The left child of each is a binary tree, one level deeper
//! than the one before, which fills in depth-first order.

use std::hint::select_unpredictable;

use crate::layout::{Extent, Layout, Odometer, UNBOUND, link_to};
use crate::{Checked, Error};

/// Open ended trees. Lookup and insert descend from the root, in time logarithmic in the updates.
pub type TreeStore<T> = Checked<Trees<T>>;

impl<T> TreeStore<T> {
    /// An empty store whose trees begin with a subtree of this depth.
    pub fn with_start_depth(start_depth: StartDepth) -> Self {
        Self::around(Trees::new(start_depth))
    }
}

/// The depth of the first subtree of an open ended tree. The paper's, and the default, is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StartDepth(u32);

impl StartDepth {
    /// A subtree of this depth already holds more values than a store can.
    pub const MAX: u32 = 32;

    /// Checks that `depth` is from 1 to [`MAX`](Self::MAX).
    pub fn new(depth: u32) -> Result<Self, Error> {
        (1..=Self::MAX).contains(&depth).then_some(Self(depth)).ok_or(Error::StartDepth)
    }

    /// The depth.
    pub fn get(self) -> u32 {
        self.0
    }
}

impl Default for StartDepth {
    fn default() -> Self {
        Self(1)
    }
}

/// The nodes of all trees, oldest first, with the links apart so that a descent stays in cache.
pub struct Trees<T> {
    roots: Vec<u32>,
    /// Left and right child. A slot is a position in this array, flattened.
    children: Vec<[u32; 2]>,
    /// For each node, the slot that was bound to it: Prolog's trail.
    bindings: Vec<u32>,
    values: Vec<T>,
    start_depth: StartDepth,
    odometer: Odometer,
}

impl<T> Default for Trees<T> {
    fn default() -> Self {
        Self::new(StartDepth::default())
    }
}

impl<T> Trees<T> {
    fn new(start_depth: StartDepth) -> Self {
        Self {
            roots: Vec::new(),
            children: Vec::new(),
            bindings: Vec::new(),
            values: Vec::new(),
            start_depth,
            odometer: Odometer::default(),
        }
    }

    /// The paper's `lookup`.
    #[inline(always)]
    fn last_node(&self, root: u32) -> usize {
        let (mut node, mut links) = (root as usize, 0);
        loop {
            // A right child is newer than its sibling, so the larger link is the one to follow.
            let [left, right] = self.children[node];
            let next = left.max(right);
            if next == UNBOUND {
                self.odometer.walked(links);
                return node;
            }
            node = next as usize;
            links += 1;
        }
    }

    /// The paper's `insert1` and `insert2` in one loop: the last node, and the slot to bind next.
    #[inline(always)]
    fn last_node_and_open_slot(&self, root: u32) -> (usize, usize) {
        let (mut node, mut links) = (root as usize, 0);
        // The levels allowed below `node`: one more at each collector, one fewer in a subtree.
        let (mut room, mut growth) = (self.start_depth.0 as i32, 1);
        // The lowest node on the path whose right child is free: the paper's `Back`.
        let mut back = node;
        loop {
            let [left, right] = self.children[node];
            let next = left.max(right);
            if next == UNBOUND {
                self.odometer.walked(links);
                return (node, select_unpredictable(room > 0, 2 * node, 2 * back + 1));
            }
            back = select_unpredictable(right == UNBOUND, node, back);
            growth = select_unpredictable(right == UNBOUND, -1, growth);
            room += growth;
            node = next as usize;
            links += 1;
        }
    }

    #[inline(always)]
    fn allocate(&mut self, value: T, slot: usize) -> u32 {
        let node = link_to(self.values.len());
        self.children.push([UNBOUND; 2]);
        self.bindings.push(slot as u32);
        self.values.push(value);
        node
    }
}

impl<T> Layout for Trees<T> {
    type Value = T;
    type Checkpoint = Extent;

    fn len(&self) -> usize {
        self.roots.len()
    }

    fn push(&mut self, value: T) {
        // A root hangs from nothing. Naming its own left slot spares `rewind` a case.
        let root = self.allocate(value, 2 * self.values.len());
        self.roots.push(root);
    }

    #[inline(always)]
    fn get(&self, number: usize) -> &T {
        &self.values[self.last_node(self.roots[number])]
    }

    #[inline(always)]
    fn update(&mut self, number: usize, change: impl FnOnce(&T) -> Option<T>) -> bool {
        let (last, slot) = self.last_node_and_open_slot(self.roots[number]);
        let Some(value) = change(&self.values[last]) else { return false };
        let node = self.allocate(value, slot);
        self.children.as_flattened_mut()[slot] = node;
        true
    }

    fn checkpoint(&mut self) -> Extent {
        Extent { variables: self.roots.len(), nodes: self.values.len() }
    }

    #[inline]
    fn rewind(&mut self, to: &Extent) {
        let slots = self.children.as_flattened_mut();
        for &slot in &self.bindings[to.nodes..] {
            slots[slot as usize] = UNBOUND;
        }
        self.roots.truncate(to.variables);
        self.children.truncate(to.nodes);
        self.bindings.truncate(to.nodes);
        self.values.truncate(to.nodes);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.roots) + self.values.len() * (3 * size_of::<u32>() + size_of::<T>())
    }

    fn lookups(&self) -> Option<u64> {
        Some(self.odometer.walks())
    }

    fn steps(&self) -> Option<u64> {
        Some(self.odometer.nodes_visited())
    }
}
