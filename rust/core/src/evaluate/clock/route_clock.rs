//! What a route holds of the rules that depend on the clock: its departure, and what its frozen
//! timeline does not show.

use super::choices::{Labelling, early_breaks};
use super::departure::{self, Tries};
use super::drive::{Drive, Outcome};
use super::driver::rest_of;
use super::time::Sloped;
use crate::evaluate::route_view::{Addition, LegSum, RouteView};
use crate::evaluate::timetable::{self, Choices, Stage, Timetable, TimingScratch, has_choices};
use crate::evaluate::{DurationSegment, Violations};
use crate::problem::{Features, larger, smaller};
use crate::tuning::EVALUATION;

#[derive(Clone, Copy, Debug, Default)]
pub struct RouteClock {
    pub departure: f64,
    /// Of the latest drive.
    driving: f64,
    excess: f64,
    lateness_cost: f64,
    /// By how much the true duration passed the timeline's at the latest confirmation. The timeline
    /// does not see what another departure would cost in traffic. Edits keep this.
    hidden_duration: f64,
}

impl RouteClock {
    /// The clock of a route whose rough `timing` is known. It has yet to be retimed.
    pub fn new(timing: &DurationSegment) -> Self {
        Self { departure: timing.earliest(), ..Self::default() }
    }

    /// Drives the route and freezes its timeline. The `timetable` has followed the latest edit.
    #[inline(never)]
    pub fn retime(&mut self, route: &RouteView, timetable: &mut Timetable, drive: &mut Drive) {
        let departure = self.departure_for(route, timetable.timeline.total());
        self.freeze(route, timetable, drive, departure);
        self.departure = self.nearest_best(route, timetable.timeline.total());
    }

    fn freeze(
        &mut self,
        route: &RouteView,
        timetable: &mut Timetable,
        drive: &mut Drive,
        departure: f64,
    ) -> Outcome {
        let outcome = drive.freeze(route, &timetable.choices, departure);
        timetable.timeline.swap_stages(&mut drive.stages);
        (self.departure, self.driving) = (outcome.departure, outcome.driving);
        (self.excess, self.lateness_cost) = (outcome.excess, outcome.lateness_cost);
        outcome
    }

    /// The departure at which to drive a changed route, whose rough `timing` is known. A frozen
    /// timeline can correct a wrong departure, unless that was paid for by lateness.
    #[inline(always)]
    fn departure_for(&self, route: &RouteView, timing: &DurationSegment) -> f64 {
        match route.has(Features::LATENESS) || !route.counts_hours() {
            true => self.nearest_best(route, timing),
            false => self.departure,
        }
    }

    /// The departure nearest to the present one that is best for a `timing`; 0 for the earliest.
    #[inline(always)]
    fn nearest_best(&self, route: &RouteView, timing: &DurationSegment) -> f64 {
        match route.counts_hours() {
            true => smaller(larger(self.departure, timing.earliest()), timing.latest),
            false => 0.0,
        }
    }

    /// Adds what the timeline does not show to the `violations` that it gives.
    #[inline(always)]
    pub fn add_to(&self, violations: &mut Violations) {
        violations.time_violation += self.excess;
        violations.duration += self.hidden_duration;
        violations.lateness_cost += self.lateness_cost;
    }

    /// What [`Self::confirm`] can hope to save on a route without choices of windows and breaks,
    /// whose time violation costs this `penalty`.
    #[inline(always)]
    pub fn most_gain(&self, route: &RouteView, penalty: f64) -> f64 {
        let rests = rest_of(route).filter(|rest| self.driving > rest.driving);
        let hours = rests.map_or(0.0, |rest| rest.length) + larger(self.hidden_duration, 0.0);
        match rests.is_some() || route.counts_hours() || departure::may_gain_by_delay(route) {
            true => penalty + self.lateness_cost + route.vehicle.extras.duration_cost * hours,
            false => 0.0,
        }
    }

