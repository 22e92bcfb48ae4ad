//! Tours: a permutation of the nodes, with rules against short cycles.

use super::Compiler;
use crate::propagators::circuit;
use crate::{Constraint, Var};

impl Compiler {
    /// If `partial`, a node may stay out of the tour by being its own successor.
    pub(super) fn circuit(&mut self, successors: &[Var], first: i64, partial: bool) {
        let last = first + successors.len() as i64 - 1;
        for (&x, node) in successors.iter().zip(first..) {
            self.restrict(x, |domain| domain.within(first, last));
            if !partial && first < last {
                self.restrict(x, |domain| domain.without(node));
            }
        }
        self.post(&Constraint::all_different(successors.iter().copied()));
        if first < last {
            circuit::post(&mut self.setup, successors, first, partial);
        }
    }
}
