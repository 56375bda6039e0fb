//! The departure time that makes a route cheapest, found by going from breakpoint to breakpoint.

use super::choices;
use super::driver::Simulation;
use super::itinerary::{FEW_BREAKS, Itinerary};
use super::replay::{Outcome, Timetable};

/// The calls and breaks that may be timed in going through the breakpoints of a route: so many, and
/// so many more for each of its calls. Where that is not enough, departures are sampled.
const EFFORT: usize = 60_000;
const EFFORT_PER_CALL: usize = 400;
/// The factor on that effort for as long as only a limit on hours or rides is broken.
const EFFORT_FACTOR_IF_INFEASIBLE: usize = 20;
/// The number of samples, and how often the search is repeated around the best of them.
const SAMPLES: usize = 24;
const REFINEMENTS: usize = 3;

struct Search<'a> {
    itinerary: &'a Itinerary<'a>,
    is_thorough: bool,
    best: Timetable,
    /// The calls and breaks timed so far.
    effort: usize,
}

/// A route with more calls is searched without dominated labels at first.
const MOST_CALLS_FOR_THOROUGH_SEARCH: usize = 12;

/// The best timetable. A long route is searched thoroughly only if it would else be rejected.
pub fn best(itinerary: &Itinerary) -> Timetable {
    let is_short = itinerary.calls.len() <= MOST_CALLS_FOR_THOROUGH_SEARCH;
    let found = search(itinerary, is_short);
    let may_differ = !is_short && (itinerary.has_rides() || itinerary.may_drive_less_later());
    let thorough = (may_differ && !found.outcome.is_feasible()).then(|| search(itinerary, true));
    thorough.filter(|thorough| thorough.outcome.beats(&found.outcome)).unwrap_or(found)
}

fn search(itinerary: &Itinerary, is_thorough: bool) -> Timetable {
    let [mut from, mut until] = [itinerary.departure[0], last_worth_trying(itinerary)];
    let best = choices::best(&mut Simulation::new(itinerary), from, is_thorough);
    let mut search = Search { itinerary, is_thorough, best, effort: 0 };
    // The end of each early break is tried as a departure; of many, only the first and last few.
    let mut ends =
        Vec::from_iter(itinerary.early_breaks().filter(|end| (from..=until).contains(end)));
    if ends.len() > FEW_BREAKS {
        ends.drain(FEW_BREAKS / 2..ends.len() - FEW_BREAKS / 2);
    }
    for end in ends {
        search.try_departure(end);
    }
    let mut effort = EFFORT + EFFORT_PER_CALL * itinerary.calls.len();
    for _ in 0..=REFINEMENTS {
        let Some(reached) = search.try_breakpoints([from, until], effort) else { break };
        let stride = (until - reached) / SAMPLES as f64;
        let mut samples = (1..=SAMPLES).map(|index| reached + stride * index as f64);
        samples.all(|departure| search.try_departure(departure.min(until)).is_some());
        let centre = search.best.departure.max(reached);
        (from, until) = (reached.max(centre - stride), until.min(centre + stride));
        effort /= 3;
    }
    search.best
}

impl Search<'_> {
    /// Tries every breakpoint in a range. Returns how far it got if the `effort` ran out.
    fn try_breakpoints(&mut self, [mut departure, until]: [f64; 2], effort: usize) -> Option<f64> {
        self.effort = 0;
        loop {
            let distance = self.try_departure(departure)?;
            let is_feasible = self.best.outcome.is_feasible();
            if departure >= until {
                return None;
            }
            if self.effort > effort * if is_feasible { 1 } else { EFFORT_FACTOR_IF_INFEASIBLE } {
                return Some(departure);
            }
            departure = (departure + distance).max(departure.next_up()).min(until);
        }
    }

    /// Keeps the departure if it is the best so far. Returns the distance to the next breakpoint,
    /// unless no later departure can be better.
    fn try_departure(&mut self, departure: f64) -> Option<f64> {
        let (itinerary, mut simulation) = (self.itinerary, Simulation::new(self.itinerary));
        let timetable = choices::best(&mut simulation, departure, self.is_thorough);
        let (outcome, best) = (timetable.outcome, self.best.outcome);
        self.effort += simulation.effort;
        if outcome.beats(&best) {
            self.best = timetable;
            return Some(simulation.breakpoint.distance);
        }
        // Unless traffic meets a limit on driving or on a ride, leaving later makes no stop earlier.
        let is_irregular = itinerary.may_drive_less_later()
            || itinerary.has_rides() && !itinerary.problem.extras.traffic.is_empty();
        let ends_later = Outcome { duration: best.duration, ..outcome };
        // Waiting for a later window, instead of being late, may keep the longest duration only
        // from a later departure on.
        let may_spare_lateness = best.cost > 0.0 && itinerary.vehicle.max_duration.is_finite();
        let is_settled =
            best.is_feasible() && !itinerary.vehicle.pays_hours() && !may_spare_lateness;
        // An infeasible route may yet recover, as a later departure moves its rests and its pickups'
        // delays.
        let may_recover = is_irregular || !best.is_feasible() && itinerary.may_gain_by_pausing();
        let is_hopeless = outcome.missed > best.missed * (1.0 + 1e-9) && !may_recover
            || is_settled && best.beats(&ends_later) && (!is_irregular || best.cost == 0.0);
        // A break that is over before the departure is a new start.
        let next_start =
            || itinerary.early_breaks().map(|end| end - departure).find(|&to| to > 0.0);
        if is_hopeless { next_start() } else { Some(simulation.breakpoint.distance) }
    }
}

/// After every window has opened and every period has started, leaving later gains nothing. Nor can
/// a vehicle leave after a stop's last window.
fn last_worth_trying(itinerary: &Itinerary) -> f64 {
    let [opens, closes] = itinerary.departure;
    let breaks = itinerary.vehicle.extras.breaks.iter();
    let break_ends = breaks.flat_map(|it| it.windows.last().map(|last| last[0] + it.duration));
    let periods = itinerary.problem.extras.traffic.iter().map(|period| period.start);
    let last_change = break_ends.chain(periods).chain(itinerary.early_breaks()).fold(0.0, f64::max);
    let [mut last_change, mut deadline] = [last_change, closes];
    for call in &itinerary.calls {
        let last = call.stage.windows[call.stage.windows.len() - 1];
        last_change = last_change.max(last[0]);
        deadline = deadline.min(last[1] + itinerary.lateness(call)[1]);
    }
    last_change.min(deadline).max(opens)
}
