//! Limits on a route's sums: its stops, reloads, distance and driving time.

use crate::evaluate::route_view::{Addition, Edit, LegSum, RouteView};
use crate::problem::{Features, HiddenTotals, Node, larger, lenient};
use crate::tuning::EVALUATION;

/// A route's sums. Distance and driving are kept only where they are limited. In traffic, driving is
/// left to `evaluate::clock`.
#[derive(Clone, Copy, Debug, Default)]
pub struct RouteTotals {
    pub stops: f64,
    pub reloads: f64,
    pub distance: f64,
    pub driving: f64,
}

/// The length of a leg. That of a forbidden leg is 0, since it already counts as time warp. So is
/// that of a fixed edge, whose length is among the hidden totals.
fn length(route: &RouteView, from: Node, to: Node) -> f64 {
    let length = route.instance.length(route.vehicle.extras.profile, from, to);
    if length.is_finite() && route.instance.fixed_length(from, to).is_none() { length } else { 0.0 }
}

impl RouteTotals {
    /// No edit inserts or removes a stop with hidden totals, so only this counts them.
    pub fn of(route: &RouteView) -> Self {
        let (stops, hidden) = (&route.nodes[1..route.last()], route.instance.hidden_totals());
        let mut totals = Self::default()
            .with_stops(route, stops.iter().copied(), 1.0)
            .with_legs(route, route.nodes);
        for more in stops.iter().map_while(|&stop| hidden.get(stop as usize)) {
            totals.stops += more.stops;
            totals.distance += more.distance;
            totals.driving += more.driving;
        }
        totals
    }

    /// What two contracted stops hide if they stand for these consecutive `customers`, on any
    /// vehicle with the route's profile and pace.
    pub fn hidden(route: &RouteView, customers: &[Node]) -> HiddenTotals {
        HiddenTotals {
            stops: customers.len() as f64 - 2.0,
            distance: customers.sum(|from, to| length(route, from, to)),
            driving: customers.sum(|from, to| larger(route.travel(from, to), 0.0)),
        }
    }

    /// The sums after an edit.
    #[inline(always)]
    pub fn after(self, route: &RouteView, edit: &Edit) -> Self {
        self.with_stops(route, edit.stops.iter().copied(), edit.sign()).with_legs(route, edit)
    }

    #[inline(always)]
    pub fn with(self, route: &RouteView, addition: &Addition) -> Self {
        self.with_stops(route, addition.stops().map(|(_, node)| node), 1.0)
            .with_legs(route, &addition.on(route.nodes))
    }

    /// Counts `stops` in, or out if the `sign` is −1.
    #[inline(always)]
    pub fn with_stops(
        mut self,
        route: &RouteView,
        stops: impl IntoIterator<Item = Node>,
        sign: f64,
    ) -> Self {
        for node in stops {
            match route.instance.is_customer(node) {
                true => self.stops += sign,
                false => self.reloads += sign,
            }
        }
        self
    }

    #[inline(always)]
    fn with_legs(mut self, route: &RouteView, legs: &(impl LegSum + ?Sized)) -> Self {
        if route.vehicle.extras.max_distance.is_finite() {
            self.distance += legs.sum(|from, to| length(route, from, to));
        }
        if route.vehicle.extras.max_driving.is_finite() && !route.has(Features::TRAFFIC) {
            self.driving += legs.sum(|from, to| larger(route.travel(from, to), 0.0));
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
