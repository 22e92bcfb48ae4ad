//! Many updates to few variables.

use std::ops::RangeInclusive;

use fd_solver::{Linear, MAX_VALUE, Model, Relation, Var};

use crate::size::{self, SizeError};

/// `X < Y, Y < X` over `1..N`. Bounds propagation refutes it in about N updates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PingPong {
    /// The two comparisons.
    pub model: Model,
    /// `X` and `Y`.
    pub vars: [Var; 2],
}

impl PingPong {
    /// The values of N.
    pub const SIZES: RangeInclusive<u64> = 1..=MAX_VALUE as u64;

    /// The problem over `1..=size`.
    pub fn new(size: u64) -> Result<Self, SizeError> {
        let n = size::checked(size, Self::SIZES)?;
        let mut model = Model::new();
        let [x, y] = ["X", "Y"].map(|name| model.named(name, 1..=n));
        for (less, greater, text) in [(x, y, "X < Y"), (y, x, "Y < X")] {
            let id = model.post(Linear::new([(1, less), (-1, greater)], Relation::Lt, 0));
            model.describe(id, text);
        }
        Ok(Self { model, vars: [x, y] })
    }
}
