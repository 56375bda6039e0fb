//! The preference costs of tours, and of stops that join them or pass between them.

use super::models::Model;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::preferences;
use crate::problem::{Features, Node};
use crate::search::simd::Legs;

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// The preference cost of some stops on a vehicle of the given type.
    #[inline(always)]
    pub fn preference_cost(&self, vehicle: usize, stops: &[Node]) -> f64 {
        match *stops {
            _ if !self.has(Features::PREFERENCES) => 0.0,
            [stop] => preferences::cost_at(self.instance, vehicle, stop),
            _ => preferences::cost_of(self.instance, vehicle, stops),
        }
    }

    /// A `price` plus the preference cost of a tour.
    #[inline(always)]
    pub fn with_preferences(&self, price: f64, tour: &Tour) -> f64 {
        if M::GENERAL { price + tour.preference_cost } else { price }
    }

    /// The amount by which serving a node with a vehicle of the given type lowers the price.
    #[inline(always)]
    pub fn value_on(&self, vehicle: usize, node: Node) -> f64 {
        self.value(node) - self.preference_cost(vehicle, &[node])
    }

    /// The change in preference costs if two tours each give some of their stops to the other.
    #[inline(always)]
    pub fn preference_change(&self, [a, b]: [(&Tour, &[Node]); 2]) -> f64 {
        let given = |(from, stops): (&Tour, &[Node]), to: &Tour| {
            self.preference_cost(to.vehicle, stops) - self.preference_cost(from.vehicle, stops)
        };
        if a.0.vehicle == b.0.vehicle { 0.0 } else { given(a, b.0) + given(b, a.0) }
    }

    /// Updates a tour's preference cost for `stops` that it gains, if `sign` is 1, or loses, if -1.
    #[inline(always)]
    pub(super) fn add_preference_cost(&mut self, slot: usize, sign: f64, stops: &[Node]) {
        if self.has(Features::PREFERENCES) {
            let cost = self.preference_cost(self.tours[slot].vehicle, stops);
            self.tours[slot].preference_cost += sign * cost;
        }
    }

    #[inline(always)]
    pub(super) fn sum_preference_cost(&mut self, slot: usize) {
        if self.has(Features::PREFERENCES) {
            let tour = &self.tours[slot];
            self.tours[slot].preference_cost =
                self.preference_cost(tour.vehicle, tour.inner_stops());
        }
    }
}
