//! One ant's construction: it starts with a route for each customer and merges their ends.

use std::mem::take;

use super::savings::{Merge, Savings};
use crate::evaluate::DurationSegment;
use crate::filter::retain;
use crate::problem::{DEPOT, Features, Instance, Node, Task, VehicleExtras, VehicleType};
use crate::random::Random;
use crate::tuning::CONSTRUCTION;
use crate::workers::Halt;

/// The data of a route, kept at each of its two end nodes.
#[derive(Clone, Copy, Debug)]
struct End {
    /// The route's load if a successor may be attached here, else infinity. One comparison thus
    /// tests both the capacity and whether the node is still an end.
    load_as_last: f64,
    /// The route's load if a predecessor may be attached here, else infinity.
    load_as_first: f64,
    /// The route's other end.
    opposite: Node,
}

/// An ant with its buffers, which it reuses from one construction to the next.
#[derive(Clone, Debug, Default)]
pub struct Ant {
    /// By node, the data of its route while it is one of the route's ends.
    ends: Vec<End>,
    /// By node, the duration segment of its route without the depot legs. It is valid only at the
    /// two ends of a route, and empty if the instance has no times.
    durations: Vec<DurationSegment>,
    /// A node's predecessor and successor, in any order.
    links: Vec<[Node; 2]>,
    /// Ω_k of equation 9: the k feasible merges with the largest savings.
    candidates: Vec<Merge>,
    /// The running sums of the candidates' weights.
    sums: Vec<f64>,
    /// The most that any vehicle carries.
    capacity: f64,
    /// The vehicle types that no other type matches in every limit that an ant tests. An ant thus
    /// serves one instance only.
    ablest_types: Vec<usize>,
}

impl Ant {
    /// An ant whose routes carry no more than `capacity`.
    pub fn new(instance: &Instance, capacity: f64) -> Self {
        let mut ant = Self::default();
        ant.restart(instance);
        ant.capacity = ant.capacity.min(capacity);
        ant
    }

    fn restart(&mut self, instance: &Instance) {
        let nodes = 0..instance.demands.len() as Node;
        self.ends.clear();
        self.ends.extend(nodes.clone().zip(&instance.demands).map(|(node, &load)| {
            let load = if is_mergeable(instance, node) { load } else { f64::INFINITY };
            End { load_as_last: load, load_as_first: load, opposite: node }
        }));
        self.durations.clear();
        if instance.has(Features::TIMED) {
            self.durations.extend(nodes.clone().map(|node| instance.visit(node)));
        }
        if instance.has(Features::TIMED) && self.ablest_types.is_empty() {
            self.ablest_types = ablest_types(instance);
        }
        self.links.clear();
        self.links.resize(nodes.len(), [DEPOT; 2]);
        let fleet = instance.fleet.iter().filter(|vehicle| vehicle.count != Some(0));
        self.capacity = fleet.map(|vehicle| vehicle.most_load()).fold(0.0, f64::max).min(f64::MAX);
    }

    /// Builds routes by equation 9. Ω_k holds the k = `neighborhood` feasible merges with the
    /// largest savings, and merge (i, j) of them is drawn with the probability
    /// `w(i, j) / Σ over Ω_k of w`. The `weights` are `w = s^β × τ^α`, by arc. A halt ends the
    /// merging early.
    pub fn construct(
        &mut self,
        instance: &Instance,
        savings: &Savings,
        weights: &[f64],
        neighborhood: usize,
        halt: &Halt,
        random: &mut Random,
    ) {
        self.restart(instance);
        let (mut candidates, mut sums) = (take(&mut self.candidates), take(&mut self.sums));
        candidates.resize(neighborhood.min(savings.0.len()), Merge::default());
        let (mut unseen, mut count) = (&savings.0[..], 0);
        for merges in 1usize.. {
            while count < candidates.len() && !unseen.is_empty() {
                let free = &mut candidates[count..];
                let mut found = self.next_fitting_merges(&mut unseen, free);
                found = retain(&mut free[..found], |m| self.has_room(m.from, m.to));
                if instance.has(Features::TIMED) {
                    found = retain(&mut free[..found], |m| self.has_time(instance, m.from, m.to));
                }
                count += found;
            }
            if count == 0 || (merges % CONSTRUCTION.merges_per_halt_check == 0 && halt.is_due()) {
                break;
            }
            let drawn = draw(&candidates[..count], weights, &mut sums, random);
            let changed = self.merge(instance, drawn.from, drawn.to);
            count = retain(&mut candidates[..count], |m| self.has_room(m.from, m.to));
            if instance.has(Features::TIMED) {
                count = retain(&mut candidates[..count], |m| {
                    !changed.contains(&m.from) && !changed.contains(&m.to)
                        || self.has_time(instance, m.from, m.to)
                });
            }
        }
        (self.candidates, self.sums) = (candidates, sums);
    }

