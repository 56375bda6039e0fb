//! The master: the best plan and the master pheromone, and the steps that change them.

use serde::{Deserialize, Serialize};

use super::batch::{Batch, Outcome};
use super::cooling::{Cooling, heat};
use super::swarm::Walker;
use super::{Garbled, decode, decode_all, encode};
use crate::ants::{ColonySettings, Pheromone, Trails, dispatch, savings_routes};
use crate::decompose::{Subproblem, bisect, centres, recombine, sweep};
use crate::model::{Instance, Neighbours, Plan, layout};
use crate::random::Seed;
use crate::search::MOST_ROUTES;
use crate::t;
use crate::workers::Workers;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Preset {
    Fast,
    Paper,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub preset: Preset,
    pub seed: u64,
    pub colony: ColonySettings,
    /// Iterations of the colony on the whole problem in a round.
    pub master_iterations: usize,
    /// Iterations of a colony on a subproblem, or annealing steps for each customer, in a round.
    pub sub_iterations: usize,
    /// The paper's SUB; `None` to choose by size.
    pub subproblems: Option<usize>,
}

/// Where a round stands in the run.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The share of the run that is over, from 0 to 1.
    pub progress: f64,
    /// The annealing steps that the whole run is expected to make for each customer.
    pub budget: f64,
    /// The number of threads, on all ranks, to keep busy.
    pub workers: usize,
}

/// All that changes from round to round, but for the pheromone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    pub round: usize,
    pub best: Plan,
    pub walkers: Vec<Walker>,
    pub steps: u64,
}

pub struct Master {
    pub instance: Instance,
    pub workers: Workers,
    pub(super) settings: Settings,
    pub(super) neighbours: Neighbours,
    pub(super) pheromone: Pheromone,
    pub(super) cooling: Cooling,
    pub(super) state: State,
    layout: Vec<[f64; 2]>,
    /// This round's subproblems, each with the walker whose plan it is part of.
    pub(super) subproblems: Vec<(usize, Subproblem)>,
    /// This round's heat, if its subproblems are annealed rather than given to colonies.
    pub(super) heat: Option<f64>,
    improved: bool, pub(super) progress: f64,
}

impl Master {
    /// Builds the first plan, or completes `initial`.
    pub fn new(instance: Instance, settings: Settings, initial: Option<Plan>, workers: Workers) -> Self {
        let (nodes, directed) = (instance.demands.len(), instance.is_directed());
        let count = if nodes > 200_000 { 20 } else { t!("NB", 48) as usize };
        let neighbours = Neighbours::new(&instance, count, &workers);
        let mut pheromone = match settings.preset {
            Preset::Paper => Pheromone::complete(nodes, directed),
            Preset::Fast => Pheromone::sparse(nodes, directed, &neighbours, t!("SNB", 20) as usize),
        };
        let savings = dispatch(&instance, &neighbours, savings_routes(&instance, &pheromone, &workers));
        let evaporation = (1.0 - settings.colony.persistence).max(1e-3);
        pheromone.reset(if settings.preset == Preset::Fast { 0.01 } else { t!("TAU", 20) } / (evaporation * savings.score().cost.max(1e-100)));
        let cooling = Cooling::new(&instance, &neighbours, &savings);
        let mut best = initial.unwrap_or(savings);
        best.complete(&instance, &neighbours);
        let state = State { round: 0, walkers: vec![Walker::new(best.clone())], best, steps: 0 };
        Self {
            layout: layout(&instance),
            instance, workers, settings, neighbours, pheromone, cooling, state,
            subproblems: Vec::new(), heat: None, improved: false, progress: 0.0,
        }
    }

    pub fn best(&self) -> &Plan {
        &self.state.best
    }

    /// The number of rounds completed.
    pub fn round(&self) -> usize {
        self.state.round
    }

