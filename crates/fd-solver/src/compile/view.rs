//! Replacing a variable by another plus a constant.
//!
//! Some places in a constraint can absorb the constant, at no cost when it runs. A variable that
//! stands anywhere else, or whose very values the search compares, is *rigid*: it is never replaced this way.

use crate::{Condition, Constraint, IntSet, Linear, Var};

/// `var + offset`.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub var: Var,
    pub offset: i64,
}

/// Whether the constant stays within 64 bits when every term absorbs an offset of 32.
fn absorbs_offsets(linear: &Linear) -> bool {
    let weight = linear.terms.iter().map(|(a, _)| a.unsigned_abs()).fold(0, u64::saturating_add);
    weight < 1 << 28 && linear.constant.unsigned_abs() < 1 << 62
}

pub(super) fn for_each_rigid_var(constraint: &Constraint, mut each: impl FnMut(Var)) {
    match constraint {
        Constraint::Holds(condition)
        | Constraint::Implies(_, condition)
        | Constraint::Iff(_, condition) => match condition {
            Condition::Linear(linear) if !absorbs_offsets(linear) => constraint.for_each_var(each),
            _ => constraint.for_each_lit(|lit| each(lit.var())),
        },
        Constraint::AllDifferent { .. } => {}
        Constraint::Abs { result, .. } | Constraint::Element { result, .. } => each(*result),
        Constraint::VarElement { vars, result, .. } => {
            vars.iter().chain([result]).copied().for_each(each);
        }
        _ => constraint.for_each_var(each),
    }
}

/// Puts each variable's view in its place. `Abs` has no room for an offset, so its caller adds it.
pub(super) fn substitute(constraint: &mut Constraint, views: &[View]) {
    let offset = |x: &Var| views[x.index()].offset;
    match constraint {
        Constraint::Holds(condition)
        | Constraint::Implies(_, condition)
        | Constraint::Iff(_, condition) => match condition {
            Condition::Linear(linear) => {
                linear.constant -= linear.terms.iter().map(|(a, x)| a * offset(x)).sum::<i64>();
            }
            Condition::Member(x, set) => *set = set.shifted(-offset(x)),
            Condition::Any(_) | Condition::All(_) => {}
        },
        Constraint::AllDifferent { vars, offsets, .. } => {
            offsets.resize(vars.len(), 0);
            offsets.iter_mut().zip(&*vars).for_each(|(own, x)| *own += offset(x));
        }
        Constraint::Element { index, first, .. } | Constraint::VarElement { index, first, .. } => {
            *first -= offset(index);
        }
        _ => {}
    }
    constraint.rename(|x| views[x.index()].var);
}

impl IntSet {
    /// Each value plus `offset`. Values that would leave 64 bits stop at the edge.
    pub(crate) fn shifted(&self, offset: i64) -> Self {
        let shift = |value: i64| value.saturating_add(offset);
        Self::from_ranges(self.ranges().iter().map(|&(low, high)| (shift(low), shift(high))))
    }
}