    /// Fills `free` with the next merges of `unseen` whose loads fit, and returns their number.
    #[inline(never)]
    fn next_fitting_merges(&self, unseen: &mut &[Merge], free: &mut [Merge]) -> usize {
        let (mut merges, mut found) = (unseen.iter(), 0);
        while found < free.len()
            && let Some(merge) = merges.next()
        {
            free[found] = *merge;
            found += usize::from(self.loads_fit(merge.from, merge.to));
        }
        *unseen = merges.as_slice();
        found
    }

    /// Makes every feasible merge in the list's order, up to a halt, and returns their number.
    pub fn merge_greedily(&mut self, instance: &Instance, savings: &Savings, halt: &Halt) -> usize {
        let feasible = |&&Merge { from, to, .. }: &&Merge| {
            self.can_merge(instance, from, to) && {
                self.merge(instance, from, to);
                true
            }
        };
        halt.cut(savings.0.iter()).filter(feasible).count()
    }

    /// The end nodes of the routes that could still take the load of the lightest route.
    pub fn open_ends(&self, instance: &Instance) -> Vec<Node> {
        let load = |node: Node| {
            let end = &self.ends[node as usize];
            end.load_as_last.min(end.load_as_first)
        };
        let lightest = instance.customers().map(load).fold(f64::INFINITY, f64::min);
        instance.customers().filter(|&node| load(node) + lightest <= self.capacity).collect()
    }

    /// The stops of each route that has been built.
    pub fn routes(&self) -> impl Iterator<Item = Vec<Node>> {
        let starts = (1..self.ends.len() as Node).filter(|&node| {
            let end = &self.ends[node as usize];
            let reversible = end.load_as_last.is_finite();
            end.load_as_first.is_finite() && (!reversible || node <= end.opposite)
        });
        starts.map(|first| {
            let mut stops = Vec::with_capacity(16);
            let (mut previous, mut node) = (DEPOT, first);
            while node != DEPOT {
                stops.push(node);
                let [a, b] = self.links[node as usize];
                (previous, node) = (node, a ^ b ^ previous);
            }
            stops
        })
    }

    #[inline(always)]
    fn can_merge(&self, instance: &Instance, from: Node, to: Node) -> bool {
        self.has_room(from, to)
            && (!instance.has(Features::TIMED) || self.has_time(instance, from, to))
    }

    /// Whether `from` and `to` are ends of different routes whose loads fit one vehicle.
    #[inline(always)]
    fn has_room(&self, from: Node, to: Node) -> bool {
        self.loads_fit(from, to) & (self.ends[from as usize].opposite != to)
    }

    /// Whether a route may go on after `from` and before `to`, and their loads fit one vehicle. The
    /// two may be the ends of the same route.
    #[inline(always)]
    fn loads_fit(&self, from: Node, to: Node) -> bool {
        self.ends[from as usize].load_as_last + self.ends[to as usize].load_as_first
            <= self.capacity
    }

    fn joined_duration(&self, instance: &Instance, from: Node, to: Node) -> DurationSegment {
        self.durations[from as usize].then(instance.travel(from, to), &self.durations[to as usize])
    }

    /// Whether some vehicle can carry the merged route's load without a time violation.
    fn has_time(&self, instance: &Instance, from: Node, to: Node) -> bool {
        let (a, b) = (&self.ends[from as usize], &self.ends[to as usize]);
        let (joined, load) =
            (self.joined_duration(instance, from, to), a.load_as_last + b.load_as_first);
        let vehicles = self.ablest_types.iter().map(|&vehicle| &instance.fleet[vehicle]);
        vehicles.filter(|vehicle| vehicle.overload(load) == 0.0).any(|vehicle| {
            vehicle.time_violation(&instance.round_trip(vehicle, [a.opposite, b.opposite], &joined))
                == 0.0
        })
    }

