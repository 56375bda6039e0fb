//! The cheapest way to serve a task: on a tour in use, on a larger vehicle, or on a new tour.

use super::insertion::{Insertion, InsertionSearch};
use super::scan::shortest_detour;
use crate::evaluate::constraints::skills;
use crate::evaluate::{Addition, Violations};
use crate::problem::{Features, Node, Task};
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

impl InsertionSearch {
    /// Replaces `best` if a task is cheaper on the tour in `slot`, which is in use.
    #[inline(always)]
    pub fn try_tour<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        slot: usize,
        task: &Task,
        best: &mut Insertion,
    ) {
        match *task {
            Task::Single(node) if !M::GENERAL => self.try_customer(tours, slot, node, best),
            Task::Shipment(pair) if M::GENERAL => {
                *best = self.try_shipment(tours, slot, pair, *best)
            }
            _ if !M::GENERAL => unreachable!("only the general model has other tasks"),
            _ => {
                for &node in task.customers() {
                    self.try_customer(tours, slot, node, best);
                }
            }
        }
    }

    /// The insertion of a task into the empty tour in `slot`, with a spare vehicle of the given
    /// type, if that costs less than `price`.
    #[inline(never)]
    pub fn on_new_tour<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        (slot, vehicle): (usize, usize),
        task: Task,
        price: f64,
    ) -> Option<Insertion> {
        let mut best = Insertion::below(price, task.leader());
        let (instance, legs, objective) =
            (tours.instance, tours.legs_of(vehicle), &tours.objective);
        let vehicle_type = &instance.fleet[vehicle];
        let ends = instance.ends(vehicle_type);
        for stops in task.alternatives() {
            let (first, second) = (stops[0], stops.get(1).copied());
            let last = second.unwrap_or(first);
            let inner = second.map_or(0.0, |second| legs.between(first, second));
            let length = legs.between(ends[0], first) + inner + legs.between(last, ends[1]);
            let value: f64 = stops.iter().map(|&node| tours.value_on(vehicle, node)).sum();
            let least = vehicle_type.cost(tours.length(length)) - value;
            let serves = |&node: &Node| skills::serves(instance, vehicle_type, node);
            if least + objective.balance_penalty.least() >= best.price || !stops.iter().all(serves)
            {
                continue;
            }
            let addition =
                Addition { after: 0, node: first, second: second.map(|second| (0, second)) };
            let violations = match instance.is_plain() {
                true => {
                    let overload = vehicle_type.overload(instance.demands[first as usize]);
                    Violations { overload, ..Violations::default() }
                }
                false => self.evaluate_whole(&tours.route(vehicle, &ends), &addition),
            };
            let price = least
                + self.penalties(&tours.tours[slot]).price_of(&violations)
                + objective.hours_cost(&tours.route(vehicle, &ends), &violations);
            if price < best.price {
                best = Insertion::new(price, slot, Some(vehicle), addition);
            }
        }
        best.slot().map(|_| best)
    }

    /// Replaces `best` if `node` would overload the tour in `slot`, and is cheaper there once the
    /// tour has a spare vehicle of another type. That vehicle is assumed to be timed alike.
    #[inline(always)]
    pub fn try_other_vehicles<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        slot: usize,
        node: Node,
        best: &mut Insertion,
    ) {
        let (instance, tour) = (tours.instance, &tours.tours[slot]);
        let load = tour.load + instance.demands[node as usize];
        if tour.rates.overload(load) == 0.0 {
            return;
        }
        let (detour, after) = shortest_detour(&tours.legs_of(tour.vehicle), &tour.stops, node);
        let (distance, penalties) = (tour.distance + tours.length(detour), self.penalties(tour));
        let before = tours.price(tour) - tour.hours_cost + tours.value(node);
        let load_penalty =
            if tours.has_hard_limits() { penalties.load } else { tour.penalties.load };
        let addition = Addition::single(after, node);
        for vehicle in tours.vehicles.sample().filter(|&vehicle| vehicle != tour.vehicle) {
            let other = &instance.fleet[vehicle];
            let mut price = other.cost(distance) + load_penalty * other.overload(load) - before;
            if price >= best.price
                || tour.stops.is_fixed(after)
                || !skills::serves(instance, other, node)
                || !tours.may_take_over(vehicle, tour)
            {
                continue;
            }
            if tours.has(Features::PREFERENCES) {
                price += tours.preference_cost(vehicle, tour.inner_stops())
                    + tours.preference_cost(vehicle, &[node]);
            }
            if tours.has(Features::TIMED) {
                let timing = self.timing_with(&tours.route_of(tour), tour, addition);
                price += penalties.time * other.time_violation(&timing)
                    + other.wages(timing.duration())
                    - tours.vehicle_of(tour).wages(tour.violations.duration);
            }
            if price < best.price {
                *best = Insertion::new(price, slot, Some(vehicle), addition);
            }
        }
    }
}
