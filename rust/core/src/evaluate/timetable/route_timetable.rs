//! The timetable that a route holds while it is edited.

use std::ops::Range;

use super::break_loads::{BreakLoads, limits_break_loads};
use super::break_moves::{centre_breaks, is_better};
use super::eager;
use super::labelling::Labelling;
use super::stages::{Choices, PlacedBreak, Placement, has_choices, latest_start};
use super::sums::TimeSums;
use super::timeline::Timeline;
use crate::evaluate::route_view::{Edit, RouteView};
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Features, larger, lenient};

/// One way to time a route. Without time warp it can really be driven, but until
/// [`Self::improve`] has run, other choices may be better.
#[derive(Clone, Debug, Default)]
pub struct Timetable {
    /// Only with `Features::TIMELINE`.
    pub timeline: Timeline,
    pub choices: Choices,
    /// Only with `Features::CLOCK`: when the route leaves, or 0 for as early as it can.
    pub departure: f64,
    /// Used instead of the timeline without that feature.
    pub(super) sums: TimeSums,
}

impl Timetable {
    /// The timing of the whole route. It is all zero unless the instance is timed.
    #[inline(always)]
    pub fn total(&self, route: &RouteView) -> DurationSegment {
        match route.has(Features::TIMELINE) {
            true => *self.timeline.total(),
            false if route.has(Features::TIMED) => self.sums.total(route),
            false => DurationSegment::default(),
        }
    }

    /// Times a whole route, with the choices of an eager driver.
    pub fn evaluate(&mut self, route: &RouteView) {
        match has_choices(route) {
            true => _ = eager::drive(route, &mut self.choices),
            false => self.choices.reset(None),
        }
        self.rebuild(route);
    }

    /// Moves the breaks that have too much on board, if that lowers the time violation. Returns
    /// whether it did.
    #[inline(always)]
    pub fn lighten_breaks(&mut self, route: &RouteView) -> bool {
        let has_moved = limits_break_loads(route)
            && BreakLoads::of(route).lighten(route, &mut self.choices) > 0.0;
        if has_moved {
            self.rebuild(route);
        }
        has_moved
    }

    /// The time violation of the breaks that have too much on board. The timeline does not show it.
    pub fn break_load_violation(&self, route: &RouteView) -> f64 {
        BreakLoads::of(route).violation(route, &self.choices)
    }

    /// Drops the choices, which leaves a lower bound on the timing of the route and of insertions.
    pub fn relax(&mut self, route: &RouteView) {
        self.choices.reset(None);
        self.rebuild(route);
    }

    fn rebuild(&mut self, route: &RouteView) {
        match route.has(Features::TIMELINE) {
            true => self.timeline.set(route.nodes.len(), |at| self.choices.stage(route, at)),
            false => self.sums = TimeSums::of(route),
        }
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self, features: Features) {
        if features.contains(Features::TIMELINE) {
            self.timeline.copy_from(&other.timeline);
        } else if features.contains(Features::TIMED) {
            self.sums = other.sums;
        }
        if features.intersects(Features::CLOCK) {
            self.departure = other.departure;
        }
        if features.intersects(Features::CHOICES | Features::RESTS) {
            self.choices.copy_from(&other.choices);
        }
    }

    /// Follows an edit, which `route` already shows. The other stops keep their choices.
    #[inline(always)]
    pub fn follow(&mut self, route: &RouteView, edit: &Edit, placement: Placement) {
        if !route.has(Features::TIMELINE) {
            return self.sums.add(route, edit);
        }
        let (at, [was_next, next]) = (edit.after + 1, edit.next_positions());
        let keeps_visit = self.follow_choices(route, edit, placement);
        if !keeps_visit || route.has(Features::RELEASES) {
            return self.renew(route, at..was_next, next - at);
        }
        let choices = &self.choices;
        self.timeline.splice(
            at..was_next + 1,
            next + 1 - at,
            #[inline(always)]
            |stages| {
                stages[next - at].travel = route.travel(route.nodes[next - 1], route.nodes[next]);
                if edit.inserts {
                    stages[0] = choices.stage(route, at);
                }
            },
        );
    }

    /// As [`Self::follow`] without release times, if the legs to an inserted stop and to the next
    /// stop take `travel`. Returns whether the visit of the next stop stays as it was.
    #[inline(always)]
    pub fn follow_with_travel(
        &mut self,
        route: &RouteView,
        (edit, placement): (&Edit, Placement),
        [there, onward]: [f64; 2],
    ) -> bool {
        let (at, [was_next, next]) = (edit.after + 1, edit.next_positions());
        let (keeps_visit, choices) = (self.follow_choices(route, edit, placement), &self.choices);
        self.timeline.splice(at..was_next + 1, next + 1 - at, |stages| {
            match keeps_visit {
                true => stages[next - at].travel = onward,
                false => stages[next - at] = choices.stage_after(route, next, onward),
            }
            if edit.inserts {
                stages[0] = choices.stage_after(route, at, there);
            }
        });
        keeps_visit
    }

