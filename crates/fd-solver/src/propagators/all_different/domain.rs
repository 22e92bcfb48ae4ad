//! Domain consistency for all-different, by Régin's matching. The value rule must run beside it.

use super::narrow;
use crate::propagators::alphabet::Alphabet;
use crate::propagators::bits::{self, for_each_open};
use crate::propagators::flow::Flow;
use crate::propagators::prelude::*;

/// Posts the rule on `x + offset` for the open `entries`.
pub(crate) fn post(setup: &mut Setup, entries: &[(Var, i64)]) {
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for &(x, offset) in entries {
        let (min, max) = setup.domain(x).bounds();
        (low, high) = (low.min(min + offset), high.max(max + offset));
    }
    let span = high.abs_diff(low);
    if span < 64 && entries.len() <= 64 {
        return narrow::post(setup, entries, low);
    }
    entries.iter().for_each(|&(x, _)| setup.wake_on(x, Event::Domain));
    let renumbers = span > 256 + 8 * entries.len() as u64;
    let values = if renumbers { Alphabet::default() } else { Alphabet::new(low..=high) };
    let graph = Graph {
        open: Vec::new(),
        sizes: Vec::new(),
        renumbers,
        values,
        flow: Flow::new(entries.len()),
        taken: Vec::new(),
        lost: Vec::new(),
    };
    let open = setup.full_bit_set(entries.len());
    setup.add(ByMatching { entries: entries.into(), open, graph });
}

struct ByMatching {
    entries: Box<[(Var, i64)]>,
    open: Cell,
    graph: Graph,
}

struct Graph {
    /// The open entries of this run, each with its offset and domain.
    open: Vec<(usize, i64, Domain)>,
    sizes: Vec<usize>,
    /// Whether the values are so spread out that each run numbers only those that matter.
    renumbers: bool,
    values: Alphabet,
    flow: Flow,
    /// The values that the Hall sets use up.
    taken: Vec<u64>,
    lost: Vec<u64>,
}

impl Graph {
    /// The most members that a Hall set short of all the variables could have, going by sizes.
    fn largest_hall_set(&mut self) -> Option<u64> {
        self.sizes.clear();
        self.sizes.resize(self.open.len() + 1, 0);
        for (_, _, domain) in &self.open {
            self.sizes[domain.size().min(self.open.len() as u64) as usize] += 1;
        }
        let (mut fitting, mut largest) = (0, None);
        for size in 1..self.open.len() {
            fitting += self.sizes[size];
            largest = if fitting >= size { Some(size as u64) } else { largest };
        }
        largest
    }

    /// Matches the variables of at most `limit` values. The others can be in no Hall set.
    fn solve(&mut self, limit: u64) -> Result<(), Failure> {
        let small = || self.open.iter().filter(|(_, _, domain)| domain.size() <= limit);
        if self.renumbers {
            let values = small().flat_map(|(_, offset, d)| d.iter().map(move |v| v + offset));
            self.values = Alphabet::new(values);
        }
        self.flow.reset(self.values.len());
        for (entry, offset, domain) in small() {
            for (index, word) in self.flow.add(*entry)[..self.values.width()].iter_mut().enumerate()
            {
                *word = self.values.shifted_word(domain, *offset, index);
            }
        }
        if self.flow.place_rows() > 0 {
            return Err(Failure);
        }
        self.flow.find_components();
        self.open.retain(|(_, _, domain)| domain.size() > limit);
        self.taken.clear();
        self.taken.resize(self.values.width(), 0);
        if !self.open.is_empty() {
            for value in (0..self.values.len()).filter(|&v| self.flow.settled_load(v).is_some()) {
                bits::insert(&mut self.taken, value);
            }
        }
        Ok(())
    }
}

impl Propagator for ByMatching {
    fn cost(&self) -> Cost {
        Cost::VeryHeavy
    }

    fn propagate(&mut self, space: &mut Space<impl Representation>) -> Pruned {
        let graph = &mut self.graph;
        graph.open.clear();
        for_each_open(space, self.open, self.entries.len(), |space, entry| {
            let (x, offset) = self.entries[entry];
            let domain = space.domain(x);
            if !domain.is_fixed() {
                graph.open.push((entry, offset, domain.clone()));
            }
            !domain.is_fixed()
        });
        let Some(limit) = graph.largest_hall_set() else { return Ok(Fixpoint) };
        graph.solve(limit)?;
        for row in 0..graph.flow.rows() {
            if let Some((entry, lost)) = graph.flow.take_losses(row) {
                graph.values.discard(space, self.entries[entry], lost)?;
            }
        }
        for (entry, offset, domain) in &graph.open {
            let present = |index| graph.values.shifted_word(domain, *offset, index);
            let lost = |(index, &taken)| if taken == 0 { 0 } else { taken & present(index) };
            graph.lost.clear();
            graph.lost.extend(graph.taken.iter().enumerate().map(lost));
            if graph.lost.iter().any(|&word| word != 0) {
                graph.values.discard(space, self.entries[*entry], &graph.lost)?;
            }
        }
        Ok(Fixpoint)
    }
}
