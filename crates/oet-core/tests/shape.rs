//! The tree against what the paper's Prolog program builds.

use oet_core::{Store, TreeStore};

fn depths() -> impl Iterator<Item = u64> {
    let mut store = TreeStore::default();
    let x = store.create(());
    std::iter::repeat_with(move || {
        let before = store.costs().steps.unwrap();
        store.insert(x, ()).unwrap();
        store.costs().steps.unwrap() - before
    })
}

#[test]
fn a_lookup_visits_as_many_nodes_as_in_prolog() {
    let rows = include_str!("shapes.tsv").lines().skip(1);
    let expected: Vec<u64> =
        rows.map(|row| row.split('\t').nth(1).unwrap().parse().unwrap()).collect();
    assert_eq!(depths().take(64).collect::<Vec<_>>(), expected);
}

#[test]
fn the_depth_keeps_to_the_papers_bound() {
    for (updates, depth) in (1..=100_000u64).zip(depths()) {
        let collectors = (updates + 2).next_power_of_two().ilog2() - 1;
        assert!(depth <= 2 * u64::from(collectors), "{depth} after {updates}");
    }
}
