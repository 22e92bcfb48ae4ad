//! The propagators waiting to run: first in, first out, within each cost.

use std::collections::VecDeque;

use super::Cost;

pub(super) struct Agenda {
    queues: [VecDeque<u32>; 4],
    /// For each propagator, its cost, plus [`WAITING`] while it is in a queue.
    states: Vec<u8>,
}

const WAITING: u8 = 4;

impl Agenda {
    /// An agenda with every propagator on it.
    pub fn full(costs: impl Iterator<Item = Cost>) -> Self {
        let states = costs.map(|cost| cost as u8).collect();
        let mut agenda = Self { queues: Default::default(), states };
        (0..agenda.states.len() as u32).for_each(|propagator| agenda.push(propagator));
        agenda
    }

    #[inline(always)]
    pub fn push(&mut self, propagator: u32) {
        let state = &mut self.states[propagator as usize];
        if *state < WAITING {
            self.queues[*state as usize].push_back(propagator);
            *state += WAITING;
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        let propagator = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
        self.states[propagator as usize] -= WAITING;
        Some(propagator)
    }
}
