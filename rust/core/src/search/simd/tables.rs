//! Tables of a small problem's distances and travel times.
//!
//! Distances are `f32`, in a unit near the instance's longest round trip. They only steer the
//! search: loads and times, which decide feasibility, stay `f64`, and the resulting plans are
//! scored afresh.

use crate::problem::{Instance, Node};
use crate::tuning::ANNEALING;

/// A square table with a value for every pair of nodes, `Instance::nowhere` included. It is empty
/// if the values are not tabulated.
pub struct Table<T> {
    pub values: Vec<T>,
    pub width: usize,
}

impl<T: Copy + Default> Table<T> {
    fn new(width: usize, wanted: bool) -> Self {
        Self { values: Vec::with_capacity(if wanted { width * width } else { 0 }), width }
    }

    #[inline(always)]
    pub fn get(&self, from: Node, to: Node) -> Option<T> {
        self.values.get(from as usize * self.width + to as usize).copied()
    }

    #[inline(always)]
    fn row(&self, from: Node) -> Option<&[T]> {
        self.values.get(from as usize * self.width..(from as usize + 1) * self.width)
    }

    /// Adds a row, unless the table is to stay empty.
    fn push(&mut self, row: impl Iterator<Item = T>) {
        if self.values.capacity() > 0 {
            self.values.extend(row);
        }
    }

    fn transposed(&self) -> Self {
        const BLOCK: usize = 16;
        let (width, mut values) = (self.width, vec![T::default(); self.values.len()]);
        for (rows, first) in self.values.chunks(BLOCK * width).zip((0..).step_by(BLOCK)) {
            for (column, target) in values.chunks_exact_mut(width).enumerate() {
                let cells = target[first..].iter_mut().zip(rows.chunks_exact(width));
                cells.for_each(|(cell, row)| *cell = row[column]);
            }
        }
        Self { values, width }
    }
}

/// A table with its transpose, so that the legs to a node are as quick to read as those from it.
pub struct TwoWay {
    pub out: Table<f32>,
    /// The transpose of `out`; empty if the table is symmetric.
    back: Table<f32>,
}

impl TwoWay {
    fn new(out: Table<f32>, symmetric: bool) -> Self {
        Self { back: if symmetric { Table::new(out.width, false) } else { out.transposed() }, out }
    }

    /// The legs that leave a node and, if they differ, those that lead to it.
    #[inline(always)]
    pub fn rows(&self, node: Node) -> Option<(&[f32], Option<&[f32]>)> {
        Some((self.out.row(node)?, self.back.row(node)))
    }
}

/// The tables of one vehicle profile. Those of the first profile also hold all others.
pub struct Tables {
    pub distances: TwoWay,
    pub times: Table<f64>,
    /// Travel times in single precision, for the insertion scan. They are filled only where windows
    /// bind and the times do not follow from the distances.
    pub rough_times: TwoWay,
    /// The distance in the instance for which 1.0 in `distances` stands.
    pub unit: f64,
    pub profile: usize,
    /// The tables of profiles 1, 2 and so on.
    others: Vec<Tables>,
}

impl Tables {
    pub fn new(instance: &Instance) -> Self {
        let tables = |profile| {
            let used = instance.fleet.iter().any(|vehicle| vehicle.extras.profile == profile);
            Self::build(instance, profile, used, used)
        };
        Self { others: (1..=instance.extras.profiles.len()).map(tables).collect(), ..tables(0) }
    }

    pub fn distances_only(instance: &Instance) -> Self {
        Self::build(instance, 0, true, false)
    }

    pub fn times_only(instance: &Instance) -> Self {
        Self::build(instance, 0, false, true)
    }

    fn build(instance: &Instance, profile: usize, distances: bool, times: bool) -> Self {
        let (unit, width) =
            (power_of_two(instance.twice_longest_leg()), instance.nowhere() as usize + 1);
        let profiles = 1 + instance.extras.profiles.len();
        let small = width <= ANNEALING.most_tabulated_nodes
            && profiles * width * width <= ANNEALING.most_tabulated_legs;
        let [distances, times] =
            [distances, times && instance.is_timed()].map(|wanted| wanted && small);
        let scanned =
            instance.times.is_some() && !instance.has_plain_durations() && !instance.is_full();
        let (mut costs, mut exact) = (Table::new(width, distances), Table::new(width, times));
        let mut rough = Table::new(width, times && scanned);
        if distances || times {
            instance.each_row(profile, |row, time_row| {
                costs.push(row.iter().map(|distance| (distance * unit.recip()) as f32));
                exact.push(time_row.iter().copied());
                rough.push(time_row.iter().map(|time| time.abs() as f32));
            });
        }
        for node in instance.customers().filter(|_| times && instance.has_fixed_edges()) {
            if let Some(([from, to], _)) = instance.fixed_edge(node).leg(node) {
                exact.values[from as usize * width + to as usize] = 0.0;
            }
        }
        Self {
            distances: TwoWay::new(costs, instance.is_symmetric()),
            times: exact,
            rough_times: TwoWay::new(rough, instance.is_symmetric()),
            unit,
            profile,
            others: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn of_profile(&self, profile: usize) -> &Tables {
        profile.checked_sub(1).map_or(self, |index| &self.others[index])
    }

    #[inline(always)]
    pub fn travel(&self, instance: &Instance, from: Node, to: Node) -> f64 {
        self.times.get(from, to).unwrap_or_else(|| untabulated(instance, from, to))
    }
}

#[cold]
fn untabulated(instance: &Instance, from: Node, to: Node) -> f64 {
    instance.travel(from, to)
}

/// The least power of two above `near`. Dividing by it loses no digit.
pub fn power_of_two(near: f64) -> f64 {
    libm::ldexp(1.0, libm::frexp(near).1)
}
