//! The timetable that a route holds while it is edited, and the timing of an insertion into it.

use std::ops::Range;

use super::break_moves::{centre_breaks, is_better};
use super::eager;
use super::labelling::Labelling;
use super::stages::{
    Choices, PlacedBreak, Placement, Stage, best_open, first_open, has_choices, latest_end,
};
use super::sums::TimeSums;
use super::timeline::Timeline;
use crate::evaluate::route_view::{Addition, Edit, RouteView};
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Break, Features, Node, entry, larger, lenient};

/// One way to time a route. Without time warp it can really be driven, but until
/// [`Self::improve`] has run, other choices may be better.
#[derive(Clone, Debug, Default)]
pub struct Timetable {
    /// Only with `Features::TIMELINE`.
    pub timeline: Timeline,
    pub choices: Choices,
    /// Used instead of the timeline without that feature.
    sums: TimeSums,
}

/// Buffers for timing a route that is only being considered.
#[derive(Default)]
pub struct TimingScratch {
    nodes: Vec<Node>,
    choices: Choices,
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
        if features.contains(Features::CHOICES) {
            self.choices.copy_from(&other.choices);
        }
    }

    /// Follows an edit, which `route` already shows. The other stops keep their choices.
    #[inline(always)]
    pub fn follow(&mut self, route: &RouteView, edit: &Edit, placement: Placement) {
        if !route.has(Features::TIMELINE) {
            return self.sums.add(route, edit);
        }
        let (at, count) = (edit.after + 1, edit.stops.len());
        let (next, was_next) = if edit.inserts { (at + 1, at) } else { (at, at + count) };
        let mut keeps_visit = !route.has(Features::SETUPS);
        if route.has(Features::CHOICES) {
            let has_break = |pause: &PlacedBreak| (at..=was_next).contains(&pause.position);
            keeps_visit &= !self.choices.breaks.iter().any(has_break);
            match edit.inserts {
                true => self.choices.insert(at, placement),
                false => self.choices.remove(at, count),
            }
        }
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

    /// Renews the stages of `count` stops that replace those at the `old` positions, and that of
    /// the next stop. With release times it starts at their trip's depot.
    #[inline(never)]
    fn renew(&mut self, route: &RouteView, old: Range<usize>, count: usize) {
        let first = match !route.has(Features::RELEASES) {
            true => old.start,
            false => route.trip_start(old.start - 1),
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

    /// Finds the best choices, if the `labelling` can afford that.
    pub fn improve(&mut self, route: &RouteView, labelling: &mut Labelling) {
        centre_breaks(route, &mut self.choices, &mut self.timeline);
        let before = *self.timeline.total();
        let ideal = DurationSegment::within([0.0, f64::INFINITY], self.least_duration(route));
        if labelling.is_affordable()
            && is_better(route, &ideal, &before)
            && labelling.finds_better(route, &self.choices, &self.timeline)
        {
            self.exchange_choices(route, &mut labelling.choices);
            // The two time an infeasible route in slightly different ways.
            if is_better(route, &before, self.timeline.total()) {
                self.exchange_choices(route, &mut labelling.choices);
            }
            centre_breaks(route, &mut self.choices, &mut self.timeline);
        }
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
        self.rebuild(route);
    }

    /// The time that the route spends waiting, apart from any wait right after a break.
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
        let must_enclose = |&(index, pause): &(usize, &Break)| {
            let rested = pause.windows[0][0] + pause.duration;
            rested + busy > lenient(end[1])
                && start[0] + busy > lenient(latest_end(route.vehicle, &breaks[index..]))
        };
        busy + breaks
            .iter()
            .enumerate()
            .filter(must_enclose)
            .map(|(_, pause)| pause.duration)
            .sum::<f64>()
    }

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
        let is_delayed = route.has(Features::RELEASES)
            && entry(&route.instance.extras.releases, node) > self.trip_departure(route, after);
        if second.is_some() || is_delayed {
            return self.with_any(route, addition, scratch);
        }
        if self.has_options(route, after, node) || route.changes_setup(after, node) {
            return self.with_stop(route, after, node).0;
        }
        let window = route.instance.windows[node as usize];
        let stage = Stage::serving(route, [route.nodes[after], node], &[], window);
        self.timeline.with_stage(after, &stage, route.travel(node, route.nodes[after + 1]))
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
        let visited = head.then(route.travel_to(from, customer), &instance.visit(customer));
        let onward = route.travel(customer, route.nodes[after + 1]);
        visited.then(onward, &timeline.tail(after + 1)).time_warp - timeline.total().time_warp
    }

    /// The earliest departure of the trip that leaves a position.
    #[inline(always)]
    fn trip_departure(&self, route: &RouteView, at: usize) -> f64 {
        self.timeline.leave(route.trip_start(at))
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
        let (breaks, leg) = (self.choices.breaks_before(after + 1), [route.nodes[after], node]);
        let windows = self.choices.windows_for(route, node);
        // Windows that are over before the leg, or open after it, are no better than the nearest.
        let first = first_open(windows, self.timeline.leave(after)).saturating_sub(1);
        let last = first_open(windows, self.timeline.due(after + 1)).max(first);
        let mut best: Option<(DurationSegment, Placement)> = None;
        for taken in 0..=breaks.len() {
            let next = self.choices.stage_from(route, node, after + 1, &breaks[taken..]);
            for (index, &window) in windows.iter().enumerate().take(last + 1).skip(first) {
                let stage = Stage::serving(route, leg, &breaks[..taken], window);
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

    /// Times any addition, by going through the stages that it changes.
    #[inline(never)]
    fn with_any(
        &self,
        route: &RouteView,
        addition: &Addition,
        TimingScratch { nodes, choices }: &mut TimingScratch,
    ) -> DurationSegment {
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
        let first = match !route.has(Features::RELEASES) {
            true => addition.after + 1,
            false => route.trip_start(addition.after),
        };
        let longer = &RouteView { nodes, ..*route };
        let stages = (first..until + 2 + added).map(|at| choices.stage(longer, at));
        self.timeline.with_stages(first..until + 2, stages)
    }

    /// The time warp from leaving position `i` of this route, by way of `middle`, to position `j`
    /// of the route whose timetable and nodes are `tail`. Each stop of `middle` takes its first
    /// open window, and breaks between the two positions are ignored. It stops counting beyond
    /// `enough`.
    #[inline(always)]
    pub fn time_warp_via<'n>(
        &self,
        (route, i): (&RouteView, usize),
        middle: impl IntoIterator<Item = &'n Node>,
        (tail, nodes, j): (&Timetable, &[Node], usize),
        enough: f64,
    ) -> f64 {
        let (instance, mut from) = (route.instance, route.nodes[i]);
        let mut segment = self.timeline.head(i);
        for &node in middle {
            let (travel, windows) =
                (route.travel(from, node), self.choices.windows_for(route, node));
            let window = windows[best_open(windows, segment.finish + travel, tail.timeline.due(j))];
            let visit = DurationSegment::within(window, instance.service_times[node as usize]);
            (segment, from) = (segment.then(travel, &visit), node);
            if segment.time_warp > enough {
                return segment.time_warp;
            }
        }
        segment.then(route.travel(from, nodes[j]), &tail.timeline.tail(j)).time_warp
    }
}
