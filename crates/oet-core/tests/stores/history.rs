//! Histories against a model that keeps a vector of values for each variable.

use oet_core::*;

fn remembers_every_value<S: KeepsHistory<String>>(new: impl Fn() -> S) {
    for seed in 0..12 {
        let (mut store, mut random) = (new(), fastrand::Rng::with_seed(seed));
        let mut model = vec![vec!["first".to_owned()]];
        let mut marks: Vec<(Mark, Vec<Vec<String>>)> = Vec::new();
        store.create("first".to_owned());
        for step in 0..300 {
            let (number, value) = (random.usize(..model.len()), step.to_string());
            match random.u32(0..60) {
                0 => {
                    store.create(value.clone());
                    model.push(vec![value]);
                }
                1..5 => marks.push((store.mark(), model.clone())),
                5 if !marks.is_empty() => {
                    marks.truncate(random.usize(1..=marks.len()));
                    let (mark, state) = marks.last().unwrap();
                    store.undo(*mark).unwrap();
                    model = state.clone();
                }
                _ => {
                    store.update(number, |_| Some(value.clone()));
                    model[number].push(value);
                }
            }
            for (number, values) in model.iter().enumerate() {
                let history = store.history_by_number(number);
                assert_eq!(history.len(), values.len());
                assert!(history.iter().eq(values), "seed {seed}, step {step}");
                for index in [random.usize(..values.len()), values.len(), usize::MAX] {
                    assert_eq!(history.get(index), values.get(index));
                }
                for (mark, state) in &marks {
                    let then = state.get(number).map_or(&[][..], Vec::as_slice);
                    assert_eq!(history.at(*mark), Ok(then.last()));
                    assert_eq!(history.len_at(*mark), Ok(then.len()));
                }
            }
        }
    }
}

#[test]
fn lists() {
    remembers_every_value(ListStore::default);
    remembers_every_value(ShortListStore::default);
}

#[test]
fn trees() {
    for depth in [1, 3, StartDepth::MAX].map(|depth| StartDepth::new(depth).unwrap()) {
        remembers_every_value(|| TreeStore::with_start_depth(depth));
        remembers_every_value(|| CompactTreeStore::with_start_depth(depth));
        remembers_every_value(|| ShortTreeStore::with_start_depth(depth));
        remembers_every_value(|| DepthTreeStore::with_start_depth(depth));
    }
}

#[test]
fn stale_variables_and_marks_are_refused() {
    let mut store = TreeStore::default();
    let x = store.create(1);
    let (outer, y, inner) = (store.mark(), store.create(2), store.mark());
    store.undo(outer).unwrap();
    assert_eq!(store.history(y).err(), Some(Error::StaleVariable));
    assert_eq!(store.root(y).err(), Some(Error::StaleVariable));
    assert_eq!(store.history(x).unwrap().at(inner), Err(Error::StaleMark));
}
