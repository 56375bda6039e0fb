//! The timing that a route would have after an insertion or a move, from its present timetable.

use std::ops::RangeInclusive;

use super::break_loads::BreakLoads;
use super::route_timetable::Timetable;
use super::stages::{Choices, PlacedBreak, Placement, Stage, best_open, first_open};
use crate::evaluate::route_view::{Addition, RouteView};
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Features, Node, entry, larger};
use crate::tuning::EVALUATION;

/// Buffers for timing a route that is only being considered.
#[derive(Default)]
pub struct TimingScratch {
    nodes: Vec<Node>,
    choices: Choices,
}

impl Timetable {
    /// The timing of the route with an addition, for the best placement of each added stop. The
    /// time warp is exact for the choices held. So is the duration, if there is no time warp and
    /// the detour saves no time.
    #[inline(always)]
    pub fn with(
        &self,
        route: &RouteView,
        addition: &Addition,
        scratch: &mut TimingScratch,
    ) -> DurationSegment {
        if !route.has(Features::TIMELINE) {
            let mut sums = self.sums;
            sums.add(route, &addition.on(route.nodes));
            return sums.total(route);
        }
        let Addition { after, node, second } = *addition;
        if second.is_some() || self.delays_trip(route, after, node) {
            return self.with_any(route, addition, scratch);
        }
        if !self.is_simple(route, after, node) {
            return self.with_stop(route, after, node).0;
        }
        let window = route.instance.windows[node as usize];
        let [travel, onward] = self.travel_via(route, after, node);
        let visit = DurationSegment::within(window, route.work(route.nodes[after], node));
        self.timeline.with_stage(after, &Stage { travel, visit }, onward)
    }

    /// The time violation of overloaded breaks after an addition, whose `timing` is given. The breaks
    /// may first move to lighter legs, unless the addition itself adds time warp.
    #[inline(never)]
    pub fn break_load_violation_with(
        &self,
        route: &RouteView,
        (addition, timing): (&Addition, &DurationSegment),
        scratch: &mut TimingScratch,
    ) -> f64 {
        self.add_to_copy(route, addition, scratch);
        let longer = &RouteView { nodes: &scratch.nodes, ..*route };
        let loads = BreakLoads::of(longer);
        let violation = loads.violation(longer, &scratch.choices);
        match timing.time_warp > self.timeline.total().time_warp {
            true => violation,
            false => larger(violation - loads.lighten(longer, &mut scratch.choices), 0.0),
        }
    }

    /// The travel times to a node that is inserted after a position, and on from it.
    #[inline(always)]
    fn travel_via(&self, route: &RouteView, after: usize, node: Node) -> [f64; 2] {
        let nodes = [route.nodes[after], node, route.nodes[after + 1]];
        route.travel_via(nodes, || self.timeline.leave_for(self.departure, after))
    }

    /// A lower bound on the time warp that an addition of a customer, perhaps with a reload, adds
    /// by the customer's release time alone. It looks at no leg beyond the two new ones.
    #[inline(always)]
    pub fn least_release_delay(&self, route: &RouteView, addition: &Addition) -> f64 {
        let Addition { after, node, second } = *addition;
        let (instance, timeline) = (route.instance, &self.timeline);
        let is_reloaded_first = !instance.is_customer(node);
        let customer = second.filter(|_| is_reloaded_first).map_or(node, |(_, customer)| customer);
        let released = entry(&instance.extras.releases, customer);
        let (mut head, mut from) = (DurationSegment::within([released, f64::INFINITY], 0.0), node);
        if !is_reloaded_first {
            let start = route.trip_start(after);
            head.finish += timeline.busy_between(start, after);
            from = route.nodes[after];
        }
        let visit =
            DurationSegment::within(instance.windows[customer as usize], route.service(customer));
        let visited = head.then(route.travel_to(from, customer), &visit);
        let onward = route.travel(customer, route.nodes[after + 1]);
        visited.then(onward, &timeline.tail(after + 1)).time_warp - timeline.total().time_warp
    }

