//! Makes any plan feasible: tasks leave the routes that violate a limit, and unserved tasks are
//! inserted wherever they fit.

use std::ops::Range;
use std::time::Duration;

use super::hard_tours::HardTours;
use super::insertion::{Insertion, InsertionSearch};
use crate::evaluate::constraints::reloads;
use crate::evaluate::{keep_permitted_stops, quick_score};
use crate::problem::{Instance, Node, Plan, Route};
use crate::search::neighbours::Neighbours;
use crate::search::simd::Tables;
use crate::tuning::RUIN_RECREATE;
use crate::workers::Halt;

/// A price above that of any feasible insertion, and below that of any other.
const ANY_PRICE: f64 = 1e60;

/// The time that each stage of work towards a feasible plan still gets after a halt.
pub fn grace(instance: &Instance) -> Duration {
    RUIN_RECREATE.base_grace + RUIN_RECREATE.grace_per_node * instance.nowhere()
}

/// Removes tasks until every route is feasible, and then inserts the unserved tasks that fit. After
/// a halt, routes lose more tasks than necessary, and none is inserted.
pub fn make_feasible(
    instance: &Instance,
    neighbours: &Neighbours,
    plan: &Plan,
    halt: &Halt,
) -> Plan {
    let mut effort = RUIN_RECREATE.exhaustive_effort;
    let routes = plan
        .routes
        .iter()
        .filter_map(|route| remove_until_feasible(instance, route, &mut effort, halt));
    insert_unserved(instance, neighbours, &Plan::new(instance, routes.collect()), halt)
}

/// Removes tasks from a route until it is feasible, and returns it unless it is then empty. While
/// `effort` lasts, it removes the task that leaves the best [`quick_score`].
fn remove_until_feasible(
    instance: &Instance,
    route: &Route,
    effort: &mut usize,
    halt: &Halt,
) -> Option<Route> {
    let mut route = route.clone();
    while !route.score.is_feasible() && !route.stops.is_empty() {
        let length = route.stops.len();
        *effort = effort.saturating_sub(length * length);
        let (positions, count) = match *effort {
            _ if halt.is_due() => (0..1, length.div_ceil(RUIN_RECREATE.removal_divisor_after_halt)),
            0 => (0..1, length.div_ceil(RUIN_RECREATE.removal_divisor)),
            _ => (0..length, 1),
        };
        let without = |at: usize| {
            let stops = without_tasks(instance, &route.stops, at..at + count);
            (quick_score(instance, route.vehicle, &stops), stops)
        };
        let positions = positions.take_while(|&at| at == 0 || !halt.is_due());
        let (_, stops) = positions.map(without).min_by(|a, b| a.0.compare(&b.0))?;
        route = Route::new(instance, route.vehicle, stops);
    }
    (!route.stops.is_empty()).then_some(route)
}

/// A route's stops without the tasks of those at some `positions`.
pub fn without_tasks(instance: &Instance, stops: &[Node], positions: Range<usize>) -> Vec<Node> {
    let leader = |&stop: &Node| instance.task(stop).leader();
    let mut gone: Vec<_> = stops[positions].iter().map(leader).collect();
    gone.sort_unstable();
    let mut stops = stops.to_vec();
    stops.retain(|stop| gone.binary_search(&leader(stop)).is_err());
    reloads::tidy(instance, &mut stops);
    stops
}

/// Inserts the unserved tasks of `plan`, the most valuable first, wherever they violate no limit.
/// It stops at a halt.
pub fn insert_unserved(
    instance: &Instance,
    neighbours: &Neighbours,
    plan: &Plan,
    halt: &Halt,
) -> Plan {
    insert_unserved_except(instance, neighbours, (plan, 0), halt)
}

