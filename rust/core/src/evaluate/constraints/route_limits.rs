//! Limits on a route's sums: its stops, reloads, distance and driving time.

use crate::evaluate::route_view::{Addition, RouteView};
use crate::problem::{Node, larger, lenient};
use crate::tuning::EVALUATION;

/// A route's sums. Distance and driving stay zero where they are not limited.
#[derive(Clone, Copy, Debug, Default)]
pub struct RouteTotals {
    stops: f64,
    reloads: f64,
    distance: f64,
    driving: f64,
}

/// The length of a leg. That of a forbidden leg is 0, since it already counts as time warp.
#[inline(always)]
fn length(route: &RouteView, from: Node, to: Node) -> f64 {
    let length = route.instance.length(route.vehicle.extras.profile, from, to);
    if length.is_finite() { length } else { 0.0 }
}

impl RouteTotals {
    #[inline(always)]
    pub fn of(route: &RouteView) -> Self {
        let mut reloads = 0.0;
        if !route.vehicle.extras.reloads.is_empty() {
            reloads = (1..route.last()).filter(|&at| route.is_depot(at)).count() as f64;
        }
        let stops = (route.last() - 1) as f64 - reloads;
        Self { stops, reloads, ..Self::default() }
            .with_legs(route, |leg| route.nodes.windows(2).map(|ends| leg(ends[0], ends[1])).sum())
    }

    #[inline(always)]
    pub fn with_stops(self, count: u32) -> Self {
        Self { stops: self.stops + f64::from(count), ..self }
    }

    #[inline(always)]
    pub fn with(mut self, route: &RouteView, addition: &Addition) -> Self {
        for (_, node) in addition.stops() {
            match route.instance.customers().contains(&node) {
                true => self.stops += 1.0,
                false => self.reloads += 1.0,
            }
        }
        self.with_legs(route, |leg| addition.detour(route.nodes, leg))
    }

    /// Adds the distance and the driving time of some legs. `sum` adds up a given function over
    /// those legs.
    #[inline(always)]
    fn with_legs(
        mut self,
        route: &RouteView,
        sum: impl Fn(&dyn Fn(Node, Node) -> f64) -> f64,
    ) -> Self {
        if route.vehicle.extras.max_distance.is_finite() {
            self.distance += sum(&|from, to| length(route, from, to));
        }
        if route.vehicle.extras.max_driving.is_finite() {
            self.driving += sum(&|from, to| larger(route.travel(from, to), 0.0));
        }
        self
    }

    /// A stop or a reload too many weighs as much as the largest demand.
    #[inline(always)]
    pub fn overload(&self, route: &RouteView) -> f64 {
        let extras = &route.vehicle.extras;
        let over = larger(self.stops - extras.max_stops, 0.0)
            + larger(self.reloads - extras.max_reloads, 0.0);
        over * route.instance.load_unit()
    }

    /// Excess driving time, plus excess distance as time: (1 − max distance / distance) × route
    /// time.
    #[inline(always)]
    pub fn time_violation(&self, route: &RouteView) -> f64 {
        let (instance, extras) = (route.instance, &route.vehicle.extras);
        let mut over = larger(self.driving - lenient(extras.max_driving), 0.0);
        if self.distance > lenient(extras.max_distance) {
            over += (1.0 - extras.max_distance / self.distance)
                * EVALUATION.route_time
                * instance.time_unit();
        }
        over
    }
}