    /// Whether [`Self::with`] times an addition without renewing the stages of other stops.
    #[inline(always)]
    pub fn keeps_stages(
        &self,
        route: &RouteView,
        &Addition { after, node, second }: &Addition,
    ) -> bool {
        second.is_none()
            && !self.delays_trip(route, after, node)
            && self.is_simple(route, after, node)
    }

    /// Whether a stop has no choices on a leg, and leaves the visit of the next stop as it is.
    #[inline(always)]
    fn is_simple(&self, route: &RouteView, after: usize, node: Node) -> bool {
        !self.has_options(route, after, node) && !route.changes_setup(after, node)
    }

    /// Whether a node's goods are released too late for the trip that leaves a position.
    #[inline(always)]
    fn delays_trip(&self, route: &RouteView, at: usize, node: Node) -> bool {
        route.has(Features::RELEASES)
            && entry(&route.instance.extras.releases, node)
                > self.timeline.leave(route.trip_start(at))
    }

    /// The best choices for a node that is inserted after a position.
    #[inline(always)]
    pub fn placement(&self, route: &RouteView, after: usize, node: Node) -> Placement {
        match route.instance.is_customer(node) && self.has_options(route, after, node) {
            true => self.with_stop(route, after, node).1,
            false => Placement::default(),
        }
    }

    /// Whether a customer can be placed on a leg in more than one way.
    #[inline(always)]
    fn has_options(&self, route: &RouteView, after: usize, customer: Node) -> bool {
        let options = || {
            self.choices.windows_for(route, customer).len()
                + self.choices.breaks_before(after + 1).len()
        };
        route.has(Features::CHOICES) && options() > 1
    }

    /// Tries a customer in each of its windows, before and after each break of the leg.
    #[inline(never)]
    fn with_stop(
        &self,
        route: &RouteView,
        after: usize,
        node: Node,
    ) -> (DurationSegment, Placement) {
        let (breaks, work) =
            (self.choices.breaks_before(after + 1), route.work(route.nodes[after], node));
        let [there, onward] = self.travel_via(route, after, node);
        let windows = self.choices.windows_for(route, node);
        // Windows that are over before the leg, or open after it, are no better than the nearest.
        let first = first_open(windows, self.timeline.leave(after)).saturating_sub(1);
        let last = first_open(windows, self.timeline.due(after + 1)).max(first);
        let is_open = |window: &&[f64; 2]| window[1] >= self.timeline.leave(after);
        let opens = windows[first..].iter().find(is_open).map_or(0.0, |window| window[0]);
        let mut best: Option<(DurationSegment, Placement)> = None;
        for taken in useful_counts(breaks, opens) {
            let next = self.choices.stage_by(route, (node, onward), after + 1, &breaks[taken..]);
            for (index, &window) in windows.iter().enumerate().take(last + 1).skip(first) {
                let stage =
                    Stage::new(there, &breaks[..taken], DurationSegment::within(window, work));
                let timing =
                    self.timeline.with_stages(after + 1..after + 2, [stage, next].into_iter());
                let key = |timing: &DurationSegment| {
                    (route.vehicle.time_violation(timing), timing.duration())
                };
                if best.as_ref().is_none_or(|(other, _)| key(&timing) < key(other)) {
                    best = Some((timing, Placement { window: index as u32, breaks: taken }));
                }
            }
        }
        best.expect("a customer has a window")
    }

