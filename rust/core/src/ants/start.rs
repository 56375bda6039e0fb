//! The first plan: that of an ant that always takes the largest saving, or else one by
//! sequential insertion.

use super::ant::{Ant, ants_know_all_limits};
use super::dispatch::{assign_vehicles, complete};
use super::pheromone::Pheromone;
use super::savings::Savings;
use super::sequential::SequentialInsertion;
use crate::problem::{Features, Instance, Plan, Route, Score, layout};
use crate::search::{Neighbours, make_feasible};
use crate::tuning::CONSTRUCTION;
use crate::workers::{Halt, Workers};

/// The better of the savings plan and, where ants do not know all limits, a plan by insertion.
pub fn first_plan(
    instance: &Instance,
    neighbours: &Neighbours,
    arcs: &Pheromone,
    workers: &Workers,
) -> Plan {
    let inserted = insertion_plan(instance, neighbours, &workers.halt);
    // A savings plan that needs much repair takes long, and is seldom the better one.
    let is_worth_repairing = |plan: &Plan| {
        let feasible = plan.routes.iter().filter(|route| route.score.is_feasible());
        let settled: usize = feasible.map(|route| route.stops.len()).sum();
        let to_repair = instance.customers().len().saturating_sub(settled);
        to_repair <= CONSTRUCTION.most_stops_to_repair
            || inserted.as_ref().is_none_or(|inserted| !inserted.score().is_complete())
    };
    let radial_weight = radial_weight(instance);
    let merged =
        best_savings_plan(instance, neighbours, arcs, workers, radial_weight, is_worth_repairing);
    best_of(instance, merged.into_iter().chain(inserted))
        .unwrap_or_else(|| Plan::new(instance, Vec::new()))
}

/// Plain savings make compact routes with long empty legs from the depot, whereas the routes of a
/// good large plan point at it. The annealing is slow to turn one kind into the other.
fn radial_weight(instance: &Instance) -> f64 {
    let is_large = instance.customers().len() >= CONSTRUCTION.fewest_customers_for_radial_savings;
    let distance_decides = !instance.has(Features::TIGHT_WINDOWS | Features::FORBIDDEN_LEGS);
    if is_large && distance_decides { CONSTRUCTION.radial_weight } else { 0.0 }
}

/// The best plan by sequential insertion, if that suits the instance. Its strength is to need few
/// vehicles, which is of no use where there is only one, or where prizes may pay for more.
fn insertion_plan(instance: &Instance, neighbours: &Neighbours, halt: &Halt) -> Option<Plan> {
    let has_prize_tasks = instance.leaders().any(|leader| instance.tasks.weight(leader) == 0.0);
    if instance.fleet_size() == Some(1)
        || has_prize_tasks
        || ants_know_all_limits(instance)
        || halt.is_due()
    {
        return None;
    }
    // It fills each route until no task fits, which it would do at any price of lateness.
    let punctual = instance.has(Features::LATENESS).then(|| instance.without_lateness());
    let punctual = punctual.as_ref().unwrap_or(instance);
    let insertion = SequentialInsertion::new(punctual, neighbours, &layout(instance));
    let tries = (CONSTRUCTION.nodes_in_all_insertion_tries / instance.demands.len()).max(1);
    let weights = CONSTRUCTION.remoteness_weights.into_iter().take(tries);
    let plans = weights.map_while(|weight| insertion.plan(weight, halt));
    let mut best = best_of(punctual, plans)?;
    if instance.has(Features::LATENESS) {
        let scored = |route: Route| Route::new(instance, route.vehicle, route.stops);
        best = Plan::new(instance, best.routes.into_iter().map(scored).collect());
    }
    Some(make_feasible(instance, neighbours, &best, halt))
}

fn best_of(instance: &Instance, plans: impl Iterator<Item = Plan>) -> Option<Plan> {
    plans.min_by(|a, b| weighted_score(instance, a).compare(&weighted_score(instance, b)))
}

/// A plan's score with more weight on fixed costs, since the search shortens routes far more easily
/// than it empties one.
fn weighted_score(instance: &Instance, plan: &Plan) -> Score {
    let fixed: f64 = plan.routes.iter().map(|route| instance.fleet[route.vehicle].fixed_cost).sum();
    plan.score()
        + Score { cost: (CONSTRUCTION.fixed_cost_weight - 1.0) * fixed, ..Score::default() }
}

/// The savings algorithm of Clarke and Wright on the pheromone's `arcs`. A halt may leave customers
/// out.
pub fn savings_plan(
    instance: &Instance,
    neighbours: &Neighbours,
    arcs: &Pheromone,
    workers: &Workers,
) -> Plan {
    best_savings_plan(instance, neighbours, arcs, workers, 0.0, |_| true)
        .unwrap_or_else(|| Plan::new(instance, Vec::new()))
}

/// The best savings plan, up to the first that is not worth completing.
///
/// The search is slow to turn a plan for large vehicles into one for small ones, so a mixed fleet
/// gets a plan for each of several capacities. The search is quick to fill vehicles, so those plans
/// are compared as if their nearly full vehicles were full.
fn best_savings_plan(
    instance: &Instance,
    neighbours: &Neighbours,
    arcs: &Pheromone,
    workers: &Workers,
    radial_weight: f64,
    is_worth_completing: impl Fn(&Plan) -> bool,
) -> Option<Plan> {
    let fleet = instance.fleet.iter().filter(|vehicle| vehicle.count != Some(0));
    let mut capacities: Vec<_> = fleet.map(|vehicle| vehicle.most_load()).collect();
    capacities.sort_by(|a, b| b.total_cmp(a));
    capacities.dedup();
    let tries = (CONSTRUCTION.nodes_in_all_capacity_tries / instance.demands.len())
        .clamp(1, CONSTRUCTION.most_capacity_tries);
    let stride = capacities.len().div_ceil(tries).max(1);

    let savings = Savings::radial(instance, arcs.arcs(), radial_weight, workers);
    let halt = &workers.halt;
    let build = |&capacity: &f64| {
        let mut ant = Ant::new(instance, capacity);
        let mut merged = ant.merge_greedily(instance, &savings, halt);
        // An interrupted first pass leaves many more routes than next fit would make, so next fit
        // gets an empty plan.
        if halt.is_due() {
            return Some(Plan::new(instance, Vec::new()));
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
        let plan = assign_vehicles(instance, ant.routes().collect(), halt);
        is_worth_completing(&plan).then(|| complete(instance, neighbours, plan, halt))
    };
    let score_if_full = |plan: &Plan| {
        plan.routes.iter().map(|route| as_if_full(instance, route)).sum::<Score>()
            + (plan.score() - plan.route_score())
    };
    let plans = capacities.iter().step_by(stride).map_while(build);
    plans.min_by(|a, b| score_if_full(a).compare(&score_if_full(b)))
}

/// A route's score, with its cost multiplied by `load / capacity` if it is nearly full.
fn as_if_full(instance: &Instance, route: &Route) -> Score {
    let load: f64 = route.stops.iter().map(|&stop| instance.demands[stop as usize]).sum();
    let filled = load / instance.fleet[route.vehicle].capacity;
    // With much room to spare, it is not the capacity that limits the route.
    let share = if filled > CONSTRUCTION.nearly_full_load { filled.min(1.0) } else { 1.0 };
    Score { cost: route.score.cost * share, ..route.score }
}
