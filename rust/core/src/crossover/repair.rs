//! The repair of an offspring: the routes near its changed edges are annealed as a subproblem,
//! briefly and at a low temperature.

use super::context::Crossover;
use super::offspring::Offspring;
use super::route_changes::{RouteChanges, net_cost};
use crate::decompose::{
    ContractedSubproblem, LocalProblem, Subproblem, TimedPlan, can_be_contracted,
};
use crate::evaluate::{BalancePenalty, score_route};
use crate::problem::{Features, Node, Plan, Route};
use crate::random::Random;
use crate::search::{AnnealingResult, AnnealingRun, LocalRepair, MOST_ROUTES, Penalties, anneal};
use crate::tuning::CROSSOVER;

/// The nearness of a route that must take part in the repair. No sum over neighbours reaches it.
const MANDATORY: f64 = 1e9;

/// Returns the annealing steps taken, and the changes to the receiver if any remain and all are
/// feasible. `entropy_cost` is the candidate's.
pub fn repair(
    crossover: &Crossover,
    mut offspring: Offspring,
    entropy_cost: f64,
    random: &mut Random,
) -> (u64, Option<RouteChanges>) {
    let instance = crossover.instance;
    let feasible = offspring.routes.iter().all(|route| route.score.is_feasible());
    if offspring.changed_customers.is_empty() && feasible {
        return (0, offspring.into_changes(instance));
    }
    let in_plane = instance.is_in_plane() && !instance.has(Features::TIMED);
    let size = if in_plane {
        CROSSOVER.repair_customers_in_plane
    } else {
        CROSSOVER.repair_customers_with_tables
    };
    let numbers = routes_near(crossover, &offspring, size);
    let mut indices: Vec<_> =
        numbers.into_iter().map(|number| offspring.make_editable(instance, number)).collect();
    indices.sort_unstable();
    let plan: Plan =
        indices.iter().rev().map(|&index| offspring.routes.swap_remove(index)).collect();
    if plan.routes.is_empty() {
        return (0, None);
    }

    let balance_penalty = BalancePenalty::of(instance, &offspring.receiver.plan.routes);
    let price = |route: &Route| match instance.balance > 0.0 {
        true => {
            net_cost(instance, route)
                + balance_penalty.price(score_route(instance, route.vehicle, &route.stops).1)
        }
        false => net_cost(instance, route),
    };
    let old = offspring.removed.iter().map(|&index| price(&offspring.receiver.plan.routes[index]));
    // At this cost of the repaired routes, the offspring costs as much as the receiver.
    let cost_to_beat = old.sum::<f64>() - offspring.routes.iter().map(price).sum::<f64>();
    let unserved = unserved_near(crossover, &offspring);
    let part = Subproblem {
        balance_penalty,
        unserved,
        ..Subproblem::only(instance, plan, &offspring.spare, random)
    };
    let local = part.localise(instance);
    let result = anneal_near_changes(
        crossover,
        &offspring.changed_customers,
        &part,
        &local,
        [cost_to_beat, entropy_cost],
        size,
    );
    offspring.routes.extend(local.to_whole_problem(result.best).routes);
    (result.steps, offspring.into_changes(instance))
}

/// The numbers of the routes to repair: the infeasible ones, those with a changed customer, and
/// then the nearest others until there are `size` customers. A route's nearness grows by
/// `1 / (r + 1)` for each r-th nearest neighbour of a changed customer that it serves.
fn routes_near(crossover: &Crossover, offspring: &Offspring, size: usize) -> Vec<usize> {
    let mut nearness = vec![0.0; offspring.first_new()];
    nearness.extend(
        offspring
            .routes
            .iter()
            .map(|route| if route.score.is_feasible() { 0.0 } else { 1e3 * MANDATORY }),
    );
    for &customer in &offspring.changed_customers {
        offspring.route_of(customer).into_iter().for_each(|number| nearness[number] += MANDATORY);
        for (&other, rank) in crossover.neighbours.of(customer).iter().zip(2..) {
            offspring
                .route_of(other)
                .into_iter()
                .for_each(|number| nearness[number] += 1.0 / f64::from(rank));
        }
    }
    let mut numbers: Vec<_> =
        (0..nearness.len()).filter(|&number| nearness[number] > 0.0).collect();
    numbers.sort_by(|&a, &b| nearness[b].total_cmp(&nearness[a]));
    let mut customers = 0;
    let wanted = |&number: &usize| {
        let has_room = customers < size;
        customers += offspring.route(number).stops.len();
        has_room || nearness[number] >= MANDATORY
    };
    numbers.into_iter().take(MOST_ROUTES).take_while(wanted).collect()
}

