//! The cheapest position for one customer on a tour.
//!
//! A vector scan ranks the legs by a relaxation, and the best is priced exactly. Only if that costs
//! more than the scan foresaw are the other promising legs priced too.

use super::clock_scan::ClockTerms;
use super::insertion::{Insertion, InsertionSearch, Target};
use super::scan::{price_legs, shortest_detour};
use super::scan_timing::{HoursPrice, ScanTiming};
use crate::evaluate::constraints::skills;
use crate::evaluate::{Addition, LegSum, Violations};
use crate::problem::{Features, Node, larger};
use crate::search::simd::{LANES, Lanes, Legs};
use crate::search::state::{Model, Tours};

/// The relative error of a rough price in single precision.
const ROUGHNESS: f64 = 1e-3;

/// The scan's price for a unit of time violation under hard limits.
const HARD_PENALTY: f32 = 1e30;

/// A price above that of any feasible insertion. Under hard limits, it rules out the legs that the
/// scan finds late before they are priced exactly.
pub const ANY_PRICE_ON_TIME: f64 = 1e24;

/// The features that cost the same on every leg of a tour, unless the instance is timed. Each of the
/// two sets below is a complement, so that a new feature is priced in full.
const SAME_ON_EVERY_LEG: Features = Features::SKILLS
    .union(Features::TASKS)
    .union(Features::OWN_LEGS)
    .union(Features::SETUPS)
    .union(Features::PREFERENCES)
    .union(Features::OWN_SERVICE)
    .union(Features::PAID_SERVICE);

/// Without these features, the leg with the shortest detour is always the cheapest of a tour.
const BEYOND_DETOUR: Features = SAME_ON_EVERY_LEG.union(Features::MORE_LOADS).complement();

/// Without these features, the [`Bounds`] follow from the first kind of load alone.
const BEYOND_ONE_LOAD: Features = SAME_ON_EVERY_LEG
    .union(Features::TIMED)
    .union(Features::TIMELINE)
    .union(Features::TIGHT_WINDOWS)
    .union(Features::LONGEST_DURATION)
    .union(Features::CHOICES)
    .union(Features::RELEASES)
    .complement();

/// What a customer costs on a tour, whatever the leg.
#[derive(Clone, Copy)]
struct Bounds {
    /// The least rise in overload.
    overload: f64,
    /// The penalty on that, less the customer's value and any penalty that it might save.
    base: f64,
    /// The least rise in the cost of hours.
    hours_cost: f64,
    /// Whether the tour pays for time that it spends waiting.
    pays_for_waiting: bool,
}

