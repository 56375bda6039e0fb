//! Proofs, found before any search, that a customer or a whole problem cannot be served.

use super::constraints::skills;
use super::segment::DurationSegment;
use crate::problem::{
    Features, Finding, Instance, Metric, Node, Rule, Task, VehicleType, entry, lenient,
};
use crate::tuning::EVALUATION;
use crate::workers::Halt;

/// Why no plan serves every required task. A halt leaves some proofs unfound.
pub fn obstacles(instance: &Instance, halt: &Halt) -> Vec<Finding> {
    let blocked = blocked_tasks(instance, halt).into_iter();
    let required = blocked.filter(|found| !instance.tasks.is_optional(found.node));
    shortages(instance).into_iter().chain(required).collect()
}

/// For each node, whether its task cannot be served; empty if all can.
pub fn unservable(instance: &Instance, halt: &Halt) -> Vec<bool> {
    let mut unservable = Vec::new();
    for found in blocked_tasks(instance, halt) {
        unservable.resize(instance.demands.len(), false);
        instance.task(found.node).customers().iter().for_each(|&c| unservable[c as usize] = true);
    }
    unservable
}

pub(super) fn available(instance: &Instance) -> impl Iterator<Item = &VehicleType> + Clone {
    instance.fleet.iter().filter(|vehicle| vehicle.count != Some(0))
}

/// A proof that the fleet, or its larger vehicles, cannot carry all required loads of some kind.
pub fn shortages(instance: &Instance) -> Option<Finding> {
    let required = instance.customers().filter(|&customer| {
        instance.task(customer) == Task::Single(customer)
            && !instance.tasks.is_optional(customer)
            && !instance.tasks.is_unservable(customer)
    });
    let of_kind = |kind: usize| {
        let stated = instance.amounts(kind);
        let found = [stated.delivered, stated.collected].into_iter().find_map(|amounts| {
            let amounts = required.clone().map(|customer| entry(amounts, customer));
            shortage(instance, kind, amounts.clone())
                .or_else(|| shortage_within_limit(instance, kind, amounts.sum()))
        });
        found.map(|found| found.with_other(kind as u32))
    };
    (0..instance.load_kinds()).find_map(of_kind)
}

/// The most trips that one vehicle of a type can make.
pub(super) fn most_trips(vehicle: &VehicleType) -> f64 {
    1.0 + if vehicle.extras.reloads.is_empty() { 0.0 } else { vehicle.extras.max_reloads }
}

/// The proof that as many vehicles as the whole fleet allows, the largest first, cannot carry the
/// `total` of one kind of load.
fn shortage_within_limit(instance: &Instance, kind: usize, total: f64) -> Option<Finding> {
    let most = instance.extras.max_vehicles?;
    let holds = |vehicle: &VehicleType| {
        let capacity = vehicle.capacity_for(kind);
        let room = if capacity > 0.0 { capacity * most_trips(vehicle) } else { 0.0 };
        std::iter::repeat_n(room, vehicle.count.unwrap_or(most).min(instance.demands.len()))
    };
    let mut rooms: Vec<_> = available(instance).flat_map(holds).collect();
    rooms.sort_by(|a, b| b.total_cmp(a));
    let room: f64 = rooms.iter().take(most).sum();
    (total > room * (1.0 + 1e-10)).then(|| Rule::AllowedVehiclesTooSmall.exceeding(total, room))
}

