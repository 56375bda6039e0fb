//! How many plans of the population use each edge.
//!
//! Left alone, all ants soon copy the best one, and crossovers then gain nothing. So changes that
//! make common edges more common pay for the entropy that they remove (after Nagata and Kobayashi,
//! 2013). With N plans, of which c use an edge,
//!
//! `entropy = Σ over edges of c × ln(N / c)`.
//!
//! The counts are thus a pheromone that repels.

use rustc_hash::FxHashMap;

use super::edges::{Edge, edges_have_direction, legs};
use super::route_changes::RouteChanges;
use crate::problem::{Instance, Plan};

#[derive(Clone, Debug, Default)]
pub struct EdgeFrequencies {
    /// By edge, the number of plans that use it. Unused edges have no entry.
    counts: FxHashMap<Edge, i64>,
    /// The number of plans, N.
    plans: i64,
    directed: bool,
    /// By count c, an edge's term in the entropy.
    entropies: Vec<f64>,
    /// Σ c over all edges.
    sum: i64,
    /// Σ c² over all edges.
    squares: i64,
}

impl EdgeFrequencies {
    pub fn add(&mut self, instance: &Instance, plan: &Plan) {
        self.directed = edges_have_direction(instance);
        self.set_plan_count(self.plans + 1);
        legs(instance, &plan.routes).for_each(|leg| self.change_count(leg, 1));
    }

    pub fn remove(&mut self, instance: &Instance, plan: &Plan) {
        self.set_plan_count(self.plans - 1);
        legs(instance, &plan.routes).for_each(|leg| self.change_count(leg, -1));
    }

    /// Updates the counts for changes to one of the plans.
    pub fn apply(&mut self, changes: &RouteChanges) {
        changes.legs.iter().for_each(|&(leg, change)| self.change_count(leg, change));
    }

    /// The probability that a random edge of one plan is missing from a random other plan:
    /// `1 − Σ c (c − 1) / ((N − 1) × Σ c)`.
    pub fn diversity(&self) -> f64 {
        let pairs = (self.sum * (self.plans - 1)).max(1);
        (1.0 - (self.squares - self.sum) as f64 / pairs as f64).max(0.0)
    }

    /// The entropy that `changes` would remove. It is negative if they add some.
    pub fn entropy_loss(&self, changes: &RouteChanges) -> f64 {
        changes.legs.iter().map(|&(leg, change)| self.entropy_loss_on(leg, change)).sum()
    }

    /// The entropy that is removed if the count of one edge changes by `change`.
    pub(super) fn entropy_loss_on(&self, [from, to]: Edge, change: i64) -> f64 {
        let leg = if self.directed { [from, to] } else { [from.min(to), from.max(to)] };
        let count = self.counts.get(&leg).copied().unwrap_or(0);
        let entropy = |count: i64| self.entropies.get(count as usize).copied().unwrap_or(0.0);
        entropy(count) - entropy(count + change)
    }

    fn set_plan_count(&mut self, plans: i64) {
        let entropy = |count: f64| count * libm::log(plans as f64 / count.max(1.0));
        (self.plans, self.entropies) =
            (plans, (0..=plans).map(|count| entropy(count as f64)).collect());
    }

    fn change_count(&mut self, leg: Edge, change: i64) {
        let count = self.counts.entry(leg).or_default();
        self.sum += change;
        self.squares += change * (2 * *count + change);
        *count += change;
        if *count == 0 {
            self.counts.remove(&leg);
        }
    }
}
