//! Sets up each technique for timing. As in the paper, every timed update is undone at once.

use std::hint::black_box;

use oet_core::{
    AssertTable, ListStore, MapStore, ReplacementStore, Shorten, Store, TrailStore, TreeStore, Var,
};

use crate::stopwatch::{Operation, Subject};

/// Timings visit at most this many variables in turn, spread evenly over all that there are.
const SAMPLE: usize = 16;

/// The state that a timing starts from.
#[derive(Clone, Copy)]
pub struct Workload<T> {
    /// The values that each timed variable has had, its first included, as the paper counts.
    pub updates: usize,
    pub variables: usize,
    /// Only replacement has to know. Elsewhere an occurrence is a copy of a handle or a key.
    pub occurrences: usize,
    pub value: T,
}

impl Workload<u64> {
    /// The paper's setting: one variable.
    pub fn after(updates: usize) -> Self {
        Self { updates, variables: 1, occurrences: 1, value: 0 }
    }
}

/// A subject, its name, and the nodes that one of its lookups visits, if it counts them.
pub struct Entrant {
    pub name: &'static str,
    pub steps: Option<f64>,
    pub subject: Box<dyn Subject>,
}

impl<T: Clone + 'static> Workload<T> {
    /// The four representations that the solver offers.
    pub fn on_representations(&self) -> Vec<Entrant> {
        vec![
            self.on("list", ListStore::default()),
            self.on("tree", TreeStore::default()),
            self.on("map", MapStore::default()),
            self.on("trail", TrailStore::default()),
        ]
    }

    pub fn on_all_techniques(&self) -> Vec<Entrant> {
        let mut entrants = self.on_representations();
        entrants.extend([self.on_replacement(), self.on_assert_table()]);
        entrants
    }

    pub fn on(&self, name: &'static str, mut store: impl Store<T> + 'static) -> Entrant {
        let sample = self.fill(&mut store);
        self.timing(name, store, &sample)
    }

    pub fn on_shortened(
        &self,
        name: &'static str,
        mut store: impl Shorten<T> + 'static,
    ) -> Entrant {
        let sample = self.fill(&mut store).into_iter();
        let targets: Vec<_> = sample.map(|var| store.shorten(var.into()).expect(LIVE)).collect();
        let steps = steps_of(&store, || _ = store.lookup_from(targets[0]));
        let (mark, value) = (store.mark(), self.value.clone());
        let subject = subject(
            store,
            targets,
            |store, handle| _ = black_box(store.lookup_from(handle)),
            move |store, handle| {
                store.insert_from(handle, value.clone()).and(store.undo(mark)).expect(LIVE);
            },
        );
        Entrant { name, steps, subject }
    }

    fn on_replacement(&self) -> Entrant {
        let mut store = ReplacementStore::default();
        let sample = self.fill(&mut store);
        for &var in &sample {
            (1..self.occurrences).for_each(|_| _ = store.add_occurrence(var).expect(LIVE));
        }
        self.timing("replacement", store, &sample)
    }

    /// Its updates cannot be undone, and need not be: the table does not grow.
    fn on_assert_table(&self) -> Entrant {
        let (mut table, value) = (AssertTable::default(), self.value.clone());
        (0..self.variables).for_each(|key| table.assert(key, value.clone()));
        for key in self.sample() {
            (1..self.updates).for_each(|_| table.assert(key, value.clone()));
        }
        let subject = subject(
            table,
            self.sample().collect(),
            |table, key| drop(black_box(table.lookup(&key))),
            move |table, key| table.assert(key, value.clone()),
        );
        Entrant { name: "assert", steps: None, subject }
    }

    fn sample(&self) -> impl Iterator<Item = usize> + use<T> {
        (0..self.variables).step_by(self.variables.div_ceil(SAMPLE))
    }

    /// Updates one variable after the other, which lays a list's cells side by side: its best case.
    fn fill(&self, store: &mut impl Store<T>) -> Vec<Var> {
        let all: Vec<_> = (0..self.variables).map(|_| store.create(self.value.clone())).collect();
        let sample: Vec<_> = self.sample().map(|number| all[number]).collect();
        for &var in &sample {
            (1..self.updates).for_each(|_| store.insert(var, self.value.clone()).expect(LIVE));
        }
        sample
    }

    fn timing(
        &self,
        name: &'static str,
        mut store: impl Store<T> + 'static,
        vars: &[Var],
    ) -> Entrant {
        let steps = steps_of(&store, || _ = store.lookup(vars[0]));
        let (mark, value) = (store.mark(), self.value.clone());
        let subject = subject(
            store,
            vars.iter().map(|var| var.number()).collect(),
            |store, number| _ = black_box(store.get(number)),
            move |store, number| {
                store.update(number, |_| Some(value.clone()));
                store.undo(mark).expect(LIVE);
            },
        );
        Entrant { name, steps, subject }
    }
}

pub const LIVE: &str = "an experiment undoes none of its own variables or marks";

fn steps_of<T>(store: &impl Store<T>, lookup: impl FnOnce()) -> Option<f64> {
    let before = store.costs().steps?;
    lookup();
    Some((store.costs().steps? - before) as f64)
}

fn subject<S: 'static, H: Copy + 'static>(
    state: S,
    targets: Vec<H>,
    lookup: impl Fn(&S, H) + 'static,
    update: impl Fn(&mut S, H) + 'static,
) -> Box<dyn Subject> {
    Box::new(Loops { state, targets, lookup, update })
}

/// Compiled once for each technique, so that no dynamic call is timed.
struct Loops<S, H, L, U> {
    state: S,
    targets: Vec<H>,
    lookup: L,
    update: U,
}

impl<S, H: Copy, L: Fn(&S, H), U: Fn(&mut S, H)> Subject for Loops<S, H, L, U> {
    fn repeat(&mut self, operation: Operation, times: usize) {
        let targets = self.targets.iter().cycle().take(times);
        match operation {
            Operation::Update => {
                for &target in targets {
                    (self.update)(black_box(&mut self.state), target);
                }
            }
            Operation::Lookup => {
                for &target in targets {
                    (self.lookup)(black_box(&self.state), target);
                }
            }
        }
    }
}
