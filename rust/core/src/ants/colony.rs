//! A colony: ants that build and improve plans, and the pheromone that they share.

use super::ant::Ant;
use super::dispatch::dispatch;
use super::pheromone::Pheromone;
use super::savings::{Attraction, Savings};
use crate::problem::{Features, Instance, Plan};
use crate::random::Seed;
use crate::search::{Descent, Neighbours, Tables};
use crate::tuning::CONSTRUCTION;
use crate::workers::Workers;

#[derive(Clone, Copy, Debug)]
pub struct ColonySettings {
    /// The number of ants in an iteration; `None` for one per customer.
    pub ants: Option<usize>,
    /// α in equation 9: the exponent on the trail. In a crossover phase it also weights the entropy
    /// of the edge frequencies.
    pub alpha: f64,
    /// β in equation 9: the exponent on the saving.
    pub beta: f64,
    /// ρ in equation 10: the share of a trail that remains after an evaporation.
    pub persistence: f64,
    /// E in equation 10: the number of plans that lay pheromone, the best so far included.
    pub elitists: usize,
    /// k in equation 9: the number of merges among which an ant chooses; `None` for a quarter of
    /// the customers.
    pub neighborhood: Option<usize>,
}

impl Default for ColonySettings {
    fn default() -> Self {
        Self {
            ants: None,
            alpha: 5.0,
            beta: 5.0,
            persistence: 0.95,
            elitists: 6,
            neighborhood: None,
        }
    }
}

pub struct Colony {
    pub instance: Instance,
    pub pheromone: Pheromone,
    /// The best plan so far, which lays pheromone as `elitists` ants would.
    pub best: Option<Plan>,
    neighbours: Neighbours,
    tables: Tables,
    savings: Savings,
    attraction: Attraction,
    settings: ColonySettings,
    seed: Seed,
    iteration: usize,
}

impl Colony {
    pub fn new(
        instance: Instance,
        neighbours: Neighbours,
        pheromone: Pheromone,
        settings: ColonySettings,
        seed: Seed,
        workers: &Workers,
    ) -> Self {
        let savings = Savings::new(&instance, pheromone.arcs(), workers);
        let attraction = Attraction::new(&savings, &pheromone, settings.alpha, settings.beta);
        let tables = Tables::new(&instance);
        let (best, iteration) = (None, 0);
        Self {
            instance,
            pheromone,
            best,
            neighbours,
            tables,
            savings,
            attraction,
            settings,
            seed,
            iteration,
        }
    }

    pub fn ants(&self) -> usize {
        self.settings.ants.unwrap_or(self.instance.customers().len()).max(1)
    }

    /// The number of ants in all iterations so far.
    pub fn ants_sent(&self) -> u64 {
        (self.iteration as u64).saturating_mul(self.ants() as u64)
    }

    /// How many of an iteration's best plans matter to [`Self::learn`].
    pub fn ranked_count(&self) -> usize {
        self.settings.elitists.saturating_sub(1).max(1)
    }

    /// A function from an ant's index to the plan that it builds in this iteration. It keeps its
    /// buffers between calls, so a thread makes one and calls it for many ants.
    pub fn plan_builder(&self, workers: &Workers) -> impl FnMut(usize) -> Plan {
        let instance = &self.instance;
        let by_size = instance.customers().len() / CONSTRUCTION.customers_per_candidate_merge;
        let neighborhood =
            self.settings.neighborhood.unwrap_or(by_size.max(CONSTRUCTION.fewest_candidate_merges));
        let seed = self.seed.child(self.iteration);
        let mut ant = Ant::default();
        let mut descent = Descent::new(instance, &self.tables, workers.halt.clone());
        move |index| {
            let random = &mut seed.child(index).stream();
            let (weights, halt) = (&self.attraction.weights, &workers.halt);
            ant.construct(instance, &self.savings, weights, neighborhood, halt, random);
            let plan = dispatch(instance, &self.neighbours, ant.routes().collect(), halt);
            // The paper's local search needs every customer to be on a route.
            let serves_all =
                !instance.has(Features::TASKS) && plan.stop_count() == instance.customers().len();
            if serves_all && !halt.is_due() { descent.improve(&plan) } else { plan }
        }
    }

    /// Ends an iteration, given its best plans with the best first: updates the best plan so far
    /// and the pheromone.
    pub fn learn(&mut self, ranked: &[Plan]) {
        self.iteration += 1;
        let Some(first) = ranked.first() else { return };
        let best = self.best.get_or_insert_with(|| first.clone());
        if first.score().beats(&best.score()) {
            best.clone_from(first);
        }
        let ColonySettings { persistence, elitists, .. } = self.settings;
        let gained = self.pheromone.update(persistence, elitists, best, ranked);
        self.attraction.refresh(&self.pheromone, &gained);
    }
}
