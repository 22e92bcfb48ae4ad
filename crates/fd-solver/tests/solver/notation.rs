//! The notation against a direct evaluator, and at the ends of the number range.

use std::ops::ControlFlow;
use std::rc::Rc;

use fastrand::Rng;

use fd_solver::{Error, Expr, Formula, IntSet, MAX_VALUE, Model, Options, Relation, Repr, Var};

type Meaning<T> = Rc<dyn Fn(&[i64]) -> T>;
type Arithmetic = (fn(Expr, Expr) -> Expr, fn(i128, i128) -> Option<i128>);
type Connective = (fn(Formula, Formula) -> Formula, fn(bool, bool) -> bool);
type Comparison = (fn(Expr, Expr) -> Formula, fn(&i128, &i128) -> bool);

fn floor(a: i128, b: i128) -> Option<i128> {
    (b != 0).then(|| (a as f64 / b as f64).floor() as i128)
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    (exponent >= 0 || base.abs() == 1).then(|| base.pow(exponent.unsigned_abs() as u32))
}

const ARITHMETIC: &[Arithmetic] = &[
    (|a, b| a + b, |a, b| Some(a + b)),
    (|a, b| a - b, |a, b| Some(a - b)),
    (|a, b| a * b, |a, b| Some(a * b)),
    (|a, b| a / b, i128::checked_div),
    (|a, b| a % b, i128::checked_rem),
    (|a, b| a.div_floor(b), floor),
    (|a, b| a.mod_floor(b), |a, b| Some(a - b * floor(a, b)?)),
    (|a, b| Expr::min(a, b), |a, b| Some(a.min(b))),
    (|a, b| Expr::max(a, b), |a, b| Some(a.max(b))),
    (|a, b| (a - b).abs(), |a, b| Some((a - b).abs())),
    (|a, b| -a + b.clone() * b, |a, b| Some(b * b - a)),
    (|a, b| (a % 5).pow(b % 4), |a, b| power(a % 5, b % 4)),
];

const COMPARISONS: &[Comparison] = &[
    (|a, b| a.equals(b), i128::eq),
    (|a, b| a.differs_from(b), i128::ne),
    (|a, b| a.less_than(b), i128::lt),
    (|a, b| a.at_most(b), i128::le),
    (|a, b| a.greater_than(b), i128::gt),
    (|a, b| a.at_least(b), i128::ge),
    (|a, b| (a - b).abs().equals(1), |a, b| (a - b).abs() == 1),
    (|a, b| a.abs().differs_from(b), |a, b| a.abs() != *b),
    (|a, b| a.abs().less_than(b), |a, b| a.abs() < *b),
    (|a, b| a.abs().at_most(b), |a, b| a.abs() <= *b),
    (|a, b| a.abs().greater_than(b), |a, b| a.abs() > *b),
    (|a, b| a.abs().at_least(b), |a, b| a.abs() >= *b),
    (|a, b| (a + b).within([-1, 2, 3]), |a, b| [-1, 2, 3].contains(&(a + b))),
];

const CONNECTIVES: &[Connective] = &[
    (|p, q| p & q, |p, q| p && q),
    (|p, q| p | q, |p, q| p || q),
    (|p, q| p ^ q, |p, q| p != q),
    (|p, q| p.implies(q), |p, q| !p || q),
    (|p, q| p.iff(q), |p, q| p == q),
    (|p, q| !(p | q), |p, q| !(p || q)),
    (|p, q| !(p & q), |p, q| !(p && q)),
];

/// Random expressions and formulas, each with a closure that evaluates it.
struct Generator {
    rng: Rng,
    /// The last one is Boolean.
    vars: [Var; 4],
}

