//! How much earlier or later than in its timetable a route may leave.

use super::itinerary::Itinerary;
use super::replay::{Timetable, replayed};

/// The most bisections in looking for the earliest or the latest departure.
const BISECTIONS: usize = 60;

/// The earliest and the latest departure with which the timetable's choices keep every rule and add
/// no cost of lateness.
pub fn of(itinerary: &Itinerary, timetable: &Timetable) -> [f64; 2] {
    if !timetable.outcome.is_feasible() {
        return [timetable.departure; 2];
    }
    let [opens, closes] = itinerary.departure;
    let ready = itinerary.early_breaks().take(timetable.early_breaks).fold(opens, f64::max);
    [(ready, -1.0), (closes, 1.0)]
        .map(|(bound, direction)| farthest(itinerary, timetable.clone(), bound, direction))
}

/// How far towards `bound` the departure of a feasible timetable can move. Steps to the next
/// breakpoint, which find the exact answer, alternate with bisections, which get there quickly.
fn farthest(itinerary: &Itinerary, mut timetable: Timetable, bound: f64, direction: f64) -> f64 {
    let (first, paid) = (timetable.departure, timetable.outcome.lateness_cost);
    let mut next_breakpoint = |shift: f64| {
        timetable.departure = first + direction * shift;
        let (outcome, distance) = replayed(itinerary, &timetable, direction);
        let will_do = outcome.is_feasible() && outcome.lateness_cost <= paid * (1.0 + 1e-12);
        will_do.then_some(shift + distance)
    };
    let most = (direction * (bound - first)).max(0.0);
    let (mut good, mut bad, mut next) = (0.0, most, next_breakpoint(0.0).unwrap_or(0.0));
    for _ in 0..BISECTIONS {
        if next.is_infinite() && most.is_infinite() {
            return bound;
        }
        let Some(beyond) = next_breakpoint(next.min(bad)) else { break };
        (good, next) = (next.min(bad), beyond);
        if good >= bad {
            break;
        }
        let middle = if bad.is_finite() { good.midpoint(bad) } else { 2.0 * good };
        if middle > next {
            match next_breakpoint(middle) {
                Some(beyond) => (good, next) = (middle, beyond),
                None => bad = middle,
            }
        }
    }
    first + direction * good
}
