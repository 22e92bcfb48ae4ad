//! An equation as it is worked on paper: one small equation for each column, joined by carries.

use std::collections::HashMap;

use fd_solver::{Constraint, Linear, Model, Operation, Relation, Var};

use super::{Expression, Sign};

/// Past these, carries and digit products make a node dearer than evaluating the whole equation.
const MAX_COLUMNS: usize = 32;
const MAX_DIGIT_PRODUCTS: usize = 25;

/// A digit or a letter, or the product of two.
type Entry = Vec<char>;

/// The entries of one column, with subtracted ones moved across the `=`.
#[derive(Clone, Default)]
struct Column {
    left: Vec<Entry>,
    right: Vec<Entry>,
}

/// The columns, from the units up.
pub(super) struct Columns(Vec<Column>);

impl Columns {
    /// The columns of `difference = 0`, if it is a short sum of words and of products of two.
    pub fn new(difference: &Expression) -> Option<Self> {
        let terms = difference.terms(Sign::Plus);
        let rows = |side| terms.iter().filter(|(sign, _)| *sign == side).count();
        let is_product =
            |(sign, term): &(Sign, &Expression)| *sign == Sign::Plus && term.numeral().is_none();
        // Carries belong on the side that adds up.
        let swap = rows(Sign::Plus) <= rows(Sign::Minus)
            && rows(Sign::Plus) == 1
            && !terms.iter().any(is_product);
        let (mut columns, mut products) = (Vec::new(), 0);
        for &(sign, term) in &terms {
            for (place, entry) in entries(term)? {
                products += usize::from(entry.iter().filter(|c| !c.is_ascii_digit()).count() == 2);
                columns.resize(columns.len().max(place + 1), Column::default());
                let Column { left, right } = &mut columns[place];
                if (sign == Sign::Plus) != swap { left } else { right }.push(entry);
            }
        }
        let multiplications = terms.iter().filter(|(_, term)| term.numeral().is_none()).count();
        let is_short = products == 0 || products <= MAX_DIGIT_PRODUCTS && multiplications == 1;
        (is_short && columns.len() <= MAX_COLUMNS).then_some(Self(columns))
    }

    /// Returns each carry, with the reason for its domain.
    pub fn post(&self, model: &mut Model, letters: &[char], vars: &[Var]) -> Vec<(Var, String)> {
        let known = letters.iter().zip(vars).map(|(&letter, &var)| (vec![letter], var)).collect();
        let mut poster = Poster { model, known };
        let mut carries: Vec<(Var, String)> = Vec::new();
        for (place, column) in self.0.iter().enumerate() {
            let (mut terms, mut constant) = (Vec::new(), 0);
            for (sign, entries) in [(1, &column.left), (-1, &column.right)] {
                for (factor, var) in
                    entries.iter().map(|entry| poster.value(entry)).collect::<Vec<_>>()
                {
                    match var {
                        Some(var) => terms.push((sign * factor, var)),
                        None => constant += sign * factor,
                    }
                }
            }
            let (mut left, mut right) = (spell(&column.left), spell(&column.right));
            if let Some(&(carry, _)) = carries.last() {
                terms.push((1, carry));
                left.push(format!("carry{place}"));
            }
            if place + 1 < self.0.len() {
                let (low, high) = poster.range(&terms, constant);
                let name = format!("carry{}", place + 1);
                let next = poster.model.named(&name, low / 10..=high / 10);
                terms.push((-10, next));
                right.push(format!("10 × {name}"));
                let mut reason = format!("it is carried out of the {}", column_name(place));
                if constant == 0 && column.right.len() == 1 {
                    reason += &format!(", where {} is at most {high}", sum(&left));
                }
                carries.push((next, reason));
            }
            let id = poster.model.post(Linear::new(terms, Relation::Eq, -constant));
            let text = format!("{}: {} = {}", column_name(place), sum(&left), sum(&right));
            poster.model.describe(id, text);
        }
        carries
    }
}

/// What a term puts into which column.
fn entries(term: &Expression) -> Option<Vec<(usize, Entry)>> {
    let places = |numeral: &Expression| {
        let places: Vec<_> = numeral.numeral()?.chars().rev().enumerate().collect();
        (places.len() <= MAX_COLUMNS).then_some(places)
    };
    let Expression::Product(factors) = term else {
        return Some(places(term)?.into_iter().map(|(place, c)| (place, vec![c])).collect());
    };
    let [first, second] = factors.as_slice() else { return None };
    let (first, second) = (places(first)?, places(second)?);
    let pairs =
        first.iter().flat_map(|&(i, a)| second.iter().map(move |&(j, b)| (i + j, vec![a, b])));
    Some(pairs.collect())
}

struct Poster<'a> {
    model: &'a mut Model,
    /// The variables of letters, and of products of two in alphabetical order.
    known: HashMap<Entry, Var>,
}

impl Poster<'_> {
    /// An entry as a number times at most one variable.
    fn value(&mut self, entry: &Entry) -> (i64, Option<Var>) {
        let factor = entry.iter().filter_map(|c| c.to_digit(10)).map(i64::from).product();
        let mut letters: Entry = entry.iter().copied().filter(|c| !c.is_ascii_digit()).collect();
        letters.sort_unstable();
        if let [a, b] = letters[..]
            && !self.known.contains_key(&letters)
        {
            let (x, y) = (self.known[&vec![a]], self.known[&vec![b]]);
            let result = self.model.named(format!("{a}×{b}"), 0..=81);
            let product = Constraint::Arithmetic { x, operation: Operation::Product, y, result };
            let id = self.model.post(product);
            self.model.describe(id, format!("{a}×{b} is {a} times {b}"));
            self.known.insert(letters.clone(), result);
        }
        (factor, self.known.get(&letters).copied())
    }

    /// The least and the greatest value of a sum.
    fn range(&self, terms: &[(i64, Var)], constant: i64) -> (i64, i64) {
        terms.iter().fold((constant, constant), |(low, high), &(factor, var)| {
            let (least, most) = self.model.domain(var).bounds().unwrap_or_default();
            let (a, b) = (factor * least, factor * most);
            (low + a.min(b), high + a.max(b))
        })
    }
}

/// The entries as text. One that occurs more than three times is written once, with its count.
fn spell(entries: &[Entry]) -> Vec<String> {
    let mut counts: HashMap<&Entry, usize> = HashMap::new();
    for entry in entries {
        *counts.entry(entry).or_default() += 1;
    }
    let text = |entry: &Entry| entry.iter().map(char::to_string).collect::<Vec<_>>().join("×");
    let spelt = entries.iter().filter_map(|entry| match *counts.get(entry)? {
        ..=3 => Some(text(entry)),
        _ => Some(format!("{} × {}", counts.remove(entry)?, text(entry))),
    });
    spelt.collect()
}

fn sum(terms: &[String]) -> String {
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

fn column_name(place: usize) -> String {
    const NAMES: [&str; 7] = [
        "units",
        "tens",
        "hundreds",
        "thousands",
        "ten-thousands",
        "hundred-thousands",
        "millions",
    ];
    match NAMES.get(place) {
        Some(name) => format!("{name} column"),
        None => format!("column {} from the right", place + 1),
    }
}
