//! Prolog's integers have no end, and the solver's do. This module keeps that from ever changing
//! an answer: each variable is proved to fit, or occurs only where its size cannot matter.

use fd_solver::{
    Condition, Constraint, ConstraintId, ImpliedBounds, IntSet, Linear, MAX_VALUE, Model, Options,
    Relation, Var,
};

/// Harmless constraints mention nothing larger.
const LARGE: u128 = 1 << 60;
/// The largest step between two unbounded variables. A million of them stay below [`LARGE`].
const STEP: u128 = 1 << 40;

/// A model with the bounds that it implies.
pub(crate) struct Ranges<'a> {
    pub model: &'a Model,
    pub bounds: &'a [ImpliedBounds],
}

impl Ranges<'_> {
    pub fn unbounded(&self) -> impl Iterator<Item = Var> {
        self.model.vars().filter(|&x| !self.fits(x))
    }

    pub fn fits(&self, x: Var) -> bool {
        self.bounds[x.index()].fits()
    }

    /// A variable with a bound that grows without end.
    pub fn diverging(&self) -> Option<Var> {
        self.unbounded().find(|x| self.bounds[x.index()].diverging)
    }

    /// Whether bounds grow without end, and the solver sees at once that nothing can hold.
    pub fn diverges_to_failure(&self) -> bool {
        let brief = Options::new().memory_limit(16 << 20);
        self.diverging().is_some()
            && self.relaxation().propagate(&brief).is_ok_and(|left| left.domains.is_none())
    }

    /// Whether a finite bound of `x` lies outside the solver's range.
    pub fn overflows(&self, x: Var) -> bool {
        let ImpliedBounds { low, high, .. } = self.bounds[x.index()];
        low.into_iter().chain(high).any(|end| end.abs() > MAX_VALUE.into())
    }

    fn unbounded_in(&self, constraint: &Constraint) -> Vec<Var> {
        let mut found = Vec::new();
        constraint.for_each_var(|x| found.extend((!self.fits(x)).then_some(x)));
        found
    }

    /// The first constraint that search could not be trusted with, and its unbounded variable.
    pub fn unsearchable(&self) -> Option<(ConstraintId, Var)> {
        // Differences can tie two variables that a disequation then refutes value by value.
        let mut separating = None;
        for (id, constraint) in self.model.constraints() {
            let unbounded = self.unbounded_in(constraint);
            let separates = match constraint {
                Constraint::Holds(Condition::Linear(linear)) => linear.relation() == Relation::Ne,
                _ => true,
            };
            let mixes = unbounded.len() > 1 && *separating.get_or_insert(separates) != separates;
            if mixes || !self.is_harmless(constraint) {
                return Some((id, unbounded[0]));
            }
        }
        None
    }

    /// Constraints are harmless if, when they can hold together, they can within the solver's
    /// range, and if propagating them ends.
    fn is_harmless(&self, constraint: &Constraint) -> bool {
        match constraint {
            _ if self.unbounded_in(constraint).is_empty() => true,
            Constraint::AllDifferent { .. } => true,
            Constraint::Holds(condition)
            | Constraint::Implies(_, condition)
            | Constraint::Iff(_, condition) => match condition {
                Condition::Member(_, set) => (set.ranges().iter())
                    .flat_map(|&(low, high)| [low.abs(), high.abs()])
                    .all(|end| end == MAX_VALUE || end as u128 <= LARGE),
                Condition::Linear(linear) => {
                    self.is_harmless_sum(linear, matches!(constraint, Constraint::Holds(_)))
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn is_harmless_sum(&self, linear: &Linear, required: bool) -> bool {
        let (bounded, open): (Vec<_>, Vec<_>) = linear.terms().iter().partition(|t| self.fits(t.1));
        let largest = |&(a, x): &(i64, Var)| {
            let ImpliedBounds { low, high, .. } = self.bounds[x.index()];
            let ends = low.into_iter().chain(high).map(i128::unsigned_abs);
            ends.max().unwrap_or(0) * u128::from(a.unsigned_abs())
        };
        let constant = u128::from(linear.constant().unsigned_abs());
        let size = bounded.iter().map(largest).fold(constant, u128::saturating_add);
        match open[..] {
            _ if required && linear.relation() == Relation::Ne => true,
            [_] => size <= LARGE,
            [(1, _), (-1, _)] | [(-1, _), (1, _)] => required && bounded.is_empty() && size <= STEP,
            _ => false,
        }
    }

    /// The harmless constraints alone, on the implied bounds.
    pub fn relaxation(&self) -> Model {
        let mut relaxed = Model::new();
        for (x, bounds) in self.model.vars().zip(self.bounds) {
            let end = |end: Option<i128>, limit: i64| {
                end.map_or(limit, |end| end.clamp((-MAX_VALUE).into(), MAX_VALUE.into()) as i64)
            };
            let range = end(bounds.low, -MAX_VALUE)..=end(bounds.high, MAX_VALUE);
            relaxed.var(self.model.domain(x).intersection(&range.into()));
        }
        for (_, constraint) in self.model.constraints().filter(|(_, c)| self.is_harmless(c)) {
            relaxed.post(constraint.clone());
        }
        relaxed
    }

    /// Turns an end that merely comes from the solver's range back into `inf` or `sup`.
    pub fn reopen(&self, x: Var, domain: &IntSet) -> IntSet {
        let ImpliedBounds { low, high, .. } = self.bounds[x.index()];
        let far = 3 * LARGE as i64;
        IntSet::from_ranges(domain.ranges().iter().map(|&(from, to)| {
            let from = if low.is_none() && from < -far { -MAX_VALUE } else { from };
            (from, if high.is_none() && to > far { MAX_VALUE } else { to })
        }))
    }
}
