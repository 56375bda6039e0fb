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
    marks: FxHashMap<Edge, i64>,
    ants: i64,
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
        self.count(self.ants + 1);
        legs(instance, &plan.routes).for_each(|leg| self.mark(leg, 1));
    }

    pub fn remove(&mut self, instance: &Instance, plan: &Plan) {
        self.count(self.ants - 1);
        legs(instance, &plan.routes).for_each(|leg| self.mark(leg, -1));
    }

    pub fn follow(&mut self, changes: &RouteChanges) {
        changes.legs.iter().for_each(|&(leg, change)| self.mark(leg, change));
    }

    /// The chance that a leg of one ant is not driven by another.
    pub fn variety(&self) -> f64 {
        let pairs = (self.sum * (self.ants - 1)).max(1);
        (1.0 - (self.squares - self.sum) as f64 / pairs as f64).max(0.0)
    }

    /// How much entropy a patch would take away.
    pub fn loss(&self, changes: &RouteChanges) -> f64 {
        changes.legs.iter().map(|&(leg, change)| self.loss_on(leg, change)).sum()
    }

    /// The same for a change in the marks of one leg.
    pub(super) fn loss_on(&self, [from, to]: Edge, change: i64) -> f64 {
        let leg = if self.directed { [from, to] } else { [from.min(to), from.max(to)] };
        let marks = self.marks.get(&leg).copied().unwrap_or(0);
        let entropy = |marks: i64| self.entropies.get(marks as usize).copied().unwrap_or(0.0);
        entropy(marks) - entropy(marks + change)
    }

    fn count(&mut self, ants: i64) {
        let entropy = |marks: f64| marks * libm::log(ants as f64 / marks.max(1.0));
        (self.ants, self.entropies) = (ants, (0..=ants).map(|own| entropy(own as f64)).collect());
    }

    fn mark(&mut self, leg: Edge, change: i64) {
        let marks = self.marks.entry(leg).or_default();
        self.sum += change;
        self.squares += change * (2 * *marks + change);
        *marks += change;
        if *marks == 0 {
            self.marks.remove(&leg);
        }
    }
}
