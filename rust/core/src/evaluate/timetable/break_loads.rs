//! Limits on what is on board during a break.
//!
//! They decide on which legs a break may fall, so they are part of a route's choices. A break on a
//! leg with too much load counts as time violation = overload / load unit × time unit. One before
//! the departure has the load of the first leg, and one after the end that of the last.

use super::stages::{Choices, PlacedBreak};
use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Features, entry, larger, lenient};

/// Whether any of the route's breaks has such a limit.
#[inline(always)]
pub fn limits_break_loads(route: &RouteView) -> bool {
    route.has(Features::BREAK_LOADS) && route.vehicle.limits_break_loads()
}

/// The load on each leg of a route whose breaks limit it.
#[derive(Clone, Debug, Default)]
pub struct BreakLoads {
    /// The legs of the first kind of load, then those of the second, and so on. Empty if no break
    /// has a limit.
    loads: Vec<f64>,
}

impl BreakLoads {
    #[inline(always)]
    pub fn of(route: &RouteView) -> Self {
        Self { loads: if limits_break_loads(route) { leg_loads(route) } else { Vec::new() } }
    }

    /// The violation of the break with this index on a leg, which starts at position `leg`.
    #[inline(always)]
    pub fn on_leg(&self, route: &RouteView, index: usize, leg: usize) -> f64 {
        if self.loads.is_empty() { 0.0 } else { self.violation_on(route, index, leg) }
    }

    fn violation_on(&self, route: &RouteView, index: usize, leg: usize) -> f64 {
        let (instance, limits) = (route.instance, &route.vehicle.extras.breaks[index].max_loads);
        let of_kind = |(kind, most): (usize, &f64)| {
            larger(self.loads[kind * route.last() + leg] - most, 0.0) * instance.load_rate(kind)
        };
        let overload = limits.iter().enumerate().map(of_kind).fold(0.0, |sum, more| sum + more);
        overload / instance.load_unit() * instance.time_unit()
    }

    /// The violation of the break with this index, where it is `placed`.
    #[inline(always)]
    pub fn at(&self, route: &RouteView, index: usize, placed: &PlacedBreak) -> f64 {
        self.on_leg(route, index, leg_of(route, placed))
    }

    /// The violation of all the breaks that are chosen.
    #[inline(always)]
    pub fn violation(&self, route: &RouteView, choices: &Choices) -> f64 {
        let breaks = if self.loads.is_empty() { &[] } else { &choices.breaks[..] };
        breaks.iter().enumerate().fold(0.0, |sum, (index, it)| sum + self.at(route, index, it))
    }

    /// The `timing` of some choices, with that violation as further time warp.
    #[inline(always)]
    pub fn added_to(
        &self,
        route: &RouteView,
        choices: &Choices,
        timing: &DurationSegment,
    ) -> DurationSegment {
        DurationSegment { time_warp: timing.time_warp + self.violation(route, choices), ..*timing }
    }

    /// Moves the breaks that have too much on board to the nearest earlier legs that are light
    /// enough, or to the nearest later ones, if that lowers the route's time violation. Returns by
    /// how much it does.
    pub fn lighten(&self, route: &RouteView, choices: &mut Choices) -> f64 {
        if self.violation(route, choices) == 0.0 {
            return 0.0;
        }
        let total = |choices: &Choices| {
            let stages = (1..=route.last()).map(|at| choices.stage(route, at));
            let timing = stages.fold(choices.stage(route, 0).visit, |sum, it| sum.through(&it));
            route.vehicle.time_violation(&timing) + self.violation(route, choices)
        };
        let (before, candidates) =
            (total(choices), [self.earlier(route, choices), self.later(route, choices)]);
        let mut least = before;
        for breaks in candidates {
            if breaks == choices.breaks {
                continue;
            }
            let held = std::mem::replace(&mut choices.breaks, breaks);
            match total(choices) {
                violation if violation < least => least = violation,
                _ => choices.breaks = held,
            }
        }
        before - least
    }

    /// The breaks, each on the last leg up to its own that is light enough. They keep their order.
    fn earlier(&self, route: &RouteView, choices: &Choices) -> Vec<PlacedBreak> {
        let (mut breaks, mut bound) = (choices.breaks.clone(), None);
        for (index, placed) in breaks.iter_mut().enumerate().rev() {
            let own = leg_of(route, placed);
            let last = bound.map_or(own, |bound| own.min(bound));
            let leg =
                (0..=last).rfind(|&leg| self.on_leg(route, index, leg) == 0.0).unwrap_or(last);
            if leg != own || bound == Some(own) && placed.position > 0 {
                (placed.position, placed.after_reload, bound) = (leg + 1, false, Some(leg));
            }
        }
        breaks
    }

    /// Likewise, each on the first leg from its own on.
    fn later(&self, route: &RouteView, choices: &Choices) -> Vec<PlacedBreak> {
        let (mut breaks, mut bound) = (choices.breaks.clone(), None);
        for (index, placed) in breaks.iter_mut().enumerate() {
            let own = leg_of(route, placed);
            let first = bound.map_or(own, |bound| own.max(bound));
            let is_light = |&leg: &usize| self.on_leg(route, index, leg) == 0.0;
            let leg = (first..route.last()).find(is_light).unwrap_or(first);
            if leg != own || bound == Some(own) && placed.position != PlacedBreak::AFTER_END {
                (placed.position, placed.after_reload, bound) = (leg + 1, false, Some(leg));
            }
        }
        breaks
    }
}

/// The leg whose load is on board during a break.
#[inline(always)]
fn leg_of(route: &RouteView, placed: &PlacedBreak) -> usize {
    let leg = placed.position.saturating_sub(usize::from(!placed.after_reload));
    leg.min(route.last() - 1)
}

/// The loads of each kind on each leg, less the rounding error that adding and taking away the
/// route's amounts can leave. A limit of 0 would not tolerate that.
#[inline(never)]
fn leg_loads(route: &RouteView) -> Vec<f64> {
    let mut loads = vec![0.0; route.instance.load_kinds() * route.last()];
    for (kind, legs) in loads.chunks_mut(route.last()).enumerate() {
        let amounts = route.instance.amounts(kind);
        let (mut load, mut shipments, mut peak) = (0.0, 0.0, 0.0);
        for (at, (leg, &node)) in legs.iter_mut().zip(route.nodes).enumerate() {
            if route.is_depot(at) {
                let trip = &route.nodes[at + 1..route.trip_end(at)];
                load = trip.iter().map(|&node| amounts.delivered[node as usize]).sum();
            } else {
                load += entry(amounts.collected, node) - amounts.delivered[node as usize];
                shipments += entry(amounts.shipped, node);
            }
            *leg = load + shipments;
            peak = larger(peak, *leg);
        }
        legs.iter_mut().for_each(|load| *load -= lenient(peak) - peak);
    }
    loads
}
