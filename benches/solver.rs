//! Propagation alone, by updates per variable, and whole searches, on every representation.
//!
//! Run some of them with `cargo bench --bench solver -- search/queens`.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use fd_puzzles::{Golomb, Langford, MagicSquare, Queens};
use fd_solver::{Linear, Model, Options, Relation, Repr};

/// A ring `x₀ < x₁ < … < x₀`. Propagation refutes it after about `updates` updates to each.
fn ring(variables: usize, updates: i64) -> Model {
    let mut model = Model::new();
    let vars = model.var_list(variables, 1..=updates * variables as i64);
    for (&x, &y) in vars.iter().zip(vars.iter().cycle().skip(1)) {
        model.post(Linear::new([(1, x), (-1, y)], Relation::Lt, 0));
    }
    model
}

fn propagation(c: &mut Criterion) {
    for updates in [10, 100, 1_000, 10_000] {
        let model = ring(4, updates);
        for &repr in Repr::ALL {
            let options = Options::new().repr(repr);
            c.benchmark_group("propagation")
                .bench_function(BenchmarkId::new(repr.name(), updates), |b| {
                    b.iter(|| model.propagate(&options).unwrap())
                });
        }
    }
}

fn search(c: &mut Criterion) {
    let (queens, golomb) = (Queens::new(9).unwrap(), Golomb::new(8).unwrap());
    let (langford, magic) = (Langford::new(8).unwrap(), MagicSquare::new(4).unwrap());
    let puzzles = [
        ("queens-9", &queens.model, queens.strategy()),
        ("golomb-8", &golomb.model, golomb.strategy()),
        ("langford-8", &langford.model, langford.strategy()),
        ("magic-square-4", &magic.model, magic.strategy()),
    ];
    for (name, model, strategy) in puzzles {
        for &repr in Repr::ALL {
            let options = Options::new().strategy(strategy.clone()).repr(repr);
            c.benchmark_group("search").bench_function(BenchmarkId::new(name, repr), |b| {
                b.iter(|| model.count(&options).unwrap())
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .sample_size(10)
        .configure_from_args();
    propagation(&mut criterion);
    search(&mut criterion);
    criterion.final_summary();
}
