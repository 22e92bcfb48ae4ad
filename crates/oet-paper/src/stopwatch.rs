//! Times operations that take nanoseconds, on a machine that may be doing other things.

use std::time::{Duration, Instant};

/// How long an experiment spends on each timing. Counts and sizes do not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// At least two seconds for each table, and the paper's 100,000 repetitions for its own.
    #[default]
    Full,
    /// Far fewer repetitions, for rough figures.
    Quick,
}

#[derive(Clone, Copy)]
pub enum Operation {
    Update,
    Lookup,
}

/// A data structure that has been set up for timing.
pub trait Subject {
    fn repeat(&mut self, operation: Operation, times: usize);
}

/// Runs an operation in batches and keeps the fastest, since interference only ever adds time.
#[derive(Clone, Copy)]
pub struct Stopwatch {
    min_rounds: u32,
    min_duration: Duration,
    batch: Batch,
}

#[derive(Clone, Copy)]
enum Batch {
    Repetitions(usize),
    Lasting(Duration),
}

impl Stopwatch {
    /// A fixed number of repetitions, however slow they are.
    pub fn as_in_the_paper(effort: Effort) -> Self {
        match effort {
            Effort::Full => Self { batch: Batch::Repetitions(5_000), ..Self::by_duration(effort) },
            Effort::Quick => Self::by_duration(effort),
        }
    }

    pub fn by_duration(effort: Effort) -> Self {
        let (min_rounds, min_duration, micros) = match effort {
            Effort::Full => (20, Duration::from_secs(2), 100),
            Effort::Quick => (3, Duration::ZERO, 20),
        };
        Self { min_rounds, min_duration, batch: Batch::Lasting(Duration::from_micros(micros)) }
    }

    /// Nanoseconds per update and per lookup for each subject. All take turns, so that a slow spell
    /// of the machine cannot fall on only some of them.
    pub fn race(self, subjects: &mut [&mut dyn Subject]) -> Vec<[f64; 2]> {
        const OPERATIONS: [Operation; 2] = [Operation::Update, Operation::Lookup];
        let sizes =
            subjects.iter_mut().map(|subject| OPERATIONS.map(|op| self.batch_size(op, *subject)));
        let sizes: Vec<_> = sizes.collect();
        let mut best = vec![[f64::INFINITY; 2]; subjects.len()];
        let (start, mut rounds) = (Instant::now(), 0);
        while rounds < self.min_rounds || start.elapsed() < self.min_duration {
            for ((subject, sizes), best) in subjects.iter_mut().zip(&sizes).zip(&mut best) {
                for ((operation, &size), best) in OPERATIONS.into_iter().zip(sizes).zip(best) {
                    // A coarse clock can read zero, which no ratio or logarithm survives.
                    let nanos = time(*subject, operation, size).as_nanos().max(1);
                    *best = best.min(nanos as f64 / size as f64);
                }
            }
            rounds += 1;
        }
        best
    }

    fn batch_size(self, operation: Operation, subject: &mut dyn Subject) -> usize {
        match self.batch {
            Batch::Repetitions(size) => size,
            Batch::Lasting(goal) => {
                let mut size = 16;
                // Twice, or one interruption would leave the batch too short for the clock.
                while (0..2).any(|_| time(subject, operation, size) < goal) {
                    size *= 2;
                }
                size
            }
        }
    }
}

fn time(subject: &mut dyn Subject, operation: Operation, times: usize) -> Duration {
    let start = Instant::now();
    subject.repeat(operation, times);
    start.elapsed()
}
