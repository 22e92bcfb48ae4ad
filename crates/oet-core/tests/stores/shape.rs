//! The tree against what the paper's Prolog program builds.

use oet_core::{
    CompactTreeStore, DepthTreeStore, Error, ShortTreeStore, StartDepth, Store, TreeStore,
};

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

#[test]
fn the_depths_are_those_of_table_1() {
    let depths: Vec<u64> = depths().take(100_000).collect();
    let rows = [10, 100, 1_000, 10_000, 100_000].map(|updates| depths[updates - 1]);
    assert_eq!(rows, [6, 12, 18, 26, 31]);
}

#[test]
fn the_nodes_form_the_same_term_as_in_prolog() {
    let mut store = TreeStore::default();
    let x = store.create(1);
    for (updates, row) in (1..).zip(include_str!("shapes.tsv").lines().skip(1)) {
        let root = store.root(x).unwrap();
        assert_eq!(format!("{updates}\t{}\t{root}", root.lookup_path().count()), row);
        store.insert(x, updates + 1).unwrap();
    }
    let nodes = store.root_by_number(0).descendants();
    let collectors: Vec<_> = nodes.filter(|n| n.is_collector()).map(|n| *n.value()).collect();
    assert_eq!(collectors, [1, 3, 7, 15, 31, 63]);
}

/// The term of `values` below a collector, by cutting them up as the paper describes.
fn collector_term(values: &[u32], depth: u32) -> String {
    term(values, depth, |rest| collector_term(rest, depth + 1))
}

fn subtree_term(values: &[u32], depth: u32) -> String {
    term(values, depth.saturating_sub(1), |rest| subtree_term(rest, depth - 1))
}

fn term(values: &[u32], left_depth: u32, right: impl Fn(&[u32]) -> String) -> String {
    let Some((first, rest)) = values.split_first() else { return "_".to_owned() };
    let (left, rest) = rest.split_at(rest.len().min((1 << left_depth) - 1));
    format!("tree({},{first},{})", subtree_term(left, left_depth), right(rest))
}

macro_rules! has_the_papers_shape {
    ($($test:ident: $store:ident,)*) => {$(
        #[test]
        fn $test() {
            for depth in [1, 2, 3, 10, StartDepth::MAX] {
                let mut store = $store::with_start_depth(StartDepth::new(depth).unwrap());
                let (x, mut values) = (store.create(0), vec![0]);
                for value in 1..140 {
                    let mark = store.mark();
                    (0..value % 7).for_each(|undone| store.insert(x, undone).unwrap());
                    store.undo(mark).unwrap();
                    store.insert(x, value).unwrap();
                    values.push(value);
                    assert_eq!(store.root(x).unwrap().to_string(), collector_term(&values, depth));
                }
            }
        }
    )*};
}

has_the_papers_shape! {
    the_plain_tree_keeps_its_shape_at_any_start_depth: TreeStore,
    compact_leaves_keep_the_shape: CompactTreeStore,
    depths_at_collectors_keep_the_shape: ShortTreeStore,
    depths_in_every_node_keep_the_shape: DepthTreeStore,
}

#[test]
fn absurd_start_depths_are_refused() {
    for depth in [0, 33, 200] {
        assert_eq!(StartDepth::new(depth), Err(Error::StartDepth));
    }
}
