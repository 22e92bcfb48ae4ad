//! The paper's two tables, with its figures beside ours.

use oet_core::{StartDepth, TreeStore};

use super::{Race, STEPS};
use crate::stopwatch::Stopwatch;
use crate::subjects::Workload;
use crate::table::{Heading, Key, Quantity, Row, Table};

/// The paper's seconds for 100,000 operations: updates on two structures, then lookups on both.
type Seconds = [f64; 4];

/// Updates, the seconds of list and tree in ilProlog and in SICStus, and the depth of the tree.
const TABLE_1: [(usize, Seconds, Seconds, f64); 4] = [
    (10, [0.07, 0.16, 0.07, 0.08], [0.18, 0.32, 0.19, 0.22], 6.0),
    (100, [0.53, 0.28, 0.51, 0.15], [1.50, 0.62, 1.82, 0.41], 12.0),
    (1_000, [4.88, 0.39, 4.85, 0.20], [14.67, 0.90, 18.11, 0.53], 18.0),
    (10_000, [49.86, 0.52, 48.82, 0.27], [147.1, 1.29, 181.2, 0.82], 26.0),
];

/// Updates, and the seconds of starting depths 1 and 10 in ilProlog.
const TABLE_2: [(usize, Seconds); 5] = [
    (10, [0.16, 0.27, 0.08, 0.11]),
    (100, [0.28, 0.32, 0.15, 0.15]),
    (1_000, [0.39, 0.31, 0.20, 0.12]),
    (10_000, [0.52, 0.42, 0.27, 0.20]),
    (100_000, [0.66, 0.57, 0.34, 0.29]),
];

fn first_over_second(times: &[f64]) -> f64 {
    times[0] / times[1]
}

pub fn table1(stopwatch: Stopwatch) -> Table {
    let heading = Heading {
        name: "table1",
        title: "Table 1: one variable after many updates",
        note: "Each timed update is undone, and its time includes that. The ilprolog, sicstus\n\
               and paper columns are the paper's. A ratio above 1 favours the tree.",
        key: "updates",
    };
    let races =
        Race::run(stopwatch, TABLE_1.map(|row| Workload::after(row.0).on_representations()));
    heading.over(TABLE_1.into_iter().zip(races).map(
        |((updates, ilprolog, sicstus, depth), race)| {
            let ratios = |quantity: Quantity, ours: &[f64], offset: usize| {
                let times = [
                    ("ours", ours),
                    ("ilprolog", &ilprolog[offset..]),
                    ("sicstus", &sicstus[offset..]),
                ];
                quantity.of(times.map(|(name, times)| (name, first_over_second(times))))
            };
            let mut groups = race.times();
            groups.extend([
                ratios(Quantity::measured("update_ratio", "update, list ÷ tree"), &race.update, 0),
                ratios(Quantity::measured("lookup_ratio", "lookup, list ÷ tree"), &race.lookup, 2),
                STEPS.of([
                    ("list", race.steps[0]),
                    ("tree", race.steps[1]),
                    ("paper", Some(depth)),
                ]),
            ]);
            Row { key: Key::Size(updates), groups }
        },
    ))
}

pub fn table2(stopwatch: Stopwatch) -> Table {
    let heading = Heading {
        name: "table2",
        title: "Table 2: trees that start at depth 1 and at depth 10",
        note: "The paper's ratios are from ilProlog. A ratio above 1 favours depth 10.",
        key: "updates",
    };
    let entrants = |updates| {
        Vec::from([("depth_1", 1), ("depth_10", 10)].map(|(name, depth)| {
            let depth = StartDepth::new(depth).expect("the paper's depths are in range");
            Workload::after(updates).on(name, TreeStore::with_start_depth(depth))
        }))
    };
    let races = Race::run(stopwatch, TABLE_2.map(|row| entrants(row.0)));
    heading.over(TABLE_2.into_iter().zip(races).map(|((updates, paper), race)| {
        let ratios = |quantity: Quantity, ours: &[f64], paper: &[f64]| {
            quantity.of([("ours", first_over_second(ours)), ("paper", first_over_second(paper))])
        };
        let mut groups = race.times();
        groups.extend([
            race.group(STEPS, &race.steps),
            ratios(
                Quantity::measured("update_ratio", "update, depth 1 ÷ 10"),
                &race.update,
                &paper,
            ),
            ratios(
                Quantity::measured("lookup_ratio", "lookup, depth 1 ÷ 10"),
                &race.lookup,
                &paper[2..],
            ),
        ]);
        Row { key: Key::Size(updates), groups }
    }))
}
