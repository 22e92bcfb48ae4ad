//! Arithmetic expressions and domains.

use fd_solver::{Expr, IntSet, MAX_VALUE, Model, Operation, Var};

use super::Translator;
use super::bindings::Bindings;
use crate::MAX_DEPTH;
use crate::error::{Fault, Result, excerpt};
use crate::read::{CONS, Kind, NIL, TermId, Terms};

/// One step of an expression in postfix order.
#[derive(Clone, Copy)]
enum Step {
    Integer(i64),
    Variable(usize),
    Negate,
    Abs,
    Binary(Binary),
}

#[derive(Clone, Copy)]
enum Binary {
    Add,
    Subtract,
    Min,
    Max,
    Other(Operation),
}

fn binary(name: &str) -> Option<Binary> {
    Some(match name {
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "min" => Binary::Min,
        "max" => Binary::Max,
        "*" => Binary::Other(Operation::Product),
        "//" => Binary::Other(Operation::TruncatedQuotient),
        "div" => Binary::Other(Operation::FlooredQuotient),
        "rem" => Binary::Other(Operation::TruncatedRemainder),
        "mod" => Binary::Other(Operation::FlooredRemainder),
        "^" => Binary::Other(Operation::Power),
        _ => return None,
    })
}

fn postfix(terms: &Terms, bindings: &Bindings, root: TermId) -> Result<Vec<Step>> {
    let (mut pending, mut steps) = (vec![root], Vec::new());
    while let Some(term) = pending.pop() {
        match bindings.view(terms, term)? {
            Kind::Integer(value) => steps.push(Step::Integer(value)),
            Kind::Variable(number) => steps.push(Step::Variable(number)),
            Kind::Compound(name, arguments) => {
                match (name, arguments.len(), binary(name)) {
                    ("+" | "?" | "#", 1, _) => {}
                    ("-", 1, _) => steps.push(Step::Negate),
                    ("abs", 1, _) => steps.push(Step::Abs),
                    (_, 2, Some(binary)) => steps.push(Step::Binary(binary)),
                    (_, arity, _) => return Err(not_arithmetic(terms, term, name, arity)),
                }
                pending.extend(arguments);
            }
        }
    }
    steps.reverse();
    Ok(steps)
}

fn not_arithmetic(terms: &Terms, term: TermId, name: &str, arity: usize) -> Box<Fault> {
    let fault =
        |found: &str| Fault::new(terms.span(term), format!("expected a number, found {found}"));
    match (name, arity) {
        (CONS | NIL, _) => fault("a list").hint("lists go with `ins` and `sum(Vs, #=, Total)`"),
        (_, 0) => {
            fault(&format!("`{}`", excerpt(name))).hint("variables start with a capital letter")
        }
        _ if name.starts_with('#') || name == "in" => {
            fault("a constraint").hint("reify it, as in `B #<==> (X #< Y)`, and use B")
        }
        _ => fault(&format!("`{}/{arity}`", excerpt(name)))
            .hint("expressions have + - * // div mod rem ^ abs(X) min(X,Y) max(X,Y)"),
    }
}

/// The value of an expression whose variables are all known, if it has one that fits.
pub(super) fn evaluate(terms: &Terms, bindings: &Bindings, root: TermId) -> Result<Option<i64>> {
    let mut stack: Vec<i64> = Vec::new();
    let computed = postfix(terms, bindings, root)?.into_iter().try_for_each(|step| {
        let value = match step {
            Step::Integer(value) => Some(value),
            Step::Variable(number) => bindings.value(number),
            Step::Negate => stack.pop()?.checked_neg(),
            Step::Abs => stack.pop()?.checked_abs(),
            Step::Binary(binary) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                match binary {
                    Binary::Add => left.checked_add(right),
                    Binary::Subtract => left.checked_sub(right),
                    Binary::Min => Some(left.min(right)),
                    Binary::Max => Some(left.max(right)),
                    Binary::Other(operation) => operation.apply(left, right),
                }
            }
        };
        value.map(|value| stack.push(value))
    });
    Ok(computed.and(stack.pop()))
}

