//! Interval arithmetic over all the integers, with infinite ends.

use crate::{IntSet, MAX_VALUE, Operation};

/// Stands for infinity. It leaves room to add up millions of finite ends.
pub(super) const INFINITY: i128 = 1 << 100;
const MAX: i128 = MAX_VALUE as i128;

/// Every operation gives a superset of the exact results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl From<(i64, i64)> for Interval {
    fn from((low, high): (i64, i64)) -> Self {
        Self { low: low.into(), high: high.into() }
    }
}

impl Interval {
    pub const ALL: Self = Self { low: -INFINITY, high: INFINITY };
    pub const EMPTY: Self = Self { low: 1, high: 0 };

    /// Rounds huge ends outwards.
    pub fn new(low: i128, high: i128) -> Self {
        Self { low: low.clamp(-INFINITY, INFINITY / 2), high: high.clamp(-INFINITY / 2, INFINITY) }
    }

    pub fn point(value: i64) -> Self {
        (value, value).into()
    }

    pub fn at_least(low: i128) -> Self {
        Self::new(low, INFINITY)
    }

    pub fn at_most(high: i128) -> Self {
        Self::new(-INFINITY, high)
    }

    pub fn around_zero(radius: i128) -> Self {
        Self::new(-radius, radius)
    }

    /// A range that reaches an end of the solver's values is taken to go on for ever.
    pub fn of_range((low, high): (i64, i64)) -> Self {
        Self::new(
            if low == -MAX_VALUE { -INFINITY } else { low.into() },
            if high == MAX_VALUE { INFINITY } else { high.into() },
        )
    }

    pub fn of_set(set: &IntSet) -> Self {
        Self::hull(set.ranges().iter().copied().map(Self::of_range))
    }

    pub fn hull(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        parts.reduce(|a, b| Self::new(a.low.min(b.low), a.high.max(b.high))).unwrap_or(Self::EMPTY)
    }

    /// A domain for a variable. It is never empty, so that only constraints can fail.
    pub fn clipped(self) -> IntSet {
        let low = self.low.clamp(-MAX, MAX - 1);
        if self.fits() && !self.is_empty() {
            return (self.low as i64..=self.high as i64).into();
        }
        (low as i64..=self.high.clamp(low + 1, MAX) as i64).into()
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn fits(self) -> bool {
        -MAX <= self.low && self.high <= MAX
    }

    pub fn contains(self, value: i128) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    pub fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0), self.high.max(-self.low))
    }

    pub fn min(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.min(other.high))
    }

    pub fn max(self, other: Self) -> Self {
        self.negated().min(other.negated()).negated()
    }

    pub fn plus(self, other: Self) -> Self {
        let add = |a: i128, b: i128| if a.max(b) == INFINITY { INFINITY } else { a + b };
        Self::new(-add(-self.low, -other.low), add(self.high, other.high))
    }

    pub fn times(self, other: Self) -> Self {
        self.corners(other, i128::saturating_mul)
    }

    /// The quotients by the other's values but 0, each rounded by `divide`.
    pub fn over(self, other: Self, divide: fn(i128, i128) -> i128) -> Self {
        let signs = [other.meet(Self::at_most(-1)), other.meet(Self::at_least(1))];
        let divide = |a: i128, b: i128| match a.abs() {
            INFINITY => a * b.signum(),
            _ => divide(a, b),
        };
        let divisors = signs.into_iter().filter(|part| !part.is_empty());
        Self::hull(divisors.map(|divisors| self.corners(divisors, divide)))
    }

    fn corners(self, other: Self, of: impl Fn(i128, i128) -> i128) -> Self {
        let [a, b] = [of(self.low, other.low), of(self.low, other.high)];
        let [c, d] = [of(self.high, other.low), of(self.high, other.high)];
        Self::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    pub fn apply(self, operation: Operation, other: Self) -> Self {
        let below = |end: i128| if end == INFINITY { end } else { (end - 1).max(0) };
        match operation {
            Operation::Product => self.times(other),
            Operation::TruncatedQuotient => self.over(other, |a, b| a / b),
            Operation::FlooredQuotient => self.over(other, floor_div),
            Operation::TruncatedRemainder => {
                Self::hull([self, Self::point(0)]).meet(Self::around_zero(below(other.abs().high)))
            }
            Operation::FlooredRemainder => {
                let unsigned = self.low >= 0 && other.low >= 0;
                let high =
                    if unsigned { below(other.high).min(self.high) } else { below(other.high) };
                Self::new(-below(-other.low), high)
            }
            Operation::Power | Operation::TruncatedPower => self.power(other),
        }
    }

    fn power(self, exponent: Self) -> Self {
        let raise = |base: i128, exponent: i128| base.saturating_pow(exponent.clamp(0, 128) as u32);
        let size = self.abs();
        let high = raise(size.high, exponent.high).max(1);
        let even = exponent.low == exponent.high && exponent.low % 2 == 0;
        if self.low < 0 && !even {
            return Self::around_zero(high);
        }
        let reaches_zero = size.low == 0 || exponent.low < 0;
        Self::new(if reaches_zero { 0 } else { raise(size.low, exponent.low) }, high)
    }
}

pub(super) fn floor_div(a: i128, b: i128) -> i128 {
    (a * b.signum()).div_euclid(b.abs())
}
