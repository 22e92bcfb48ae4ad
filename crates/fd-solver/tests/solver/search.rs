//! Whole searches: mixed models, optimisation, restarts, threads, shards and limits.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fd_solver::{
    Consistency, Constraint, Error, Limit, Linear, MAX_VALUE, Model, Objective, Options, Outcome,
    Relation, Repr, Restarts, Status, Strategy, ValueChoice, Var, VarChoice,
};

use crate::basics::any_constraint;
use crate::harness::{Maker, assert_solves, brute_force};

/// Several constraints that share variables, with a random strategy.
fn mixed(seed: u64) -> (Maker, Options) {
    let mut maker = Maker::new(3 * seed);
    maker.var(-3, 4);
    for _ in 0..maker.random.usize(1..5) {
        let constraint = any_constraint(&mut maker);
        maker.model.post(constraint);
    }
    let vars: Vec<Var> = maker.model.vars().collect();
    let hint = (maker.pick(&vars), maker.random.i64(-1..3));
    let strategy = match maker.random.u8(..6) {
        0 => Strategy::new().warm_start([hint]),
        1 => maker.strategy().restarts(Restarts::Luby(1)),
        2 => maker.strategy().restarts(Restarts::Constant(1)).relax_and_reconstruct(vars, 50),
        3 => maker.strategy().restarts(Restarts::Geometric { base: 1.5, scale: 1 }),
        _ => maker.strategy(),
    };
    let options = Options::new().strategy(strategy).seed(seed).repr(maker.pick(Repr::ALL));
    (maker, options)
}

fn collect(model: &Model, options: &Options) -> (Vec<Vec<i64>>, Outcome) {
    let mut found = Vec::new();
    let outcome = model.solve(options, |solution| {
        found.push(solution.values().to_vec());
        ControlFlow::Continue(())
    });
    (found, outcome.unwrap())
}

/// The same search whole, on threads, and in shards; each way as the options of its parts.
fn ways_to_run(options: &Options) -> [Vec<Options>; 3] {
    let shard = |index| options.clone().shard(index, 3).threads(index);
    [vec![options.clone()], vec![options.clone().threads(3)], (1..=3).map(shard).collect()]
}

fn queens(n: i64) -> (Model, Options) {
    let mut model = Model::new();
    let rows = model.var_list(n as usize, 1..=n);
    for slope in [0, 1, -1] {
        let offsets = (0..n).map(|column| slope * column).collect();
        model.post(Constraint::AllDifferent {
            vars: rows.clone(),
            offsets,
            consistency: Consistency::Value,
        });
    }
    (
        model,
        Options::new().strategy(Strategy::new().label(
            rows,
            VarChoice::FirstFail,
            ValueChoice::Min,
        )),
    )
}

fn ping_pong(low: i64, high: i64) -> Model {
    let mut model = Model::new();
    let [x, y] = [model.var(low..=high), model.var(low..=high)];
    model.post(Linear::new([(1, x), (-1, y)], Relation::Lt, 0));
    model.post(Linear::new([(1, y), (-1, x)], Relation::Lt, 0));
    model
}

#[test]
fn mixed_models_have_exactly_their_solutions() {
    for seed in 0..1000 {
        let (maker, options) = mixed(seed);
        assert_solves(&maker.model, &options, &brute_force(&maker.model));
    }
}

#[test]
fn variables_that_differ_by_a_constant_keep_their_own_values() {
    for seed in 0..1500 {
        let mut maker = Maker::new(3 * seed);
        let vars: Vec<Var> = (0..4).map(|_| maker.model.var(-2..=3)).collect();
        for _ in 0..maker.random.usize(2..6) {
            let [x, y, z] = [(); 3].map(|()| maker.pick(&vars));
            let (constant, scale) = (maker.random.i64(-2..=2), maker.pick(&[1, -1, 2]));
            let constraint = match maker.random.u8(..11) {
                0 => Constraint::Abs { x, result: y },
                1 => Constraint::all_different([x, y, z]),
                2 => Constraint::Element {
                    index: x,
                    first: constant,
                    values: [3, 0, -1, 1].into(),
                    result: y,
                },
                3 => Constraint::VarElement {
                    index: x,
                    first: constant,
                    vars: [y, y, z].into(),
                    result: z,
                },
                4 => Constraint::Iff(maker.lit(), fd_solver::Condition::Member(x, [-1, 2].into())),
                5 => Linear::new([(2, x), (scale, y), (1, z)], Relation::Le, constant).into(),
                _ => Linear::new([(scale, x), (-scale, y)], Relation::Eq, constant).into(),
            };
            maker.model.post(constraint);
        }
        let strategy =
            Strategy::new().label([maker.pick(&vars)], VarChoice::InputOrder, ValueChoice::Max);
        let expected = brute_force(&maker.model);
        assert_solves(&maker.model, &Options::new().strategy(strategy), &expected);
        let domains = maker.model.propagate(&Options::new()).unwrap().domains.unwrap_or_default();
        for values in &expected {
            assert!((0..values.len()).all(|x| domains[x].contains(values[x])), "seed {seed}");
        }
    }
}

