//! Expressions and formulas in postfix order: being flat, they need no recursion to be built,
//! cloned, translated or dropped.

use std::collections::VecDeque;

use crate::{IntSet, Lit, Operation, Relation, Var};

#[derive(Clone, Debug)]
pub(super) enum Step {
    Constant(i64),
    Var(Var),
    Negate,
    Abs,
    Add,
    Subtract,
    Min,
    Max,
    Apply(Operation),
    /// 1 if a formula holds, else 0.
    Indicator,
    Known(bool),
    Lit(Lit),
    Compare(Relation),
    Member(Box<IntSet>),
    Not,
    And,
    Or,
    Iff,
}

#[derive(Clone, Debug)]
pub(super) struct Program(pub VecDeque<Step>);

impl Program {
    pub fn leaf(step: Step) -> Self {
        Self([step].into())
    }

    pub fn then(mut self, step: Step) -> Self {
        self.0.push_back(step);
        self
    }

    /// Moves the shorter operand, so that a chain takes linear time whichever way it leans.
    pub fn join(mut self, mut right: Self, step: Step) -> Self {
        if self.0.len() >= right.0.len() {
            self.0.append(&mut right.0);
            return self.then(step);
        }
        self.0.into_iter().rev().for_each(|earlier| right.0.push_front(earlier));
        right.then(step)
    }
}
