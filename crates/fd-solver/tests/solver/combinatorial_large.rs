//! The combinatorial constraints on instances of several words, against plain feasibility tests.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use fd_solver::propagate::{
    Cost, CustomConstraint, Event, Failure, Propagation, Propagator, Representation, Setup, Space,
};
use fd_solver::{
    Automaton, Cause, Consistency, Constraint, IntSet, Linear, MAX_VALUE, Model, Options, Relation,
    Repr, SearchEvent, Strategy, ValueChoice, Var, VarChoice,
};

use crate::harness::{Maker, assert_solves, brute_force, declared};

/// Fails at random, so that a short search backtracks at every depth.
struct Saboteur {
    random: fastrand::Rng,
    runs: u32,
}

impl CustomConstraint for Saboteur {
    type Propagator = Self;

    fn holds(&self, _: &[i64]) -> bool {
        true
    }

    fn propagator(&self, vars: &[Var], setup: &mut Setup) -> Self {
        vars.iter().for_each(|&x| setup.wake_on(x, Event::Domain));
        Self { random: self.random.clone(), runs: 0 }
    }
}

impl Propagator for Saboteur {
    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, _: &mut Space<impl Representation>) -> Result<Propagation, Failure> {
        self.runs += 1;
        let strikes = self.runs > 6 && self.random.u8(..4) == 0;
        if strikes { Err(Failure) } else { Ok(Propagation::Fixpoint) }
    }
}

/// The values of the first `len` variables that leave the domains feasible.
fn supported(domains: &[IntSet], len: usize, feasible: impl Fn(&[IntSet]) -> bool) -> Vec<IntSet> {
    let mut trial = domains.to_vec();
    let filter = |x: usize| {
        let keeps = |&value: &i64| {
            trial[x] = IntSet::from([value]);
            feasible(&trial)
        };
        let kept = domains[x].iter().filter(keeps).collect();
        trial[x] = domains[x].clone();
        kept
    };
    (0..len).map(filter).collect()
}

