//! The threads of one solve, and the signal that stops them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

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

    /// A halt for work that must follow even if this one is due. It allows `grace` more, counted
    /// from the deadline or, if this one is due already, from now.
    pub fn with_grace(&self, grace: Duration) -> Halt {
        let now = Instant::now();
        match self.is_requested() {
            true => Halt { deadline: Some(now + grace), ..Halt::default() },
            false => {
                Halt { deadline: self.deadline.map(|end| end.max(now) + grace), ..self.clone() }
            }
        }
    }

    /// Yields items until the halt is due. The clock is read once in 1,024, so each should be
    /// quick.
    pub fn cut<I: Iterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        const STRIDE: usize = 1_024;
        let in_time = items.enumerate().take_while(|(at, _)| at % STRIDE != 0 || !self.is_due());
        in_time.map(|(_, item)| item)
    }
}

/// A pool that belongs to one solve. Rayon's global pool would not survive a fork.
pub struct Workers {
    pool: ThreadPool,
    /// The number of calls of [`Self::on_each_thread`] so far, by which a waiting thread sees the
    /// next.
    calls: Arc<AtomicUsize>,
    pub halt: Halt,
}

impl Workers {
    pub fn new(threads: usize, halt: Halt) -> Result<Self, ThreadPoolBuildError> {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        Ok(Self { pool, calls: Arc::default(), halt })
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Runs `work` once on every thread. The caller is one of them, and all stay awake for a
    /// moment afterwards: a colony's iterations are so short that waking threads would show.
    pub fn on_each_thread(&self, work: impl Fn(usize) + Sync) {
        let call = self.calls.load(Ordering::Relaxed) + 1;
        let busy = &AtomicUsize::new(self.threads() - 1);
        self.pool.in_place_scope(|scope| {
            for thread in 1..self.threads() {
                let (work, calls) = (&work, Arc::clone(&self.calls));
                scope.spawn(move |_| {
                    work(thread);
                    rayon::spawn(move || linger(|| calls.load(Ordering::Relaxed) > call));
                    busy.fetch_sub(1, Ordering::Relaxed);
                });
            }
            self.calls.store(call, Ordering::Relaxed);
            work(0);
            linger(|| busy.load(Ordering::Relaxed) == 0);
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

    /// Starts `work` on one of the threads, and does not wait for it.
    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.pool.spawn(work);
    }

    /// Runs code that uses rayon's parallel iterators on these threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    /// Sorts by a key that no two items share. A halt leaves them partly sorted.
    pub fn sort<T: Send, K: Ord>(&self, items: &mut [T], key: impl Fn(&T) -> K + Sync + Send) {
        self.install(|| sort_until(items, &key, &self.halt));
    }
}

fn sort_until<T: Send, K: Ord>(items: &mut [T], key: &(impl Fn(&T) -> K + Sync), halt: &Halt) {
    /// The most items that are sorted without a look at the halt: about a twentieth of a second.
    const AT_ONCE: usize = 1 << 21;
    if halt.is_due() {
        return;
    }
    if items.len() <= AT_ONCE {
        return items.par_sort_unstable_by_key(key);
    }
    let (low, _, high) = items.select_nth_unstable_by_key(items.len() / 2, key);
    rayon::join(|| sort_until(low, key, halt), || sort_until(high, key, halt));
}

/// Waits briefly without sleeping, and gives way to any thread that needs the core.
fn linger(done: impl Fn() -> bool) {
    const LONGEST: Duration = Duration::from_micros(600);
    let started = Instant::now();
    loop {
        std::thread::yield_now();
        if done() || started.elapsed() > LONGEST {
            return;
        }
    }
}