#[test]
fn solutions_are_distinct_on_the_shown_variables_however_the_search_is_divided() {
    for seed in 0..400 {
        let (mut maker, options) = mixed(seed);
        let shown: Vec<Var> = maker.model.vars().filter(|_| maker.random.u8(..3) > 0).collect();
        let project =
            |values: &Vec<i64>| shown.iter().map(|x| values[x.index()]).collect::<Vec<_>>();
        let expected: BTreeSet<_> = brute_force(&maker.model).iter().map(project).collect();
        for parts in ways_to_run(&options.distinct_on(shown.clone())) {
            let found: Vec<_> =
                parts.iter().flat_map(|part| collect(&maker.model, part).0).collect();
            assert!(found.iter().all(|values| maker.model.is_solution(values)));
            assert_eq!(found.len(), expected.len(), "seed {seed}");
            assert_eq!(found.iter().map(project).collect::<BTreeSet<_>>(), expected);
        }
    }
}

#[test]
fn branch_and_bound_improves_to_the_optimum_however_the_search_is_divided() {
    for seed in 0..400 {
        let (mut maker, options) = mixed(seed);
        let x = maker.pick(&maker.model.vars().collect::<Vec<_>>());
        let (objective, sign) =
            maker.pick(&[(Objective::Minimize(x), 1), (Objective::Maximize(x), -1)]);
        maker.model.set_objective(objective);
        let cost = |values: &Vec<i64>| sign * values[x.index()];
        let optimum = brute_force(&maker.model).iter().map(cost).min();
        for parts in ways_to_run(&options) {
            let bests = parts.iter().filter_map(|part| {
                let (found, outcome) = collect(&maker.model, part);
                assert!(found.iter().all(|values| maker.model.is_solution(values)));
                assert!(found.is_sorted_by(|a, b| cost(a) > cost(b)));
                assert!(matches!(outcome.status, Status::Complete | Status::Unsatisfiable));
                assert_eq!(outcome.objective, found.last().map(|values| values[x.index()]));
                found.last().map(cost)
            });
            assert_eq!(bests.min(), optimum, "seed {seed}");
        }
    }
}

#[test]
fn queens_counts_are_the_known_ones() {
    for (n, expected) in (1..).zip([1, 0, 0, 2, 10, 4, 40, 92, 352, 724]) {
        let (model, options) = queens(n);
        for &repr in Repr::ALL {
            for parts in ways_to_run(&options.clone().repr(repr)) {
                let total: u64 =
                    parts.iter().map(|part| model.count(part).unwrap().solutions).sum();
                assert_eq!(total, expected);
            }
        }
    }
}

#[test]
fn restarts_and_neighbourhoods_still_prove_the_optimum() {
    let (mut model, _) = queens(8);
    let rows: Vec<Var> = model.vars().collect();
    let cost = model.var(..);
    let weighted = rows.iter().zip(1..).map(|(&row, weight)| (weight * weight, row));
    model.post(Linear::new(weighted.chain([(-1, cost)]), Relation::Eq, 0));
    let optimum = model.solutions(&Options::new()).unwrap().map(|solution| solution[cost]).min();
    model.set_objective(Objective::Minimize(cost));
    for restarts in [Restarts::Constant(1), Restarts::Linear(2), Restarts::Luby(1)] {
        let strategy = Strategy::new().restarts(restarts).relax_and_reconstruct(rows.clone(), 40);
        let outcome = model.count(&Options::new().strategy(strategy)).unwrap();
        assert_eq!((outcome.status, outcome.objective), (Status::Complete, optimum));
        assert!(outcome.stats.restarts > 0);
    }
}

#[test]
fn a_huge_range_of_the_objective_is_not_crossed_step_by_step() {
    for sign in [1, -1] {
        let mut model = Model::new();
        let vars = model.var_list(3, 0..=1_000_000_000_000);
        let total = model.var(..);
        let terms = vars.iter().map(|&x| (2 * sign, x));
        model.post(Linear::new(terms.chain([(-1, total)]), Relation::Eq, 0));
        model.set_objective(if sign > 0 {
            Objective::Maximize(total)
        } else {
            Objective::Minimize(total)
        });
        let strategy = Strategy::new().label(vars, VarChoice::InputOrder, ValueChoice::Min);
        for &repr in Repr::ALL {
            let options = Options::new().strategy(strategy.clone()).repr(repr).node_limit(100_000);
            let outcome = model.count(&options).unwrap();
            assert_eq!(outcome.status, Status::Complete);
            assert_eq!(outcome.objective, Some(sign * 6_000_000_000_000));
        }
    }
}

