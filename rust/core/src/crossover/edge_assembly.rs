//! Edge assembly crossover (EAX; Nagata and Bräysy, 2009). An alternating cycle, or AB-cycle,
//! consists of legs of the receiver and of the donor in turn. The receiver drops its legs on one
//! such cycle and takes the donor's. Subtours that result are merged into routes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::Candidate;
use super::context::Crossover;
use super::parent::{NONE, Parent};
use crate::problem::{DEPOT, Instance, Node, Route};
use crate::random::Random;
use crate::tuning::CROSSOVER;

/// Whether the legs alone determine a plan. That needs every customer to be served, with no order
/// among customers and no reload within a route.
pub fn applies_to(instance: &Instance) -> bool {
    let extras = &instance.extras;
    extras.shipments.len() + extras.groups.len() + extras.prizes.len() == 0
        && !instance.has_reloads()
}

/// A candidate from the first alternating cycle that a random path from `start` closes.
pub fn candidate(
    crossover: &Crossover,
    receiver: &Parent,
    donor: &Parent,
    start: Node,
    random: &mut Random,
) -> Option<Candidate> {
    let instance = crossover.instance;
    let cycle = alternating_cycle([receiver, donor], start, random)?;
    let mut changed_customers: Vec<_> =
        cycle[1..].iter().copied().filter(|&stop| stop != DEPOT).collect();
    let links = relinked(receiver, &cycle)?;
    let mut removed: Vec<_> =
        changed_customers.iter().filter_map(|&stop| receiver.route_of(stop)).collect();
    removed.sort_unstable();
    removed.dedup();

    let (mut paths, subtours) = trace_routes(receiver, &removed, &links);
    for subtour in subtours {
        changed_customers.extend(merge_subtour(
            crossover,
            receiver,
            subtour,
            &mut paths,
            &mut removed,
        )?);
    }
    let mut candidate = Candidate::new(instance, receiver, removed);
    for stops in paths {
        candidate.add(
            instance,
            receiver.plan.routes[receiver.route_of(stops[0])?].vehicle,
            stops,
        )?;
    }
    let excess: f64 = candidate.routes.iter().map(|route| route.score.excess).sum();
    if excess == 0.0 && candidate.cost_estimate > -1e-9 * crossover.typical_leg {
        candidate.cost_estimate += CROSSOVER.no_gain_cost * crossover.typical_leg;
    }
    candidate.cost_estimate +=
        CROSSOVER.repair_cost_share * crossover.excess_price(changed_customers[0]) * excess;
    let loss = |(leg, at): (&[Node], usize)| match at % 2 {
        0 => crossover.frequencies.entropy_loss_on([leg[0], leg[1]], -1),
        _ => crossover.frequencies.entropy_loss_on([leg[1], leg[0]], 1),
    };
    let entropy_cost = crossover.entropy_rate * cycle.windows(2).zip(0..).map(loss).sum::<f64>();
    Some(Candidate { changed_customers, entropy_cost, ..candidate })
}

/// The stops of an alternating cycle, with the first repeated at the end. `parents` are the
/// receiver and the donor, and the first leg is the receiver's. With direction, the cycle runs
/// along the receiver's legs and against the donor's.
fn alternating_cycle(parents: [&Parent; 2], start: Node, random: &mut Random) -> Option<Vec<Node>> {
    let (mut path, directed) = (vec![start], parents[0].directed);
    while path.len() < CROSSOVER.longest_alternating_path {
        let (end, side) = (path.len(), (path.len() - 1) % 2);
        let here = path[end - 1];
        let mut options = exclusive_legs([parents[side], parents[1 - side]], here, side);
        // A leg that the path has used is no option any more.
        for leg in path[side..].chunks_exact(2) {
            if (leg[0] == here || (leg[1] == here && !directed))
                && let Some(at) =
                    options.iter().position(|&option| option == leg[0] + leg[1] - here)
            {
                options.swap_remove(at);
            }
        }
        let next = *options.get(random.below(options.len()))?;
        path.push(next);
        if let Some(first) = (end % 2..end).step_by(2).rev().find(|&at| path[at] == next) {
            let mut cycle = path.split_off(first + first % 2);
            cycle.extend((first % 2 == 1).then_some(cycle[0]));
            return Some(cycle);
        }
    }
    None
}

/// The far ends of the legs at `stop` that `parent` has and `other` lacks. With direction, these
/// are the outgoing legs for side 0, the receiver, and the incoming legs for side 1, the donor.
fn exclusive_legs([parent, other]: [&Parent; 2], stop: Node, side: usize) -> Vec<Node> {
    let ends = |end: usize| if parent.directed { end..end + 1 } else { 0..2 };
    // Whether `other` lacks a customer's leg at this end: 0 to the predecessor, 1 to the successor.
    // A leg to the depot may occur twice, so occurrences are counted.
    let is_extra = |customer: Node, end: usize| {
        let [links, others] = [parent, other].map(|either| either.links(customer));
        let occurrences = |links: &[Node]| {
            links.iter().filter(|&&far| far == parent.links(customer)[end]).count()
        };
        occurrences(&links[ends(end).start..=end]) > occurrences(&others[ends(end)])
    };
    if stop != DEPOT {
        return ends(1 - side)
            .filter(|&end| is_extra(stop, end))
            .map(|end| parent.links(stop)[end])
            .collect();
    }
    let outer = |route: &Route, end: usize| (route.stops[end * (route.stops.len() - 1)], end);
    let legs =
        parent.plan.routes.iter().flat_map(|route| ends(side).map(move |end| outer(route, end)));
    legs.filter(|&(customer, end)| is_extra(customer, end)).map(|(customer, _)| customer).collect()
}

