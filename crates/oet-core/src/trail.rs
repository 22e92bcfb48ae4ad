//! Backtrackable destructive assignment.

use crate::Checked;
use crate::layout::{Layout, link_to};

/// Values overwritten in place, each saved at most once per mark. Everything takes constant time.
pub type TrailStore<T> = Checked<Trailed<T>>;

pub struct Trailed<T> {
    slots: Vec<Slot<T>>,
    trail: Vec<Saved<T>>,
    newest: Height,
}

struct Slot<T> {
    value: T,
    /// The trail's height just after this slot was last saved, or 0.
    saved_at: u32,
}

struct Saved<T> {
    value: T,
    saved_at: u32,
    number: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Height {
    variables: usize,
    trail: usize,
}

impl<T> Default for Trailed<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), trail: Vec::new(), newest: Height::default() }
    }
}

impl<T> Layout for Trailed<T> {
    type Value = T;
    type Checkpoint = Height;

    fn len(&self) -> usize {
        self.slots.len()
    }

    fn push(&mut self, value: T) {
        self.slots.push(Slot { value, saved_at: 0 });
    }

    #[inline(always)]
    fn get(&self, number: usize) -> &T {
        &self.slots[number].value
    }

    #[inline(always)]
    fn update(&mut self, number: usize, change: impl FnOnce(&T) -> Option<T>) -> bool {
        let slot = &mut self.slots[number];
        let Some(value) = change(&slot.value) else { return false };
        let old = std::mem::replace(&mut slot.value, value);
        // A variable younger than the newest mark dies with it, and needs no saving.
        if slot.saved_at as usize <= self.newest.trail && number < self.newest.variables {
            let saved_at = std::mem::replace(&mut slot.saved_at, link_to(self.trail.len() + 1));
            self.trail.push(Saved { value: old, saved_at, number: number as u32 });
        }
        true
    }

    #[inline]
    fn checkpoint(&mut self) -> Height {
        self.newest = Height { variables: self.slots.len(), trail: self.trail.len() };
        self.newest
    }

    #[inline]
    fn rewind(&mut self, to: &Height) {
        for Saved { value, saved_at, number } in self.trail.drain(to.trail..).rev() {
            self.slots[number as usize] = Slot { value, saved_at };
        }
        self.slots.truncate(to.variables);
        self.newest = *to;
    }

    #[inline]
    fn released(&mut self, newest: Option<&Height>) {
        self.newest = newest.copied().unwrap_or_default();
        if newest.is_none() {
            for saved in self.trail.drain(..) {
                self.slots[saved.number as usize].saved_at = 0;
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.slots) + size_of_val(&*self.trail)
    }

    fn lookups(&self) -> Option<u64> {
        None
    }

    fn steps(&self) -> Option<u64> {
        None
    }
}