/// Along a search, the variables (which were made first) keep exactly their feasible values.
fn check_exact<F: Fn(&[IntSet]) -> bool>(make: impl Fn(&mut Maker) -> (Vec<Var>, Constraint, F)) {
    let rounds = std::env::var("OET_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap()) / 40;
    let mut checks = 0;
    for seed in 0..rounds {
        let mut maker = Maker::new(seed);
        let (vars, constraint, feasible) = make(&mut maker);
        let id = maker.model.post(constraint);
        maker.model.post(Constraint::custom(
            vars.clone(),
            Saboteur { random: maker.random.fork(), runs: 0 },
        ));
        let choice =
            maker.pick(&[ValueChoice::Random, ValueChoice::ExcludeRandom, ValueChoice::Split]);
        let order = maker.pick(&[VarChoice::Random, VarChoice::InputOrder]);
        let strategy = Strategy::new().label(vars.clone(), order, choice);
        let repr = Repr::ALL[seed as usize % Repr::ALL.len()];
        let options = Options::new().strategy(strategy).seed(seed).repr(repr).node_limit(30);
        // What the decisions leave, and what the solver has.
        let (mut asked, mut domains) = (declared(&maker.model), declared(&maker.model));
        let mut saved = Vec::new();
        let mut observer = |event| {
            match event {
                SearchEvent::Prune { var, domain, cause, .. } => {
                    if cause == Cause::Decision {
                        asked[var.index()] = domain.clone();
                    }
                    domains[var.index()] = domain;
                }
                SearchEvent::Try(_) => {
                    let expected = supported(&asked, vars.len(), &feasible);
                    assert_eq!(domains[..vars.len()], expected, "seed {seed}");
                    saved.push((asked.clone(), domains.clone()));
                    checks += 1;
                }
                SearchEvent::Backtrack { depth, .. } => {
                    (asked, domains) = saved.drain(depth..).next().unwrap();
                }
                SearchEvent::Fail(cause) if cause == Cause::Constraint(id) => {
                    assert!(!feasible(&asked), "seed {seed}");
                }
                SearchEvent::Solution(_) => assert!(feasible(&domains), "seed {seed}"),
                _ => {}
            }
            ControlFlow::Continue(())
        };
        maker.model.observe(&options, &mut observer).unwrap();
    }
    assert!(checks > 3 * rounds, "only {checks} nodes were checked");
}

/// `len` ascending values: adjacent, with gaps, or far apart.
fn spread(maker: &mut Maker, len: usize) -> Vec<i64> {
    let (first, step) = (maker.pick(&[-70, 1, 1 << 50]), maker.pick(&[1, 1, 2, 9, 1 << 33]));
    (0..len as i64).map(|position| first + step * position).collect()
}

/// For each value of `planted`, a variable over it and up to `extra` of `values`.
fn around(maker: &mut Maker, planted: &[i64], values: &[i64], extra: usize) -> Vec<Var> {
    let var = |&value: &i64| {
        let others = (0..maker.random.usize(..=extra)).map(|_| maker.pick(values));
        let domain: IntSet = others.chain([value]).collect();
        maker.model.var(domain)
    };
    planted.iter().map(var).collect()
}

fn sample(maker: &mut Maker, values: &[i64], len: usize) -> Vec<i64> {
    (0..len).map(|_| maker.pick(values)).collect()
}

/// How many variables can be given a value, if `room` says how many each value takes.
fn most_placed(domains: &[IntSet], room: &impl Fn(i64) -> usize) -> usize {
    fn place(
        x: usize,
        domains: &[IntSet],
        room: &impl Fn(i64) -> usize,
        holders: &mut BTreeMap<i64, Vec<usize>>,
        seen: &mut BTreeSet<i64>,
    ) -> bool {
        let has_room = |value: &i64| holders.get(value).map_or(0, Vec::len) < room(*value);
        if let Some(value) = domains[x].iter().find(has_room) {
            holders.entry(value).or_default().push(x);
            return true;
        }
        for value in domains[x].iter() {
            let others = if seen.insert(value) { holders.get(&value).cloned() } else { None };
            for (slot, other) in others.into_iter().flatten().enumerate() {
                if place(other, domains, room, holders, seen) {
                    holders.get_mut(&value).unwrap()[slot] = x;
                    return true;
                }
            }
        }
        false
    }
    let mut holders = BTreeMap::new();
    let placed = |&x: &usize| place(x, domains, room, &mut holders, &mut BTreeSet::new());
    (0..domains.len()).filter(placed).count()
}

#[test]
fn table_keeps_exactly_the_supported_values() {
    check_exact(|maker| {
        let (arity, values, rows) =
            maker.pick(&[(2, 150, 400), (2, 700, 500), (3, 90, 700), (3, 1300, 900), (70, 3, 300)]);
        let values = spread(maker, values);
        let rows = sample(maker, &values, arity * rows);
        let vars = maker.model.var_list(arity, values.into_iter().collect::<IntSet>());
        let constraint = Constraint::Table { vars: vars.clone(), rows: rows.clone().into() };
        let feasible = move |domains: &[IntSet]| {
            let narrowest = (0..arity).min_by_key(|&x| domains[x].len()).unwrap();
            let mut rows = rows.chunks(arity).filter(|r| domains[narrowest].contains(r[narrowest]));
            rows.any(|row| row.iter().zip(domains).all(|(&value, domain)| domain.contains(value)))
        };
        (vars, constraint, feasible)
    });
}

#[test]
fn regular_keeps_exactly_the_supported_values() {
    check_exact(|maker| {
        let (len, states, symbols, edges) =
            maker.pick(&[(70, 6, 2, 2), (70, 70, 3, 2), (5, 200, 100, 12), (6, 5, 130, 20)]);
        let symbols = spread(maker, symbols);
        let word = sample(maker, &symbols, len);
        let (mut next, mut state) = (vec![BTreeMap::new(); states], 0);
        for from in (0..states * edges).map(|edge| edge / edges) {
            next[from].insert(maker.pick(&symbols), maker.random.usize(..states));
        }
        for &symbol in &word {
            state = *next[state].entry(symbol).or_insert(maker.random.usize(..states));
        }
        let vars = around(maker, &word, &symbols, symbols.len().min(30));
        let transitions = next.iter().zip(0..).flat_map(|(edges, from)| {
            edges.iter().map(move |(&symbol, &to)| (from, symbol, to as u32))
        });
        let automaton = Automaton::new(0, transitions, [state as u32]).into();
        let feasible = move |domains: &[IntSet]| {
            let step = |reached: Vec<bool>, domain: &IntSet| {
                let mut after = vec![false; states];
                for (&symbol, &to) in (0..states).filter(|&s| reached[s]).flat_map(|s| &next[s]) {
                    after[to] = after[to] || domain.contains(symbol);
                }
                after
            };
            domains.iter().fold((0..states).map(|s| s == 0).collect(), step)[state]
        };
        (vars.clone(), Constraint::Regular { vars, automaton }, feasible)
    });
}

#[test]
fn all_different_keeps_exactly_the_supported_values() {
    check_exact(|maker| {
        let (len, spare) = (maker.pick(&[20, 63, 64, 70, 130]), maker.pick(&[0, 0, 1, 6]));
        let mut values = spread(maker, len + spare);
        maker.random.shuffle(&mut values);
        let vars = around(maker, &values[..len], &values, 4);
        let excepted: IntSet = values[..maker.pick(&[0, 0, 2])].iter().copied().collect();
        let constraint = if excepted.is_empty() {
            let consistency = Consistency::Domain;
            Constraint::AllDifferent { vars: vars.clone(), offsets: Vec::new(), consistency }
        } else {
            Constraint::AllDifferentExcept { vars: vars.clone(), excepted: excepted.clone() }
        };
        let room = move |value| if excepted.contains(value) { len } else { 1 };
        (vars, constraint, move |domains: &[IntSet]| most_placed(domains, &room) == len)
    });
}

#[test]
fn global_cardinality_keeps_exactly_the_supported_values() {
    check_exact(|maker| {
        let (len, values) = maker.pick(&[(12, 4), (30, 8), (70, 5), (70, 63), (70, 64), (70, 140)]);
        let values = spread(maker, values);
        let planted = sample(maker, &values, len);
        let vars = around(maker, &planted, &values, 4);
        let (mut limits, mut counts, give) = (BTreeMap::new(), Vec::new(), maker.pick(&[0, 1, 3]));
        for &value in &values[maker.pick(&[0, 0, 2])..] {
            let count = planted.iter().filter(|&&other| other == value).count();
            let low = count.saturating_sub(maker.random.usize(..=give));
            let high = count + maker.random.usize(..=give);
            limits.insert(value, (low, high));
            counts.push((value, maker.model.var(low as i64..=high as i64)));
        }
        // By Mendelsohn and Dulmage, the lower and the upper limits can be tested apart.
        let feasible = move |domains: &[IntSet]| {
            let limits_of = |value| limits.get(&value).copied().unwrap_or((0, len));
            let needed: usize = limits.values().map(|limits| limits.0).sum();
            most_placed(&domains[..len], &|value| limits_of(value).1) == len
                && most_placed(&domains[..len], &|value| limits_of(value).0) == needed
        };
        (vars.clone(), Constraint::GlobalCardinality { vars, counts, closed: false }, feasible)
    });
}

#[test]
fn lex_keeps_exactly_the_supported_values() {
    check_exact(|maker| {
        let (values, strict) = (spread(maker, 3), maker.random.bool());
        let planted = sample(maker, &values, 70);
        let [left, right] = [(); 2].map(|()| around(maker, &planted, &values, 1));
        let feasible = move |domains: &[IntSet]| {
            let least = domains[..70].iter().map(|domain| domain.bounds().unwrap().0);
            let greatest = domains[70..].iter().map(|domain| domain.bounds().unwrap().1);
            if strict { least.lt(greatest) } else { least.le(greatest) }
        };
        ([&left[..], &right].concat(), Constraint::Lex { left, right, strict }, feasible)
    });
}

#[test]
fn value_precede_keeps_exactly_the_supported_values() {
    check_exact(|maker| {
        let len = maker.pick(&[2, 5, 70]);
        let mut values = spread(maker, len);
        if maker.random.bool() {
            maker.random.shuffle(&mut values);
        }
        let planted: Vec<_> = (0..100).map(|position| values[position * len / 100]).collect();
        let vars = around(maker, &planted, &values, 3);
        let constraint = Constraint::ValuePrecede { values: values.clone(), vars: vars.clone() };
        let feasible = move |domains: &[IntSet]| {
            let step = |occurred: usize, domain: &IntSet| {
                let taken = values.iter().take(occurred + 1).rposition(|&v| domain.contains(v))?;
                Some(occurred.max(taken + 1))
            };
            domains.iter().try_fold(0, step).is_some()
        };
        (vars, constraint, feasible)
    });
}

#[test]
fn inverse_prunes_as_its_equivalences_do() {
    for seed in 0..4 {
        let mut maker = Maker::new(seed);
        let (f_indices, g_indices): (Vec<i64>, Vec<i64>) = ((-5..65).collect(), (1..71).collect());
        let f = around(&mut maker, &g_indices, &g_indices, 30);
        let g = around(&mut maker, &f_indices, &f_indices, 30);
        let (mut native, mut plain) = (maker.model.clone(), maker.model);
        for (&x, i) in f.iter().zip(-5..) {
            for (&y, j) in g.iter().zip(1..) {
                let both = plain.boolean();
                plain.post(Constraint::Iff(both, Linear::new([(1, x)], Relation::Eq, j).into()));
                plain.post(Constraint::Iff(both, Linear::new([(1, y)], Relation::Eq, i).into()));
            }
        }
        let strategy =
            Strategy::new().label([&f[..], &g].concat(), VarChoice::FirstFail, ValueChoice::Split);
        native.post(Constraint::Inverse { f, f_first: -5, g, g_first: 1 });
        let options = Options::new().strategy(strategy).solution_limit(200);
        let run = |model: &Model| {
            let mut solutions = model.solutions(&options).unwrap();
            let found: Vec<_> = solutions.by_ref().map(|s| s.values()[..140].to_vec()).collect();
            (found, solutions.finish().stats.nodes)
        };
        let (found, nodes) = run(&native);
        assert!(!found.is_empty());
        assert_eq!((found, nodes), run(&plain));
    }
}

/// Several counts on one long list share a propagator.
#[test]
fn counts_over_many_values_match_brute_force() {
    for seed in 0..30 {
        let mut maker = Maker::new(seed);
        let values = spread(&mut maker, 150);
        let planted = sample(&mut maker, &values, 100);
        let mut vars = around(&mut maker, &planted[5..], &values, 0);
        vars.extend(around(&mut maker, &planted[..5], &values, 3));
        let count = maker.model.constant(BTreeSet::from_iter(&planted).len() as i64);
        maker.model.post(Constraint::NValue { vars: vars.clone(), count });
        for &value in &[planted[0], planted[1], planted[1], values[149]] {
            let count = planted.iter().filter(|&&other| other == value).count() as i64;
            let (value, count) = (maker.model.constant(value), maker.model.var(count - 1..=count));
            maker.model.post(Constraint::Count { vars: vars.clone(), value, count });
        }
        let expected = brute_force(&maker.model);
        assert!(!expected.is_empty());
        let options = Options::new().strategy(maker.strategy());
        assert_solves(&maker.model, &options, &expected);
    }
}

#[test]
fn unbounded_domains_are_pruned_without_being_walked() {
    type Make = fn(Vec<Var>, Var) -> Constraint;
    let all = IntSet::all();
    let not_both = all.difference(&[1, 2].into());
    // Each case is on `[1..2, 1..2, unbounded]` and the constant 3, with what the last keeps.
    let cases: [(Make, IntSet); 10] = [
        (|vars, _| Constraint::Table { vars, rows: [1, 1, -9, 2, 3, 4].into() }, [-9].into()),
        (
            |vars, _| {
                let transitions = [(0, 1, 0), (0, MAX_VALUE, 1)];
                Constraint::Regular { vars, automaton: Automaton::new(0, transitions, [1]).into() }
            },
            [MAX_VALUE].into(),
        ),
        (
            |vars, _| Constraint::AllDifferent {
                vars,
                offsets: Vec::new(),
                consistency: Consistency::Domain,
            },
            not_both.clone(),
        ),
        (|vars, _| Constraint::AllDifferentExcept { vars, excepted: [0].into() }, not_both),
        (|f, _| Constraint::Inverse { g: f.clone(), f, f_first: 1, g_first: 1 }, [3].into()),
        (
            |vars, _| Constraint::Count { value: vars[2], count: vars[0], vars: vars[1..2].into() },
            [1, 2].into(),
        ),
        (
            |vars, count| Constraint::Among { vars, values: (1..=MAX_VALUE).into(), count },
            (1..=MAX_VALUE).into(),
        ),
        (|vars, _| Constraint::NValue { count: vars[2], vars }, (1..=3).into()),
        (
            |vars, _| Constraint::ValuePrecede { values: vec![7, 8], vars },
            all.difference(&[8].into()),
        ),
        (
            |vars, count| Constraint::GlobalCardinality {
                counts: vec![(1, count), (5, vars[2])],
                vars,
                closed: false,
            },
            IntSet::default(),
        ),
    ];
    for (position, (make, expected)) in cases.into_iter().enumerate() {
        let mut model = Model::new();
        let (vars, three) =
            (vec![model.var(1..=2), model.var(1..=2), model.var(..)], model.constant(3));
        model.post(make(vars, three));
        let kept =
            model.propagate(&Options::new()).unwrap().domains.map(|domains| domains[2].clone());
        let kept = kept.unwrap_or_default();
        assert_eq!(kept, expected, "case {position}");
    }
}
