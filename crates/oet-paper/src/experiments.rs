//! The experiments, and what they share.

mod crossover;
mod memory;
mod paper_tables;
mod scaling;
mod variants;

use crate::stopwatch::{Effort, Stopwatch, Subject};
use crate::subjects::Entrant;
use crate::table::{Group, Quantity, Table};

/// One question that the paper raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Experiment {
    /// The paper's Table 1, list against tree, with the map and the trail added.
    Table1,
    /// The paper's Table 2: a starting depth of 1 against one of 10.
    Table2,
    /// The time that each variant of section 4.2 takes.
    Variants,
    /// Bytes per value, and the old values that each technique keeps alive.
    Memory,
    /// All six techniques as updates, variables, occurrences and the value's size grow.
    Scaling,
    /// The number of updates at which the tree overtakes the list.
    Crossover,
}

impl Experiment {
    /// Every experiment, the paper's own first.
    pub const ALL: &[Self] =
        &[Self::Table1, Self::Table2, Self::Variants, Self::Memory, Self::Scaling, Self::Crossover];

    /// One lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Table1 => "table1",
            Self::Table2 => "table2",
            Self::Variants => "variants",
            Self::Memory => "memory",
            Self::Scaling => "scaling",
            Self::Crossover => "crossover",
        }
    }

    /// What it is about, in a few words.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Table1 => "List, tree, map and trail after many updates",
            Self::Table2 => "Starting depths 1 and 10",
            Self::Variants => "Shortened handles, stored depths and compact leaves",
            Self::Memory => "Bytes per value, and the values kept alive",
            Self::Scaling => "Six techniques as updates, variables, occurrences and values grow",
            Self::Crossover => "Where the tree overtakes the list",
        }
    }

    /// Measures. An optimised build needs from a moment to ten seconds.
    pub fn run(self, effort: Effort) -> Vec<Table> {
        let (fixed, brief) = (Stopwatch::as_in_the_paper(effort), Stopwatch::by_duration(effort));
        match self {
            Self::Table1 => vec![paper_tables::table1(fixed)],
            Self::Table2 => vec![paper_tables::table2(fixed)],
            Self::Variants => vec![variants::table(brief)],
            Self::Memory => vec![memory::bytes(), memory::alive()],
            Self::Scaling => scaling::tables(brief),
            Self::Crossover => crossover::tables(brief),
        }
    }
}

const UPDATE: Quantity = Quantity::plotted("update_ns", "update (ns)");
const LOOKUP: Quantity = Quantity::plotted("lookup_ns", "lookup (ns)");
const STEPS: Quantity = Quantity::counted("steps", "nodes visited");

/// What some entrants cost, each vector in their order.
struct Race {
    names: Vec<&'static str>,
    update: Vec<f64>,
    lookup: Vec<f64>,
    steps: Vec<Option<f64>>,
}

impl Race {
    /// Times all rows of a table together, so that they compare with each other too.
    fn run(stopwatch: Stopwatch, rows: impl IntoIterator<Item = Vec<Entrant>>) -> Vec<Self> {
        let mut rows: Vec<_> = rows.into_iter().collect();
        let mut subjects: Vec<&mut dyn Subject> =
            rows.iter_mut().flatten().map(|entrant| &mut *entrant.subject as _).collect();
        let mut times = stopwatch.race(&mut subjects).into_iter();
        let race = |entrants: &Vec<Entrant>| {
            let (names, steps) =
                entrants.iter().map(|entrant| (entrant.name, entrant.steps)).unzip();
            let (update, lookup) =
                times.by_ref().take(entrants.len()).map(<(f64, f64)>::from).unzip();
            Self { names, update, lookup, steps }
        };
        rows.iter().map(race).collect()
    }

    fn times(&self) -> Vec<Group> {
        vec![self.group(UPDATE, &self.update), self.group(LOOKUP, &self.lookup)]
    }

    fn group<V: Copy + Into<Option<f64>>>(&self, quantity: Quantity, values: &[V]) -> Group {
        quantity.of(self.names.iter().copied().zip(values.iter().copied()))
    }
}
