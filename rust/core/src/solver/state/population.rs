//! The population of the crossover phase: the annealed ants of a generation take routes and legs
//! from each other, and the worst leave until few are left.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnt;
use super::shared_data::SharedData;
use crate::crossover::{Crossover, EdgeFrequencies, Parent, RouteChanges};
use crate::problem::{Instance, Plan};
use crate::random::Random;
use crate::search::Penalties;
use crate::tuning::POPULATION;
use crate::workers::Halt;

#[derive(Clone)]
pub struct Population {
    /// The ants, each with a number that it keeps while others leave.
    ants: Vec<(usize, Arc<Parent>)>,
    frequencies: EdgeFrequencies,
    /// By node, the geometric mean of the penalties of its routes at the end of the annealing.
    penalties: Arc<[Penalties]>,
    /// The best plan at the start of the phase, until it joins the ants.
    earlier_best: Option<Arc<Plan>>,
    /// The number of ants at the start of the phase.
    first_ants: usize,
    /// The diversity at the start of the phase.
    first_diversity: f64,
    /// The share of the phase that is over at the end of this round.
    progress: f64,
}

/// The parts of a population that cannot be computed again. Checkpoints hold the fields in this
/// order.
#[derive(Serialize, Deserialize)]
pub struct SavedPopulation {
    ants: Vec<(usize, Plan)>,
    penalties: Vec<Penalties>,
    earlier_best: Option<Plan>,
    first_ants: usize,
    first_diversity: f64,
}

/// The changes that one crossover job made to one ant.
#[derive(Serialize, Deserialize)]
pub struct AcceptedChanges {
    /// The ant's number.
    ant: usize,
    /// The changes, in the order in which they were made.
    sequence: Vec<RouteChanges>,
}

impl Population {
    /// The population of the `ants` whose plans are complete. None if there are fewer than two, or
    /// they have no penalties yet.
    pub fn new(instance: &Instance, ants: &[AnnealedAnt], earlier_best: &Plan) -> Option<Self> {
        let mut complete: Vec<_> =
            ants.iter().filter(|ant| ant.plan.score().is_complete()).collect();
        complete.sort_by(|a, b| a.plan.score().compare(&b.plan.score()));
        complete.truncate(POPULATION.most_parents);
        let mut population = Self::of(
            instance,
            SavedPopulation {
                ants: complete.iter().map(|ant| ant.plan.clone()).enumerate().collect(),
                penalties: penalties_by_node(instance, &complete)?,
                earlier_best: Some(earlier_best.clone()),
                first_ants: complete.len(),
                first_diversity: 0.0,
            },
        );
        population.first_diversity = population.frequencies.diversity();
        (complete.len() > 1).then_some(population)
    }

    pub fn save(&self) -> SavedPopulation {
        SavedPopulation {
            ants: self.ants.iter().map(|(number, ant)| (*number, ant.plan.clone())).collect(),
            penalties: self.penalties.to_vec(),
            earlier_best: self.earlier_best.as_deref().cloned(),
            first_ants: self.first_ants,
            first_diversity: self.first_diversity,
        }
    }

    /// None if `saved` is not a valid population for `instance`.
    pub fn restore(instance: &Instance, mut saved: SavedPopulation) -> Option<Self> {
        for plan in saved.ants.iter_mut().map(|(_, plan)| plan).chain(&mut saved.earlier_best) {
            *plan = plan.restored(instance).filter(|plan| plan.score().is_complete())?;
        }
        let valid = saved.ants.len() > 1
            && saved.first_ants <= POPULATION.most_parents
            && saved.penalties.len() == instance.demands.len()
            && saved.penalties.iter().all(Penalties::are_valid)
            && (0.0..=1.0).contains(&saved.first_diversity);
        valid.then(|| Self::of(instance, saved))
    }

    fn of(instance: &Instance, saved: SavedPopulation) -> Self {
        let mut population = Self {
            ants: Vec::new(),
            frequencies: EdgeFrequencies::default(),
            penalties: saved.penalties.into(),
            earlier_best: saved.earlier_best.map(Arc::new),
            first_ants: saved.first_ants,
            first_diversity: saved.first_diversity,
            progress: 0.0,
        };
        saved.ants.into_iter().for_each(|(number, plan)| population.admit(instance, number, plan));
        population
    }

    fn admit(&mut self, instance: &Instance, number: usize, plan: Plan) {
        self.frequencies.add(instance, &plan);
        self.ants.push((number, Arc::new(Parent::new(instance, plan))));
    }

    /// Prepares a round that ends at this `progress` of the phase: admits the earlier best plan
    /// when it is due, and removes the worst ants.
    pub fn advance(&mut self, instance: &Instance, progress: f64) {
        self.progress = progress;
        if let Some(earlier_best) =
            self.earlier_best.take_if(|_| progress >= POPULATION.earlier_best_joins_at)
        {
            self.admit(instance, self.first_ants, Arc::unwrap_or_clone(earlier_best));
        }
        let spare = self.first_ants.saturating_sub(POPULATION.last_parents - 1) as f64;
        let wanted = POPULATION.last_parents
            + (spare * (1.0 - libm::pow(progress, POPULATION.shrinking_power))) as usize;
        while self.ants.len() > wanted {
            let worst = (0..self.ants.len()).max_by(|&a, &b| self.cost(a).total_cmp(&self.cost(b)));
            let (_, removed) = self.ants.remove(worst.unwrap_or_default());
            self.frequencies.remove(instance, &removed.plan);
        }
    }

