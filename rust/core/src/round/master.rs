//! The master: the best plan and the master pheromone, and the steps that change them.

use serde::{Deserialize, Serialize};

use super::annealing::Outcome;
use super::batch::Batch;
use super::cooling::Cooling;
use super::population::Population;
use super::settings::{Preset, Schedule, Settings};
use super::{Garbled, decode, decode_all, encode};
use crate::ants::{ColonySettings, Pheromone, TRAILS, Trails, savings_plan};
use crate::decompose::{Subproblem, bisect, centres, part_count, recombine, sweep};
use crate::model::{Instance, Neighbours, Plan, layout};
use crate::random::Seed;
use crate::search::MOST_ROUTES;
use crate::workers::Workers;

/// The length of a neighbour list. Beyond some size, short ones save more time than they lose.
const NEIGHBOURS: usize = 48;
const NODES_WITH_FULL_LISTS: usize = 200_000;

/// The first trails, as multiples of what one ant a round would lay in the long run. Colonies must
/// explore before they follow; annealed ants explore by their heat.
const FIRST_TRAIL_PAPER: f64 = 20.0;
const FIRST_TRAIL_FAST: f64 = 0.1;

/// All that changes from round to round, but for the pheromone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    pub round: usize,
    pub best: Plan,
    pub population: Population,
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
    /// This round's subproblems, each with the ant whose plan it is part of.
    pub(super) subproblems: Vec<(usize, Subproblem)>,
    /// Whether they are annealed rather than given to colonies.
    pub(super) anneals: bool,
    pub(super) schedule: Schedule,
    improved: bool,
}

impl Master {
    /// Builds the first plan, or completes `initial`.
    pub fn new(
        instance: Instance,
        settings: Settings,
        initial: Option<Plan>,
        workers: Workers,
    ) -> Self {
        let (nodes, directed) = (instance.demands.len(), instance.is_directed());
        let count = if nodes > NODES_WITH_FULL_LISTS { TRAILS } else { NEIGHBOURS };
        let neighbours = Neighbours::new(&instance, count, &workers);
        let (mut pheromone, first_trail) = match settings.preset {
            Preset::Paper => (Pheromone::complete(nodes, directed), FIRST_TRAIL_PAPER),
            Preset::Fast => {
                (Pheromone::sparse(nodes, directed, &neighbours, TRAILS), FIRST_TRAIL_FAST)
            }
        };
        let savings = savings_plan(&instance, &neighbours, &pheromone, &workers);
        let evaporation = (1.0 - settings.colony.persistence).max(1e-3);
        pheromone.reset(first_trail / (evaporation * savings.score().cost.max(1e-100)));
        let cooling = Cooling::new(&instance, &neighbours, &savings);
        let mut start = initial.unwrap_or_else(|| savings.clone());
        start.complete(&instance, &neighbours);
        // While the ants repair a start that breaks a limit, the savings plan stands in for it.
        let stands_in = settings.preset == Preset::Fast
            && savings.score().is_feasible()
            && !start.score().is_feasible();
        let best = if stands_in { savings } else { start.clone() };
        let state = State { round: 0, population: Population::new(start), best, steps: 0 };
        Self {
            layout: layout(&instance),
            instance,
            workers,
            settings,
            neighbours,
            pheromone,
            cooling,
            state,
            subproblems: Vec::new(),
            anneals: false,
            schedule: Schedule::default(),
            improved: false,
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
        if let Some(colony) = batch.into_colony() {
            self.state.steps += colony.ants_sent();
            self.pheromone = colony.pheromone;
            if let Some(plan) = colony.best
                && self.consider(&plan)
            {
                self.state.population = Population::new(plan);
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
    pub fn decompose(&mut self, schedule: Schedule) -> usize {
        let random = &mut self.seed(1).stream();
        let customers = self.instance.customers().len();
        self.subproblems.clear();
        let paper = self.settings.preset == Preset::Paper;
        (self.schedule, self.anneals) =
            (schedule, !paper || !self.state.best.score().is_feasible());
        if !self.anneals {
            let plan = &self.state.best;
            let count = self.settings.subproblems.unwrap_or(2);
            let phase = Seed(self.settings.seed).stream().unit();
            let groups = sweep(centres(plan, &self.layout), count, phase, self.state.round);
            let parts = Subproblem::split(&self.instance, plan, &groups, random);
            self.subproblems.extend(parts.into_iter().map(|part| (0, part)));
        } else {
            let routes = self.state.best.routes.len();
            let ants = self.settings.colony.ants.filter(|_| !paper);
            let ants = ants.unwrap_or_else(|| Population::size_for(customers, routes, schedule));
            self.state.population.select(ants, schedule.progress);

            for (index, ant) in self.state.population.ants.iter().enumerate() {
                let by_size = || {
                    part_count(customers, ant.plan.routes.len(), schedule.workers.div_ceil(ants))
                };
                let count = self.settings.subproblems.unwrap_or_else(by_size);
                let groups =
                    bisect(&mut centres(&ant.plan, &self.layout), count, MOST_ROUTES, random);
                let parts = Subproblem::split(&self.instance, &ant.plan, &groups, random);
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
            if penalties.len() != last.routes.len() {
                penalties.clear();
            }
            if self.settings.preset == Preset::Fast {
                self.improved |= recombine(&self.instance, &mut self.state.best, &best);
            }
            self.improved |= self.consider(&best);
            self.state.population.ants[parts[0].0].advance(last, penalties, best.score());
        }
        Ok(())
    }

    /// The state between two rounds.
    pub fn save(&self) -> Vec<u8> {
        encode(&(&self.state, &self.pheromone.trails))
    }

    /// Continues from what [`Self::save`] gave for the same instance and settings, or from the
    /// initial plan if that is better.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), Garbled> {
        let (state, trails): (State, Trails) = decode(bytes)?;

        if !state.population.fits(&self.instance) || !state.best.fits(&self.instance) {
            return Err(Garbled);
        }
        // A halt cuts the set-up of the arcs short, and then no round will read the trails.
        if !self.pheromone.restore(trails) && !self.workers.halt.is_requested() {
            return Err(Garbled);
        }
        let start = std::mem::replace(&mut self.state, state).best;
        if self.consider(&start) {
            self.state.population = Population::new(start);
        }
        Ok(())
    }

    /// Ends the round: the best plan is reinforced if the subproblems improved it, and otherwise
    /// the master pheromone only evaporates.
    pub fn update_pheromone(&mut self) {
        let ColonySettings { persistence, elitists, .. } = self.settings.colony;
        if self.settings.preset == Preset::Fast {
            let ranked = self.state.population.ranked();
            self.pheromone.update(persistence, elitists, &self.state.best, ranked);
        } else if self.improved {
            self.pheromone.update(persistence, elitists, &self.state.best, []);
        } else {
            self.pheromone.evaporate(persistence);
        }
        self.state.round += 1;
    }
}
