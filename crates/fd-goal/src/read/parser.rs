//! Operator precedence parsing. Lists, conjunctions and chains of `+` need no recursion.

use super::lexer::{Lexer, Token};
use super::operators::{self, ARGUMENT};
use super::term::{Kind, TermId, Terms};
use crate::MAX_DEPTH;
use crate::error::{Fault, Result, Span, excerpt};

/// The conjuncts of the one goal in `text`, with the arena that holds them.
pub(crate) fn read_goal(text: &str) -> Result<(Vec<TermId>, Terms<'_>)> {
    let mut lexer = Lexer::new(text);
    let (token, span) = lexer.next()?;
    let mut parser = Parser { text, lexer, token, span, end: 0, depth: 0, terms: Terms::default() };
    let mut goal = Vec::new();
    while parser.token != Token::End {
        let conjuncts = parser.clause()?;
        if let (Some(&second), false) = (conjuncts.first(), goal.is_empty()) {
            let fault = Fault::new(parser.terms.span(second), "a second goal begins here");
            return Err(fault.hint("join the parts with commas; only the last ends in a full stop"));
        }
        goal.extend(conjuncts);
    }
    if goal.is_empty() {
        return Err(
            Fault::new(0..0, "there is no goal").hint("try `X in 1..5, X #> 2, label([X])`")
        );
    }
    Ok((goal, parser.terms))
}

struct Parser<'s> {
    text: &'s str,
    lexer: Lexer<'s>,
    token: Token<'s>,
    span: Span,
    /// Where the last token that was consumed ends.
    end: usize,
    depth: usize,
    terms: Terms<'s>,
}

impl<'s> Parser<'s> {
    fn advance(&mut self) -> Result<()> {
        self.end = self.span.end;
        (self.token, self.span) = self.lexer.next()?;
        Ok(())
    }

    fn accept(&mut self, token: Token) -> Result<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    /// The conjuncts up to the next full stop, without brackets and without `use_module`.
    fn clause(&mut self) -> Result<Vec<TermId>> {
        let _ = self.accept(Token::Atom("?-"))? || self.accept(Token::Atom(":-"))?;
        let mut pending = self.sequence()?;
        if !self.accept(Token::FullStop)? && self.token != Token::End {
            return Err(self.unexpected("an operator, a comma or a full stop"));
        }
        pending.reverse();
        let mut conjuncts = Vec::new();
        while let Some(term) = pending.pop() {
            match self.terms.kind(term) {
                Kind::Compound(",", parts) => pending.extend(parts.iter().rev()),
                Kind::Compound("use_module", [_] | [_, _]) => {}
                _ => conjuncts.push(term),
            }
        }
        Ok(conjuncts)
    }

    fn sequence(&mut self) -> Result<Vec<TermId>> {
        let mut items = Vec::new();
        loop {
            items.push(self.term(ARGUMENT)?);
            if !self.accept(Token::Punctuation(','))? {
                return Ok(items);
            }
        }
    }

    fn term(&mut self, limit: u16) -> Result<TermId> {
        if self.depth == MAX_DEPTH {
            return Err(crate::too_deep(self.span.clone()));
        }
        self.depth += 1;
        let start = self.span.start;
        let (mut left, mut priority) = self.operand()?;
        while let Token::Atom(name) = self.token {
            let Some([own, left_limit, right_limit]) = operators::infix(name) else { break };
            if own > limit {
                break;
            }
            if priority > left_limit {
                return Err(self.clash(name));
            }
            self.advance()?;
            let right = self.term(right_limit)?;
            (left, priority) = (self.terms.compound(name, &[left, right], start..self.end), own);
        }
        self.depth -= 1;
        Ok(left)
    }

