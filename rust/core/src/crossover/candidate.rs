//! A graft as it is first cut: routes that may break limits, and tasks that have lost their place.

use super::parent::Parent;
use super::route_changes::net_cost;
use crate::evaluate::constraints::reloads;
use crate::evaluate::permits;
use crate::problem::{Instance, Node, Route, SpareVehicles};

pub struct Candidate {
    /// The indices of the host's routes that go, and the routes that come.
    pub removed: Vec<usize>,
    pub routes: Vec<Route>,
    pub spare: SpareVehicles,
    /// A stop of each task that must find a new place.
    pub unplaced: Vec<Node>,
    /// The customers around which the routes need mending.
    pub changed_customers: Vec<Node>,
    /// A guess at the change in cost, by which drafts of one kind are ranked.
    pub cost_estimate: f64,
    /// And one at what it will be charged for the entropy that it takes.
    pub entropy_cost: f64,
}

impl Candidate {
    /// The host without some routes.
    pub fn new(instance: &Instance, receiver: &Parent, removed: Vec<usize>) -> Self {
        let (mut spare, mut cost_estimate) = (receiver.spare.clone(), 0.0);
        for route in removed.iter().map(|&index| &receiver.plan.routes[index]) {
            spare.release(route.vehicle);
            cost_estimate -= net_cost(instance, route);
        }
        Self {
            removed,
            routes: Vec::new(),
            spare,
            unplaced: Vec::new(),
            changed_customers: Vec::new(),
            cost_estimate,
            entropy_cost: 0.0,
        }
    }

    /// Adds the stops of a route that are to `keeps`.
    pub fn add_part(
        &mut self,
        instance: &Instance,
        route: &Route,
        keeps: impl Fn(Node) -> bool,
    ) -> Option<()> {
        let mut stops = route.stops.clone();
        stops.retain(|&stop| (stop as usize) < instance.depots || keeps(stop));
        if stops.len() == route.stops.len() && self.spare.count(route.vehicle) > 0 {
            self.push(instance, Route { stops, ..*route });
            return Some(());
        }
        reloads::tidy(instance, &mut stops);
        if stops.is_empty() { Some(()) } else { self.add(instance, route.vehicle, stops) }
    }

    /// Adds a route on this type of vehicle, or else on the best that is left, if any may drive it.
    pub fn add(&mut self, instance: &Instance, vehicle: usize, stops: Vec<Node>) -> Option<()> {
        let is_permitted = |&vehicle: &usize| {
            !instance.is_full() || permits(instance, &instance.fleet[vehicle], &stops)
        };
        let (vehicle, score) = {
            let score = instance.scorer(&stops);
            let others = self.spare.types().filter(is_permitted).map(|other| (other, score(other)));
            match self.spare.count(vehicle) > 0 && is_permitted(&vehicle) {
                true => (vehicle, score(vehicle)),
                false => others.min_by(|a, b| a.1.rank(&b.1))?,
            }
        };
        self.push(instance, Route { vehicle, stops, score });
        Some(())
    }

    fn push(&mut self, instance: &Instance, route: Route) {
        self.spare.take(route.vehicle);
        self.cost_estimate += net_cost(instance, &route);
        self.routes.push(route);
    }
}
