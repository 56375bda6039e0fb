//! Neighbour lists: each customer's nearest customers, to which the search confines its moves.

use std::num::NonZero;
use std::sync::OnceLock;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use crate::problem::{Instance, Metric, Node};
use crate::random::Seed;
use crate::tuning::MOVES;
use crate::workers::Workers;

/// The number of lists that are made together, so that a matrix's columns are read a cache line at
/// a time.
const BLOCK: usize = 32;

/// One list of customers for each node, nearest first. A depot's list is empty.
#[derive(Clone, Debug)]
pub struct Neighbours {
    /// The list of node n is `nodes[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    nodes: Vec<Node>,
}

impl Neighbours {
    pub fn new(instance: &Instance, count: usize, workers: &Workers) -> Self {
        let customers: Vec<Node> = instance.customers().collect();
        let (width, nodes) = match instance.has_windows() {
            true => Self::among_by_windows(instance, &customers, count, workers),
            false => Self::among(instance, &customers, count, workers),
        };
        let rows = (0..=customers.len()).map(|row| row * width);
        let starts = std::iter::repeat_n(0, instance.depots).chain(rows).collect();
        Self { starts, nodes }
    }

    /// As [`Self::among`], but it takes a larger pool of near customers and keeps the nearest by
    /// [`time_distance`], which accounts for their windows.
    fn among_by_windows(
        instance: &Instance,
        members: &[Node],
        count: usize,
        workers: &Workers,
    ) -> (usize, Vec<Node>) {
        let (wide, mut rows) =
            Self::among(instance, members, MOVES.window_pool_factor * count, workers);
        let width = count.min(wide);
        let choose = |(row, &member): (&mut [Node], &Node)| {
            let apart = |other| {
                time_distance(instance, member, other).min(time_distance(instance, other, member))
            };
            if !workers.halt.is_due() {
                row.sort_by_cached_key(|&other| apart(other).to_bits());
            }
            row[..width].to_vec()
        };
        (
            width,
            workers.install(|| {
                rows.par_chunks_mut(wide.max(1)).zip(members).flat_map_iter(choose).collect()
            }),
        )
    }

    /// Up to `count` neighbours of each of `members`, chosen among the members. Returns the length
    /// of a list, and all lists one after another. After a halt, a list may only repeat its member.
    pub fn among(
        instance: &Instance,
        members: &[Node],
        count: usize,
        workers: &Workers,
    ) -> (usize, Vec<Node>) {
        let width = count.min(members.len().saturating_sub(1));
        let mut rows = vec![0; width * members.len()];
        if width == 0 {
            return (0, rows);
        }
        let nearest = match &instance.distances {
            _ if workers.halt.is_due() => None,
            // A three-dimensional k-d tree would waste a third of its splits on flat points.
            Metric::Points { points, .. } if points.iter().all(|p| p[2] == points[0][2]) => {
                nearest_in_space::<2>(points, members, width)
            }
            Metric::Points { points, .. } => nearest_in_space::<3>(points, members, width),
            Metric::Matrix { rows, .. } => nearest_by_place(instance, rows, members, width),
        };
        let fill = |(block, rows): (usize, &mut [Node])| {
            let indices = block * BLOCK..block * BLOCK + rows.len() / width;
            let found: Vec<_> = match &nearest {
                _ if workers.halt.is_due() => vec![Vec::new(); indices.len()],
                Some(nearest) => indices.clone().map(nearest).collect(),
                None => nearest_in_matrix(instance, members, &members[indices.clone()], width),
            };
            for ((row, &member), found) in rows.chunks_mut(width).zip(&members[indices]).zip(found)
            {
                row.fill(member);
                let others = found.into_iter().filter(|&other| other != member);
                row.iter_mut().zip(others).for_each(|(slot, other)| *slot = other);
            }
        };
        workers.install(|| rows.par_chunks_mut(BLOCK * width).enumerate().for_each(fill));
        (width, rows)
    }

