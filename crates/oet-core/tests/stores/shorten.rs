//! Shortened handles: what they see, what they save, and what an undo does to them.

use oet_core::*;

/// Keeps every handle ever made, so that many outlive the node they started at.
fn all_handles_agree<S: Shorten<String> + KeepsHistory<String>>(new: impl Fn() -> S) {
    for seed in 0..30 {
        let (mut store, mut random) = (new(), fastrand::Rng::with_seed(seed));
        let mut model = vec![vec![String::new()]; 3];
        let mut handles: Vec<ShortVar> =
            (0..model.len()).map(|_| store.create(String::new()).into()).collect();
        let mut marks = vec![(store.mark(), model.clone())];
        for step in 0..400 {
            let handle = handles[random.usize(..handles.len())];
            match random.u32(0..40) {
                0..3 => marks.push((store.mark(), model.clone())),
                3 => {
                    marks.truncate(random.usize(1..=marks.len()));
                    let (mark, state) = marks.last().unwrap();
                    store.undo(*mark).unwrap();
                    model = state.clone();
                }
                4..12 => handles.push(store.shorten(handle).unwrap()),
                _ => {
                    store.insert_from(handle, step.to_string()).unwrap();
                    model[handle.var().number()].push(step.to_string());
                }
            }
            for &handle in &handles {
                let expected = model[handle.var().number()].last();
                assert_eq!(store.lookup_from(handle).ok(), expected, "seed {seed}, step {step}");
            }
            // Finding a value by its index relies on the shape being right.
            let values = &model[handle.var().number()];
            let history = store.history(handle.var()).unwrap();
            assert_eq!(history.get(values.len() - 1), values.last());
        }
    }
}

#[test]
fn all_handles_see_the_same_updates_and_undos() {
    all_handles_agree(ShortListStore::default);
    for depth in [1, 3].map(|depth| StartDepth::new(depth).unwrap()) {
        all_handles_agree(|| ShortTreeStore::with_start_depth(depth));
        all_handles_agree(|| DepthTreeStore::with_start_depth(depth));
    }
}

/// The steps of a lookup of the 1,000th value: by a full handle, by a shortened one, by the same
/// after an undo that spares its start, and by one whose start was undone.
fn steps_of_handles(mut store: impl Shorten<u32>) -> [u64; 4] {
    let x = store.create(1);
    (2..=1000).for_each(|value| store.insert(x, value).unwrap());
    let spared = store.shorten(x.into()).unwrap();
    let (full, short) = (steps(&store, x.into()), steps(&store, spared));

    let mark = store.mark();
    (1001..=1100).for_each(|value| store.insert_from(spared, value).unwrap());
    let undone = store.shorten(spared).unwrap();
    store.undo(mark).unwrap();
    // Another variable moves into the freed nodes.
    let y = store.create(0);
    (0..200).for_each(|value| store.insert(y, value).unwrap());
    [full, short, steps(&store, spared), steps(&store, undone)]
}

fn steps(store: &impl Shorten<u32>, handle: ShortVar) -> u64 {
    let before = store.costs().steps.unwrap();
    assert_eq!(store.lookup_from(handle), Ok(&1000));
    store.costs().steps.unwrap() - before
}

#[test]
fn a_handle_keeps_its_head_start_until_its_node_is_undone() {
    assert_eq!(steps_of_handles(ShortListStore::default()), [1000, 1, 1, 1000]);
    assert_eq!(steps_of_handles(ShortTreeStore::default()), [18, 10, 10, 18]);
    assert_eq!(steps_of_handles(DepthTreeStore::default()), [18, 10, 10, 18]);
}

#[test]
fn a_handle_goes_stale_with_its_variable() {
    let mut store = ShortTreeStore::default();
    let mark = store.mark();
    let x = store.create(1);
    let handle = store.shorten(x.into()).unwrap();
    store.undo(mark).unwrap();
    store.create(2);
    assert_eq!(store.lookup_from(handle), Err(Error::StaleVariable));
    assert_eq!(store.insert_from(handle, 3), Err(Error::StaleVariable));
    assert_eq!(store.shorten(handle), Err(Error::StaleVariable));
}
