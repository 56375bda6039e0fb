//! A generation's work as independent jobs. A job either anneals one ant for a part of its cooling,
//! or tries several crossovers on one ant.
//!
//! Under a time limit, a [`WorkerPool`] does one job after another, and a round only collects those
//! that have finished on any rank. A counted round has a fixed number of crossover jobs, which
//! are shared out by index.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::problem::Plan;
use crate::random::Random;
use crate::solver::annealing::anneal_ant;
use crate::solver::batch::Batch;
use crate::solver::parallel::{
    DecodeError, Share, WorkerPool, decode_all, encode, encode_iteration, none_halted,
};
use crate::solver::state::{FinishedJob, JobContext, JobResult, Population, Run, SharedData};
use crate::tuning::POPULATION;
use crate::workers::Halt;

/// The time between two looks at the halt, while a rank waits for its worker pool.
const HALT_POLL_INTERVAL: Duration = Duration::from_millis(20);

/// The number of items that the ranks share out in a round: the ants in the annealing phase, and
/// the crossover jobs in the crossover phase.
pub fn count(run: &Run) -> usize {
    match run.population {
        None => run.state.annealed.ants.len(),
        Some(_) => (counted_steps(run) / POPULATION.crossover_job_steps)
            .clamp(POPULATION.fewest_crossover_jobs, POPULATION.most_crossover_jobs),
    }
}

/// The annealing steps of a counted round, on all ranks together.
fn counted_steps(run: &Run) -> usize {
    run.shared.settings.sub_iterations.saturating_mul(run.shared.instance.customers().len())
}

/// Applies the finished jobs of all ranks, in order.
pub fn learn(run: &mut Run, messages: &[Vec<u8>]) -> Result<(), DecodeError> {
    let shared = Arc::clone(&run.shared);
    for (steps, result) in decode_all::<FinishedJob>(messages)? {
        run.state.steps += steps;
        match result {
            JobResult::Annealed(index, mut ant) => {
                ant.plan = Plan::new(&shared.instance, ant.plan.routes);
                run.consider(&ant.plan);
                *run.state.annealed.ants.get_mut(index).ok_or(DecodeError)? = ant;
            }
            JobResult::Crossed(accepted) => {
                run.population.as_mut().ok_or(DecodeError)?.learn(&shared, &accepted)
            }
        }
    }
    if let Some(best) = run
        .population
        .as_ref()
        .map(Population::best)
        .filter(|plan| plan.score().beats(&run.state.best.score()))
    {
        run.state.best.clone_from(best);
    }
    Ok(())
}

pub struct JobBatch {
    /// This group's share of the items that [`count`] counts.
    numbers: Range<usize>,
    /// Where this group's share starts, from 0 to 1. It gives each group its own random streams.
    share_start: f64,
    done: Vec<FinishedJob>,
}

impl JobBatch {
    pub fn new(run: &Run, share: Share) -> Self {
        Self { numbers: share.of(count(run)), share_start: share.from, done: Vec::new() }
    }

    /// Starts the worker pool if need be, lets it work for `time`, and returns its finished jobs.
    fn run_worker_pool(
        &self,
        run: &Run,
        numbers: Range<usize>,
        share: Share,
        time: Duration,
    ) -> Vec<FinishedJob> {
        let (halt, end) = (&run.workers.halt, Instant::now() + time);
        let mut worker_pool = run.worker_pool.lock().unwrap();
        let context = run.job_context();
        match &*worker_pool {
            Some(worker_pool) => worker_pool.set_context(context),
            None => {
                let starts = [self.share_start, share.from].map(|start| (start * 1e9) as usize);
                let seed = run.decomposition_seed().child(starts[0]).child(starts[1]);
                *worker_pool =
                    Some(WorkerPool::start(&run.workers, context, seed, next_job(run, numbers)));
            }
        }
        let end = halt.deadline.map_or(end, |last| last.min(end));
        while let Some(left) = end.checked_duration_since(Instant::now())
            && !halt.is_requested()
        {
            std::thread::sleep(left.min(HALT_POLL_INTERVAL));
        }
        // The pool stops at a halt, and also if a colony on the whole problem needs the threads
        // next.
        match worker_pool.take_if(|_| halt.is_due() || run.shared.settings.master_iterations > 0) {
            Some(worker_pool) => worker_pool.stop(),
            None => worker_pool.iter().flat_map(WorkerPool::collect).collect(),
        }
    }
}

impl Batch for JobBatch {
    fn iterations(&self) -> usize {
        1
    }

    fn work(&mut self, run: &Run, share: Share, time: Option<Duration>) -> Vec<u8> {
        let within = share.of(self.numbers.len());
        let numbers = self.numbers.start + within.start..self.numbers.start + within.end;
        let done = match (time, &run.population) {
            (Some(time), _) => self.run_worker_pool(run, numbers, share, time),
            (None, None) => Vec::new(),
            (None, Some(population)) => run.workers.map(numbers.len(), |at| {
                let (number, count) = (numbers.start + at, count(run));
                let random = &mut run.decomposition_seed().child(number).stream();
                let (turn, steps) =
                    (run.state.round * count + number, counted_steps(run).div_ceil(count));
                let (steps, accepted) = population.crossover_job(
                    &run.shared,
                    turn,
                    steps as u64,
                    &run.workers.halt,
                    random,
                );
                (steps, JobResult::Crossed(accepted))
            }),
        };
        encode_iteration(&done, &run.workers.halt)
    }

    fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, DecodeError> {
        self.done = decode_all(messages)?;
        Ok(none_halted(messages))
    }

    fn outcomes(&mut self) -> Vec<u8> {
        encode(&std::mem::take(&mut self.done))
    }
}

/// The function that does a thread's next job. In the annealing phase, the rank anneals the ants
/// with these numbers in turn. It keeps them for the whole phase, so it never waits for another
/// rank's results.
pub(super) fn next_job(
    run: &Run,
    ant_numbers: Range<usize>,
) -> impl Fn(&JobContext, &Halt, &mut Random) -> Option<FinishedJob> + Send + Sync + use<> {
    let shared: Arc<SharedData> = Arc::clone(&run.shared);
    let ants =
        run.state.annealed.ants.iter().enumerate().filter(|(at, _)| ant_numbers.contains(at));
    let mut waiting: VecDeque<_> =
        ants.map(|(at, ant)| ((at, ant.clone()), run.state.round)).collect();
    // A pool that lasts for only one round must not always start with the same ants.
    waiting.rotate_left(run.state.round % waiting.len().max(1));
    let waiting = Mutex::new(waiting);
    move |JobContext { schedule, population }, halt, random| {
        if let Some(population) = population {
            let turn = random.bits() as usize;
            let (steps, accepted) = population.crossover_job(
                &shared,
                turn,
                POPULATION.crossover_job_steps as u64,
                halt,
                random,
            );
            return Some((steps, JobResult::Crossed(accepted)));
        }
        let ((index, mut ant), turn) = waiting.lock().unwrap().pop_front()?;
        let [fewest, most] = POPULATION.annealing_jobs_per_ant;
        let turns = (schedule.budget / POPULATION.annealing_job_budget).clamp(fewest, most);
        let steps_per_customer = schedule.budget / turns;
        let steps = anneal_ant(
            &shared,
            (index, &mut ant),
            *schedule,
            turn,
            steps_per_customer,
            halt,
            random,
        );
        waiting.lock().unwrap().push_back(((index, ant.clone()), turn + 1));
        Some((steps, JobResult::Annealed(index, ant)))
    }
}