impl InsertionSearch {
    /// Replaces `best` if `node` has a cheaper position on the tour in `slot`, which is in use.
    #[inline(always)]
    pub fn try_customer<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        slot: usize,
        node: Node,
        best: &mut Insertion,
    ) {
        let (tour, instance) = (&tours.tours[slot], tours.instance);
        let value = tours.value_on(tour.vehicle, node);
        if tours.has(Features::SKILLS) && !skills::serves(instance, tours.vehicle_of(tour), node) {
            return;
        }
        let bounds = if !tours.has(BEYOND_ONE_LOAD) {
            let load = tour.load + instance.demands[node as usize];
            let overload = tour.rates.overload(load) - tour.rates.overload(tour.load);
            let base = self.penalties(tour).load * overload - value;
            Bounds { overload, base, hours_cost: 0.0, pays_for_waiting: false }
        } else {
            Target::new(tours, slot, self, value).bounds(node)
        };
        let least = bounds.base + bounds.hours_cost;
        let is_simple = !tours.has(BEYOND_DETOUR);
        // Only the detour that replaces a forbidden leg can be far below zero.
        let may_save = tours.has(Features::FORBIDDEN_LEGS) && tour.violations.time_violation > 0.0;
        if (!is_simple || tours.has(Features::PREFERENCES)) && least >= best.price && !may_save {
            return;
        }

        let mut shortest = None;
        let timing_decides = || {
            tours.has(Features::TIGHT_WINDOWS)
                || tours.has(Features::TRAFFIC) && tours.has(Features::PAID_HOURS)
                || tours.has(Features::TIMELINE)
                    && (tours.has(Features::FORBIDDEN_LEGS) || bounds.pays_for_waiting)
        };
        if is_simple || !timing_decides() {
            let (detour, after) = shortest_detour(&tours.legs_of(tour.vehicle), &tour.stops, node);
            let price = least + tour.rates.distance_cost * tours.length(detour);
            if is_simple {
                // A fixed edge has a huge detour, unless distance is free.
                let is_fixed = !M::PLAIN && tour.stops.is_fixed(after);
                return best.consider_position(
                    if is_fixed { f64::INFINITY } else { price },
                    slot,
                    after,
                    node,
                );
            }
            if price >= best.price {
                return;
            }
            shortest = Some(after);
        }
        // A copy lets the caller keep `best` in registers.
        let mut found = Insertion::below(best.price, node);
        L::Lanes::call(
            #[inline(always)]
            || {
                self.try_legs(
                    &Target::new(tours, slot, self, value),
                    node,
                    bounds,
                    shortest,
                    &mut found,
                )
            },
        );
        if found.slot().is_some() {
            *best = found;
        }
    }

    /// Tries the leg with the `shortest` detour, if that is given. Unless that settles the matter,
    /// it scans all legs for their rough prices, and tries the promising ones.
    #[inline(always)]
    fn try_legs<L: Legs>(
        &mut self,
        target: &Target<L>,
        node: Node,
        bounds: Bounds,
        shortest: Option<usize>,
        best: &mut Insertion,
    ) {
        let stops = &target.tour.stops;
        if let Some(after) = shortest.filter(|&after| !stops.is_fixed(after)) {
            let now = self.try_leg(target, after, node, best);
            if target.is_settled_by(&Addition::single(after, node), &now, bounds) {
                return;
            }
        }
        let (least, first) = scan(target, node, best.price - bounds.base, &mut self.rough[0]);
        let is_promising =
            |rough: f32, best: &Insertion| bounds.base + f64::from(rough) < best.price;
        let (mut after, mut others) = (first, 0..stops.len() - 1);
        while is_promising(least, best) {
            if shortest != Some(after) && !stops.is_fixed(after) {
                let addition = Addition::single(after, node);

                match target.route.has(Features::RELEASES | Features::LOAD_PROFILES)
                    && target.rules_out(&addition, target.least_price(&addition), best.price)
                {
                    true => self.try_with_reload(target, after, node, best),
                    false => _ = self.try_leg(target, after, node, best),
                }
            }
            let margin = ROUGHNESS as f32 * least.abs();
            if !is_promising(least + margin, best) {
                return;
            }
            let room = (best.price - bounds.base) as f32 - margin;
            let Some(next) = others.find(|&at| self.rough[0][at] < room && at != first) else {
                return;
            };
            after = next;
        }
    }

    /// Prices `node` on one leg and, if that breaks a limit, with a reload before or after it.
    /// Returns the violations without a reload.
    #[inline(always)]
    fn try_leg<L: Legs>(
        &mut self,
        target: &Target<L>,
        after: usize,
        node: Node,
        best: &mut Insertion,
    ) -> Violations {
        let (addition, stops) = (Addition::single(after, node), &target.tour.stops);
        let [from, to] = [stops.nodes()[after], stops.nodes()[after + 1]];
        let direct = target.legs.between(from, node) + target.legs.between(node, to);
        let detour_cost = target.rate * f64::from(direct - stops.legs()[after]);
        let now = self.consider(target, addition, detour_cost, best);
        let before = target.before();
        if target.route.has(Features::TASKS)
            && (now.overload > before.overload || now.time_violation > before.time_violation)
        {
            self.try_with_reload(target, after, node, best);
        }
        now
    }

    #[inline(never)]
    fn try_with_reload<L: Legs>(
        &mut self,
        target: &Target<L>,
        after: usize,
        node: Node,
        best: &mut Insertion,
    ) {
        for &depot in &target.route.vehicle.extras.reloads {
            for (first, second, side) in [(depot, node, after), (node, depot, after + 1)] {
                if !target.route.is_depot(side) {
                    self.try_pair(
                        target,
                        Addition { after, node: first, second: Some((after, second)) },
                        best,
                    );
                }
            }
        }
    }

    /// Prices the addition of two stops, unless its detour alone is too dear.
    #[inline(never)]
    pub(super) fn try_pair<L: Legs>(
        &mut self,
        target: &Target<L>,
        addition: Addition,
        best: &mut Insertion,
    ) {
        let least = target.least_price(&addition);
        let may_pay = least - target.penalties.load * target.before().overload < best.price;
        if may_pay && !target.rules_out(&addition, least, best.price) {
            self.consider(target, addition, target.detour_cost(&addition), best);
        }
    }
}

