//! The variants of section 4.2, beside the plain list and tree.

use oet_core::{
    CompactTreeStore, DepthTreeStore, ListStore, ShortListStore, ShortTreeStore, TreeStore,
};

use super::{Race, STEPS};
use crate::stopwatch::Stopwatch;
use crate::subjects::Workload;
use crate::table::{Heading, Key, Quantity, Row, Table};

pub fn table(stopwatch: Stopwatch) -> Table {
    let heading = Heading {
        name: "variants",
        title: "The variants after 10,000 updates",
        note: "Each handle was shortened after the last update, which is its best case.",
        key: "variant",
    };
    let workload = Workload::after(10_000);
    let entrants = vec![
        workload.on("list", ListStore::default()),
        workload.on_shortened("list, shortened", ShortListStore::default()),
        workload.on("tree", TreeStore::default()),
        workload.on("compact leaves", CompactTreeStore::default()),
        workload.on("depth at collectors", ShortTreeStore::default()),
        workload.on_shortened("depth at collectors, shortened", ShortTreeStore::default()),
        workload.on("depth in every node", DepthTreeStore::default()),
        workload.on_shortened("depth in every node, shortened", DepthTreeStore::default()),
    ];
    let race = &Race::run(stopwatch, [entrants])[0];
    heading.over(race.names.iter().enumerate().map(|(index, name)| {
        let times = [("update", race.update[index]), ("lookup", race.lookup[index])];
        let times = Quantity::measured("ns", "time (ns)").of(times);
        Row { key: Key::Name(name), groups: vec![times, STEPS.of([("lookup", race.steps[index])])] }
    }))
}
