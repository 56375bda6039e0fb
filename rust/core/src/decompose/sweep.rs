//! The sweep of Gillett and Miller (1974): wedges around the depot.

use super::centres::{Centre, cut};
use crate::random::Random;

/// Of this many random starting angles, the one with the most even wedges is used. An ant's work
/// grows with the square of a wedge's size, so uneven wedges leave ranks idle.
const STARTS: usize = 4;

/// Groups routes into `count` wedges with about equally many customers.
pub fn sweep(mut centres: Vec<Centre>, count: usize, random: &mut Random) -> Vec<Vec<usize>> {
    let count = count.min(centres.len());
    centres.sort_by(|a, b| a.angle().total_cmp(&b.angle()));
    let attempt = |_| {
        let start = random.below(centres.len());
        centres.rotate_left(start);
        let mut rest = &centres[..];
        let wedge = |left: usize| {
            let size = cut(rest, 1.0 / left as f64).clamp(1, rest.len() + 1 - left);
            rest.split_off(..size).unwrap_or_default().to_vec()
        };
        (1..=count).rev().map(wedge).collect::<Vec<_>>()
    };
    let size = |wedge: &Vec<Centre>| wedge.iter().map(|centre| centre.customers).sum::<usize>();
    let wedges = (0..STARTS).map(attempt).min_by_key(|wedges| wedges.iter().map(size).max());
    let routes = |wedge: Vec<Centre>| wedge.iter().map(|centre| centre.route).collect();
    wedges.into_iter().flatten().map(routes).collect()
}
