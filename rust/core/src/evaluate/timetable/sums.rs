//! The timing of a route whose duration is the sum of its travel and service times.

use super::stages::{departure, ending};
use crate::evaluate::route_view::{LegSum, RouteView};
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Features, Node, larger};

/// Only the route's start and end have windows that can bind.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeSums {
    start: DurationSegment,
    end: DurationSegment,
    /// The travel and service time.
    pub busy: f64,
    /// The number of legs that break the order of backhauls.
    forbidden: f64,
}

impl TimeSums {
    pub fn of(route: &RouteView) -> Self {
        let mut sums =
            Self { start: departure(route, 0.0), end: ending(route, &[]), ..Self::default() };
        sums.add(route, route.nodes);
        sums
    }

    /// Adds some legs, or takes them away.
    #[inline(always)]
    pub fn add(&mut self, route: &RouteView, legs: &(impl LegSum + ?Sized)) {
        self.busy += legs.sum(
            #[inline(always)]
            |from: Node, to: Node| larger(route.travel(from, to), 0.0) + route.work(from, to),
        );
        if route.has(Features::FORBIDDEN_LEGS) {
            self.forbidden += legs.sum(
                #[inline(always)]
                |from, to| f64::from(route.travel(from, to) < 0.0),
            );
        }
    }

    #[inline(always)]
    pub fn total(&self, route: &RouteView) -> DurationSegment {
        let total = self.start.then(larger(self.busy, 0.0), &self.end);
        let forbidden = self.forbidden * route.instance.time_unit();
        DurationSegment { time_warp: total.time_warp + forbidden, ..total }
    }
}
