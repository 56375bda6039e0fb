//! The price of a tour: its cost plus the penalties on its overload and its time violation.

use super::models::Model;
use super::penalties::PROHIBITIVE;
use super::slots::SLOTS;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::balance;
use crate::problem::{Features, Node};
use crate::search::simd::Legs;

impl<L: Legs, M: Model> Tours<'_, L, M> {
    #[inline(always)]
    pub fn price(&self, tour: &Tour) -> f64 {
        let price = match M::PLAIN {
            true => self.untimed_price(tour, tour.distance, tour.load),
            false => self.cost(tour) + tour.penalties.price_of(&tour.violations),
        };
        if tour.size() == 0 { 0.0 } else { price }
    }

    /// The price of a tour in use, without the penalties on its violations.
    #[inline(always)]
    pub fn cost(&self, tour: &Tour) -> f64 {
        self.with_preferences(tour.rates.cost(tour.distance) + tour.hours_cost, tour)
    }

    /// The predicted price of `tour` with another distance and another load of the first kind,
    /// supposing that it then breaks no other limit, and has the same preference cost.
    #[inline(always)]
    pub fn untimed_price(&self, tour: &Tour, distance: f64, load: f64) -> f64 {
        let rates = &tour.rates;
        let price = rates.cost(distance) + tour.penalties.load * rates.overload(load);
        let price = self.with_preferences(price, tour);
        match self.has(Features::PAID_HOURS | Features::LATENESS | Features::PAID_SETUPS) {
            true => price + (tour.hours_cost + rates.driving_wages * (distance - tour.distance)),
            false => price,
        }
    }

    /// The predicted cost of one more unit of leg length on a tour, with the wages for driving it.
    #[inline(always)]
    pub fn leg_rate(&self, tour: &Tour) -> f64 {
        (tour.rates.distance_cost + tour.rates.driving_wages) * self.legs.unit()
    }

    /// The predicted price of `tour` on a vehicle of another type, with the same timing.
    #[inline(always)]
    pub fn price_on(&self, vehicle: usize, tour: &Tour) -> f64 {
        let (route, evaluation) = (&self.route(vehicle, tour.stops.nodes()), &tour.evaluation);
        let penalty = tour.penalties.load * evaluation.loads.overload_on(route)
            + tour.penalties.time
                * route.vehicle.time_violation(&evaluation.timetable.total(route));
        let price = route.vehicle.cost(tour.distance)
            + self.objective.hours_cost(route, &tour.violations)
            + if self.has_hard_limits() { PROHIBITIVE * penalty } else { penalty };
        match self.has(Features::PREFERENCES) && vehicle != tour.vehicle {
            true => price + self.preference_cost(vehicle, tour.inner_stops()),
            false => self.with_preferences(price, tour),
        }
    }

    /// The penalties that another order of the same stops might save.
    #[inline(always)]
    pub fn avoidable_penalty(&self, tour: &Tour) -> f64 {
        let violations = &tour.violations;
        match M::PLAIN {
            true => 0.0,
            false if self.has(Features::LOAD_PROFILES) => tour.penalties.price_of(violations),
            false => tour.penalties.time * violations.time_violation,
        }
    }

    /// The penalty on the time warp of leaving position `i` of `head`, serving `middle`, and going
    /// on from position `j` of `tail`. The vehicle and the penalty are those of `head`. Any
    /// price above `enough` may be too low.
    #[inline(always)]
    pub fn time_warp_price<'n>(
        &self,
        (head, i): (&Tour, usize),
        middle: impl IntoIterator<Item = &'n Node>,
        (tail, j): (&Tour, usize),
        enough: f64,
    ) -> f64 {
        let tail = (&tail.evaluation.timetable, tail.stops.nodes(), j);
        let timetable = &head.evaluation.timetable;
        head.penalties.time
            * timetable.time_warp_via(
                (&self.route_of(head), i),
                middle,
                tail,
                enough / head.penalties.time,
            )
    }

    /// A tour's overload and time violation.
    #[inline(always)]
    pub fn violations(&self, tour: &Tour) -> [f64; 2] {
        let violations = &tour.violations;
        match M::PLAIN {
            true => [tour.rates.overload(tour.load), 0.0],
            false => [violations.overload, violations.time_violation],
        }
    }

    pub fn is_feasible(&self, tour: &Tour) -> bool {
        self.violations(tour) == [0.0; 2]
    }

    /// The change in price since the last commit, less the value of the customers gained.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        let mut change = if M::GENERAL { -self.value_gained } else { 0.0 };
        for &slot in &self.edited {
            change += self.price(&self.tours[slot]) - self.price(&self.saved[slot]);
        }
        change
    }

    /// Confirms the edits since the last commit, unless that is in vain. Returns whether they are
    /// permitted, and change the price by less than `limit`.
    #[inline(always)]
    pub fn are_acceptable(&mut self, limit: f64) -> bool {
        if M::PLAIN {
            return self.change() < limit;
        }
        if M::GENERAL && self.objective.balance_penalty.only_guides {
            return self.confirm() && self.change() + self.change_in_exact_balance() < limit;
        }
        let change = self.change();
        (change < limit
            || self.has(Features::CHOICES | Features::CLOCK)
                && change - self.most_gain_by_confirming() < limit)
            && self.confirm()
            && self.change() < limit
    }

    #[inline(never)]
    fn change_in_exact_balance(&self) -> f64 {
        let before = |slot| if self.edited.contains(&slot) { &self.saved } else { &self.tours };
        let before = (0..self.tours.len()).map(|slot| &before(slot)[slot]);
        self.balance_beyond_penalty(self.tours.iter()) - self.balance_beyond_penalty(before)
    }

    /// The exact price of uneven durations for a whole plan of `tours`, minus the balance penalties
    /// that their prices already include.
    #[inline(never)]
    pub fn balance_beyond_penalty<'t>(&self, tours: impl Iterator<Item = &'t Tour>) -> f64 {
        let (mut routes, mut count, mut charged) = ([[0.0; 2]; SLOTS], 0, 0.0);
        for tour in tours.filter(|tour| tour.size() > 0) {
            let (vehicle, duration) = (self.vehicle_of(tour), tour.violations.duration);
            let cost = vehicle.cost(tour.distance)
                + vehicle.wages(duration)
                + tour.violations.lateness_cost
                + tour.preference_cost
                + self.route_of(tour).setup_cost(tour.violations.setup_time);
            (routes[count], count) = ([cost, duration], count + 1);
            charged += self.objective.balance_penalty.price(duration);
        }
        balance::price_of(self.instance, routes[..count].iter().copied()) - charged
    }
}
