//! What a route holds of the rules that depend on the clock: its departure, and what its frozen
//! timeline does not show.
//!
//! Most edits only give their new legs the times of that hour. The route is driven again when an
//! edit may change its lateness, its rests or its rides, and before a step is accepted.

use super::confirmation::Confirmation;
use super::departure;
use super::drive::Drive;
use super::driver::{needed_rest, rest_of};
use super::outcome::Outcome;
use crate::evaluate::route_view::{Addition, Edit, LegSum, RouteView};
use crate::evaluate::segment::DurationSegment;
use crate::evaluate::timetable::{Labelling, Placement, Timetable, TimingScratch};
use crate::evaluate::violations::Violations;
use crate::problem::{Features, Node, larger, smaller};

/// With more rests than this, every leg counts as having one, so every edit drives the route again.
const MOST_RESTS: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub struct RouteClock {
    /// The latest drive's outcome. Later edits are taken off its `spare_driving` and `spare_ride`.
    outcome: Outcome,
    /// Whether the route is as it was driven.
    is_fresh: bool,
    /// The number of legs with a rest, and the end nodes of the first of them.
    legs_with_rests: usize,
    rests_before: [Node; MOST_RESTS],
    /// By how much the true duration passed the timeline's at the latest confirmation. The timeline
    /// does not see what another departure would cost in traffic. Edits keep this.
    hidden_duration: f64,
}

impl RouteClock {
    /// Drives the route and freezes its timeline. The `timetable` has followed the latest edit.
    #[inline(never)]
    pub fn retime(&mut self, route: &RouteView, timetable: &mut Timetable, drive: &mut Drive) {
        let departure = departure_for(route, timetable, timetable.timeline.total());
        self.freeze(route, timetable, drive, departure);
        timetable.departure =
            departure::nearest(route, timetable.departure, timetable.timeline.total());
    }

    /// Follows an edit, which `route` already shows, in place of [`Timetable::follow`].
    #[inline(never)]
    pub fn follow(
        &mut self,
        route: &RouteView,
        (edit, placement): (&Edit, Placement),
        timetable: &mut Timetable,
        drive: &mut Drive,
    ) {
        let ([from, to], timeline) = (edit.between, &timetable.timeline);
        let is_late = self.outcome.lateness_cost > 0.0;
        if route.has(Features::RELEASES)
            || self.outcome.excess > 0.0
            || is_late && !edit.inserts
            || edit.stops.iter().chain([&to]).any(|&node| self.rests_before(node))
        {
            timetable.follow(route, edit, placement);
            return self.retime(route, timetable, drive);
        }
        let (leave, time_warp) =
            (timeline.leave_for(timetable.departure, edit.after), timeline.total().time_warp);
        let old = &timeline.stages()[edit.after + 1..]
            [..if edit.inserts { 1 } else { edit.stops.len() + 1 }];
        let driven: f64 = old.iter().map(|stage| stage.travel).sum();
        let travel = match edit.inserts {
            true => route.travel_via([from, edit.stops[0], to], || leave),
            false => [0.0, route.travel_at(from, to, leave)],
        };
        let detour = travel[0] + travel[1] - driven;
        let next = edit.after + 1 + usize::from(edit.inserts);
        let next_left = timeline.leave(edit.after + old.len());
        let keeps_visit = timetable.follow_with_travel(route, (edit, placement), travel);

        let (timeline, outcome) = (&timetable.timeline, &mut self.outcome);
        outcome.spare_driving -= detour;
        let span = timeline.total().finish - timeline.leave(0);
        if edit.inserts && span > route.instance.shortest_ride_limit() {
            outcome.spare_ride = smaller(
                outcome.spare_ride - larger(timeline.leave(next) - next_left, detour),
                route.instance.max_ride_time(edit.stops[0]) - span,
            );
        }
        let spares_rest = self.legs_with_rests > 0
            && rest_of(route).is_some_and(|rest| outcome.spare_driving > rest.driving);
        let may_pay = route.has(Features::LATENESS)
            && (timeline.total().time_warp > time_warp || is_late && !keeps_visit);
        self.is_fresh = false;
        timetable.departure = departure::nearest(route, timetable.departure, timeline.total());
        if may_pay || spares_rest || smaller(outcome.spare_driving, outcome.spare_ride) < 0.0 {
            self.retime(route, timetable, drive);
        }
    }

    /// Makes the next confirmation drive the route, as after a change of its vehicle.
    pub fn outdate(&mut self) {
        self.is_fresh = false;
    }

    /// Confirms the route. Returns the time violation that its timeline then misses, which may be
    /// negative.
    #[inline(never)]
    pub fn confirm(
        &mut self,
        route: &RouteView,
        timetable: &mut Timetable,
        drive: &mut Drive,
        labelling: &mut Labelling,
    ) -> f64 {
        if !self.is_fresh
            || timetable.departure > 0.0 && timetable.departure != self.outcome.departure
        {
            self.freeze(route, timetable, drive, timetable.departure);
        }
        let mut confirmation =
            Confirmation { route, timetable, drive, labelling, best: self.outcome };
        if confirmation.run() {
            let departure = confirmation.best.departure;
            self.freeze(route, timetable, drive, departure);
        }
        let (timing, outcome) = (timetable.timeline.total(), &self.outcome);
        self.hidden_duration = outcome.duration - timing.duration();
        outcome.violation - (route.vehicle.time_violation(timing) + outcome.excess)
    }