impl Generator {
    fn expr(&mut self, depth: u32) -> (Expr, Meaning<Option<i128>>) {
        match self.rng.u32(..if depth == 0 { 3 } else { 10 }) {
            0 => {
                let value = self.rng.i64(-3..=3);
                (value.into(), Rc::new(move |_| Some(value.into())))
            }
            1 | 2 => {
                let x = self.vars[self.rng.usize(..4)];
                (x.into(), Rc::new(move |values| Some(values[x.index()].into())))
            }
            3 => {
                let (formula, holds) = self.formula(depth - 1);
                (formula.into(), Rc::new(move |values| Some(holds(values).into())))
            }
            _ => {
                let (build, apply) = ARITHMETIC[self.rng.usize(..ARITHMETIC.len())];
                let ((a, left), (b, right)) = (self.expr(depth - 1), self.expr(depth - 1));
                (build(a, b), Rc::new(move |values| apply(left(values)?, right(values)?)))
            }
        }
    }

    fn formula(&mut self, depth: u32) -> (Formula, Meaning<bool>) {
        match self.rng.u32(..if depth == 0 { 8 } else { 16 }) {
            0 => {
                let holds = self.rng.bool();
                (holds.into(), Rc::new(move |_| holds))
            }
            1 | 2 => (self.vars[3].lit().into(), Rc::new(|values| values[3] == 1)),
            3..8 => {
                let (build, holds) = COMPARISONS[self.rng.usize(..COMPARISONS.len())];
                let ((a, left), (b, right)) = (self.expr(depth.min(2)), self.expr(depth.min(1)));
                let both = move |values: &[i64]| left(values).zip(right(values));
                (
                    build(a, b),
                    Rc::new(move |values| both(values).is_some_and(|(a, b)| holds(&a, &b))),
                )
            }
            _ => {
                let (build, holds) = CONNECTIVES[self.rng.usize(..CONNECTIVES.len())];
                let ((p, left), (q, right)) = (self.formula(depth - 1), self.formula(depth - 1));
                (build(p, q), Rc::new(move |values| holds(left(values), right(values))))
            }
        }
    }
}

/// A model with four variables, a generator on them, and all their assignments.
fn setting(seed: u64) -> (Model, Generator, Vec<Vec<i64>>) {
    let (mut rng, mut model) = (Rng::with_seed(seed), Model::new());
    let mut domain = || (0..rng.usize(1..6)).map(|_| rng.i64(-4..=4)).collect::<IntSet>();
    let domains = [domain(), domain(), domain(), (0..=1).into()];
    let assignments = domains.iter().fold(vec![vec![]], |prefixes, domain| {
        let extend = |prefix: &Vec<i64>, value| [&prefix[..], &[value]].concat();
        prefixes.iter().flat_map(|p| domain.iter().map(move |value| extend(p, value))).collect()
    });
    let vars = domains.map(|domain| model.var(domain));
    (model, Generator { rng, vars }, assignments)
}

/// The values of `vars` in each solution, sorted, with any repeats.
fn solutions(model: &Model, repr: Repr, vars: &[Var]) -> Vec<Vec<i64>> {
    let mut found = Vec::new();
    let outcome = model.solve(&Options::new().repr(repr), |solution| {
        found.push(vars.iter().map(|&x| solution[x]).collect());
        ControlFlow::Continue(())
    });
    outcome.unwrap();
    found.sort();
    found
}

fn count(model: &Model) -> Result<u64, Error> {
    Ok(model.count(&Options::new())?.solutions)
}

#[test]
fn a_formula_has_exactly_its_solutions() {
    for seed in 0..3000 {
        let (mut model, mut generator, mut expected) = setting(seed);
        let (formula, holds) = generator.formula(3);
        model.post(formula);
        expected.retain(|values| holds(values));
        for &repr in Repr::ALL {
            assert_eq!(solutions(&model, repr, &generator.vars), expected, "seed {seed}, {repr}");
        }
    }
}

#[test]
fn defined_variables_and_literals_follow_their_terms() {
    for seed in 0..1000 {
        let (mut model, mut generator, assignments) = setting(seed);
        let ((expr, value), (formula, holds)) = (generator.expr(2), generator.formula(2));
        let (x, lit) = (model.define(expr), model.reify(formula));
        let vars = [&generator.vars[..], &[x, lit.var()]].concat();
        let extend = |values: Vec<i64>| {
            let truth = if holds(&values) { lit } else { !lit }.value();
            Some([&values[..], &[value(&values)? as i64, truth]].concat())
        };
        let expected: Vec<_> = assignments.into_iter().filter_map(extend).collect();
        for &repr in Repr::ALL {
            assert_eq!(solutions(&model, repr, &vars), expected, "seed {seed}, {repr}");
        }
    }
}