    #[inline(always)]
    pub fn of(&self, node: Node) -> &[Node] {
        &self.nodes[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// The lists of a subproblem of `nodes`. Neighbours for which `renumber` gives no number are
    /// dropped.
    pub fn restrict(&self, nodes: &[Node], renumber: impl Fn(Node) -> Option<Node>) -> Self {
        let mut kept = Self { starts: vec![0], nodes: Vec::new() };
        for &node in nodes {
            // Writing every neighbour, and advancing only past a kept one, avoids a branch.
            let mut end = kept.nodes.len();
            kept.nodes.resize(end + self.of(node).len(), 0);
            for number in self.of(node).iter().map(|&other| renumber(other)) {
                kept.nodes[end] = number.unwrap_or_default();
                end += usize::from(number.is_some());
            }
            kept.nodes.truncate(end);
            kept.starts.push(end);
        }
        kept
    }
}

/// A leg's travel time + its least time warp + `MOVES.waiting_weight` × its least waiting time.
fn time_distance(instance: &Instance, from: Node, to: Node) -> f64 {
    let (first, second, travel) =
        (instance.visit(from), instance.visit(to), instance.travel(from, to));
    let both = first.then(travel, &second);
    let waiting = both.duration() - first.duration() - second.duration() - travel;
    (travel.abs() + both.time_warp + MOVES.waiting_weight * waiting).abs()
}

/// A function from a member's index to its nearest members, itself included.
type Search<'a> = Box<dyn Fn(usize) -> Vec<Node> + Sync + 'a>;

/// A search by k-d tree, for customers with coordinates.
fn nearest_in_space<'a, const AXES: usize>(
    points: &[[f64; 3]],
    members: &'a [Node],
    count: usize,
) -> Option<Search<'a>> {
    let points = spread::<AXES>(points, members);
    let tree = ImmutableKdTree::<f64, AXES>::new_from_slice(&points).ok()?;
    let wanted = NonZero::<usize>::MIN.saturating_add(count);
    Some(Box::new(move |position| {
        let query = tree.query(&points[position]).nearest_n::<SquaredEuclidean<f64>>(wanted);
        query.execute().iter().map(|hit| members[hit.item as usize]).collect()
    }))
}

/// The members' points scaled to a unit box, each moved by a tiny random amount. Thousands of
/// identical points would otherwise slow the tree down, and would all get the same few neighbours.
fn spread<const AXES: usize>(points: &[[f64; 3]], members: &[Node]) -> Vec<[f64; AXES]> {
    const NUDGE: f64 = 1e-9;
    let origin = points[members[0] as usize];
    let offset = |&member: &Node| -> [f64; AXES] {
        std::array::from_fn(|axis| points[member as usize][axis] - origin[axis])
    };
    let extent = members.iter().flat_map(offset).fold(f64::MIN_POSITIVE, |a, b| a.max(b.abs()));
    let mut random = Seed(0).stream();
    members.iter().map(|m| offset(m).map(|value| value / extent + NUDGE * random.unit())).collect()
}

