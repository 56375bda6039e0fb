//! The sweep of Gillett and Miller (1974): wedges around the depot.

use super::centres::{Centre, cut};
use crate::tuning::DECOMPOSITION;

/// Groups routes into `count` wedges with about equally many customers, and returns the route
/// indices of each. In round 0 the sweep starts after the share `phase` of the routes, and it
/// starts a little further on in each later round.
pub fn sweep(mut centres: Vec<Centre>, count: usize, phase: f64, round: usize) -> Vec<Vec<usize>> {
    if centres.is_empty() {
        return Vec::new();
    }
    let count = count.min(centres.len());
    centres.sort_by(|a, b| a.angle().total_cmp(&b.angle()));
    let routes = centres.len();
    let start = (phase + round as f64 * DECOMPOSITION.sweep_turn / count as f64) * routes as f64;
    centres.rotate_left(start as usize % routes);
    let attempt = |_| {
        centres.rotate_left(1);
        let mut rest = &centres[..];
        let wedge = |left: usize| {
            let size = cut(rest, 1.0 / left as f64).clamp(1, rest.len() + 1 - left);
            rest.split_off(..size).unwrap_or_default().to_vec()
        };
        (1..=count).rev().map(wedge).collect::<Vec<_>>()
    };
    let size = |wedge: &Vec<Centre>| wedge.iter().map(|centre| centre.customers).sum::<usize>();
    let wedges = (0..DECOMPOSITION.sweep_starts)
        .map(attempt)
        .min_by_key(|wedges| wedges.iter().map(size).max());
    let routes = |wedge: Vec<Centre>| wedge.iter().map(|centre| centre.route).collect();
    wedges.into_iter().flatten().map(routes).collect()
}
