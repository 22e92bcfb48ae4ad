//! Prolog's tokens.

use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, separated, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, none_of, one_of, take_till, take_until, take_while};

use super::operators;
use crate::error::{Fault, Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'s> {
    Integer(i64),
    Variable(&'s str),
    Atom(&'s str),
    /// One of `( ) [ ] , |`.
    Punctuation(char),
    FullStop,
    End,
}

type Lexed<T> = winnow::Result<T, EmptyError>;

pub(super) struct Lexer<'s> {
    text: &'s str,
    rest: &'s str,
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Self { text, rest: text }
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    pub fn next(&mut self) -> Result<(Token<'s>, Span)> {
        let previous_end = self.offset();
        let _ = layout(&mut self.rest);
        let start = self.offset();
        let Some(first) = self.rest.chars().next() else {
            return Ok((Token::End, previous_end..previous_end));
        };
        let token = self.token(first).map_err(|message| {
            Fault::new(start..self.offset().max(start + first.len_utf8()), message)
        })?;
        Ok((token, start..self.offset()))
    }

    fn token(&mut self, first: char) -> std::result::Result<Token<'s>, &'static str> {
        let input = &mut self.rest;
        Ok(match first {
            '0'..='9' => {
                let value = integer(input).ok().flatten();
                if opt(fraction).parse_next(input).is_ok_and(|found| found.is_some()) {
                    return Err("only integers can be used");
                }
                Token::Integer(value.ok_or("this number is too large")?)
            }
            '\'' | '"' => Token::Atom(quoted(input, first).or(Err("this quote is never closed"))?),
            '(' | ')' | '[' | ']' | ',' | '|' => {
                *input = &input[1..];
                Token::Punctuation(first)
            }
            _ if input.starts_with("/*") => return Err("this comment is never closed"),
            _ if first == '_' || first.is_uppercase() => Token::Variable(run(input, is_word)),
            _ if first.is_alphabetic() => Token::Atom(run(input, is_word)),
            _ if is_symbol(first) => match symbol(input) {
                "." => Token::FullStop,
                name => Token::Atom(name),
            },
            _ => Token::Atom(split_off(input, first.len_utf8())),
        })
    }
}

fn is_word(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

fn is_symbol(c: char) -> bool {
    r"#$&*+-./:<=>?@^~\!≤≥≠".contains(c)
}

fn split_off<'s>(input: &mut &'s str, length: usize) -> &'s str {
    let (head, rest) = input.split_at(length);
    *input = rest;
    head
}

/// The first character, and those after it that `belong`.
fn run<'s>(input: &mut &'s str, belongs: fn(char) -> bool) -> &'s str {
    let found: Lexed<_> = (any, take_while(0.., belongs)).take().parse_next(input);
    found.unwrap_or_default()
}

/// Prolog would read `#=-` and `..-` as unknown operators; here the minus sign stands apart.
fn symbol<'s>(input: &mut &'s str) -> &'s str {
    let whole = run(&mut { *input }, is_symbol);
    let whole = whole.find("/*").map_or(whole, |comment| &whole[..comment]);
    let operator = whole.strip_suffix('-').filter(|name| operators::infix(name).is_some());
    split_off(input, operator.unwrap_or(whole).len())
}

fn layout(input: &mut &str) -> Lexed<()> {
    let blank =
        take_while(1.., |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let line_comment = preceded('%', take_till(0.., '\n'));
    let block_comment = delimited("/*", take_until(0.., "*/"), "*/");
    repeat(0.., alt((blank, line_comment, block_comment))).parse_next(input)
}

fn quoted<'s>(input: &mut &'s str, quote: char) -> Lexed<&'s str> {
    let piece = alt((none_of([quote, '\\', '\n']), preceded('\\', any), preceded(quote, quote)));
    delimited(quote, repeat::<_, _, (), _, _>(0.., piece).take(), quote).parse_next(input)
}

/// Digits in groups, as in `1_000_000`. The value is `None` if it is too large.
fn digits<'s>(radix: u32) -> impl Parser<&'s str, Option<i64>, EmptyError> {
    let group = take_while(1.., move |c: char| c.is_digit(radix));
    let groups = separated::<_, _, (), _, _, _, _>(1.., group, '_');
    groups.take().map(move |text: &str| i64::from_str_radix(&text.replace('_', ""), radix).ok())
}

fn integer(input: &mut &str) -> Lexed<Option<i64>> {
    let radix =
        terminated(digits(10), '\'').verify_map(|radix| radix.filter(|r| (2..=36).contains(r)));
    alt((
        preceded("0x", digits(16)),
        preceded("0o", digits(8)),
        preceded("0b", digits(2)),
        preceded(("0'", not(one_of(['\\', '\'']))), any).map(|c: char| Some(c as i64)),
        radix.flat_map(|radix| digits(radix as u32)),
        digits(10),
    ))
    .parse_next(input)
}

fn fraction(input: &mut &str) -> Lexed<()> {
    (one_of(['.', 'e', 'E']), digits(10)).void().parse_next(input)
}
