//! The matrices of traffic in single precision, for estimates. Those of a subproblem are compact,
//! and a node's legs lie together in both directions, so few reads miss the cache.

use crate::problem::{DEPOT, Instance, Metric, Node, transposed};
use crate::tuning::ANNEALING;

#[derive(Default)]
pub struct TrafficTables {
    /// By matrix, the times from each node row by row, and those to each.
    tables: Vec<[Vec<f32>; 2]>,
    /// By the number of periods that have started, the index of the matrix in force.
    in_force: Vec<Option<usize>>,
    /// The length of a row, which includes `Instance::nowhere`.
    width: usize,
}

impl TrafficTables {
    /// The tables of a profile. There are none if the matrices are too many or too large.
    pub fn new(instance: &Instance, profile: usize) -> Self {
        let width = instance.nowhere() as usize + 1;
        let (matrices, by_period) = instance.traffic_matrices(profile);
        let count = matrices.len() * (1 + instance.extras.profiles.len());
        if count * width * width > ANNEALING.most_tabulated_legs {
            return Self::default();
        }
        let both_ways = |times| {
            let out = tabulated(instance, times);
            let back = transposed(&out, width);
            [out, back]
        };
        let in_force = [None].into_iter().chain(by_period).collect();
        Self { tables: matrices.into_iter().map(both_ways).collect(), in_force, width }
    }

    /// The times from a node and those to it once so many `periods` have started, if they are tabulated.
    #[inline(always)]
    pub fn rows(&self, periods: usize, node: Node) -> Option<[&[f32]; 2]> {
        let [out, back] = &self.tables[(*self.in_force.get(periods)?)?];
        let row = node as usize * self.width..(node as usize + 1) * self.width;
        Some([&out[row.clone()], &back[row]])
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
