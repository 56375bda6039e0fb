//! Selective route exchange (SREX; Nagata and Kobayashi, 2010): some routes of the donor replace
//! the receiver's routes that serve nearly the same tasks.

use super::candidate::Candidate;
use super::context::Crossover;
use super::edge_frequencies::EdgeFrequencies;
use super::parent::Parent;
use crate::problem::{DEPOT, Instance, Node, Task};
use crate::random::Random;
use crate::tuning::CROSSOVER;

/// Indices into the arrays that hold something for each parent.
const RECEIVER: usize = 0;
const DONOR: usize = 1;

/// A candidate whose exchanged routes lie around the donor's route that serves `start`.
pub fn candidate(
    crossover: &Crossover,
    receiver: &Parent,
    donor: &Parent,
    start: Node,
    random: &mut Random,
) -> Option<Candidate> {
    let (instance, routes) = (crossover.instance, receiver.plan.routes.len());
    let by_length = (CROSSOVER.most_exchanged_customers * routes / instance.demands.len()).max(2);
    let most = ((CROSSOVER.largest_exchanged_share * routes as f64) as usize)
        .min(CROSSOVER.most_exchanged_routes)
        .min(by_length);
    // The receiver gives up its routes `given`, and takes the donor's routes `taken`.
    let [given, taken] = matching_sets([receiver, donor], start, 1 + random.below(most))?;
    let (is_given, is_taken) = (members(receiver, &given), members(donor, &taken));

    // A task is served twice if it is on a taken route and on a route that the receiver keeps.
    // Either of the two routes may drop it.
    let is_duplicate = |stop: Node| receiver.route_of(stop).is_some() && !is_given(stop);
    let duplicates: Vec<_> =
        customers(instance, donor, &taken).filter(|&stop| is_duplicate(stop)).collect();
    let mut trimmed = Vec::new();
    let trim_receiver = random.chance(CROSSOVER.trim_receiver_chance);
    if trim_receiver {
        trimmed.extend(duplicates.iter().filter_map(|&stop| receiver.route_of(stop)));
        trimmed.sort_unstable();
        trimmed.dedup();
    }
    let mut candidate = Candidate::new(instance, receiver, [&given[..], &trimmed].concat());
    for &index in &trimmed {
        candidate.add_part(instance, &receiver.plan.routes[index], |stop| !is_taken(stop))?;
    }
    for &index in &taken {
        candidate.add_part(instance, &donor.plan.routes[index], |stop| {
            trim_receiver || !is_duplicate(stop)
        })?;
    }

    // A task on a given route and on no taken route is inserted again, if the donor serves it.
    let lost = |&stop: &Node| donor.route_of(stop).is_some() && !is_taken(stop);
    candidate.changed_customers.extend(customers(instance, receiver, &given).filter(lost));
    let is_delivery =
        |stop: Node| matches!(instance.task(stop), Task::Shipment([_, last]) if last == stop);
    candidate
        .unplaced
        .extend(candidate.changed_customers.iter().filter(|&&stop| !is_delivery(stop)));
    candidate.cost_estimate += candidate
        .changed_customers
        .iter()
        .map(|&stop| detour(instance, receiver, stop) + radial_cost(instance, receiver, stop))
        .sum::<f64>();
    candidate.cost_estimate -=
        duplicates.iter().map(|&stop| radial_cost(instance, receiver, stop)).sum::<f64>();
    candidate.changed_customers.extend(duplicates);
    let differing =
        customers(instance, donor, &taken).filter(|&stop| receiver.differs(donor, stop));
    let mut legs = CROSSOVER.mismatch_cost * candidate.changed_customers.len() as f64;
    for customer in differing {
        legs -= CROSSOVER.difference_gain;
        if crossover.entropy_rate > 0.0 {
            candidate.entropy_cost += crossover.entropy_rate
                * entropy_loss_at(crossover.frequencies, receiver, donor, customer);
        }
    }
    candidate.cost_estimate += crossover.typical_leg * legs;
    Some(candidate)
}