impl Translator<'_> {
    pub(super) fn expression(&self, root: TermId) -> Result<Expr> {
        let mut stack: Vec<Expr> = Vec::new();
        for step in postfix(self.terms, self.bindings, root)? {
            let mut pop = || stack.pop().expect("operands precede their operator");
            let expr = match step {
                Step::Integer(value) => value.into(),
                Step::Variable(number) => self.var(number).into(),
                Step::Negate => -pop(),
                Step::Abs => pop().abs(),
                Step::Binary(binary) => {
                    let (right, left) = (pop(), pop());
                    match binary {
                        Binary::Add => left + right,
                        Binary::Subtract => left - right,
                        Binary::Min => Expr::min(left, right),
                        Binary::Max => Expr::max(left, right),
                        Binary::Other(operation) => Expr::apply(left, operation, right),
                    }
                }
            };
            stack.push(expr);
        }
        Ok(stack.pop().expect("an expression is not empty"))
    }

    /// A variable for an argument of a global constraint.
    pub(super) fn operand(&self, model: &mut Model, term: TermId) -> Result<Var> {
        match self.terms.kind(self.bindings.resolve(self.terms, term)) {
            Kind::Variable(number) => Ok(self.var(number)),
            Kind::Integer(_) => Ok(model.constant(self.integer(term)?)),
            Kind::Compound(..) => Ok(model.define(self.expression(term)?)),
        }
    }

    pub(super) fn operands(&self, model: &mut Model, list: TermId) -> Result<Vec<Var>> {
        self.map(list, |item| self.operand(model, item))
    }

    /// A number that must be known before solving.
    pub(super) fn integer(&self, term: TermId) -> Result<i64> {
        match evaluate(self.terms, self.bindings, term)? {
            Some(value) if value.unsigned_abs() < MAX_VALUE.unsigned_abs() => Ok(value),
            Some(_) => Err(self.fault(term, "this number is too large").hint(crate::RANGE_HINT)),
            None => Err(self
                .fault(term, "expected an integer that is known before solving, and in range")
                .hint("write a number, or give the variable one: `N = 8`")),
        }
    }

    pub(super) fn domain(&self, root: TermId, depth: usize) -> Result<IntSet> {
        if depth == MAX_DEPTH {
            return Err(crate::too_deep(self.terms.span(root)));
        }
        let (mut pending, mut ranges) = (vec![root], Vec::new());
        while let Some(term) = pending.pop() {
            match self.view(term)? {
                Kind::Compound(r"\/", parts @ [_, _]) => pending.extend(parts),
                Kind::Compound(r"\", &[inner]) => {
                    let complement = IntSet::all().difference(&self.domain(inner, depth + 1)?);
                    ranges.extend(complement.ranges());
                }
                _ => ranges.push(self.range(term)?),
            }
        }
        Ok(IntSet::from_ranges(ranges))
    }

    fn range(&self, term: TermId) -> Result<(i64, i64)> {
        let end = |term, infinity, value| match self.view(term)? {
            Kind::Compound(name, []) if name == infinity => Ok(value),
            Kind::Compound(_, []) => {
                Err(self.fault(term, format!("expected an integer or `{infinity}`")))
            }
            _ => self.integer(term),
        };
        match self.view(term)? {
            Kind::Compound("..", &[low, high]) => {
                Ok((end(low, "inf", -MAX_VALUE)?, end(high, "sup", MAX_VALUE)?))
            }
            Kind::Compound(_, _) => Err(self
                .fault(term, "expected a domain")
                .hint(r"domains look like `1..9`, `1\/3\/5..sup` and `0..(N-1)`")),
            _ => self.integer(term).map(|value| (value, value)),
        }
    }
}
