//! The master: the stages of a round, as far as they are the same in every preset.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::annealing::{route_removal, tight_fleet};
use super::batch::{Batch, Outcome};
use super::fast::job_batch;
use super::paper::Colonies;
use super::parallel::{DecodeError, Share, decode_all};
use super::preset::Preset;
use super::rejected_routes;
use super::settings::{Schedule, Settings};
use super::state::{AnnealedAnts, Cooling, Elimination, Phases, Run, SharedData, State};
use crate::ants::{next_fit, plan_from_routes};
use crate::checker::check;
use crate::evaluate::vehicle_bound;
use crate::problem::{Instance, Node, Plan, Route, layout};
use crate::search::{Neighbours, Urgencies, grace, make_feasible};
use crate::tuning::CONSTRUCTION;
use crate::workers::Workers;

pub struct Master {
    pub run: Run,
    preset: &'static dyn Preset,
    /// Whether this round's subproblems improved the best plan.
    improved: bool,
    /// The mean time that a busy worker spent on annealing steps in the last round.
    pub annealing_time: Duration,
    /// Whether a halt has left the first plan worse than it would have been.
    pub hurried: bool,
}

impl Master {
    /// Builds the first plan, or completes `initial`. After a halt of the `workers`, next fit
    /// finishes that plan. The master can then give its result, but must not start a round.
    pub fn new(
        instance: Instance,
        preset: &'static dyn Preset,
        settings: Settings,
        initial: Option<&[(usize, Vec<Node>)]>,
        workers: Workers,
    ) -> Self {
        let nodes = instance.demands.len();
        let count = if nodes > CONSTRUCTION.most_nodes_with_long_lists {
            CONSTRUCTION.trail_neighbours
        } else {
            CONSTRUCTION.neighbours
        };
        let neighbours = Neighbours::new(&instance, count, &workers);
        let mut pheromone = preset.pheromone(&instance, &neighbours, &workers.halt);
        let savings = preset.first_plan(&instance, &neighbours, &pheromone, &workers);
        let evaporation = (1.0 - settings.colony.persistence).max(1e-3);
        pheromone.reset(preset.first_trail() / (evaporation * savings.score().cost.max(1e-100)));
        let cooling = Cooling::new(&instance, &neighbours, &savings, &workers.halt);
        let layout = layout(&instance);
        let mut start = match initial {
            Some(routes) => plan_from_routes(&instance, &neighbours, routes, &workers.halt),
            None => savings.clone(),
        };
        let mut hurried = false;
        if workers.halt.is_due() {
            let halt = workers.halt.with_grace(grace(&instance));
            let feasible = match start.score().is_feasible() {
                true => start.clone(),
                false => make_feasible(&instance, &neighbours, &start, &halt),
            };
            let finished = next_fit(&instance, &layout, feasible, &workers.halt);
            hurried = finished != start || !finished.score().is_complete();
            start = finished;
        }
        let best = preset.first_best(&start, savings.clone());
        let run = Run {
            shared: Arc::new(SharedData {
                instance,
                settings,
                neighbours,
                layout,
                cooling,
                savings,
            }),
            worker_pool: Mutex::default(),
            workers,
            pheromone,
            state: State { round: 0, best, annealed: AnnealedAnts::new(start), steps: 0 },
            urgencies: Urgencies::new(),
            elimination: Elimination::default(),
            phases: Phases::default(),
            population: None,
            schedule: Schedule::default(),
            subproblems: Vec::new(),
        };
        Self { run, preset, improved: false, annealing_time: Duration::ZERO, hurried }
    }

    pub fn best(&self) -> &Plan {
        &self.run.state.best
    }

    /// The best plan, made feasible by removing tasks if need be, and filled with the unserved
    /// tasks that still fit. Near a halt it depends on the clock, and so may differ between ranks.
    pub fn result(&self) -> Plan {
        let SharedData { instance, neighbours, .. } = &*self.run.shared;
        let profitable = self.best().without_unprofitable_routes(instance);
        let halt = self.run.workers.halt.with_grace(grace(instance));
        make_feasible(instance, neighbours, profitable.as_ref().unwrap_or(self.best()), &halt)
    }

    /// Repairs the `routes` of a result that the checker has rejected. All ranks get the same plan.
    pub fn repair(&self, routes: Vec<(usize, Vec<Node>)>) -> Plan {
        let SharedData { instance, neighbours, .. } = &*self.run.shared;
        let routes =
            routes.into_iter().map(|(vehicle, stops)| Route::new(instance, vehicle, stops));
        rejected_routes::repair(instance, neighbours, Plan::new(instance, routes.collect()))
    }

    /// The estimated time that the checker takes for the best plan, from a sample of its routes.
    pub fn checking_time(&self) -> Duration {
        /// One route in this many is checked.
        const SAMPLE_STRIDE: usize = 16;
        let (instance, started) = (&self.run.shared.instance, Instant::now());
        let sample = self.best().routes.iter().step_by(SAMPLE_STRIDE);
        let sample: Vec<_> = sample.map(|route| (route.vehicle, route.stops.clone())).collect();
        let all = self.best().stop_count();
        let tried: usize =
            check(instance, &sample).routes.iter().map(|route| route.visits.len()).sum();
        started.elapsed().mul_f64(all as f64 / tried.max(1) as f64)
    }

