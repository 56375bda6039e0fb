//! The timetable of a route whose departure and end enclose all its breaks, as in VROOM's answers.
//!
//! The checker lets a vehicle take a break before it leaves or after it is back. Here such breaks
//! join the route, which then leaves as late as it usefully can, so that it waits less for them.

use super::report::{CheckedRoute, Pause, Visit};
use crate::problem::{Break, Node, Problem, VehicleType};

/// By how much a time may miss the edge of a break's window through rounding, in seconds.
const WINDOW_TOLERANCE: f64 = 0.01;

/// Retimes a feasible route that has no reloads. Only the times of the result differ.
pub fn enclose_breaks(
    problem: &Problem,
    vehicle: &VehicleType,
    stops: &[Node],
    route: &CheckedRoute,
) -> CheckedRoute {
    let mut breaks: Vec<_> = route.breaks.iter().copied().zip(&vehicle.extras.breaks).collect();
    let is_early =
        |pause: &&Pause| pause.after == 0 && pause.end <= route.departure + WINDOW_TOLERANCE;
    let early = route.breaks.iter().take_while(is_early).count();
    let (_, waiting) = retime(problem, vehicle, stops, route, &breaks[early..], route.departure);

    // Any departure up to the latest keeps every rule. The early breaks come right before it.
    let mut departure = (route.departure + waiting).min(route.latest_departure);
    for (pause, required) in breaks[..early].iter_mut().rev() {
        departure = latest_start(required, departure);
        pause.start = departure;
    }
    retime(problem, vehicle, stops, route, &breaks, departure).0
}

/// The route when it leaves at `departure` and takes `breaks` on the way, and its total waiting.
/// The vehicle drives until a break starts. No stop or break moves to an earlier window, or starts
/// earlier at all unless it [`waits_only_for_windows`].
fn retime(
    problem: &Problem,
    vehicle: &VehicleType,
    stops: &[Node],
    route: &CheckedRoute,
    breaks: &[(Pause, &Break)],
    departure: f64,
) -> (CheckedRoute, f64) {
    let (mut visits, mut taken) = (Vec::with_capacity(stops.len()), Vec::new());
    let (mut clock, mut driven, mut waiting) = (departure, 0.0, 0.0);
    let may_advance = waits_only_for_windows(problem, vehicle);
    let not_before = |windows: &[[f64; 2]], start: f64| {
        let window = windows.iter().rfind(|[opens, _]| *opens <= start + WINDOW_TOLERANCE);
        window.filter(|_| may_advance).map_or(start, |[opens, _]| opens.min(start))
    };
    for (index, &visit) in route.visits.iter().chain([&route.end_visit()]).enumerate() {
        for (pause, required) in breaks.iter().filter(|(pause, _)| pause.after == index) {
            let start =
                earliest_start(required, not_before(&required.windows, pause.start).max(clock));
            let driving = (driven + start - clock).min(visit.driving);
            waiting += start - (clock + driving - driven);
            (clock, driven) = (start + required.duration, driving);
            taken.push(Pause { after: index, start, end: clock, driving, on_route: true });
        }
        (clock, driven) = (clock + visit.driving - driven, visit.driving);
        if let Some(&stop) = stops.get(index) {
            let (arrival, start) =
                (clock, clock.max(not_before(problem.windows_of(stop), visit.start)));
            waiting += start - arrival;
            clock = start + visit.setup + problem.service_time(vehicle, stop);
            visits.push(Visit { arrival, start, departure: clock, ..visit });
        }
    }
    (CheckedRoute { departure, end: clock, visits, breaks: taken, ..route.clone() }, waiting)
}

/// Whether only the windows of stops and breaks keep a vehicle from being early, once its shift has
/// begun.
fn waits_only_for_windows(problem: &Problem, vehicle: &VehicleType) -> bool {
    let extras = &problem.extras;
    let [[leaves, _], _] = problem.start_and_end_windows(vehicle);
    extras.releases.len() + extras.traffic.len() + extras.max_ride_times.len() == 0
        && extras.max_lateness.is_empty()
        && vehicle.extras.rest.is_none()
        && leaves <= vehicle.extras.shift[0]
}

/// The first time from `clock` on at which the break may start.
fn earliest_start(required: &Break, clock: f64) -> f64 {
    let open = required.windows.iter().find(|[_, closes]| clock <= closes + WINDOW_TOLERANCE);
    open.map_or(clock, |&[opens, _]| clock.max(opens))
}

/// The last time at which the break may start if it must be over by `end`.
fn latest_start(required: &Break, end: f64) -> f64 {
    let latest = end - required.duration;
    let open = required.windows.iter().rfind(|&&[opens, _]| opens <= latest + WINDOW_TOLERANCE);
    open.map_or(latest, |&[_, closes]| latest.min(closes))
}
