//! The price of serving one more task on a tour, in the full model.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::evaluate::constraints::skills;
use crate::evaluate::{Addition, RouteEvaluation, RouteView, Violations};
use crate::problem::{Node, Task, entry, larger};
use crate::random::Random;
use crate::search::simd::Legs;
use crate::search::state::{Model, Penalties, Tour, Tours};
use crate::tuning::RUIN_RECREATE;
use crate::workers::Halt;

/// The best way to serve a task that has been found so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct TaskInsertion {
    /// The rise in price, less the value of the customers served.
    pub price: f64,
    /// None until a way is found. An empty tour comes with the vehicle that it is to take.
    pub tour: Option<(usize, Option<usize>)>,
    pub addition: Addition,
}

/// Finds the cheapest insertion for one task after another.
#[derive(Default)]
pub struct InsertionSearch {
    pub best: TaskInsertion,
    /// The factor on the penalties.
    pub strictness: f64,
    /// The probability that an insertion is skipped.
    pub blink: f64,
    /// Once the halt is due, insertions that are slow to price are skipped.
    halt: Halt,
    spare: (RouteEvaluation, Vec<Node>),
    /// By a customer or a pickup, and by a delivery, from each leg of a tour.
    detours: [Vec<f32>; 2],
    /// The positions at which a shipment might be delivered: their detours and least penalties.
    deliveries: Vec<(usize, f64, f64)>,
}

/// A tour on which a task is being tried.
struct CandidateTour<'a, L> {
    slot: usize,
    tour: &'a Tour,
    route: RouteView<'a>,
    legs: L,
    /// The cost of a unit of the legs.
    rate: f64,
    penalties: Penalties,
    /// Added to every detour's cost: less the task's value, and less what a longer tour cannot
    /// save, of the tour's present penalties and hours.
    base: f64,
    /// What a longer tour might save of those.
    most_decrease: f64,
}

impl<L: Legs> CandidateTour<'_, L> {
    /// The legs on which a customer's penalty for time warp may stay below `room`.
    #[inline(always)]
    fn timely_positions(&self, customer: Node, hard: bool, room: f64) -> Range<usize> {
        let time_violation = if hard { 0.0 } else { room / self.penalties.time };
        self.tour.evaluated.evaluation.timely_positions(&self.route, customer, time_violation)
    }

    #[inline(always)]
    fn cost(&self, addition: &Addition) -> f64 {
        self.rate * addition.detour(self.route.nodes, |a, b| f64::from(self.legs.between(a, b)))
    }
}

/// The least of some detours, and its position.
#[inline(always)]
fn shortest(detours: &[f32]) -> (f32, usize) {
    let lesser =
        |best: (f32, usize), next: (f32, usize)| select_unpredictable(next.0 < best.0, next, best);
    detours.iter().copied().zip(0..).fold((f32::INFINITY, 0), lesser)
}

impl InsertionSearch {
    pub fn new(halt: &Halt) -> Self {
        Self { halt: halt.clone(), ..Self::default() }
    }

    /// Starts on a task that is left out unless an insertion beats `price`.
    #[inline(always)]
    pub fn open(&mut self, price: f64) {
        self.best = TaskInsertion { price, ..TaskInsertion::default() };
    }

