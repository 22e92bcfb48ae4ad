//! Checks any constraint against brute force. A test supplies only a way to make random instances.

use std::ops::ControlFlow;

use fd_solver::{
    Constraint, IntSet, Lit, MAX_VALUE, Model, Options, Repr, SearchEvent, Status, Strategy,
    ValueChoice, Var, VarChoice,
};

pub const VAR_CHOICES: [VarChoice; 11] = {
    use VarChoice::*;
    [
        InputOrder,
        FirstFail,
        AntiFirstFail,
        Smallest,
        Largest,
        Occurrence,
        MostConstrained,
        MaxRegret,
        DomWDeg,
        Impact,
        Random,
    ]
};

pub const VALUE_CHOICES: [ValueChoice; 14] = {
    use ValueChoice::*;
    [
        Auto,
        Min,
        Max,
        Median,
        Middle,
        Random,
        Split,
        ReverseSplit,
        RandomSplit,
        Interval,
        ExcludeMin,
        ExcludeMax,
        ExcludeMedian,
        ExcludeRandom,
    ]
};

/// The consistency that a constraint claims at every fixpoint, when no variable is repeated.
#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    /// Only that the solutions are right.
    Sound,
    /// Each bound is part of an integer solution within the other variables' bounds.
    Bounds,
    /// Each value is part of a solution.
    Domain,
}

/// Makes the random parts of an instance, and keeps it small enough for brute force.
pub struct Maker {
    pub model: Model,
    pub random: fastrand::Rng,
    may_repeat: bool,
    assignments: u64,
}

