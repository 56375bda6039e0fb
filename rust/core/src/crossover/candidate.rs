//! A crossover before its repair: its routes may be infeasible, and some tasks may be on none.

use super::parent::Parent;
use super::route_changes::net_cost;
use crate::evaluate::constraints::reloads;
use crate::evaluate::permits;
use crate::problem::{Instance, Node, Route, SpareVehicles};

pub struct Candidate {
    /// The indices of the receiver's routes that are removed.
    pub removed: Vec<usize>,
    /// The routes that take their place.
    pub routes: Vec<Route>,
    /// The vehicles that are unused after that exchange.
    pub spare: SpareVehicles,
    /// One stop of each task that is on no route any more, and must be inserted again.
    pub unplaced: Vec<Node>,
    /// The customers at changed edges, around which the repair searches.
    pub changed_customers: Vec<Node>,
    /// The estimated change in cost after the repair. It only ranks candidates of the same kind.
    pub cost_estimate: f64,
    /// The estimated loss of entropy, times the price of entropy.
    pub entropy_cost: f64,
}

impl Candidate {
    /// A candidate that removes the receiver's routes with these indices, and adds none yet.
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

    /// Adds a copy of `route` with only the customers for which `keeps` holds. None if no spare
    /// vehicle may serve them.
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

    /// Adds a route on this type of vehicle if one is spare and permitted, and else on a good
    /// type that is. None if there is no such type.
    pub fn add(&mut self, instance: &Instance, vehicle: usize, stops: Vec<Node>) -> Option<()> {
        let keeps_vehicle =
            self.spare.count(vehicle) > 0 && permits(instance, &instance.fleet[vehicle], &stops);
        let vehicle = match keeps_vehicle {
            true => vehicle,
            false => instance.ranked_vehicles(&self.spare, &stops).next()?,
        };
        self.push(instance, Route::new(instance, vehicle, stops));
        Some(())
    }

    fn push(&mut self, instance: &Instance, route: Route) {
        self.spare.take(route.vehicle);
        self.cost_estimate += net_cost(instance, &route);
        self.routes.push(route);
    }
}
