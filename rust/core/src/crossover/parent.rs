//! A plan as a parent of crossovers, with the look-ups that they need.

use super::edges::{customer_or_depot, edges_have_direction};
use super::route_changes::RouteChanges;
use crate::problem::{Instance, Node, Plan, SpareVehicles};

/// Stands for no route in a table of route indices, and for no stop in a pair of links.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Parent {
    pub plan: Plan,
    /// The vehicles that the plan does not use.
    pub(super) spare: SpareVehicles,
    /// By customer, the index of the route that serves its task.
    pub(super) route_indices: Vec<u32>,
    /// By customer, the stops before and after it. Any depot and any open end count as `DEPOT`.
    links: Vec<[Node; 2]>,
    /// Whether a leg and its reverse count as different edges.
    pub(super) directed: bool,
}

impl Parent {
    pub fn new(instance: &Instance, plan: Plan) -> Self {
        let nodes = instance.demands.len();
        let spare = SpareVehicles::new(instance, &plan.routes);
        let mut parent = Self {
            spare: if instance.fewest_vehicles { spare.without_further_routes() } else { spare },
            route_indices: vec![NONE; nodes],
            links: vec![[NONE; 2]; nodes],
            directed: edges_have_direction(instance),
            plan: Plan::default(),
        };
        for (index, route) in plan.routes.iter().enumerate() {
            for (at, &stop) in route.stops.iter().enumerate() {
                if stop as usize >= instance.depots {
                    let beside = [at.wrapping_sub(1), at + 1].map(|at| route.stops.get(at));
                    parent.links[stop as usize] =
                        beside.map(|other| customer_or_depot(instance, other));
                    for &member in instance.task(stop).customers() {
                        parent.route_indices[member as usize] = index as u32;
                    }
                }
            }
        }
        Self { plan, ..parent }
    }

    /// The plan with `changes` applied. None if a route that they remove has changed since they
    /// were made, or if they need tasks or vehicles that other routes have taken.
    pub fn plan_after(&self, instance: &Instance, changes: &RouteChanges) -> Option<Plan> {
        let mut removed = vec![false; self.plan.routes.len()];
        for old in &changes.old {
            let index = self.route_of(*old.stops.first()?)?;
            removed[index] =
                Some(&self.plan.routes[index]).filter(|&route| route == old).map(|_| true)?;
        }
        let mut stops = changes.new.iter().flat_map(|route| &route.stops);
        let [old, new] =
            [&changes.old, &changes.new].map(|routes| routes.iter().collect::<Vec<_>>());
        let possible = stops.all(|&stop| self.route_of(stop).is_none_or(|index| removed[index]))
            && self.spare.clone().try_exchange(&old, &new);
        let kept = self
            .plan
            .routes
            .iter()
            .zip(removed)
            .filter(|(_, removed)| !removed)
            .map(|(route, _)| route);
        possible.then(|| Plan::new(instance, kept.chain(new).cloned().collect()))
    }

    pub(super) fn route_of(&self, customer: Node) -> Option<usize> {
        self.route_indices
            .get(customer as usize)
            .filter(|&&index| index != NONE)
            .map(|&index| index as usize)
    }

    /// The predecessor and the successor of a customer.
    pub(super) fn links(&self, customer: Node) -> [Node; 2] {
        self.links[customer as usize]
    }

    /// Whether another plan serves a customer between other stops.
    pub(super) fn differs(&self, other: &Parent, customer: Node) -> bool {
        let (links, [before, after]) = (self.links(customer), other.links(customer));
        links != [before, after] && (self.directed || links != [after, before])
    }
}