#[test]
fn implied_bounds_keep_every_solution() {
    for seed in 0..5000 {
        let mut model = Model::new();
        let vars = [model.var(..), model.var(..), model.var(..), model.var(0..=1)];
        let mut generator = Generator { rng: Rng::with_seed(seed), vars };
        let values = [-9..=9, -3..=3, -99..=99, 0..=1].map(|range| generator.rng.i64(range));
        for _ in 0..4 {
            let (formula, holds) = generator.formula(1);
            model.post(if holds(&values) { formula } else { !formula });
        }
        let bounds = model.implied_bounds().unwrap_or_else(|| panic!("seed {seed} is refuted"));
        for (bounds, value) in bounds.iter().zip(values.map(i128::from)) {
            let range = bounds.low.unwrap_or(value)..=bounds.high.unwrap_or(value);
            assert!(range.contains(&value), "seed {seed}: {value} is outside {bounds:?}");
        }
    }
}

#[test]
fn optimises_an_expression() {
    let mut model = Model::new();
    let (x, y) = (model.var(0..=10), model.var(0..=10));
    model.post((x + y).at_most(9));
    model.maximize(x * y + 1);
    assert_eq!(model.count(&Options::new()).unwrap().objective, Some(21));
    model.minimize(x - 2 * y);
    assert_eq!(model.count(&Options::new()).unwrap().objective, Some(-18));
}

#[test]
fn shares_common_parts() {
    let mut model = Model::new();
    let (x, y) = (model.var(0..=9), model.var(0..=9));
    model.post((x * y + 2 * y * x).equals(x.pow(2) + x * x));
    assert_eq!((model.vars().len(), model.constraints().len()), (4, 3));
}

#[test]
fn refuses_what_might_overflow() {
    let cases: [fn(Var, Var, Var) -> Formula; 6] = [
        |_, _, free| free.equals(Expr::from(2).pow(70)),
        |_, _, free| free.equals(Expr::from(1 << 40) * (1 << 40)),
        |x, y, _| (x * y).greater_than(0),
        |x, y, free| free.equals(x * y),
        |x, _, _| (x * MAX_VALUE * MAX_VALUE * MAX_VALUE).differs_from(0),
        |x, y, _| x.pow(y).equals(8) | x.equals(9),
    ];
    for (position, case) in cases.iter().enumerate() {
        let mut model = Model::new();
        let [x, y] = [(); 2].map(|()| model.var(1..=1_000_000_000_000));
        let free = model.var(..);
        let posted = model.post(case(x, y, free));
        let refused =
            matches!(model.validate(), Err(Error::InvalidConstraint { id, .. }) if id == posted);
        assert!(refused, "case {position}");
    }
}

#[test]
fn accepts_what_the_constraints_bound() {
    let mut model = Model::new();
    let (x, y) = (model.var(..), model.var(..));
    model.post((x * y).equals(12));
    assert_eq!(count(&model), Ok(12));
    model.post((x * x * y).greater_than(40));
    assert_eq!(count(&model), Ok(3));
}

#[test]
fn refuses_a_variable_of_another_model() {
    let mut model = Model::new();
    model.post(Model::new().var(0..=1).abs().equals(1));
    assert!(count(&model).is_err());
}

#[test]
fn long_and_deep_terms_need_no_stack() {
    let mut model = Model::new();
    let vars = model.var_list(100_000, 0..=1);
    let rightwards = vars.iter().fold(Expr::from(0), |sum, x| x + sum);
    model.post(rightwards.clone().compare(Relation::Ge, 100_000));
    model.post(Expr::sum(&vars).equals(rightwards));
    model.post(Formula::any(vars.iter().map(|x| x.equals(1))));
    model.post(vars.iter().fold(Expr::from(0), |deep, _| -deep.abs()).equals(0));
    assert_eq!(count(&model), Ok(1));
}