#[test]
fn each_choice_takes_the_first_step_that_its_name_says() {
    let mut model = Model::new();
    let vars =
        [model.var(3..=6), model.var(4..=5), model.var([1, 2, 3, 7, 8]), model.var([2, 6, 9])];
    let first_step = |vars: &[Var], var_choice, value_choice| {
        let options =
            Options::new().strategy(Strategy::new().label(vars.to_vec(), var_choice, value_choice));
        let mut step = None;
        let mut observer = |event| {
            if let fd_solver::SearchEvent::Try(decision) = event {
                step = Some((decision.var.index(), decision.relation, decision.value));
            }
            ControlFlow::Break(())
        };
        model.observe(&options, &mut observer).unwrap();
        step.unwrap()
    };
    use {Relation::*, ValueChoice::*, VarChoice::*};
    for (choice, var) in [
        (InputOrder, 0),
        (FirstFail, 1),
        (AntiFirstFail, 2),
        (Smallest, 2),
        (Largest, 3),
        (MaxRegret, 3),
    ] {
        assert_eq!(first_step(&vars, choice, Min).0, var);
    }
    for (choice, relation, value) in [
        (Min, Eq, 1),
        (Max, Eq, 8),
        (Median, Eq, 3),
        (Middle, Eq, 3),
        (Split, Le, 4),
        (ReverseSplit, Gt, 4),
        (Interval, Le, 3),
        (ExcludeMax, Ne, 8),
    ] {
        assert_eq!(first_step(&vars[2..3], InputOrder, choice), (2, relation, value));
    }
}

#[test]
fn limits_stop_a_propagation_and_a_search() {
    let endless = [(ping_pong(1, 1 << 50), Options::new()), queens(30)];
    for (model, options) in &endless {
        for (&repr, threads) in Repr::ALL.iter().zip([1, 2, 2, 1]) {
            let status = |options: Options| {
                model.count(&options.repr(repr).threads(threads)).unwrap().status
            };
            let timed = options.clone().time_limit(Duration::from_millis(20));
            assert_eq!(status(timed), Status::Limit(Limit::Time));
            let stopped = options.clone().stop_flag(Arc::new(AtomicBool::new(true)));
            assert_eq!(status(stopped), Status::Limit(Limit::Interrupted));
        }
    }
    let outcome = endless[0].0.count(&Options::new().memory_limit(1 << 20)).unwrap();
    assert_eq!(outcome.status, Status::Limit(Limit::Memory));
    let (model, options) = &endless[1];
    let outcome = model.count(&options.clone().node_limit(100)).unwrap();
    assert_eq!((outcome.status, outcome.stats.nodes), (Status::Limit(Limit::Nodes), 100));
    for threads in [1, 3] {
        let outcome = model.count(&options.clone().solution_limit(5).threads(threads)).unwrap();
        assert_eq!((outcome.status, outcome.solutions), (Status::Satisfied, 5));
    }
}

#[test]
fn a_cycle_among_unbounded_variables_is_refuted_at_once() {
    for low in [-MAX_VALUE, 0] {
        let outcome =
            ping_pong(low, MAX_VALUE).count(&Options::new().memory_limit(1 << 20)).unwrap();
        assert_eq!(outcome.status, Status::Unsatisfiable);
    }
}

#[test]
fn depth_is_not_limited_by_the_call_stack() {
    let mut model = Model::new();
    let vars = model.var_list(100_000, 0..=2);
    let strategy = Strategy::new().label(vars, VarChoice::InputOrder, ValueChoice::Min);
    for &repr in Repr::ALL {
        let options = Options::new().strategy(strategy.clone()).repr(repr).solution_limit(1);
        assert_eq!(model.count(&options).unwrap().stats.peak_depth, 100_000);
    }
}

#[test]
fn numbers_out_of_range_and_foreign_variables_are_errors() {
    let mut model = Model::new();
    let x = model.var(0..=i64::MAX);
    assert!(matches!(model.count(&Options::new()), Err(Error::DomainOutOfRange { .. })));

    let mut model = Model::new();
    model.post(Constraint::all_different([x]));
    assert!(matches!(model.count(&Options::new()), Err(Error::InvalidConstraint { .. })));

    let mut model = Model::new();
    let vars = model.var_list(4, ..);
    model.post(Linear::new(vars.into_iter().map(|x| (i64::MAX, x)), Relation::Eq, 0));
    assert!(matches!(model.count(&Options::new()), Err(Error::InvalidConstraint { .. })));
}
