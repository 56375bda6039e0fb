//! Solving by annealing: the ants' plans are cut into compact parts, and one thread anneals each.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::batch::{Batch, Outcome, Share};
use super::cooling::lure;
use super::messages::{Garbled, decode_all, encode, encode_iteration, none_halted};
use super::part::anneal_part;
use super::population::{AnnealedAnt, Population};
use super::run::Run;
use super::settings::Schedule;
use super::shortfall;
use crate::constraints::balance::Pull;
use crate::decompose::{Subproblem, bisect, centres, most_parts, part_count, stretches};
use crate::model::Plan;
use crate::random::Random;
use crate::search::MOST_ROUTES;
use crate::workers::Halt;

/// Pieces keep their vehicles and their ends, so one round in this many leaves routes whole.
const UNCUT_EVERY: usize = 4;

/// Brings the population to `ants`, or to as many as the run affords, and bisects their plans.
pub fn bisect_population(run: &mut Run, ants: Option<usize>) -> Vec<(usize, Subproblem)> {
    let (instance, customers) = (&run.instance, run.instance.customers().len());
    // A repair gains more by one long walk than by several short ones.
    let budget = if run.state.best.score().is_feasible() { run.schedule.budget } else { 0.0 };
    let schedule = Schedule { budget, ..run.schedule };
    let may_cut = stretches::can_be_cut(instance, &run.state.best);
    let parts = most_parts(customers, run.state.best.routes.len(), may_cut);
    let ants = ants.unwrap_or_else(|| Population::size_for(customers, parts, schedule));
    run.state.population.select(ants, run.schedule.progress);
    shortfall::prepare(run);
    // No single step could give up a long route that does not earn its vehicle.
    for ant in run.state.population.ants.iter_mut().filter(|_| lure(run.schedule) == 1.0) {
        if let Some(plan) = ant.plan.paying(&run.instance) {
            *ant = AnnealedAnt::new(plan);
        }
    }

    let random = &mut run.decomposition_seed().stream();
    let workers = run.schedule.workers.div_ceil(ants);
    let mut subproblems = Vec::new();
    for (index, ant) in run.state.population.ants.iter().enumerate() {
        let parts = divide(run, &ant.plan, workers, random);
        let pull = Pull::of(&run.instance, &ant.plan.routes);
        subproblems.extend(parts.into_iter().map(|part| (index, Subproblem { pull, ..part })));
    }
    subproblems
}

/// The subproblems of one plan, for so many workers.
fn divide(run: &Run, plan: &Plan, workers: usize, random: &mut Random) -> Vec<Subproblem> {
    let (instance, routes) = (&run.instance, plan.routes.len());
    let customers = instance.customers().len();
    let by_size = || part_count(customers, routes, workers, instance.is_full());
    let count = run.settings.subproblems.unwrap_or_else(by_size);
    let whole = routes >= count && run.state.round.is_multiple_of(UNCUT_EVERY);
    let size = stretches::piece_size(customers, routes, count);
    match size.filter(|_| !whole && stretches::can_be_cut(instance, plan)) {
        None => {
            let groups = bisect(&mut centres(plan, &run.layout), count, MOST_ROUTES, random);
            Subproblem::split(instance, &run.neighbours, plan, &groups, random)
        }
        Some(size) => {
            let (cut, pieces) = stretches::cut(instance, plan, size, random);
            let groups = bisect(&mut centres(&cut, &run.layout), count, MOST_ROUTES, random);
            Subproblem::of_pieces(instance, plan, (&cut, &pieces), &groups, random)
        }
    }
}

/// A batch of one iteration, in which each rank anneals its share of the subproblems.
pub struct AnnealingBatch {
    subproblems: Range<usize>,
    /// The steps for each customer, of all ants together, in a round that is not timed.
    steps: usize,
    speed: Option<f64>,
    outcomes: Vec<Outcome>,
}

impl AnnealingBatch {
    pub fn new(subproblems: Range<usize>, steps: usize) -> Self {
        Self { subproblems, steps, speed: None, outcomes: Vec::new() }
    }
}

impl Batch for AnnealingBatch {
    fn iterations(&self) -> usize {
        1
    }

    fn work(&mut self, run: &Run, share: Share, time: Option<Duration>) -> Vec<u8> {
        let started = Instant::now();
        let mut own: Vec<_> =
            share.of(self.subproblems.len()).map(|at| self.subproblems.start + at).collect();
        own.sort_by_key(|&index| Reverse(size(run, index)));
        let outcomes = match time {
            Some(time) => anneal_for_time(run, &own, time),
            None => anneal_for_steps(run, &own, self.steps),
        };
        let steps: u64 = outcomes.iter().map(|outcome| outcome.result.steps).sum();
        let busy = outcomes.len().min(run.workers.threads()) as f64;
        self.speed = (steps > 0).then(|| steps as f64 / (busy * started.elapsed().as_secs_f64()));
        encode_iteration(&outcomes, &run.workers.halt)
    }

    fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, Garbled> {
        self.outcomes = decode_all(messages)?;
        Ok(none_halted(messages))
    }

    fn outcomes(&mut self) -> Vec<u8> {
        encode(&std::mem::take(&mut self.outcomes))
    }

    fn speed(&self) -> Option<f64> {
        self.speed
    }
}

fn size(run: &Run, subproblem: usize) -> usize {
    run.subproblems[subproblem].1.customers()
}

fn anneal_for_steps(run: &Run, own: &[usize], each: usize) -> Vec<Outcome> {
    let ants = run.state.population.ants.len() as u64;
    run.workers.map(own.len(), |at| {
        let steps = (each as u64).saturating_mul(size(run, own[at]) as u64).div_ceil(ants);
        anneal_one(run, own[at], steps, run.workers.halt.clone())
    })
}

/// Each thread divides the time among its subproblems, so all threads finish together.
fn anneal_for_time(run: &Run, own: &[usize], time: Duration) -> Vec<Outcome> {
    let (workers, started) = (&run.workers, Instant::now());
    let by_thread = workers.map(workers.threads(), |thread| {
        let queue = own.iter().copied().skip(thread).step_by(workers.threads());
        let (total, mut done) =
            (queue.clone().map(|index| size(run, index)).sum::<usize>().max(1), 0);
        let solve = |index: usize| {
            done += size(run, index);
            let end = started + time.mul_f64(done as f64 / total as f64);
            let deadline = Some(workers.halt.deadline.map_or(end, |last| last.min(end)));
            anneal_one(run, index, u64::MAX, Halt { deadline, ..workers.halt.clone() })
        };
        queue.map(solve).collect::<Vec<_>>()
    });
    by_thread.into_iter().flatten().collect()
}

fn anneal_one(run: &Run, subproblem: usize, steps: u64, halt: Halt) -> Outcome {
    Outcome { subproblem, result: anneal_part(run, subproblem, steps, halt) }
}
