//! One cell as it is written, before the grid's alphabet is known.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// Nothing between two separators.
    Empty,
    Number(u16),
    /// Any other character; letters are in upper case.
    Mark(char),
}

const BLANK_MARKS: &str = "._-*?#·•∙⋅◦○□☐▢◻⬜";
const BLANK_WORDS: [&str; 8] = ["-1", "null", "none", "nil", "nan", "na", "nothing", "&nbsp"];

impl Cell {
    pub fn from_char(c: char) -> Self {
        c.to_digit(10)
            .map_or(Self::Mark(c.to_ascii_uppercase()), |digit| Self::Number(digit as u16))
    }

    /// A token that stands between separators, if it can be a single cell.
    pub fn from_token(token: &str) -> Option<Self> {
        // Markdown's bold.
        let bold = token.strip_prefix("**").and_then(|rest| rest.strip_suffix("**"));
        let token = bold.filter(|inner| !inner.is_empty()).unwrap_or(token);
        let mut chars = token.chars();
        match (chars.next(), chars.next(), chars.next()) {
            (None, ..) => Some(Self::Empty),
            (Some(c), None, _) => Some(Self::from_char(c)),
            (Some('0'..='9'), Some('0'..='9'), None) => token.parse().ok().map(Self::Number),
            (Some(a), Some(b), None)
                if a == b && (Self::Mark(a).is_blank() || a == 'x' || a == 'X') =>
            {
                Some(Self::from_char(a))
            }
            _ if BLANK_WORDS.iter().any(|word| word.eq_ignore_ascii_case(token)) => {
                Some(Self::Mark('.'))
            }
            // Numeric libraries save `5.0`, `5.` or `5.000e+00`.
            (Some('0'..='9'), ..) if token.contains('.') => {
                let value: f64 = token.parse().ok()?;
                (value.fract() == 0.0 && value < 100.0).then_some(Self::Number(value as u16))
            }
            _ => None,
        }
    }

    /// Whether it is a blank in every alphabet.
    pub fn is_blank(self) -> bool {
        match self {
            Self::Empty => true,
            Self::Number(_) => false,
            Self::Mark(c) => BLANK_MARKS.contains(c),
        }
    }

    /// Whether it is one of the visible ways to leave a cell open.
    pub fn is_placeholder(self) -> bool {
        self != Self::Empty && (self.is_blank() || self == Self::Number(0))
    }

    /// A letter's place in the alphabet, from 1.
    pub fn letter(self) -> Option<usize> {
        match self {
            Self::Mark(c @ 'A'..='Z') => Some(c as usize - 'A' as usize + 1),
            _ => None,
        }
    }

    /// Whether it comes right after `other` in 0, 1, 2, … or in A, B, C, …
    pub fn follows(self, other: Self) -> bool {
        match (other, self) {
            (Self::Number(a), Self::Number(b)) => b == a + 1,
            (Self::Number(9), Self::Mark('A')) | (Self::Mark('H'), Self::Mark('J')) => true,
            _ => other.letter().is_some_and(|a| self.letter() == Some(a + 1)),
        }
    }
}

/// Whether the cells count up from 0, 1 or A, as the labels of rows and columns do.
pub(super) fn are_labels(cells: &[Cell]) -> bool {
    matches!(cells, [Cell::Number(0 | 1) | Cell::Mark('A'), _, ..])
        && cells.windows(2).all(|pair| pair[1].follows(pair[0]))
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("an empty field"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Mark(c) => write!(f, "`{}`", c.escape_debug()),
        }
    }
}
