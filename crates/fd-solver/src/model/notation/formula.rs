//! Statements about expressions, and their connectives.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::program::{Program, Step};
use crate::Lit;

/// A statement to [post](crate::Model::post): comparisons of [`Expr`](super::Expr)s and literals,
/// joined by `!`, `&`, `|`, `^`, [`implies`](Self::implies) and [`iff`](Self::iff).
///
/// Each variable that posting adds is a function of yours, so no solution is found twice.
///
/// ```
/// use fd_solver::{Model, Options};
///
/// let mut model = Model::new();
/// let (x, y) = (model.var(0..=3), model.var(0..=3));
/// model.post((x + 2).at_most(y) | (y + 3).at_most(x));
/// assert_eq!(model.count(&Options::new())?.solutions, 4);
/// # Ok::<(), fd_solver::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a formula has no effect until it is posted"]
pub struct Formula(pub(super) Program);

impl Formula {
    /// Every one of `parts` holds.
    pub fn all(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        parts.into_iter().fold(true.into(), |all, part| all & part)
    }

    /// At least one of `parts` holds.
    pub fn any(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        parts.into_iter().fold(false.into(), |any, part| any | part)
    }

    fn binary(left: impl Into<Self>, step: Step, right: impl Into<Self>) -> Self {
        Self(left.into().0.join(right.into().0, step))
    }
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Self {
        Self(Program::leaf(Step::Known(truth)))
    }
}

impl From<Lit> for Formula {
    fn from(lit: Lit) -> Self {
        Self(Program::leaf(Step::Lit(lit)))
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.then(Step::Not))
    }
}

macro_rules! connectives {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// If `self` holds, so does `conclusion`.
            pub fn implies(self, conclusion: impl Into<Formula>) -> Formula {
                !self | conclusion
            }

            /// Both hold, or neither does.
            pub fn iff(self, right: impl Into<Formula>) -> Formula {
                Formula::binary(self, Step::Iff, right)
            }
        }

        impl<T: Into<Formula>> BitAnd<T> for $operand {
            type Output = Formula;

            fn bitand(self, right: T) -> Formula {
                Formula::binary(self, Step::And, right)
            }
        }

        impl<T: Into<Formula>> BitOr<T> for $operand {
            type Output = Formula;

            fn bitor(self, right: T) -> Formula {
                Formula::binary(self, Step::Or, right)
            }
        }

        impl<T: Into<Formula>> BitXor<T> for $operand {
            type Output = Formula;

            fn bitxor(self, right: T) -> Formula {
                !self.iff(right)
            }
        }
    )*};
}

connectives!(Formula, Lit);
