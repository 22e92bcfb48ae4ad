//! A search on one thread, as a lazy iterator.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::root;
use crate::compile::Detail;
use crate::kernel::Budget;
use crate::search::Searcher;
use crate::{
    Decision, Model, Objective, Observer, Options, Outcome, Progress, Solution, Stats, Status,
};

/// More subproblems even out the shards, but every shard pays for making all of them.
pub(super) const SUBPROBLEMS_PER_SHARD: usize = 8;

/// The solutions of a model, from [`Model::solutions`].
///
/// The iterator also ends at a limit. [`finish`](Self::finish) tells which it was.
pub struct Solutions {
    searcher: Option<Box<dyn Searcher>>,
    /// The parts of a shard that are still to search.
    subproblems: std::vec::IntoIter<Vec<Decision>>,
    tally: Tally,
}

/// Counts solutions towards an [`Outcome`].
pub(super) struct Tally {
    /// How the run ended, once it has. `Complete` with no solutions stands for unsatisfiable.
    pub end: Option<Status>,
    pub solutions: u64,
    pub stats: Stats,
    objective: Option<Objective>,
    best: Option<i64>,
    wanted: u64,
    progress: Option<Arc<Progress>>,
    started: Instant,
}

impl Tally {
    pub fn new(model: &Model, options: &Options) -> Self {
        let wanted = options.solution_limit.unwrap_or(u64::MAX);
        Self {
            end: (wanted == 0).then_some(Status::Satisfied),
            solutions: 0,
            stats: Stats::default(),
            objective: model.objective(),
            best: None,
            wanted,
            progress: options.progress.clone(),
            started: Instant::now(),
        }
    }

    /// Counts a solution, unless it is no better than an earlier one.
    pub fn add<S: std::borrow::Borrow<Solution>>(&mut self, solution: impl FnOnce() -> S) -> bool {
        if let Some(objective) = self.objective {
            let value = solution().borrow()[objective.var()];
            let improves = |best| match objective {
                Objective::Minimize(_) => value < best,
                Objective::Maximize(_) => value > best,
            };
            if !self.best.is_none_or(improves) {
                return false;
            }
            self.best = Some(value);
        }
        self.solutions += 1;
        if self.solutions == self.wanted {
            self.end = Some(Status::Satisfied);
        }
        if let Some(progress) = &self.progress {
            progress.solutions.fetch_add(1, Relaxed);
        }
        true
    }

    pub fn outcome(&self) -> Outcome {
        Outcome {
            status: match self.end {
                Some(Status::Complete) if self.solutions == 0 => Status::Unsatisfiable,
                end => end.unwrap_or(Status::Satisfied),
            },
            solutions: self.solutions,
            objective: self.best,
            stats: Stats { time: self.started.elapsed(), ..self.stats },
        }
    }
}

impl Solutions {
    pub(super) fn new(model: &Model, options: &Options, detail: Detail) -> Self {
        let mut tally = Tally::new(model, options);
        let (mut start, stats) = root::start(model, options, detail, &Budget::new(options));
        tally.stats = stats;
        let mut subproblems = Vec::new();
        match (&mut start, options.shard) {
            (Err(status), _) => tally.end = Some(*status),
            (Ok(searcher), Some((index, total))) => {
                match searcher.split(SUBPROBLEMS_PER_SHARD * total, (index - 1, total)) {
                    Ok(own) => subproblems = own,
                    Err(limit) => tally.end = Some(Status::Limit(limit)),
                }
            }
            (Ok(_), None) => {}
        }
        Self { searcher: start.ok(), subproblems: subproblems.into_iter(), tally }
    }

    /// Moves to the next solution, if there is one.
    pub(super) fn advance(&mut self, observer: &mut Option<&mut dyn Observer>) -> bool {
        let (Some(searcher), None) = (&mut self.searcher, self.tally.end) else { return false };
        let mut found = searcher.advance(observer);
        while found == Ok(false)
            && let Some(path) = self.subproblems.next()
        {
            found = searcher.enter(path).and_then(|()| searcher.advance(observer));
        }
        if found == Ok(true) {
            return self.tally.add(|| searcher.solution());
        }
        self.tally.end = Some(found.map_or_else(Status::Limit, |_| Status::Complete));
        false
    }

    pub(super) fn current(&self) -> Solution {
        self.searcher.as_ref().expect("a solution comes from a search").solution()
    }

    /// Ends the search, and tells how far it got and what it cost.
    pub fn finish(mut self) -> Outcome {
        if let Some(searcher) = &mut self.searcher {
            self.tally.stats.absorb(&searcher.stats());
        }
        self.tally.outcome()
    }
}

impl Iterator for Solutions {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        self.advance(&mut None).then(|| self.current())
    }
}

impl std::iter::FusedIterator for Solutions {}

impl std::fmt::Debug for Solutions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solutions").field("found", &self.tally.solutions).finish_non_exhaustive()
    }
}
