//! Tables of a small problem's distances and travel times.
//!
//! Distances are `f32`, in a unit near the instance's longest round trip. They only steer the
//! search: loads and times, which decide feasibility, stay `f64`, and the resulting plans are
//! scored afresh.

use super::lanes::{LANES, Lanes};
use super::stops::Chunk;
use crate::evaluate::{RouteView, TrafficTables};
use crate::problem::{Features, FixedEdge, Instance, Node, transposed};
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
        Self { values: transposed(&self.values, self.width), width: self.width }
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

    /// `None` if the table is empty.
    #[inline(always)]
    pub fn rows(&self, node: Node) -> Option<Rows<'_>> {
        Some((self.out.row(node)?, self.back.row(node)))
    }
}

/// The legs that leave a node and, if they differ, those that lead to it.
type Rows<'a> = (&'a [f32], Option<&'a [f32]>);

/// The legs from eight stops to the node of some rows, and from that node to them.
#[inline(always)]
pub fn looked_up<V: Lanes>((out, back): Rows, stops: Chunk) -> [V; 2] {
    let onward = V::of(&gather(out, stops.nodes));
    [if let Some(back) = back { V::of(&gather(back, stops.nodes)) } else { onward }, onward]
}

/// Eight plain loads: the gather instruction is slower on many processors.
#[inline(always)]
fn gather(row: &[f32], nodes: &[Node; LANES]) -> [f32; LANES] {
    debug_assert!(nodes.iter().all(|&node| (node as usize) < row.len()));
    // SAFETY: a chunk holds only nodes of its instance, and a row has an entry for each.
    let at = |lane: usize| unsafe { *row.get_unchecked(nodes[lane] as usize) };
    [at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)]
}

/// The tables of one vehicle profile. Those of the first profile also hold all others.
pub struct Tables {
    pub distances: TwoWay,
    pub times: Table<f64>,
    /// Travel times in single precision, for the insertion scan. They are filled only where a
    /// timeline is needed and the times do not follow from the distances.
    rough_times: TwoWay,
    pub traffic: TrafficTables,
    /// The travel time for one unit of distance, if times are known to follow from distances.
    time_per_distance: Option<f64>,
    /// The distance in the instance for which 1.0 in `distances` stands.
    pub unit: f64,
    pub profile: usize,
    /// The tables of profiles 1, 2 and so on.
    others: Vec<Tables>,
}

impl Tables {
    pub fn new(instance: &Instance) -> Self {
        Self::of_used_profiles(instance, true)
    }

    pub fn distances_only(instance: &Instance) -> Self {
        Self::of_used_profiles(instance, false)
    }

    fn of_used_profiles(instance: &Instance, times: bool) -> Self {
        let tables = |profile| {
            let used = instance.fleet.iter().any(|vehicle| vehicle.extras.profile == profile);
            Self::build(instance, profile, used, used && times)
        };
        Self { others: (1..=instance.extras.profiles.len()).map(tables).collect(), ..tables(0) }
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
            [distances, times && instance.has(Features::TIMED)].map(|wanted| wanted && small);
        let has_times = instance.metrics(profile).1.is_some();
        let (mut costs, mut exact) = (Table::new(width, distances), Table::new(width, times));
        let mut times_are_costs = times;
        if distances || times {
            instance.each_row(profile, |row, time_row| {
                costs.push(row.iter().map(|distance| (distance * unit.recip()) as f32));
                exact.push(time_row.iter().copied());
                times_are_costs = times_are_costs && has_times && row == time_row;
            });
        }
        let time_per_distance =
            if has_times { times_are_costs.then_some(1.0) } else { Some(instance.speed.recip()) };
        let scanned = times && time_per_distance.is_none() && instance.has(Features::TIMELINE);
        let mut rough = Table::new(width, scanned);
        rough.push(exact.values.iter().map(|time| time.abs() as f32));
        for node in instance.customers().filter(|_| times && instance.has_fixed_edges()) {
            let ends = (0..instance.depots as Node).chain([instance.nowhere()]);
            let legs: Vec<_> = match instance.fixed_edge(node) {
                FixedEdge::None => continue,
                FixedEdge::With(other, _) => vec![[node, other]],
                FixedEdge::Start(_) => ends.map(|start| [start, node]).collect(),
                FixedEdge::End(_) => ends.map(|end| [node, end]).collect(),
            };
            legs.iter()
                .for_each(|&[from, to]| exact.values[from as usize * width + to as usize] = 0.0);
        }
        Self {
            distances: TwoWay::new(costs, instance.is_symmetric()),
            times: exact,
            rough_times: TwoWay::new(rough, instance.is_symmetric()),
            traffic: if times {
                TrafficTables::new(instance, profile)
            } else {
                TrafficTables::default()
            },
            time_per_distance,
            unit,
            profile,
            others: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn of_profile(&self, profile: usize) -> &Tables {
        profile.checked_sub(1).map_or(self, |index| &self.others[index])
    }

    /// The rough travel times between `node` and other stops, for a vehicle with this `pace` whose
    /// legs are measured in `unit`.
    #[inline(always)]
    pub fn rough_times(&self, node: Node, pace: f64, unit: f64) -> RoughTimes<'_> {
        match (self.time_per_distance, self.rough_times.rows(node)) {
            (Some(time_per_distance), _) => {
                RoughTimes::ByLength((pace * time_per_distance * unit) as f32)
            }
            (_, Some(rows)) => RoughTimes::Tabulated(rows, pace as f32),
            _ => RoughTimes::Untabulated,
        }
    }
}

/// Where the scan finds the travel times to and from one node.
#[derive(Clone, Copy)]
pub enum RoughTimes<'a> {
    /// Each is the leg's length times this.
    ByLength(f32),
    /// The node's rows, and the factor on them.
    Tabulated(Rows<'a>, f32),
    Untabulated,
}

impl RoughTimes<'_> {
    /// The times from eight stops to `node`, and from `node` to them, given those legs' `lengths`.
    #[inline(always)]
    pub fn around<V: Lanes>(
        self,
        route: &RouteView,
        stops: Chunk,
        node: Node,
        lengths: [V; 2],
    ) -> [V; 2] {
        let ([there, onward], factor) = match self {
            Self::ByLength(factor) => (lengths, factor),
            Self::Tabulated(rows, pace) => (looked_up(rows, stops), pace),
            Self::Untabulated => {
                let [there, onward] = untabulated(route, stops.nodes, node);
                ([V::of(&there), V::of(&onward)], 1.0)
            }
        };
        [there.mul(V::all(factor)), onward.mul(V::all(factor))]
    }
}

#[cold]
fn untabulated(route: &RouteView, stops: &[Node; LANES], node: Node) -> [[f32; LANES]; 2] {
    let time = |from, to| route.travel(from, to).abs() as f32;
    [stops.map(|from| time(from, node)), stops.map(|to| time(node, to))]
}

/// The least power of two above `near`. Dividing by it loses no digit.
pub fn power_of_two(near: f64) -> f64 {
    libm::ldexp(1.0, libm::frexp(near).1)
}
