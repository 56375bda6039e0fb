//! Turns lists of stops into a plan: assigns vehicles within the fleet's counts, and adds the tasks
//! that are left out.

use std::collections::BinaryHeap;

use super::ant::ants_know_all_limits;
use super::shipment_chains::chain_shipments;
use crate::evaluate::{keep_permitted_stops, permits};
use crate::problem::{Instance, Node, Plan, Route, SpareVehicles, Task};
use crate::search::{Neighbours, grace, insert_unserved, make_feasible};
use crate::workers::Halt;

/// A plan of `routes` within the fleet's counts, with the tasks that they leave out. A halt may
/// leave customers out.
pub fn dispatch(
    instance: &Instance,
    neighbours: &Neighbours,
    routes: Vec<Vec<Node>>,
    halt: &Halt,
) -> Plan {
    complete(instance, neighbours, assign_vehicles(instance, routes, halt), halt)
}

/// Adds the tasks that `plan` leaves out. Where ants know all limits, the search is quick to repair
/// a [`squeeze`]. Any other plan is made feasible.
pub fn complete(instance: &Instance, neighbours: &Neighbours, plan: Plan, halt: &Halt) -> Plan {
    match ants_know_all_limits(instance) {
        true => squeeze(instance, neighbours, plan, halt),
        false => make_feasible(instance, neighbours, &chain_shipments(instance, plan, halt), halt),
    }
}

/// The heaviest routes choose their vehicles first. Stops that the vehicle may not serve, or that
/// are too heavy for it, form a route of their own. Routes left without a vehicle are dropped.
pub fn assign_vehicles(instance: &Instance, routes: Vec<Vec<Node>>, halt: &Halt) -> Plan {
    let final_halt = halt.with_grace(grace(instance));
    let entry = |stops: Vec<Node>| {
        let load: f64 = stops.iter().map(|&stop| instance.demands[stop as usize]).sum();
        (load.abs().to_bits(), stops)
    };
    let mut waiting: BinaryHeap<_> = routes.into_iter().map(entry).collect();
    let mut spare = SpareVehicles::new(instance, []);
    let mut routes = Vec::new();
    while let Some((_, mut stops)) = waiting.pop().filter(|_| !final_halt.is_due()) {
        let serves =
            |vehicle: usize, stops: &[Node]| permits(instance, &instance.fleet[vehicle], stops);
        // The vehicle that may serve most stops is chosen, and among equals the best estimate.
        let served = |vehicle| match serves(vehicle, &stops) {
            true => stops.len(),
            false => stops.iter().filter(|&&stop| serves(vehicle, &[stop])).count(),
        };
        let best = {
            let summary = instance.summarise(&stops);
            let types =
                spare.types().enumerate().take_while(|&(at, _)| at == 0 || !final_halt.is_due());
            let options = types.map(|(_, vehicle)| {
                (
                    served(vehicle),
                    vehicle,
                    instance.estimate_with_preferences(vehicle, &stops, &summary),
                )
            });
            options.min_by(|a, b| b.0.cmp(&a.0).then(a.2.compare(&b.2)))
        };
        let Some((served, vehicle, _)) = best else { break };
        if served == 0 {
            continue;
        }
        if served < stops.len() {
            waiting.push(entry(stops.extract_if(.., |stop| !serves(vehicle, &[*stop])).collect()));
        }
        let mut load = 0.0;
        let fitting = stops.iter().take_while(|&&stop| {
            load += instance.demands[stop as usize];
            instance.fleet[vehicle].overload(load) == 0.0
        });
        let fitting = fitting.count().max(1);
        if fitting < stops.len() {
            waiting.push(entry(stops.split_off(fitting)));
        }
        spare.take(vehicle);
        routes.push(Route::new(instance, vehicle, stops));
    }
    Plan::new(instance, routes)
}

/// A plan from routes that were made for another day, or by hand. Each route keeps the stops that
/// its vehicle may serve, and the least important routes go if there are too many. Missing tasks
/// are added until a halt.
pub fn plan_from_routes(
    instance: &Instance,
    neighbours: &Neighbours,
    routes: &[(usize, Vec<Node>)],
    halt: &Halt,
) -> Plan {
    let mut served = vec![false; instance.demands.len()];
    let route = |(vehicle, stops): &(usize, Vec<Node>)| {
        let is_new = |stop: &Node| match instance.task(*stop) {
            Task::Group(members) => !std::mem::replace(&mut served[members[0] as usize], true),
            _ => true,
        };
        let stops: Vec<_> = stops.iter().copied().filter(is_new).collect();
        let stops = keep_permitted_stops(instance, &instance.fleet[*vehicle], &stops);
        (!stops.is_empty()).then(|| Route::new(instance, *vehicle, stops))
    };
    let mut routes: Vec<_> = routes.iter().filter_map(route).collect();
    if let Some(most) = instance.extras.max_vehicles.filter(|&most| routes.len() > most) {
        let worth = |route: &Route| instance.worth(&route.stops);
        routes.sort_by(|a, b| worth(b).compare(&worth(a)));
        routes.truncate(most);
    }
    let plan = Plan::new(instance, routes);
    match ants_know_all_limits(instance) {
        true => squeeze(instance, neighbours, plan, halt),
        false => insert_unserved(instance, neighbours, &plan, halt),
    }
}

/// Inserts every wanted task that `plan` leaves out: on a spare vehicle, or else beside its nearest
/// served neighbour. Routes may become infeasible, which the search then repairs. It stops at a
/// halt.
pub fn squeeze(instance: &Instance, neighbours: &Neighbours, plan: Plan, halt: &Halt) -> Plan {
    let leaders = plan.unserved_wanted(instance);
    if leaders.is_empty() || halt.is_due() {
        return plan;
    }
    let (mut route_of, mut routes) = (plan.route_of(instance), plan.routes);
    let mut spare = SpareVehicles::new(instance, &routes);
    for leader in leaders.into_iter().take_while(|_| !halt.is_due()) {
        let added = match instance.task(leader) {
            Task::Shipment(pair) => pair.to_vec(),
            _ => vec![leader],
        };
        let is_permitted = |vehicle: usize| permits(instance, &instance.fleet[vehicle], &added);
        let alone = spare.types().filter(|&vehicle| is_permitted(vehicle));
        let alone = alone.map(|vehicle| Route::new(instance, vehicle, added.clone()));
        let index = if let Some(route) = alone.min_by(|a, b| a.score.compare(&b.score)) {
            spare.take(route.vehicle);
            routes.push(route);
            routes.len() - 1
        } else {
            let served = |&other: &Node| Some((route_of[other as usize]? as usize, other));
            let near = neighbours.of(leader).iter().filter_map(served);
            let any =
                (0..routes.len()).map(|turn| ((leader as usize + turn) % routes.len(), leader));
            let found = near.chain(any).find(|&(index, _)| is_permitted(routes[index].vehicle));
            let Some((index, other)) = found else { continue };
            let at = routes[index].stops.iter().position(|&stop| stop == other).unwrap_or(0);
            routes[index].stops.splice(at..at, added);
            index
        };
        route_of[leader as usize] = Some(index as u32);
    }
    let rescored = routes.into_iter().map(|route| Route::new(instance, route.vehicle, route.stops));
    Plan::new(instance, rescored.collect())
}
