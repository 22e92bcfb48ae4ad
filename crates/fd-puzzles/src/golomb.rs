//! Golomb rulers.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fd_solver::{
    Consistency, Constraint, Linear, Model, Objective, Relation, Strategy, ValueChoice, Var,
    VarChoice,
};

use crate::size::{self, SizeError};

/// The shortest ruler on which all distances between marks differ, up to reflection.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Golomb {
    /// A variable for each distance, all different. It minimises the length.
    pub model: Model,
    /// `M1`, `M2`, …: the positions of the marks, ascending from 0.
    pub marks: Vec<Var>,
    /// The last mark.
    pub length: Var,
}

impl Golomb {
    /// The numbers of marks.
    pub const SIZES: RangeInclusive<u64> = 1..=200;
    /// The choices of [`strategy`](Self::strategy).
    pub const LABELING: (VarChoice, ValueChoice) = (VarChoice::InputOrder, ValueChoice::Min);

    /// The puzzle with `size` marks.
    pub fn new(size: u64) -> Result<Self, SizeError> {
        let n = size::checked(size, Self::SIZES)? as usize;
        let longest = greedy_length(n);
        // A stretch of k gaps is at least 1 + 2 + … + k long, since the gaps differ.
        let span = |gaps: usize| (gaps * (gaps + 1) / 2) as i64..=longest;

        let mut model = Model::new();
        let mut marks = vec![model.named("M1", 0..=0)];
        marks.extend((1..n).map(|i| model.named(format!("M{}", i + 1), span(i))));
        let mut distances = marks[1..].to_vec();
        for i in 1..n {
            for j in i + 1..n {
                let distance = model.named(format!("D{}_{}", i + 1, j + 1), span(j - i));
                let terms = [(1, marks[j]), (-1, marks[i]), (-1, distance)];
                let id = model.post(Linear::new(terms, Relation::Eq, 0));
                model.describe(
                    id,
                    format!("D{0}_{1} is the distance from M{0} to M{1}", i + 1, j + 1),
                );
                distances.push(distance);
            }
        }
        if let [first_gap, .., last_gap] = distances[..] {
            let id = model.post(Linear::new([(1, first_gap), (-1, last_gap)], Relation::Lt, 0));
            model
                .describe(id, "the first gap is shorter than the last, to leave out mirror images");
        }
        let id = model.post(Constraint::AllDifferent {
            vars: distances,
            offsets: Vec::new(),
            consistency: Consistency::Bounds,
        });
        model.describe(id, "all distances between marks differ");
        let length = marks[n - 1];
        model.set_objective(Objective::Minimize(length));
        Ok(Self { model, marks, length })
    }

    /// The usual strategy: marks from left to right.
    pub fn strategy(&self) -> Strategy {
        Strategy::new().label(self.marks.iter().copied(), Self::LABELING.0, Self::LABELING.1)
    }
}

/// The length of the ruler that puts each mark at the first free place: an upper bound.
fn greedy_length(size: usize) -> i64 {
    let (mut marks, mut distances, mut place) = (vec![0], HashSet::new(), 0);
    while marks.len() < size {
        place += 1;
        if marks.iter().rev().all(|mark| !distances.contains(&(place - mark))) {
            distances.extend(marks.iter().map(|mark| place - mark));
            marks.push(place);
        }
    }
    place
}
