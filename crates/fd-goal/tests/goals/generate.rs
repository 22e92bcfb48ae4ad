//! Random goals over A, B, C and D, each with a closure that says which values satisfy it.

use std::rc::Rc;

use fastrand::Rng;

pub const NAMES: [&str; 4] = ["A", "B", "C", "D"];

pub type Values = [i64; 4];
pub type Meaning<T> = Rc<dyn Fn(&Values) -> T>;

/// A term's text with as few brackets as Prolog allows, its priority, and its meaning.
#[derive(Clone)]
pub struct Term<T> {
    pub text: String,
    priority: u16,
    pub meaning: Meaning<T>,
}

impl<T> Term<T> {
    fn new(text: String, priority: u16, meaning: impl Fn(&Values) -> T + 'static) -> Self {
        Self { text, priority, meaning: Rc::new(meaning) }
    }

    fn within(&self, limit: u16) -> String {
        if self.priority > limit { format!("({})", self.text) } else { self.text.clone() }
    }
}

type Named<F> = (&'static str, u16, F);
type Arithmetic = fn(i64, i64) -> Option<i64>;
type Test<T> = fn(T, T) -> bool;

fn floor(a: i64, b: i64) -> Option<i64> {
    (b != 0).then(|| (a as f64 / b as f64).floor() as i64)
}

/// The first five are total. Priority 0 marks a function.
const ARITHMETIC: &[Named<Arithmetic>] = &[
    ("+", 500, |a, b| Some(a + b)),
    ("-", 500, |a, b| Some(a - b)),
    ("*", 400, |a, b| Some(a * b)),
    ("min", 0, |a, b| Some(a.min(b))),
    ("max", 0, |a, b| Some(a.max(b))),
    ("//", 400, i64::checked_div),
    ("rem", 400, i64::checked_rem),
    ("div", 400, floor),
    ("mod", 400, |a, b| Some(a - b * floor(a, b)?)),
];

const RELATIONS: &[(&str, Test<i64>)] = &[
    (r"#\=", |a, b| a != b),
    ("#=", |a, b| a == b),
    ("#<", |a, b| a < b),
    ("#=<", |a, b| a <= b),
    ("#>", |a, b| a > b),
    ("#>=", |a, b| a >= b),
];

const CONNECTIVES: &[Named<Test<bool>>] = &[
    (r"#/\", 720, |p, q| p && q),
    (r"#\", 730, |p, q| p != q),
    (r"#\/", 740, |p, q| p || q),
    ("#<==", 750, |p, q| p || !q),
    ("#==>", 750, |p, q| !p || q),
    ("#<==>", 760, |p, q| p == q),
];

pub struct Generator {
    rng: Rng,
    /// Leave out what SWI-Prolog 9.0.4 gets wrong: nested divisions and negative exponents.
    tame: bool,
}

pub struct Case {
    /// The constraints, without labeling.
    pub text: String,
    /// In the order of `label([A,B,C,D])`.
    pub solutions: Vec<Values>,
}

impl Generator {
    pub fn new(seed: u64, tame: bool) -> Self {
        Self { rng: Rng::with_seed(seed), tame }
    }

    pub fn case(&mut self) -> Case {
        let mut parts: Vec<_> = (0..3).map(|position| self.membership(position)).collect();
        parts.push(Term::new("D in 0..1".into(), 700, |_| true));
        for _ in 0..self.rng.usize(1..3) {
            let part = if self.rng.bool() { self.global() } else { self.compound(2) };
            parts.insert(self.rng.usize(if self.tame { 4 } else { 0 }..=parts.len()), part);
        }
        let grid = (0..2 * 729).map(|n| [n / 162 - 4, n / 18 % 9 - 4, n / 2 % 9 - 4, n % 2]);
        let solutions = grid.filter(|values| parts.iter().all(|part| (part.meaning)(values)));
        let texts: Vec<_> = parts.iter().map(|part| &*part.text).collect();
        Case { text: texts.join(", "), solutions: solutions.collect() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn membership(&mut self, position: usize) -> Term<bool> {
        let (low, high, extra) = (self.rng.i64(-4..=1), self.rng.i64(1..=4), self.rng.i64(-4..=4));
        let text = format!(r"{} in {low}..{high} \/ {extra}", NAMES[position]);
        Term::new(text, 700, move |v| (low..=high).contains(&v[position]) || v[position] == extra)
    }

    fn leaf(&mut self) -> Term<i64> {
        let (position, value) = (self.rng.usize(..5), self.rng.i64(-2..=3));
        let text = NAMES.get(position).map_or(value.to_string(), |&name| name.into());
        Term::new(text, 0, move |values| values.get(position).copied().unwrap_or(value))
    }

    fn list(&mut self, length: usize) -> Term<Vec<i64>> {
        let items: Vec<_> = (0..length).map(|_| self.leaf()).collect();
        let texts: Vec<_> = items.iter().map(|item| &*item.text).collect();
        let text = format!("[{}]", texts.join(","));
        Term::new(text, 0, move |values| items.iter().map(|item| (item.meaning)(values)).collect())
    }

    fn numbers(&mut self, length: usize, low: i64) -> Vec<i64> {
        (0..length).map(|_| self.rng.i64(low..=2)).collect()
    }

    pub fn expression(&mut self, depth: u32, total: bool) -> Term<Option<i64>> {
        let kind = if depth == 0 { 0 } else { self.rng.u32(..10) };
        if kind < 2 {
            let Term { text, meaning, .. } = self.leaf();
            return Term::new(text, 0, move |values| Some(meaning(values)));
        }
        let a = self.expression(depth - 1, total || self.tame);
        let left = a.meaning.clone();
        match kind {
            2 => Term::new(format!("abs({})", a.text), 0, move |v| Some(left(v)?.abs())),
            3 => Term::new(format!("- {}", a.within(200)), 200, move |v| Some(-left(v)?)),
            4 if !total && !self.tame => {
                let Term { text, meaning, .. } = self.leaf();
                Term::new(format!("{} ^ {text}", a.within(199)), 200, move |values| {
                    let (base, exponent) = (left(values)?, meaning(values));
                    (exponent >= 0 || base.abs() == 1)
                        .then(|| base.pow(exponent.unsigned_abs() as u32))
                })
            }
            _ => {
                let (name, priority, apply) =
                    self.pick(if total { &ARITHMETIC[..5] } else { ARITHMETIC });
                let b = self.expression(depth - 1, total || self.tame);
                let text = match priority {
                    0 => format!("{name}({}, {})", a.text, b.text),
                    _ => format!("{} {name} {}", a.within(priority), b.within(priority - 1)),
                };
                Term::new(text, priority, move |v| apply(left(v)?, (b.meaning)(v)?))
            }
        }
    }

    fn formula(&mut self, depth: u32) -> Term<bool> {
        match self.rng.u32(..8) {
            0 => Term::new("D".into(), 0, |values| values[3] == 1),
            1 => {
                let position = self.rng.usize(..3);
                self.membership(position)
            }
            _ => self.compound(depth),
        }
    }

    fn compound(&mut self, depth: u32) -> Term<bool> {
        let kind = if depth == 0 { 0 } else { self.rng.u32(..6) };
        if kind < 2 {
            let (a, b) = (self.expression(2, false), self.expression(1, false));
            let (name, holds) = self.pick(RELATIONS);
            return Term::new(format!("{} {name} {}", a.text, b.text), 700, move |values| {
                (a.meaning)(values).zip((b.meaning)(values)).is_some_and(|(a, b)| holds(a, b))
            });
        }
        let p = self.formula(depth - 1);
        if kind == 2 {
            return Term::new(format!(r"#\ {}", p.within(710)), 710, move |v| !(p.meaning)(v));
        }
        let ((name, priority, holds), q) = (self.pick(CONNECTIVES), self.formula(depth - 1));
        let ambiguous = name == "#<==" && p.priority == 750;
        let left = p.within(priority - u16::from(name == "#==>" || ambiguous));
        let text = format!("{left} {name} {}", q.within(priority - u16::from(name != "#==>")));
        Term::new(text, priority, move |v| holds((p.meaning)(v), (q.meaning)(v)))
    }

    fn global(&mut self) -> Term<bool> {
        let length = self.rng.usize(1..4);
        let (Term { text: list, meaning: xs, .. }, other) = (self.list(length), self.list(length));
        let (Term { text: x, meaning: first, .. }, y) = (self.leaf(), self.leaf());
        let (weights, sizes) = (self.numbers(length, -2), self.numbers(length, 0));
        let (name, holds) = self.pick(RELATIONS);
        let span = |start: i64, length: i64| start..start + length;
        match self.rng.u32(..11) {
            0 => {
                let name = self.pick(&["all_different", "all_distinct"]);
                Term::new(format!("{name}({list})"), 0, move |v| {
                    xs(v).iter().enumerate().all(|(i, x)| !xs(v)[..i].contains(x))
                })
            }
            1 => Term::new(format!("sum({list}, {name}, {x})"), 0, move |v| {
                holds(xs(v).iter().sum(), first(v))
            }),
            2 => Term::new(
                format!("scalar_product({weights:?}, {list}, {name}, {x})"),
                0,
                move |v| holds(xs(v).iter().zip(&weights).map(|(x, a)| a * x).sum(), first(v)),
            ),
            3 => Term::new(format!("element({x}, {list}, {})", y.text), 0, move |v| {
                (1..).zip(xs(v)).any(|pair| pair == (first(v), (y.meaning)(v)))
            }),
            4 => {
                let rows: Vec<_> = (0..6).map(|_| self.numbers(length, -1)).collect();
                Term::new(format!("tuples_in([{list}], {rows:?})"), 0, move |v| {
                    rows.contains(&xs(v))
                })
            }
            5 => {
                let text = format!("global_cardinality({list}, [1- {x}, -1-_, 0- {}])", y.text);
                Term::new(text, 0, move |v| {
                    let count = |key| xs(v).iter().filter(|&&x| x == key).count() as i64;
                    xs(v).iter().all(|x| x.abs() < 2)
                        && (count(1), count(0)) == (first(v), (y.meaning)(v))
                })
            }
            6 => Term::new(format!("circuit({list})"), 0, move |v| {
                matches!(xs(v)[..], [1] | [2, 1] | [2, 3, 1] | [3, 1, 2])
            }),
            7 => Term::new(format!("lex_chain([{list}, {}])", other.text), 0, move |v| {
                xs(v) <= (other.meaning)(v)
            }),
            8 => {
                let (name, holds) = self.pick(&RELATIONS[1..]);
                Term::new(format!("chain({list}, {name})"), 0, move |v| {
                    xs(v).windows(2).all(|pair| holds(pair[0], pair[1]))
                })
            }
            9 => Term::new(format!("serialized({list}, {sizes:?})"), 0, move |v| {
                let before = |i: usize, j: usize| xs(v)[i] + sizes[i] <= xs(v)[j];
                (0..length).all(|i| (0..i).all(|j| before(i, j) || before(j, i)))
            }),
            _ => {
                let tasks = format!("task(A,2,_,{x},a), task(B,{},_,1,b), task(C,1,_,2,c)", y.text);
                Term::new(format!("cumulative([{tasks}], [limit(2)])"), 0, move |v| {
                    let tasks = [
                        (span(v[0], 2), first(v)),
                        (span(v[1], (y.meaning)(v)), 1),
                        (span(v[2], 1), 2),
                    ];
                    let load = |t| {
                        tasks
                            .iter()
                            .filter(|task| task.0.contains(&t))
                            .map(|task| task.1)
                            .sum::<i64>()
                    };
                    first(v) >= 0 && (y.meaning)(v) > 0 && (-4..9).all(|t| load(t) <= 2)
                })
            }
        }
    }
}