    /// The nodes and the choices of the route with an addition.
    #[inline(always)]
    pub fn add_to_copy<'s>(
        &self,
        route: &RouteView,
        addition: &Addition,
        TimingScratch { nodes, choices }: &'s mut TimingScratch,
    ) -> (&'s [Node], &'s Choices) {
        addition.apply(route.nodes, nodes);
        choices.copy_from(&self.choices);
        let (mut added, mut until, mut taken) = (0, addition.after, 0);
        for (after, node) in addition.stops() {
            let mut placement = self.placement(route, after, node);
            placement.breaks =
                placement.breaks.saturating_sub(if after == until { taken } else { 0 });
            (added, until, taken) = (added + 1, after, placement.breaks);
            choices.insert(after + added, placement);
        }
        (nodes, choices)
    }

    /// Times any addition, by going through the stages that it changes.
    #[inline(never)]
    fn with_any(
        &self,
        route: &RouteView,
        addition: &Addition,
        scratch: &mut TimingScratch,
    ) -> DurationSegment {
        let (nodes, choices) = self.add_to_copy(route, addition, scratch);
        let (added, until) = addition.second.map_or((1, addition.after), |(until, _)| (2, until));
        let first = match route.has(Features::RELEASES) {
            true => route.trip_start(addition.after),
            false => addition.after + 1,
        };
        let longer = &RouteView { nodes, ..*route };
        let (old, new) = (first..until + 2, first..until + 2 + added);
        if !route.has(Features::TRAFFIC) {
            return self.timeline.with_stages(old, new.map(|at| choices.stage(longer, at)));
        }
        let stage = |at| choices.stage_after(longer, at, self.travel_with(longer, addition, at));
        self.timeline.with_stages(old, new.map(stage))
    }

    /// The time in traffic of the leg to a position of the `longer` route that has an addition. A leg
    /// that is not new keeps its time.
    #[inline(always)]
    fn travel_with(&self, longer: &RouteView, addition: &Addition, at: usize) -> f64 {
        let added = || addition.stops().zip(1..).map(|((after, _), count)| after + count);
        let before = added().filter(|&position| position < at).count();
        if !added().any(|position| position == at || position + 1 == at) {
            return self.timeline.stages()[at - before].travel;
        }
        let from = longer.nodes[at - 1];
        let opens = longer.instance.windows.get(from as usize).map_or(0.0, |window| window[0]);
        let leave = self.timeline.leave_for(self.departure, at - 1 - before).max(opens);
        longer.travel_at(from, longer.nodes[at], leave)
    }

    /// The time warp from leaving position `i` of this route, by way of `middle`, to position `j`
    /// of the route whose timetable and nodes are `tail`. Each stop of `middle` takes the window
    /// that [`best_open`] gives, and breaks between the two positions are ignored. It stops counting
    /// beyond `enough`.
    #[inline(always)]
    pub fn time_warp_via<'n>(
        &self,
        (route, i): (&RouteView, usize),
        middle: impl IntoIterator<Item = &'n Node>,
        (tail, nodes, j): (&Timetable, &[Node], usize),
        enough: f64,
    ) -> f64 {
        let (mut segment, mut from) = (self.timeline.head(i), route.nodes[i]);
        // A leg in traffic is slow to look up, and most moves fail even if it takes no time.
        if route.has(Features::TRAFFIC) && segment.finish - tail.timeline.due(j) > enough {
            return segment.finish - tail.timeline.due(j);
        }
        for &node in middle {
            let (travel, windows) = (
                route.travel_at(from, node, segment.finish),
                self.choices.windows_for(route, node),
            );
            let window = windows[best_open(windows, segment.finish + travel, tail.timeline.due(j))];
            let visit = DurationSegment::within(window, route.service(node));
            (segment, from) = (segment.then(travel, &visit), node);
            if segment.time_warp > enough {
                return segment.time_warp;
            }
        }
        segment
            .then(route.travel_at(from, nodes[j], segment.finish), &tail.timeline.tail(j))
            .time_warp
    }
}

/// The numbers of a leg's `breaks` to try before a stop whose window starts at `opens`. Of very
/// many breaks, these are the ones that must start before then, and up to a few more.
#[inline(always)]
fn useful_counts(breaks: &[PlacedBreak], opens: f64) -> RangeInclusive<usize> {
    if breaks.len() <= EVALUATION.most_breaks_tried_in_full {
        return 0..=breaks.len();
    }
    let first = breaks.iter().take_while(|pause| pause.window[1] < opens).count();
    first..=breaks.len().min(first + EVALUATION.further_breaks_tried)
}