/// The new predecessor and successor of each customer on the cycle.
fn relinked(receiver: &Parent, cycle: &[Node]) -> Option<FxHashMap<Node, [Node; 2]>> {
    let mut links = FxHashMap::default();
    for side in 0..2 {
        for leg in cycle[side..].chunks_exact(2) {
            for (stop, other, end) in [(leg[0], leg[1], 1 - side), (leg[1], leg[0], side)] {
                if stop != DEPOT {
                    let links = links.entry(stop).or_insert_with(|| receiver.links(stop));
                    let (old, new) = if side == 0 { (other, NONE) } else { (NONE, other) };
                    let mut ends = (0..2).filter(|&at| at == end || !receiver.directed);
                    links[ends.find(|&at| links[at] == old)?] = new;
                }
            }
        }
    }
    Some(links)
}

type Paths = Vec<Vec<Node>>;

/// The routes that the customers of the `removed` routes form with the new `links`, and the
/// subtours, which pass no depot.
fn trace_routes(
    receiver: &Parent,
    removed: &[usize],
    links: &FxHashMap<Node, [Node; 2]>,
) -> (Paths, Paths) {
    let links_of = |stop: Node| links.get(&stop).copied().unwrap_or_else(|| receiver.links(stop));
    // Every new route or subtour holds a customer of the cycle, or an end of an old route.
    let ends = removed.iter().map(|&index| &receiver.plan.routes[index].stops);
    let mut starts: Vec<_> = links.keys().copied().collect();
    starts.extend(ends.flat_map(|stops| [stops[0], stops[stops.len() - 1]]));
    starts.sort_unstable();
    let mut open: FxHashSet<_> = starts.iter().copied().collect();
    let mut trace = |mut before: Node, first: Node| {
        let (mut stops, mut here) = (Vec::new(), first);
        while here != DEPOT && (open.remove(&here) || here != first) {
            stops.push(here);
            let [back, onward] = links_of(here);
            (before, here) =
                (here, if receiver.directed || back == before { onward } else { back });
        }
        Some(stops).filter(|stops| !stops.is_empty())
    };
    let leaves_depot =
        |&&stop: &&Node| links_of(stop)[..2 - usize::from(receiver.directed)].contains(&DEPOT);
    let paths = starts.iter().filter(leaves_depot).filter_map(|&stop| trace(DEPOT, stop)).collect();
    (paths, starts.iter().filter_map(|&stop| trace(links_of(stop)[0], stop)).collect())
}

/// Cuts a subtour open and inserts it where that adds the least distance: into one of the `paths`,
/// or into a further route of the receiver, which is then added to `paths` and `removed`. Returns
/// the subtour's two ends and the stop beside which it was inserted.
fn merge_subtour(
    crossover: &Crossover,
    receiver: &Parent,
    mut subtour: Vec<Node>,
    paths: &mut Paths,
    removed: &mut Vec<usize>,
) -> Option<[Node; 3]> {
    let distance = |from, to| crossover.instance.distance(from, to);
    let mut places = vec![None; receiver.route_indices.len()];
    for (path, stops) in paths.iter().enumerate() {
        stops.iter().enumerate().for_each(|(at, &stop)| places[stop as usize] = Some((path, at)));
    }
    let links_of = |stop: Node| match places[stop as usize] {
        Some((path, at)) => Some(
            [at.wrapping_sub(1), at + 1].map(|at| paths[path].get(at).copied().unwrap_or(DEPOT)),
        ),
        None => receiver
            .route_of(stop)
            .filter(|index| !removed.contains(index))
            .map(|_| receiver.links(stop)),
    };
    // The added distance; the index of the subtour's new first stop; whether it is reversed; the
    // stop beside which it goes; and the side, 0 for before that stop and 1 for after it.
    let mut best = (f64::INFINITY, 0, false, DEPOT, 0);
    for (cut, &first) in subtour.iter().enumerate() {
        let last = subtour[(cut + subtour.len() - 1) % subtour.len()];
        for &other in crossover.neighbours.of(first).iter().take(CROSSOVER.subtour_neighbours) {
            let Some([before, after]) = links_of(other) else { continue };
            for (side, [from, to]) in [[before, other], [other, after]].into_iter().enumerate() {
                let saved = distance(from, to) + distance(last, first);
                for (reversed, [a, b]) in [(false, [first, last]), (true, [last, first])] {
                    let price = distance(from, a) + distance(b, to) - saved;
                    if price < best.0 && !(reversed && receiver.directed) {
                        best = (price, cut, reversed, other, side);
                    }
                }
            }
        }
    }
    let (_, cut, reversed, other, side) = Some(best).filter(|best| best.0.is_finite())?;
    let (path, at) = places[other as usize].or_else(|| {
        removed.push(receiver.route_of(other)?);
        paths.push(receiver.plan.routes[removed[removed.len() - 1]].stops.clone());
        Some((paths.len() - 1, paths[paths.len() - 1].iter().position(|&stop| stop == other)?))
    })?;
    subtour.rotate_left(cut);
    if reversed {
        subtour.reverse();
    }
    let joint = [subtour[0], subtour[subtour.len() - 1], other];
    paths[path].splice(at + side..at + side, subtour);
    Some(joint)
}
