//! Merging variables that a constraint makes equal.

use super::Simplified;
use crate::domain::{Domain, Narrowed};
use crate::{Condition, Constraint, Linear, Model, Relation, Var};

impl Simplified {
    /// Lets one variable stand for each class of equal ones. Tells whether any class has several.
    pub(super) fn merge_aliases(&mut self, model: &Model) -> bool {
        for (_, constraint) in model.constraints() {
            if let Some((x, y)) = self.required(constraint).and_then(|sum| self.equated(sum)) {
                self.merge(x, y);
            }
        }
        let mut merged = false;
        for x in model.vars() {
            self.stand_ins[x.index()] = self.root(x);
            merged |= self.stand_ins[x.index()] != x;
        }
        merged
    }

    fn root(&mut self, mut x: Var) -> Var {
        while self.stand_ins[x.index()] != x {
            let grandparent = self.stand_ins[self.stand_ins[x.index()].index()];
            self.stand_ins[x.index()] = grandparent;
            x = grandparent;
        }
        x
    }

    fn value(&mut self, x: Var) -> Option<i64> {
        let root = self.root(x);
        self.domains[root.index()].value()
    }

    /// The equation that a constraint requires, if it does.
    fn required<'a>(&mut self, constraint: &'a Constraint) -> Option<&'a Linear> {
        let (lit, linear) = match constraint {
            Constraint::Holds(Condition::Linear(linear)) => (None, linear),
            Constraint::Implies(lit, Condition::Linear(linear))
            | Constraint::Iff(lit, Condition::Linear(linear)) => (Some(lit), linear),
            _ => return None,
        };
        let required = linear.relation == Relation::Eq
            && lit.is_none_or(|lit| self.value(lit.var()) == Some(lit.value()));
        required.then_some(linear)
    }

    /// The two variables of an equation that comes down to `x = y`.
    fn equated(&mut self, equation: &Linear) -> Option<(Var, Var)> {
        let (mut open, mut rest) =
            (smallvec::SmallVec::<[_; 2]>::new(), i128::from(equation.constant));
        for &(coefficient, x) in &equation.terms {
            match self.value(x) {
                Some(value) => rest -= i128::from(coefficient) * i128::from(value),
                None if open.len() == 2 => return None,
                None => open.push((i128::from(coefficient), x)),
            }
        }
        let [(a, x), (b, y)] = open[..] else { return None };
        (rest == 0 && a != 0 && a == -b).then_some((x, y))
    }

    fn merge(&mut self, x: Var, y: Var) {
        let (x, y) = (self.root(x), self.root(y));
        let (kept, gone) = (x.min(y), x.max(y));
        if kept == gone {
            return;
        }
        self.stand_ins[gone.index()] = kept;
        let other = std::mem::replace(&mut self.domains[gone.index()], Domain::interval(0, 0));
        match self.domains[kept.index()].meeting(&other, 0) {
            Narrowed::Same => {}
            Narrowed::Empty => self.contradictory = true,
            Narrowed::To(common) => self.domains[kept.index()] = common,
        }
    }
}
