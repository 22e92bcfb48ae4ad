//! From text to a [`Puzzle`], by recursive descent.

use std::collections::HashSet;
use std::str::FromStr;

use super::{Expression, Puzzle, Sign};

/// The most characters in a puzzle.
pub const MAX_LENGTH: usize = 20_000;
/// The most brackets open at once.
pub const MAX_NESTING: usize = 100;

/// Why a text is no alphametic. It displays as the cause, above the text with a caret.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}\n  {excerpt}\n  {:indent$}^", "")]
#[non_exhaustive]
pub struct SyntaxError {
    /// The character at fault, from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
    excerpt: String,
    indent: usize,
}

type Result<T> = std::result::Result<T, SyntaxError>;

impl FromStr for Puzzle {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self> {
        let chars = text.trim_start_matches('\u{feff}').chars().take(MAX_LENGTH + 1).collect();
        let mut parser = Parser { chars, at: 0 };
        if parser.chars.len() > MAX_LENGTH {
            return parser
                .error(MAX_LENGTH, format!("a puzzle has at most {MAX_LENGTH} characters"));
        }
        let left = parser.sum(0)?;
        if !parser.eat('=') {
            return parser.unexpected("`=` or an operator");
        }
        parser.eat('=');
        let right = parser.sum(0)?;
        match parser.peek() {
            None => {}
            Some('=') => return parser.error(parser.at, "a puzzle has only one `=`"),
            Some(_) => return parser.unexpected("an operator or the end"),
        }
        let mut seen = HashSet::new();
        let chars = left.numerals().into_iter().chain(right.numerals()).flat_map(str::chars);
        let letters = chars.filter(|&c| !c.is_ascii_digit() && seen.insert(c)).collect();
        Ok(Self { left, right, letters })
    }
}

struct Parser {
    chars: Vec<char>,
    at: usize,
}

impl Parser {
    fn sum(&mut self, depth: usize) -> Result<Expression> {
        let mut terms = vec![self.term(depth)?];
        while let Some(operator @ ('+' | '-')) = self.peek() {
            self.at += 1;
            let (sign, term) = self.term(depth)?;
            terms.push((if operator == '-' { sign.times(Sign::Minus) } else { sign }, term));
        }
        Ok(match terms.as_slice() {
            [(Sign::Plus, _)] => terms.remove(0).1,
            _ => Expression::Sum(terms),
        })
    }

    /// A product, with the minus signs of its factors drawn to the front.
    fn term(&mut self, depth: usize) -> Result<(Sign, Expression)> {
        let (mut sign, mut factors) = (Sign::Plus, Vec::new());
        loop {
            while self.eat('-') {
                sign = sign.times(Sign::Minus);
            }
            factors.push(self.factor(depth)?);
            if !self.eat('*') {
                break;
            }
        }
        Ok((
            sign,
            if factors.len() == 1 { factors.remove(0) } else { Expression::Product(factors) },
        ))
    }

    fn factor(&mut self, depth: usize) -> Result<Expression> {
        let (next, start) = (self.peek(), self.at);
        let close = match next {
            Some('(') => ')',
            Some('[') => ']',
            Some('{') => '}',
            Some(c) if is_numeral(c) => return self.numeral(),
            _ => return self.unexpected("a word or a number"),
        };
        if depth == MAX_NESTING {
            return self.error(start, format!("brackets nest at most {MAX_NESTING} deep"));
        }
        self.at += 1;
        let inner = self.sum(depth + 1)?;
        match self.peek() {
            Some(c) if c == close => self.at += 1,
            None | Some('=') => return self.error(start, "this bracket is never closed"),
            Some(_) => return self.unexpected(&format!("`{close}` or an operator")),
        }
        Ok(inner)
    }

    fn numeral(&mut self) -> Result<Expression> {
        let rest = &self.chars[self.at..];
        let run = &rest[..rest.iter().take_while(|&&c| is_numeral(c)).count()];
        if let Some(odd) = run.iter().position(|c| c.is_ascii_digit() != run[0].is_ascii_digit()) {
            let cause =
                "a word cannot mix letters and digits; for a product write `*` between them";
            return self.error(self.at + odd, cause);
        }
        let text = run.iter().map(|&c| upper_case(c)).collect();
        self.at += run.len();
        Ok(Expression::Numeral(text))
    }

    /// The next character that is no space, with typographic operators made plain.
    fn peek(&mut self) -> Option<char> {
        while self.chars.get(self.at)?.is_whitespace() {
            self.at += 1;
        }
        Some(match self.chars[self.at] {
            '−' | '–' | '—' => '-',
            '×' | '·' | '⋅' | '∗' => '*',
            c => c,
        })
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let cause = match self.chars.get(self.at) {
            None => format!("expected {wanted}, but the puzzle ends"),
            Some('/' | '÷') => "there is no division; write A / B = C as A = B * C".into(),
            Some('^' | '²' | '³') => "there are no powers; write A^2 as A * A".into(),
            Some('x') => format!("expected {wanted}, found `x`; multiplication is `*`"),
            Some(c) => format!("expected {wanted}, found `{}`", c.escape_debug()),
        };
        self.error(self.at, cause)
    }

    fn error<T>(&self, at: usize, cause: impl Into<String>) -> Result<T> {
        const CONTEXT: usize = 36;
        let (start, end) = (at.saturating_sub(CONTEXT), self.chars.len().min(at + CONTEXT));
        let shown = self.chars[start..end].iter().map(|&c| if c.is_control() { ' ' } else { c });
        let (before, after) = ((start > 0).then_some('…'), (end < self.chars.len()).then_some('…'));
        Err(SyntaxError {
            column: at + 1,
            cause: cause.into(),
            excerpt: before.into_iter().chain(shown).chain(after).collect(),
            indent: at - start + usize::from(start > 0),
        })
    }
}

fn is_numeral(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit()
}

/// A letter stays one letter: `ß` does not become `SS`.
fn upper_case(c: char) -> char {
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(c) } else { c }
}
