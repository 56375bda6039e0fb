//! Cells: compact groups of customers, whatever their routes.

use std::f64::consts::TAU;

use super::bisection::first_side;
use crate::problem::Node;
use crate::random::Random;
use crate::tuning::DECOMPOSITION;

/// Splits `customers` into up to `count` cells of about equal size, by recursive bisection. Each
/// cut draws two perpendicular axes, and goes across the one along which the customers spread more.
/// So cells are compact, and differ from call to call.
pub fn cells<'a>(
    customers: &'a mut [Node],
    count: usize,
    position: &impl Fn(Node) -> [f64; 2],
    random: &mut Random,
) -> Vec<&'a [Node]> {
    if count <= 1 || customers.len() < 2 * count {
        return vec![customers];
    }
    let (sin, cos) = libm::sincos(TAU * random.unit());
    let along = |[a, b]: [f64; 2], node: Node| a * position(node)[0] + b * position(node)[1];
    let spread = |axis: [f64; 2]| {
        let values = customers.iter().map(|&node| along(axis, node));
        let mean = values.clone().sum::<f64>() / customers.len() as f64;
        values.map(|value| (value - mean).abs()).sum::<f64>()
    };
    let axis = if spread([cos, sin]) >= spread([-sin, cos]) { [cos, sin] } else { [-sin, cos] };
    let left = first_side(count, random);
    let share =
        (left as f64 + DECOMPOSITION.cell_size_jitter * (random.unit() - 0.5)) / count as f64;
    let at = ((share * customers.len() as f64) as usize).max(1);
    let order = |&a: &Node, &b: &Node| along(axis, a).total_cmp(&along(axis, b)).then(a.cmp(&b));
    customers.select_nth_unstable_by(at, order);
    let (first, second) = customers.split_at_mut(at);
    let mut all = cells(first, left, position, random);
    all.extend(cells(second, count - left, position, random));
    all
}