/// The indices of a set of routes in each parent, such that the two sets serve nearly the same
/// customers.
///
/// The sets grow from the donor's route with `start` up to about `size` routes, always by the route
/// that lowers the mismatch most. The mismatch is the number of customers of both parents that only
/// one set serves. The result is the pair with the least
/// `mismatch / √(routes in the receiver's set)`.
fn matching_sets(parents: [&Parent; 2], start: Node, size: usize) -> Option<[Vec<usize>; 2]> {
    let mut sets = [Vec::new(), Vec::new()];
    // By parent and route, how many of the route's stops the other parent's set serves.
    let mut shared = parents.map(|parent| vec![0; parent.plan.routes.len()]);
    // By parent, the routes outside its set that share a stop with the other set.
    let mut frontiers = [Vec::new(), Vec::new()];
    let (mut mismatch, mut best) = (0, (f64::INFINITY, [0; 2]));
    let largest = size + CROSSOVER.most_routes_over_drawn_size;
    let mut next = Some((DONOR, parents[DONOR].route_of(start)?));
    while let Some((side, index)) = next.filter(|&(side, _)| sets[side].len() <= largest) {
        let other = 1 - side;
        frontiers[side].retain(|&other_index| other_index != index);
        sets[side].push(index);
        mismatch -= 2 * std::mem::replace(&mut shared[side][index], i32::MIN);
        let stops = &parents[side].plan.routes[index].stops;
        for overlapping in stops.iter().filter_map(|&stop| parents[other].route_of(stop)) {
            frontiers[other].extend((shared[other][overlapping] == 0).then_some(overlapping));
            shared[other][overlapping] += 1;
            mismatch += 1;
        }
        let sizes = [sets[RECEIVER].len(), sets[DONOR].len()];
        let large = sizes[RECEIVER] as f64 >= CROSSOVER.least_share_of_drawn_size * size as f64;
        let relative = f64::from(mismatch) / (sizes[RECEIVER].max(1) as f64).sqrt();
        if mismatch == 0 || (large && relative < best.0) {
            best = (relative, sizes);
        }
        let fit = |&(side, index): &(usize, usize)| {
            2 * shared[side][index] - parents[side].plan.routes[index].stops.len() as i32
        };
        let frontier = [side, other]
            .into_iter()
            .flat_map(|side| frontiers[side].iter().map(move |&index| (side, index)));
        next = frontier.max_by_key(fit).filter(|_| sizes.iter().any(|&count| count < size));
    }
    sets.iter_mut().zip(best.1).for_each(|(set, size)| set.truncate(size));
    best.0.is_finite().then_some(sets)
}

/// A test for whether one of the parent's `routes` serves a customer's task.
fn members<'a>(parent: &'a Parent, routes: &[usize]) -> impl Fn(Node) -> bool + use<'a> {
    let mut chosen = vec![false; parent.plan.routes.len()];
    routes.iter().for_each(|&index| chosen[index] = true);
    move |customer| parent.route_of(customer).is_some_and(|index| chosen[index])
}

fn customers<'a>(
    instance: &'a Instance,
    parent: &'a Parent,
    routes: &'a [usize],
) -> impl Iterator<Item = Node> + 'a {
    let stops = routes.iter().flat_map(|&index| &parent.plan.routes[index].stops).copied();
    stops.filter(|&stop| stop as usize >= instance.depots)
}

/// A customer's share of the entropy that is lost if the donor's legs at it replace the receiver's.
/// A leg between two customers counts half for each.
fn entropy_loss_at(
    frequencies: &EdgeFrequencies,
    receiver: &Parent,
    donor: &Parent,
    customer: Node,
) -> f64 {
    let mut loss = 0.0;
    for (parent, other, change) in [(receiver, donor, -1), (donor, receiver, 1)] {
        let [before, after] = parent.links(customer);
        for (end, leg) in [(before, [before, customer]), (after, [customer, after])] {
            if !other.links(customer).contains(&end) {
                loss +=
                    frequencies.entropy_loss_on(leg, change) * if end == DEPOT { 1.0 } else { 0.5 };
            }
        }
    }
    loss
}

/// The estimated cost of inserting a customer into a route that passes by: the cost of the shorter
/// of its two legs in the receiver.
fn detour(instance: &Instance, receiver: &Parent, customer: Node) -> f64 {
    let [before, after] = receiver.links(customer);
    let shorter = instance.distance(before, customer).min(instance.distance(customer, after));
    instance.fleet[0].distance_cost * shorter
}

/// A customer's share of the way from the depot and back, on its vehicle in the receiver:
/// `cost of the round trip × min(demand / capacity, 1)`.
fn radial_cost(instance: &Instance, receiver: &Parent, customer: Node) -> f64 {
    let route = receiver.route_of(customer).map(|index| &receiver.plan.routes[index]);
    let vehicle = &instance.fleet[route.map_or(0, |route| route.vehicle)];
    let round_trip = 2.0 * instance.distance(vehicle.extras.start.unwrap_or(DEPOT), customer);
    vehicle.cost(round_trip) * (instance.demands[customer as usize] / vehicle.capacity).min(1.0)
}
