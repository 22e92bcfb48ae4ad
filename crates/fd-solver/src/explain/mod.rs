//! Why a model has no solution, and why a variable cannot take a value.
//!
//! ```
//! use fd_solver::explain::Verdict;
//! use fd_solver::{Model, Options};
//!
//! let mut model = Model::new();
//! let [x, y] = [model.var(1..=9), model.var(1..=9)];
//! let less = model.post(x.less_than(y));
//! model.post(x.differs_from(4));
//! let double = model.post(x.equals(y * 2));
//!
//! let Verdict::Impossible(conflict) = model.why_unsat(&Options::new())?.verdict else { panic!() };
//! assert_eq!(conflict.constraints, [less, double]);
//! assert!(conflict.is_minimal);
//! # Ok::<(), fd_solver::Error>(())
//! ```

mod conflict;
mod disjuncts;
mod elimination;
mod group;
mod replay;
mod shrink;
mod slice;
mod trial;

use std::time::Instant;

use crate::{ConstraintId, Error, IntSet, Limit, Model, Options, Solution, Stats, Var};
use group::Groups;
use replay::Argument;
use trial::{Judge, Trial};

/// The answer of [`Model::why`] or [`Model::why_unsat`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// What was found.
    pub verdict: Verdict,
    /// What all the searches behind it cost.
    pub stats: Stats,
}

/// Whether there is a solution of the kind asked about.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// There is, and this is one. It need not be optimal.
    Possible(Solution),
    /// There is none.
    Impossible(Conflict),
    /// A limit came first.
    Undecided(Limit),
}

/// Constraints that leave no solution of the kind asked about, within the declared domains.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The constraints, in order of posting.
    pub constraints: Vec<ConstraintId>,
    /// Whether it was proved that dropping any one of them admits a solution.
    pub is_minimal: bool,
    /// The limit that came while the set was being made smaller, if any.
    pub limit: Option<Limit>,
    /// Whether propagation was seen to end without settling the question.
    pub needs_search: bool,
    /// An argument from these constraints, or nothing if no short one was found.
    pub steps: Vec<Step>,
}

/// One step of an argument, which starts from the declared domains.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Opens a case, which the matching `Contradiction` closes. Cases nest.
    #[non_exhaustive]
    Suppose {
        /// The variable.
        var: Var,
        /// The value that it is supposed to have.
        value: i64,
    },
    /// A constraint removes values.
    #[non_exhaustive]
    Narrow {
        /// The variable.
        var: Var,
        /// What this step alone leaves of its declared domain.
        domain: IntSet,
        /// Why.
        reason: Reason,
    },
    /// A constraint cannot hold. The innermost open case is undone and its value removed. With no
    /// case open, the model has no solution.
    Contradiction(Reason),
}

/// A constraint, with what it needs to know of earlier steps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reason {
    /// The constraint.
    pub constraint: ConstraintId,
    /// Variables, each with a set that it is known to lie in.
    pub premises: Vec<(Var, IntSet)>,
}

impl Model {
    /// Finds a minimal set of constraints that cannot hold together, or else a solution.
    ///
    /// Some sets are too hard to decide. With a time limit they are tried until it runs out; without
    /// one, for a few seconds or a multiple of what the whole model took. The result is then the
    /// smallest set so far. The objective is ignored, and one thread is used.
    pub fn why_unsat(&self, options: &Options) -> Result<Explanation, Error> {
        self.explain(None, options)
    }

    /// Tells why `var` cannot be `value`, or finds a solution in which it is.
    ///
    /// If propagation removes the value, or fails once it is tried, the steps that matter are the
    /// answer. Otherwise the constraints are found as by [`why_unsat`](Self::why_unsat).
    pub fn why(&self, var: Var, value: i64, options: &Options) -> Result<Explanation, Error> {
        self.owns([var])?;
        self.explain(Some((var, value)), options)
    }

    fn explain(&self, wish: Option<(Var, i64)>, options: &Options) -> Result<Explanation, Error> {
        self.validate()?;
        options.validate(self)?;
        if options.shard.is_some() {
            return Err(Error::InvalidOptions("a shard cannot be explained"));
        }
        let started = Instant::now();
        let mut judge = Judge::new(self, wish, options);
        let verdict = self.verdict(wish, &mut judge);
        Ok(Explanation { verdict, stats: Stats { time: started.elapsed(), ..judge.stats } })
    }

    fn verdict(&self, wish: Option<(Var, i64)>, judge: &mut Judge) -> Verdict {
        let undeclared = wish.is_some_and(|(var, value)| !self.domain(var).contains(value));
        if undeclared || self.vars().any(|x| self.domain(x).is_empty()) {
            return Verdict::Impossible(Conflict {
                is_minimal: true,
                ..Argument::default().into()
            });
        }
        let groups = Groups::new(self);
        let all = groups.ids();
        let direct = replay::argue(&groups, &all, wish, 0, judge);
        if direct.steps.is_empty() {
            match judge.decide_whole(&all) {
                Trial::Solved(solution) => return Verdict::Possible(solution),
                Trial::Open(limit) => return Verdict::Undecided(limit),
                Trial::Refuted => {}
            }
        } else if wish.is_some() {
            return Verdict::Impossible(direct.into());
        }
        let mut conflict = conflict::minimise(&groups, &direct.constraints(), judge);
        conflict.needs_search = direct.needs_search;
        conflict.steps = replay::argue(&groups, &conflict.constraints, wish, CASES, judge).steps;
        Verdict::Impossible(conflict)
    }
}

/// Nobody would read an argument with more cases.
const CASES: usize = 8;

impl From<Argument> for Conflict {
    fn from(argument: Argument) -> Self {
        let constraints = argument.constraints();
        let Argument { steps, needs_search } = argument;
        Self { constraints, is_minimal: false, limit: None, needs_search, steps }
    }
}