    /// What [`Self::confirm`] can hope to save on a route without choices of windows and breaks,
    /// whose time violation costs this `penalty`. It is no true bound: the wages that another departure
    /// saves in traffic are left out, since counting them would have every step confirmed.
    #[inline(always)]
    pub fn most_gain(&self, route: &RouteView, penalty: f64) -> f64 {
        let rests = needed_rest(route, self.outcome.driving);
        let (vehicle, duration) = (route.vehicle, self.outcome.duration);
        let wages_of_a_rest = rests
            .map_or(0.0, |rest| vehicle.wages(duration) - vehicle.wages(duration - rest.length));
        match rests.is_some() || route.counts_hours() || departure::may_gain_by_delay(route) {
            true => penalty + self.outcome.lateness_cost + wages_of_a_rest,
            false => 0.0,
        }
    }

    /// Adds what the timeline does not show to the `violations` that it gives.
    #[inline(always)]
    pub fn add_to(&self, violations: &mut Violations) {
        violations.time_violation += self.outcome.excess;
        violations.duration += self.hidden_duration;
        violations.lateness_cost += self.outcome.lateness_cost;
    }

    /// The route's timing with an addition, in constant time for a single stop. It tends to be too
    /// hopeful, and [`Self::needs_drive`] tells when. Its time warp may yet become lateness.
    #[inline(always)]
    pub fn estimate_with(
        &self,
        route: &RouteView,
        timetable: &Timetable,
        addition: &Addition,
        scratch: &mut TimingScratch,
    ) -> DurationSegment {
        match self.can_estimate(route, timetable, addition) {
            true => timetable.with(route, addition, scratch),
            false => *timetable.timeline.total(),
        }
    }

    /// Whether the estimated `timing` with an addition may be far from the truth.
    #[inline(always)]
    pub fn needs_drive(
        &self,
        route: &RouteView,
        timetable: &Timetable,
        addition: &Addition,
        timing: &DurationSegment,
    ) -> bool {
        let (timeline, until) =
            (&timetable.timeline, addition.second.map_or(addition.after, |it| it.0));
        let detour = || addition.on(route.nodes).sum(|from, to| route.travel(from, to));
        let may_outlast_a_ride = || {
            let leave = timeline.leave(addition.after);
            let delay = |(_, node): (usize, Node)| {
                let wait = larger(route.instance.windows[node as usize][0] - leave, 0.0);
                wait + route.service(node)
            };
            detour() + addition.stops().map(delay).sum::<f64>() > self.outcome.spare_ride
                || route.instance.max_ride_time(addition.node) < timing.finish - leave
        };
        route.has(Features::LATENESS) && timing.time_warp > timeline.total().time_warp
            || !self.can_estimate(route, timetable, addition)
            || self.outcome.spare_driving.is_finite() && detour() > self.outcome.spare_driving
            || route.nodes[addition.after + 1..=until + 1]
                .iter()
                .any(|&node| self.rests_before(node))
            || timing.finish - timeline.leave(0) > route.instance.shortest_ride_limit()
                && may_outlast_a_ride()
    }

    /// Drives the route with an addition, whose estimated `timing` is known. Returns the true timing
    /// and the clock that the route would then have.
    #[inline(never)]
    pub fn drive_with(
        &self,
        route: &RouteView,
        timetable: &Timetable,
        (addition, timing): (&Addition, &DurationSegment),
        (scratch, drive): (&mut TimingScratch, &mut Drive),
    ) -> (DurationSegment, Self) {
        let (nodes, choices) = timetable.add_to_copy(route, addition, scratch);
        let departure = departure_for(route, timetable, timing);
        let outcome = drive.freeze(&RouteView { nodes, ..*route }, choices, departure);
        (drive.timing(), Self { outcome, ..*self })
    }

    fn freeze(
        &mut self,
        route: &RouteView,
        timetable: &mut Timetable,
        drive: &mut Drive,
        time: f64,
    ) {
        self.outcome = drive.freeze(route, &timetable.choices, time);
        timetable.timeline.swap_stages(&mut drive.stages);
        (timetable.departure, self.is_fresh) = (self.outcome.departure, true);
        self.legs_with_rests = drive.rests_before.len();
        self.rests_before.iter_mut().zip(&drive.rests_before).for_each(|(to, &node)| *to = node);
    }

    /// Whether [`Timetable::with`] would keep the lateness that is paid for.
    #[inline(always)]
    fn can_estimate(&self, route: &RouteView, timetable: &Timetable, addition: &Addition) -> bool {
        self.outcome.lateness_cost == 0.0 || timetable.keeps_stages(route, addition)
    }

    /// Whether the leg to a node may hold a rest.
    #[inline(always)]
    fn rests_before(&self, node: Node) -> bool {
        self.rests_before.get(..self.legs_with_rests).is_none_or(|nodes| nodes.contains(&node))
    }
}

/// The departure at which to drive a changed route, whose rough `timing` is known. A frozen timeline
/// can correct a wrong departure, unless that was paid for by lateness.
#[inline(always)]
fn departure_for(route: &RouteView, timetable: &Timetable, timing: &DurationSegment) -> f64 {
    match route.has(Features::LATENESS) || !route.counts_hours() {
        true => departure::nearest(route, timetable.departure, timing),
        false => timetable.departure,
    }
}