    /// The number of ants and annealing steps so far, on all ranks.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    pub(super) fn seed(&self, purpose: usize) -> Seed {
        Seed(self.settings.seed).child(self.state.round).child(purpose)
    }

    /// Takes over the best plan and the pheromone of a colony that solved the whole problem.
    pub fn adopt(&mut self, batch: Batch) {
        if let Some((colony, ants)) = batch.into_colony() {
            self.state.steps += ants;
            self.pheromone = colony.pheromone;
            if let Some(plan) = colony.best && self.consider(&plan) {
                self.state.walkers[0] = Walker::new(plan);
            }
        }
    }

    fn consider(&mut self, plan: &Plan) -> bool {
        let better = plan.score().beats(&self.state.best.score());
        if better {
            self.state.best.clone_from(plan);
        }
        better
    }

    /// Splits the routes into this round's subproblems, and returns their number.
    pub fn decompose(&mut self, pace: Pace) -> usize {
        let random = &mut self.seed(1).stream();
        let customers = self.instance.customers().len();
        self.subproblems.clear(); self.progress = pace.progress;
        let paper = self.settings.preset == Preset::Paper;
        if paper && self.state.best.score().is_feasible() {
            let plan = &self.state.best;
            let groups = sweep(centres(plan, &self.layout), self.settings.subproblems.unwrap_or(2), random);
            let parts = Subproblem::split(&self.instance, plan, &groups, random);
            self.subproblems.extend(parts.into_iter().map(|part| (0, part)));
            self.heat = None;
        } else {
            let walkers = t!("P", 1) as usize;
            let first = self.state.walkers[0].clone();
            self.state.walkers.resize(walkers, first);
            let every = t!("SEL", 10) as usize;
            if walkers > 1 && pace.progress > t!("SEL0", 0.3) && self.state.round % every == 0 {
                let w = &mut self.state.walkers;
                w.sort_by(|a, b| a.plan.score().rank(&b.plan.score()));
                for k in 0..(walkers / 4).max(1) { w[walkers - 1 - k] = w[k].clone(); }
            }
            self.heat = Some(heat(pace.progress, pace.budget));
            let cyc = pace.progress > t!("CYC", 2) && pace.progress < t!("CYCEND", 0.96);
            if t!("CYC", 2) < 1.0 { self.heat = Some(if pace.progress >= t!("CYCEND", 0.96) { t!("T1", 0.06) * (1.0 - pace.progress + 0.005) / (1.0 - t!("CYCEND", 0.96)) } else { heat(pace.progress / t!("CYC", 2), pace.budget) }); }
for (index, walker) in self.state.walkers.iter().enumerate() {
                let routes = walker.plan.routes.len();
                let by_size = if cyc { customers.div_ceil(t!("CSIZE", 120) as usize).min(routes / t!("CMINR", 6) as usize) } else { customers.div_ceil(t!("SIZE", 250) as usize).min(routes / t!("MINR", 10) as usize) };
                let count = by_size.max(routes.div_ceil(t!("MAXR", 48) as usize));
                let count = self.settings.subproblems.unwrap_or(count.next_multiple_of(pace.workers.div_ceil(walkers)));
                let groups = bisect(&mut centres(&walker.plan, &self.layout), count, MOST_ROUTES, random);
                let parts = Subproblem::split(&self.instance, &walker.plan, &groups, random);
                self.subproblems.extend(parts.into_iter().map(|part| (index, part)));
            }
        }
        self.subproblems.len()
    }

    /// Puts the subproblems' plans together, given the outcomes of all batches.
    pub fn reassemble(&mut self, messages: &[Vec<u8>]) -> Result<(), Garbled> {
        let mut outcomes: Vec<Outcome> = decode_all(messages)?;
        outcomes.sort_by_key(|outcome| outcome.subproblem);
        if !outcomes.iter().map(|outcome| outcome.subproblem).eq(0..self.subproblems.len()) {
            return Err(Garbled);
        }
        let mut outcomes = outcomes.into_iter();
        let subproblems = std::mem::take(&mut self.subproblems);
        self.improved = false;
        for parts in subproblems.chunk_by(|a, b| a.0 == b.0) {
            let (mut last, mut best) = (Plan::default(), Plan::default());
            let mut penalties = Vec::new();
            for Outcome { result, .. } in outcomes.by_ref().take(parts.len()) {
                last.routes.extend(result.last.routes);
                best.routes.extend(result.best.routes);
                penalties.extend(result.penalties);
self.state.steps += result.steps;
            }
            if penalties.len() != last.routes.len() { penalties.clear(); }
 if self.settings.preset == Preset::Fast && t!("GPX", 1) > 0.0 {
                self.improved |= recombine(&self.instance, &mut self.state.best, &best);
            }
            self.improved |= self.consider(&best);
            self.state.walkers[parts[0].0] = Walker { plan: last, penalties };
        }
        Ok(())
    }

    /// The state between two rounds.
    pub fn save(&self) -> Vec<u8> {
        encode(&(&self.state, &self.pheromone.trails))
    }

    /// Continues from what [`Self::save`] gave for the same instance and settings.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), Garbled> {
        let (state, trails): (State, Trails) = decode(bytes)?;
        let sound = |walker: &Walker| walker.fits(&self.instance);
        if state.walkers.is_empty() || !state.walkers.iter().all(sound) || !state.best.fits(&self.instance) {
            return Err(Garbled);
        }
        // A halt cuts the set-up of the arcs short, and then no round will read the trails.
        if !self.pheromone.restore(trails) && !self.workers.halt.is_requested() {
            return Err(Garbled);
        }
        self.state = state;
        Ok(())
    }

    /// Ends the round: the best plan is reinforced if the subproblems improved it, and otherwise
    /// the master pheromone only evaporates.
    pub fn update_pheromone(&mut self) {
        let ColonySettings { persistence, elitists, .. } = self.settings.colony;
        if self.settings.preset == Preset::Fast {
            self.pheromone.update(persistence, 1, &self.state.walkers[0].plan, []);
        } else if self.improved {
            self.pheromone.update(persistence, elitists, &self.state.best, []);
        } else {
            self.pheromone.evaporate(persistence);
        }
        self.state.round += 1;
    }
}