/// Writes the rough price of `node` on each leg of the `target`. Returns the least and its position.
/// A price of `enough` or more may be too low.
#[inline(always)]
pub fn scan<L: Legs>(
    target: &Target<L>,
    node: Node,
    enough: f64,
    prices: &mut Vec<f32>,
) -> (f32, usize) {
    let (tour, timetable) = (target.tour, &target.tour.evaluation.timetable);
    if prices.len() < tour.stops.len() + LANES {
        prices.resize(tour.stops.len() + 2 * LANES, 0.0);
    }
    let timing =
        if target.route.has(Features::TIMELINE) { Some(target.scan_timing(node)) } else { None };
    let (legs, stop) = (target.legs, (node, target.rate as f32));
    let mut least = match &timing {
        Some(timing) if target.route.has(ClockTerms::FEATURES) => L::Lanes::call(
            #[inline(always)]
            || {
                price_legs(
                    legs,
                    &tour.stops,
                    stop,
                    Some((timing, Some(&ClockTerms::new(target, node, enough)))),
                    prices,
                )
            },
        ),
        _ => price_legs(legs, &tour.stops, stop, timing.as_ref().map(|it| (it, None)), prices),
    };
    // On the leg of a break, the stop may also follow the break, which the scan does not see.
    let breaks =
        if target.route.has(Features::CHOICES) { &timetable.choices.breaks[..] } else { &[] };
    for pause in breaks {
        let after = pause.position.wrapping_sub(1);
        if after <= tour.size() && !tour.stops.is_fixed(after) {
            let price =
                target.detour_cost(&Addition::single(after, node)) + target.least_hours_cost(node);
            prices[after] = prices[after].min(price as f32);
            least = if prices[after] < least.0 { (prices[after], after) } else { least };
        }
    }
    least
}

impl<L: Legs> Target<'_, L> {
    #[inline(always)]
    fn bounds(&self, node: Node) -> Bounds {
        let (route, evaluation, before) = (&self.route, &self.tour.evaluation, self.before());
        let overload = evaluation.least_overload(route, node) - before.overload;
        let base = self.penalties.load * overload - self.value - self.avoidable_penalty();
        let (hours_cost, waiting) = match route.duration_has_price() {
            true => (self.least_hours_cost(node), evaluation.timetable.waiting(route)),
            false => (0.0, 0.0),
        };
        Bounds {
            overload,
            base,
            hours_cost,
            pays_for_waiting: waiting > ROUGHNESS * before.duration,
        }
    }

    /// The least that a customer's service adds to the cost of hours.
    #[inline(always)]
    fn least_hours_cost(&self, node: Node) -> f64 {
        let (route, duration) = (&self.route, self.before().duration);
        let unpaid = self.tour.evaluation.timetable.waiting(route);
        let paid = larger(route.service(node) - unpaid, 0.0);
        route.vehicle.extras.duration_cost * paid
            - self.objective.balance_penalty.most_decrease(duration)
    }

    /// Whether the leg with the shortest detour, which would leave the violations `now`, is surely
    /// the cheapest.
    #[inline(always)]
    fn is_settled_by(&self, addition: &Addition, now: &Violations, bounds: Bounds) -> bool {
        let (route, before) = (&self.route, self.before());
        let has_timeline = route.has(Features::TIMELINE);
        let is_heavier = now.overload > (before.overload + bounds.overload) * (1.0 + ROUGHNESS);
        let is_later = now.time_violation > before.time_violation && (has_timeline || self.is_hard)
            || route.has(Features::LATENESS) && now.lateness_cost > before.lateness_cost;
        let adds_setups = route.has(Features::PAID_SETUPS) && now.setup_time > before.setup_time;
        let waits = || {
            let busy = addition
                .on(route.nodes)
                .sum(|from, to| route.travel(from, to) + route.work(from, to));
            now.duration - before.duration > busy + ROUGHNESS * busy.abs()
        };
        !(is_heavier
            || is_later
            || adds_setups
            || has_timeline && route.duration_has_price() && waits())
    }

    #[inline(always)]
    fn scan_timing(&self, node: Node) -> ScanTiming<'_> {
        let (Self { route, objective, .. }, duration) = (self, self.before().duration);
        let timetable = &self.tour.evaluation.timetable;
        let (timeline, service) = (&timetable.timeline, route.service(node));
        let mut timing = ScanTiming {
            route,
            times: self.tables.rough_times(node, route.pace(), self.legs.unit()),
            timeline,
            windows: timetable.choices.windows_for(route, node),
            service: service as f32,
            penalty: self.penalties.time as f32,
            tolerance: 0.0,
            hours: None,
        };
        if self.is_hard {
            let span =
                timeline.total().finish - timeline.leave(0) + service + route.instance.time_unit();
            (timing.penalty, timing.tolerance) = (HARD_PENALTY, 16.0 * f32::EPSILON * span as f32);
        }
        if route.counts_hours() {
            let [slope, curvature] = objective.balance_penalty.slope_and_curvature(duration);
            timing.hours = Some(HoursPrice {
                rate: (route.vehicle.extras.duration_cost + slope) as f32,
                curvature: curvature as f32,
                room: larger(route.vehicle.max_duration - duration, 0.0) as f32,
            });
        }
        timing
    }
}
