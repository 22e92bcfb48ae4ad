//! From terms to a model: one group of constraints for each conjunct.

mod arithmetic;
mod bindings;
mod globals;
mod labeling;
mod logic;
mod predicates;
mod shapes;

use std::sync::Arc;

use fd_solver::{Model, Source, Var};
use rustc_hash::FxHashMap;

use crate::answer::Shape;
use crate::error::{Fault, Result, Span};
use crate::read::{Kind, TermId, Terms};
use bindings::Bindings;
pub(crate) use labeling::Labeling;

/// A goal as a model, before its bounds have been examined.
pub(crate) struct Translation {
    pub model: Model,
    pub labelings: Vec<Labeling>,
    /// The named variables that an answer shows.
    pub shown: Vec<(String, Shape)>,
    /// The conjunct behind each constraint of the model, by its index.
    pub conjuncts: Vec<Span>,
    /// Where each of the user's integer variables first occurs.
    pub origins: FxHashMap<Var, Span>,
}

struct Translator<'t> {
    terms: &'t Terms<'t>,
    bindings: &'t Bindings,
    /// The integer variable, if any, for each of the goal's variables.
    vars: Vec<Option<Var>>,
    labelings: Vec<Labeling>,
    /// The rows of each relation so far, by its term and its width.
    tables: FxHashMap<(TermId, usize), Arc<[i64]>>,
}

pub(crate) fn translate(text: &str, conjuncts: &[TermId], mut terms: Terms) -> Result<Translation> {
    let bindings = Bindings::solve(&mut terms, conjuncts)?;
    let (mut model, mut origins) = (Model::new(), FxHashMap::default());
    let vars = terms.variables.iter().map(|&(name, term)| {
        matches!(terms.kind(bindings.resolve(&terms, term)), Kind::Variable(_)).then(|| {
            let var = if name == "_" { model.var(..) } else { model.named(name, ..) };
            origins.insert(var, terms.span(term));
            var
        })
    });
    let mut translator = Translator {
        terms: &terms,
        bindings: &bindings,
        vars: vars.collect(),
        labelings: Vec::new(),
        tables: FxHashMap::default(),
    };
    let spans: Vec<_> = conjuncts.iter().map(|&conjunct| terms.span(conjunct)).collect();
    let (mut line, mut counted) = (1, 0);
    for (&conjunct, span) in conjuncts.iter().zip(&spans) {
        line += text[counted..span.start].matches('\n').count();
        counted = span.start;
        let mut posted = Ok(());
        let id = model.group(|model| posted = translator.conjunct(model, conjunct));
        posted?;
        model.describe(id, Source::from(&text[span.clone()]).at_line(line));
    }
    let shown = translator.shown(&mut model)?;
    Ok(Translation { model, labelings: translator.labelings, shown, conjuncts: spans, origins })
}

impl<'t> Translator<'t> {
    /// What `term` is, once bound variables are replaced.
    fn view(&self, term: TermId) -> Result<Kind<'t>> {
        self.bindings.view(self.terms, term)
    }

    fn fault(&self, term: TermId, message: impl Into<String>) -> Box<Fault> {
        Fault::new(self.terms.span(term), message)
    }

    fn var(&self, number: usize) -> Var {
        self.vars[number].expect("a variable that is not bound stands for an integer")
    }

    fn list(&self, term: TermId) -> Result<Vec<TermId>> {
        self.bindings.list(self.terms, term)?.ok_or_else(|| {
            let fault = self.fault(term, "expected a list");
            match self.view(term) {
                Ok(Kind::Variable(_)) => {
                    fault.hint("write `[X]` for one variable, or define the list: `Vs = [A,B]`")
                }
                _ => fault,
            }
        })
    }

    /// Applies `each` to the items of a list.
    fn map<T>(&self, list: TermId, each: impl FnMut(TermId) -> Result<T>) -> Result<Vec<T>> {
        self.list(list)?.into_iter().map(each).collect()
    }

    fn require_length(&self, list: TermId, found: usize, wanted: usize) -> Result<()> {
        if found == wanted {
            return Ok(());
        }
        Err(self.fault(list, format!("this list has length {found}, but should have {wanted}")))
    }
}
