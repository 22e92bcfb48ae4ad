//! The tokens of FlatZinc.

use fd_solver::MAX_VALUE;

use super::{Span, Value};
use crate::error::{Fault, excerpt, fail};

/// A position in the text.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'t> {
    pub text: &'t [u8],
    pub at: usize,
    pub line: usize,
}

fn is_word_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

impl<'t> Cursor<'t> {
    fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, accept: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.at += rest.iter().position(|&byte| !accept(byte)).unwrap_or(rest.len());
    }

    /// Moves to the next token and gives its first byte.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                byte @ b'&'.. => return Some(byte),
                b' ' | b'\t' | b'\x0c' => {}
                b'\n' => self.line += 1,
                b'\r' => self.line += usize::from(self.text.get(self.at + 1) != Some(&b'\n')),
                b'%' => {
                    self.skip_while(|byte| !matches!(byte, b'\n' | b'\r'));
                    continue;
                }
                byte => return Some(byte),
            }
            self.at += 1;
        }
    }

    /// Takes `symbol` if it comes next.
    #[inline(always)]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(symbol.as_bytes());
        self.at += if found { symbol.len() } else { 0 };
        found
    }

    /// Takes the keyword if it comes next.
    #[inline(always)]
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let after = self.rest().strip_prefix(word.as_bytes());
        let found = after.is_some_and(|after| !after.first().copied().is_some_and(is_word_byte));
        self.at += if found { word.len() } else { 0 };
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, symbol: &str) -> Result<(), Fault> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub fn expect_word(&mut self, word: &str) -> Result<(), Fault> {
        if self.eat_word(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> Fault {
        let found = match self.peek() {
            None => "the end of the file".to_owned(),
            Some(byte) if byte.is_ascii_graphic() => {
                let word = self.rest().iter().take_while(|&&byte| is_word_byte(byte)).count();
                format!("`{}`", excerpt(&self.rest()[..word.max(1)]))
            }
            Some(byte) => match self.rest().utf8_chunks().find_map(|c| c.valid().chars().next()) {
                Some(letter) if self.rest().starts_with(letter.to_string().as_bytes()) => {
                    format!("the character U+{:04X}", u32::from(letter))
                }
                _ => format!("the byte {byte:#04x}, which is not UTF-8"),
            },
        };
        format!("expected {what}, found {found}").into()
    }

    /// An identifier. One in single quotes keeps them, as the output must.
    #[inline]
    pub fn name(&mut self) -> Result<Span, Fault> {
        let first = self.peek();
        let start = self.at;
        match first {
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => self.skip_while(is_word_byte),
            Some(b'\'') => self.skip_quoted(b'\'')?,
            _ => return Err(self.expected("a name")),
        }
        Ok(Span::new(start, self.at))
    }

    /// What stands between the double quotes that come next.
    pub fn string(&mut self) -> Result<Span, Fault> {
        let start = self.at + 1;
        self.skip_quoted(b'"')?;
        Ok(Span::new(start, self.at - 1))
    }

    fn skip_quoted(&mut self, quote: u8) -> Result<(), Fault> {
        let mut escaped = false;
        for (length, &byte) in self.rest().iter().enumerate().skip(1) {
            if byte == b'\n' {
                break;
            } else if byte == quote && !escaped {
                self.at += length + 1;
                return Ok(());
            }
            escaped = byte == b'\\' && quote == b'"' && !escaped;
        }
        fail!("the closing {} is missing", char::from(quote))
    }

    /// An integer or a float. MiniZinc ends an infinite range with `infinity`.
    #[inline]
    pub fn number(&mut self) -> Result<Value, Fault> {
        // Up to 18 decimal digits cannot overflow, and nearly all numbers are such.
        self.peek();
        let rest = self.rest();
        let sign = usize::from(rest.first() == Some(&b'-'));
        let (mut end, mut magnitude) = (sign, 0);
        while let Some(digit @ b'0'..=b'9') = rest.get(end).filter(|_| end < 18) {
            magnitude = magnitude * 10 + i64::from(digit - b'0');
            end += 1;
        }
        match rest[end..] {
            _ if end == sign => self.unusual_number(),
            [b'.', b'0'..=b'9', ..] => self.unusual_number(),
            [next, ..] if is_word_byte(next) => self.unusual_number(),
            _ => {
                self.at += end;
                Ok(Value::Int(if sign == 1 { -magnitude } else { magnitude }))
            }
        }
    }

    #[cold]
    fn unusual_number(&mut self) -> Result<Value, Fault> {
        let start = self.at;
        let negative = self.rest().starts_with(b"-");
        self.at += usize::from(matches!(self.rest(), [b'-' | b'+', ..]));
        if self.rest().starts_with(b"i") && self.eat_word("infinity") {
            return Ok(Value::Int(if negative { -MAX_VALUE } else { MAX_VALUE }));
        } else if !matches!(self.rest(), [b'0'..=b'9', ..]) {
            return Err(self.expected("a number"));
        }
        let radix = match self.rest() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o', ..] => 8,
            _ => 10,
        };
        let first_digit = self.at + if radix == 10 { 0 } else { 2 };
        loop {
            self.skip_while(is_word_byte);
            match self.text[self.at - 1..] {
                [_, b'.', b'0'..=b'9', ..] => self.at += 1,
                [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] if radix == 10 => self.at += 1,
                _ => break,
            }
        }
        let token = &self.text[start..self.at];
        let digits = String::from_utf8_lossy(&self.text[first_digit..self.at]);
        if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) {
            let magnitude = i128::from_str_radix(&digits, radix).unwrap_or(i128::MAX);
            match i64::try_from(if negative { -magnitude } else { magnitude }) {
                Ok(value) => Ok(Value::Int(value)),
                Err(_) => fail!("{} does not fit in 64 bits", excerpt(token)),
            }
        } else {
            match String::from_utf8_lossy(token).parse() {
                Ok(value) => Ok(Value::Float(value)),
                Err(_) => fail!("`{}` is not a number", excerpt(token)),
            }
        }
    }
}
