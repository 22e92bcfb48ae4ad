//! Linear expressions, while they are being collected.

use crate::{Lit, Var};

/// `constant + Σ coefficient × variable`, defined where all of `guards` are true.
///
/// Once `overflowed` is set the numbers mean nothing, and using them makes the model invalid.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    pub terms: Vec<(i128, Var)>,
    pub constant: i128,
    pub guards: Vec<Lit>,
    pub overflowed: bool,
}

/// Appends the shorter list to the longer one, so that long chains take linear time.
pub(super) fn merged<T>(left: Vec<T>, right: Vec<T>) -> Vec<T> {
    let (mut long, short) = if left.len() >= right.len() { (left, right) } else { (right, left) };
    long.extend(short);
    long
}

impl Sum {
    pub fn constant(constant: impl Into<i128>) -> Self {
        Self { constant: constant.into(), ..Self::default() }
    }

    pub fn var(var: Var) -> Self {
        Self { terms: vec![(1, var)], ..Self::default() }
    }

    pub fn lit(lit: Lit) -> Self {
        let var = Self::var(lit.var());
        if lit.value() == 1 { var } else { Self::constant(1).minus(var) }
    }

    /// The value, if there are no terms.
    pub fn value(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn plus(self, other: Self) -> Self {
        let (constant, overflowed) = self.constant.overflowing_add(other.constant);
        Self {
            terms: merged(self.terms, other.terms),
            constant,
            guards: merged(self.guards, other.guards),
            overflowed: self.overflowed | other.overflowed | overflowed,
        }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.times(-1))
    }

    pub fn times(mut self, factor: i128) -> Self {
        for number in self.terms.iter_mut().map(|term| &mut term.0).chain([&mut self.constant]) {
            self.overflowed |= number.checked_mul(factor).is_none();
            *number = number.saturating_mul(factor);
        }
        self
    }

    /// Leaves one term for each variable, and none with the coefficient 0.
    pub fn collected(mut self) -> Self {
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            if next.1 == kept.1 {
                self.overflowed |= kept.0.checked_add(next.0).is_none();
                kept.0 = kept.0.saturating_add(next.0);
            }
            next.1 == kept.1
        });
        self.terms.retain(|term| term.0 != 0);
        self
    }

    /// Moves out what an expression inherits from this operand, as a sum whose value is 0.
    pub fn take_conditions(&mut self) -> Self {
        let guards = std::mem::take(&mut self.guards);
        Self { guards, overflowed: self.overflowed, ..Self::default() }
    }

    /// The terms and the constant, if each number and its negation fit 64 bits.
    pub fn narrow(&self) -> Option<(Vec<(i64, Var)>, i64)> {
        let narrow = |n: i128| i64::try_from(n).ok().filter(|&n| n != i64::MIN && !self.overflowed);
        let terms = self.terms.iter().map(|&(a, x)| Some((narrow(a)?, x)));
        Some((terms.collect::<Option<_>>()?, narrow(self.constant)?))
    }
}
