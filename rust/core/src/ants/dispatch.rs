//! Puts routes on the vehicles that there are.

use std::collections::BinaryHeap;

use crate::model::{Instance, Neighbours, Node, Plan, Route, Score, Spare};

/// A plan within the fleet's counts. The heaviest routes choose their vehicles first, and a route
/// that is too heavy for those that remain is cut. Customers left without a vehicle, and those
/// missing from `routes`, are squeezed in, which may break limits: the search repairs that.
pub fn dispatch(instance: &Instance, neighbours: &Neighbours, routes: Vec<Vec<Node>>) -> Plan {
    let entry = |stops: Vec<Node>| {
        let load: f64 = stops.iter().map(|&stop| instance.demands[stop as usize]).sum();
        (load.abs().to_bits(), stops)
    };
    let mut waiting: BinaryHeap<_> = routes.into_iter().map(entry).collect();
    let mut spare = Spare::new(&instance.fleet, []);
    let mut plan = Plan::default();
    while let Some((_, mut stops)) = waiting.pop() {
        let summary = instance.summarise(&stops);
        let scores = spare.types().map(|vehicle| (vehicle, instance.score(vehicle, &summary)));
        let Some((vehicle, mut score)) = scores.min_by(|a, b| a.1.rank(&b.1)) else { break };
        let mut load = 0.0;
        let fitting = stops.iter().take_while(|&&stop| {
            load += instance.demands[stop as usize];
            instance.fleet[vehicle].overload(load) == 0.0
        });
        let fitting = fitting.count().max(1);
        if fitting < stops.len() {
            waiting.push(entry(stops.split_off(fitting)));
            score = instance.score(vehicle, &instance.summarise(&stops));
        }
        spare.take(vehicle);
        plan.routes.push(Route { vehicle, stops, score });
    }
    plan.complete(instance, neighbours);
    plan
}

impl Plan {
    /// Serves every missing customer, beside its nearest served neighbour if it has one.
    pub fn complete(&mut self, instance: &Instance, neighbours: &Neighbours) {
        let mut route_of = vec![None; instance.demands.len()];
        for (index, route) in self.routes.iter().enumerate() {
            route.stops.iter().for_each(|&stop| route_of[stop as usize] = Some(index));
        }
        if route_of[1..].iter().all(Option::is_some) {
            return;
        }
        let mut spare = Spare::new(&instance.fleet, &self.routes);
        for customer in instance.customers() {
            if route_of[customer as usize].is_some() {
                continue;
            }
            let alone = spare.types().map(|vehicle| Route::new(instance, vehicle, vec![customer]));
            let served = |&other: &Node| route_of[other as usize].map(|index| (index, other));
            let index = if let Some(route) = alone.min_by(|a, b| a.score.rank(&b.score)) {
                spare.take(route.vehicle);
                self.routes.push(route);
                self.routes.len() - 1
            } else {
                let near = neighbours.of(customer).iter().find_map(served);
                let index = near.map_or(customer as usize % self.routes.len(), |(index, _)| index);
                let stops = &mut self.routes[index].stops;
                let beside = near.and_then(|(_, other)| stops.iter().position(|&s| s == other));
                stops.insert(beside.unwrap_or(0), customer);
                index
            };
            route_of[customer as usize] = Some(index);
        }
        for route in &mut self.routes {
            route.score = instance.score(route.vehicle, &instance.summarise(&route.stops));
        }
    }
}

/// What of an infeasible plan can be driven: customers are dropped until every route keeps its
/// limits, and then offered to the other routes.
pub fn partial_plan(instance: &Instance, plan: &Plan) -> Plan {
    /// Stops visited while choosing, before the rest is settled crudely; about half a second.
    const EFFORT: usize = 30_000_000;
    let mut effort = EFFORT;
    let mut affordable = |route: &Route| {
        effort = effort.saturating_sub(route.stops.len().pow(2));
        effort > 0
    };
    let edited = |route: &Route, edit: &dyn Fn(&mut Vec<Node>)| {
        let mut stops = route.stops.clone();
        edit(&mut stops);
        Route::new(instance, route.vehicle, stops)
    };
    let mut routes = plan.routes.clone();
    let mut dropped = Vec::new();
    for route in &mut routes {
        while !route.score.is_feasible() && !route.stops.is_empty() {
            let length = route.stops.len();
            let (places, count) =
                if affordable(route) { (0..length, 1) } else { (0..1, length.div_ceil(16)) };
            let without = |at| (at, edited(route, &|stops| drop(stops.drain(at..at + count))));
            let best = places.map(without).min_by(|a, b| a.1.score.rank(&b.1.score));
            let Some((at, shorter)) = best else { break };
            dropped.extend_from_slice(&route.stops[at..at + count]);
            *route = shorter;
        }
    }
    for customer in dropped {
        let mut best: Option<(f64, usize, Route)> = None;
        for (index, route) in routes.iter().enumerate().take_while(|(_, route)| affordable(route)) {
            for at in 0..=route.stops.len() {
                let longer = edited(route, &|stops| stops.insert(at, customer));
                let Score { excess, cost } = longer.score;
                let added = cost - route.score.cost;
                if excess == 0.0 && best.as_ref().is_none_or(|best| added < best.0) {
                    best = Some((added, index, longer));
                }
            }
        }
        if let Some((_, index, longer)) = best {
            routes[index] = longer;
        }
    }
    routes.into_iter().filter(|route| !route.stops.is_empty()).collect()
}
