//! A whole equation as one constraint, exact at any length.
//!
//! Long multiplication in variables would update thousands of partial products at each node.
//! One evaluation over the letters' bounds gives both arguments that a person would use: the two
//! sides must be able to meet in size, and the low columns whose letters are known must agree.

use std::sync::Arc;

use fd_solver::propagate::{
    Cost, CustomConstraint, Event, Failure, Propagation, Propagator, Representation, Setup, Space,
};
use fd_solver::{Constraint, Var};
use num_bigint::BigInt;

use super::polynomial::{Digits, Polynomial, RESIDUE_COLUMNS};

/// Far above the rounding error of a scaled polynomial, which is about 2⁻⁵³ for each of its
/// operations; the longest puzzle has fewer than a million.
const ROUNDING: f64 = 1e-9;

/// `exact`, a function of `letters`, is zero. `columns` has each letter's lowest column.
pub(super) fn is_zero(
    exact: Polynomial<BigInt>,
    columns: &[Option<u32>],
    letters: &[Var],
) -> Constraint {
    let step = |column: &Option<u32>| 10_i64.pow(column.unwrap_or(u32::MAX).min(RESIDUE_COLUMNS));
    let steps = columns.iter().map(step).collect();
    let equation = Equation { rough: exact.scaled().0, residues: exact.residues(), exact, steps };
    Constraint::custom(letters.iter().copied(), IsZero(Arc::new(equation)))
}

struct Equation {
    exact: Polynomial<BigInt>,
    rough: Polynomial<f64>,
    residues: Polynomial<i64>,
    /// For each letter, a power of ten that divides any change that it makes.
    steps: Vec<i64>,
}

impl Equation {
    /// Big integers are slow, so they decide only what machine numbers cannot see.
    fn may_hold(&self, digits: &[Digits]) -> bool {
        let open = digits.iter().zip(&self.steps).filter(|((least, most), _)| least < most);
        let step = open.map(|(_, &step)| step).min().unwrap_or(10_i64.pow(RESIDUE_COLUMNS));
        if step > 1 && self.residues.residue(digits) % step != 0 {
            return false;
        }
        let (low, high) = self.rough.bounds(digits);
        if low > ROUNDING || high < -ROUNDING {
            return false;
        }
        high - low > 10.0 * ROUNDING || self.spans_zero(digits)
    }

    fn spans_zero(&self, digits: &[Digits]) -> bool {
        let (low, high) = self.exact.bounds(digits);
        low <= BigInt::ZERO && BigInt::ZERO <= high
    }
}

struct IsZero(Arc<Equation>);

impl CustomConstraint for IsZero {
    type Propagator = Check;

    fn holds(&self, values: &[i64]) -> bool {
        self.0.spans_zero(&values.iter().map(|&digit| (digit, digit)).collect::<Vec<_>>())
    }

    fn propagator(&self, vars: &[Var], setup: &mut Setup) -> Check {
        for &letter in vars {
            setup.wake_on(letter, Event::Fixed);
        }
        Check { equation: Arc::clone(&self.0), letters: vars.to_vec(), digits: Vec::new() }
    }
}

/// It only refutes: trying a digit in order to prune it costs as much as trying it in the search.
struct Check {
    equation: Arc<Equation>,
    letters: Vec<Var>,
    digits: Vec<Digits>,
}

impl Propagator for Check {
    fn cost(&self) -> Cost {
        Cost::VeryHeavy
    }

    fn propagate(
        &mut self,
        space: &mut Space<impl Representation>,
    ) -> Result<Propagation, Failure> {
        self.digits.clear();
        self.digits.extend(self.letters.iter().map(|&letter| space.bounds(letter)));
        if self.equation.may_hold(&self.digits) { Ok(Propagation::Fixpoint) } else { Err(Failure) }
    }
}
