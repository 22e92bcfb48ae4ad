//! Shrinking a model without solutions to a minimal conflict.

use std::time::{Duration, Instant};

use super::Conflict;
use super::group::Groups;
use super::shrink::shrink;
use super::trial::{Judge, Trial};
use crate::{ConstraintId, Limit, MAX_VALUE};

/// The time for one trial in the first round, beyond a multiple of what the whole model took.
const FIRST_ALLOWANCE: Duration = Duration::from_millis(200);
/// Without a time limit, the time for all trials that end undecided, likewise.
const PATIENCE: Duration = Duration::from_secs(4);

/// `suspects` are known to conflict, if there are any, and so are the last to be dropped.
pub(super) fn minimise(groups: &Groups, suspects: &[ConstraintId], judge: &mut Judge) -> Conflict {
    let mut doubtful = groups.ids();
    doubtful.sort_by_cached_key(|id| (rank(groups, *id), suspects.binary_search(id).is_err()));
    let (mut needed, mut limit) = (Vec::new(), None);
    let mut allowance = FIRST_ALLOWANCE + 4 * judge.stats.time;
    let mut patience = PATIENCE + 40 * judge.stats.time;
    if judge.has_deadline() {
        patience = Duration::MAX;
    }
    // Easy trials come first, since each constraint that they drop makes the hard ones fewer.
    for round in 0.. {
        let mut wants_time = false;
        let shrunk = shrink(&doubtful, |rest| {
            judge.check()?;
            if patience.is_zero() {
                return Err(Limit::Time);
            }
            let started = Instant::now();
            Ok(match judge.decide(&[&needed, rest].concat(), allowance.min(patience), round) {
                Trial::Refuted => Some(true),
                Trial::Solved(_) => Some(false),
                Trial::Open(Limit::Time) => {
                    wants_time = true;
                    patience = patience.saturating_sub(started.elapsed());
                    None
                }
                Trial::Open(other) => {
                    limit = Some(other);
                    None
                }
            })
        });
        needed.extend(shrunk.needed);
        doubtful = shrunk.doubtful;
        if doubtful.is_empty() || shrunk.stopped.is_some() || !wants_time {
            break;
        }
        allowance = allowance.saturating_mul(4);
    }
    let is_minimal = doubtful.is_empty();
    let limit = judge.check().err().or(limit).filter(|_| !is_minimal);
    needed.extend(doubtful);
    needed.sort_unstable();
    Conflict { constraints: needed, is_minimal, limit, needs_search: false, steps: Vec::new() }
}

/// Higher ranks are dropped first. Facts such as a Sudoku's givens go before the rules, so that
/// those left are minimal under all rules. What bounds a variable goes last, since trials without
/// it are the hardest.
fn rank(groups: &Groups, id: ConstraintId) -> u8 {
    let group = groups.get(id);
    let is_endless = |&x: &_| groups.model.domain(x).len() >= MAX_VALUE as u64;
    match group.relates {
        true => 1,
        false if group.scope.iter().any(is_endless) => 0,
        false => 2,
    }
}
