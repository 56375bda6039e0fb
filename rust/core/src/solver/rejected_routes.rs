//! Repairs the routes that the search holds feasible but the checker rejects.
//!
//! On a long route with rests or ride times, neither the search nor the checker tries every
//! timetable, so on rare occasions only the search finds a feasible one. The checker takes no
//! timetable from a stored plan, so the routes must pass it as they are.

use crate::checker::check;
use crate::problem::{Instance, Plan, Route, Rule};
use crate::search::{Neighbours, insert_unserved_except, without_tasks};
use crate::workers::Halt;

/// How often the tasks of rejected routes are offered to other routes, which may be rejected in turn.
const MOST_REINSERTIONS: usize = 3;

/// Shortens the rejected routes, and inserts their lost tasks into others as far as they fit.
pub fn repair(instance: &Instance, neighbours: &Neighbours, mut plan: Plan) -> Plan {
    // The shortened routes come first in the plan, and get no further tasks.
    let mut closed = 0;
    for attempt in 0..=MOST_REINSERTIONS {
        let rejected = rejected(instance, &plan.routes[closed..]);
        if rejected.is_empty() {
            break;
        }
        let mut open = plan.routes.split_off(closed);
        let taken = rejected.into_iter().rev().map(|index| open.remove(index));
        plan.routes.extend(taken.filter_map(|route| shortened(instance, route)));
        closed = plan.routes.len();
        plan = Plan::new(instance, [plan.routes, open].concat());
        if attempt < MOST_REINSERTIONS {
            plan = insert_unserved_except(instance, neighbours, (&plan, closed), &Halt::default());
        }
    }
    plan
}

/// The indices of the routes that break a rule, in ascending order.
fn rejected(instance: &Instance, routes: &[Route]) -> Vec<usize> {
    let routes: Vec<_> = routes.iter().map(|route| (route.vehicle, route.stops.clone())).collect();
    let findings = check(instance, &routes).findings.into_iter();
    let of_routes = findings.filter(|it| !matches!(it.rule, Rule::Unserved | Rule::GroupUnserved));
    let mut indices: Vec<_> = of_routes.map(|finding| finding.index).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// Takes tasks off a route's end, twice as many each time, until it is accepted or empty.
fn shortened(instance: &Instance, mut route: Route) -> Option<Route> {
    let mut count = 1;
    loop {
        let length = route.stops.len();
        let stops = without_tasks(instance, &route.stops, length.saturating_sub(count)..length);
        if stops.is_empty() {
            return None;
        }
        route = Route::new(instance, route.vehicle, stops);
        if rejected(instance, std::slice::from_ref(&route)).is_empty() {
            return Some(route);
        }
        count *= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::for_each_day;
    use crate::workers::Workers;

    /// Most random routes break a rule, and so stand in for the rare ones of a search.
    #[test]
    fn the_checker_accepts_every_route_of_a_repaired_plan() {
        let (mut repaired, mut complete) = (0, 0);
        for_each_day(200, |day, random| {
            let instance = &day.instance;
            let neighbours =
                Neighbours::new(instance, 10, &Workers::new(1, Halt::default()).unwrap());
            let before = day.random_plan(random);
            let after = repair(instance, &neighbours, before.clone());
            assert_eq!(rejected(instance, &after.routes), []);
            if rejected(instance, &before.routes).is_empty() {
                assert_eq!(after, before);
            } else {
                repaired += 1;
                complete += usize::from(after.unserved_wanted(instance).is_empty());
            }
        });
        assert!(repaired > 50 && complete > 10, "{complete} of {repaired}");
    }
}
