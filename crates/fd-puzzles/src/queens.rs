//! N queens on an N×N board, none attacking another.

use std::ops::RangeInclusive;

use fd_solver::{
    Consistency, Constraint, ConstraintId, Model, Restarts, Strategy, ValueChoice, Var, VarChoice,
};

use crate::size::{self, SizeError};

/// N queens on an N×N board, none attacking another.
///
/// ```
/// use fd_puzzles::Queens;
/// use fd_solver::Options;
///
/// let queens = Queens::new(8)?;
/// let outcome = queens.model.count(&Options::new().strategy(queens.strategy()))?;
/// assert_eq!(outcome.solutions, 92);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Queens {
    /// Three all-different constraints: columns and both diagonals.
    pub model: Model,
    /// `Q1`, `Q2`, …: the column of the queen in each row, from 1.
    pub columns: Vec<Var>,
}

impl Queens {
    /// The numbers of queens.
    pub const SIZES: RangeInclusive<u64> = 1..=100_000;
    /// The choices of [`strategy`](Self::strategy).
    pub const LABELING: (VarChoice, ValueChoice) = (VarChoice::FirstFail, ValueChoice::Min);

    /// The puzzle with `size` queens.
    pub fn new(size: u64) -> Result<Self, SizeError> {
        let n = size::checked(size, Self::SIZES)?;
        let mut model = Model::new();
        let columns: Vec<_> = (1..=n).map(|row| model.named(format!("Q{row}"), 1..=n)).collect();
        for (slope, line) in [(0, "column"), (1, "rising diagonal"), (-1, "falling diagonal")] {
            let id = model.post(Constraint::AllDifferent {
                vars: columns.clone(),
                offsets: (0..n).map(|row| slope * row).collect(),
                consistency: Consistency::Value,
            });
            model.describe(id, format!("no two queens share a {line}"));
        }
        Ok(Self { model, columns })
    }

    /// How a `queen` attacks a square under one of the model's constraints, in words.
    pub fn attack(constraint: ConstraintId, queen: Var) -> String {
        let line = if constraint.index() == 0 { "column" } else { "diagonal" };
        format!("same {line} as queen {}", queen.index() + 1)
    }

    /// The usual strategy for all solutions.
    pub fn strategy(&self) -> Strategy {
        Strategy::new().label(self.columns.iter().copied(), Self::LABELING.0, Self::LABELING.1)
    }

    /// A strategy that finds some solution quickly. Least values first stalls on many large boards,
    /// so those get random values and restarts.
    pub fn first_solution_strategy(&self) -> Strategy {
        if self.columns.len() <= 30 {
            return self.strategy();
        }
        Strategy::new()
            .label(self.columns.iter().copied(), VarChoice::FirstFail, ValueChoice::Random)
            .restarts(Restarts::Luby(10 * self.columns.len() as u64))
    }
}
