//! The bytes that stores report, against the allocator. Replacing that takes a binary of its own.

use std::alloc::System;

use oet_core::*;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Just below a power of two, so that no arena has spare capacity.
const VALUES: u64 = (1 << 13) - 2;

fn bytes_per_value<S: Store<u64> + Default>() -> f64 {
    let region = Region::new(ALLOCATOR);
    let mut store = S::default();
    let x = store.create(0);
    (1..VALUES).for_each(|value| store.insert(x, value).unwrap());
    let allocated = (region.change().bytes_allocated - region.change().bytes_deallocated) as f64;
    let reported = store.costs().bytes as f64;
    assert!((allocated / reported - 1.0).abs() < 0.01, "{allocated} against {reported}");
    (allocated / VALUES as f64).round()
}

#[test]
fn stores_report_what_they_allocate_and_compact_leaves_match_the_list() {
    assert_eq!(bytes_per_value::<ListStore<_>>(), 16.0);
    assert_eq!(bytes_per_value::<ShortListStore<_>>(), 20.0);
    assert_eq!(bytes_per_value::<TreeStore<_>>(), 20.0);
    assert_eq!(bytes_per_value::<CompactTreeStore<_>>(), 16.0);
    assert_eq!(bytes_per_value::<ShortTreeStore<_>>(), 20.0);
    assert_eq!(bytes_per_value::<DepthTreeStore<_>>(), 22.0);
}
