//! Threads that work on without a break, while their rank exchanges results or waits for others.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};

use crate::random::{Random, Seed};
use crate::workers::{Halt, Workers};

/// Each thread does one job after another. A job reads the latest context `C`, and returns a result
/// `R`.
pub struct WorkerPool<C, R> {
    context: Arc<Mutex<Arc<C>>>,
    results: Receiver<Result<R, Box<dyn Any + Send>>>,
    halt: Halt,
}

impl<C: Send + Sync + 'static, R: Send + 'static> WorkerPool<C, R> {
    /// Occupies all threads of `workers` until the pool is stopped or dropped, or their deadline
    /// passes. A thread ends when its `job` returns `None`.
    pub fn start(
        workers: &Workers,
        context: C,
        seed: Seed,
        job: impl Fn(&C, &Halt, &mut Random) -> Option<R> + Send + Sync + 'static,
    ) -> Self {
        let (sender, results) = channel();
        let halt = Halt { deadline: workers.halt.deadline, ..Halt::default() };
        let (context, job) = (Arc::new(Mutex::new(Arc::new(context))), Arc::new(job));
        for thread in 0..workers.threads() {
            let (context, job) = (Arc::clone(&context), Arc::clone(&job));
            let (sender, halt) = (sender.clone(), halt.clone());
            workers.spawn(move || {
                let random = &mut seed.child(thread).stream();
                while !halt.is_due() {
                    let latest = Arc::clone(&context.lock().unwrap());
                    let done = catch_unwind(AssertUnwindSafe(|| job(&latest, &halt, random)));
                    if done.transpose().is_none_or(|result| sender.send(result).is_err()) {
                        return;
                    }
                }
            });
        }
        Self { context, results, halt }
    }

    /// Replaces the context for the jobs that start from now on.
    pub fn set_context(&self, context: C) {
        *self.context.lock().unwrap() = Arc::new(context);
    }

    /// The results of the jobs that have finished since the last call.
    pub fn collect(&self) -> Vec<R> {
        self.results
            .try_iter()
            .map(|result| result.unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    }

    /// Halts the running jobs, waits for them, and returns all results not yet collected.
    pub fn stop(self) -> Vec<R> {
        self.halt.requested.store(true, Ordering::Relaxed);
        self.results
            .iter()
            .map(|result| result.unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    }
}

impl<C, R> Drop for WorkerPool<C, R> {
    fn drop(&mut self) {
        self.halt.requested.store(true, Ordering::Relaxed);
        self.results.iter().for_each(drop);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;

    fn two_threads() -> Workers {
        Workers::new(2, Halt::default()).unwrap()
    }

    #[test]
    fn a_pool_works_on_unasked_and_follows_a_new_context() {
        let (workers, (sender, seen)) = (two_threads(), channel());
        let job = move |&context: &u8, _: &Halt, _: &mut Random| {
            sender.send(context).ok().map(|()| context)
        };
        let worker_pool = WorkerPool::start(&workers, 1, Seed(1), job);
        assert!(seen.iter().take(100).all(|context| context == 1));
        worker_pool.set_context(2);
        let ones = 100 + seen.iter().take_while(|&context| context == 1).count();
        let results = worker_pool.stop();
        assert_eq!(results.len(), ones + 1 + seen.iter().count());
        assert!(results.contains(&2));
    }

    #[test]
    fn one_slow_job_holds_up_no_other() {
        let (workers, started) = (two_threads(), AtomicUsize::new(0));
        let job = move |(): &(), halt: &Halt, _: &mut Random| {
            let number = started.fetch_add(1, Ordering::Relaxed);
            while number == 0 && !halt.is_due() {
                std::thread::yield_now();
            }
            (number <= 50).then_some(number)
        };
        let worker_pool = WorkerPool::start(&workers, (), Seed(1), job);
        let mut done = Vec::new();
        while done.len() < 50 {
            done.extend(worker_pool.collect());
        }
        assert_eq!((done, worker_pool.stop()), ((1..=50).collect(), vec![0]));
    }
}
