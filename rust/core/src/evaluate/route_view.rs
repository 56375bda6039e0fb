//! What every constraint is shown: a route on its vehicle, and stops that might be inserted.

use crate::problem::{Instance, Node, VehicleType};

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
}

impl<'a> RouteView<'a> {
    pub fn new(instance: &'a Instance, vehicle: &'a VehicleType, nodes: &'a [Node]) -> Self {
        Self { instance, vehicle, nodes, times: &[], width: 0 }
    }

    /// The travel time of a leg at the vehicle's pace. It is negative if the leg is forbidden.
    #[inline(always)]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        let extras = &self.vehicle.extras;
        let known = self.times.get(from as usize * self.width + to as usize).copied();
        extras.pace * known.unwrap_or_else(|| self.instance.travel_by(extras.profile, from, to))
    }

    /// As [`Self::travel`], but read from the row of `to` if times are symmetric. While `to` is
    /// being inserted, that row is in the cache.
    #[inline(always)]
    pub fn travel_to(&self, from: Node, to: Node) -> f64 {
        if self.instance.is_symmetric() { self.travel(to, from) } else { self.travel(from, to) }
    }

    /// The position of the route's end.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Whether a trip starts or ends at this position.
    #[inline(always)]
    pub fn is_depot(&self, at: usize) -> bool {
        !self.instance.customers().contains(&self.nodes[at])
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

    /// By how much the insertion raises the sum of `leg` over the legs of `nodes`.
    #[inline(always)]
    pub fn detour(&self, nodes: &[Node], leg: impl Fn(Node, Node) -> f64) -> f64 {
        let by = |at: usize, first: Node, last: Node| {
            leg(nodes[at], first) + leg(last, nodes[at + 1]) - leg(nodes[at], nodes[at + 1])
        };
        let Self { after, node, .. } = *self;
        match self.second {
            None => by(after, node, node),
            Some((at, second)) if at == after => by(at, node, second) + leg(node, second),
            Some((at, second)) => by(after, node, node) + by(at, second, second),
        }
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
