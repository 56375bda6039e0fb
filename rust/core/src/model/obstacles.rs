//! Proofs, found before any search, that a problem has no feasible plan.

use super::{DEPOT, Instance, Metric, Node};

/// Among more points than this, the n² search for a quicker detour is skipped. Between points,
/// only rounding can make a detour quicker than the direct leg.
const MOST_POINTS_FOR_DETOURS: usize = 5_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    FleetTooSmall {
        demand: f64,
        capacity: f64,
    },
    TooHeavy {
        customer: Node,
        demand: f64,
        capacity: f64,
    },
    /// No permitted legs lead to the customer and back.
    Cutoff {
        customer: Node,
    },
    /// Even the quickest route through the customer outlasts every vehicle that could carry it.
    TooFar {
        customer: Node,
        duration: f64,
        limit: f64,
    },
    WindowMissed {
        customer: Node,
        arrival: f64,
        latest: f64,
    },
    DepotClosed {
        customer: Node,
        arrival: f64,
        latest: f64,
    },
}

pub fn obstacles(instance: &Instance) -> Vec<Obstacle> {
    let direct = |customer| {
        let time = |from, to| leg_time(instance, from, to);
        obstacle(instance, customer, time(DEPOT, customer), time(customer, DEPOT))
    };
    let mut found: Vec<_> = instance.customers().filter_map(direct).collect();
    let matrix = instance.times.is_some() || matches!(instance.distances, Metric::Matrix { .. });
    let small = instance.demands.len() <= MOST_POINTS_FOR_DETOURS;
    if !found.is_empty() && instance.is_timed() && (matrix || small) {
        let out = quickest(instance, |from, to| leg_time(instance, from, to));
        let home = quickest(instance, |to, from| leg_time(instance, from, to));
        let by_detour = |c: Node| obstacle(instance, c, out[c as usize], home[c as usize]);
        found = instance.customers().filter_map(by_detour).collect();
    }

    let demand: f64 = instance.demands.iter().sum();
    let capacities = instance.fleet.iter().map(|vehicle| match vehicle.count {
        Some(0) => 0.0,
        Some(count) => count as f64 * vehicle.capacity,
        None => f64::INFINITY,
    });
    let capacity: f64 = capacities.sum();
    if demand > capacity * (1.0 + 1e-10) {
        found.insert(0, Obstacle::FleetTooSmall { demand, capacity });
    }
    found
}

fn leg_time(instance: &Instance, from: Node, to: Node) -> f64 {
    Some(instance.travel(from, to)).filter(|&time| time >= 0.0).unwrap_or(f64::INFINITY)
}

/// What stands in a customer's way, given the quickest times from the depot and back to it.
fn obstacle(instance: &Instance, customer: Node, out: f64, home: f64) -> Option<Obstacle> {
    let demand = instance.demands[customer as usize];
    let fleet = instance.fleet.iter().filter(|vehicle| vehicle.count != Some(0));
    let carriers = fleet.clone().filter(|vehicle| vehicle.overload(demand) == 0.0);
    let Some(carrier) = carriers.max_by(|a, b| a.max_duration.total_cmp(&b.max_duration)) else {
        let capacity = fleet.map(|vehicle| vehicle.capacity).fold(0.0, f64::max);
        return Some(Obstacle::TooHeavy { customer, demand, capacity });
    };
    if (out + home).is_infinite() {
        return Some(Obstacle::Cutoff { customer });
    }
    let [opens, closes] = instance.windows[DEPOT as usize];
    let there = instance.visit(DEPOT).then(out, &instance.visit(customer));
    let trip = there.then(home, &instance.homecoming());
    if there.lateness > 0.0 {
        let latest = instance.windows[customer as usize][1];
        Some(Obstacle::WindowMissed { customer, arrival: opens + out, latest })
    } else if trip.lateness > 0.0 {
        Some(Obstacle::DepotClosed { customer, arrival: there.finish() + home, latest: closes })
    } else {
        let (duration, limit) = (trip.duration, carrier.max_duration);
        (carrier.overtime(&trip) > 0.0).then_some(Obstacle::TooFar { customer, duration, limit })
    }
}

/// Dijkstra's algorithm from the depot on a complete graph, serving every customer on the way.
fn quickest(instance: &Instance, time: impl Fn(Node, Node) -> f64) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; instance.demands.len()];
    let mut open: Vec<Node> = instance.customers().collect();
    let (mut from, mut departure) = (DEPOT, 0.0);
    while !open.is_empty() {
        let mut nearest = 0;
        for (index, &to) in open.iter().enumerate() {
            best[to as usize] = best[to as usize].min(departure + time(from, to));
            if best[to as usize] < best[open[nearest] as usize] {
                nearest = index;
            }
        }
        from = open.swap_remove(nearest);
        departure = best[from as usize] + instance.service_times[from as usize];
    }
    best
}
