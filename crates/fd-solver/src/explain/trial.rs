//! Deciding whether some of a model's constraints can hold together.
//!
//! Dropping constraints can leave variables unbounded, and then plain search may never end.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::elimination;
use crate::{
    ConstraintId, ImpliedBounds, IntSet, Limit, MAX_VALUE, Model, Options, Repr, Restarts,
    Solution, Stats, Status, Strategy, Var,
};

/// Propagation can creep through a wider domain for a long time.
const WIDE: i128 = 1 << 16;
/// Wide variables are first tried this near to their values of least magnitude.
const REACHES: [i64; 4] = [16, 1 << 10, 1 << 20, 1 << 40];
/// The most time for each of those tries.
const GLANCE: Duration = Duration::from_millis(500);

pub(super) enum Trial {
    Solved(Solution),
    Refuted,
    Open(Limit),
}

/// Runs trials within the caller's limits.
pub(super) struct Judge<'a> {
    model: &'a Model,
    /// A value that every solution must have.
    wish: Option<(Var, i64)>,
    options: &'a Options,
    deadline: Option<Instant>,
    pub stats: Stats,
}

impl<'a> Judge<'a> {
    pub fn new(model: &'a Model, wish: Option<(Var, i64)>, options: &'a Options) -> Self {
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { model, wish, options, deadline, stats: Stats::default() }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// Fails once the caller wants no more work.
    pub fn check(&self) -> Result<(), Limit> {
        if self.options.stop.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            Err(Limit::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    /// The caller's limits, and at most this much time. A trail does not grow while bounds creep.
    pub fn within(&self, allowance: Duration) -> Options {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Options {
            repr: Repr::Trail,
            start_depth: self.options.start_depth,
            seed: self.options.seed,
            time_limit: Some(left.map_or(allowance, |left| left.min(allowance))),
            memory_limit: self.options.memory_limit,
            node_limit: self.options.node_limit,
            solution_limit: Some(1),
            stop: self.options.stop.clone(),
            progress: self.options.progress.clone(),
            ..Options::default()
        }
    }

    /// Decides the whole model, as the caller would search it.
    pub fn decide_whole(&mut self, all: &[ConstraintId]) -> Trial {
        self.run(all, Duration::MAX, self.options.repr, &self.options.strategy)
    }

    /// The caller's strategy suits the whole model, and may not suit a part, so it has every second
    /// round.
    pub fn decide(&mut self, ids: &[ConstraintId], allowance: Duration, round: u32) -> Trial {
        let free = Strategy::new().restarts(Restarts::Geometric { base: 1.5, scale: 100 });
        let strategy = if round.is_multiple_of(2) { &free } else { &self.options.strategy };
        self.run(ids, allowance, Repr::Trail, strategy)
    }

    fn run(&mut self, ids: &[ConstraintId], time: Duration, repr: Repr, how: &Strategy) -> Trial {
        let part = self.part(ids);
        let Some(bounds) = part.implied_bounds() else { return Trial::Refuted };
        let wide: Vec<Var> = part.vars().filter(|x| is_wide(&bounds[x.index()])).collect();
        if !wide.is_empty() {
            if elimination::refutes(&part, &bounds) {
                return Trial::Refuted;
            }
            for reach in REACHES {
                let mut near = part.clone();
                for &x in &wide {
                    let middle = least_magnitude(part.domain(x), &bounds[x.index()]);
                    near.restrict(x, &(middle - reach..=middle + reach).into());
                }
                let options = self.within(GLANCE.min(time / 4)).strategy(how.clone());
                if let solved @ Trial::Solved(_) = self.search(&near, &options) {
                    return solved;
                }
            }
        }
        self.search(&part, &self.within(time).repr(repr).strategy(how.clone()))
    }

    /// The model with only these constraints, and with the variables that they leave free fixed.
    fn part(&self, ids: &[ConstraintId]) -> Model {
        let mut part = self.model.part(ids);
        if let Some((var, value)) = self.wish {
            part.restrict(var, &[value].into());
        }
        let mut is_free = vec![true; part.vars().len()];
        for (_, constraint) in part.constraints() {
            constraint.for_each_var(|x| is_free[x.index()] = false);
        }
        for x in part.vars().filter(|x| is_free[x.index()]) {
            part.restrict(x, &[nearest(part.domain(x), 0)].into());
        }
        part
    }

    fn search(&mut self, model: &Model, options: &Options) -> Trial {
        let mut solutions = model.solutions(options).expect("a part of a valid model is valid");
        let solution = solutions.next();
        let outcome = solutions.finish();
        self.stats.absorb(&outcome.stats);
        match (solution, outcome.status) {
            (Some(solution), _) => Trial::Solved(solution),
            (None, Status::Limit(limit)) => Trial::Open(limit),
            (None, _) => Trial::Refuted,
        }
    }
}

fn is_wide(bounds: &ImpliedBounds) -> bool {
    bounds.low.zip(bounds.high).is_none_or(|(low, high)| high.saturating_sub(low) > WIDE)
}

fn least_magnitude(domain: &IntSet, bounds: &ImpliedBounds) -> i64 {
    let target = bounds.low.map_or(0, |low| low.max(0)).min(bounds.high.unwrap_or(i128::MAX));
    nearest(domain, target.clamp((-MAX_VALUE).into(), MAX_VALUE.into()) as i64)
}

fn nearest(domain: &IntSet, target: i64) -> i64 {
    let candidates = domain.ranges().iter().map(|&(low, high)| target.clamp(low, high));
    candidates.min_by_key(|value| value.abs_diff(target)).unwrap_or(target)
}
