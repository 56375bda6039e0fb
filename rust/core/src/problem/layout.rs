//! A point in the plane for every node, also when the problem gives none.

use super::instance::Instance;
use super::node::{DEPOT, Node};

/// Plane coordinates as they are. Matrices and points on the globe are laid out by FastMap
/// (Faloutsos and Lin, 1995), which projects on the line between two far-apart nodes, twice.
pub fn layout(instance: &Instance) -> Vec<[f64; 2]> {
    if let Some((points, _)) = instance.distances.plane() {
        return points.iter().map(|point| [point[0], point[1]]).collect();
    }
    let nodes = 0..instance.demands.len() as Node;
    let mut places = vec![[0.0; 2]; nodes.len()];
    for axis in 0..2 {
        // The squared distance that the first axis leaves unexplained.
        let residual = |a: Node, b: Node| {
            let metric = &instance.distances;
            let distance = metric
                .between(a, b)
                .min(metric.between(b, a))
                .min(instance.twice_longest_leg() / 2.0);
            let along: f64 = places[a as usize][0] - places[b as usize][0];
            (distance * distance - along * along).max(0.0)
        };
        let farthest = |from: Node| {
            let by_residual = nodes.clone().map(|node| (residual(from, node), node));
            by_residual.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(from, |(_, node)| node)
        };
        let a = farthest(DEPOT);
        let b = farthest(a);
        let span = residual(a, b);
        if span > 0.0 {
            let project =
                |node| (residual(a, node) + span - residual(b, node)) / (2.0 * span.sqrt());
            let values: Vec<f64> = nodes.clone().map(project).collect();
            places.iter_mut().zip(values).for_each(|(place, value)| place[axis] = value);
        }
    }
    places
}
