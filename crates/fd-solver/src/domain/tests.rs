//! Every operation on small, dense and sparse domains, against a plain set.

use std::collections::BTreeSet;

use super::{Domain, Narrowed};
use crate::{IntSet, MAX_VALUE};

fn random_set(random: &mut fastrand::Rng, base: i64) -> BTreeSet<i64> {
    let span = [8, 64, 70, 300, 5000, 1 << 40][random.usize(..6)];
    let runs = (0..random.usize(1..8)).map(|_| (base + random.i64(0..span), random.i64(1..90)));
    let runs: Vec<_> = runs.collect();
    runs.into_iter().flat_map(|(low, length)| low..(low + length).min(base + span)).collect()
}

fn domain_of(set: &BTreeSet<i64>) -> Domain {
    Domain::from_ranges(set.iter().copied().collect::<IntSet>().ranges()).unwrap()
}

fn assert_holds(domain: &Domain, set: &BTreeSet<i64>, probe: i64) {
    assert!(domain.iter().eq(set.iter().copied()));
    assert_eq!(
        domain.ranges().collect::<Vec<_>>(),
        set.iter().copied().collect::<IntSet>().ranges()
    );
    assert_eq!(domain.bounds(), (*set.first().unwrap(), *set.last().unwrap()));
    assert_eq!(domain.size(), set.len() as u64);
    assert_eq!(domain.nth(domain.size() / 2), *set.iter().nth(set.len() / 2).unwrap());
    for probe in [probe, i64::MIN, i64::MAX] {
        assert_eq!(domain.contains(probe), set.contains(&probe));
        assert_eq!(domain.next_from(probe), set.range(probe..).next().copied());
        assert_eq!(domain.previous_from(probe), set.range(..=probe).next_back().copied());
        let window = set.range(probe..=probe.saturating_add(63)).map(|value| 1 << (value - probe));
        assert_eq!(domain.window(probe), window.sum());
    }
}

#[test]
fn narrowing_agrees_with_a_plain_set() {
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let base = [0, -40, -MAX_VALUE, MAX_VALUE - (1 << 40)][random.usize(..4)];
        let mut set = random_set(&mut random, base);
        let mut domain = domain_of(&set);
        for _ in 0..8 {
            let mut near =
                || set.iter().nth(random.usize(..set.len())).unwrap() + random.i64(-2..3);
            let (a, b) = (near(), near());
            assert_holds(&domain, &set, a);
            let (other, offset) = (random_set(&mut random, base), random.i64(-70..70));
            let words = [random.u64(..), random.u64(..)];
            let words = &words[..random.usize(1..3)];
            let in_words = |i: i64| {
                (0..64 * words.len() as i64).contains(&i)
                    && words[i as usize / 64] >> (i % 64) & 1 == 1
            };
            let meets = set.iter().any(|value| other.contains(&(value - offset)));
            assert_eq!(domain.meets(&domain_of(&other), offset), meets);
            let (narrowed, keeps): (_, &dyn Fn(i64) -> bool) = match random.u32(..9) {
                0 => (domain.within(a, i64::MAX), &|v| v >= a),
                1 => (domain.within(a, b), &|v| a <= v && v <= b),
                2 => (domain.without(a), &|v| v != a),
                3 => (domain.without_all([a, b, a].into_iter()), &|v| v != a && v != b),
                4 => (domain.outside(a, b), &|v| v < a || v > b),
                5 => (domain.keeping(|v| v % 3 != 0), &|v| v % 3 != 0),
                6 => (domain.keeping_words(a, words), &|v| in_words(v - a)),
                7 => (domain.only(a), &|v| v == a),
                _ => {
                    (domain.meeting(&domain_of(&other), offset), &|v| other.contains(&(v - offset)))
                }
            };
            let before = set.len();
            set.retain(|&value| keeps(value));
            match narrowed {
                Narrowed::Same => assert_eq!(set.len(), before, "seed {seed}"),
                Narrowed::Empty => {
                    assert!(set.is_empty(), "seed {seed}");
                    break;
                }
                Narrowed::To(smaller) => {
                    assert!(set.len() < before, "seed {seed}");
                    domain = smaller;
                }
            }
        }
    }
    assert_eq!(super::live_bytes(), 0);
}
