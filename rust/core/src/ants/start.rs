//! The first plan: that of an ant that always takes the largest saving.

use super::ant::Ant;
use super::dispatch::dispatch;
use super::pheromone::Pheromone;
use super::savings::Savings;
use crate::problem::{Instance, Plan, Route, Score};
use crate::search::Neighbours;
use crate::tuning::CONSTRUCTION;
use crate::workers::Workers;

/// The savings algorithm of Clarke and Wright on the pheromone's `arcs`. A halt may leave customers
/// out.
///
/// The search is slow to turn a plan for large vehicles into one for small ones, so a mixed fleet
/// gets a plan for each of several capacities. The search is quick to fill vehicles, so those plans
/// are compared as if their nearly full vehicles were full.
pub fn savings_plan(
    instance: &Instance,
    neighbours: &Neighbours,
    arcs: &Pheromone,
    workers: &Workers,
) -> Plan {
    let fleet = instance.fleet.iter().filter(|vehicle| vehicle.count != Some(0));
    let mut capacities: Vec<_> = fleet.map(|vehicle| vehicle.most_load()).collect();
    capacities.sort_by(|a, b| b.total_cmp(a));
    capacities.dedup();
    let tries = (CONSTRUCTION.nodes_in_all_capacity_tries / instance.demands.len())
        .clamp(1, CONSTRUCTION.most_capacity_tries);
    let stride = capacities.len().div_ceil(tries).max(1);

    let savings = Savings::new(instance, arcs.arcs(), workers);
    let halt = &workers.halt;
    let build = |&capacity: &f64| {
        let mut ant = Ant::new(instance, capacity);
        let mut merged = ant.merge_greedily(instance, &savings, halt);
        // An interrupted first pass leaves many more routes than next fit would make, so next fit
        // gets an empty plan.
        if halt.is_due() {
            return Plan::new(instance, Vec::new());
        }
        // Neighbour lists miss the merges between distant route ends, so further passes merge the
        // ends that remain. Every pass but the last removes a route, so the loop ends.
        while merged > 0 && !halt.is_due() {
            let ends = ant.open_ends(instance);
            let (width, rows) =
                Neighbours::among(instance, &ends, CONSTRUCTION.route_end_neighbours, workers);
            let pairs = rows.iter().enumerate().map(|(index, &to)| (ends[index / width], to));
            merged = ant.merge_greedily(instance, &Savings::new(instance, pairs, workers), halt);
        }
        dispatch(instance, neighbours, ant.routes().collect(), halt)
    };
    let score_if_full = |plan: &Plan| {
        plan.routes.iter().map(|route| as_if_full(instance, route)).sum::<Score>()
            + (plan.score() - plan.route_score())
    };
    let plans = capacities.iter().step_by(stride).map(build);
    plans.min_by(|a, b| score_if_full(a).compare(&score_if_full(b))).unwrap_or_default()
}

/// A route's score, with its cost multiplied by `load / capacity` if it is nearly full.
fn as_if_full(instance: &Instance, route: &Route) -> Score {
    let load: f64 = route.stops.iter().map(|&stop| instance.demands[stop as usize]).sum();
    let filled = load / instance.fleet[route.vehicle].capacity;
    // With much room to spare, it is not the capacity that limits the route.
    let share = if filled > CONSTRUCTION.nearly_full_load { filled.min(1.0) } else { 1.0 };
    Score { cost: route.score.cost * share, ..route.score }
}