    /// A term that starts with no infix operator, and its priority.
    fn operand(&mut self) -> Result<(TermId, u16)> {
        let (token, span) = (self.token, self.span.clone());
        if !self.starts_term() {
            return Err(self.unexpected("a term"));
        }
        self.advance()?;
        let term = match token {
            Token::Integer(value) => self.terms.integer(value, span),
            Token::Variable(name) => self.terms.variable(name, span),
            Token::Atom(name) => return self.after_atom(name, span),
            Token::Punctuation('(') => self.bracketed(span)?,
            _ => self.list(span)?,
        };
        Ok((term, 0))
    }

    fn starts_term(&self) -> bool {
        !matches!(
            self.token,
            Token::FullStop | Token::End | Token::Punctuation(')' | ']' | ',' | '|')
        )
    }

    fn after_atom(&mut self, name: &'s str, span: Span) -> Result<(TermId, u16)> {
        let adjacent = self.span.start == span.end;
        let (arguments, priority) = match (self.token, operators::prefix(name)) {
            (Token::Integer(value), _) if adjacent && name == "-" => {
                self.advance()?;
                return Ok((self.terms.integer(-value, span.start..self.end), 0));
            }
            (Token::Punctuation('('), _) if adjacent => {
                let open = self.span.clone();
                self.advance()?;
                let arguments = self.sequence()?;
                self.close(open, ')')?;
                (arguments, 0)
            }
            (_, Some(priority)) if self.starts_term() => (vec![self.term(priority)?], priority),
            _ if self.starts_term() && !name.starts_with(char::is_alphabetic) => {
                return Err(misplaced(name, span, "a term"));
            }
            _ => (Vec::new(), 0),
        };
        Ok((self.terms.compound(name, &arguments, span.start..self.end), priority))
    }

    fn bracketed(&mut self, open: Span) -> Result<TermId> {
        let parts = self.sequence()?;
        self.close(open.clone(), ')')?;
        let span = open.start..self.end;
        let [only] = parts[..] else { return Ok(self.terms.compound(",", &parts, span)) };
        self.terms.set_span(only, span);
        Ok(only)
    }

    fn list(&mut self, open: Span) -> Result<TermId> {
        let (mut items, mut tail) = (Vec::new(), None);
        if self.token != Token::Punctuation(']') {
            items = self.sequence()?;
            if self.accept(Token::Punctuation('|'))? {
                tail = Some(self.term(ARGUMENT)?);
            }
        }
        self.close(open.clone(), ']')?;
        Ok(self.terms.list(&items, tail, open.start..self.end))
    }

    fn close(&mut self, open: Span, bracket: char) -> Result<()> {
        match self.token {
            Token::Punctuation(found) if found == bracket => self.advance(),
            Token::End | Token::FullStop => Err(Fault::new(open, "this bracket is never closed")),
            _ => Err(self.unexpected(&format!("an operator, a comma or `{bracket}`"))),
        }
    }

    #[cold]
    fn clash(&self, name: &str) -> Box<Fault> {
        Fault::new(self.span.clone(), format!("`{name}` cannot follow the operator before it"))
            .hint("add brackets, or write two constraints, as in `X #< Y, Y #< Z`")
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Box<Fault> {
        let span = self.span.clone();
        match self.token {
            Token::End => Fault::new(span, format!("expected {expected}, but the goal ends")),
            Token::Punctuation('(') if span.start == self.end => {
                let fault = misplaced("(", span, expected);
                fault.hint("a predicate's name starts in lower case, and a product needs `*`")
            }
            _ => misplaced(&self.text[span.clone()], span, expected),
        }
    }
}

#[cold]
fn misplaced(found: &str, span: Span, expected: &str) -> Box<Fault> {
    if matches!(found, ":-" | "-->") {
        return Fault::new(span, "clauses cannot be defined here")
            .hint("a goal is one conjunction of constraints: keep the body, and drop the head");
    }
    match operators::advice(found) {
        Some(advice) => {
            Fault::new(span, format!("`{found}` is not a CLP(FD) operator")).hint(advice)
        }
        None => Fault::new(span, format!("expected {expected}, found `{}`", excerpt(found))),
    }
}
