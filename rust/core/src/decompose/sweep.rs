//! The sweep of Gillett and Miller (1974): wedges around the depot.

use super::centroids::{Centroid, cut};
use crate::tuning::DECOMPOSITION;

/// Groups routes into `count` wedges with about equally many customers, and returns the route
/// indices of each. In round 0 the sweep starts after the share `phase` of the routes, and it
/// starts a little further on in each later round.
pub fn sweep(
    mut centroids: Vec<Centroid>,
    count: usize,
    phase: f64,
    round: usize,
) -> Vec<Vec<usize>> {
    if centroids.is_empty() {
        return Vec::new();
    }
    let count = count.min(centroids.len());
    centroids.sort_by(|a, b| a.angle().total_cmp(&b.angle()));
    let routes = centroids.len();
    let start = (phase + round as f64 * DECOMPOSITION.sweep_turn / count as f64) * routes as f64;
    centroids.rotate_left(start as usize % routes);
    let attempt = |_| {
        centroids.rotate_left(1);
        let mut rest = &centroids[..];
        let wedge = |left: usize| {
            let size = cut(rest, 1.0 / left as f64).clamp(1, rest.len() + 1 - left);
            rest.split_off(..size).unwrap_or_default().to_vec()
        };
        (1..=count).rev().map(wedge).collect::<Vec<_>>()
    };
    let size =
        |wedge: &Vec<Centroid>| wedge.iter().map(|centroid| centroid.customers).sum::<usize>();
    let wedges = (0..DECOMPOSITION.sweep_starts)
        .map(attempt)
        .min_by_key(|wedges| wedges.iter().map(size).max());
    let routes = |wedge: Vec<Centroid>| wedge.iter().map(|centroid| centroid.route).collect();
    wedges.into_iter().flatten().map(routes).collect()
}
