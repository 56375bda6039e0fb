//! What every constraint is shown: a route on its vehicle, and stops that might join it.

use crate::problem::{Instance, Node, VehicleType};

#[derive(Clone, Copy)]
pub struct RouteView<'a> {
    pub instance: &'a Instance,
    pub vehicle: &'a VehicleType,
    /// The start, the stops and the end.
    pub nodes: &'a [Node],
    /// The travel times of the vehicle's profile, row by row; empty to work them out on demand.
    pub times: &'a [f64],
    pub width: usize,
}

impl<'a> RouteView<'a> {
    pub fn new(instance: &'a Instance, vehicle: &'a VehicleType, nodes: &'a [Node]) -> Self {
        Self { instance, vehicle, nodes, times: &[], width: 0 }
    }

    /// As [`Instance::travel`], at the vehicle's pace.
    #[inline(always)]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        let terms = &self.vehicle.terms;
        let known = self.times.get(from as usize * self.width + to as usize).copied();
        terms.pace * known.unwrap_or_else(|| self.instance.travel_by(terms.profile, from, to))
    }

    /// The same from the row of `to` where that will do, since it is in the cache.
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
        match self.vehicle.terms.reloads.is_empty() {
            true => self.last(),
            false => (at + 1..self.last()).find(|&to| self.is_depot(to)).unwrap_or(self.last()),
        }
    }

    /// The position at which that trip starts.
    #[inline(always)]
    pub fn trip_start(&self, at: usize) -> usize {
        match self.vehicle.terms.reloads.is_empty() {
            true => 0,
            false => (1..=at).rfind(|&from| self.is_depot(from)).unwrap_or(0),
        }
    }
}

/// One or two stops, each to be made after a position of the route as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Addition {
    pub after: usize,
    pub node: Node,
    /// It follows the first, at the same position or a later one.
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

    /// By how much it raises a sum over the legs of `nodes`.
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

    /// Writes `nodes` with the addition.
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
