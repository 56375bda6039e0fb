//! The rests that a driver is told of: only those without which a rule would be broken.

use super::driver::Choice;
use super::itinerary::Itinerary;
use super::replay::{Timetable, replayed};
use crate::checker::report::{CheckedRoute, Pause};
use crate::checker::route_check::exceeds;
use crate::problem::Rest;

/// A rest on arrival may cost nothing, if the vehicle waits later on. So a timetable may hold more
/// than the driver needs.
pub fn without_needless(itinerary: &Itinerary, mut timetable: Timetable) -> Timetable {
    for index in 0..timetable.choices.len() {
        if let chosen @ Choice::Call { window, rests: true } = timetable.choices[index] {
            timetable.choices[index] = Choice::Call { window, rests: false };
            if timetable.outcome.beats(&replayed(itinerary, &timetable, 0.0).0) {
                timetable.choices[index] = chosen;
            }
        }
    }
    timetable
}

/// Any wait that is long enough is a rest. Adds to a route's rests those of its `long_waits`
/// without which it would drive for too long. It starts with some driving `since_rest`.
pub fn add_needed(route: &mut CheckedRoute, long_waits: &[Pause], rule: Rest, since_rest: f64) {
    let is_long = |pause: &&Pause| pause.on_route && !exceeds(pause.start + rule.length, pause.end);
    let taken = route.breaks.iter().filter(is_long).chain(&route.rests).map(|&pause| (pause, true));
    let mut pauses: Vec<_> = taken.chain(long_waits.iter().map(|&wait| (wait, false))).collect();
    pauses.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
    // The route's driving time at the last pause that counts.
    let mut rested = -since_rest;
    for (index, &(pause, is_listed)) in pauses.iter().enumerate() {
        let next = pauses.get(index + 1).map_or(route.driving, |next| next.0.driving);
        if !is_listed && !exceeds(next, rested + rule.driving) {
            continue;
        }
        rested = pause.driving;
        route.rests.extend((!is_listed).then_some(pause));
        // A stop is reached after all pauses on the way to it.
        if let Some(visit) = route.visits.get_mut(pause.after).filter(|it| pause.end <= it.start) {
            visit.arrival = visit.arrival.max(pause.end);
        }
    }
    route.rests.sort_by(|a, b| a.start.total_cmp(&b.start));
}
