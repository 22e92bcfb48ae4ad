//! What sets replacement, and assert and retract, apart from the other techniques.

use std::rc::Rc;

use oet_core::{AssertTable, ReplacementStore, Store, TreeStore};

#[test]
fn replacement_rewrites_exactly_the_occurrences_of_one_variable() {
    for seed in 0..40 {
        let (mut store, mut random) = (ReplacementStore::default(), fastrand::Rng::with_seed(seed));
        // Each occurrence with the variable it belongs to, and each variable's value.
        let mut occurrences: Vec<_> = (0..3).map(|i| (store.create(String::new()), i)).collect();
        let mut values = vec![String::new(); 3];
        let mut marks = vec![(store.mark(), occurrences.clone(), values.clone())];
        for step in 0..300 {
            let (var, variable) = occurrences[random.usize(..occurrences.len())];
            match random.u32(0..20) {
                0..2 => marks.push((store.mark(), occurrences.clone(), values.clone())),
                2 => {
                    marks.truncate(random.usize(1..=marks.len()));
                    let mark;
                    (mark, occurrences, values) = marks.last().unwrap().clone();
                    store.undo(mark).unwrap();
                }
                3..9 => occurrences.push((store.add_occurrence(var).unwrap(), variable)),
                _ => {
                    store.insert(var, step.to_string()).unwrap();
                    values[variable] = step.to_string();
                }
            }
            for &(var, variable) in &occurrences {
                assert_eq!(store.lookup(var), Ok(&values[variable]), "seed {seed}, step {step}");
            }
        }
    }
}

#[test]
fn replacement_makes_a_copy_for_each_occurrence() {
    let mut store = ReplacementStore::default();
    let (x, value) = (store.create(Rc::new(0)), Rc::new(1));
    for _ in 1..50 {
        store.add_occurrence(x).unwrap();
    }
    store.insert(x, value.clone()).unwrap();
    assert_eq!(Rc::strong_count(&value), 1 + 50);
}

#[test]
fn a_failed_branch_leaves_its_assert_behind() {
    let (mut store, mut table) = (TreeStore::default(), AssertTable::default());
    let x = store.create("before");
    table.assert(x, "before");

    let mark = store.mark();
    store.insert(x, "in the branch").unwrap();
    table.assert(x, "in the branch");
    store.undo(mark).unwrap();

    assert_eq!(store.lookup(x), Ok(&"before"));
    assert_eq!(table.lookup(&x), Some("in the branch"));
}

#[test]
fn a_table_lookup_builds_a_fresh_copy() {
    let mut table = AssertTable::default();
    table.assert('x', vec![1, 2]);
    let (first, second) = (table.lookup(&'x').unwrap(), table.lookup(&'x').unwrap());
    assert_ne!(first.as_ptr(), second.as_ptr());
    assert_eq!(table.retract(&'x'), Some(vec![1, 2]));
    assert_eq!(table.lookup(&'x'), None);
}