    /// Finds a good departure and good choices, and the best if the `labelling` has no budget to keep.
    /// Returns the time violation that the timeline then misses, which may be negative.
    #[inline(never)]
    pub fn confirm(
        &mut self,
        route: &RouteView,
        timetable: &mut Timetable,
        drive: &mut Drive,
        labelling: &mut timetable::Labelling,
    ) -> f64 {
        let mut best = drive.outcome::<f64>(route, &timetable.choices, self.departure);
        if has_choices(route) {
            best = improve_on_timeline(route, timetable, drive, labelling, best);
        }
        let choices = &mut timetable.choices;
        if departure::may_gain(route, &best) || best.departure > 0.0 && best.violation > 0.0 {
            let tries = tries(labelling, &best, route.last());
            let found = departure::best(route, 0.0, tries, |at| {
                drive.outcome::<Sloped>(route, choices, at)
            });
            best = if found.beats(&best, route) { found } else { best };
        }
        if labelling.is_affordable() && may_choose_better(route, &best, labelling) {
            best = choose_by_clock(route, choices, drive, labelling, best);
        }
        let outcome = self.freeze(route, timetable, drive, best.departure);
        let timing = timetable.timeline.total();
        self.hidden_duration = outcome.duration - timing.duration();
        outcome.violation - (route.vehicle.time_violation(timing) + self.excess)
    }

    /// The route's timing with an addition, in constant time for a single stop. It tends to be too
    /// hopeful, and [`Self::needs_drive`] tells when. Its time warp may yet become lateness.
    #[inline(never)]
    pub fn estimate_with(
        &self,
        route: &RouteView,
        timetable: &Timetable,
        addition: &Addition,
        scratch: &mut TimingScratch,
    ) -> DurationSegment {
        let (timeline, Addition { after, node, .. }) = (&timetable.timeline, *addition);
        let is_frozen = route.has(Features::TRAFFIC) || self.lateness_cost > 0.0;
        if !is_frozen {
            return timetable.with(route, addition, scratch);
        } else if !timetable.is_simple(route, addition) {
            return *timeline.total();
        }
        let ([from, to], window) =
            ([after, after + 1].map(|at| route.nodes[at]), route.instance.windows[node as usize]);
        let (leave, work) = (timeline.leave_for(self.departure, after), route.work(from, node));
        let travel = route.travel_at(from, node, leave);
        let onward = route.travel_at(node, to, larger(leave + travel, window[0]) + work);
        timeline.with_stage(
            after,
            &Stage { travel, visit: DurationSegment::within(window, work) },
            onward,
        )
    }

    /// Whether the estimated `timing` with an addition may be far from the truth.
    #[inline(always)]
    pub fn needs_drive(
        &self,
        route: &RouteView,
        timetable: &Timetable,
        addition: &Addition,
        timing: &DurationSegment,
    ) -> bool {
        let is_frozen = route.has(Features::TRAFFIC) || self.lateness_cost > 0.0;
        let mut most_driving = rest_of(route).map_or(f64::INFINITY, |rest| rest.driving);
        if route.has(Features::TRAFFIC) {
            most_driving = smaller(most_driving, route.vehicle.extras.max_driving);
        }
        let detour = || addition.on(route.nodes).sum(|from, to| route.travel(from, to));
        route.has(Features::RIDE_TIMES)
            || route.has(Features::LATENESS)
                && timing.time_warp > timetable.timeline.total().time_warp
            || is_frozen && !timetable.is_simple(route, addition)
            || most_driving.is_finite() && self.driving + detour() > most_driving
    }

    /// Drives the route with an addition, whose estimated `timing` is known. Returns the true timing
    /// and the clock that the route would then have.
    #[inline(never)]
    pub fn drive_with(
        &self,
        route: &RouteView,
        timetable: &Timetable,
        (addition, timing): (&Addition, &DurationSegment),
        (scratch, drive): (&mut TimingScratch, &mut Drive),
    ) -> (DurationSegment, Self) {
        let (nodes, choices) = timetable.add_to_copy(route, addition, scratch);
        let departure = self.departure_for(route, timing);
        let outcome = drive.freeze(&RouteView { nodes, ..*route }, choices, departure);
        (
            drive.timing(),
            Self { excess: outcome.excess, lateness_cost: outcome.lateness_cost, ..*self },
        )
    }
}

