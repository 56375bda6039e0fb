//! What every constraint is shown: a route on its vehicle, an edit to it, and stops that might be
//! inserted.

use super::traffic_tables::TrafficTables;
use crate::problem::{Features, Instance, Node, VehicleType, entry};

/// A borrowed route. Position 0 is its start, and [`Self::last`] is its end.
#[derive(Clone, Copy)]
pub struct RouteView<'a> {
    pub instance: &'a Instance,
    pub vehicle: &'a VehicleType,
    /// The start, the stops and the end.
    pub nodes: &'a [Node],
    /// The travel times of the vehicle's profile, row by row; empty to work them out on demand.
    pub times: &'a [f64],
    /// The length of a row of `times`.
    pub width: usize,
    /// Those of the vehicle's profile, if there are any.
    pub traffic: Option<&'a TrafficTables>,
    /// The instance's features. A search that is compiled for fewer leaves out the code of the rest.
    pub features: Features,
}

impl<'a> RouteView<'a> {
    pub fn new(instance: &'a Instance, vehicle: &'a VehicleType, nodes: &'a [Node]) -> Self {
        Self {
            instance,
            vehicle,
            nodes,
            times: &[],
            width: 0,
            traffic: None,
            features: instance.features(),
        }
    }

    /// Whether the instance has any of these features.
    #[inline(always)]
    pub fn has(&self, features: Features) -> bool {
        self.features.intersects(features)
    }

    /// Whether a shorter duration makes the route cheaper, or may make a plan more even.
    #[inline(always)]
    pub fn duration_has_price(&self) -> bool {
        self.has(Features::PAID_HOURS)
    }

    /// Whether the route's duration may be paid for or limited.
    #[inline(always)]
    pub fn counts_hours(&self) -> bool {
        self.has(Features::PAID_HOURS | Features::LONGEST_DURATION)
    }

    /// As [`VehicleType::wages`].
    #[inline(always)]
    pub fn wages(&self, duration: f64) -> f64 {
        match self.has(Features::OVERTIME) {
            true => self.vehicle.wages(duration),
            false => self.vehicle.extras.duration_cost * duration,
        }
    }

    /// The factor on the vehicle's travel times.
    #[inline(always)]
    pub fn pace(&self) -> f64 {
        if self.has(Features::OWN_LEGS) { self.vehicle.extras.pace } else { 1.0 }
    }

    /// The travel time of a leg at the vehicle's pace. It is negative if the leg is forbidden.
    #[inline(always)]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        let known = self.times.get(from as usize * self.width + to as usize).copied();
        self.pace() * known.unwrap_or_else(|| self.untabulated_travel(from, to))
    }

    #[inline(never)]
    fn untabulated_travel(&self, from: Node, to: Node) -> f64 {
        self.instance.travel_by(self.vehicle.extras.profile, from, to)
    }

    /// As [`Self::travel`], but read from the row of `to` if times are symmetric. While `to` is
    /// being inserted, that row is in the cache. A leg from a depot is never reversed, since the
    /// fixed edge of a pinned stop has a direction.
    #[inline(always)]
    pub fn travel_to(&self, from: Node, to: Node) -> f64 {
        let reversed = self.instance.is_symmetric() & (from as usize >= self.instance.depots);
        let [from, to] = if reversed { [to, from] } else { [from, to] };
        self.travel(from, to)
    }

    /// The set-up and the service at `to`, for a vehicle that comes from `from`. A depot has none.
    #[inline(always)]
    pub fn work(&self, from: Node, to: Node) -> f64 {
        match self.has(Features::SETUPS) {
            true => self.service(to) + self.setup(from, to),
            false => self.service(to),
        }
    }

    /// The vehicle's service time at a node.
    #[inline(always)]
    pub fn service(&self, node: Node) -> f64 {
        match self.has(Features::OWN_SERVICE) {
            true => self.instance.service_time(self.vehicle, node),
            false => entry(&self.instance.service_times, node),
        }
    }

    /// The set-up at `to`, for a vehicle that comes from `from`.
    #[inline(always)]
    pub fn setup(&self, from: Node, to: Node) -> f64 {
        match self.instance.is_customer(to) && !self.stays(from, to) {
            true => self.instance.setup(self.vehicle, to),
            false => 0.0,
        }
    }

    /// The cost of so much set-up time. That of the service is among the preference costs.
    #[inline(always)]
    pub fn setup_cost(&self, setup_time: f64) -> f64 {
        self.vehicle.extras.service_cost * setup_time
    }

    /// Whether two nodes are at one place, so that the second needs no set-up.
    #[inline(always)]
    pub fn stays(&self, from: Node, to: Node) -> bool {
        let places = &self.instance.extras.places;
        places.get(from as usize).is_some_and(|&place| place == entry(places, to))
    }

    /// Whether inserting `node` after a position changes the set-up of the next stop.
    #[inline(always)]
    pub fn changes_setup(&self, after: usize, node: Node) -> bool {
        let (from, next) = (self.nodes[after], self.nodes[after + 1]);
        self.has(Features::SETUPS) && self.stays(from, next) != self.stays(node, next)
    }

    /// The position of the route's end.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Whether a trip starts or ends at this position.
    #[inline(always)]
    pub fn is_depot(&self, at: usize) -> bool {
        !self.instance.is_customer(self.nodes[at])
    }

    /// The position at which the trip that leaves position `at` ends.
    #[inline(always)]
    pub fn trip_end(&self, at: usize) -> usize {
        match self.vehicle.extras.reloads.is_empty() {
            true => self.last(),
            false => (at + 1..self.last()).find(|&to| self.is_depot(to)).unwrap_or(self.last()),
        }
    }

    /// The position at which the trip that leaves position `at` starts.
    #[inline(always)]
    pub fn trip_start(&self, at: usize) -> usize {
        match self.vehicle.extras.reloads.is_empty() {
            true => 0,
            false => (1..=at).rfind(|&from| self.is_depot(from)).unwrap_or(0),
        }
    }
}

