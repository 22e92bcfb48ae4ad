//! Keeps branch and bound from crossing a huge range of the objective one step at a time.

use super::Decision;
use crate::kernel::{Representation, Space};
use crate::{Objective, Relation};

/// So many improvements in a row, each found with next to no search, mean that it is creeping.
const EASY_IMPROVEMENTS: u32 = 1000;
/// Ranges narrower than this are left to the strategy.
const WIDE: i64 = 1 << 12;

#[derive(Default)]
pub(super) struct Creep {
    easy_improvements: u32,
    failures: u64,
}

impl Creep {
    /// Takes note of an improvement at this depth, after so many failures in all.
    pub fn improved(&mut self, failures: u64, depth: usize) {
        // The new bound alone may fail every open choice point.
        let easy = failures - std::mem::replace(&mut self.failures, failures) <= depth as u64 + 8;
        if self.easy_improvements < EASY_IMPROVEMENTS {
            self.easy_improvements = if easy { self.easy_improvements + 1 } else { 0 };
        }
    }

    /// Once the search creeps: a decision for the better half of a wide objective.
    #[inline(always)]
    pub fn leap(
        &self,
        objective: Option<Objective>,
        space: &Space<impl Representation>,
    ) -> Option<Decision> {
        let (var, relation) =
            match objective.filter(|_| self.easy_improvements == EASY_IMPROVEMENTS)? {
                Objective::Minimize(x) => (x, Relation::Le),
                Objective::Maximize(x) => (x, Relation::Gt),
            };
        let (min, max) = space.bounds(var);
        (max - min > WIDE).then_some(Decision { var, relation, value: (min + max) >> 1 })
    }
}