/// The leaders of the unserved tasks near the changed customers. Only an instance with prizes has
/// any that are worth trying.
fn unserved_near(crossover: &Crossover, offspring: &Offspring) -> Vec<Node> {
    let instance = crossover.instance;
    let changed_customers =
        offspring.changed_customers.iter().filter(|_| !instance.extras.prizes.is_empty());
    let near = changed_customers.flat_map(|&customer| crossover.neighbours.of(customer));
    let unserved = near.filter(|&&customer| {
        offspring.route_of(customer).is_none() && !instance.tasks.is_unservable(customer)
    });
    let mut leaders: Vec<_> = unserved.map(|&customer| instance.task(customer).leader()).collect();
    leaders.sort_unstable();
    leaders.dedup();
    leaders
}

/// Anneals the subproblem. One that has far more than `size` customers is first contracted to a
/// cell around the changed customers.
fn anneal_near_changes(
    crossover: &Crossover,
    changed_customers: &[Node],
    part: &Subproblem,
    local: &LocalProblem,
    [cost_to_beat, entropy_cost]: [f64; 2],
    size: usize,
) -> AnnealingResult {
    // `LocalProblem::number` uses a hash map, which suits large plans but is several times slower
    // than this table.
    let mut numbers = vec![None; crossover.scales.len()];
    local.nodes.iter().zip(0..).for_each(|(&node, number)| numbers[node as usize] = Some(number));
    let neighbours = crossover.neighbours.restrict(&local.nodes, |node| numbers[node as usize]);
    let changed_customers: Vec<_> =
        changed_customers.iter().filter_map(|&customer| local.number(customer)).collect();
    let around = |count: usize| {
        let near = changed_customers
            .iter()
            .flat_map(|&customer| neighbours.of(customer).iter().take(count));
        let mut customers: Vec<_> = near.chain(&changed_customers).copied().collect();
        customers.sort_unstable();
        customers.dedup();
        customers
    };
    let temperature_at = |&node: &Node| {
        CROSSOVER.repair_temperature
            * crossover.typical_leg
            * f64::from(crossover.scales[node as usize])
    };
    let penalties = |route: &Route| {
        let mean =
            Penalties::mean(route.stops.iter().map(|&stop| crossover.penalties[stop as usize]));
        Penalties {
            load: CROSSOVER.repair_penalty_factor * mean.load,
            time: CROSSOVER.repair_penalty_factor * mean.time,
        }
    };
    let prizes: f64 = local.instance.extras.prizes.iter().sum();
    let local_repair = LocalRepair {
        centres: &around(CROSSOVER.repair_start_neighbours),
        cost_to_beat: cost_to_beat + prizes,
        expected_charge: CROSSOVER.remaining_entropy_share * entropy_cost,
        leg_cost: crossover.typical_leg,
    };
    let whole = AnnealingRun {
        instance: &local.instance,
        neighbours: &neighbours,
        start: &local.plan,
        route_size: (part.size() - part.unserved.len()) as f64 / part.plan.routes.len() as f64,
        temperatures: &local.nodes.iter().map(temperature_at).collect::<Vec<_>>(),
        penalties: &part.plan.routes.iter().map(penalties).collect::<Vec<_>>(),
        urgencies: None,
        absence_price: None,
        local_repair: Some(&local_repair),
        balance_penalty: part.balance_penalty,
        prize_factor: 1.0,
        progress: 1.0,
        steps: u64::MAX,
        halt: crossover.halt.clone(),
        budget: CROSSOVER.repair_budget,
        seed: part.seed,
    };
    if part.size() <= CROSSOVER.uncontracted_size_factor * size
        || !can_be_contracted(&local.instance, &local.plan)
    {
        return anneal(&whole);
    }
    let start = TimedPlan::new(&local.instance, local.plan.clone());
    let contracted = ContractedSubproblem::new(&local.instance, &start, &around(usize::MAX));
    let cost_to_beat = local_repair.cost_to_beat - contracted.prizes_forgone_outside();
    let centres: Vec<_> =
        local_repair.centres.iter().filter_map(|&centre| contracted.number(centre)).collect();
    let temperature = |&node: &Node| whole.temperatures[node as usize];
    let result = anneal(&AnnealingRun {
        instance: &contracted.instance,
        neighbours: &neighbours.restrict(&contracted.nodes, |node| contracted.number(node)),
        start: &contracted.plan,
        temperatures: &contracted.nodes.iter().map(temperature).collect::<Vec<_>>(),
        local_repair: Some(&LocalRepair { centres: &centres, cost_to_beat, ..local_repair }),
        halt: whole.halt.clone(),
        ..whole
    });
    AnnealingResult { best: contracted.expand(&result.best).plan, ..result }
}