/// Legs over which some quantity is summed: those of a route, or those that a change adds, less
/// those that it removes.
pub trait LegSum {
    fn sum(&self, leg: impl Fn(Node, Node) -> f64) -> f64;
}

impl LegSum for [Node] {
    #[inline(always)]
    fn sum(&self, leg: impl Fn(Node, Node) -> f64) -> f64 {
        let mut sum = 0.0;
        for ends in self.windows(2) {
            sum += leg(ends[0], ends[1]);
        }
        sum
    }
}

/// Consecutive stops that have just been inserted after a position, or removed from there.
#[derive(Clone, Copy)]
pub struct Edit<'a> {
    pub after: usize,
    /// Never empty, and just one if they were inserted.
    pub stops: &'a [Node],
    pub inserts: bool,
    /// The nodes before and after the stops.
    pub between: [Node; 2],
}

impl Edit<'_> {
    /// The position of the stop that follows the edited ones: before the edit, and after it.
    #[inline(always)]
    pub fn next_positions(&self) -> [usize; 2] {
        let at = self.after + 1;
        if self.inserts { [at, at + 1] } else { [at + self.stops.len(), at] }
    }

    /// 1 for an insertion, and −1 for a removal.
    #[inline(always)]
    pub fn sign(&self) -> f64 {
        if self.inserts { 1.0 } else { -1.0 }
    }
}

impl LegSum for Edit<'_> {
    #[inline(always)]
    fn sum(&self, leg: impl Fn(Node, Node) -> f64) -> f64 {
        let Self { stops, between: [from, to], .. } = *self;
        let ends = leg(from, stops[0]) + leg(stops[stops.len() - 1], to) - leg(from, to);
        self.sign() * (ends + stops.sum(leg))
    }
}

/// An [`Addition`] with the nodes of its route.
pub struct Detour<'a>(&'a Addition, &'a [Node]);

impl LegSum for Detour<'_> {
    #[inline(always)]
    fn sum(&self, leg: impl Fn(Node, Node) -> f64) -> f64 {
        let Self(&Addition { after, node, second }, nodes) = *self;
        let [from, to] = [nodes[after], nodes[after + 1]];
        let there = leg(from, node) - leg(from, to);
        match second {
            None => there + leg(node, to),
            Some((at, second)) if at == after => there + leg(node, second) + leg(second, to),
            Some((at, second)) => {
                let [before, next] = [nodes[at], nodes[at + 1]];
                there + leg(node, to) + leg(before, second) + leg(second, next) - leg(before, next)
            }
        }
    }
}

/// The insertion of one or two stops, each after a position of the route as it is now.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Addition {
    pub after: usize,
    pub node: Node,
    /// A second stop and the position that it follows: a shipment's delivery, or a reload and its
    /// customer. It comes after the first stop.
    pub second: Option<(usize, Node)>,
}

impl Addition {
    #[inline(always)]
    pub fn single(after: usize, node: Node) -> Self {
        Self { after, node, second: None }
    }

    #[inline(always)]
    pub fn stops(&self) -> impl Iterator<Item = (usize, Node)> {
        [(self.after, self.node)].into_iter().chain(self.second)
    }

    /// The legs that it adds to the route of `nodes`, and those that it removes.
    #[inline(always)]
    pub fn on<'a>(&'a self, nodes: &'a [Node]) -> Detour<'a> {
        Detour(self, nodes)
    }

    /// Writes `nodes` with the inserted stops to `longer`.
    #[inline(always)]
    pub fn apply(&self, nodes: &[Node], longer: &mut Vec<Node>) {
        longer.clear();
        let mut from = 0;
        for (after, node) in self.stops() {
            longer.extend_from_slice(&nodes[from..after + 1]);
            longer.push(node);
            from = after + 1;
        }
        longer.extend_from_slice(&nodes[from..]);
    }
}
