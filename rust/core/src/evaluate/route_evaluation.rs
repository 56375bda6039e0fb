//! All that the constraints know of one route.

use std::ops::Range;

use super::constraints::{Allowances, Head, Loads, Timetables, Timing};
use super::route_view::{Addition, Drive};
use super::segment::Span;
use crate::problem::Node;
use crate::workers::Halt;

/// By how much a route breaks its limits, and how long it takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measure {
    /// In units of the first kind of load.
    pub overload: f64,
    pub overtime: f64,
    pub duration: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Ledger {
    pub measure: Measure,
    loads: Loads,
    pub timing: Timing,
    allowances: Allowances,
    timetables: Timetables,
}

impl Ledger {
    /// Starts over with another route.
    pub fn summarise(&mut self, drive: &Drive) -> Measure {
        self.loads.summarise(drive);
        self.allowances = Allowances::of(drive);
        let mut span = Span::default();
        if drive.instance.is_timed() {
            span = self.timing.summarise(drive);
            if Timetables::are_needed(drive) {
                span = self.timetables.best(drive);
            }
        }
        self.measure = measure(drive, self.loads.overload(), &self.allowances, &span);
        self.measure
    }

    /// The least overload with a further customer, wherever it goes.
    #[inline(always)]
    pub fn least_overload(&self, drive: &Drive, customer: Node) -> f64 {
        self.loads.least_with(drive, customer) + self.allowances.with_stops(1).overload(drive)
    }

    /// The positions after which a further customer may add no more than `overtime`.
    #[inline(always)]
    pub fn timely(&self, drive: &Drive, customer: Node, overtime: f64) -> Range<usize> {
        match drive.instance.has_windows() && !drive.instance.forbids_legs() {
            true => self.timing.timely(drive, customer, self.measure.overtime + overtime),
            false => 0..drive.last(),
        }
    }

    /// The least overtime with a further customer after a position, by the windows alone.
    #[inline(always)]
    pub fn least_overtime(&self, drive: &Drive, after: usize, customer: Node) -> f64 {
        match drive.instance.has_windows() {
            true => self.timing.least_lateness(drive, after, customer),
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
    pub fn overtime_with(
        &self,
        drive: &Drive,
        head: &mut Head,
        after: usize,
        customer: Node,
    ) -> f64 {
        match drive.instance.is_timed() {
            true => self.timing.lateness_with(drive, head, after, customer),
            false => 0.0,
        }
    }

    /// The measure of the route with an addition, or less, from its summaries alone.
    #[inline(always)]
    pub fn estimate(&self, drive: &Drive, addition: &Addition) -> Measure {
        let span = match drive.instance.is_timed() {
            true => self.timing.with(drive, addition),
            false => Span::default(),
        };
        let allowances = self.allowances.with(drive, addition);
        measure(drive, self.loads.with(drive, addition), &allowances, &span)
    }

    /// Makes an [`Self::estimate`] exact, which takes a walk along the route if there are choices
    /// of timing, or if the addition changes which trip carries what. `spare` is overwritten.
    /// No walk starts after a halt.
    #[inline(always)]
    pub fn refine(
        &self,
        drive: &Drive,
        addition: &Addition,
        estimate: Measure,
        (spare, nodes): &mut (Ledger, Vec<Node>),
        halt: &Halt,
    ) -> Option<Measure> {
        let trips_matter = drive.vehicle.terms.reloads.len() + drive.instance.extras.releases.len();
        let across_trips = addition.second.is_some() && trips_matter > 0;
        let with_choices = drive.instance.is_timed() && Timetables::are_needed(drive);
        if !across_trips && !with_choices {
            return Some(estimate);
        }
        if halt.is_due() {
            return None;
        }
        addition.apply(drive.nodes, nodes);
        let longer = &Drive { nodes, ..*drive };
        if across_trips {
            return Some(spare.summarise(longer));
        }
        let allowances = self.allowances.with(drive, addition);
        let timed = measure(drive, 0.0, &allowances, &spare.timetables.best(longer));
        Some(Measure { overload: estimate.overload, ..timed })
    }
}

#[inline(always)]
fn measure(drive: &Drive, overload: f64, allowances: &Allowances, span: &Span) -> Measure {
    Measure {
        overload: overload + allowances.overload(drive),
        overtime: drive.vehicle.overtime(span) + allowances.overtime(drive),
        duration: span.duration,
    }
}
