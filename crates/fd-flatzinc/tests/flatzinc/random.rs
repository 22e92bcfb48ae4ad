//! Seeded random models over all builtins, against brute force.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use fd_flatzinc::Run;

use crate::builtins::{Argument, Builtin, PLAIN, REIFIABLE};
use crate::search::{VALUE_CHOICES, VAR_CHOICES};
use crate::solutions;

/// Models are drawn for each form of each builtin until this many have had solutions.
const SATISFIABLE_MODELS: usize = 15;
/// Variables `v0`, `v1`, … are integers up to here, and then Booleans.
const INTS: usize = 4;
const VARS: usize = 7;

#[derive(Clone, Copy)]
enum Term {
    Var(usize),
    Constant(i64),
}

/// A predicate and the suffix of its name.
type Form = (&'static Builtin, &'static str);

struct Call {
    form: Form,
    arguments: Vec<Vec<Term>>,
}

impl Call {
    fn holds(&self, values: &[i64]) -> bool {
        let value = |term: &Term| match *term {
            Term::Var(var) => values[var],
            Term::Constant(constant) => constant,
        };
        let arguments: Vec<Argument> =
            self.arguments.iter().map(|terms| terms.iter().map(value).collect()).collect();
        let (holds, tied) = (self.form.0.2(&arguments), arguments[arguments.len() - 1] == [1]);
        match self.form.1 {
            "_reif" => holds == tied,
            "_imp" => holds || !tied,
            _ => holds,
        }
    }
}

/// A model, kept both as text and as data.
struct Sample {
    rng: Rng,
    declarations: String,
    constraints: String,
    domains: Vec<Vec<i64>>,
    printed: Vec<usize>,
    calls: Vec<Call>,
}

fn spell(term: Term, is_boolean: bool) -> String {
    match term {
        Term::Var(var) => format!("v{var}"),
        Term::Constant(value) if is_boolean => (value == 1).to_string(),
        Term::Constant(value) => value.to_string(),
    }
}

impl Sample {
    fn new(seed: u64) -> Self {
        let mut sample = Self {
            rng: Rng::with_seed(seed),
            declarations: String::new(),
            constraints: String::new(),
            domains: Vec::new(),
            printed: Vec::new(),
            calls: Vec::new(),
        };
        for var in 0..VARS {
            let (domain, text) =
                if var < INTS { sample.set(1) } else { (vec![0, 1], "bool".into()) };
            let annotations = match sample.rng.u8(..10) {
                0 => "",
                1 => ":: var_is_introduced",
                _ => ":: output_var",
            };
            sample.printed.extend(annotations.contains("output").then_some(var));
            sample.domains.push(domain);
            writeln!(sample.declarations, "var {text}: v{var} {annotations};").unwrap();
        }
        sample
    }

    fn set(&mut self, least_size: i64) -> (Vec<i64>, String) {
        let (low, size) = (self.rng.i64(-3..=1), self.rng.i64(least_size..=5));
        if self.rng.bool() {
            return ((low..low + size).collect(), format!("{low}..{}", low + size - 1));
        }
        let members: BTreeSet<i64> = (0..size).map(|_| self.rng.i64(-4..=6)).collect();
        let text = format!("{members:?}");
        (members.into_iter().collect(), text)
    }

    fn argument(&mut self, letter: char, length: usize) -> (Vec<Term>, String) {
        if letter == 's' {
            let (members, text) = self.set(0);
            return (members.into_iter().map(Term::Constant).collect(), text);
        }
        let (is_boolean, is_constant) = ("bfBPF".contains(letter), "kfKF".contains(letter));
        let length = match letter {
            'J' | 'P' => self.rng.usize(..4),
            _ if letter.is_uppercase() => length,
            _ => 1,
        };
        let term = |_| match (is_constant || self.rng.u8(..6) == 0, is_boolean) {
            (true, true) => Term::Constant(self.rng.i64(0..=1)),
            (true, false) => Term::Constant(self.rng.i64(-3..=3)),
            (false, true) => Term::Var(self.rng.usize(INTS..VARS)),
            (false, false) => Term::Var(self.rng.usize(..INTS)),
        };
        let terms: Vec<Term> = (0..length).map(term).collect();
        let text = terms.iter().map(|&term| spell(term, is_boolean)).collect::<Vec<_>>().join(",");
        if letter.is_lowercase() {
            return (terms, text);
        } else if self.rng.bool() {
            return (terms, format!("[{text}]"));
        }
        let name = format!("X_INTRODUCED_{}_", self.declarations.lines().count());
        let (var, base) =
            (if is_constant { "" } else { "var" }, if is_boolean { "bool" } else { "int" });
        writeln!(self.declarations, "array [1..{length}] of {var} {base}: {name} = [{text}];")
            .unwrap();
        (terms, name)
    }

