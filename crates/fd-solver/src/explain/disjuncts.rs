//! Constraints as choices between sets of linear inequalities.

use crate::{
    Condition, Constraint, ImpliedBounds, IntSet, Lit, MAX_VALUE, Operation, Relation, Var,
};

/// A larger all-different constraint is left out.
const MOST_DIFFERENT: usize = 6;

/// `terms ≤ limit`.
pub(super) type Row = (Vec<(Var, i128)>, i128);
/// All rows of at least one alternative hold.
pub(super) type Choice = Vec<Vec<Row>>;

/// Choices that every solution of the constraint satisfies; none if it is too far from linear.
/// They may use `spare`, a variable that occurs nowhere else.
pub(super) fn choices(
    constraint: &Constraint,
    bounds: &[ImpliedBounds],
    spare: Var,
) -> Vec<Choice> {
    match constraint {
        Constraint::Holds(condition) => vec![cases(condition, true)],
        Constraint::Implies(lit, condition) => {
            vec![[under(*lit, cases(condition, true)), vec![truth(!*lit)]].concat()]
        }
        Constraint::Iff(lit, condition) => {
            vec![
                [under(*lit, cases(condition, true)), under(!*lit, cases(condition, false))]
                    .concat(),
            ]
        }
        &Constraint::Abs { x, result } => extremum(&[(x, 1), (x, -1)], (result, 1)),
        Constraint::Maximum { vars, result } | Constraint::Minimum { vars, result } => {
            let sign = if matches!(constraint, Constraint::Maximum { .. }) { 1 } else { -1 };
            extremum(&Vec::from_iter(vars.iter().map(|&x| (x, sign))), (*result, sign))
        }
        Constraint::AllDifferent { vars, offsets, .. } if vars.len() <= MOST_DIFFERENT => {
            let offset = |at| i128::from(offsets.get(at).copied().unwrap_or(0));
            let pairs = (0..vars.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            let differ = |(i, j): (usize, usize)| {
                compare(&[(vars[i], 1), (vars[j], -1)], Relation::Ne, offset(j) - offset(i))
            };
            pairs.map(differ).collect()
        }
        &Constraint::Arithmetic {
            x,
            operation: Operation::FlooredRemainder | Operation::TruncatedRemainder,
            y,
            result,
        } => {
            let ImpliedBounds { low, high, .. } = bounds[y.index()];
            let divisor = low.filter(|&low| Some(low) == high && low.abs() <= MAX_VALUE.into());
            let division =
                |by: i128| compare(&[(spare, by), (result, 1), (x, -1)], Relation::Eq, 0);
            divisor.map(division).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

/// The ways for a condition to hold, or to fail.
fn cases(condition: &Condition, holds: bool) -> Choice {
    match condition {
        Condition::Linear(linear) => {
            let terms: Vec<_> = linear.terms.iter().map(|&(a, x)| (x, a.into())).collect();
            let relation = if holds { linear.relation } else { !linear.relation };
            compare(&terms, relation, linear.constant.into())
        }
        Condition::Member(x, set) => {
            let set = if holds { set } else { &IntSet::all().difference(set) };
            let ends = |&(low, high): &(i64, i64)| {
                let rows = [(vec![(*x, -1)], -i128::from(low)), (vec![(*x, 1)], high.into())];
                rows.into_iter().filter(|row| row.1 < MAX_VALUE.into()).collect()
            };
            set.ranges().iter().map(ends).collect()
        }
        Condition::Any(lits) | Condition::All(lits) => {
            let truths = lits.iter().map(|&lit| truth(if holds { lit } else { !lit }));
            match matches!(condition, Condition::Any(_)) == holds {
                true => truths.collect(),
                false => vec![truths.flatten().collect()],
            }
        }
    }
}

fn compare(terms: &[(Var, i128)], relation: Relation, constant: i128) -> Choice {
    let row = |sign: i128, gap: i128| {
        (terms.iter().map(|&(x, a)| (x, sign * a)).collect(), sign * constant - gap)
    };
    match relation {
        Relation::Le => vec![vec![row(1, 0)]],
        Relation::Lt => vec![vec![row(1, 1)]],
        Relation::Ge => vec![vec![row(-1, 0)]],
        Relation::Gt => vec![vec![row(-1, 1)]],
        Relation::Eq => vec![vec![row(1, 0), row(-1, 0)]],
        Relation::Ne => vec![vec![row(1, 1)], vec![row(-1, 1)]],
    }
}

/// `result` is the greatest of the `terms`: at least each, and at most one.
fn extremum(terms: &[(Var, i128)], (result, sign): (Var, i128)) -> Vec<Choice> {
    let against = |relation| move |&term| compare(&[term, (result, -sign)], relation, 0);
    let reached = terms.iter().flat_map(against(Relation::Ge)).collect();
    terms.iter().map(against(Relation::Le)).chain([reached]).collect()
}

fn truth(lit: Lit) -> Vec<Row> {
    compare(&[(lit.var(), 1)], Relation::Eq, lit.value().into()).concat()
}

fn under(lit: Lit, mut choice: Choice) -> Choice {
    choice.iter_mut().for_each(|rows| rows.extend(truth(lit)));
    choice
}