/// The proof for one kind of load: whatever is too heavy for the vehicles up to some size must fit
/// into the larger ones.
fn shortage(
    instance: &Instance,
    kind: usize,
    amounts: impl Iterator<Item = f64> + Clone,
) -> Option<Finding> {
    let trips = |vehicle: &VehicleType| {
        vehicle.count.map_or(f64::INFINITY, |count| count as f64) * most_trips(vehicle)
    };
    let mut sizes: Vec<_> = available(instance).map(|v| (v.capacity_for(kind), trips(v))).collect();
    sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let largest = lenient(sizes.last()?.0);
    let heaviest = amounts.clone().fold(0.0, f64::max);
    (0..sizes.len()).find_map(|first| {
        let below = first.checked_sub(1).map_or(0.0, |smaller| lenient(sizes[smaller].0));
        if below >= sizes[first].0.min(heaviest) && first > 0 {
            return None;
        }
        let trips: f64 = sizes[first..].iter().map(|size| size.1).sum();
        if trips.is_infinite() {
            return None;
        }
        let room: f64 = sizes[first..].iter().map(|(capacity, trips)| capacity * trips).sum();
        let heavy = amounts.clone().filter(|&amount| amount > below);
        let carried = heavy.clone().filter(|&amount| amount <= largest);
        let (rule, total) = match first {
            0 => (Rule::FleetTooSmall, heavy.sum::<f64>()),
            _ => (Rule::LargeVehiclesTooSmall, carried.clone().sum()),
        };
        let bulky = carried.filter(|&amount| 2.0 * amount > largest).count() as f64;
        let found = match bulky > trips {
            true if first > 0 || total <= room => {
                Some(Rule::TooManyBulkyLoads.exceeding(bulky, trips))
            }
            _ => (total > room * (1.0 + 1e-10)).then(|| rule.exceeding(total, room)),
        };
        found.map(|found| Finding { index: first, ..found })
    })
}

/// An obstacle for each task that no plan can serve.
fn blocked_tasks(instance: &Instance, halt: &Halt) -> Vec<Finding> {
    let blocked = |leader: Node, legs: &dyn Fn(&VehicleType, Node) -> [f64; 2]| {
        let task = instance.task(leader);
        let mut found = task.customers().iter().map(|&customer| obstacle(instance, customer, legs));
        match task {
            Task::Group(_) => found.reduce(|first, next| next.and(first)).flatten(),
            _ => found.find_map(|found| found),
        }
    };
    let direct = |vehicle: &VehicleType, customer: Node| {
        let ([start, end], extras) = (instance.ends(vehicle), &vehicle.extras);
        [(start, customer), (customer, end)]
            .map(|(from, to)| extras.pace * leg_time(instance, extras.profile, from, to))
    };
    let found: Vec<_> =
        halt.cut(instance.leaders()).filter_map(|leader| blocked(leader, &direct)).collect();
    let matrix = instance.times.is_some()
        || matches!(instance.distances, Metric::Matrix { .. })
        || !instance.extras.profiles.is_empty()
        || instance.extras.traffic.iter().any(|period| period.times.is_some());
    let small = instance.demands.len() <= EVALUATION.most_points_for_detours;
    if found.is_empty() || !instance.has(Features::TIMED) || !(matrix || small) {
        return found;
    }
    if instance.quickest.get().is_none() {
        let Some(out) = quickest(instance, 0, halt) else { return Vec::new() };
        let Some(home) = quickest(instance, 1, halt) else { return Vec::new() };
        instance.quickest.get_or_init(|| [out, home]);
    }
    let [out, home] = instance.quickest.wait();
    let by_detour = |_: &VehicleType, c: Node| [out[c as usize], home[c as usize]];
    halt.cut(found.iter()).filter_map(|found| blocked(found.node, &by_detour)).collect()
}

/// The least travel time of a leg at any hour, infinite if it is forbidden. The order of backhauls is ignored, since
/// another stop may come first.
pub(super) fn leg_time(instance: &Instance, profile: usize, from: Node, to: Node) -> f64 {
    let (distance, time) = instance.leg(profile, from, to);
    let in_traffic = |period| instance.time_in(period, profile, [from, to], time);
    match (distance + time).is_finite() {
        true => instance.extras.traffic.iter().map(in_traffic).fold(time, f64::min),
        false => f64::INFINITY,
    }
}

/// What stands in a customer's way on the vehicle that comes closest to serving it. `legs` gives
/// the least times from a vehicle's start to the customer, and on to its end.
fn obstacle(
    instance: &Instance,
    customer: Node,
    legs: &dyn Fn(&VehicleType, Node) -> [f64; 2],
) -> Option<Finding> {
    let mut closest = (0, 0.0, Rule::NoQualifiedVehicle.at(customer));
    for vehicle in available(instance).filter(|vehicle| skills::serves(instance, vehicle, customer))
    {
        let (stage, found) = match too_heavy(instance, vehicle, customer) {
            Some(found) => (1, found),
            None => out_of_reach(instance, vehicle, customer, legs(vehicle, customer))?,
        };
        if (stage, found.limit - found.value) > (closest.0, closest.1) {
            closest = (stage, found.limit - found.value, found);
        }
    }
    Some(closest.2)
}

