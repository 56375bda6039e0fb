//! The matrices of traffic in single precision, for estimates. Those of a subproblem are compact,
//! and a node's legs lie together in both directions, so few reads miss the cache.

use crate::problem::{DEPOT, Instance, Metric, Node};
use crate::tuning::ANNEALING;

#[derive(Default)]
pub struct TrafficTables {
    /// By period, the times from each node row by row, and those to each. They are empty for a period
    /// without a matrix.
    by_period: Vec<[Vec<f32>; 2]>,
    /// The length of a row, which includes `Instance::nowhere`.
    width: usize,
}

impl TrafficTables {
    /// The tables of a profile. There are none if the matrices are too many or too large.
    pub fn new(instance: &Instance, profile: usize) -> Self {
        let (width, periods) = (instance.nowhere() as usize + 1, instance.extras.traffic.iter());
        let matrices = periods.map(|period| instance.times_in(period, profile));
        let count = matrices.clone().flatten().count() * (1 + instance.extras.profiles.len());
        if count * width * width > ANNEALING.most_tabulated_legs {
            return Self::default();
        }
        let both_ways = |times: Option<&Metric>| {
            let out = times.map_or(Vec::new(), |times| tabulated(instance, times));
            let back = transposed(&out, width);
            [out, back]
        };
        Self { by_period: matrices.map(both_ways).collect(), width }
    }

    /// The times from a node and those to it in a period, if they are tabulated.
    #[inline(always)]
    pub fn rows(&self, period: usize, node: Node) -> Option<[&[f32]; 2]> {
        let ([out, back], first) = (self.by_period.get(period)?, node as usize * self.width);
        Some([out.get(first..first + self.width)?, &back[first..first + self.width]])
    }
}

fn tabulated(instance: &Instance, times: &Metric) -> Vec<f32> {
    let nodes = instance.nowhere() as usize;
    let (mut table, mut row) =
        (Vec::with_capacity((nodes + 1) * (nodes + 1)), vec![0.0; nodes + 1]);
    for from in 0..instance.nowhere() {
        times.row(from, &mut row[..nodes]);
        if instance.open_routes {
            row[DEPOT as usize] = 0.0;
        }
        table.extend(row.iter().map(|time| time.min(instance.time_unit()) as f32));
    }
    table.resize((nodes + 1) * (nodes + 1), 0.0);
    table
}

/// The transpose of a square table, which is given row by row.
pub fn transposed<T: Copy + Default>(values: &[T], width: usize) -> Vec<T> {
    const BLOCK: usize = 16;
    let mut transposed = vec![T::default(); values.len()];
    for (rows, first) in values.chunks(BLOCK * width).zip((0..).step_by(BLOCK)) {
        for (column, target) in transposed.chunks_exact_mut(width).enumerate() {
            let cells = target[first..].iter_mut().zip(rows.chunks_exact(width));
            cells.for_each(|(cell, row)| *cell = row[column]);
        }
    }
    transposed
}
