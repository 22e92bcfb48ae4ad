//! What the structures weigh, and which old values they keep alive.

use std::rc::Rc;

use oet_core::{
    AssertTable, CompactTreeStore, DepthTreeStore, ListStore, MapStore, ReplacementStore,
    ShortListStore, ShortTreeStore, Store, TrailStore, TreeStore, Var,
};

use crate::subjects::LIVE;
use crate::table::{Heading, Key, Quantity, Row, Table};

/// This many values complete a subtree and fill every arena, so no spare capacity goes uncounted.
const VALUES: u64 = (1 << 13) - 2;

pub fn bytes() -> Table {
    let heading = Heading {
        name: "bytes",
        title: "Bytes per value",
        note: "One variable with 8,190 values of 8 bytes. Overhead is the links, any stored\n\
               depths, and the record that backtracking needs. The paper counts heap cells.",
        key: "structure",
    };
    let list = bytes_per_value(ListStore::default());
    let rows = [
        ("list", list, Some(1.0)),
        ("tree", bytes_per_value(TreeStore::default()), Some(2.0)),
        ("compact leaves", bytes_per_value(CompactTreeStore::default()), Some(1.0)),
        ("depth at collectors", bytes_per_value(ShortTreeStore::default()), None),
        ("depth in every node", bytes_per_value(DepthTreeStore::default()), None),
        ("list for shortening", bytes_per_value(ShortListStore::default()), None),
    ];
    heading.over(rows.map(|(name, bytes, paper)| {
        let overhead = bytes - size_of::<u64>() as f64;
        let groups = vec![
            Quantity::measured("bytes", "bytes").of([("total", bytes), ("overhead", overhead)]),
            Quantity::measured("ratio", "÷ list")
                .of([("ours", Some(bytes / list)), ("paper", paper)]),
        ];
        Row { key: Key::Name(name), groups }
    }))
}

fn bytes_per_value(mut store: impl Store<u64>) -> f64 {
    let x = store.create(0);
    (1..VALUES).for_each(|value| store.insert(x, value).expect(LIVE));
    store.costs().bytes as f64 / VALUES as f64
}

const UPDATES: usize = 10_000;
const UPDATES_PER_MARK: usize = 100;
const OCCURRENCES: usize = 10;

/// Every value is a clone of one token, whose reference count tells how many are alive.
type Token = Rc<()>;

pub fn alive() -> Table {
    let heading = Heading {
        name: "alive",
        title: "Values still alive after 10,000 updates",
        note: "One variable with 10 occurrences: with no choice point, with one every 100\n\
               updates, and once those have been cut. Assert and retract knows of none.",
        key: "technique",
    };
    let replicate = |store: &mut ReplacementStore<Token>, var| {
        (1..OCCURRENCES).for_each(|_| _ = store.add_occurrence(var).expect(LIVE));
    };
    let rows = [
        ("list", survivors::<ListStore<_>>(|_, _| ())),
        ("tree", survivors::<TreeStore<_>>(|_, _| ())),
        ("map", survivors::<MapStore<_>>(|_, _| ())),
        ("trail", survivors::<TrailStore<_>>(|_, _| ())),
        ("replacement", survivors(replicate)),
        ("assert", [asserted_survivors(); 3]),
    ];
    heading.over(rows.map(|(name, counts)| {
        let cells = ["no_choice_points", "choice_points", "after_cut"].into_iter().zip(counts);
        Row {
            key: Key::Name(name),
            groups: vec![Quantity::counted("values", "values alive").of(cells)],
        }
    }))
}

fn copies_of(token: &Token) -> f64 {
    (Rc::strong_count(token) - 1) as f64
}

fn survivors<S: Store<Token> + Default>(add_occurrences: impl Fn(&mut S, Var)) -> [f64; 3] {
    let run = |with_marks: bool| {
        let (mut store, token, mut marks) = (S::default(), Token::default(), Vec::new());
        let x = store.create(token.clone());
        add_occurrences(&mut store, x);
        for update in 1..UPDATES {
            if with_marks && update % UPDATES_PER_MARK == 1 {
                marks.push(store.mark());
            }
            store.insert(x, token.clone()).expect(LIVE);
        }
        let before_cut = copies_of(&token);
        if let Some(&oldest) = marks.first() {
            store.release(oldest).expect(LIVE);
        }
        (before_cut, copies_of(&token))
    };
    let ((unmarked, _), (marked, cut)) = (run(false), run(true));
    [unmarked, marked, cut]
}

fn asserted_survivors() -> f64 {
    let (mut table, token) = (AssertTable::default(), Token::default());
    (0..UPDATES).for_each(|_| table.assert('x', token.clone()));
    copies_of(&token)
}
