//! What the threads of one search share: the unsolved subproblems and the best cost.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::Decision;

pub(crate) struct Team {
    workers: usize,
    pool: Mutex<Pool>,
    wake_up: Condvar,
    /// Whether a worker waits for a subproblem. Busy ones look at this in every node.
    hungry: AtomicBool,
    best_cost: AtomicI64,
    pub done: Arc<AtomicBool>,
}

struct Pool {
    /// Each is the decisions that lead to it from the root.
    subproblems: VecDeque<Vec<Decision>>,
    idle: usize,
}

impl Team {
    pub fn new(workers: usize, subproblems: Vec<Vec<Decision>>) -> Self {
        Self {
            workers,
            pool: Mutex::new(Pool { subproblems: subproblems.into(), idle: 0 }),
            wake_up: Condvar::new(),
            hungry: AtomicBool::new(false),
            best_cost: AtomicI64::new(i64::MAX),
            done: Arc::default(),
        }
    }

    fn pool(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next subproblem. It waits while another worker could still give one away.
    pub fn take(&self) -> Option<Vec<Decision>> {
        let mut pool = self.pool();
        pool.idle += 1;
        while !self.done.load(Relaxed) {
            if let Some(subproblem) = pool.subproblems.pop_front() {
                pool.idle -= 1;
                self.hungry.store(pool.idle > pool.subproblems.len(), Relaxed);
                return Some(subproblem);
            }
            if pool.idle == self.workers {
                break;
            }
            self.hungry.store(true, Relaxed);
            pool = self.wake_up.wait(pool).unwrap_or_else(PoisonError::into_inner);
        }
        self.wake_up.notify_all();
        None
    }

    #[inline]
    pub fn is_hungry(&self) -> bool {
        self.hungry.load(Relaxed)
    }

    pub fn give(&self, subproblem: Vec<Decision>) {
        let mut pool = self.pool();
        pool.subproblems.push_back(subproblem);
        self.hungry.store(pool.idle > pool.subproblems.len(), Relaxed);
        self.wake_up.notify_one();
    }

    /// Stops every worker.
    pub fn finish(&self) {
        let _pool = self.pool();
        self.done.store(true, Relaxed);
        self.wake_up.notify_all();
    }

    /// Offers a cost, and returns the best that any worker has found.
    #[inline]
    pub fn share_cost(&self, cost: i64) -> i64 {
        let best = self.best_cost.load(Relaxed);
        if cost < best { self.best_cost.fetch_min(cost, Relaxed).min(cost) } else { best }
    }
}
