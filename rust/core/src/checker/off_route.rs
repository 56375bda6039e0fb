//! The breaks that are taken before a route's departure or after its end.

use super::report::{CheckedRoute, Pause};
use super::route_check::{RouteCheck, exceeds};
use crate::problem::Rule;

/// Takes the next `count` breaks as early as possible from `clock` on, and returns when they are
/// over. `after` is 0 for breaks before the departure, and else the number of stops.
pub fn breaks_off_route(
    check: &mut RouteCheck,
    route: &mut CheckedRoute,
    count: usize,
    after: usize,
    mut clock: f64,
) -> f64 {
    let extras = &check.vehicle.extras;
    for index in route.breaks.len()..route.breaks.len() + count {
        let required = &extras.breaks[index];
        let open = required.windows.iter().find(|window| !exceeds(clock, window[1]));
        let [opens, closes] = *open.unwrap_or(&required.windows[required.windows.len() - 1]);
        let (start, latest) = (clock.max(opens), closes.min(extras.shift[1] - required.duration));
        if exceeds(start, latest) {
            check.findings.push(Rule::Break.exceeding(start, latest).with_other(index as u32));
        }
        let driving = if after == 0 { 0.0 } else { route.driving };
        clock = start + required.duration;
        route.breaks.push(Pause { after, start, end: clock, driving, on_route: false });
    }
    clock
}
