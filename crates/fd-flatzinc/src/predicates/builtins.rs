//! The integer and Boolean builtins of FlatZinc.

use fd_solver::Relation::{Eq, Ge, Gt, Le, Lt, Ne};
use fd_solver::{Condition, Consistency, Constraint, Linear, Operation, Relation, Var};

use super::{Call, Row};
use crate::error::Fault;
use crate::syntax::Kind::{self, Bool, Int};
use crate::syntax::Value;

pub(super) const CONDITIONS: &[Row<Condition>] = &[
    ("int_eq", 2, |call| compare(call, Int, Eq, Int)),
    ("int_ne", 2, |call| compare(call, Int, Ne, Int)),
    ("int_le", 2, |call| compare(call, Int, Le, Int)),
    ("int_lt", 2, |call| compare(call, Int, Lt, Int)),
    ("int_ge", 2, |call| compare(call, Int, Ge, Int)),
    ("int_gt", 2, |call| compare(call, Int, Gt, Int)),
    ("int_lin_eq", 3, |call| weighted_sum(call, Int, Eq)),
    ("int_lin_ne", 3, |call| weighted_sum(call, Int, Ne)),
    ("int_lin_le", 3, |call| weighted_sum(call, Int, Le)),
    ("int_plus", 3, |call| sum(call, Eq, &[(1, Int), (1, Int), (-1, Int)])),
    ("set_in", 2, |call| Ok(Condition::Member(call.int(0)?, call.set(1)?))),
    ("bool2int", 2, |call| compare(call, Bool, Eq, Int)),
    ("bool_eq", 2, |call| compare(call, Bool, Eq, Bool)),
    ("bool_ne", 2, |call| compare(call, Bool, Ne, Bool)),
    ("bool_not", 2, |call| compare(call, Bool, Ne, Bool)),
    ("bool_le", 2, |call| Ok(Condition::Any(vec![!call.lit(0)?, call.lit(1)?]))),
    ("bool_lt", 2, |call| Ok(Condition::All(vec![!call.lit(0)?, call.lit(1)?]))),
    ("bool_lin_eq", 3, |call| weighted_sum(call, Bool, Eq)),
    ("bool_lin_ne", 3, |call| weighted_sum(call, Bool, Ne)),
    ("bool_lin_le", 3, |call| weighted_sum(call, Bool, Le)),
    ("bool_clause", 2, clause),
];

pub(super) const CONNECTIVES: &[Row<Condition>] = &[
    ("bool_and", 2, |call| Ok(Condition::All(vec![call.lit(0)?, call.lit(1)?]))),
    ("bool_or", 2, |call| Ok(Condition::Any(vec![call.lit(0)?, call.lit(1)?]))),
    ("bool_xor", 2, |call| compare(call, Bool, Ne, Bool)),
    ("array_bool_and", 1, |call| call.lits(0).map(Condition::All)),
    ("array_bool_or", 1, |call| call.lits(0).map(Condition::Any)),
];

pub(super) const FUNCTIONS: &[Row<Constraint>] = &[
    ("int_abs", 2, |call| Ok(Constraint::Abs { x: call.int(0)?, result: call.int(1)? })),
    ("int_times", 3, |call| arithmetic(call, Operation::Product)),
    ("int_div", 3, |call| arithmetic(call, Operation::TruncatedQuotient)),
    ("int_mod", 3, |call| arithmetic(call, Operation::TruncatedRemainder)),
    ("int_pow", 3, |call| arithmetic(call, Operation::TruncatedPower)),
    ("int_pow_fixed", 3, |call| arithmetic(call, Operation::TruncatedPower)),
    ("int_min", 3, |call| {
        Ok(Constraint::Minimum { vars: vec![call.int(0)?, call.int(1)?], result: call.int(2)? })
    }),
    ("int_max", 3, |call| {
        Ok(Constraint::Maximum { vars: vec![call.int(0)?, call.int(1)?], result: call.int(2)? })
    }),
    ("array_int_minimum", 2, |call| {
        Ok(Constraint::Minimum { result: call.int(0)?, vars: call.ints(1)? })
    }),
    ("array_int_maximum", 2, |call| {
        Ok(Constraint::Maximum { result: call.int(0)?, vars: call.ints(1)? })
    }),
    ("array_int_element", 3, |call| element(call, Int, 1)),
    ("array_bool_element", 3, |call| element(call, Bool, 1)),
    ("array_var_int_element", 3, |call| element(call, Int, 1)),
    ("array_var_bool_element", 3, |call| element(call, Bool, 1)),
    ("array_var_int_element_nonshifted", 3, |call| element(call, Int, 1)),
    ("array_var_bool_element_nonshifted", 3, |call| element(call, Bool, 1)),
    ("array_bool_xor", 1, |call| call.lits(0).map(Constraint::Xor)),
];

