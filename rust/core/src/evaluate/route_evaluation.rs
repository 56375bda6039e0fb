//! The evaluation of one route in the full model: all constraints that have a penalty, joined.

use std::ops::Range;

use super::constraints::{Head, Loads, RouteTotals, Timetables, Timing};
use super::route_view::{Addition, RouteView};
use super::segment::DurationSegment;
use crate::problem::Node;
use crate::workers::Halt;

/// By how much a route breaks its limits, and how long it takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Violations {
    /// The excess over capacities and over the limits on stops and reloads, in units of the first
    /// kind of load.
    pub overload: f64,
    /// The time warp, plus the excess over the limits on duration, driving and distance, in units
    /// of time.
    pub time_violation: f64,
    /// The time from leaving the start to reaching the end, which wages and balance put a price on.
    pub duration: f64,
}

/// A route's violations, and the data of each constraint from which insertions are priced.
#[derive(Clone, Debug, Default)]
pub struct RouteEvaluation {
    pub violations: Violations,
    loads: Loads,
    pub timing: Timing,
    totals: RouteTotals,
    timetables: Timetables,
}

impl RouteEvaluation {
    /// Evaluates a whole route, and forgets the one before.
    pub fn summarise(&mut self, route: &RouteView) -> Violations {
        self.loads.summarise(route);
        self.totals = RouteTotals::of(route);
        let mut segment = DurationSegment::default();
        if route.instance.is_timed() {
            segment = self.timing.summarise(route);
            if Timetables::are_needed(route) {
                segment = self.timetables.best(route);
            }
        }
        self.violations = violations(route, self.loads.overload(), &self.totals, &segment);
        self.violations
    }

    /// A lower bound on the overload with a further customer, wherever it is inserted.
    #[inline(always)]
    pub fn least_overload(&self, route: &RouteView, customer: Node) -> f64 {
        self.loads.least_with(route, customer) + self.totals.with_stops(1).overload(route)
    }

    /// The positions after which inserting a customer might add no more than `time_violation`.
    #[inline(always)]
    pub fn timely_positions(
        &self,
        route: &RouteView,
        customer: Node,
        time_violation: f64,
    ) -> Range<usize> {
        match route.instance.has_windows() && !route.instance.forbids_legs() {
            true => self.timing.timely_positions(
                route,
                customer,
                self.violations.time_violation + time_violation,
            ),
            false => 0..route.last(),
        }
    }

    /// A lower bound on the time violation with a customer inserted after a position, by the
    /// windows alone.
    #[inline(always)]
    pub fn least_time_violation(&self, route: &RouteView, after: usize, customer: Node) -> f64 {
        match route.instance.has_windows() {
            true => self.timing.least_time_warp(route, after, customer),
            false => 0.0,
        }
    }

    /// The timing of the route up to a position.
    #[inline(always)]
    pub fn head(&self, at: usize) -> Head {
        self.timing.head(at)
    }

    /// A lower bound on the time violation of a route made of `head`, the stops up to position
    /// `after`, a further customer and the rest. It moves `head` on to that position.
    #[inline(always)]
    pub fn time_violation_with(
        &self,
        route: &RouteView,
        head: &mut Head,
        after: usize,
        customer: Node,
    ) -> f64 {
        match route.instance.is_timed() {
            true => self.timing.time_warp_with(route, head, after, customer),
            false => 0.0,
        }
    }

    /// A lower bound on the violations of the route with an addition, from its prefixes and
    /// suffixes alone.
    #[inline(always)]
    pub fn estimate(&self, route: &RouteView, addition: &Addition) -> Violations {
        let segment = match route.instance.is_timed() {
            true => self.timing.with(route, addition),
            false => DurationSegment::default(),
        };
        let totals = self.totals.with(route, addition);
        violations(route, self.loads.with(route, addition), &totals, &segment)
    }

    /// Makes an [`Self::estimate`] exact. That takes a pass along the whole route if there are
    /// choices of timing, or if the addition changes which trip carries what. `scratch` is
    /// overwritten. `None` if such a pass is needed after a halt.
    #[inline(always)]
    pub fn refine(
        &self,
        route: &RouteView,
        addition: &Addition,
        estimate: Violations,
        (scratch, nodes): &mut (RouteEvaluation, Vec<Node>),
        halt: &Halt,
    ) -> Option<Violations> {
        let trips_matter =
            route.vehicle.extras.reloads.len() + route.instance.extras.releases.len();
        let across_trips = addition.second.is_some() && trips_matter > 0;
        let with_choices = route.instance.is_timed() && Timetables::are_needed(route);
        if !across_trips && !with_choices {
            return Some(estimate);
        }
        if halt.is_due() {
            return None;
        }
        addition.apply(route.nodes, nodes);
        let longer = &RouteView { nodes, ..*route };
        if across_trips {
            return Some(scratch.summarise(longer));
        }
        let totals = self.totals.with(route, addition);
        let timed = violations(route, 0.0, &totals, &scratch.timetables.best(longer));
        Some(Violations { overload: estimate.overload, ..timed })
    }
}

#[inline(always)]
fn violations(
    route: &RouteView,
    overload: f64,
    totals: &RouteTotals,
    segment: &DurationSegment,
) -> Violations {
    Violations {
        overload: overload + totals.overload(route),
        time_violation: route.vehicle.time_violation(segment) + totals.time_violation(route),
        duration: segment.duration,
    }
}