    /// Whether all ants drive the same legs.
    pub fn has_converged(&self) -> bool {
        self.frequencies.diversity() == 0.0
    }

    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.ants.iter().map(|(_, ant)| &ant.plan)
    }

    pub fn best(&self) -> &Plan {
        &self.ants[self.best_index()].1.plan
    }

    /// Makes crossovers for about `steps` annealing steps, with a copy of one ant as the receiver
    /// and random others as donors. The receiver has the index `turn` modulo the ants, and late in
    /// the phase is the best ant. Returns the steps taken and the accepted changes, for
    /// [`Self::learn`].
    pub fn crossover_job(
        &self,
        shared: &SharedData,
        turn: usize,
        steps: u64,
        halt: &Halt,
        random: &mut Random,
    ) -> (u64, AcceptedChanges) {
        let SharedData { instance, neighbours, cooling, .. } = shared;
        let (typical_leg, scales, penalties) =
            (cooling.typical_leg, &cooling.scales[..], &self.penalties[..]);
        let (frequencies, entropy_rate) = (&self.frequencies, self.entropy_rate(shared));
        let crossover = Crossover {
            instance,
            neighbours,
            typical_leg,
            scales,
            penalties,
            frequencies,
            entropy_rate,
            halt,
        };
        let count = self.ants.len();
        let index = if self.progress > POPULATION.only_best_receives_from {
            self.best_index()
        } else {
            turn % count
        };
        let (ant, mut receiver) = self.ants[index].clone();
        let (mut sequence, mut taken, mut spent) = (Vec::new(), 0, 0);
        while spent < steps && !halt.is_due() {
            let donor = &self.ants[(index + 1 + random.below(count - 1)) % count].1;
            let (steps, changes) = crossover.cross(&receiver, donor, random);
            (taken, spent) =
                (taken + steps, spent + steps.max(POPULATION.least_steps_per_crossover));
            if let Some(plan) = changes
                .as_ref()
                .and_then(|changes| self.plan_if_accepted(shared, &receiver, changes))
            {
                receiver = Arc::new(Parent::new(instance, plan));
                sequence.extend(changes);
            }
        }
        (taken, AcceptedChanges { ant, sequence })
    }

    /// Applies a batch's changes to their ant. Other batches may have changed the population since,
    /// so each change must still fit and must be accepted again.
    pub fn learn(&mut self, shared: &SharedData, accepted: &AcceptedChanges) {
        let instance = &shared.instance;
        let Some(index) = self.ants.iter().position(|(number, _)| *number == accepted.ant) else {
            return;
        };
        for changes in &accepted.sequence {
            if let Some(plan) = self.plan_if_accepted(shared, &self.ants[index].1, changes) {
                self.frequencies.apply(changes);
                self.ants[index].1 = Arc::new(Parent::new(instance, plan));
            }
        }
    }

    /// The receiver's plan after `changes`, if it is complete, its cost rises by no more than a
    /// limit, and `change in cost + entropy price × entropy loss ≤ 0`.
    fn plan_if_accepted(
        &self,
        shared: &SharedData,
        receiver: &Parent,
        changes: &RouteChanges,
    ) -> Option<Plan> {
        let (instance, most) =
            (&shared.instance, POPULATION.largest_cost_increase * shared.cooling.typical_leg);
        let changed =
            || receiver.plan_after(instance, changes).filter(|plan| plan.score().is_complete());
        let cost_change = match instance.balance > 0.0 {
            true => changed()?.score().cost - receiver.plan.score().cost,
            false => changes.cost_change(instance),
        };
        let entropy_cost = || self.entropy_rate(shared) * self.frequencies.entropy_loss(changes);
        if cost_change <= most && cost_change + entropy_cost() <= 0.0 { changed() } else { None }
    }

    /// The cost of removing a unit of entropy. It is 0 while the diversity is above its target, and
    /// grows in step with the shortfall.
    fn entropy_rate(&self, shared: &SharedData) -> f64 {
        let wanted = libm::pow(
            (1.0 - self.progress / POPULATION.only_best_receives_from).max(0.0),
            POPULATION.diversity_power,
        );
        let diversity_deficit =
            (wanted - self.frequencies.diversity() / self.first_diversity).max(0.0);
        shared.settings.colony.alpha
            * POPULATION.entropy_rate
            * diversity_deficit
            * shared.cooling.typical_leg
    }

    fn best_index(&self) -> usize {
        (0..self.ants.len())
            .min_by(|&a, &b| self.cost(a).total_cmp(&self.cost(b)))
            .unwrap_or_default()
    }

    fn cost(&self, index: usize) -> f64 {
        self.ants[index].1.plan.score().cost
    }
}

/// By node, the geometric mean of the penalties of the routes that serve it. A node that no ant
/// serves gets the mean of all routes. None if no ant has penalties.
fn penalties_by_node(instance: &Instance, ants: &[&AnnealedAnt]) -> Option<Vec<Penalties>> {
    let mut known = vec![Vec::new(); instance.demands.len()];
    for (route, &penalties) in
        ants.iter().flat_map(|ant| ant.plan.routes.iter().zip(&ant.penalties))
    {
        route.stops.iter().for_each(|&stop| known[stop as usize].push(penalties));
    }
    let usual = Penalties::mean(ants.iter().flat_map(|ant| &ant.penalties).copied());
    let mean = |values: Vec<_>| if values.is_empty() { usual } else { Penalties::mean(values) };
    usual.are_valid().then(|| known.into_iter().map(mean).collect())
}
