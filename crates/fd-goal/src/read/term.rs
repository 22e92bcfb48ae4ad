//! Terms in an arena, so that a deep one is dropped without recursion.

use rustc_hash::FxHashMap;

use crate::error::Span;

/// The functor of a list cell.
pub(crate) const CONS: &str = "[|]";
/// The empty list.
pub(crate) const NIL: &str = "[]";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind<'t> {
    Integer(i64),
    /// A position in [`Terms::variables`].
    Variable(usize),
    /// An atom is a compound term with no arguments.
    Compound(&'t str, &'t [TermId]),
}

enum Node<'s> {
    Integer(i64),
    Variable(usize),
    Compound(&'s str, Box<[TermId]>),
}

#[derive(Default)]
pub(crate) struct Terms<'s> {
    nodes: Vec<(Node<'s>, Span)>,
    /// The name and first occurrence of each variable, in order of appearance.
    pub variables: Vec<(&'s str, TermId)>,
    numbers: FxHashMap<&'s str, usize>,
}

impl<'s> Terms<'s> {
    pub fn kind(&self, term: TermId) -> Kind<'_> {
        match &self.nodes[term.0 as usize].0 {
            Node::Integer(value) => Kind::Integer(*value),
            Node::Variable(number) => Kind::Variable(*number),
            Node::Compound(name, arguments) => Kind::Compound(name, arguments),
        }
    }

    pub fn span(&self, term: TermId) -> Span {
        self.nodes[term.0 as usize].1.clone()
    }

    pub fn set_span(&mut self, term: TermId, span: Span) {
        self.nodes[term.0 as usize].1 = span;
    }

    pub fn integer(&mut self, value: i64, span: Span) -> TermId {
        self.push(Node::Integer(value), span)
    }

    /// Each `_` is a new variable.
    pub fn variable(&mut self, name: &'s str, span: Span) -> TermId {
        let fresh = self.variables.len();
        let number = if name == "_" { fresh } else { *self.numbers.entry(name).or_insert(fresh) };
        let term = self.push(Node::Variable(number), span);
        if number == fresh {
            self.variables.push((name, term));
        }
        term
    }

    pub fn compound(&mut self, name: &'s str, arguments: &[TermId], span: Span) -> TermId {
        self.push(Node::Compound(name, arguments.into()), span)
    }

    pub fn list(&mut self, items: &[TermId], tail: Option<TermId>, span: Span) -> TermId {
        let end = tail.unwrap_or_else(|| self.compound(NIL, &[], span.clone()));
        items.iter().rfold(end, |rest, &item| self.compound(CONS, &[item, rest], span.clone()))
    }

    fn push(&mut self, node: Node<'s>, span: Span) -> TermId {
        self.nodes.push((node, span));
        TermId(self.nodes.len() as u32 - 1)
    }
}
