//! Solving by annealing: the ants' plans are cut into subproblems, and one thread anneals each.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::subproblem::{RoundContext, anneal_subproblem};
use super::{route_removal, shortfall, tight_fleet};
use crate::decompose::{
    Subproblem, bisect, centroids, most_subproblems, pieces, share_further_routes,
    subproblem_count, wide_subproblem_count,
};
use crate::evaluate::BalancePenalty;
use crate::problem::Plan;
use crate::random::Random;
use crate::search::MOST_ROUTES;
use crate::solver::batch::{Batch, Outcome};
use crate::solver::parallel::{DecodeError, Share, decode_all, encode};
use crate::solver::settings::Schedule;
use crate::solver::state::{AnnealedAnt, Run, SharedData, prize_factor, route_surcharge};
use crate::tuning::DECOMPOSITION;
use crate::workers::Halt;

/// Outside a generation, brings the number of annealed ants to `ants`, or by default to the number
/// that keeps all workers busy.
pub fn select_ants(run: &mut Run, ants: Option<usize>) {
    let parts = most_subproblems(&run.shared.instance, &run.state.best);
    let ants = ants.unwrap_or_else(|| run.schedule.workers.div_ceil(parts).max(1));
    run.state.annealed.select(ants, run.schedule.progress);
}

/// This round's subproblems of all ants, each with the index of its ant.
pub fn decompose_ants(run: &mut Run) -> Vec<(usize, Subproblem)> {
    if run.elimination.attempt().is_none() {
        shortfall::prepare(run);
    }
    let most_routes = route_removal::most_routes(run);
    let random = &mut run.decomposition_seed().stream();
    let ants = &mut run.state.annealed.ants;
    let schedule = Schedule { workers: run.schedule.workers.div_ceil(ants.len()), ..run.schedule };
    let mut subproblems = Vec::new();
    for (index, ant) in ants.iter_mut().enumerate() {
        // Outside a generation all ants count as number 0, which has no route surcharge.
        let number = if run.phases.in_generation() { index } else { 0 };
        let parts = decompose_ant(
            &run.shared,
            (number, ant),
            most_routes,
            schedule,
            run.state.round,
            random,
        );
        subproblems.extend(parts.into_iter().map(|part| (index, part)));
    }
    subproblems
}

/// Decomposes one ant's plan and anneals all its subproblems on the calling thread. Returns the
/// steps taken.
pub fn anneal_ant(
    shared: &SharedData,
    (number, ant): (usize, &mut AnnealedAnt),
    schedule: Schedule,
    round: usize,
    steps_per_customer: f64,
    halt: &Halt,
    random: &mut Random,
) -> u64 {
    let most_routes = shared.instance.fewest_vehicles.then_some(ant.plan.routes.len());
    let parts = decompose_ant(
        shared,
        (number, ant),
        most_routes,
        Schedule { workers: 1, ..schedule },
        round,
        random,
    );
    let (temperature, routes) = (shared.cooling.temperature(schedule), ant.plan.routes.len());
    let context = RoundContext {
        shared,
        schedule,
        temperature,
        round,
        routes,
        urgencies: &[],
        absence_price: None,
        halt,
    };
    let anneal = |part: &Subproblem| {
        let steps = (steps_per_customer * part.size() as f64).ceil() as u64;
        anneal_subproblem(&context, ant, part, steps, halt.clone())
    };
    let results: Vec<_> = parts.iter().map(anneal).collect();
    let steps = results.iter().map(|result| result.steps).sum();
    ant.reassemble(&shared.instance, parts.iter().zip(results));
    steps
}

/// The subproblems of the ant with this number, with their balance penalty and route surcharge.
/// Together they may have `most_routes` routes.
fn decompose_ant(
    shared: &SharedData,
    (number, ant): (usize, &mut AnnealedAnt),
    most_routes: Option<usize>,
    schedule: Schedule,
    round: usize,
    random: &mut Random,
) -> Vec<Subproblem> {
    if prize_factor(schedule) == 1.0 {
        ant.drop_unprofitable_routes(&shared.instance);
    }
    let mut balance_penalty = BalancePenalty::of(&shared.instance, &ant.plan.routes);
    let mut parts = decompose_plan(shared, &ant.plan, schedule.workers, round, random);
    if let Some(most) = most_routes {
        share_further_routes(&mut parts, most.saturating_sub(ant.plan.routes.len()));
    }
    let small = parts.len() == 1
        && shared.instance.customers().len() <= DECOMPOSITION.most_customers_for_exact_balance;
    if small && shared.instance.balance > 0.0 {
        balance_penalty = balance_penalty.as_guide(round.is_multiple_of(2));
    }
    // A piece cannot give up its vehicle, so only whole routes get a route surcharge.
    let whole = parts.iter().all(|part| part.cuts.is_empty());
    let route_surcharge =
        if whole { route_surcharge(&shared.instance, &ant.plan, number, schedule) } else { 0.0 };
    parts.into_iter().map(|part| Subproblem { balance_penalty, route_surcharge, ..part }).collect()
}

