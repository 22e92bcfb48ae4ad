//! Where the tree overtakes the list.

use oet_core::{ListStore, TreeStore};

use super::{Race, STEPS};
use crate::stopwatch::Stopwatch;
use crate::subjects::Workload;
use crate::table::{Heading, Key, Quantity, Row, Table};

const MOST_UPDATES: usize = 128;
const SHOWN: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, MOST_UPDATES];

const CURVE: Heading = Heading {
    name: "few-updates",
    title: "List and tree after few updates",
    note: "Every number of updates up to 128 is timed. These are some of them.",
    key: "updates",
};

const CROSSOVER: Heading = Heading {
    name: "crossover",
    title: "Where the tree overtakes the list",
    note: "The number of updates that best divides the list's wins from the tree's. The\n\
           paper has the list ahead at 10 updates and the tree at 100.",
    key: "measure",
};

pub fn tables(stopwatch: Stopwatch) -> Vec<Table> {
    let entrants = |workload: Workload<u64>| {
        vec![workload.on("list", ListStore::default()), workload.on("tree", TreeStore::default())]
    };
    let races = Race::run(stopwatch, (1..=MOST_UPDATES).map(Workload::after).map(entrants));
    let curve = SHOWN.map(|updates| {
        let race = &races[updates - 1];
        let groups = [race.times(), vec![race.group(STEPS, &race.steps)]].concat();
        Row { key: Key::Size(updates), groups }
    });
    let crossover = |measure, tree_wins: fn(&Race) -> bool| {
        let updates = turning_point(races.iter().map(tree_wins)).map(|updates| updates as f64);
        let group = Quantity::counted("tree_wins", "tree wins from").of([("updates", updates)]);
        Row { key: Key::Name(measure), groups: vec![group] }
    };
    let crossovers = [
        crossover("update time", |race| race.update[1] < race.update[0]),
        crossover("lookup time", |race| race.lookup[1] < race.lookup[0]),
        crossover("nodes visited", |race| race.steps[1] < race.steps[0]),
    ];
    vec![CURVE.over(curve), CROSSOVER.over(crossovers)]
}

/// The position, from 1, of the start of the tail in which wins most outnumber losses. The tree's
/// depth rises and falls and timings are noisy, so the first win or the last loss would mislead.
fn turning_point(wins: impl DoubleEndedIterator<Item = bool> + ExactSizeIterator) -> Option<usize> {
    let (mut lead, mut best_lead, mut best) = (0, 0, None);
    for (index, won) in wins.enumerate().rev() {
        lead += if won { 1 } else { -1 };
        if lead > best_lead {
            (best_lead, best) = (lead, Some(index + 1));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    #[test]
    fn stray_wins_and_losses_do_not_move_the_turning_point() {
        let point = |wins: &str| super::turning_point(wins.bytes().map(|win| win == b'+'));
        assert_eq!(point("---++++"), Some(4));
        assert_eq!(point("+--++++-++"), Some(4));
        assert_eq!(point("+++"), Some(1));
        assert_eq!(point("-+---"), None);
    }
}
