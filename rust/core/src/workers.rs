//! The threads of one solve, and the signal that stops them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Asks running work to return what it has: on request, or once a deadline passes.
#[derive(Clone, Debug, Default)]
pub struct Halt {
    pub requested: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
}

impl Halt {
    pub fn is_requested(&self) -> bool {
        self.requested.load(Ordering::Relaxed)
    }

    pub fn is_due(&self) -> bool {
        self.is_requested() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

/// A pool that belongs to one solve. Rayon's global pool would not survive a fork.
pub struct Workers {
    pool: ThreadPool,
    pub halt: Halt,
}

impl Workers {
    pub fn new(threads: usize, halt: Halt) -> Result<Self, ThreadPoolBuildError> {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        Ok(Self { pool, halt })
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Runs `work` once on every thread. The caller is one of them, which spares the short
    /// iterations of a colony two thread wake-ups each.
    pub fn on_each_thread(&self, work: impl Fn(usize) + Sync) {
        self.pool.in_place_scope(|scope| {
            for thread in 1..self.threads() {
                let work = &work;
                scope.spawn(move |_| work(thread));
            }
            work(0);
        });
    }

    /// `work(0)` to `work(count - 1)` in index order, whichever threads computed them.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let done = Mutex::new(Vec::with_capacity(count));
        self.on_each_thread(|_| {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < count
            {
                let result = work(index);
                done.lock().unwrap().push((index, result));
            }
        });
        let mut done = done.into_inner().unwrap();
        done.sort_unstable_by_key(|&(index, _)| index);
        done.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs code that uses rayon's parallel iterators on these threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    /// Sorts by a key that no two items share.
    pub fn sort<T: Send, K: Ord>(&self, items: &mut [T], key: impl Fn(&T) -> K + Sync + Send) {
        self.install(|| items.par_sort_unstable_by_key(key));
    }
}