/// The subproblems of one plan, which `workers` threads will share. They hold pieces if there are
/// too few routes.
fn decompose_plan(
    shared: &SharedData,
    plan: &Plan,
    workers: usize,
    round: usize,
    random: &mut Random,
) -> Vec<Subproblem> {
    let (instance, routes) = (&shared.instance, plan.routes.len());
    let customers = instance.customers().len();
    // The room for the last few tasks may be far from them. Where many are left, it is not.
    let is_nearly_complete = || {
        let left = plan.unserved_wanted(instance).len() as f64;
        left > 0.0 && left <= DECOMPOSITION.most_unserved_share_for_wide * customers as f64
    };
    let by_size = || match !plan.score().is_complete() && is_nearly_complete() {
        true => wide_subproblem_count(customers, routes).next_multiple_of(workers),
        false => subproblem_count(customers, routes, workers),
    };
    let count = shared.settings.subproblems.unwrap_or_else(by_size);
    let whole = routes >= count && round.is_multiple_of(DECOMPOSITION.uncut_round_interval);
    let size = pieces::piece_size(customers, routes, count);
    match size.filter(|_| !whole && pieces::can_be_cut(instance, plan)) {
        None => {
            let groups = bisect(&mut centroids(plan, &shared.layout), count, MOST_ROUTES, random);
            Subproblem::split(instance, &shared.neighbours, plan, &groups, random)
        }
        Some(size) => {
            let (cut, pieces) = pieces::cut(instance, plan, size, random);
            let groups = bisect(&mut centroids(&cut, &shared.layout), count, MOST_ROUTES, random);
            Subproblem::of_pieces(
                instance,
                &shared.neighbours,
                plan,
                (&cut, &pieces),
                &groups,
                random,
            )
        }
    }
}

/// A batch in which each rank anneals its share of the subproblems. Subproblems that are not begun
/// by the schedule's pause are shared out again in a second iteration.
pub struct AnnealingBatch {
    /// The indices of the subproblems that have no outcome yet.
    waiting: Vec<usize>,
    /// The steps for each customer in a counted round, which the ants share equally.
    steps: usize,
    speed: Option<f64>,
    outcomes: Vec<Outcome>,
}

impl AnnealingBatch {
    pub fn new(subproblems: Range<usize>, steps: usize) -> Self {
        Self { waiting: subproblems.collect(), steps, speed: None, outcomes: Vec::new() }
    }
}

impl Batch for AnnealingBatch {
    fn iterations(&self) -> usize {
        2
    }

    fn work(&mut self, run: &Run, share: Share, time: Option<Duration>) -> Vec<u8> {
        let started = Instant::now();
        let mut indices = self.waiting[share.of(self.waiting.len())].to_vec();
        indices.sort_by_key(|&index| Reverse(size(run, index)));
        let pausing = self.outcomes.is_empty()
            && indices.len() < self.waiting.len()
            && indices.len() >= DECOMPOSITION.fewest_subproblems_to_pause * run.workers.threads();
        let outcomes = match time {
            Some(time) => anneal_for_time(run, &indices, time),
            None => {
                anneal_for_steps(run, &indices, self.steps, run.schedule.pause.filter(|_| pausing))
            }
        };
        let steps: u64 = outcomes.iter().map(|outcome| outcome.result.steps).sum();
        let busy = outcomes.len().min(run.workers.threads()) as f64;
        if steps > 0 {
            self.speed.get_or_insert(steps as f64 / (busy * started.elapsed().as_secs_f64()));
        }
        encode(&outcomes)
    }

    /// Goes on after a halt too, since every subproblem needs an outcome, if only its old routes.
    fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, DecodeError> {
        self.outcomes.extend(decode_all(messages)?);
        let done: FxHashSet<_> = self.outcomes.iter().map(|outcome| outcome.subproblem).collect();
        self.waiting.retain(|subproblem| !done.contains(subproblem));
        Ok(!self.waiting.is_empty())
    }

    fn outcomes(&mut self) -> Vec<u8> {
        encode(&std::mem::take(&mut self.outcomes))
    }

    fn speed(&self) -> Option<f64> {
        self.speed
    }
}

fn size(run: &Run, subproblem: usize) -> usize {
    run.subproblems[subproblem].1.size()
}

/// Anneals each subproblem for its counted steps. Apart from the first, none is begun after the
/// `pause`.
fn anneal_for_steps(
    run: &Run,
    indices: &[usize],
    steps_per_customer: usize,
    pause: Option<Duration>,
) -> Vec<Outcome> {
    let (ants, started) = (run.state.annealed.ants.len() as u64, Instant::now());
    let outcomes = run.workers.map(indices.len(), |at| {
        let steps = (steps_per_customer as u64)
            .saturating_mul(size(run, indices[at]) as u64)
            .div_ceil(ants);
        (at == 0 || pause.is_none_or(|pause| started.elapsed() < pause))
            .then(|| anneal_one(run, indices[at], steps, run.workers.halt.clone()))
    });
    outcomes.into_iter().flatten().collect()
}

/// Each thread divides `time` among its subproblems by their sizes, so all threads finish together.
fn anneal_for_time(run: &Run, indices: &[usize], time: Duration) -> Vec<Outcome> {
    let (workers, started) = (&run.workers, Instant::now());
    let by_thread = workers.map(workers.threads(), |thread| {
        let queue = indices.iter().copied().skip(thread).step_by(workers.threads());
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
    let context = RoundContext {
        shared: &run.shared,
        schedule: run.schedule,
        temperature: match run.elimination.attempt() {
            Some(attempt) => route_removal::temperature(run, attempt),
            None => run.shared.cooling.temperature(shortfall::cooling_schedule(run)),
        },
        round: run.state.round,
        routes: run.state.best.routes.len(),
        urgencies: &run.urgencies,
        absence_price: tight_fleet::absence_price(run),
        halt: &run.workers.halt,
    };
    let (ant, part) = &run.subproblems[subproblem];
    let result = anneal_subproblem(&context, &run.state.annealed.ants[*ant], part, steps, halt);
    Outcome { subproblem, result }
}