fn too_heavy(instance: &Instance, vehicle: &VehicleType, customer: Node) -> Option<Finding> {
    (0..instance.load_kinds()).find_map(|kind| {
        let (amount, capacity) =
            (instance.amounts(kind).most(customer), vehicle.capacity_for(kind));
        let found = Rule::TooHeavy.at(customer).with_other(kind as u32).exceeding(amount, capacity);
        (amount > lenient(capacity)).then_some(found)
    })
}

/// Why a vehicle cannot serve a customer in time, if it cannot. The number ranks the reasons: the
/// higher, the closer the vehicle comes.
fn out_of_reach(
    instance: &Instance,
    vehicle: &VehicleType,
    customer: Node,
    [out, home]: [f64; 2],
) -> Option<(u8, Finding)> {
    let found =
        |stage, rule: Rule, value, limit| Some((stage, rule.at(customer).exceeding(value, limit)));
    if (out + home).is_infinite() {
        return found(2, Rule::Unreachable, 0.0, 0.0);
    }
    let [mut leaving, ending] = instance.start_and_end_windows(vehicle);
    leaving[0] = leaving[0].max(entry(&instance.extras.releases, customer));
    let leaving = DurationSegment::within([leaving[0], leaving[1].max(leaving[0])], 0.0);
    let window = [instance.windows[customer as usize][0], instance.latest_start(customer)];
    let visit = DurationSegment::within(window, instance.service_time(vehicle, customer));
    let there = leaving.then(out, &visit);
    let trip = there.then(home, &DurationSegment::within(ending, 0.0));
    if there.time_warp > 0.0 {
        found(3, Rule::WindowUnreachable, leaving.finish + out, window[1])
    } else if trip.time_warp > 0.0 {
        found(4, Rule::ReturnTooLate, there.finish + home, ending[1])
    } else if vehicle.time_violation(&trip) > 0.0 {
        found(5, Rule::TooFar, trip.duration(), vehicle.max_duration)
    } else {
        None
    }
}

/// Dijkstra's algorithm on a complete graph, serving every customer on the way: from the start of
/// any vehicle (`side` 0), or backwards from its end, with each leg at the best speed of any.
/// None after a halt.
fn quickest(instance: &Instance, side: usize, halt: &Halt) -> Option<Vec<f64>> {
    let mut paces = vec![f64::INFINITY; 1 + instance.extras.profiles.len()];
    let mut best = vec![f64::INFINITY; instance.demands.len() + 1];
    for vehicle in available(instance) {
        paces[vehicle.extras.profile] = paces[vehicle.extras.profile].min(vehicle.extras.pace);
        best[instance.ends(vehicle)[side] as usize] = 0.0;
        // A trip may also start at a reload.
        vehicle.extras.reloads.iter().for_each(|&depot| best[depot as usize] = 0.0);
    }
    let time = |a: Node, b: Node| {
        let (from, to) = if side == 0 { (a, b) } else { (b, a) };
        let used = paces.iter().enumerate().filter(|(_, pace)| pace.is_finite());
        let times = used.map(|(profile, pace)| pace * leg_time(instance, profile, from, to));
        times.fold(f64::INFINITY, f64::min)
    };
    let mut open: Vec<Node> = (0..=instance.nowhere()).collect();
    while let Some(nearest) =
        (0..open.len()).min_by(|&a, &b| best[open[a] as usize].total_cmp(&best[open[b] as usize]))
    {
        if halt.is_due() {
            return None;
        }
        let from = open.swap_remove(nearest);
        let departure = best[from as usize] + instance.least_service_time(from);
        for &to in open.iter().filter(|&&to| instance.is_customer(to)) {
            best[to as usize] = best[to as usize].min(departure + time(from, to));
        }
    }
    Some(best)
}
