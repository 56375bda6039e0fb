//! The price of a tour: its cost plus the penalties on its overload and its time violation.

use super::models::Model;
use super::slots::SLOTS;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::{DurationSegment, balance, permits};
use crate::search::simd::Legs;

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// The price of `tour` with the given vehicle type, distance and load, without any penalty on
    /// time.
    #[inline(always)]
    pub fn untimed_price(&self, tour: &Tour, vehicle: usize, distance: f64, load: f64) -> f64 {
        let vehicle = &self.instance.fleet[if M::PLAIN { 0 } else { vehicle }];
        if M::FULL {
            // `load` is the first kind of load summed over all trips, so it shows no overload on a
            // vehicle that reloads.
            let overload =
                if vehicle.extras.reloads.is_empty() { vehicle.overload(load) } else { 0.0 };
            return vehicle.cost(distance)
                + tour.penalties.load * overload
                + tour.evaluated.hours_cost;
        }
        vehicle.cost(distance) + tour.penalties.load * vehicle.overload(load)
    }

    /// The penalty that `tour` would pay for the time violation of `segment` on a vehicle type.
    #[inline(always)]
    pub fn time_price(&self, tour: &Tour, vehicle: usize, segment: &DurationSegment) -> f64 {
        match self.is_timed() {
            true => tour.penalties.time * self.instance.fleet[vehicle].time_violation(segment),
            false => 0.0,
        }
    }

    /// The price of `tour` on a vehicle of the given type, in the plain or the basic model.
    #[inline(always)]
    pub fn price_on(&self, vehicle: usize, tour: &Tour) -> f64 {
        let price = self.untimed_price(tour, vehicle, tour.distance, tour.load)
            + self.time_price(tour, vehicle, &tour.timing);
        if tour.size() == 0 { 0.0 } else { price }
    }

    #[inline(always)]
    pub fn price(&self, tour: &Tour) -> f64 {
        if M::FULL { self.full_price(tour) } else { self.price_on(tour.vehicle, tour) }
    }

    /// The penalties that another order of the same stops might save.
    #[inline(always)]
    pub fn avoidable_penalty(&self, tour: &Tour) -> f64 {
        match M::FULL {
            true => tour.penalties.price_of(&tour.evaluated.evaluation.violations),
            false => self.time_price(tour, tour.vehicle, &tour.timing),
        }
    }

    /// A tour's overload and time violation.
    #[inline(always)]
    pub fn violations(&self, tour: &Tour) -> [f64; 2] {
        let vehicle = &self.instance.fleet[tour.vehicle];
        match tour.size() {
            0 => [0.0; 2],
            _ if M::FULL => [
                tour.evaluated.evaluation.violations.overload,
                tour.evaluated.evaluation.violations.time_violation,
            ],
            _ => [vehicle.overload(tour.load), vehicle.time_violation(&tour.timing)],
        }
    }

    pub fn is_feasible(&self, tour: &Tour) -> bool {
        self.violations(tour) == [0.0; 2]
    }

    /// The change in price since the last commit.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        let mut change = 0.0;
        for &slot in &self.edited {
            let (tour, saved) = (&self.tours[slot], &self.saved[slot]);
            change += self.price(tour) - self.price(saved);
            if M::FULL {
                change += saved.evaluated.value - tour.evaluated.value;
            }
        }
        change
    }

    /// Whether the edits since the last commit are permitted, and change the price by less than
    /// `limit`.
    #[inline(always)]
    pub fn are_acceptable(&self, limit: f64) -> bool {
        let mut change = self.change();
        if M::FULL && self.objective.balance_penalty.only_guides {
            let before = |slot| if self.edited.contains(&slot) { &self.saved } else { &self.tours };
            let before = (0..self.tours.len()).map(|slot| &before(slot)[slot]);
            change += self.balance_beyond_penalty(self.tours.iter())
                - self.balance_beyond_penalty(before);
        }
        change < limit && (!M::FULL || self.are_permitted())
    }

    /// The exact price of uneven durations for a whole plan of `tours`, minus the balance penalties
    /// that their prices already include.
    pub fn balance_beyond_penalty<'t>(&self, tours: impl Iterator<Item = &'t Tour>) -> f64 {
        let (mut routes, mut count, mut charged) = ([[0.0; 2]; SLOTS], 0, 0.0);
        for tour in tours.filter(|tour| tour.size() > 0) {
            let (vehicle, duration) =
                (&self.instance.fleet[tour.vehicle], tour.evaluated.evaluation.violations.duration);
            let cost = vehicle.cost(tour.distance) + vehicle.extras.duration_cost * duration;
            (routes[count], count) = ([cost, duration], count + 1);
            charged += self.objective.balance_penalty.price(duration);
        }
        balance::price_of(self.instance, routes[..count].iter().copied()) - charged
    }

    #[inline(always)]
    fn full_price(&self, tour: &Tour) -> f64 {
        let cost =
            self.instance.fleet[tour.vehicle].cost(tour.distance) + tour.evaluated.hours_cost;
        if tour.size() == 0 {
            0.0
        } else {
            cost + tour.penalties.price_of(&tour.evaluated.evaluation.violations)
        }
    }

    /// Whether the edited tours keep the rules that no penalty can buy off, such as skills. Under
    /// hard limits, they must also be feasible.
    pub fn are_permitted(&self) -> bool {
        self.edited.iter().map(|&slot| &self.tours[slot]).all(|tour| {
            (!self.objective.hard || self.is_feasible(tour))
                && permits(self.instance, &self.instance.fleet[tour.vehicle], tour.inner_stops())
        })
    }
}
