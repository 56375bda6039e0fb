//! Writes a route's best timetable into the checker's report.

use super::driver::{Record, Simulation};
use super::itinerary::Itinerary;
use super::{departure, departure_window, rests};
use crate::checker::break_loads::OnBoard;
use crate::checker::off_route::breaks_off_route;
use crate::checker::report::CheckedRoute;
use crate::checker::route_check::{RouteCheck, exceeds};
use crate::checker::stages::Stage;
use crate::problem::Rule;

pub fn is_needed(check: &RouteCheck) -> bool {
    let extras = &check.problem.extras;
    extras.traffic.len() + extras.max_lateness.len() + extras.max_ride_times.len() > 0
        || check.vehicle.extras.rest.is_some()
}

/// Fills in a route's times, reports the rules on time that it breaks, adds the cost of its
/// lateness, and returns its duration.
pub fn schedule(
    check: &mut RouteCheck,
    stages: &[Stage],
    on_board: &OnBoard,
    route: &mut CheckedRoute,
) -> f64 {
    let (vehicle, itinerary) = (check.vehicle, Itinerary::new(check, stages, on_board));
    let [opens, closes] = itinerary.departure;
    if exceeds(opens, closes) {
        let depot = check.problem.ends(vehicle)[0];
        check.findings.push(Rule::Release.at(depot).exceeding(opens, closes));
    }
    let timetable = rests::without_needless(&itinerary, departure::best(&itinerary));
    route.departure = timetable.departure;
    [route.earliest_departure, route.latest_departure] =
        departure_window::of(&itinerary, &timetable);

    breaks_off_route(check, route, timetable.early_breaks, 0, vehicle.extras.shift[0]);
    let visits = std::mem::take(&mut route.visits);
    let record = Record { visits, breaks: route.breaks.clone(), ..Record::default() };
    let mut simulation = Simulation::recording(&itinerary, record);
    let driver = simulation.replay_route(&timetable, 0.0);
    let Record { visits, breaks, rests, long_waits, findings } = simulation.into_record();
    (route.visits, route.breaks, route.rests) = (visits, breaks, rests);
    (route.end, route.driving) = (driver.clock.value, driver.driving.value);
    if let Some(rule) = itinerary.rest {
        rests::add_needed(route, &long_waits, rule, vehicle.extras.since_rest);
    }
    route.cost += driver.lateness_cost.value;
    check.findings.extend(findings);
    let later = vehicle.extras.breaks.len() - driver.breaks;
    breaks_off_route(check, route, later, check.stops.len(), route.end);

    // The difference of two large clock times may pass a limit by rounding alone.
    let duration = route.end - route.departure;
    let is_within = !exceeds(route.end, route.departure + vehicle.max_duration);
    if is_within { duration.min(vehicle.max_duration) } else { duration }
}
