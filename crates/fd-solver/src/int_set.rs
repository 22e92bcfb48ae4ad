//! Sets of integers as plain data.

use std::fmt;
use std::ops::{RangeFull, RangeInclusive};

use smallvec::SmallVec;

/// The largest value of any variable, 2^62 − 1. The smallest is its negation.
///
/// The spare bit means that the sum or difference of two values always fits an `i64`.
pub const MAX_VALUE: i64 = (1 << 62) - 1;

/// A set of integers, kept as sorted ranges with gaps between them.
///
/// ```
/// use fd_solver::IntSet;
///
/// let set = IntSet::from(1..=5).difference(&IntSet::from([3]));
/// assert_eq!(set.to_string(), r"1..2\/4..5");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntSet(SmallVec<[(i64, i64); 1]>);

impl IntSet {
    /// Every value that a variable can take.
    pub fn all() -> Self {
        Self::from(-MAX_VALUE..=MAX_VALUE)
    }

    /// The union of inclusive ranges, which may be empty, overlap and come in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: SmallVec<[(i64, i64); 1]> =
            ranges.into_iter().filter(|(low, high)| low <= high).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    /// The inclusive ranges, ascending.
    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    /// The values, ascending.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> + Clone + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    /// The least and the greatest value, unless the set is empty.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// The only value, if there is exactly one.
    pub fn value(&self) -> Option<i64> {
        self.bounds().filter(|(low, high)| low == high).map(|(value, _)| value)
    }

    /// The number of values, saturating at `u64::MAX`.
    pub fn len(&self) -> u64 {
        let widths = self.0.iter().map(|(low, high)| high.abs_diff(*low).saturating_add(1));
        widths.fold(0, u64::saturating_add)
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `value` is in the set.
    pub fn contains(&self, value: i64) -> bool {
        let position = self.0.partition_point(|&(_, high)| high < value);
        self.0.get(position).is_some_and(|&(low, _)| low <= value)
    }

    /// The values in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.0.iter().chain(&other.0).copied())
    }

    /// The values in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        Self(overlaps(self.0.iter().copied(), other.0.iter().copied()).collect())
    }

    /// The values of this set that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        let mut gaps = SmallVec::new();
        let mut start = Some(i64::MIN);
        for &(low, high) in &other.0 {
            gaps.extend(start.zip(low.checked_sub(1)));
            start = high.checked_add(1);
        }
        gaps.extend(start.map(|start| (start, i64::MAX)));
        self.intersection(&Self(gaps))
    }
}

/// The intersection of two ascending sequences of ranges.
pub(crate) fn overlaps(
    left: impl Iterator<Item = (i64, i64)>,
    right: impl Iterator<Item = (i64, i64)>,
) -> impl Iterator<Item = (i64, i64)> {
    let (mut left, mut right) = (left.peekable(), right.peekable());
    std::iter::from_fn(move || {
        loop {
            let (a, b) = (*left.peek()?, *right.peek()?);
            if a.1 < b.1 {
                left.next()
            } else {
                right.next()
            };
            let (low, high) = (a.0.max(b.0), a.1.min(b.1));
            if low <= high {
                return Some((low, high));
            }
        }
    })
}

impl From<RangeInclusive<i64>> for IntSet {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::from_ranges([range.into_inner()])
    }
}

impl From<RangeFull> for IntSet {
    fn from(_: RangeFull) -> Self {
        Self::all()
    }
}

impl<const N: usize> From<[i64; N]> for IntSet {
    fn from(values: [i64; N]) -> Self {
        values.into_iter().collect()
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

/// Prolog's notation, with `inf` and `sup` for the ends of the value range, and `{}` when empty.
impl fmt::Display for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("{}");
        }
        for (position, &(low, high)) in self.0.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { r"\/" })?;
            if low == -MAX_VALUE && low < high {
                f.write_str("inf")?;
            } else {
                write!(f, "{low}")?;
            }
            match high {
                _ if low == high => {}
                MAX_VALUE => f.write_str("..sup")?,
                // Without the space, Prolog would read `..-` as one operator.
                ..0 => write!(f, ".. {high}")?,
                _ => write!(f, "..{high}")?,
            }
        }
        Ok(())
    }
}
