//! Magic squares.

use std::ops::RangeInclusive;

use fd_solver::{
    Constraint, Linear, Model, Relation, Restarts, Strategy, ValueChoice, Var, VarChoice,
};

use crate::size::{self, SizeError};

/// 1 to N² in a square whose rows, columns and diagonals have one sum, up to rotation and
/// reflection.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MagicSquare {
    /// The sums, one all-different constraint, and an order on the corners.
    pub model: Model,
    /// `R1C1`, `R1C2`, …: the cells, row by row.
    pub cells: Vec<Var>,
}

impl MagicSquare {
    /// The lengths of a side.
    pub const SIZES: RangeInclusive<u64> = 1..=100;
    /// The choices of [`strategy`](Self::strategy).
    pub const LABELING: (VarChoice, ValueChoice) = (VarChoice::FirstFail, ValueChoice::Split);

    /// The puzzle with `size` cells a side.
    pub fn new(size: u64) -> Result<Self, SizeError> {
        let side = size::checked(size, Self::SIZES)?;
        let (n, largest) = (side as usize, side * side);
        let sum = side * (largest + 1) / 2;

        let mut model = Model::new();
        let name = |cell| format!("R{}C{}", cell / n + 1, cell % n + 1);
        let cells: Vec<_> = (0..n * n).map(|cell| model.named(name(cell), 1..=largest)).collect();
        let id = model.post(Constraint::all_different(cells.iter().copied()));
        model.describe(id, "all cells differ");

        let mut add_up = |line: &str, first: usize, stride: usize| {
            let terms = (0..n).map(|step| (1, cells[first + step * stride]));
            let id = model.post(Linear::new(terms, Relation::Eq, sum));
            model.describe(id, format!("{line} adds up to {sum}"));
        };
        for i in 0..n {
            add_up(&format!("row {}", i + 1), i * n, 1);
            add_up(&format!("column {}", i + 1), i, n);
        }
        add_up("the falling diagonal", 0, n + 1);
        add_up("the rising diagonal", n - 1, n - 1);

        if n > 1 {
            let (top_right, bottom_left, bottom_right) = (n - 1, n * (n - 1), n * n - 1);
            for (less, more) in [(0, top_right), (top_right, bottom_left), (0, bottom_right)] {
                let id =
                    model.post(Linear::new([(1, cells[less]), (-1, cells[more])], Relation::Lt, 0));
                let (less, more) = (name(less), name(more));
                model.describe(
                    id,
                    format!("{less} < {more}, to leave out rotations and reflections"),
                );
            }
        }
        Ok(Self { model, cells })
    }

    /// The usual strategy for all solutions.
    pub fn strategy(&self) -> Strategy {
        Strategy::new().label(self.cells.iter().copied(), Self::LABELING.0, Self::LABELING.1)
    }

    /// A strategy that finds some solution quickly, by random values and restarts.
    pub fn first_solution_strategy(&self) -> Strategy {
        Strategy::new()
            .label(self.cells.iter().copied(), VarChoice::DomWDeg, ValueChoice::Random)
            .restarts(Restarts::Luby(100))
    }
}