    fn add(&mut self, form @ (builtin, suffix): Form) {
        let length = self.rng.usize(..5);
        let letters = builtin.1.chars().chain((!suffix.is_empty()).then_some('b'));
        let (arguments, texts): (Vec<_>, Vec<_>) =
            letters.map(|l| self.argument(l, length)).unzip();
        let strength = self.pick(&["", "", ":: domain", ":: bounds", ":: value_propagation"]);
        let (name, texts) = (builtin.0, texts.join(", "));
        writeln!(self.constraints, "constraint {name}{suffix}({texts}) {strength};").unwrap();
        self.calls.push(Call { form, arguments });
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn text(&mut self, goal: &str) -> String {
        let (select, choose) = (self.pick(VAR_CHOICES), self.pick(VALUE_CHOICES));
        let search = format!(":: int_search([v2, v0, v3], {select}, {choose}, complete)");
        let extra = self.pick(&[
            "",
            "",
            ":: restart_luby(1)",
            ":: restart_constant(1)",
            ":: restart_linear(1) :: relax_and_reconstruct([v1, v2], 50)",
            ":: restart_geometric(1.5, 1)",
            ":: warm_start([v1, v0], [1, -2]) :: warm_start([v5], [true])",
        ]);
        let search = self.pick(&["", &search]);
        format!("{}{}solve {search} {extra} {goal};", self.declarations, self.constraints)
    }

    fn brute_force(&self) -> Vec<Vec<i64>> {
        let mut all = self.domains.iter().fold(vec![vec![]], |starts: Vec<Vec<i64>>, domain| {
            starts
                .iter()
                .flat_map(|start| domain.iter().map(|&v| [start, &[v][..]].concat()))
                .collect()
        });
        all.retain(|values| self.calls.iter().all(|call| call.holds(values)));
        all
    }

    fn print<'a>(&self, solutions: impl Iterator<Item = &'a Vec<i64>>) -> BTreeSet<String> {
        let line =
            |var, value| format!("v{var} = {};\n", spell(Term::Constant(value), var >= INTS));
        solutions.map(|values| self.printed.iter().map(|&v| line(v, values[v])).collect()).collect()
    }
}

/// Checks all solutions and one optimum, and says whether there are any.
fn check(mut sample: Sample) -> bool {
    let expected = sample.brute_force();
    let run = Run::new().free_search(sample.rng.u8(..5) == 0);
    let text = sample.text("satisfy");
    let mut found = solutions(&run, &text);
    found.sort();
    assert_eq!(found, Vec::from_iter(sample.print(expected.iter())), "\n{text}");

    let (goal, sign) = sample.pick(&[("minimize v1", 1), ("maximize v1", -1)]);
    let best = expected.iter().map(|values| sign * values[1]).min();
    let optimal = sample.print(expected.iter().filter(|values| Some(sign * values[1]) == best));
    let text = sample.text(goal);
    let last = solutions(&run, &text).pop();
    assert!(last.map_or(optimal.is_empty(), |last| optimal.contains(&last)), "\n{text}");
    best.is_some()
}

#[test]
fn every_builtin_agrees_with_brute_force() {
    let reified = REIFIABLE.iter().flat_map(|b| ["", "_reif", "_imp"].map(|suffix| (b, suffix)));
    let forms: Vec<Form> = reified.chain(PLAIN.iter().map(|builtin| (builtin, ""))).collect();
    for (number, &form) in (0..).zip(&forms) {
        let samples = (number * 1000..(number + 1) * 1000).map(|seed| {
            let mut sample = Sample::new(seed);
            sample.add(form);
            for _ in 0..seed % 4 {
                let other = sample.pick(&forms);
                sample.add(other);
            }
            sample
        });
        let satisfiable = samples.map(check).filter(|&any| any).take(SATISFIABLE_MODELS).count();
        assert_eq!(satisfiable, SATISFIABLE_MODELS, "{}{} was hardly tested", form.0.0, form.1);
    }
}
