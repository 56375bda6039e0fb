//! The cheapest position for one customer on a tour.
//!
//! A vector scan ranks the legs by a relaxation, and the best is priced exactly. Only if that costs
//! more than the scan foresaw are the other promising legs priced too.

use super::insertion::{Insertion, InsertionSearch, Target};
use super::scan::{HoursPrice, ScanTiming, price_legs, shortest_detour};
use crate::evaluate::constraints::skills;
use crate::evaluate::{Addition, LegSum, Violations};
use crate::problem::{Node, entry, larger};
use crate::search::simd::{Legs, Tables};
use crate::search::state::{Model, Tours};

/// The relative error of a rough price in single precision.
const ROUGHNESS: f64 = 1e-3;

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
        let vehicle = tours.vehicle_of(tour);
        if M::PLAIN {
            let load = tour.load + instance.demands[node as usize];
            let overload = vehicle.overload(load) - vehicle.overload(tour.load);
            let (detour, after) = shortest_detour(&tours.legs, &tour.stops, node);
            let price =
                self.penalties(tour).load * overload + vehicle.distance_cost * tours.length(detour);
            return best.consider_position(price, slot, after);
        }
        if !skills::serves(instance, vehicle, node) {
            return;
        }
        let target = &Target::new(tours, slot, self, entry(&tours.objective.values, node));
        let (route, evaluation) = (&target.route, &tour.evaluation);
        let overload = evaluation.least_overload(route, node);
        // What every leg costs at least, before its detour and its timing.
        let base = target.penalties.load * (overload - target.before().overload)
            - target.value
            - target.avoidable_penalty();
        let (mut least, mut waiting) = (base, 0.0);
        if route.pays_hours() {
            waiting = evaluation.timetable.waiting(route);
            least += target.least_hours_cost(node);
        }
        if least >= best.price && !instance.forbids_legs() {
            return;
        }

        let timing_decides = instance.needs_timeline()
            && (instance.has_tight_windows()
                || instance.forbids_legs()
                || waiting > ROUGHNESS * target.before().duration);
        let mut tried = None;
        if !timing_decides {
            let (detour, after) = shortest_detour(&target.legs, &tour.stops, node);
            if least + target.rate * f64::from(detour) >= best.price {
                return;
            }
            if !tour.stops.is_fixed(after) {
                let now = self.try_leg(target, after, node, best);
                if self.settles(target, &Addition::single(after, node), &now, overload) {
                    return;
                }
            }
            tried = Some(after);
        }
        self.try_by_rough_prices(tours.tables, target, (node, base), tried, best);
    }

    /// Whether the leg with the shortest detour, which would leave the violations `now`, is surely
    /// the cheapest. `overload` is the least on any leg.
    #[inline(always)]
    fn settles<L: Legs>(
        &self,
        target: &Target<L>,
        addition: &Addition,
        now: &Violations,
        overload: f64,
    ) -> bool {
        let (route, before) = (&target.route, target.before());
        let has_timeline = route.instance.needs_timeline();
        let is_later =
            now.time_violation > before.time_violation && (has_timeline || target.objective.hard);
        let waits = || {
            let busy = addition
                .on(route.nodes)
                .sum(|from, to| route.travel(from, to) + route.work(from, to));
            now.duration - before.duration > busy + ROUGHNESS * busy.abs()
        };
        !(now.overload > overload + ROUGHNESS * overload
            || is_later
            || has_timeline && route.pays_hours() && waits())
    }

    /// Scans all legs for their rough prices, to which `base` is added, and tries the promising
    /// ones apart from one that was `tried` already.
    #[inline(never)]
    fn try_by_rough_prices<L: Legs>(
        &mut self,
        tables: &Tables,
        target: &Target<L>,
        (node, base): (Node, f64),
        tried: Option<usize>,
        best: &mut Insertion,
    ) {
        let (least, first) = self.scan(tables, target, node, 0);
        let is_promising = |rough: f32, best: &Insertion| base + f64::from(rough) < best.price;
        let is_open = |after: usize| tried != Some(after) && !target.tour.stops.is_fixed(after);
        let (mut after, mut others) = (first, 0..=target.tour.size());
        while is_promising(least, best) {
            if is_open(after) {
                self.try_leg(target, after, node, best);
            }
            let margin = ROUGHNESS as f32 * least.abs();
            if !is_promising(least + margin, best) {
                return;
            }
            let room = (best.price - base) as f32 - margin;
            let Some(next) = others.find(|&at| self.rough[0][at] < room && at != first) else {
                return;
            };
            after = next;
        }
    }

    /// Writes the rough price of `node` on each leg to a `row` of `rough`. Returns the least and
    /// its position.
    #[inline(always)]
    pub(super) fn scan<L: Legs>(
        &mut self,
        tables: &Tables,
        target: &Target<L>,
        node: Node,
        row: usize,
    ) -> (f32, usize) {
        const HIGHEST_PENALTY: f64 = 1e20;
        let (Target { tour, route, objective, .. }, duration) = (target, target.before().duration);
        let timetable = &tour.evaluation.timetable;
        let timing = route.instance.needs_timeline().then(|| {
            let [slope, curvature] = objective.balance_penalty.slope_and_curvature(duration);
            let (timeline, service) =
                (&timetable.timeline, route.instance.service_times[node as usize]);
            let span =
                timeline.total().finish - timeline.leave(0) + service + route.instance.time_unit();
            ScanTiming {
                route,
                tables: tables.of_profile(route.vehicle.extras.profile),
                timeline,
                windows: timetable.choices.windows_for(route, node),
                penalty: target.penalties.time.min(HIGHEST_PENALTY) as f32,
                tolerance: if objective.hard { 16.0 * f32::EPSILON * span as f32 } else { 0.0 },
                hours: route.counts_hours().then_some(HoursPrice {
                    rate: (route.vehicle.extras.duration_cost + slope) as f32,
                    curvature: curvature as f32,
                    room: larger(route.vehicle.max_duration - duration, 0.0) as f32,
                }),
            }
        });
        let (rate, prices) = (target.rate as f32, &mut self.rough[row]);
        let mut least =
            price_legs(&target.legs, &tour.stops, (node, rate), timing.as_ref(), prices);
        // On the leg of a break, the stop may also follow the break, which the scan does not see.
        for pause in &timetable.choices.breaks {
            let after = pause.position.wrapping_sub(1);
            if after <= tour.size() && !tour.stops.is_fixed(after) {
                let addition = Addition::single(after, node);
                prices[after] = prices[after]
                    .min((target.detour_cost(&addition) + target.least_hours_cost(node)) as f32);
                least = if prices[after] < least.0 { (prices[after], after) } else { least };
            }
        }
        least
    }

    /// Prices `node` on one leg and, if that breaks a limit, with a reload before or after it.
    /// Returns the violations without a reload.
    #[inline(never)]
    fn try_leg<L: Legs>(
        &mut self,
        target: &Target<L>,
        after: usize,
        node: Node,
        best: &mut Insertion,
    ) -> Violations {
        let addition = Addition::single(after, node);
        let now = self.consider(target, addition, target.detour_cost(&addition), best);
        let (route, before) = (&target.route, target.before());
        if now.overload > before.overload || now.time_violation > before.time_violation {
            for &depot in &route.vehicle.extras.reloads {
                for (first, second, side) in [(depot, node, after), (node, depot, after + 1)] {
                    if !route.is_depot(side) {
                        self.try_pair(
                            target,
                            Addition { after, node: first, second: Some((after, second)) },
                            best,
                        );
                    }
                }
            }
        }
        now
    }

    /// Prices the addition of two stops, unless its detour alone is too dear.
    #[inline(never)]
    pub(super) fn try_pair<L: Legs>(
        &mut self,
        target: &Target<L>,
        addition: Addition,
        best: &mut Insertion,
    ) {
        let (detour_cost, before) = (target.detour_cost(&addition), target.before());
        let saving = target.penalties.load * before.overload
            + target.avoidable_penalty()
            + target.objective.balance_penalty.most_decrease(before.duration);
        if detour_cost - target.value - saving < best.price {
            self.consider(target, addition, detour_cost, best);
        }
    }
}

impl<L: Legs> Target<'_, L> {
    /// The least that a customer's service adds to the cost of hours.
    #[inline(always)]
    fn least_hours_cost(&self, node: Node) -> f64 {
        let (route, duration) = (&self.route, self.before().duration);
        let unpaid = self.tour.evaluation.timetable.waiting(route);
        let paid = larger(route.instance.service_times[node as usize] - unpaid, 0.0);
        route.vehicle.extras.duration_cost * paid
            - self.objective.balance_penalty.most_decrease(duration)
    }
}
