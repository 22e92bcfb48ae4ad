//! One side of an equation, as it was written.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    pub fn times(self, other: Self) -> Self {
        if self == other { Self::Plus } else { Self::Minus }
    }

    pub fn symbol(self) -> char {
        if self == Self::Plus { '+' } else { '-' }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Expression {
    /// A word in upper case, or a number.
    Numeral(String),
    /// A negation is a sum of one term.
    Sum(Vec<(Sign, Expression)>),
    Product(Vec<Expression>),
}

impl Expression {
    pub fn numeral(&self) -> Option<&str> {
        match self {
            Self::Numeral(text) => Some(text),
            _ => None,
        }
    }

    /// All words and numbers, from left to right.
    pub fn numerals(&self) -> Vec<&str> {
        match self {
            Self::Numeral(text) => vec![text],
            Self::Sum(terms) => terms.iter().flat_map(|(_, term)| term.numerals()).collect(),
            Self::Product(factors) => factors.iter().flat_map(Self::numerals).collect(),
        }
    }

    /// The terms that are left when the brackets around sums are removed.
    pub fn terms(&self, sign: Sign) -> Vec<(Sign, &Self)> {
        match self {
            Self::Sum(terms) => terms.iter().flat_map(|(s, x)| x.terms(sign.times(*s))).collect(),
            _ => vec![(sign, self)],
        }
    }

    fn fmt_operand(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(self, Self::Sum(_)) { write!(f, "({self})") } else { write!(f, "{self}") }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeral(text) => f.write_str(text),
            Self::Sum(terms) => terms.iter().enumerate().try_for_each(|(index, (sign, term))| {
                match (index, sign) {
                    (0, Sign::Plus) => {}
                    (0, Sign::Minus) => f.write_str("-")?,
                    _ => write!(f, " {} ", sign.symbol())?,
                }
                term.fmt_operand(f)
            }),
            Self::Product(factors) => factors.iter().enumerate().try_for_each(|(index, factor)| {
                f.write_str(if index == 0 { "" } else { " * " })?;
                factor.fmt_operand(f)
            }),
        }
    }
}
