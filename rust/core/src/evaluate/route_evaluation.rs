//! All that the constraints know of one route.

use std::ops::Range;

use super::constraints::{Head, Loads, RouteLimits, Timetables, Timing};
use super::route_view::{Addition, RouteView};
use super::segment::DurationSegment;
use crate::problem::Node;
use crate::workers::Halt;

/// By how much a route breaks its limits, and how long it takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Violations {
    /// In units of the first kind of load.
    pub overload: f64,
    pub time_violation: f64,
    pub duration: f64,
}

#[derive(Clone, Debug, Default)]
pub struct RouteEvaluation {
    pub violations: Violations,
    loads: Loads,
    pub timing: Timing,
    limits: RouteLimits,
    timetables: Timetables,
}

impl RouteEvaluation {
    /// Starts over with another route.
    pub fn summarise(&mut self, route: &RouteView) -> Violations {
        self.loads.summarise(route);
        self.limits = RouteLimits::of(route);
        let mut segment = DurationSegment::default();
        if route.instance.is_timed() {
            segment = self.timing.summarise(route);
            if Timetables::are_needed(route) {
                segment = self.timetables.best(route);
            }
        }
        self.violations = violations(route, self.loads.overload(), &self.limits, &segment);
        self.violations
    }

    /// The least overload with a further customer, wherever it goes.
    #[inline(always)]
    pub fn least_overload(&self, route: &RouteView, customer: Node) -> f64 {
        self.loads.least_with(route, customer) + self.limits.with_stops(1).overload(route)
    }

    /// The positions after which a further customer may add no more than `time_violation`.
    #[inline(always)]
    pub fn timely(&self, route: &RouteView, customer: Node, time_violation: f64) -> Range<usize> {
        match route.instance.has_windows() && !route.instance.forbids_legs() {
            true => {
                self.timing.timely(route, customer, self.violations.time_violation + time_violation)
            }
            false => 0..route.last(),
        }
    }

    /// The least overtime with a further customer after a position, by the windows alone.
    #[inline(always)]
    pub fn least_time_violation(&self, route: &RouteView, after: usize, customer: Node) -> f64 {
        match route.instance.has_windows() {
            true => self.timing.least_time_warp(route, after, customer),
            false => 0.0,
        }
    }

    /// The route up to a position.
    #[inline(always)]
    pub fn head(&self, at: usize) -> Head {
        self.timing.head(at)
    }

    /// The least overtime of a `head`, which moves on to position `after`, a further customer
    /// and the rest of the route.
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

    /// The measure of the route with an addition, or less, from its summaries alone.
    #[inline(always)]
    pub fn estimate(&self, route: &RouteView, addition: &Addition) -> Violations {
        let segment = match route.instance.is_timed() {
            true => self.timing.with(route, addition),
            false => DurationSegment::default(),
        };
        let limits = self.limits.with(route, addition);
        violations(route, self.loads.with(route, addition), &limits, &segment)
    }

    /// Makes an [`Self::estimate`] exact, which takes a walk along the route if there are choices
    /// of timing, or if the addition changes which trip carries what. `scratch` is overwritten.
    /// No walk starts after a halt.
    #[inline(always)]
    pub fn refine(
        &self,
        route: &RouteView,
        addition: &Addition,
        estimate: Violations,
        (scratch, nodes): &mut (RouteEvaluation, Vec<Node>),
        halt: &Halt,
    ) -> Option<Violations> {
        let trips_matter = route.vehicle.terms.reloads.len() + route.instance.extras.releases.len();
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
        let limits = self.limits.with(route, addition);
        let timed = violations(route, 0.0, &limits, &scratch.timetables.best(longer));
        Some(Violations { overload: estimate.overload, ..timed })
    }
}

#[inline(always)]
fn violations(
    route: &RouteView,
    overload: f64,
    limits: &RouteLimits,
    segment: &DurationSegment,
) -> Violations {
    Violations {
        overload: overload + limits.overload(route),
        time_violation: route.vehicle.time_violation(segment) + limits.time_violation(route),
        duration: segment.duration,
    }
}
