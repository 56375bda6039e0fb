//! The evaluation of one route: all constraints that have a penalty, joined.
//!
//! Edits keep it up to date quickly, and [`RouteEvaluation::confirm`] makes it exact. A constraint
//! that needs a walk along the whole route belongs there, and may be left out until then.

use std::ops::Range;

use super::clock::{Drive, RouteClock};
use super::constraints::{Loads, RouteTotals};
use super::route_view::{Addition, Edit, LegSum, RouteView};
use super::segment::DurationSegment;
use super::timetable::{
    Labelling, Placement, Timetable, TimingScratch, has_choices, limits_break_loads,
};
use super::violations::Violations;
use crate::problem::{Features, Node, Task, smaller};

/// The data of each constraint, from which a route and insertions into it are priced. The data of a
/// constraint that the instance does not use stays empty.
#[derive(Clone, Debug, Default)]
pub struct RouteEvaluation {
    pub loads: Loads,
    pub timetable: Timetable,
    pub clock: RouteClock,
    drive: Drive,
    totals: RouteTotals,
    /// Only with `Features::PAID_SETUPS`.
    setup_time: f64,
    /// The time violation of the breaks that have too much on board.
    break_load_violation: f64,
    /// The part of the time violation that only [`Self::confirm`] finds. An edit resets it.
    confirmed_violation: f64,
}

impl RouteEvaluation {
    /// The exact evaluation of a route.
    pub fn of(route: &RouteView) -> Self {
        let mut evaluation = Self::default();
        evaluation.evaluate(route);
        evaluation.confirm(route, &mut Labelling::default());
        evaluation
    }

    /// Evaluates a whole route, and forgets the one before.
    pub fn evaluate(&mut self, route: &RouteView) {
        if route.has(Features::TIMED) {
            self.timetable.evaluate(route);
        }
        self.timetable.lighten_breaks(route);
        self.evaluate_sums(route);
        if route.has(Features::CLOCK) {
            self.clock = RouteClock::default();
            self.timetable.departure = self.timetable.timeline.total().earliest();
            self.retime(route);
        }
    }

    /// Follows the replacement of the stops at the `old` positions by `count` others, which `route`
    /// already shows.
    pub fn replace(&mut self, route: &RouteView, old: Range<usize>, count: usize) {
        if route.has(Features::TIMED) {
            self.timetable.replace(route, old, count);
        }
        self.timetable.lighten_breaks(route);
        self.evaluate_sums(route);
        self.retime(route);
    }

    /// As [`Self::evaluate`] for a route whose timetable still holds.
    pub fn evaluate_sums(&mut self, route: &RouteView) {
        self.loads.evaluate(route);
        if route.has(Features::ROUTE_LIMITS) {
            self.totals = RouteTotals::of(route);
        }
        if route.has(Features::PAID_SETUPS) {
            self.setup_time = setup_time(route, route.nodes);
        }
        if route.has(Features::BREAK_LOADS) {
            self.break_load_violation = self.timetable.break_load_violation(route);
        }
        self.clock.outdate();
        self.confirmed_violation = 0.0;
    }

    /// Follows an edit, which `route` already shows. An inserted stop gets the given `placement`.
    #[inline(always)]
    pub fn follow(&mut self, route: &RouteView, edit: &Edit, placement: Placement) {
        self.loads.follow(route, edit);
        if route.has(Features::ROUTE_LIMITS) {
            self.totals = self.totals.after(route, edit);
        }
        if route.has(Features::CLOCK) {
            self.clock.follow(route, (edit, placement), &mut self.timetable, &mut self.drive);
        } else if route.has(Features::TIMED) {
            self.timetable.follow(route, edit, placement);
        }
        if route.has(Features::PAID_SETUPS) {
            self.setup_time += setup_time(route, edit);
        }
        if limits_break_loads(route) {
            self.follow_break_loads(route, edit);
        }
        self.confirmed_violation = 0.0;
    }

    /// Breaks move only once a task is inserted whole. Until then, a pickup's load would seem to stay
    /// on board.
    #[inline(never)]
    fn follow_break_loads(&mut self, route: &RouteView, edit: &Edit) {
        let node = edit.stops[0];
        let is_pickup = matches!(route.instance.task(node), Task::Shipment([it, _]) if it == node);
        self.break_load_violation = self.timetable.break_load_violation(route);
        if self.break_load_violation > 0.0
            && edit.inserts
            && !is_pickup
            && self.timetable.lighten_breaks(route)
        {
            self.retime(route);
            self.break_load_violation = self.timetable.break_load_violation(route);
        }
    }

    /// Brings the rules that depend on the clock up to date with the timetable.
    #[inline(always)]
    pub fn retime(&mut self, route: &RouteView) {
        if route.has(Features::CLOCK) {
            self.clock.retime(route, &mut self.timetable, &mut self.drive);
        }
    }

    /// Makes the evaluation exact, if the `labelling` can still afford that. If not, the route can
    /// be driven as evaluated, but a better timetable may exist.
    pub fn confirm(&mut self, route: &RouteView, labelling: &mut Labelling) {
        if route.has(Features::CLOCK) {
            self.confirmed_violation =
                self.clock.confirm(route, &mut self.timetable, &mut self.drive, labelling);
        } else if has_choices(route) {
            self.timetable.improve(route, labelling);
            self.confirmed_violation =
                self.timetable.eager_time_warp(route, &mut labelling.choices);
        }
        if limits_break_loads(route) {
            self.break_load_violation = self.timetable.break_load_violation(route);
            if route.has(Features::CLOCK) {
                // The clock's confirmation has counted it too.
                self.confirmed_violation -= self.break_load_violation;
            }
        }
    }