    /// Joins the route that ends at `from` to the one that starts at `to`. Returns the merged
    /// route's first and last node.
    fn merge(&mut self, instance: &Instance, from: Node, to: Node) -> [Node; 2] {
        let (a, b) = (self.ends[from as usize], self.ends[to as usize]);
        let (first, last, load) = (a.opposite, b.opposite, a.load_as_last + b.load_as_first);
        if instance.has(Features::TIMED) {
            let segment = self.joined_duration(instance, from, to);
            (self.durations[first as usize], self.durations[last as usize]) = (segment, segment);
        }
        for (node, other) in [(from, to), (to, from)] {
            let links = &mut self.links[node as usize];
            links[usize::from(links[0] != DEPOT)] = other;
            let end = &mut self.ends[node as usize];
            (end.load_as_last, end.load_as_first) = (f64::INFINITY, f64::INFINITY);
        }
        let reversed = if instance.is_directed() { f64::INFINITY } else { load };
        self.ends[first as usize] =
            End { load_as_first: load, load_as_last: reversed, opposite: last };
        self.ends[last as usize] =
            End { load_as_last: load, load_as_first: reversed, opposite: first };
        [first, last]
    }
}

/// Whether the problem has one depot, one kind of load, one window at each stop, and vehicles that
/// differ at most in their capacities, longest durations and costs.
pub fn ants_know_all_limits(instance: &Instance) -> bool {
    let extras = &instance.extras;
    let usual = VehicleExtras { shift: instance.fleet[0].extras.shift, ..VehicleExtras::default() };
    !instance.has(Features::TASKS | Features::LOAD_PROFILES | Features::CLOCK)
        && (instance.depots, instance.load_kinds(), instance.balance) == (1, 1, 0.0)
        && extras.several_windows.len() + extras.needs.len() == 0
        && extras.setups.len() + extras.releases.len() == 0
        && instance.fleet.iter().all(|vehicle| *vehicle.extras == usual)
}

fn ablest_types(instance: &Instance) -> Vec<usize> {
    // More is better in each.
    let limits = |vehicle: &VehicleType| {
        let [leaving, ending] = instance.start_and_end_windows(vehicle);
        [vehicle.capacity, vehicle.max_duration, -leaving[0], leaving[1], -ending[0], ending[1]]
    };
    let all: Vec<_> = instance.fleet.iter().map(|v| (instance.ends(v), limits(v))).collect();
    let matches = |a: usize, b: usize| {
        all[a].0 == all[b].0 && all[a].1.iter().zip(&all[b].1).all(|(a, b)| a >= b)
    };
    let mut ablest = Vec::new();
    for vehicle in 0..all.len() {
        if !ablest.iter().any(|&other| matches(other, vehicle)) {
            ablest.retain(|&other| !matches(vehicle, other));
            ablest.push(vehicle);
        }
    }
    ablest
}

/// Whether ants put this node on a route. They take the single customers and the first member of
/// each group, unless those are unservable. Shipments are inserted afterwards.
#[inline(always)]
fn is_mergeable(instance: &Instance, node: Node) -> bool {
    let task = instance.task(node);
    let plain = task.leader() == node && !matches!(task, Task::Shipment(_));
    plain && node as usize >= instance.depots && !instance.tasks.is_unservable(node)
}

/// One of the `candidates`, with a probability in proportion to its weight.
#[inline(never)]
fn draw(candidates: &[Merge], weights: &[f64], sums: &mut Vec<f64>, random: &mut Random) -> Merge {
    sums.resize(sums.len().max(candidates.len()), 0.0);
    let mut total = 0.0;
    for (sum, merge) in sums.iter_mut().zip(candidates) {
        total += weights[merge.arc as usize];
        *sum = total;
    }
    let threshold = random.unit() * total;
    candidates[sums[..candidates.len() - 1].iter().filter(|&&sum| sum <= threshold).count()]
}