/// Lets the frozen timeline move breaks and choose windows, unless the drive with those is worse
/// than the `present` one. Returns the outcome of the choices that stay.
fn improve_on_timeline(
    route: &RouteView,
    timetable: &mut Timetable,
    drive: &mut Drive,
    labelling: &mut timetable::Labelling,
    present: Outcome,
) -> Outcome {
    drive.spare_choices.copy_from(&timetable.choices);
    timetable.improve(route, labelling);
    if timetable.choices == drive.spare_choices {
        return present;
    }
    let timing = timetable.timeline.total();
    let departure = smaller(larger(present.departure, timing.earliest()), timing.latest);
    let departure = if route.counts_hours() { departure } else { 0.0 };
    let outcome = drive.outcome::<f64>(route, &timetable.choices, departure);
    if !present.beats(&outcome, route) {
        return outcome;
    }
    timetable.choices.copy_from(&drive.spare_choices);
    present
}

/// Whether choices that follow the clock might beat those of the timeline.
fn may_choose_better(route: &RouteView, best: &Outcome, labelling: &timetable::Labelling) -> bool {
    let rests = rest_of(route).is_some_and(|rest| best.driving > rest.driving);
    let pays_hours = route.vehicle.pays_hours() || route.instance.balance > 0.0;
    (has_choices(route) || rests)
        && (best.violation + best.lateness_cost > 0.0
            || pays_hours && (labelling.is_unlimited() || rests && best.waiting > 0.0))
}

/// Replaces the `choices` if the labelling by the clock beats the `best` outcome so far.
fn choose_by_clock(
    route: &RouteView,
    choices: &mut Choices,
    drive: &mut Drive,
    labelling: &mut timetable::Labelling,
    mut best: Outcome,
) -> Outcome {
    let (is_unlimited, found) = (labelling.is_unlimited(), &mut Choices::default());
    let mut by_clock = Labelling::<Sloped>::new(route, is_unlimited);
    let present = best;
    let mut try_departure = |by_clock: &mut Labelling<Sloped>, departure: f64| {
        let outcome = by_clock.run(departure, drive, found);
        if outcome.beats(&best, route) {
            best = outcome;
            choices.copy_from(found);
        }
        outcome
    };
    let outcome = try_departure(&mut by_clock, present.departure);
    if is_unlimited && departure::may_gain(route, &outcome) {
        let tries = tries(labelling, &outcome, by_clock.effort);
        // A departure that misses a break's window may be followed by one after the break.
        for from in [0.0].into_iter().chain(early_breaks(route).map(|(_, end)| end)) {
            departure::best(route, from, tries, |departure| {
                try_departure(&mut by_clock, departure)
            });
        }
    } else if outcome.violation + outcome.lateness_cost > 0.0 && route.counts_hours() {
        try_departure(&mut by_clock, 0.0);
    }
    labelling.spend(by_clock.effort);
    if best.beats(&present, route) && departure::may_gain(route, &best) {
        let tries = tries(labelling, &best, route.last());
        let found =
            departure::best(route, 0.0, tries, |at| drive.outcome::<Sloped>(route, choices, at));
        best = if found.beats(&best, route) { found } else { best };
    }
    best
}

/// How many departures to try for a route with this `outcome`, if each takes this `effort`.
fn tries(labelling: &timetable::Labelling, outcome: &Outcome, effort: usize) -> Tries {
    if !labelling.is_unlimited() {
        return Tries { exact: 0, coarse: EVALUATION.departures_in_a_step };
    }
    let may_become_feasible = outcome.violation > 0.0 && outcome.time_warp == 0.0;
    let factor = if may_become_feasible { EVALUATION.departure_effort_if_infeasible } else { 1 };
    let exact = (factor * EVALUATION.departure_effort / effort).max(1);
    Tries { exact, coarse: EVALUATION.sampled_departures }
}