/// The left side of a linear comparison. Constant terms move to the right side.
struct Sum {
    terms: Vec<(i64, Var)>,
    right_side: i64,
}

impl Sum {
    fn with_capacity(terms: usize) -> Self {
        Self { terms: Vec::with_capacity(terms), right_side: 0 }
    }

    /// Adds `weight × value`, where the value stands in the argument at `position`.
    #[inline]
    fn add(
        &mut self,
        call: &mut Call,
        (weight, kind): (i64, Kind),
        position: usize,
        value: Value,
    ) -> Result<(), Fault> {
        let moved = value.constant(kind).and_then(|number| {
            i64::try_from(i128::from(self.right_side) - i128::from(weight) * i128::from(number))
                .ok()
        });
        match moved {
            Some(right_side) => self.right_side = right_side,
            None => self.terms.push((weight, call.var_of(kind, position, value)?)),
        }
        Ok(())
    }

    fn compare(self, call: &Call, relation: Relation) -> Condition {
        let linear = Linear::new(self.terms, relation, self.right_side);
        match relation == Eq && call.consistency() == Some(Consistency::Domain) {
            true => linear.domain_consistent().into(),
            false => linear.into(),
        }
    }
}

/// The arguments, with these weights, sum to something in `relation` to zero.
fn sum(call: &mut Call, relation: Relation, weights: &[(i64, Kind)]) -> Result<Condition, Fault> {
    let mut sum = Sum::with_capacity(weights.len());
    for (position, &weight) in weights.iter().enumerate() {
        sum.add(call, weight, position, call.arguments[position])?;
    }
    Ok(sum.compare(call, relation))
}

fn compare(
    call: &mut Call,
    left: Kind,
    relation: Relation,
    right: Kind,
) -> Result<Condition, Fault> {
    sum(call, relation, &[(1, left), (-1, right)])
}

/// `(weights, vars, right side)`
fn weighted_sum(call: &mut Call, kind: Kind, relation: Relation) -> Result<Condition, Fault> {
    call.expect_same_length(0, 1)?;
    let (weights, values, right_side) = (call.array(0)?, call.array(1)?, call.arguments[2]);
    let is_variable = matches!(right_side, Value::Var(..));
    let mut sum = Sum::with_capacity(values.len() + usize::from(is_variable));
    sum.add(call, (-1, Int), 2, right_side)?;
    for (&weight, &value) in weights.iter().zip(values) {
        sum.add(call, (call.number_of(Int, 0, weight)?, kind), 1, value)?;
    }
    Ok(sum.compare(call, relation))
}

/// `(positive, negative)`
fn clause(call: &mut Call) -> Result<Condition, Fault> {
    let mut lits = Vec::with_capacity(call.array(0)?.len() + call.array(1)?.len());
    for position in [0, 1] {
        for &value in call.array(position)? {
            let lit = call.var_of(Bool, position, value)?.lit();
            lits.push(if position == 0 { lit } else { !lit });
        }
    }
    Ok(Condition::Any(lits))
}

fn arithmetic(call: &mut Call, operation: Operation) -> Result<Constraint, Fault> {
    Ok(Constraint::Arithmetic { x: call.int(0)?, operation, y: call.int(1)?, result: call.int(2)? })
}

/// `(index, array, result)`, with the array numbered from `first`.
pub(super) fn element(call: &mut Call, kind: Kind, first: i64) -> Result<Constraint, Fault> {
    let (index, result) = (call.int(0)?, call.var(kind, 2)?);
    Ok(match call.is_constant(kind, 1)? {
        true => Constraint::Element { index, first, values: call.numbers(kind, 1)?, result },
        false => Constraint::VarElement { index, first, vars: call.shared_vars(kind, 1)?, result },
    })
}
