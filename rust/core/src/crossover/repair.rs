//! Mending: the routes around a graft's seam are annealed as a subproblem, in a few cold steps.

use super::context::Grafter;
use super::offspring::Child;
use super::route_changes::{Patch, net_cost};
use crate::decompose::{Excerpt, Local, Subproblem};
use crate::evaluate::{Pull, appraise};
use crate::problem::{Node, Plan, Route};
use crate::random::Random;
use crate::search::{Annealed, Annealing, MOST_ROUTES, Mending, Penalties, anneal};

/// In typical legs.
const HEAT: f64 = 0.1;
/// Penalties start so many times higher than in a long walk, and move as in a run of so many steps
/// for each customer.
const STRICTNESS: f64 = 1.3;
const HASTE: f64 = 1_100.0;
/// Steps also start at this many neighbours of each customer of the seam.
const HALO: usize = 2;
/// Room is often found only far from the seam, so further routes take part, up to this many
/// customers. Where legs must be tabulated, each costs more.
const CUSTOMERS_IN_THE_PLANE: usize = 600;
const CUSTOMERS_WITH_TABLES: usize = 300;
/// Mending takes back some of a graft's legs, so this share of its charge is expected to stay.
const HANDICAP: f64 = 0.5;
/// Outweighs any nearness.
const MUST: f64 = 1e9;

/// Returns the steps taken, and what is then left of the graft.
pub fn mend(
    grafter: &Grafter,
    mut child: Child,
    charge: f64,
    random: &mut Random,
) -> (u64, Option<Patch>) {
    let instance = grafter.instance;
    let sound = child.routes.iter().all(|route| route.score.is_feasible());
    if child.seam.is_empty() && sound {
        return (0, child.into_patch(instance));
    }
    let in_plane =
        instance.distances.plane().is_some() && !instance.is_timed() && !instance.is_full();
    let size = if in_plane { CUSTOMERS_IN_THE_PLANE } else { CUSTOMERS_WITH_TABLES };
    let numbers = routes_near(grafter, &child, size);
    let mut walked: Vec<_> = numbers.into_iter().map(|own| child.open(instance, own)).collect();
    walked.sort_unstable();
    let plan: Plan = walked.iter().rev().map(|&index| child.routes.swap_remove(index)).collect();
    if plan.routes.is_empty() {
        return (0, None);
    }

    let pull = Pull::of(instance, &child.host.plan.routes);
    let price = |route: &Route| match instance.balance > 0.0 {
        true => {
            net_cost(instance, route)
                + pull.price(appraise(instance, route.vehicle, &route.stops).1)
        }
        false => net_cost(instance, route),
    };
    let old = child.gone.iter().map(|&index| price(&child.host.plan.routes[index]));
    let rival = old.sum::<f64>() - child.routes.iter().map(price).sum::<f64>();
    let unserved = unserved_near(grafter, &child);
    let part =
        Subproblem { pull, unserved, ..Subproblem::only(instance, plan, &child.spare, random) };
    let local = part.localise(instance);
    let result = walk(grafter, &child.seam, &part, &local, [rival, charge], size);
    child.routes.extend(local.restore(result.best).routes);
    (result.steps, child.into_patch(instance))
}

/// The routes that break a limit or hold the seam, and then the nearest up to `size` customers.
fn routes_near(grafter: &Grafter, child: &Child, size: usize) -> Vec<usize> {
    let mut nearness = vec![0.0; child.first_new()];
    nearness.extend(
        child.routes.iter().map(|own| if own.score.is_feasible() { 0.0 } else { 1e3 * MUST }),
    );
    for &customer in &child.seam {
        child.owner(customer).into_iter().for_each(|number| nearness[number] += MUST);
        for (&other, rank) in grafter.neighbours.of(customer).iter().zip(2..) {
            child
                .owner(other)
                .into_iter()
                .for_each(|number| nearness[number] += 1.0 / f64::from(rank));
        }
    }
    let mut numbers: Vec<_> = (0..nearness.len()).filter(|&own| nearness[own] > 0.0).collect();
    numbers.sort_by(|&a, &b| nearness[b].total_cmp(&nearness[a]));
    let mut customers = 0;
    let wanted = |&number: &usize| {
        let roomy = customers < size;
        customers += child.route(number).stops.len();
        roomy || nearness[number] >= MUST
    };
    numbers.into_iter().take(MOST_ROUTES).take_while(wanted).collect()
}