/// As [`insert_unserved`], but the first `closed` routes stay as they are.
pub fn insert_unserved_except(
    instance: &Instance,
    neighbours: &Neighbours,
    (plan, closed): (&Plan, usize),
    halt: &Halt,
) -> Plan {
    let mut leaders = plan.unserved(instance);
    if leaders.is_empty() || halt.is_due() {
        return plan.clone();
    }
    let tables = &Tables::new(instance);
    let (mut tours, mut effort) =
        (HardTours::of_plan(instance, tables, plan), RUIN_RECREATE.exhaustive_effort);
    let (values, search) = (&tours.objective.values, &mut InsertionSearch::until(halt));
    search.trial_labelling.allow(RUIN_RECREATE.labels_for_exact_trials);
    leaders.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
    for leader in leaders.into_iter().take_while(|_| !halt.is_due()) {
        let free = tours.tours.len() - 1;
        effort = effort.saturating_sub(instance.demands.len() + instance.fleet.len());
        let near = neighbours.of(leader).iter().filter_map(|&other| tours.position(other));
        let mut slots: Vec<_> = match effort {
            0 => near.map(|position| position.tour as usize).collect(),
            _ => (0..free).collect(),
        };
        slots.retain(|&slot| slot >= closed);
        slots.sort_unstable();
        slots.dedup();
        let trials = if effort > 0 { RUIN_RECREATE.exact_trials } else { 0 };
        match try_to_serve(&mut tours, search, leader, &slots, (0.0, trials)) {
            true => tours.commit(|_, _| ()),
            false => tours.roll_back(),
        }
        tours.keep_last_tour_empty();
    }
    // Scoring a route takes a labelling, which the unchanged routes are spared.
    let used = tours.tours.iter().enumerate().filter(|(_, tour)| tour.size() > 0);
    let routes = used.map(|(slot, tour)| match plan.routes.get(slot) {
        Some(route) if route.stops == tour.inner_stops() => route.clone(),
        _ => Route::new(instance, tour.vehicle, tour.inner_stops().to_vec()),
    });
    // The tours' timetables are not the cheapest, so a prize may only seem worth its detour.
    let filled = Plan::new(instance, routes.collect());
    if plan.score().compare(&filled.score()).is_lt() { plan.clone() } else { filled }
}

/// For each of the unserved `customers`, whether its task alone could be inserted into the routes
/// or get a new one. The list ends early at a halt.
pub fn can_insert(
    instance: &Instance,
    routes: &[(usize, Vec<Node>)],
    customers: &[Node],
    halt: &Halt,
) -> Vec<bool> {
    let route = |(vehicle, stops): &(usize, Vec<Node>)| {
        Route::new(
            instance,
            *vehicle,
            keep_permitted_stops(instance, &instance.fleet[*vehicle], stops),
        )
    };
    let plan: Plan = routes.iter().map(route).filter(|route| !route.stops.is_empty()).collect();
    let tables = &Tables::new(instance);
    let mut tours = HardTours::of_plan(instance, tables, &plan);
    let (slots, search) = (Vec::from_iter(0..plan.routes.len()), &mut InsertionSearch::until(halt));
    let fits = |&customer: &Node| {
        let fits = try_to_serve(&mut tours, search, customer, &slots, (ANY_PRICE, usize::MAX));
        tours.roll_back();
        (!halt.is_due()).then_some(fits)
    };
    customers.iter().map_while(fits).collect()
}

/// Makes the cheapest insertion of a customer's task below `price`, into one of `slots` or into the
/// empty last tour. Returns whether there is one and it is feasible. The caller commits or rolls
/// back.
///
/// If the task fits no tour as that is timed now, up to `trials` positions on each tour are tried
/// with other windows and breaks. If `trials` is 0, a new route is tried only on the likely vehicles.
fn try_to_serve(
    tours: &mut HardTours,
    search: &mut InsertionSearch,
    customer: Node,
    slots: &[usize],
    (price, trials): (f64, usize),
) -> bool {
    let (task, free) = (&tours.instance.task(customer), tours.tours.len() - 1);
    // Where the fewest vehicles are sought, no prize is worth a further one.
    let may_open = !tours.instance.fewest_vehicles || tours.instance.tasks.is_wanted(customer);
    search.set_limits(&tours.objective, false);
    for is_exact in [false, true] {
        let mut best = Insertion::below(price, customer);
        for &slot in slots.iter().filter(|_| !is_exact || trials > 0) {
            if is_exact {
                if search.halt.is_due() {
                    return false;
                }
                tours.relax(slot);
            }
            search.exact_trials_left = is_exact.then_some(trials);
            search.try_tour(tours, slot, task, &mut best);
            tours.roll_back();
        }
        if (best.slot().is_some() || is_exact) && may_open {
            let (spare, stops) =
                (&tours.vehicles.spare, task.alternatives().next().unwrap_or_default());
            let mut open_on = |best: Insertion, vehicle| {
                search.on_new_tour(tours, (free, vehicle), *task, best.price).unwrap_or(best)
            };
            best =
                tours.instance.likely_vehicles(spare, stops).into_iter().fold(best, &mut open_on);
            if best.slot().is_none() && trials > 0 {
                best = spare.types().fold(best, open_on);
            }
        }
        if tours.accept_if_feasible(&best) {
            return true;
        }
        tours.roll_back();
    }
    false
}
