//! Time windows, shifts, the depots' hours and release times, as duration segments.
//!
//! The segments treat a customer's windows as one, and ignore set-ups and breaks. For a route with
//! any of those they give a lower bound, and `breaks` gives the exact timing.

use std::ops::Range;

use crate::evaluate::route_view::{Addition, RouteView};
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Instance, Node, VehicleType, entry, larger, smaller};

/// The windows in which a vehicle's route may start and end.
#[inline(always)]
pub fn start_and_end_windows(instance: &Instance, vehicle: &VehicleType) -> [[f64; 2]; 2] {
    let [from, until] = vehicle.extras.shift;
    let from = larger(from, vehicle.extras.departure[0]);
    let hours = |depot: Node| instance.windows.get(depot as usize).copied();
    let [start, end] = instance.ends(vehicle).map(|at| hours(at).unwrap_or([0.0, f64::INFINITY]));
    [
        [larger(start[0], from), smaller(start[1], vehicle.extras.departure[1])],
        [end[0], end[1].min(until)],
    ]
}

/// When the goods of the trip that starts at a position are all released.
#[inline(always)]
pub fn release(route: &RouteView, at: usize) -> f64 {
    match &route.instance.extras.releases[..] {
        [] => 0.0,
        releases => {
            let trip = &route.nodes[at + 1..route.trip_end(at)];
            trip.iter().fold(0.0, |last, &node| larger(last, releases[node as usize]))
        }
    }
}

/// The timing of the start or of a reload, with goods that are released no earlier than `released`.
#[inline(always)]
pub fn loading(route: &RouteView, at: usize, released: f64) -> DurationSegment {
    let released = larger(released, release(route, at));
    if at == 0 {
        let [opens, closes] = start_and_end_windows(route.instance, route.vehicle)[0];
        return DurationSegment::within([larger(opens, released), closes], 0.0);
    }
    let hours = route.instance.windows[route.nodes[at] as usize];
    DurationSegment::within(hours, route.vehicle.extras.reload_time)
        .then(0.0, &DurationSegment::within([released, f64::INFINITY], 0.0))
}

#[inline(always)]
fn visit(route: &RouteView, at: usize) -> DurationSegment {
    match route.is_depot(at) {
        false => route.instance.visit(route.nodes[at]),
        true if at < route.last() => loading(route, at, 0.0),
        true => {
            DurationSegment::within(start_and_end_windows(route.instance, route.vehicle)[1], 0.0)
        }
    }
}

/// The earliest timing of a route up to a position, perhaps with inserted stops.
#[derive(Clone, Copy)]
pub struct Head {
    /// The earliest departure from its last stop.
    clock: f64,
    time_warp: f64,
    at: usize,
    /// The inserted stop with which it ends, if it ends with one.
    last: Option<Node>,
}

impl Head {
    #[inline(always)]
    fn visit(&mut self, travel: f64, visit: &DurationSegment) {
        let arrival = self.clock + larger(travel, 0.0);
        self.time_warp += larger(arrival - visit.latest, 0.0);
        self.clock = smaller(larger(arrival, visit.earliest), visit.latest) + visit.duration;
    }

    #[inline(always)]
    pub fn add(&mut self, route: &RouteView, node: Node) {
        let from = self.last.replace(node).unwrap_or(route.nodes[self.at]);
        self.visit(route.travel_to(from, node), &route.instance.visit(node));
    }
}

/// The duration segments of a route up to each position, and from each position on.
#[derive(Clone, Debug, Default)]
pub struct Timing {
    prefixes: Vec<DurationSegment>,
    suffixes: Vec<DurationSegment>,
    /// The time of the leg that leads to each position.
    travels: Vec<f64>,
}

impl Timing {
    #[inline(always)]
    pub fn summarise(&mut self, route: &RouteView) -> DurationSegment {
        let (nodes, last) = (route.nodes, route.last());
        self.travels.clear();
        self.travels.push(0.0);
        self.travels.extend(nodes.windows(2).map(|leg| route.travel(leg[0], leg[1])));
        self.prefixes.resize(last + 1, DurationSegment::default());
        self.suffixes.resize(last + 1, DurationSegment::default());
        let (mut head, mut tail) = (visit(route, 0), visit(route, last));
        (self.prefixes[0], self.suffixes[last]) = (head, tail);
        // Both ends advance together, so that the processor can overlap their work.
        for (at, back) in (1..=last).zip((0..last).rev()) {
            head = head.then(self.travels[at], &visit(route, at));
            tail = visit(route, back).then(self.travels[back + 1], &tail);
            (self.prefixes[at], self.suffixes[back]) = (head, tail);
        }
        head
    }

