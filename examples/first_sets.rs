//! The paper's second application: a fix-point whose variables are discovered as it runs.
//!
//! FIRST(A) is the set of tokens that can begin a phrase of the nonterminal A. A nonterminal gets
//! an application variable when some rule first asks about it, so the ones that cannot matter to
//! the question never get one.
//!
//! Run it with `cargo run --example first_sets`.

use std::collections::{BTreeMap, BTreeSet};

use oet_core::{Error, KeepsHistory, ListStore, MapStore, Store, TrailStore, TreeStore, Var};

type Symbol = &'static str;

/// The alternatives of each nonterminal. Every other symbol is a token.
type Grammar = BTreeMap<Symbol, Vec<Vec<Symbol>>>;

/// Tokens, and [`EMPTY`] if the phrase may have none.
type First = BTreeSet<Symbol>;

const EMPTY: Symbol = "ε";

struct Analysis<'a, S> {
    grammar: &'a Grammar,
    store: S,
    variables: BTreeMap<Symbol, Var>,
    /// For each nonterminal, those that must be looked at again when its set grows.
    readers: BTreeMap<Symbol, BTreeSet<Symbol>>,
    pending: BTreeSet<Symbol>,
}

impl<'a, S: Store<First>> Analysis<'a, S> {
    /// Computes the FIRST set of `goal` and of all that it depends on.
    fn run(grammar: &'a Grammar, goal: Symbol, store: S) -> Result<Self, Error> {
        let (variables, readers, pending) = Default::default();
        let mut analysis = Self { grammar, store, variables, readers, pending };
        analysis.discover(goal);
        while let Some(nonterminal) = analysis.pending.pop_first() {
            analysis.improve(nonterminal)?;
        }
        Ok(analysis)
    }

    fn discover(&mut self, nonterminal: Symbol) -> Var {
        *self.variables.entry(nonterminal).or_insert_with(|| {
            self.pending.insert(nonterminal);
            self.store.create(First::new())
        })
    }

    fn improve(&mut self, nonterminal: Symbol) -> Result<(), Error> {
        let mut first = First::new();
        for phrase in &self.grammar[nonterminal] {
            first.append(&mut self.first_of_phrase(phrase, nonterminal)?);
        }
        if first != *self.first(nonterminal)? {
            self.store.insert(self.variables[nonterminal], first)?;
            self.pending.extend(self.readers.get(nonterminal).into_iter().flatten());
        }
        Ok(())
    }

    fn first_of_phrase(&mut self, phrase: &[Symbol], reader: Symbol) -> Result<First, Error> {
        let mut first = First::from([EMPTY]);
        for &symbol in phrase {
            if !first.remove(EMPTY) {
                break;
            }
            if self.grammar.contains_key(symbol) {
                let var = self.discover(symbol);
                self.readers.entry(symbol).or_default().insert(reader);
                first.extend(self.store.lookup(var)?);
            } else {
                first.insert(symbol);
            }
        }
        Ok(first)
    }

    fn first(&self, nonterminal: Symbol) -> Result<&First, Error> {
        self.store.lookup(self.variables[nonterminal])
    }
}

fn statements() -> Grammar {
    let rules = [
        ("Statement", "Label Sum ; | Label Block"),
        ("Label", "@ name : | "),
        ("Block", "{ Body }"),
        ("Body", "Statement Body | "),
        ("Sum", "Sum + Product | Product"),
        ("Product", "Product * Factor | Factor"),
        ("Factor", "Sign number | Sign name | ( Sum )"),
        ("Sign", "- | "),
    ];
    let phrases = |rule: Symbol| rule.split('|').map(|phrase| phrase.split_whitespace().collect());
    rules.into_iter().map(|(name, rule)| (name, phrases(rule).collect())).collect()
}

fn report(name: &str, store: impl Store<First>) -> Result<(), Error> {
    let grammar = statements();
    let analysis = Analysis::run(&grammar, "Statement", store)?;
    let (first, needed) = (analysis.first("Statement")?, analysis.store.len());
    println!("{name:5} FIRST(Statement) = {first:?}, from {needed} of {} rules", grammar.len());
    Ok(())
}

fn main() -> Result<(), Error> {
    report("list", ListStore::default())?;
    report("tree", TreeStore::default())?;
    report("map", MapStore::default())?;
    report("trail", TrailStore::default())?;

    println!("\nThe tree kept every approximation of FIRST(Factor):");
    let grammar = statements();
    let analysis = Analysis::run(&grammar, "Factor", TreeStore::default())?;
    for approximation in analysis.store.history(analysis.variables["Factor"])?.iter() {
        println!("  {approximation:?}");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Applies every rule until nothing changes.
    fn naive(grammar: &Grammar) -> BTreeMap<Symbol, First> {
        let mut sets: BTreeMap<_, _> = grammar.keys().map(|&name| (name, First::new())).collect();
        loop {
            let before = sets.clone();
            let first = |symbol| before.get(symbol).cloned().unwrap_or(First::from([symbol]));
            for (name, set) in &mut sets {
                for phrase in &grammar[name] {
                    let vanishing = phrase.iter().take_while(|s| first(s).contains(EMPTY)).count();
                    let tokens = phrase.iter().take(vanishing + 1).flat_map(|s| first(s));
                    set.extend(tokens.filter(|&token| token != EMPTY));
                    set.extend((vanishing == phrase.len()).then_some(EMPTY));
                }
            }
            if sets == before {
                return sets;
            }
        }
    }

    fn random_grammar(seed: u64) -> Grammar {
        const SYMBOLS: [Symbol; 12] = ["A", "B", "C", "D", "E", "F", "G", "a", "b", "c", "d", "e"];
        let mut random = fastrand::Rng::with_seed(seed);
        let mut grammar = Grammar::new();
        for name in &SYMBOLS[..7] {
            for _ in 0..random.usize(1..4) {
                let phrase = (0..random.usize(0..4)).map(|_| SYMBOLS[random.usize(..12)]).collect();
                grammar.entry(name).or_default().push(phrase);
            }
        }
        grammar
    }

    fn agrees_with_naive_iteration<S: Store<First> + Default>() {
        for grammar in (0..300).map(random_grammar) {
            let analysis = Analysis::run(&grammar, "A", S::default()).unwrap();
            let expected = naive(&grammar);
            for name in analysis.variables.keys() {
                assert_eq!(analysis.first(name), Ok(&expected[name]), "{name} in {grammar:?}");
            }
        }
    }

    #[test]
    fn every_representation_agrees_with_naive_iteration() {
        agrees_with_naive_iteration::<ListStore<_>>();
        agrees_with_naive_iteration::<TreeStore<_>>();
        agrees_with_naive_iteration::<MapStore<_>>();
        agrees_with_naive_iteration::<TrailStore<_>>();
    }

    #[test]
    fn only_the_nonterminals_that_matter_get_a_variable() {
        let grammar = statements();
        let analysis = Analysis::run(&grammar, "Statement", TreeStore::default()).unwrap();
        let expected = First::from(["(", "-", "@", "name", "number", "{"]);
        assert_eq!(analysis.first("Statement"), Ok(&expected));
        assert_eq!(analysis.store.len(), grammar.len() - 1);
        assert!(!analysis.variables.contains_key("Body"));
    }
}