impl Maker {
    pub fn new(seed: u64) -> Self {
        let random = fastrand::Rng::with_seed(seed);
        Self { model: Model::new(), random, may_repeat: seed.is_multiple_of(3), assignments: 1 }
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    /// A variable over some of `values`. It may be a constant, or one that was made before.
    pub fn var_over(&mut self, values: impl IntoIterator<Item = i64>) -> Var {
        let mut values: Vec<i64> = values.into_iter().collect();
        let fits = |x: &Var| self.model.domain(*x).iter().all(|value| values.contains(&value));
        let earlier: Vec<Var> = self.model.vars().filter(fits).collect();
        if self.may_repeat && !earlier.is_empty() && self.random.u8(..3) == 0 {
            return self.pick(&earlier);
        }
        let most = values.len().min(6).min((4000 / self.assignments).max(1) as usize);
        let size = self.random.usize(1..=most).max(self.random.usize(1..=most));
        if self.random.bool() {
            self.random.shuffle(&mut values);
        }
        let start = self.random.usize(..=values.len() - size);
        self.assignments *= size as u64;
        self.model.var(values[start..start + size].iter().copied().collect::<IntSet>())
    }

    pub fn var(&mut self, low: i64, high: i64) -> Var {
        self.var_over(low..=high)
    }

    /// From none up to `most` variables.
    pub fn vars(&mut self, most: usize, low: i64, high: i64) -> Vec<Var> {
        let count = self.random.usize(..=most).max(self.random.usize(..=most));
        (0..count).map(|_| self.var(low, high)).collect()
    }

    pub fn lit(&mut self) -> Lit {
        let lit = self.var(0, 1).lit();
        if self.random.bool() { lit } else { !lit }
    }

    /// Values for one instance: small, spread over a few words, sparse, or at the range's ends.
    pub fn values(&mut self) -> Vec<i64> {
        match self.random.u8(..7) {
            0 => vec![-130, -65, -64, -1, 0, 1, 63, 64, 65, 200],
            1 => vec![-(1 << 40), -3, -1, 0, 1, 2, 1 << 31, 1 << 40, (1 << 40) + 1],
            2 => vec![-MAX_VALUE, 1 - MAX_VALUE, -1, 0, 1, MAX_VALUE - 1, MAX_VALUE],
            _ => (-3..=4).collect(),
        }
    }

    pub fn strategy(&mut self) -> Strategy {
        let mut vars: Vec<Var> = self.model.vars().collect();
        self.random.shuffle(&mut vars);
        Strategy::new().label(vars, self.pick(&VAR_CHOICES), self.pick(&VALUE_CHOICES))
    }
}

/// Every assignment from `domains` that satisfies the model, in order.
pub fn brute_force_within(model: &Model, domains: &[IntSet]) -> Vec<Vec<i64>> {
    let mut assignments = vec![Vec::new()];
    for domain in domains {
        let extend = |start: &Vec<i64>| {
            domain.iter().map(|v| [&start[..], &[v]].concat()).collect::<Vec<_>>()
        };
        assignments = assignments.iter().flat_map(extend).collect();
    }
    assignments.retain(|values| model.is_solution(values));
    assignments
}

pub fn declared(model: &Model) -> Vec<IntSet> {
    model.vars().map(|x| model.domain(x).clone()).collect()
}

pub fn brute_force(model: &Model) -> Vec<Vec<i64>> {
    brute_force_within(model, &declared(model))
}

/// How many instances a test makes.
pub fn rounds() -> u64 {
    std::env::var("OET_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap())
}

/// Checks `make`'s constraint on a few hundred seeded instances.
pub fn check(claim: Claim, make: impl Fn(&mut Maker) -> Constraint) {
    let rounds = rounds();
    let mut satisfiable = 0;
    for seed in 0..rounds {
        let mut maker = Maker::new(seed);
        let constraint = make(&mut maker);
        maker.model.post(constraint.clone());
        let options = Options::new().strategy(maker.strategy()).seed(seed);
        let expected = brute_force(&maker.model);
        satisfiable += u64::from(!expected.is_empty());
        assert_solves(&maker.model, &options, &expected);
        let claim = if maker.may_repeat { Claim::Sound } else { claim };
        assert_consistent_throughout(&maker.model, &options, &expected, claim, &constraint);
    }
    assert!(satisfiable >= rounds / 10, "only {satisfiable} instances have a solution");
}

/// Every representation finds exactly `expected`, in the same order and with the same counts.
pub fn assert_solves(model: &Model, options: &Options, expected: &[Vec<i64>]) {
    let runs = Repr::ALL.iter().map(|&repr| {
        let mut solutions = model.solutions(&options.clone().repr(repr)).unwrap();
        let found: Vec<_> = solutions.by_ref().map(|solution| solution.values().to_vec()).collect();
        let outcome = solutions.finish();
        let stats = outcome.stats;
        (found, outcome.status, [stats.nodes, stats.failures, stats.propagations, stats.inserts])
    });
    let runs: Vec<_> = runs.collect();
    assert!(runs.iter().all(|run| *run == runs[0]), "representations disagree on {model:?}");
    let (mut found, status, _) = runs[0].clone();
    found.sort();
    assert_eq!(found, expected, "{model:?}\n{options:?}");
    assert_eq!(status, if expected.is_empty() { Status::Unsatisfiable } else { Status::Complete });
}

/// Follows an unsimplified search, and checks the claim wherever it branches.
fn assert_consistent_throughout(
    model: &Model,
    options: &Options,
    expected: &[Vec<i64>],
    claim: Claim,
    constraint: &Constraint,
) {
    let (mut domains, mut saved, mut found) = (declared(model), Vec::new(), Vec::new());
    let mut observer = |event| {
        match event {
            SearchEvent::Prune { var, domain, .. } => domains[var.index()] = domain,
            SearchEvent::Try(_) => {
                if found.len() < 20 {
                    let consistent = is_consistent(&domains, expected, claim, constraint);
                    assert!(consistent, "too weak at {domains:?} in {model:?}");
                }
                saved.push(domains.clone());
            }
            SearchEvent::Backtrack { depth, .. } => domains = saved.drain(depth..).next().unwrap(),
            SearchEvent::Solution(solution) => found.push(solution.values().to_vec()),
            _ => {}
        }
        ControlFlow::Continue(())
    };
    model.observe(options, &mut observer).unwrap();
    found.sort();
    assert_eq!(found, expected, "observed {model:?}");
}

fn is_consistent(
    domains: &[IntSet],
    all: &[Vec<i64>],
    claim: Claim,
    constraint: &Constraint,
) -> bool {
    let supported =
        |solutions: &[Vec<i64>], x: usize, value| solutions.iter().any(|s| s[x] == value);
    let mut numbered = domains.iter().enumerate();
    match claim {
        Claim::Sound => true,
        Claim::Domain => {
            let within =
                |s: &&Vec<i64>| s.iter().zip(domains).all(|(&v, domain)| domain.contains(v));
            let solutions: Vec<_> = all.iter().filter(within).cloned().collect();
            numbered.all(|(x, domain)| domain.iter().all(|value| supported(&solutions, x, value)))
        }
        Claim::Bounds => {
            let hulls: Vec<_> = domains.iter().map(|d| IntSet::from_ranges(d.bounds())).collect();
            // Wide instances are beyond brute force here; the narrow ones test the claim.
            if hulls.iter().map(IntSet::len).fold(1, u64::saturating_mul) > 5000 {
                return true;
            }
            let mut relaxed = Model::new();
            for hull in &hulls {
                relaxed.var(hull.clone());
            }
            relaxed.post(constraint.clone());
            let solutions = brute_force(&relaxed);
            numbered.all(|(x, domain)| {
                let (min, max) = domain.bounds().unwrap();
                supported(&solutions, x, min) && supported(&solutions, x, max)
            })
        }
    }
}