/// The same lists as [`nearest_in_matrix`], in a time that grows with the pairs of places and not
/// of members. Returns `None` unless many members share their places.
fn nearest_by_place<'a>(
    instance: &'a Instance,
    places: &'a [Node],
    members: &'a [Node],
    count: usize,
) -> Option<Search<'a>> {
    let place_of = |&node: &Node| places[node as usize];
    let mut sorted = members.to_vec();
    sorted.sort_unstable_by_key(|node| (place_of(node), *node));
    let groups: Vec<_> =
        sorted.chunk_by(|a, b| place_of(a) == place_of(b)).map(<[_]>::to_vec).collect();
    // With backhauls, a leg depends on its stops as well as on their places.
    if MOVES.fewest_customers_per_place * groups.len() > members.len()
        || instance.extras.deliveries_first
    {
        return None;
    }
    // For the members at each place: the nearest groups that together hold enough members, and any
    // further groups at the same distance.
    let nearest = vec![OnceLock::new(); groups.len()];
    Some(Box::new(move |position| {
        let member = members[position];
        let home = groups.partition_point(|group| place_of(&group[0]) < place_of(&member));
        let near = nearest[home].get_or_init(|| {
            let key =
                |group: &Vec<Node>| nearness(instance, groups[home][0], group[group.len() - 1]);
            let mut near: Vec<_> = groups.iter().map(key).zip(0..groups.len()).collect();
            near.sort_unstable();
            let mut found = 0;
            let last = near.iter().find(|&&(_, index)| {
                found += groups[index].len();
                found > count
            });
            let bound = last.map_or(u64::MAX, |&(key, _)| key);
            near.into_iter().take_while(|&(key, _)| key <= bound).collect::<Vec<_>>()
        });
        let candidates = near.iter().flat_map(|&(key, index)| {
            let (lower, higher) =
                groups[index].split_at(groups[index].partition_point(|&n| n < member));
            let next = higher.iter().chain(lower).take(count + 1);
            next.map(move |&other| (key, other.wrapping_sub(member), other))
        });
        let mut keys: Vec<_> = candidates.collect();
        keys.sort_unstable();
        keys.into_iter().map(|(_, _, other)| other).collect()
    }))
}

/// The shorter of the legs between two nodes, as a key to sort by.
#[inline(always)]
fn nearness(instance: &Instance, a: Node, b: Node) -> u64 {
    let mut distance = instance.distance(a, b);
    if !instance.is_symmetric() {
        distance = distance.min(instance.distance(b, a));
    }
    distance.abs().to_bits()
}

/// The nearest members of each node in `block`, itself included.
fn nearest_in_matrix(
    instance: &Instance,
    members: &[Node],
    block: &[Node],
    count: usize,
) -> Vec<Vec<Node>> {
    let keep_nearest = |keys: &mut Vec<(u64, Node, Node)>| {
        let farthest = keys.select_nth_unstable(count).1.0;
        keys.truncate(count + 1);
        farthest
    };
    let mut lists = vec![(u64::MAX, Vec::new()); block.len()];
    for others in members.chunks(BLOCK) {
        for (&member, (bound, keys)) in block.iter().zip(&mut lists) {
            for &other in others {
                let key = nearness(instance, member, other);
                if key <= *bound {
                    // Among equal distances the next higher node wins, so that nodes at one place
                    // get different lists.
                    keys.push((key, other.wrapping_sub(member), other));
                }
            }
            if keys.len() > 3 * count {
                *bound = keep_nearest(keys);
            }
        }
    }
    let ranked = |(_, mut keys): (u64, Vec<_>)| {
        keep_nearest(&mut keys);
        keys.sort_unstable();
        keys.into_iter().map(|(_, _, other)| other).collect()
    };
    lists.into_iter().map(ranked).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Problem;
    use crate::workers::Halt;

    /// Checkpoints save trails by arc number, so both ways must give the same lists.
    #[test]
    fn a_matrix_of_places_gives_the_lists_of_a_matrix_of_nodes() {
        for seed in 0..40 {
            let random = &mut Seed(seed).stream();
            let (width, nodes) = (1 + random.below(12), 60 + random.below(60));
            let legs: Vec<_> = (0..width * width).map(|_| random.below(5) as f64).collect();
            let places: Vec<_> = (0..nodes).map(|_| random.below(width)).collect();
            let leg = |at: usize| legs[places[at / nodes] * width + places[at % nodes]];
            let of_nodes = Metric::from_matrix((0..nodes * nodes).map(leg).collect::<Vec<_>>());
            let places = places.iter().map(|&place| place as Node).collect();
            let [expected, found] = [of_nodes, Metric::from_places(legs, places)].map(|metric| {
                let instance = Instance::new(Problem::capacitated(metric, vec![0.0; nodes], 1.0));
                let (instance, workers) = (instance.unwrap(), Workers::new(1, Halt::default()));
                (
                    instance.twice_longest_leg(),
                    Neighbours::new(&instance, 20, &workers.unwrap()).nodes,
                )
            });
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}
