//! The claims of section 1: what each technique's cost depends on.

use super::Race;
use crate::stopwatch::Stopwatch;
use crate::subjects::Workload;
use crate::table::{Heading, Key, Row, Table};

const SIZES: [usize; 5] = [1, 10, 100, 1_000, 10_000];

const UPDATES: Heading = Heading {
    name: "scaling-updates",
    title: "Six techniques as the updates to a variable grow",
    note: "The paper expects the list to grow linearly and the tree logarithmically.",
    key: "updates",
};

const VARIABLES: Heading = Heading {
    name: "scaling-variables",
    title: "Six techniques as the number of variables grows",
    note: "The paper expects the map to grow logarithmically. Up to 16 of the variables are\n\
           timed in turn, after 10 updates each.",
    key: "variables",
};

const OCCURRENCES: Heading = Heading {
    name: "scaling-occurrences",
    title: "Six techniques as the occurrences of a variable grow",
    note: "The paper expects an update by replacement to grow linearly. To the other five\n\
           an occurrence is a copy of a handle, which they never see.",
    key: "occurrences",
};

const WORDS: Heading = Heading {
    name: "scaling-size",
    title: "Six techniques as the value grows, in words of 8 bytes",
    note: "The paper expects a lookup by assert and retract to grow linearly. Every update\n\
           grows too, because its time includes building the new value.",
    key: "words",
};

pub fn tables(stopwatch: Stopwatch) -> Vec<Table> {
    let base = Workload::after(10);
    let Workload { updates, variables, occurrences, .. } = base;
    vec![
        sweep(stopwatch, UPDATES, |updates| Workload { updates, ..base }),
        sweep(stopwatch, VARIABLES, |variables| Workload { variables, ..base }),
        sweep(stopwatch, OCCURRENCES, |occurrences| Workload { occurrences, ..base }),
        sweep(stopwatch, WORDS, |words| Workload {
            updates,
            variables,
            occurrences,
            value: vec![1u64; words],
        }),
    ]
}

fn sweep<T: Clone + 'static>(
    stopwatch: Stopwatch,
    heading: Heading,
    workload: impl Fn(usize) -> Workload<T>,
) -> Table {
    let races = Race::run(stopwatch, SIZES.map(|size| workload(size).on_all_techniques()));
    let row = |(size, race): (usize, Race)| Row { key: Key::Size(size), groups: race.times() };
    heading.over(SIZES.into_iter().zip(races).map(row))
}
