//! The failures that each run of a restarting search may have.

use super::Restarts;

impl Restarts {
    /// The failures allowed to run number `run`, from 0, after `barren` runs with no solution.
    pub(super) fn allowance(self, run: u64, barren: u64) -> u64 {
        let (scale, factor) = match self {
            Self::Constant(scale) => (scale, 1 << (barren / 256).min(63)),
            Self::Linear(scale) => (scale, run + 1),
            Self::Luby(scale) => (scale, luby(run + 1)),
            Self::Geometric { base, scale } if base > 1.0 => {
                return (scale.max(1) as f64 * base.powf(run as f64)) as u64;
            }
            Self::Geometric { scale, .. } => return Self::Constant(scale).allowance(run, barren),
        };
        scale.max(1).saturating_mul(factor)
    }
}

/// Term `position`, from 1, of 1, 1, 2, 1, 1, 2, 4, …
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

#[test]
fn the_luby_sequence_starts_as_published() {
    let start: Vec<_> = (1..=15).map(luby).collect();
    assert_eq!(start, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
}
