//! A stretch is some consecutive customers of a route outside a cell. Two stops stand for it: its
//! first and its last, joined by a fixed edge. Wherever those two are feasible, so is the stretch,
//! and it costs no more.

use std::ops::Range;

use crate::evaluate::constraints::{RouteTotals, skills};
use crate::evaluate::timetable::{Choices, Stage};
use crate::evaluate::{DurationSegment, LegSum, RouteView, preferences};
use crate::problem::{
    ContractedStop, Features, FixedEdge, Node, StopLoad, VehicleType, entry, larger,
};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

pub struct Stretch<'a> {
    route: &'a RouteView<'a>,
    /// Those of the route's exact timetable.
    choices: &'a Choices,
    pub positions: Range<usize>,
}

impl<'a> Stretch<'a> {
    /// The longest stretch from a position on. It ends before a node that `is_visible`, and before
    /// a leg with a break.
    ///
    /// A stop that saves its set-up is a stretch by itself, since the time that it takes depends on
    /// the stop before it.
    pub fn starting_at(
        route: &'a RouteView<'a>,
        choices: &'a Choices,
        start: usize,
        is_visible: impl Fn(Node) -> bool,
    ) -> Self {
        let nodes = route.nodes;
        let saves_setup = route.instance.setup(route.vehicle, nodes[start]) > 0.0
            && route.stays(nodes[start - 1], nodes[start]);
        let next_break = choices.breaks.iter().map(|pause| pause.position).find(|&at| at > start);
        let limit = match saves_setup {
            true => start + 1,
            false => next_break.unwrap_or(usize::MAX).min(route.last()),
        };
        let end = (start + 1..limit).find(|&at| is_visible(nodes[at])).unwrap_or(limit);
        Self { route, choices, positions: start..end }
    }

    pub fn stops(&self) -> &'a [Node] {
        &self.route.nodes[self.positions.clone()]
    }

    /// A test of whether a vehicle may serve all stops, and would take the same time for them and
    /// their legs.
    pub fn suits(&self) -> impl Fn(&VehicleType) -> bool {
        let (instance, extras) = (self.route.instance, &self.route.vehicle.extras);
        let need = |stop: &Node| entry(&instance.extras.needs, *stop);
        // One stop with each need is enough.
        let mut stops = if instance.extras.needs.is_empty() { &[] } else { self.stops() }.to_vec();
        stops.sort_unstable_by_key(need);
        stops.dedup_by_key(|stop| need(stop));
        move |vehicle| {
            vehicle.extras.profile == extras.profile
                && (vehicle.extras.pace == extras.pace || !instance.has(Features::TIMED))
                && (vehicle.extras.service_profile == extras.service_profile
                    || !instance.has(Features::TIMED | Features::PAID_SERVICE))
                && stops.iter().all(|&stop| skills::serves(instance, vehicle, stop))
        }
    }

    /// The two stops, as local nodes `first` and `first + 1`. The first has the `need`.
    pub fn contract(&self, first: Node, need: Option<u32>) -> [ContractedStop; 2] {
        let (instance, stops) = (self.route.instance, self.stops());
        let profile = self.route.vehicle.extras.profile;
        let distance = stops.sum(|from, to| instance.direct_distance(profile, from, to));
        let [mut head, mut tail] =
            [[first, first + 1], [first + 1, first]].map(|[node, other]| ContractedStop {
                node,
                fixed_edge: FixedEdge::With(other, distance),
                window: Some(ALWAYS),
                ..ContractedStop::default()
            });
        (head.loads, tail.loads) = (0..instance.load_kinds()).map(|kind| self.loads(kind)).unzip();
        head.need = need;
        if instance.has(Features::ROUTE_LIMITS) {
            head.hidden = RouteTotals::hidden(self.route, stops);
        }
        if instance.has(Features::TIMED) {
            let (timing, releases) = (self.timing(), &instance.extras.releases);
            head.window = Some([timing.earliest().min(timing.latest), timing.latest]);
            head.release =
                stops.iter().fold(0.0, |last, &stop| larger(last, entry(releases, stop)));
            head.service_time = timing.elapsed;
        }
        if let [only] = *stops
            && instance.has(Features::TIMED | Features::PAID_SERVICE)
        {
            let vehicle = self.route.vehicle;
            (head.service_time, head.setup) =
                (instance.service_time(vehicle, only), instance.setup(vehicle, only));
        }
        if instance.has(Features::PREFERENCES) {
            head.hidden_preference_costs = self.hidden_preference_costs(head.service_time);
        }
        [head, tail]
    }

    /// By vehicle type, the preference costs of the stretch, less those of its first and its last
    /// stop. They are negative if those are the same stop, which then counts twice.
    ///
    /// In the subproblem, the two stops are charged for the `contracted_service` time. So this adds
    /// service cost × (their true service + the stretch's set-ups - `contracted_service`). A stretch
    /// of one stop keeps its set-up, which is then left out here.
    fn hidden_preference_costs(&self, contracted_service: f64) -> Vec<f64> {
        let (route, instance, stops) = (self.route, self.route.instance, self.stops());
        let mut unpaid =
            route.service(stops[0]) + route.service(stops[stops.len() - 1]) - contracted_service;
        if stops.len() > 1 {
            let legs = &route.nodes[self.positions.start - 1..self.positions.end];
            unpaid += legs.sum(|from, to| route.setup(from, to));
        }
        let on = |vehicle: usize| {
            let hidden = match stops {
                _ if instance.fleet[vehicle].count == Some(0) => return 0.0,
                [_, inner @ .., _] => preferences::cost_of(instance, vehicle, inner),
                only => -preferences::cost_of(instance, vehicle, only),
            };
            hidden + instance.fleet[vehicle].extras.service_cost * unpaid
        };
        (0..instance.fleet.len()).map(on).collect()
    }

    /// The loads of one kind at the two stops. The first makes all deliveries and the last all
    /// collections. Between them, a shipped amount raises the load to the stretch's highest.
    fn loads(&self, kind: usize) -> (StopLoad, StopLoad) {
        let (instance, amounts) = (self.route.instance, self.route.instance.amounts(kind));
        let delivered = self.stops().iter().map(|&stop| amounts.delivered[stop as usize]).sum();
        let mut head = StopLoad { delivered, ..StopLoad::default() };
        let mut tail = StopLoad::default();
        if instance.has(Features::LOAD_PROFILES) {
            let (mut undelivered, mut peak) = (delivered, delivered);
            for &stop in self.stops() {
                undelivered -= amounts.delivered[stop as usize];
                tail.collected += entry(amounts.collected, stop);
                tail.shipped += entry(amounts.shipped, stop);
                peak = larger(peak, undelivered + tail.collected + tail.shipped);
            }
            (head.shipped, tail.shipped) = (peak, tail.shipped - peak);
        }
        (head, tail)
    }

    /// The timing from the first set-up to the last departure, with each stop in its chosen window.
    /// `contract` ignores its time warp, since no change in the cell could remove it.
    fn timing(&self) -> DurationSegment {
        let Self { route, choices, .. } = *self;
        let stage = |at: usize| match route.has(Features::TIMELINE) {
            true => choices.stage_from(route, route.nodes[at - 1], at, &[]),
            false => Stage::serving(route, [route.nodes[at - 1], route.nodes[at]], &[], ALWAYS),
        };
        let first = stage(self.positions.start).visit;
        self.positions.clone().skip(1).fold(first, |timing, at| timing.through(&stage(at)))
    }
}