    /// Whether some plan of the run is infeasible or leaves out a wanted task, or routes may be taken
    /// out of one. Only then does [`Self::decompose`] heed a halt, after which the ranks'
    /// subproblems may differ.
    pub fn is_repairing(&self) -> bool {
        let State { best, annealed, .. } = &self.run.state;
        let mut plans = annealed.ants.iter().map(|ant| &ant.plan).chain([best]);
        plans.any(|plan| !plan.score().is_complete())
            || self.is_eliminating()
            || route_removal::is_promising(&self.run.shared.instance, best)
    }

    /// Whether routes are being taken out of the best plan, or are about to be.
    pub fn is_eliminating(&self) -> bool {
        route_removal::is_under_way(&self.run)
    }

    /// A lower bound on the vehicles that the `served` stops of [`Self::result`] need.
    pub fn vehicle_bound(&self, served: &[Node]) -> usize {
        let (instance, known) = (&self.run.shared.instance, self.run.elimination.bound);
        match known > 0 && self.best().score().is_complete() {
            true => known,
            false => {
                let halt = self.run.workers.halt.with_grace(grace(instance));
                vehicle_bound(instance, served.iter().copied(), &halt)
            }
        }
    }

    /// The number of rounds completed.
    pub fn round(&self) -> usize {
        self.run.state.round
    }

    /// The number of plans that ants have built plus the annealing steps so far, on all ranks.
    pub fn steps(&self) -> u64 {
        self.run.state.steps
    }

    /// The colony on the whole problem, with which a round begins.
    pub fn whole_problem(&self) -> Colonies {
        Colonies::on_whole_problem(&self.run)
    }

    /// Takes over the pheromone of the colony on the whole problem, and its best plan if better.
    pub fn take_colony_result(&mut self, whole: Colonies) {
        if let Some(colony) = whole.into_colony() {
            self.run.state.steps += colony.ants_sent();
            self.run.pheromone = colony.pheromone;
            if let Some(plan) = colony.best {
                self.start_from_if_better(plan);
            }
        }
    }

    /// Splits the routes into this round's subproblems.
    pub fn decompose(&mut self, schedule: Schedule) {
        self.run.schedule = schedule;
        self.run.subproblems = self.preset.decompose(&mut self.run);
    }

    /// A share of the round's subproblems, for one group of ranks.
    pub fn subproblems(&self, share: Share) -> Box<dyn Batch> {
        self.preset.batch(&self.run, share)
    }

    /// Puts the subproblems' plans together, given the outcomes of all batches. In a round of jobs,
    /// it takes in their results.
    pub fn reassemble(&mut self, messages: &[Vec<u8>]) -> Result<(), DecodeError> {
        let run = &mut self.run;
        if run.subproblems.is_empty() {
            self.annealing_time = Duration::ZERO;
            return job_batch::learn(run, messages);
        }
        let mut outcomes: Vec<Outcome> = decode_all(messages)?;
        outcomes.sort_by_key(|outcome| outcome.subproblem);
        if !outcomes.iter().map(|outcome| outcome.subproblem).eq(0..run.subproblems.len()) {
            return Err(DecodeError);
        }
        let busy = outcomes.len().min(run.schedule.workers).max(1) as u32;
        self.annealing_time =
            outcomes.iter().map(|outcome| outcome.result.elapsed).sum::<Duration>() / busy;
        // Each urgency takes the highest value that any ant has left. Where they fade, all are sent.
        if tight_fleet::absence_price(run).is_some() {
            run.urgencies.fill(0.0);
        }
        for Outcome { result, .. } in &outcomes {
            run.state.steps += result.steps;
            for &(node, urgency) in &result.urgencies {
                let known = run.urgencies.get_mut(node as usize).ok_or(DecodeError)?;
                *known = known.max(urgency);
            }
        }
        let mut results = outcomes.into_iter().map(|outcome| outcome.result);
        let subproblems = std::mem::take(&mut run.subproblems);
        self.improved = false;
        for parts in subproblems.chunk_by(|a, b| a.0 == b.0) {
            let ant = &mut run.state.annealed.ants[parts[0].0];
            let parts = parts.iter().map(|(_, part)| part).zip(results.by_ref());
            let best = ant.reassemble(&run.shared.instance, parts);
            self.improved |= self.preset.accept(run, &best);
        }
        Ok(())
    }

    /// Updates the master pheromone, which ends the round.
    pub fn update_pheromone(&mut self) {
        self.preset.update_pheromone(&mut self.run, self.improved);
        self.run.state.round += 1;
    }

    /// Stops the threads that would work on into the next round.
    pub fn stop_worker_pool(&mut self) {
        self.run.stop_worker_pool();
    }

    /// Makes `plan` the best plan if it is better. Outside a generation and an elimination, the
    /// annealing then goes on from it.
    pub(super) fn start_from_if_better(&mut self, plan: Plan) {
        let is_busy = self.run.phases.in_generation() || self.run.elimination.attempt().is_some();
        if self.run.consider(&plan) && !is_busy {
            self.run.state.annealed = AnnealedAnts::new(plan);
        }
    }
}