    /// The positions after which [`Self::least_time_warp`] may be `late` or less.
    #[inline(always)]
    pub fn timely_positions(&self, route: &RouteView, customer: Node, late: f64) -> Range<usize> {
        let (visit, legs) = (route.instance.visit(customer), route.last());
        let first = self.suffixes[1..].partition_point(|tail| tail.latest + late < visit.finish());
        let open =
            self.prefixes[first..legs].partition_point(|head| head.finish() - late <= visit.latest);
        first..first + open
    }

    /// A lower bound on the time warp that a customer adds after a position. It ignores travel
    /// times.
    #[inline(always)]
    pub fn least_time_warp(&self, route: &RouteView, after: usize, customer: Node) -> f64 {
        let visit = route.instance.visit(customer);
        larger(self.prefixes[after].finish() - visit.latest, 0.0)
            + larger(visit.finish() - self.suffixes[after + 1].latest, 0.0)
    }

    /// The earliest departure from a position.
    #[inline(always)]
    pub fn leave(&self, at: usize) -> f64 {
        self.prefixes[at].finish()
    }

    /// The latest arrival at a position that adds no time warp.
    #[inline(always)]
    pub fn due(&self, at: usize) -> f64 {
        self.suffixes[at].latest
    }

    /// The route up to a position. It means nothing unless the instance is timed.
    #[inline(always)]
    pub fn head(&self, at: usize) -> Head {
        let segment = self.prefixes.get(at).copied().unwrap_or_default();
        Head { clock: segment.finish(), time_warp: segment.time_warp, at, last: None }
    }

    /// A lower bound on the time warp of a route made of `head`, the stops up to position `after`,
    /// `node` and the rest. It moves `head` on to that position.
    #[inline(always)]
    pub fn time_warp_with(
        &self,
        route: &RouteView,
        head: &mut Head,
        after: usize,
        node: Node,
    ) -> f64 {
        while head.at < after {
            head.at += 1;
            let next = route.nodes[head.at];
            let travel =
                head.last.take().map_or(self.travels[head.at], |from| route.travel(from, next));
            head.visit(travel, &route.instance.visit(next));
        }
        let (mut longer, tail) = (*head, &self.suffixes[after + 1]);
        longer.add(route, node);
        longer.visit(route.travel(node, route.nodes[after + 1]), tail);
        longer.time_warp + tail.time_warp
    }

    /// The duration segment of the whole route with an addition.
    #[inline(always)]
    pub fn with(
        &self,
        route: &RouteView,
        &Addition { after, node, second }: &Addition,
    ) -> DurationSegment {
        let (instance, nodes) = (route.instance, route.nodes);
        let along = |segment: DurationSegment, positions: Range<usize>| {
            positions.fold(segment, |segment, at| {
                segment.then(self.travels[at], &instance.visit(nodes[at]))
            })
        };
        let onward = |segment: DurationSegment, from: Node, to: Node| {
            segment.then(route.travel_to(from, to), &instance.visit(to))
        };
        let mut segment = self.prefixes[after];
        let released = entry(&instance.extras.releases, node);
        if released > 0.0 && second.is_none() {
            let start = route.trip_start(after);
            segment = loading(route, start, released);
            if start > 0 {
                segment = self.prefixes[start - 1].then(self.travels[start], &segment);
            }
            segment = along(segment, start + 1..after + 1);
        }
        segment = onward(segment, nodes[after], node);
        let (until, last) = second.unwrap_or((after, node));
        if until > after {
            segment = along(onward(segment, node, nodes[after + 1]), after + 2..until + 1);
        }
        if second.is_some() {
            segment = onward(segment, if until > after { nodes[until] } else { node }, last);
        }
        segment.then(route.travel(last, nodes[until + 1]), &self.suffixes[until + 1])
    }
}
