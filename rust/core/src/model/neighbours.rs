//! Each customer's nearest customers.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use super::{Instance, Metric, Node};
use crate::random::Seed;
use crate::workers::Workers;

/// So many lists are made together, which reads a matrix's columns a cache line at a time.
const BLOCK: usize = 32;

/// One list for each node, nearest first. A depot's is empty.
#[derive(Clone, Debug)]
pub struct Neighbours {
    starts: Vec<usize>,
    nodes: Vec<Node>,
}

impl Neighbours {
    pub fn new(instance: &Instance, count: usize, workers: &Workers) -> Self {
        let customers: Vec<Node> = instance.customers().collect();
        let (width, nodes) = match instance.has_windows() {
            true => Self::timely(instance, &customers, count, workers),
            false => Self::among(instance, &customers, count, workers),
        };
        let rows = (0..=customers.len()).map(|row| row * width);
        let starts = std::iter::repeat_n(0, instance.depots).chain(rows).collect();
        Self { starts, nodes }
    }

    /// As [`Self::among`], but those of a wider circle whose windows fit best.
    fn timely(
        instance: &Instance,
        members: &[Node],
        count: usize,
        workers: &Workers,
    ) -> (usize, Vec<Node>) {
        let (wide, mut rows) = Self::among(instance, members, 3 * count, workers);
        let width = count.min(wide);
        let choose = |(row, &me): (&mut [Node], &Node)| {
            let apart =
                |other| remoteness(instance, me, other).min(remoteness(instance, other, me));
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

    /// Up to `count` neighbours of each of `members` among the others: the width of a row, and
    /// the rows one after another. A halt leaves rows that repeat their own member.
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
            // A tree would waste a third of its cuts on an axis along which nothing differs.
            Metric::Points { points, .. } if points.iter().all(|p| p[2] == points[0][2]) => {
                nearest_in_space::<2>(points, members, width)
            }
            Metric::Points { points, .. } => nearest_in_space::<3>(points, members, width),
            Metric::Matrix { .. } => None,
        };
        let fill = |(block, rows): (usize, &mut [Node])| {
            let own = block * BLOCK..block * BLOCK + rows.len() / width;
            let found: Vec<_> = match &nearest {
                _ if workers.halt.is_due() => vec![Vec::new(); own.len()],
                Some(nearest) => own.clone().map(nearest).collect(),
                None => nearest_in_matrix(instance, members, &members[own.clone()], width),
            };
            for ((row, &me), found) in rows.chunks_mut(width).zip(&members[own]).zip(found) {
                row.fill(me);
                let others = found.into_iter().filter(|&other| other != me);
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

    /// The lists of `nodes`, holding those neighbours to which `renumber` gives a number.
    pub fn restrict(&self, nodes: &[Node], renumber: impl Fn(Node) -> Option<Node>) -> Self {
        let mut kept = Self { starts: vec![0], nodes: Vec::new() };
        for &node in nodes {
            // Writing every one and moving on only past those kept leaves no branch to mispredict.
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

/// The travel time of a leg, plus its lateness and a share of its waiting.
fn remoteness(instance: &Instance, from: Node, to: Node) -> f64 {
    let (first, second, travel) =
        (instance.visit(from), instance.visit(to), instance.travel(from, to));
    let both = first.then(travel, &second);
    let waiting = both.duration - first.duration - second.duration - travel;
    (travel.abs() + both.lateness + 0.05 * waiting).abs()
}

/// From an index among the members to the nearest members, itself included.
type Search<'a> = Box<dyn Fn(usize) -> Vec<Node> + Sync + 'a>;

fn nearest_in_space<'a, const AXES: usize>(
    points: &[[f64; 3]],
    members: &'a [Node],
    count: usize,
) -> Option<Search<'a>> {
    let points = spread::<AXES>(points, members);
    let tree = ImmutableKdTree::<f64, AXES>::new_from_slice(&points).ok()?;
    let wanted = NonZero::<usize>::MIN.saturating_add(count);
    Some(Box::new(move |member| {
        let query = tree.query(&points[member]).nearest_n::<SquaredEuclidean<f64>>(wanted);
        query.execute().iter().map(|hit| members[hit.item as usize]).collect()
    }))
}

/// The members' points in a unit box, each nudged a little. Thousands of identical points would
/// otherwise defeat the tree, and would all list the same few of their kind.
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

/// For each of `own`, the nearest of the members, itself included.
fn nearest_in_matrix(
    instance: &Instance,
    members: &[Node],
    own: &[Node],
    count: usize,
) -> Vec<Vec<Node>> {
    let keep_nearest = |keys: &mut Vec<(u64, Node, Node)>| {
        let farthest = keys.select_nth_unstable(count).1.0;
        keys.truncate(count + 1);
        farthest
    };
    let mut lists = vec![(u64::MAX, Vec::new()); own.len()];
    for others in members.chunks(BLOCK) {
        for (&me, (bound, keys)) in own.iter().zip(&mut lists) {
            for &other in others {
                let mut distance = instance.distance(me, other);
                if !instance.is_symmetric() {
                    distance = distance.min(instance.distance(other, me));
                }
                if distance.abs().to_bits() <= *bound {
                    // Ties go to the next numbers, so that equal rows do not all list the same nodes.
                    keys.push((distance.abs().to_bits(), other.wrapping_sub(me), other));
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
