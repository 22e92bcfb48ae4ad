//! Merging variables that a constraint makes equal, or equal but for a constant.

use smallvec::SmallVec;

use super::{Simplified, View};
use crate::domain::{Domain, Narrowed};
use crate::{Condition, Constraint, Linear, Model, Relation, Var};

/// Only variables within ±this are shifted, which keeps every offset small.
const SHIFTABLE: i64 = 1 << 30;

impl Simplified {
    /// Lets one variable stand for each class of tied ones. Tells whether any class has several.
    pub(super) fn merge_aliases(&mut self, model: &Model) -> bool {
        for (_, constraint) in model.constraints() {
            if let Some((x, y)) = self.required(constraint).and_then(|sum| self.tied(sum)) {
                self.merge(x, y);
            }
        }
        let mut merged = false;
        for x in model.vars() {
            self.views[x.index()] = self.resolve(x);
            merged |= self.views[x.index()].var != x;
        }
        merged
    }

    /// `x` in terms of the variable that stands for its class. Halves the path on the way.
    fn resolve(&mut self, mut x: Var) -> View {
        let mut offset = 0;
        while self.views[x.index()].var != x {
            let parent = self.views[x.index()];
            let grandparent = self.views[parent.var.index()];
            let shortcut = View { offset: parent.offset + grandparent.offset, ..grandparent };
            self.views[x.index()] = shortcut;
            (x, offset) = (shortcut.var, offset + shortcut.offset);
        }
        View { var: x, offset }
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
            && lit.is_none_or(|lit| {
                let root = self.resolve(lit.var()).var;
                self.domains[root.index()].value() == Some(lit.value())
            });
        required.then_some(linear)
    }

    /// The two sides of an equation that comes down to `x = y + offset`, as class roots.
    fn tied(&mut self, equation: &Linear) -> Option<(Var, View)> {
        let (mut open, mut rest) = (SmallVec::<[_; 2]>::new(), i128::from(equation.constant));
        for &(coefficient, x) in &equation.terms {
            let (View { var, offset }, coefficient) = (self.resolve(x), i128::from(coefficient));
            let value = self.domains[var.index()].value();
            rest -= coefficient * i128::from(offset + value.unwrap_or(0));
            match value {
                None if open.len() == 2 => return None,
                None => open.push((coefficient, var)),
                Some(_) => {}
            }
        }
        let [(a, x), (b, y)] = open[..] else { return None };
        let offset = (x != y && a != 0 && a == -b && rest % a == 0).then(|| rest / a)?;
        (offset.abs() <= 2 * i128::from(SHIFTABLE))
            .then_some((x, View { var: y, offset: offset as i64 }))
    }

    fn merge(&mut self, x: Var, y: View) {
        let small = |x: Var| {
            let (min, max) = self.domains[x.index()].bounds();
            -SHIFTABLE <= min && max <= SHIFTABLE
        };
        let mut ways = [(x, y), (y.var, View { var: x, offset: -y.offset })];
        ways.sort_by_key(|(_, kept)| kept.var);
        let allowed = |&(gone, kept): &(Var, View)| {
            kept.offset == 0 || !self.rigid[gone.index()] && small(gone) && small(kept.var)
        };
        let Some((gone, kept)) = ways.into_iter().find(allowed) else { return };
        let root = kept.var.index();
        match self.domains[root].meeting(&self.domains[gone.index()], -kept.offset) {
            Narrowed::Same => {}
            Narrowed::Empty => return self.contradictory = true,
            Narrowed::To(common) => self.domains[root] = common,
        }
        self.domains[gone.index()] = Domain::interval(0, 0);
        self.views[gone.index()] = kept;
        self.rigid[root] |= self.rigid[gone.index()];
    }
}
