//! A lower bound on the vehicles that a plan's stops need.
//!
//! It is the largest of several: by each kind of load, by the number of stops, by the working time,
//! and by a set of stops of which no two can share a vehicle.

use std::cmp::Reverse;

use super::constraints::skills;
use super::obstacles::{available, leg_time, most_trips};
use crate::problem::{Features, Instance, Node, Rounding, Task, VehicleType, entry, lenient};
use crate::tuning::ELIMINATION;
use crate::workers::Halt;

/// No feasible plan serves the wanted ones of these stops with fewer vehicles. A halt weakens the
/// bound.
pub fn vehicle_bound(
    instance: &Instance,
    served: impl Iterator<Item = Node>,
    halt: &Halt,
) -> usize {
    let mut stops: Vec<_> = served
        .filter(|&stop| instance.is_customer(stop) && instance.tasks.is_wanted(stop))
        .collect();
    let mut bound = usize::from(!stops.is_empty());
    // Another plan may serve a group by another of its stops.
    stops.retain(|&stop| !matches!(instance.task(stop), Task::Group(_)));
    stops.sort_unstable();
    for kind in 0..instance.load_kinds() {
        let stated = instance.amounts(kind);
        for amounts in [stated.delivered, stated.collected] {
            let total = stops.iter().map(|&stop| entry(amounts, stop)).sum();
            bound = bound.max(needed(instance, total, |v| v.capacity_for(kind) * most_trips(v)));
        }
    }
    bound = bound.max(needed(instance, stops.len() as f64, |vehicle| vehicle.extras.max_stops));

    let mut work: f64 = stops.iter().map(|&stop| instance.least_service_time(stop)).sum();
    if instance.has(Features::TIMED | Features::SKILLS)
        && let Some(times) = LeastTimes::new(instance, halt)
    {
        work += stops.iter().map(|&stop| times.arriving[stop as usize]).sum::<f64>();
        bound = bound.max(incompatible_stops(instance, &stops, &times, halt));
    }
    bound.max(needed(instance, work, |vehicle| {
        let [start, end] = instance.start_and_end_windows(vehicle);
        vehicle.max_duration.min(end[1] - start[0])
    }))
}

/// The fewest vehicles that together hold `total`, if each holds as much as `holds` gives.
fn needed(instance: &Instance, total: f64, holds: impl Fn(&VehicleType) -> f64) -> usize {
    // The margin is far wider than the tolerance of any limit.
    let mut left = total * (1.0 - 1e-7);
    let sizes = available(instance).map(|vehicle| (holds(vehicle), vehicle.count));
    let mut sizes: Vec<_> = sizes.filter(|&(size, _)| size > 0.0).collect();
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut vehicles = 0;
    for (size, count) in sizes {
        if left > 0.0 {
            let taken = ((left / size).ceil() as usize).clamp(1, count.unwrap_or(usize::MAX));
            (vehicles, left) = (vehicles + taken, left - taken as f64 * size);
        }
    }
    vehicles
}

/// Lower bounds on travel times, for the quickest vehicle on each leg.
struct LeastTimes {
    /// The direct legs, row by row.
    direct: Vec<f64>,
    /// By node, the quickest leg that leaves it, and the quickest that leads to it.
    leaving: Vec<f64>,
    arriving: Vec<f64>,
    /// Whether a detour might be quicker than the direct leg.
    has_shortcuts: bool,
}

impl LeastTimes {
    /// `None` if the instance is too large to look at every leg, or after a halt.
    fn new(instance: &Instance, halt: &Halt) -> Option<Self> {
        let nodes = instance.demands.len();
        if nodes > ELIMINATION.most_nodes_for_pair_bounds {
            return None;
        }
        let mut paces = vec![f64::INFINITY; 1 + instance.extras.profiles.len()];
        for extras in available(instance).map(|vehicle| &vehicle.extras) {
            paces[extras.profile] = paces[extras.profile].min(extras.pace);
        }
        let quickest = |from: usize, to: usize| {
            let used = paces.iter().enumerate().filter(|(_, pace)| pace.is_finite());
            let time =
                |(profile, pace)| pace * leg_time(instance, profile, from as Node, to as Node);
            used.map(time).fold(f64::INFINITY, f64::min)
        };
        let mut direct = Vec::with_capacity(nodes * nodes);
        let [mut leaving, mut arriving] = [(); 2].map(|()| vec![f64::INFINITY; nodes]);
        for (from, least_out) in leaving.iter_mut().enumerate() {
            if halt.is_due() {
                return None;
            }
            for (to, least_in) in arriving.iter_mut().enumerate() {
                let time = if from == to { f64::INFINITY } else { quickest(from, to) };
                (*least_out, *least_in) = (least_out.min(time), least_in.min(time));
                direct.push(time);
            }
        }
        // A route that starts at its first stop drives no leg to it.
        if available(instance).any(|vehicle| vehicle.extras.start.is_none()) {
            arriving.fill(0.0);
        }
        let is_straight = instance.is_in_plane()
            && instance.times.is_none()
            && !instance.has(Features::TRAFFIC)
            && matches!(instance.distances.plane(), Some((_, Rounding::Exact)));
        Some(Self { direct, leaving, arriving, has_shortcuts: !is_straight })
    }

    /// The least time from leaving one stop to reaching another, by any way.
    fn between(&self, from: usize, to: usize) -> f64 {
        let direct = self.direct[from * self.leaving.len() + to];
        match self.has_shortcuts {
            true => direct.min(self.leaving[from] + self.arriving[to]),
            false => direct,
        }
    }
}

/// The size of a set of `stops` of which no two can share a vehicle, by their windows or by the
/// skills that they need. The set is a clique, found greedily from several first stops.
fn incompatible_stops(
    instance: &Instance,
    stops: &[Node],
    times: &LeastTimes,
    halt: &Halt,
) -> usize {
    let may_precede = |a: usize, b: usize| {
        let arrival =
            instance.windows[a][0] + instance.least_service_time(a as Node) + times.between(a, b);
        arrival * (1.0 - 1e-7) <= lenient(instance.latest_start(b as Node))
    };
    let clashes = |a: Node, b: Node| {
        let serves_both =
            |vehicle| [a, b].iter().all(|&stop| skills::serves(instance, vehicle, stop));
        let (a, b) = (a as usize, b as usize);
        !(may_precede(a, b) || may_precede(b, a)) || !available(instance).any(serves_both)
    };
    let row = |&a: &Node| Vec::from_iter(stops.iter().map(|&b| a != b && clashes(a, b)));
    let clashing: Vec<_> = stops.iter().take_while(|_| !halt.is_due()).map(row).collect();
    let mut order = Vec::from_iter(0..clashing.len());
    order.sort_by_cached_key(|&at| Reverse(clashing[at].iter().filter(|&&clash| clash).count()));
    let clique_from = |&first: &usize| {
        let (mut open, mut next, mut size) = (order.clone(), Some(first), 0);
        while let Some(member) = next {
            open.retain(|&other| clashing[member][other]);
            (next, size) = (open.first().copied(), size + 1);
        }
        size
    };
    order.iter().take(ELIMINATION.clique_starts).map(clique_from).max().unwrap_or(0)
}
