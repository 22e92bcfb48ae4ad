//! The sizes that a puzzle comes in.

use std::ops::RangeInclusive;

/// A puzzle was asked for in a size outside its `SIZES`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the size must be from {} to {}", .0.start(), .0.end())]
pub struct SizeError(RangeInclusive<u64>);

/// The size as a value of a variable.
pub(crate) fn checked(size: u64, sizes: RangeInclusive<u64>) -> Result<i64, SizeError> {
    if sizes.contains(&size) { Ok(size as i64) } else { Err(SizeError(sizes)) }
}
