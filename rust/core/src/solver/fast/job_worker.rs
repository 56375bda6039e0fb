//! A stand-in for a worker pool of one thread, which does a job only when it is asked to. With it,
//! a benchmark can play the parts of many ranks in turn.

use super::job_batch::{count, next_job};
use crate::random::Random;
use crate::solver::parallel::{Share, encode};
use crate::solver::state::{FinishedJob, JobContext, Run};
use crate::workers::Halt;

type NextJob = dyn Fn(&JobContext, &Halt, &mut Random) -> Option<FinishedJob> + Send + Sync;

pub struct JobWorker {
    next_job: Box<NextJob>,
    context: JobContext,
    random: Random,
}

impl JobWorker {
    /// The phase, if this round consists of jobs. A worker lasts for one such phase.
    pub fn phase(run: &Run) -> Option<String> {
        run.subproblems.is_empty().then(|| format!("{:?}", run.phases.phase))
    }

    /// The worker of the rank with this `share` of the jobs.
    pub fn new(run: &Run, share: Share) -> Self {
        Self {
            next_job: Box::new(next_job(run, share.of(count(run)))),
            context: run.job_context(),
            random: run.decomposition_seed().child((share.from * 1e9) as usize).stream(),
        }
    }

    /// Lets the next jobs see the current round.
    pub fn follow(&mut self, run: &Run) {
        self.context = run.job_context();
    }

    /// Does one whole job, and returns the message that [`Master::reassemble`] takes.
    ///
    /// [`Master::reassemble`]: crate::solver::Master::reassemble
    pub fn do_job(&mut self) -> Vec<u8> {
        let job = (self.next_job)(&self.context, &Halt::default(), &mut self.random);
        encode(&job.as_slice())
    }
}
