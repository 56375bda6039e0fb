//! The confirmation of a route that depends on the clock: it looks for a better departure and better
//! choices. With an unlimited budget of labels, it looks thoroughly.

use super::choices::{Labelling, early_breaks};
use super::departure::{self, Tries};
use super::drive::Drive;
use super::driver::needed_rest;
use super::outcome::Outcome;
use super::time::Sloped;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::timetable::{self, Choices, Timetable, has_choices};
use crate::tuning::EVALUATION;

pub struct Confirmation<'a> {
    pub route: &'a RouteView<'a>,
    pub timetable: &'a mut Timetable,
    pub drive: &'a mut Drive,
    /// Its budget pays for all that is tried.
    pub labelling: &'a mut timetable::Labelling,
    /// The best outcome so far, which is that of the timetable's choices.
    pub best: Outcome,
}

impl Confirmation<'_> {
    /// Starts from a timeline that is frozen at the `best` outcome. Returns whether it no longer is.
    pub fn run(&mut self) -> bool {
        let (route, departure) = (self.route, self.best.departure);
        let mut has_changed = has_choices(route) && self.improve_on_timeline();
        self.leave_in_time();
        if self.labelling.is_affordable() {
            self.search_departure();
        }
        if self.labelling.is_affordable() && self.may_choose_better() && self.choose_by_clock() {
            has_changed = true;
            self.search_departure();
        }
        has_changed || self.best.departure != departure
    }

    /// Lets the frozen timeline move breaks and choose windows, unless the drive with those is worse.
    /// Returns whether the timeline has changed.
    fn improve_on_timeline(&mut self) -> bool {
        let Self { route, timetable, drive, .. } = self;
        drive.spare_choices.copy_from(&timetable.choices);
        let is_retimed = timetable.improve(route, self.labelling);
        if timetable.choices != drive.spare_choices {
            let time = departure::nearest(route, self.best.departure, timetable.timeline.total());
            let outcome = drive.outcome::<f64>(route, &timetable.choices, time);
            match self.best.beats(&outcome, route) {
                true => timetable.choices.copy_from(&drive.spare_choices),
                false => self.best = outcome,
            }
        }
        is_retimed
    }

    /// A departure that a frozen timeline gave may be a little too late in traffic.
    fn leave_in_time(&mut self) {
        if self.best.time_warp > 0.0 && self.route.counts_hours() {
            let (route, choices) = (self.route, &self.timetable.choices);
            let drive = &mut |time| self.drive.outcome::<Sloped>(route, choices, time);
            let found = departure::latest_on_time(drive(self.best.departure), [0.0, 0.0], drive);
            self.keep_if_better(found);
        }
    }

    fn search_departure(&mut self) {
        let (route, choices) = (self.route, &self.timetable.choices);
        if departure::may_gain(route, &self.best) {
            let (tries, mut drives) = (self.tries(&self.best, route.last()), 0);
            let found = departure::best(route, 0.0, tries, |time| {
                drives += 1;
                self.drive.outcome::<Sloped>(route, choices, time)
            });
            self.labelling.spend(drives * route.last());
            self.keep_if_better(found);
        }
    }

    fn keep_if_better(&mut self, found: Outcome) {
        if found.beats(&self.best, self.route) {
            self.best = found;
        }
    }

    /// Whether choices that follow the clock might beat those of the timeline.
    fn may_choose_better(&self) -> bool {
        let (route, best) = (self.route, &self.best);
        let rests = needed_rest(route, best.driving).is_some();
        let pays_hours = route.vehicle.pays_hours() || route.instance.balance > 0.0;
        (has_choices(route) || rests)
            && (best.violation + best.lateness_cost > 0.0
                || pays_hours && (self.labelling.is_unlimited() || rests && best.waiting > 0.0))
    }

    /// Takes the choices of the labelling by the clock if they are better, and returns whether so.
    fn choose_by_clock(&mut self) -> bool {
        let (route, present) = (self.route, self.best);
        let is_worth_it = route.last() <= EVALUATION.thoroughly_timed_stops
            || present.violation > present.time_warp;
        let mut by_clock =
            Labelling::<Sloped>::new(route, self.labelling.is_unlimited() && is_worth_it);
        let found = &mut Choices::default();
        let outcome = self.try_labelling(&mut by_clock, present.departure, found);
        if self.labelling.is_unlimited() && departure::may_gain(route, &outcome) {
            let tries = self.tries(&outcome, by_clock.effort);
            // A departure that misses a break's window may be followed by one after the break.
            let (ends, most) =
                (early_breaks(route).map(|(_, end)| end), EVALUATION.most_breaks_tried_in_full);
            let count = if route.vehicle.extras.breaks.len() <= most {
                most
            } else {
                EVALUATION.further_breaks_tried
            };
            for from in [0.0].into_iter().chain(ends.take(count)) {
                departure::best(route, from, tries, |time| {
                    self.try_labelling(&mut by_clock, time, found)
                });
            }
        } else if outcome.violation + outcome.lateness_cost > 0.0 && route.counts_hours() {
            self.try_labelling(&mut by_clock, 0.0, found);
        }
        self.labelling.spend(by_clock.effort);
        self.best.beats(&present, route)
    }

    /// `found` is a buffer.
    fn try_labelling(
        &mut self,
        by_clock: &mut Labelling<Sloped>,
        departure: f64,
        found: &mut Choices,
    ) -> Outcome {
        let outcome = by_clock.run(departure, self.drive, found);
        if outcome.beats(&self.best, self.route) {
            self.best = outcome;
            self.timetable.choices.copy_from(found);
        }
        outcome
    }

    /// How many departures to try for a route with this `outcome`, if each takes this `effort`.
    fn tries(&self, outcome: &Outcome, effort: usize) -> Tries {
        if !self.labelling.is_unlimited() {
            // The departures that keep a limit on driving may be few, so breakpoints are tried too.
            let is_hard = outcome.violation > 0.0 && departure::may_gain_by_delay(self.route);
            let exact = if is_hard { EVALUATION.departure_effort_in_a_step / effort } else { 0 };
            return Tries { exact, coarse: EVALUATION.departures_in_a_step };
        }
        let may_become_feasible = outcome.violation > 0.0 && outcome.time_warp == 0.0;
        let factor =
            if may_become_feasible { EVALUATION.departure_effort_if_infeasible } else { 1 };
        let exact = (factor * EVALUATION.departure_effort / effort).max(1);
        Tries { exact, coarse: exact.clamp(2, EVALUATION.sampled_departures) }
    }
}