    /// Evaluates the insertions into the tour in `slot`, which is in use.
    #[inline(always)]
    pub fn evaluate_tour<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        slot: usize,
        task: Task,
        random: &mut Random,
    ) {
        let (tour, instance) = (&tours.tours[slot], tours.instance);
        let route = tours.route(tour.vehicle, tour.stops.nodes());
        let serves = |&node: &Node| skills::serves(instance, route.vehicle, node);
        let Penalties { load, time } = tour.penalties;
        let penalties = Penalties { load: self.strictness * load, time: self.strictness * time };
        let violations = &tour.evaluated.evaluation.violations;
        // A further stop is assumed to reduce a time violation only by replacing a forbidden leg.
        let avoidable_penalty =
            if instance.forbids_legs() { penalties.time * violations.time_violation } else { 0.0 };
        let candidate = |value: f64| CandidateTour {
            slot,
            tour,
            route,
            legs: tours.legs_of(tour.vehicle),
            rate: route.vehicle.distance_cost * tours.legs.unit(),
            penalties,
            base: -value,
            most_decrease: avoidable_penalty
                + tours.objective.balance_penalty.most_decrease(violations.duration),
        };
        let value = |node: Node| entry(&tours.objective.values, node);
        match task {
            Task::Shipment(pair) if pair.iter().all(serves) => {
                self.for_shipment(tours, &candidate(value(pair[0]) + value(pair[1])), pair, random);
            }
            Task::Shipment(_) => {}
            _ => {
                for &node in task.customers().iter().filter(|node| serves(node)) {
                    self.for_customer(tours, &candidate(value(node)), node, random);
                }
            }
        }
    }

    /// The penalty on a rise in a tour's overload or time violation from `before` to `now`.
    #[inline(always)]
    fn rise(hard: bool, penalty: f64, before: f64, now: f64) -> f64 {
        match hard && now > before {
            true => f64::INFINITY,
            false => penalty * larger(now - before, 0.0),
        }
    }

    #[inline(never)]
    fn for_customer<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        candidate: &CandidateTour<L>,
        node: Node,
        random: &mut Random,
    ) {
        let (evaluation, route, hard) =
            (&candidate.tour.evaluated.evaluation, &candidate.route, tours.objective.hard);
        let (before, reloads) = (&evaluation.violations, &route.vehicle.extras.reloads);
        let overload = evaluation.least_overload(route, node);
        let loading = Self::rise(hard, candidate.penalties.load, before.overload, overload);
        let least = candidate.base - candidate.most_decrease
            + if reloads.is_empty() { loading } else { 0.0 };
        if least >= self.best.price {
            return;
        }
        let least_of_all = least;
        let legs = candidate.timely_positions(node, hard, self.best.price - least);
        candidate.legs.detours(&candidate.tour.stops, legs.clone(), node, &mut self.detours[0]);
        let (shortest, first) = shortest(&self.detours[0]);
        // The shortest detour goes first, since it rules out most of the others.
        let mut index = first;
        let mut others = (0..legs.len()).filter(|&at| at != first);
        while !legs.is_empty() && least + candidate.rate * f64::from(shortest) < self.best.price {
            let (after, detour) =
                (legs.start + index, candidate.rate * f64::from(self.detours[0][index]));
            let late = evaluation.least_time_violation(route, after, node);
            let least =
                least + Self::rise(hard, candidate.penalties.time, before.time_violation, late);
            if least + detour < self.best.price
                && self.consider(tours, candidate, Addition::single(after, node), detour, random)
                    > 0.0
            {
                for &depot in reloads {
                    for (first, second, side) in [(depot, node, after), (node, depot, after + 1)] {
                        let addition =
                            Addition { after, node: first, second: Some((after, second)) };
                        let detour = candidate.cost(&addition);
                        if !route.is_depot(side) && least + detour < self.best.price {
                            self.consider(tours, candidate, addition, detour, random);
                        }
                    }
                }
            }
            let room = ((self.best.price - least_of_all) / candidate.rate) as f32;
            let Some(next) = others.find(|&at| self.detours[0][at] < room) else { break };
            index = next;
        }
    }

    /// Each stop is assumed to cause at least the detour and the time warp that it would alone.
    #[inline(never)]
    fn for_shipment<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        candidate: &CandidateTour<L>,
        [pickup, delivery]: [Node; 2],
        random: &mut Random,
    ) {
        let (evaluation, route, hard) =
            (&candidate.tour.evaluated.evaluation, &candidate.route, tours.objective.hard);
        let (least, before) =
            (candidate.base - candidate.most_decrease, evaluation.violations.time_violation);
        let delay =
            |time_violation| Self::rise(hard, candidate.penalties.time, before, time_violation);
        // A forbidden leg to or from one stop may be no leg at all once the other is there.
        let regular = !route.instance.forbids_legs();
        let alone = |after: usize, node: Node, detour: f32, room: f64| {
            let detour = candidate.rate * f64::from(detour);
            if !regular {
                return Some((detour, 0.0));
            }
            if detour >= room
                || detour + delay(evaluation.least_time_violation(route, after, node)) >= room
            {
                return None;
            }
            let delay = delay(evaluation.time_violation_with(
                route,
                &mut evaluation.head(after),
                after,
                node,
            ));
            (detour + delay < room).then_some((detour, delay))
        };
        let (mut deliveries, room) =
            (std::mem::take(&mut self.deliveries), self.best.price - least);
        deliveries.clear();
        let [first, legs] =
            [pickup, delivery].map(|node| candidate.timely_positions(node, hard, room));
        let legs = legs.start.max(first.start).min(legs.end)..legs.end;
        candidate.legs.detours(&candidate.tour.stops, legs.clone(), delivery, &mut self.detours[1]);
        for (after, &detour) in legs.zip(&self.detours[1]) {
            deliveries.extend(
                alone(after, delivery, detour, room).map(|(detour, delay)| (after, detour, delay)),
            );
        }
        let legs =
            first.start..deliveries.last().map_or(first.start, |last| first.end.min(last.0 + 1));
        candidate.legs.detours(&candidate.tour.stops, legs.clone(), pickup, &mut self.detours[0]);
        for (index, after) in legs.enumerate() {
            let room = self.best.price - least;
            let Some((detour, delay_alone)) = alone(after, pickup, self.detours[0][index], room)
            else {
                continue;
            };
            if candidate.tour.size() > RUIN_RECREATE.long_tour_for_shipments && self.halt.is_due() {
                break;
            }
            let mut head = evaluation.head(after);
            head.add(route, pickup);
            for &(until, onward, delivery_delay) in
                &deliveries[deliveries.partition_point(|position| position.0 < after)..]
            {
                let addition = Addition { after, node: pickup, second: Some((until, delivery)) };
                let detour =
                    if until == after { candidate.cost(&addition) } else { detour + onward };
                let room = self.best.price - least - detour;
                if larger(delay_alone, delivery_delay) < room
                    && delay(evaluation.time_violation_with(route, &mut head, until, delivery))
                        < room
                {
                    self.consider(tours, candidate, addition, detour, random);
                }
            }
        }
        self.deliveries = deliveries;
    }

    /// Takes an addition that costs `detour` if it is the best so far, and returns at least what it
    /// adds in penalties and hours.
    #[inline(always)]
    fn consider<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        candidate: &CandidateTour<L>,
        addition: Addition,
        detour: f64,
        random: &mut Random,
    ) -> f64 {
        let (evaluated, route, objective) =
            (&candidate.tour.evaluated, &candidate.route, &tours.objective);
        let before = &evaluated.evaluation.violations;
        let surcharge = |now: &Violations, hours_cost: f64| {
            if objective.hard
                && (now.overload > before.overload || now.time_violation > before.time_violation)
            {
                return f64::INFINITY;
            }
            candidate.penalties.price_of(now) - candidate.penalties.price_of(before)
                + (hours_cost - evaluated.hours_cost)
        };
        let estimate = evaluated.evaluation.estimate(route, &addition);
        let wage = route.vehicle.extras.duration_cost * estimate.duration;
        let least = surcharge(&estimate, wage + objective.balance_penalty.least());
        if candidate.base + detour + larger(least, -candidate.most_decrease) >= self.best.price {
            return least;
        }
        let exact =
            evaluated.evaluation.refine(route, &addition, estimate, &mut self.spare, &self.halt);
        let Some(exact) = exact else { return least };
        let surcharge = surcharge(&exact, objective.hours_cost(route.vehicle, &exact));
        let price = candidate.base + detour + surcharge;
        if price < self.best.price && !random.chance(self.blink) {
            self.best = TaskInsertion { price, tour: Some((candidate.slot, None)), addition };
        }
        surcharge
    }

    /// Evaluates the insertion into the empty tour in `slot`, on a spare vehicle of some type.
    #[inline(always)]
    pub fn evaluate_new_tour<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        slot: usize,
        vehicle: usize,
        task: Task,
    ) {
        let (instance, legs) = (tours.instance, tours.legs_of(vehicle));
        let vehicle_type = &instance.fleet[vehicle];
        let ends = instance.ends(vehicle_type);
        let width = if matches!(task, Task::Shipment(_)) { 2 } else { 1 };
        for stops in task.customers().chunks(width) {
            let (first, last) = (stops[0], stops[width - 1]);
            let length = legs.between(ends[0], first)
                + legs.between(first, last)
                + legs.between(last, ends[1]);
            let value: f64 = stops.iter().map(|&node| entry(&tours.objective.values, node)).sum();
            let least = vehicle_type.cost(tours.length(length)) - value;
            let serves = |&node: &Node| skills::serves(instance, vehicle_type, node);
            if least + tours.objective.balance_penalty.least() >= self.best.price
                || !stops.iter().all(serves)
            {
                continue;
            }
            let addition =
                Addition { after: 0, node: first, second: (width == 2).then_some((0, last)) };
            let (evaluation, nodes) = &mut self.spare;
            addition.apply(&ends, nodes);
            let violations = evaluation.summarise(&tours.route(vehicle, nodes));
            let penalty = self.strictness * tours.tours[slot].penalties.price_of(&violations);
            let price = least + penalty + tours.objective.hours_cost(vehicle_type, &violations);
            let barred =
                tours.objective.hard && violations.overload + violations.time_violation > 0.0;
            if price < self.best.price && !barred {
                self.best = TaskInsertion { price, tour: Some((slot, Some(vehicle))), addition };
            }
        }
    }
}

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Makes an insertion, and returns the slot of its tour; `None` if no insertion was found.
    #[inline(always)]
    pub fn accept(&mut self, insertion: &TaskInsertion) -> Option<usize> {
        let (slot, vehicle) = insertion.tour?;
        vehicle.into_iter().for_each(|vehicle| self.set_vehicle(slot, vehicle));
        for (before, (after, node)) in insertion.addition.stops().enumerate() {
            self.insert(slot, after + before, node);
        }
        self.reevaluate(slot);
        Some(slot)
    }
}
