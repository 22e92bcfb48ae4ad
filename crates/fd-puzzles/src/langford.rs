//! Langford sequences.

use std::ops::RangeInclusive;

use fd_solver::{
    Consistency, Constraint, Linear, Model, Relation, Restarts, Solution, Strategy, ValueChoice,
    Var, VarChoice,
};

use crate::size::{self, SizeError};

/// Two each of 1 to N in a row, with k numbers between the two k's, up to reversal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Langford {
    /// One all-different constraint on the places of all 2N numbers, and their sum.
    pub model: Model,
    /// `P1`, `P2`, …: the place of the first 1, the first 2 and so on, from 1.
    pub places: Vec<Var>,
}

impl Langford {
    /// The numbers of pairs.
    pub const SIZES: RangeInclusive<u64> = 1..=1000;
    /// The choices of [`strategy`](Self::strategy).
    pub const LABELING: (VarChoice, ValueChoice) = (VarChoice::FirstFail, ValueChoice::Min);

    /// The puzzle with `size` pairs.
    pub fn new(size: u64) -> Result<Self, SizeError> {
        let n = size::checked(size, Self::SIZES)?;
        let mut model = Model::new();
        let places: Vec<_> =
            (1..=n).map(|k| model.named(format!("P{k}"), 1..=2 * n - k - 1)).collect();

        // The second k stands k + 1 places after the first.
        let offsets: Vec<_> = (1..=n).map(|_| 0).chain(2..=n + 1).collect();
        let sum_of_firsts_twice = n * (2 * n + 1) - offsets.iter().sum::<i64>();
        let vars = places.repeat(2);
        let id =
            model.post(Constraint::AllDifferent { vars, offsets, consistency: Consistency::Value });
        model.describe(id, "each place holds one number");

        // This follows from the above, and by its parity rules out half of all sizes at once.
        let twice = places.iter().map(|&place| (2, place));
        let id = model.post(Linear::new(twice, Relation::Eq, sum_of_firsts_twice));
        model.describe(id, format!("the places of all numbers add up to 1 + … + {}", 2 * n));

        let id = model.post(Linear::new([(1, places[0])], Relation::Lt, n));
        model.describe(id, "the 1s are centred in the left half, to leave out reversals");
        Ok(Self { model, places })
    }

    /// The usual strategy for all solutions.
    pub fn strategy(&self) -> Strategy {
        Strategy::new().label(self.places.iter().copied(), Self::LABELING.0, Self::LABELING.1)
    }

    /// A strategy that finds some solution quickly, by random values and restarts.
    pub fn first_solution_strategy(&self) -> Strategy {
        Strategy::new()
            .label(self.places.iter().copied(), VarChoice::FirstFail, ValueChoice::Random)
            .restarts(Restarts::Luby(100))
    }

    /// The 2N numbers of a solution, in their order.
    pub fn sequence(&self, solution: &Solution) -> Vec<usize> {
        let mut sequence = vec![0; 2 * self.places.len()];
        for (k, &place) in (1..).zip(&self.places) {
            let first = solution[place] as usize - 1;
            (sequence[first], sequence[first + k + 1]) = (k, k);
        }
        sequence
    }
}