    /// Gives `saved` the present state, before an edit or an evaluation that must follow.
    #[inline(always)]
    pub fn save_to(&mut self, saved: &mut Self, features: Features) {
        saved.confirmed_violation = self.confirmed_violation;
        if features.contains(Features::ROUTE_LIMITS) {
            saved.totals = self.totals;
        }
        if features.intersects(Features::PAID_SETUPS | Features::BREAK_LOADS) {
            (saved.setup_time, saved.break_load_violation) =
                (self.setup_time, self.break_load_violation);
        }
        if features.intersects(Features::CLOCK) {
            saved.clock = self.clock;
        }
        self.loads.save_to(&mut saved.loads, features);
        saved.timetable.copy_from(&self.timetable, features);
    }

    /// A lower bound on the overload with a further customer, wherever it is inserted.
    #[inline(always)]
    pub fn least_overload(&self, route: &RouteView, customer: Node) -> f64 {
        let overload = self.loads.least_with(route, customer);
        match route.has(Features::ROUTE_LIMITS) {
            true => overload + self.totals.with_stops(route, [customer], 1.0).overload(route),
            false => overload,
        }
    }

    /// The violations of the route with an addition, as [`Timetable::with`] times it.
    #[inline(always)]
    pub fn with(
        &self,
        route: &RouteView,
        addition: &Addition,
        scratch: &mut TimingScratch,
    ) -> Violations {
        let timing = match route.has(Features::TIMED) {
            true => self.timetable.with(route, addition, scratch),
            false => DurationSegment::default(),
        };
        let totals = || self.totals.with(route, addition);
        let mut violations = violations(route, self.loads.with(route, addition), totals, &timing);
        violations.setup_time = self.setup_time_with(route, addition);
        if limits_break_loads(route) {
            violations.time_violation +=
                self.timetable.break_load_violation_with(route, (addition, &timing), scratch);
        }
        violations
    }

    #[inline(always)]
    fn setup_time_with(&self, route: &RouteView, addition: &Addition) -> f64 {
        match route.has(Features::PAID_SETUPS) {
            true => self.setup_time + setup_time(route, &addition.on(route.nodes)),
            false => 0.0,
        }
    }

    /// As [`Self::with`] where rules depend on the clock. The route is driven with the addition only
    /// if an estimate may be far off, and `is_promising`.
    #[inline(always)]
    pub fn with_clock(
        &self,
        route: &RouteView,
        addition: &Addition,
        (scratch, drive): (&mut TimingScratch, &mut Drive),
        is_promising: impl FnOnce(&Violations) -> bool,
    ) -> Violations {
        let Self { clock, timetable, .. } = self;
        let overload = self.loads.with(route, addition);
        let timing = clock.estimate_with(route, timetable, addition, scratch);
        let mut further_violation = self.confirmed_violation;
        if limits_break_loads(route) {
            further_violation +=
                timetable.break_load_violation_with(route, (addition, &timing), scratch);
        }
        let joined = |timing: &DurationSegment, clock: &RouteClock| {
            let mut joined =
                violations(route, overload, || self.totals.with(route, addition), timing);
            clock.add_to(&mut joined);
            joined.time_violation = (joined.time_violation + further_violation).max(0.0);
            joined.setup_time = self.setup_time_with(route, addition);
            joined
        };
        let mut estimate = joined(&timing, clock);
        if route.has(Features::LATENESS) {
            let cheapest = route.instance.cheapest_lateness();
            let added = (timing.time_warp - timetable.timeline.total().time_warp).max(0.0);
            let lateness = smaller(added, cheapest.most);
            estimate.time_violation -= lateness;
            estimate.lateness_cost += cheapest.cost * lateness;
            estimate.duration -= lateness;
        }
        if !(clock.needs_drive(route, timetable, addition, &timing) && is_promising(&estimate)) {
            return estimate;
        }
        let (timing, clock) =
            clock.drive_with(route, timetable, (addition, &timing), (scratch, drive));
        joined(&timing, &clock)
    }

    #[inline(always)]
    pub fn violations(&self, route: &RouteView) -> Violations {
        let mut violations =
            violations(route, self.loads.overload, || self.totals, &self.timetable.total(route));
        if route.has(Features::CLOCK) {
            self.clock.add_to(&mut violations);
        }
        if route.has(Features::BREAK_LOADS) {
            violations.time_violation += self.break_load_violation;
        }
        if route.has(Features::PAID_SETUPS) {
            violations.setup_time = self.setup_time;
        }
        violations.time_violation += self.confirmed_violation;
        violations
    }
}

#[inline(always)]
fn setup_time(route: &RouteView, legs: &(impl LegSum + ?Sized)) -> f64 {
    legs.sum(|from, to| route.setup(from, to))
}

#[inline(always)]
fn violations(
    route: &RouteView,
    overload: f64,
    totals: impl FnOnce() -> RouteTotals,
    timing: &DurationSegment,
) -> Violations {
    let time_violation = route.vehicle.time_violation(timing);
    let mut violations = Violations {
        overload,
        time_violation,
        duration: timing.duration(),
        ..Violations::default()
    };
    if route.has(Features::ROUTE_LIMITS) {
        let totals = totals();
        violations.overload += totals.overload(route);
        violations.time_violation += totals.time_violation(route);
    }
    violations
}
