//! Random operations on every representation, against a plain model that copies its state.

use std::rc::Rc;

use oet_core::*;

/// Owns heap memory, and counts its live copies through the shared token.
type Value = (String, Rc<()>);

fn agrees_with_a_plain_model<S: Store<Value>>(new: impl Fn() -> S) {
    for seed in 0..60 {
        let (mut store, mut random, token) = (new(), fastrand::Rng::with_seed(seed), Rc::new(()));
        let mut live: Vec<(Var, String)> = Vec::new();
        let mut marks: Vec<(Mark, Vec<_>, usize)> = Vec::new();
        let (mut stale_vars, mut stale_marks) = (Vec::new(), Vec::new());
        for step in 0..400 {
            let value = (step.to_string(), token.clone());
            match random.u32(0..40) {
                0..2 => live.push((store.create(value), step.to_string())),
                2..6 => {
                    drop(value);
                    marks.push((store.mark(), live.clone(), Rc::strong_count(&token)));
                }
                6..8 if !marks.is_empty() => {
                    drop(value);
                    let depth = random.usize(..marks.len());
                    stale_marks.extend(marks.drain(depth + 1..).map(|mark| mark.0));
                    let (mark, state, values) = &marks[depth];
                    store.undo(*mark).unwrap();
                    stale_vars.extend(live[state.len()..].iter().map(|(var, _)| *var));
                    live = state.clone();
                    assert_eq!(Rc::strong_count(&token), *values, "undone values are dropped");
                }
                8 if !marks.is_empty() => {
                    let depth = random.usize(..marks.len());
                    store.release(marks[depth].0).unwrap();
                    stale_marks.extend(marks.drain(depth..).map(|mark| mark.0));
                }
                _ if !live.is_empty() => {
                    let chosen = random.usize(..live.len()).min(random.usize(..live.len()));
                    store.insert(live[chosen].0, value).unwrap();
                    live[chosen].1 = step.to_string();
                }
                _ => {}
            }
            assert_eq!(store.len(), live.len());
            for (var, expected) in &live {
                assert_eq!(&store.lookup(*var).unwrap().0, expected, "seed {seed}, step {step}");
            }
            for &var in &stale_vars {
                assert_eq!(store.lookup(var), Err(Error::StaleVariable));
            }
            for &mark in &stale_marks {
                assert_eq!(store.undo(mark), Err(Error::StaleMark));
            }
        }
    }
}

#[test]
fn list() {
    agrees_with_a_plain_model(ListStore::default);
}

#[test]
fn tree() {
    agrees_with_a_plain_model(TreeStore::default);
    agrees_with_a_plain_model(|| TreeStore::with_start_depth(StartDepth::new(3).unwrap()));
}

#[test]
fn tree_variants() {
    for depth in [1, 2, 10, StartDepth::MAX].map(|depth| StartDepth::new(depth).unwrap()) {
        agrees_with_a_plain_model(|| CompactTreeStore::with_start_depth(depth));
        agrees_with_a_plain_model(|| ShortTreeStore::with_start_depth(depth));
        agrees_with_a_plain_model(|| DepthTreeStore::with_start_depth(depth));
    }
}

#[test]
fn list_with_shortened_handles() {
    agrees_with_a_plain_model(ShortListStore::default);
}

#[test]
fn replacement() {
    agrees_with_a_plain_model(ReplacementStore::default);
}

#[test]
fn map() {
    agrees_with_a_plain_model(MapStore::default);
}

#[test]
fn trail() {
    agrees_with_a_plain_model(TrailStore::default);
}

#[test]
fn handles_and_marks_of_another_store_are_refused() {
    let (mut ours, mut theirs) = (TreeStore::default(), TreeStore::default());
    ours.create(1);
    ours.mark();
    assert_eq!(ours.insert(theirs.create(2), 3), Err(Error::StaleVariable));
    assert_eq!(ours.undo(theirs.mark()), Err(Error::StaleMark));
}

#[test]
fn the_trail_saves_a_value_once_per_mark() {
    let mut store = TrailStore::default();
    let x = store.create(0);
    store.mark();
    store.insert(x, 1).unwrap();
    let bytes = store.costs().bytes;
    for value in 2..100 {
        let inner = store.mark();
        store.insert(x, value).unwrap();
        store.undo(inner).unwrap();
        store.release(inner).unwrap();
        store.insert(x, value).unwrap();
    }
    assert_eq!(store.costs().bytes, bytes);
}
