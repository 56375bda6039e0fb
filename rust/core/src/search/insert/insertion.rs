//! The cheapest position for one more customer on a tour, in the plain and the basic model.

use std::hint::select_unpredictable;

use super::scan::{ScanTiming, cheapest_timed_insertion, shortest_detour};
use crate::evaluate::DurationSegment;
use crate::problem::{Node, smaller};
use crate::search::simd::Legs;
use crate::search::state::{Model, Tour, Tours};

/// The cheapest position found so far: after position `after` of the tour in `slot`.
#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// The rise in price.
    pub price: f64,
    pub slot: u32,
    pub after: u32,
}

impl Insertion {
    #[inline(always)]
    fn consider(&mut self, price: f64, slot: usize, after: usize) {
        let better = price < self.price;
        self.slot = select_unpredictable(better, slot as u32, self.slot);
        self.after = select_unpredictable(better, after as u32, self.after);
        self.price = smaller(price, self.price);
    }
}

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Replaces `best` if `node` has a cheaper position on the tour in `slot`. The penalty on
    /// overload is multiplied by `strictness`.
    #[inline(always)]
    pub fn try_insertion(&self, slot: usize, node: Node, strictness: f64, best: &mut Insertion) {
        let tour = &self.tours[slot];
        let vehicle = &self.instance.fleet[if M::PLAIN { 0 } else { tour.vehicle }];
        let load = tour.load + self.instance.demands[node as usize];
        let overload_price = strictness
            * tour.penalties.load
            * (vehicle.overload(load) - vehicle.overload(tour.load));
        let rate = vehicle.distance_cost * self.legs.unit();
        if self.needs_timeline()
            && (self.instance.has_tight_windows() || self.instance.forbids_legs())
        {
            return self.try_timed_scan(slot, node, [overload_price, rate], best);
        }
        self.try_shortest_detour(slot, node, [overload_price, rate], best);
    }

    /// Tries the position with the shortest detour, which is the cheapest unless it misses a
    /// window. `rate` is the cost of one unit of leg length.
    #[inline(always)]
    pub(crate) fn try_shortest_detour(
        &self,
        slot: usize,
        node: Node,
        [overload_price, rate]: [f64; 2],
        best: &mut Insertion,
    ) {
        let tour = &self.tours[slot];
        let (detour, after) = shortest_detour(&self.legs, &tour.stops, node);
        let mut price = overload_price + rate * f64::from(detour);
        if self.is_timed() {
            if price >= best.price {
                return;
            }
            let (vehicle, segment) =
                (&self.instance.fleet[tour.vehicle], self.segment_with(tour, after, node));
            let time_violation =
                vehicle.time_violation(&segment) - vehicle.time_violation(&tour.timing);
            if self.needs_timeline() && time_violation > 0.0 {
                return self.try_timed_scan(slot, node, [overload_price, rate], best);
            }
            price += tour.penalties.time * time_violation;
        }
        best.consider(price, slot, after);
    }

    /// Tries the position that the scan finds cheapest in detour and time warp, at its exact price.
    #[inline(always)]
    fn try_timed_scan(
        &self,
        slot: usize,
        node: Node,
        [overload_price, rate]: [f64; 2],
        best: &mut Insertion,
    ) {
        let (tour, instance) = (&self.tours[slot], self.instance);
        let vehicle = &instance.fleet[tour.vehicle];
        let timing = ScanTiming {
            timeline: &tour.timeline,
            visit: &self.visits[node as usize],
            times: &self.tables.rough_times,
            time_per_length: self.time_per_length,
            rates: [rate as f32, tour.penalties.time as f32],
        };
        let (rough, after) = cheapest_timed_insertion(&self.legs, &tour.stops, node, &timing);
        let late = self.time_price(tour, tour.vehicle, &tour.timing);
        // The scan's time warp includes some that the tour already has.
        if overload_price + f64::from(rough) - late >= best.price || tour.stops.is_fixed(after) {
            return;
        }
        let segment = self.segment_with(tour, after, node);
        let driving = rate * f64::from(self.detour(tour, after, node));
        let delay = self.time_price(tour, tour.vehicle, &segment) - late;
        best.consider(overload_price + driving + delay, slot, after);

        // The scan ignores the longest duration and forbidden legs, so it may have chosen badly.
        if vehicle.time_violation(&segment)
            > if instance.forbids_legs() { 0.0 } else { segment.time_warp }
        {
            self.try_each_place(slot, node, [overload_price - late, rate], best);
        }
    }

    /// Prices every position exactly. `base` is the part of the price that all positions share.
    #[inline(never)]
    fn try_each_place(
        &self,
        slot: usize,
        node: Node,
        [base, rate]: [f64; 2],
        best: &mut Insertion,
    ) {
        let tour = &self.tours[slot];
        for after in 0..=tour.size() {
            let price = base + rate * f64::from(self.detour(tour, after, node));
            if price < best.price && !tour.stops.is_fixed(after) {
                let delay =
                    self.time_price(tour, tour.vehicle, &self.segment_with(tour, after, node));
                best.consider(price + delay, slot, after);
            }
        }
    }

    #[inline(always)]
    fn detour(&self, tour: &Tour, after: usize, node: Node) -> f32 {
        let nodes = tour.stops.nodes();
        self.legs.between(nodes[after], node) + self.legs.between(node, nodes[after + 1])
            - tour.stops.legs()[after]
    }

    /// The price of `tour` on a vehicle of the given type, with `node` inserted after position
    /// `after`.
    #[inline(always)]
    pub fn price_with(&self, tour: &Tour, vehicle: usize, after: usize, node: Node) -> f64 {
        let distance = tour.distance + self.length(self.detour(tour, after, node));
        let load = tour.load + self.instance.demands[node as usize];
        let segment = if self.is_timed() {
            self.segment_with(tour, after, node)
        } else {
            DurationSegment::default()
        };
        self.untimed_price(tour, vehicle, distance, load) + self.time_price(tour, vehicle, &segment)
    }
}
