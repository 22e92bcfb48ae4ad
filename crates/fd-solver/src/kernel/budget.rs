//! Limits on a run, checked about once a millisecond whatever a step costs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::{Limit, Options, Progress, Stats};

#[derive(Clone)]
pub(crate) struct Budget {
    /// Steps until the next check.
    countdown: u32,
    stride: u32,
    last_check: Instant,
    deadline: Option<Instant>,
    bytes: usize,
    stop_flags: Vec<Arc<AtomicBool>>,
    progress: Option<Arc<Progress>>,
    reported: (u64, u64),
}

const MAX_STRIDE: u32 = 1 << 12;

impl Budget {
    pub fn new(options: &Options) -> Self {
        let now = Instant::now();
        Self {
            countdown: 1,
            stride: 16,
            last_check: now,
            deadline: options.time_limit.and_then(|limit| now.checked_add(limit)),
            bytes: options.memory_limit.unwrap_or(usize::MAX),
            stop_flags: options.stop.iter().cloned().collect(),
            progress: options.progress.clone(),
            reported: (0, 0),
        }
    }

    /// The budget of one of several workers, which also stops when `done` is set.
    pub fn share(&self, workers: usize, done: Arc<AtomicBool>) -> Self {
        let mut share = Self { bytes: self.bytes / workers, ..self.clone() };
        share.stop_flags.push(done);
        share
    }

    /// Counts a step, and tells whether it is time to [`check`](Self::check).
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        self.countdown -= 1;
        self.countdown == 0
    }

    pub fn check(&mut self, stats: &Stats, bytes: usize) -> Result<(), Limit> {
        let now = Instant::now();
        let brisk = now - self.last_check < Duration::from_millis(1);
        self.stride = if brisk { self.stride * 2 } else { self.stride / 4 }.clamp(1, MAX_STRIDE);
        (self.countdown, self.last_check) = (self.stride, now);
        self.report(stats);
        if self.stop_flags.iter().any(|flag| flag.load(Relaxed)) {
            Err(Limit::Interrupted)
        } else if self.deadline.is_some_and(|deadline| now >= deadline) {
            Err(Limit::Time)
        } else if bytes > self.bytes {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    pub fn report(&mut self, stats: &Stats) {
        if let Some(progress) = &self.progress {
            progress.nodes.fetch_add(stats.nodes - self.reported.0, Relaxed);
            progress.propagations.fetch_add(stats.propagations - self.reported.1, Relaxed);
            self.reported = (stats.nodes, stats.propagations);
        }
    }
}