/// The leaders of the tasks near the seam that could be served for their prizes.
fn unserved_near(grafter: &Grafter, child: &Child) -> Vec<Node> {
    let instance = grafter.instance;
    let seam = child.seam.iter().filter(|_| !instance.extras.prizes.is_empty());
    let near = seam.flat_map(|&own| grafter.neighbours.of(own));
    let open = near.filter(|&&own| child.owner(own).is_none() && !instance.tasks.is_hopeless(own));
    let mut leaders: Vec<_> = open.map(|&own| instance.task(own).leader()).collect();
    leaders.sort_unstable();
    leaders.dedup();
    leaders
}

/// Anneals the subproblem or, if that is far above `size`, a cell of it around the seam.
fn walk(
    grafter: &Grafter,
    seam: &[Node],
    part: &Subproblem,
    local: &Local,
    [rival, charge]: [f64; 2],
    size: usize,
) -> Annealed {
    // A subproblem's own map is made for plans too large for this, and is several times slower.
    let mut numbers = vec![None; grafter.scales.len()];
    local.nodes.iter().zip(0..).for_each(|(&node, own)| numbers[node as usize] = Some(own));
    let neighbours = grafter.neighbours.restrict(&local.nodes, |node| numbers[node as usize]);
    let seam: Vec<_> = seam.iter().filter_map(|&own| local.number(own)).collect();
    let around = |count: usize| {
        let near = seam.iter().flat_map(|&own| neighbours.of(own).iter().take(count));
        let mut customers: Vec<_> = near.chain(&seam).copied().collect();
        customers.sort_unstable();
        customers.dedup();
        customers
    };
    let heat = |&node: &Node| HEAT * grafter.leg * f64::from(grafter.scales[node as usize]);
    let penalties = |route: &Route| {
        let mean = Penalties::mean(route.stops.iter().map(|&own| grafter.penalties[own as usize]));
        Penalties { load: STRICTNESS * mean.load, time: STRICTNESS * mean.time }
    };
    let prizes: f64 = local.instance.extras.prizes.iter().sum();
    let mending = Mending {
        centres: &around(HALO),
        rival: rival + prizes,
        handicap: HANDICAP * charge,
        leg: grafter.leg,
    };
    let whole = Annealing {
        instance: &local.instance,
        neighbours: &neighbours,
        start: &local.plan,
        route_size: (part.customers() - part.unserved.len()) as f64 / part.plan.routes.len() as f64,
        temperatures: &local.nodes.iter().map(heat).collect::<Vec<_>>(),
        penalties: &part.plan.routes.iter().map(penalties).collect::<Vec<_>>(),
        urgencies: None,
        mending: Some(&mending),
        pull: part.pull,
        lure: 1.0,
        progress: 1.0,
        steps: u64::MAX,
        halt: grafter.halt.clone(),
        solve_halt: grafter.halt,
        budget: HASTE,
        seed: part.seed,
    };
    // Bridges over forbidden legs know no ties.
    if part.customers() <= 2 * size || local.instance.is_full() || local.instance.forbids_legs() {
        return anneal(&whole);
    }
    let cell = around(usize::MAX);
    let excerpt = Excerpt::new(&local.instance, &local.plan, &cell);
    let centres: Vec<_> = mending.centres.iter().filter_map(|&own| excerpt.number(own)).collect();
    let temperature = |&node: &Node| whole.temperatures[node as usize];
    let result = anneal(&Annealing {
        instance: &excerpt.instance,
        neighbours: &neighbours.restrict(&excerpt.nodes, |node| excerpt.number(node)),
        start: &excerpt.plan,
        temperatures: &excerpt.nodes.iter().map(temperature).collect::<Vec<_>>(),
        mending: Some(&Mending { centres: &centres, ..mending }),
        halt: whole.halt.clone(),
        ..whole
    });
    Annealed { best: excerpt.unfold(&local.instance, &local.plan, &result.best), ..result }
}
