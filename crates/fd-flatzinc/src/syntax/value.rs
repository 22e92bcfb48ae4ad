//! Expressions, kept flat so that reading an item allocates nothing.

use std::ops::{Index, Range};

use fd_solver::{IntSet, Var};

/// A stretch of the text, or of the [`Values`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> usize {
        self.range().len()
    }

    pub fn of(self, text: &[u8]) -> &[u8] {
        &text[self.range()]
    }
}

/// The two types of variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Int,
    Bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Int(i64),
    Bool(bool),
    Float(f64),
    Var(Kind, Var),
    /// The two bounds.
    Range(Span),
    /// The members.
    Set(Span),
    /// Ranges and sets. MiniZinc writes an infinite set with holes in this way.
    Union(Span),
    /// The elements.
    Array(Span),
    /// In the text: a string without its quotes.
    Text(Span),
    /// In the text: an identifier within an annotation, which need not be declared.
    Name(Span),
    /// An annotation's [`Name`](Self::Name), then its arguments.
    Call(Span),
}

impl Value {
    /// The number that stands for a constant of this kind.
    pub fn constant(self, kind: Kind) -> Option<i64> {
        match (self, kind) {
            (Self::Int(value), Kind::Int) => Some(value),
            (Self::Bool(value), Kind::Bool) => Some(value.into()),
            _ => None,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Int(_) => "an integer",
            Self::Bool(_) => "a Boolean",
            Self::Float(_) => "a float",
            Self::Var(Kind::Int, _) => "an integer variable",
            Self::Var(Kind::Bool, _) => "a Boolean variable",
            Self::Range(_) | Self::Set(_) | Self::Union(_) => "a set",
            Self::Array(_) => "an array",
            Self::Text(_) => "a string",
            Self::Name(_) | Self::Call(_) => "an annotation",
        }
    }
}

/// The parts of compound values: those of declared names, then those of the current item.
#[derive(Default)]
pub(crate) struct Values {
    parts: Vec<Value>,
    /// How many parts belong to declared names.
    kept: usize,
    /// The parts of the lists that are still being read, innermost last.
    open: Vec<Value>,
}

impl Values {
    /// Starts a list, which [`close`](Self::close) ends.
    pub fn open(&self) -> usize {
        self.open.len()
    }

    pub fn push(&mut self, value: Value) {
        self.open.push(value);
    }

    pub fn close(&mut self, list: usize) -> Span {
        let start = self.parts.len();
        self.parts.extend_from_slice(&self.open[list..]);
        self.open.truncate(list);
        Span::new(start, self.parts.len())
    }

    /// Makes the current item's values last.
    pub fn keep(&mut self) {
        self.kept = self.parts.len();
    }

    /// Whether the span means the same in every later item.
    pub fn is_kept(&self, span: Span) -> bool {
        span.range().end <= self.kept
    }

    pub fn forget_item(&mut self) {
        self.parts.truncate(self.kept);
        self.open.clear();
    }

    /// The value as a set of integers, if it is one.
    pub fn set(&self, value: Value) -> Option<IntSet> {
        match value {
            Value::Range(bounds) => self.bounds(bounds).map(|(low, high)| (low..=high).into()),
            Value::Set(members) => self[members].iter().map(|m| m.constant(Kind::Int)).collect(),
            Value::Union(parts) => {
                let sets = self[parts].iter().map(|&part| self.set(part));
                let sets: Vec<IntSet> = sets.collect::<Option<_>>()?;
                Some(IntSet::from_ranges(sets.iter().flat_map(IntSet::ranges).copied()))
            }
            _ => None,
        }
    }

    pub fn bounds(&self, range: Span) -> Option<(i64, i64)> {
        match self[range] {
            [Value::Int(low), Value::Int(high)] => Some((low, high)),
            _ => None,
        }
    }

    /// An annotation's name and arguments.
    pub fn annotation<'t>(&self, value: Value, text: &'t [u8]) -> Option<(&'t [u8], &[Value])> {
        match value {
            Value::Name(name) => Some((name.of(text), &[])),
            Value::Call(parts) => match &self[parts] {
                [Value::Name(name), arguments @ ..] => Some((name.of(text), arguments)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The arguments of the annotation called `name`, if it is among the `annotations`.
    pub fn find(&self, annotations: Span, text: &[u8], name: &str) -> Option<&[Value]> {
        let mut all = self[annotations].iter().filter_map(|&value| self.annotation(value, text));
        all.find(|found| found.0 == name.as_bytes()).map(|found| found.1)
    }
}

impl Index<Span> for Values {
    type Output = [Value];

    fn index(&self, span: Span) -> &[Value] {
        &self.parts[span.range()]
    }
}
