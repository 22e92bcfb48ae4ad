//! The operations of every representation and variant, after few and after many updates.
//!
//! Run some of them with `cargo bench --bench stores -- lookup/tree`.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Bencher, BenchmarkId, Criterion};
use oet_core::{
    AssertTable, CompactTreeStore, DepthTreeStore, KeepsHistory, ListStore, MapStore,
    ReplacementStore, ShortListStore, ShortTreeStore, Shorten, StartDepth, Store, TrailStore,
    TreeStore, Var,
};

const UPDATES: [u64; 4] = [10, 100, 1_000, 10_000];

fn bench(c: &mut Criterion, operation: &str, id: (&str, u64), run: impl FnMut(&mut Bencher)) {
    c.benchmark_group(operation).bench_function(BenchmarkId::new(id.0, id.1), run);
}

fn filled<S: Store<u64>>(mut store: S, updates: u64) -> (S, Var) {
    let x = store.create(0);
    (1..updates).for_each(|value| store.insert(x, value).unwrap());
    (store, x)
}

fn operations<S: Store<u64>>(c: &mut Criterion, name: &str, new: impl Fn() -> S) {
    for updates in UPDATES {
        let (mut store, x) = filled(new(), updates);
        let mark = store.mark();
        bench(c, "lookup", (name, updates), |b| b.iter(|| *store.get(black_box(x.number()))));
        bench(c, "update", (name, updates), |b| {
            b.iter(|| {
                store.update(black_box(x.number()), |value| Some(value + 1));
                store.undo(mark)
            })
        });
    }
    // Unlike the paper's loops, a search changes the variables and paths from call to call.
    for variables in [16, 1_024] {
        let mut store = new();
        (0..variables).for_each(|value| _ = store.create(value));
        bench(c, "search", (name, variables), |b| b.iter(|| search(&mut store, 6, 1)));
    }
}

/// A binary search tree of this depth, with eight updates and eight lookups at each node.
fn search(store: &mut impl Store<u64>, depth: u32, mut seed: u64) {
    if depth == 0 {
        return;
    }
    let (mark, variables) = (store.mark(), store.len() as u64);
    let mut pick = || {
        seed = seed.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        (((seed >> 32) * variables) >> 32) as usize
    };
    for _ in 0..2 {
        for _ in 0..8 {
            let other = *store.get(pick());
            store.update(pick(), |value| Some(value ^ other));
        }
        search(store, depth - 1, pick() as u64);
        store.undo(mark).unwrap();
    }
    store.release(mark).unwrap();
}

fn shortened<S: Shorten<u64> + Default>(c: &mut Criterion, name: &str) {
    for updates in UPDATES {
        let (mut store, x) = filled(S::default(), updates);
        let (handle, mark) = (store.shorten(x.into()).unwrap(), store.mark());
        bench(c, "lookup", (name, updates), |b| {
            b.iter(|| store.lookup_from(black_box(handle)).copied())
        });
        bench(c, "update", (name, updates), |b| {
            b.iter(|| store.insert_from(black_box(handle), 0).and(store.undo(mark)))
        });
    }
}

fn history<S: KeepsHistory<u64> + Default>(c: &mut Criterion, name: &str) {
    for updates in UPDATES {
        let (mut store, x) = filled(S::default(), updates / 2);
        let mark = store.mark();
        (updates / 2..updates).for_each(|value| store.insert(x, value).unwrap());
        let (history, middle) = (store.history(x).unwrap(), updates as usize / 2);
        bench(c, "history-get", (name, updates), |b| b.iter(|| history.get(black_box(middle))));
        bench(c, "history-at", (name, updates), |b| b.iter(|| history.at(black_box(mark))));
    }
}

fn replacement(c: &mut Criterion) {
    for occurrences in [1, 10, 1_000] {
        let (mut store, x) = filled(ReplacementStore::default(), 1);
        (1..occurrences).for_each(|_| _ = store.add_occurrence(x));
        let mark = store.mark();
        bench(c, "update-by-occurrences", ("replacement", occurrences), |b| {
            b.iter(|| store.insert(black_box(x), 1).and(store.undo(mark)))
        });
    }
}

fn assert_and_retract(c: &mut Criterion) {
    for words in [1, 100, 10_000] {
        let (mut table, value) = (AssertTable::default(), vec![0u64; words as usize]);
        table.assert(0, value.clone());
        bench(c, "lookup-by-words", ("assert", words), |b| b.iter(|| table.lookup(black_box(&0))));
        bench(c, "update-by-words", ("assert", words), |b| {
            b.iter(|| table.assert(black_box(0), value.clone()))
        });
    }
}

fn main() {
    let c = &mut Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(30)
        .configure_from_args();
    let ten = StartDepth::new(10).unwrap();
    operations(c, "list", ListStore::default);
    operations(c, "tree", TreeStore::default);
    operations(c, "map", MapStore::default);
    operations(c, "trail", TrailStore::default);
    operations(c, "compact-leaves", CompactTreeStore::default);
    operations(c, "start-depth-10", || TreeStore::with_start_depth(ten));
    operations(c, "depth-at-collectors", ShortTreeStore::default);
    operations(c, "depth-in-every-node", DepthTreeStore::default);
    shortened::<ShortListStore<_>>(c, "shortened-list");
    shortened::<ShortTreeStore<_>>(c, "shortened-depth-at-collectors");
    shortened::<DepthTreeStore<_>>(c, "shortened-depth-in-every-node");
    history::<ListStore<_>>(c, "list");
    history::<TreeStore<_>>(c, "tree");
    replacement(c);
    assert_and_retract(c);
    c.final_summary();
}
