//! The pheromone of grown ants: each marks the legs that it drives.
//!
//! Left alone, all ants soon copy the best one and have nothing more to teach each other. So a
//! patch is charged for making common legs more common, by the entropy of the marks (after Nagata
//! and Kobayashi, 2013).

use rustc_hash::FxHashMap;

use super::edges::{Edge, is_directed, legs};
use super::route_changes::RouteChanges;
use crate::problem::{Instance, Plan};

#[derive(Clone, Debug, Default)]
pub struct EdgeFrequencies {
    counts: FxHashMap<Edge, i64>,
    plans: i64,
    directed: bool,
    /// What a leg adds to the entropy, by its marks.
    entropies: Vec<f64>,
    /// The sum of the marks, and of their squares.
    sum: i64,
    squares: i64,
}

impl EdgeFrequencies {
    pub fn add(&mut self, instance: &Instance, plan: &Plan) {
        self.directed = is_directed(instance);
        self.set_plan_count(self.plans + 1);
        legs(instance, &plan.routes).for_each(|leg| self.change_count(leg, 1));
    }

    pub fn remove(&mut self, instance: &Instance, plan: &Plan) {
        self.set_plan_count(self.plans - 1);
        legs(instance, &plan.routes).for_each(|leg| self.change_count(leg, -1));
    }

    pub fn apply(&mut self, changes: &RouteChanges) {
        changes.legs.iter().for_each(|&(leg, change)| self.change_count(leg, change));
    }

    /// The chance that a leg of one ant is not driven by another.
    pub fn diversity(&self) -> f64 {
        let pairs = (self.sum * (self.plans - 1)).max(1);
        (1.0 - (self.squares - self.sum) as f64 / pairs as f64).max(0.0)
    }

    /// How much entropy a patch would take away.
    pub fn entropy_loss(&self, changes: &RouteChanges) -> f64 {
        changes.legs.iter().map(|&(leg, change)| self.entropy_loss_on(leg, change)).sum()
    }

    /// The same for a change in the marks of one leg.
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