    /// Lets the choices follow an edit. Returns whether the visit of the next stop stays as it is.
    #[inline(always)]
    fn follow_choices(&mut self, route: &RouteView, edit: &Edit, placement: Placement) -> bool {
        let (at, [was_next, _]) = (edit.after + 1, edit.next_positions());
        let mut keeps_visit = !route.has(Features::SETUPS);
        if route.has(Features::CHOICES) {
            let has_break = |pause: &PlacedBreak| (at..=was_next).contains(&pause.position);
            keeps_visit &= !self.choices.breaks.iter().any(has_break);
            match edit.inserts {
                true => self.choices.insert(at, placement),
                false => self.choices.remove(at, edit.stops.len()),
            }
        }
        keeps_visit
    }

    /// Renews the stages of `count` stops that replace those at the `old` positions, and that of
    /// the next stop. With release times it starts at their trip's depot.
    #[inline(never)]
    fn renew(&mut self, route: &RouteView, old: Range<usize>, count: usize) {
        let first = match route.has(Features::RELEASES) {
            true => route.trip_start(old.start - 1),
            false => old.start,
        };
        let count = old.start + count + 1 - first;
        self.timeline.renew(first..old.end + 1, count, |at| self.choices.stage(route, at));
    }

    /// Follows the replacement of the stops at the `old` positions by `count` others, which `route`
    /// already shows. The other stops keep their choices.
    pub fn replace(&mut self, route: &RouteView, old: Range<usize>, count: usize) {
        if !route.has(Features::TIMELINE) {
            return self.rebuild(route);
        }
        if route.has(Features::CHOICES) {
            eager::choose_between(route, &self.timeline, &mut self.choices, old.clone(), count);
        }
        self.renew(route, old, count);
    }

    /// Finds the best choices, if the `labelling` can afford that. Returns whether any stage was
    /// renewed, if only on trial.
    pub fn improve(&mut self, route: &RouteView, labelling: &mut Labelling) -> bool {
        let loads = &BreakLoads::of(route);
        let has_tried = centre_breaks(route, loads, &mut self.choices, &mut self.timeline);
        let before = loads.added_to(route, &self.choices, self.timeline.total());
        let ideal = DurationSegment::within([0.0, f64::INFINITY], self.least_duration(route));
        if labelling.is_affordable()
            && is_better(route, &ideal, &before)
            && labelling.finds_better(route, &self.choices, &self.timeline)
        {
            self.exchange_choices(route, &mut labelling.choices);
            // The labelling and the timeline can differ slightly on a route that is late.
            if is_better(
                route,
                &before,
                &loads.added_to(route, &self.choices, self.timeline.total()),
            ) {
                self.exchange_choices(route, &mut labelling.choices);
            }
            centre_breaks(route, loads, &mut self.choices, &mut self.timeline);
            return true;
        }
        has_tried
    }

    /// The time warp that the rule of eager breaks adds, where it applies. `scratch` is overwritten.
    pub fn eager_time_warp(&self, route: &RouteView, scratch: &mut Choices) -> f64 {
        match route.instance.extras.eager_breaks && !route.vehicle.extras.breaks.is_empty() {
            true => larger(eager::time_warp(route, scratch) - self.timeline.total().time_warp, 0.0),
            false => 0.0,
        }
    }

    fn exchange_choices(&mut self, route: &RouteView, other: &mut Choices) {
        std::mem::swap(&mut self.choices, other);
        let stage = |at, travel| self.choices.stage_after(route, at, travel);
        self.timeline.rechoose(0..route.nodes.len(), stage);
    }

    /// The time that the route spends waiting, apart from any wait right after a break or a reload.
    #[inline(always)]
    pub fn waiting(&self, route: &RouteView) -> f64 {
        let busy = match route.has(Features::TIMELINE) {
            true => self.timeline.busy_time(),
            false => self.sums.busy,
        };
        larger(self.total(route).duration() - busy, 0.0)
    }

    /// A lower bound on the duration with any choices: the travel and service times, and the breaks
    /// that fit neither before the route nor after it.
    pub fn least_duration(&self, route: &RouteView) -> f64 {
        if !route.vehicle.extras.reloads.is_empty() {
            return 0.0;
        }
        let (stages, nodes, mut busy) =
            (self.timeline.stages(), route.nodes, self.timeline.busy_time());
        for on_one_leg in self.choices.breaks.chunk_by(|a, b| a.position == b.position) {
            if let at @ 1.. = on_one_leg[0].position
                && at < stages.len()
            {
                busy -= stages[at].visit.elapsed - route.work(nodes[at - 1], nodes[at]);
            }
        }
        let ([start, end], breaks) =
            (route.instance.start_and_end_windows(route.vehicle), &route.vehicle.extras.breaks);
        let (mut enclosed, mut latest_end) = (0.0, route.vehicle.extras.shift[1]);
        for pause in breaks.iter().rev() {
            latest_end = latest_start(latest_end, pause);
            let breaks_end = pause.windows[0][0] + pause.duration;
            if breaks_end + busy > lenient(end[1]) && start[0] + busy > lenient(latest_end) {
                enclosed += pause.duration;
            }
        }
        busy + enclosed
    }
}
