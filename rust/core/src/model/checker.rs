//! Prices and verifies routes by driving them. It reads the problem as stated and shares no
//! summary or cached value with the search.

use super::{DEPOT, Node, Problem};

fn exceeds(value: f64, limit: f64) -> bool {
    value > limit + limit.abs() * 1e-10
}

/// A broken rule. `route` is an index into the routes that were checked.
#[derive(Clone, Debug, PartialEq)]
pub enum Violation {
    Unserved { customer: Node },
    Repeated { customer: Node, times: usize },
    Overloaded { route: usize, load: f64, capacity: f64 },
    TooLong { route: usize, duration: f64, limit: f64 },
    Late { route: usize, node: Node, arrival: f64, latest: f64 },
    Forbidden { route: usize, from: Node, to: Node },
    TooManyVehicles { vehicle: usize, used: usize, count: usize },
}

#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub arrival: f64,
    pub start: f64,
    pub departure: f64,
    /// What is still on board after this stop.
    pub load: f64,
}

#[derive(Clone, Debug, Default)]
pub struct CheckedRoute {
    pub cost: f64,
    pub distance: f64,
    pub load: f64,
    pub departure: f64,
    pub end: f64,
    pub visits: Vec<Visit>,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub cost: f64,
    pub routes: Vec<CheckedRoute>,
    pub violations: Vec<Violation>,
}

/// Checks routes given as a vehicle type and its customers. Empty routes use no vehicle.
pub fn check<'a>(problem: &Problem, routes: impl Iterator<Item = (usize, &'a [Node])>) -> Report {
    let mut report = Report::default();
    let mut served = vec![0; problem.demands.len()];
    let mut used = vec![0; problem.fleet.len()];
    for (index, (vehicle, stops)) in routes.enumerate() {
        let route = match stops {
            [] => CheckedRoute::default(),
            _ => drive(problem, index, vehicle, stops, &mut report.violations),
        };
        used[vehicle] += usize::from(!stops.is_empty());
        stops.iter().for_each(|&customer| served[customer as usize] += 1);
        report.cost += route.cost;
        report.routes.push(route);
    }
    for (vehicle, &used) in used.iter().enumerate() {
        if let Some(count) = problem.fleet[vehicle].count.filter(|&count| used > count) {
            report.violations.push(Violation::TooManyVehicles { vehicle, used, count });
        }
    }
    for customer in problem.customers() {
        match served[customer as usize] {
            0 => report.violations.push(Violation::Unserved { customer }),
            1 => {}
            times => report.violations.push(Violation::Repeated { customer, times }),
        }
    }
    report
}

fn drive(
    problem: &Problem,
    route: usize,
    vehicle: usize,
    stops: &[Node],
    violations: &mut Vec<Violation>,
) -> CheckedRoute {
    let vehicle = &problem.fleet[vehicle];
    let mut distance = 0.0;
    let mut legs = Vec::with_capacity(stops.len() + 1);
    let mut from = DEPOT;
    for &to in stops.iter().chain((!problem.open_routes).then_some(&DEPOT)) {
        let (length, time) = problem.leg(from, to);
        if length.is_finite() && time.is_finite() {
            distance += length;
            legs.push((to, time));
        } else {
            violations.push(Violation::Forbidden { route, from, to });
            legs.push((to, 0.0));
        }
        from = to;
    }

    let load: f64 = stops.iter().map(|&stop| problem.demands[stop as usize]).sum();
    if exceeds(load, vehicle.capacity) {
        violations.push(Violation::Overloaded { route, load, capacity: vehicle.capacity });
    }

    let departure = useful_departure(problem, &legs);
    // The duration is added up apart from the clock, whose size would cost it digits.
    let (mut clock, mut duration, mut on_board) = (departure, 0.0, load);
    let mut visits = Vec::with_capacity(legs.len());
    for &(node, time) in &legs {
        let [earliest, latest] = problem.windows[node as usize];
        let service = problem.service_times[node as usize];
        let arrival = clock + time;
        if exceeds(arrival, latest) {
            violations.push(Violation::Late { route, node, arrival, latest });
        }
        let start = arrival.max(earliest);
        clock = start + service;
        duration += time + service + if exceeds(start, arrival) { start - arrival } else { 0.0 };
        on_board -= problem.demands[node as usize];
        visits.push(Visit { arrival, start, departure: clock, load: on_board.max(0.0) });
    }
    visits.truncate(stops.len());
    if exceeds(duration, vehicle.max_duration) {
        violations.push(Violation::TooLong { route, duration, limit: vehicle.max_duration });
    }
    let cost = vehicle.fixed_cost + vehicle.distance_cost * distance;
    CheckedRoute { cost, distance, load, departure, end: clock, visits }
}

/// Leaves the depot later for as long as that saves waiting and misses no window.
fn useful_departure(problem: &Problem, legs: &[(Node, f64)]) -> f64 {
    let [opens, closes] = problem.windows[DEPOT as usize];
    let (mut clock, mut waited, mut slack) = (opens, 0.0, closes - opens);
    for &(node, time) in legs {
        let [earliest, latest] = problem.windows[node as usize];
        let start = (clock + time).max(earliest);
        waited += start - (clock + time);
        slack = slack.min(waited + (latest - start).max(0.0));
        clock = start + problem.service_times[node as usize];
    }
    opens + slack.min(waited)
}
