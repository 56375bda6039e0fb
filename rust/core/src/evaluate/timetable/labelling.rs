//! The best of all choices of windows and breaks, by a labelling algorithm. A label is a partial
//! timetable. It is dropped if another dominates it, or if a lower bound on the rest of the route
//! shows that it cannot beat the timetable that the route already has.

use std::cmp::Ordering;

use super::break_loads::{BreakLoads, limits_break_loads};
use super::break_moves::is_better;
use super::stages::{
    Choices, PlacedBreak, Stage, departure, ending, first_open, latest_start, release,
};
use super::timeline::Timeline;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::problem::{larger, lenient, smaller};
use crate::tuning::EVALUATION;

/// Times that differ by less than this share of the clock differ by rounding alone.
const NOISE: f64 = 1e-14;

/// One way to time a route so far.
#[derive(Clone, Copy, Debug)]
struct Label {
    segment: DurationSegment,
    /// The breaks that it has taken cannot be over before this.
    breaks_end: f64,
    /// A lower bound on the time warp of the whole route.
    least_time_warp: f64,
    /// The index of its latest choice in [`Labelling::history`].
    choice: usize,
}

#[derive(Clone, Copy, Debug)]
enum Choice {
    /// A position, and the index of its window.
    Window(usize, u32),
    Break(PlacedBreak),
}

/// The rest of a route from some leg on, without breaks and with each stop's windows merged.
#[derive(Clone, Copy, Debug, Default)]
struct Suffix {
    stage: Stage,
    /// Its travel and service time.
    busy: f64,
}

/// The buffers of the algorithm, and the work that it may still do.
#[derive(Clone, Debug, Default)]
pub struct Labelling {
    /// The result of [`Self::finds_better`].
    pub choices: Choices,
    /// The labels that may still be made. The run that uses them up is finished all the same. With
    /// `None` there is no limit.
    budget: Option<isize>,
    /// The labels by the number of breaks taken.
    by_breaks: Vec<Vec<Label>>,
    previous: Vec<Label>,
    /// Each choice of a label, after the index of the choice before it.
    history: Vec<(usize, Choice)>,
    /// By position, the suffix from the leg to that position on. One more follows the route's end.
    suffixes: Vec<Suffix>,
    /// By break, the latest end of the route at which that break can still follow it. The
    /// shift's end comes last.
    latest_ends: Vec<f64>,
    /// A break with too much on board adds its violation to a label's time warp.
    loads: BreakLoads,
    /// While pruning: the earliest finish among the labels up to each one that is kept.
    soonest: Vec<f64>,
    to_beat: DurationSegment,
    /// The timing of the route's end.
    end: DurationSegment,
    /// The most labels that are kept for each number of breaks.
    most_kept: usize,
    labels_made: usize,
}

/// A leg, and what is done at its end.
struct Activity<'a> {
    at: usize,
    /// Whether this is the wait for goods that follows the reload at that position.
    after_reload: bool,
    travel: f64,
    windows: &'a [[f64; 2]],
    duration: f64,
}

impl Labelling {
    /// Adds to the budget, which is limited from now on. What is not spent is not carried over.
    pub fn allow(&mut self, labels: isize) {
        self.budget = Some(labels + self.budget.unwrap_or(0).min(0));
    }

    /// Makes the budget unlimited until the next [`Self::allow`].
    pub fn lift_limit(&mut self) {
        self.budget = None;
    }

    #[inline(always)]
    pub fn is_affordable(&self) -> bool {
        self.budget.is_none_or(|labels| labels > 0)
    }

    #[inline(always)]
    pub fn is_unlimited(&self) -> bool {
        self.budget.is_none()
    }

    pub fn spend(&mut self, labels: usize) {
        self.budget = self.budget.map(|left| left - labels as isize);
    }

    /// Whether some choices give a better timing than those `held`, which have this `timeline`. The
    /// best are then in `choices`.
    pub fn finds_better(&mut self, route: &RouteView, held: &Choices, timeline: &Timeline) -> bool {
        self.start(route, held, timeline);
        let (instance, nodes) = (route.instance, route.nodes);
        for at in 1..=route.last() {
            if self.by_breaks.iter().all(Vec::is_empty) {
                break;
            }
            let travel = self.suffixes[at].stage.travel;
            let mut advance = |after_reload, travel, windows: &[[f64; 2]], duration| {
                self.advance(route, &Activity { at, after_reload, travel, windows, duration });
            };
            if at == route.last() {
                advance(false, travel, &[instance.start_and_end_windows(route.vehicle)[1]], 0.0);
            } else if route.is_depot(at) {
                advance(
                    false,
                    travel,
                    instance.windows_of(nodes[at]),
                    route.vehicle.extras.reload_time,
                );
                advance(true, 0.0, &[[release(route, at), f64::INFINITY]], 0.0);
            } else {
                let work = route.work(nodes[at - 1], nodes[at]);
                advance(false, travel, instance.windows_of(nodes[at]), work);
            }
        }
        self.spend(self.labels_made);
        self.finish(route)
    }

    /// Works out the lower bounds, and makes a label for each number of breaks before leaving.
    fn start(&mut self, route: &RouteView, held: &Choices, timeline: &Timeline) {
        let (breaks, stops) = (&route.vehicle.extras.breaks, route.nodes.len());
        self.loads = BreakLoads::of(route);
        self.to_beat = self.loads.added_to(route, held, timeline.total());
        (self.end, self.labels_made) = (ending(route, &[]), stops);
        self.most_kept = EVALUATION
            .fewest_labels
            .max(EVALUATION.labels_per_route / (stops * (breaks.len() + 1)));
        self.latest_ends.clear();
        self.latest_ends.resize(breaks.len() + 1, route.vehicle.extras.shift[1]);
        for (index, pause) in breaks.iter().enumerate().rev() {
            self.latest_ends[index] = latest_start(self.latest_ends[index + 1], pause);
        }

        self.choices.reset(None);
        let mut suffix = Suffix { stage: Stage { travel: 0.0, visit: self.end }, busy: 0.0 };
        self.suffixes.clear();
        self.suffixes.resize(stops + 1, suffix);
        for at in (1..stops).rev() {
            let has_choice = route.is_depot(at)
                || route.instance.windows_of(route.nodes[at]).len() > 1
                || !held.breaks_before(at).is_empty();
            let present = timeline.stages()[at];
            let Stage { travel, visit } = if has_choice {
                self.choices.stage_after(route, at, present.travel)
            } else {
                present
            };
            let work = if route.is_depot(at) { 0.0 } else { visit.elapsed };
            let stage = Stage { travel, visit: visit.through(&suffix.stage) };
            suffix = Suffix { stage, busy: suffix.busy + larger(travel, 0.0) + work };
            self.suffixes[at] = suffix;
        }

        self.history.clear();
        self.by_breaks.iter_mut().for_each(Vec::clear);
        self.by_breaks.resize_with(self.by_breaks.len().max(breaks.len() + 1), Vec::new);
        let (mut breaks_end, mut choice) = (route.vehicle.extras.shift[0], usize::MAX);
        let (mut segment, mut overloaded) = (departure(route, breaks_end), 0.0);
        for taken in 0..=breaks.len() {
            let label = Label { segment, breaks_end, least_time_warp: 0.0, choice };
            self.keep_if_promising(route, label, taken, 1, None);
            let Some(pause) = breaks.get(taken) else { break };
            let window = pause.windows[first_open(&pause.windows, breaks_end)];
            if breaks_end > lenient(window[1]) {
                break;
            }
            breaks_end = larger(breaks_end, window[0]) + pause.duration;
            overloaded += self.loads.on_leg(route, taken, 0);
            segment = departure(route, breaks_end);
            segment.time_warp += overloaded;
            self.history.push((choice, Choice::Break(PlacedBreak::new(pause, window, 0))));
            choice = self.history.len() - 1;
        }
    }

    /// Extends all labels by an activity, with any number of breaks on the way.
    fn advance(&mut self, route: &RouteView, activity: &Activity) {
        let (breaks, at) = (&route.vehicle.extras.breaks, activity.at);
        let mut labels = std::mem::take(&mut self.previous);
        for taken in 0..=breaks.len() {
            if self.by_breaks[taken].is_empty() {
                continue;
            }
            labels.clear();
            std::mem::swap(&mut labels, &mut self.by_breaks[taken]);
            for label in &labels {
                if let Some(pause) = breaks.get(taken) {
                    let closed =
                        pause.windows.partition_point(|w| lenient(w[1]) < label.breaks_end);
                    let open = &pause.windows[closed..];
                    for &window in &open[self.useful(route, open, &label.segment, 0.0)] {
                        let placed = PlacedBreak {
                            after_reload: activity.after_reload,
                            ..PlacedBreak::new(pause, window, at)
                        };
                        // The leg is still to be driven, so the break is moved to before it.
                        let early = [window[0] - larger(activity.travel, 0.0), window[1]];
                        let mut rest = DurationSegment::within(early, pause.duration);
                        rest.time_warp += self.loads.at(route, taken, &placed);
                        let longer = Label {
                            segment: label.segment.then(0.0, &rest),
                            breaks_end: larger(label.breaks_end, window[0]) + pause.duration,
                            ..*label
                        };
                        let next = at + usize::from(activity.after_reload);
                        self.keep_if_promising(
                            route,
                            longer,
                            taken + 1,
                            next,
                            Some(Choice::Break(placed)),
                        );
                    }
                }
                let Activity { travel, windows, duration, .. } = *activity;
                for index in self.useful(route, windows, &label.segment, travel) {
                    let visit = DurationSegment::within(windows[index], duration);
                    let longer = Label { segment: label.segment.then(travel, &visit), ..*label };
                    let choice = (index > 0).then_some(Choice::Window(at, index as u32));
                    self.keep_if_promising(route, longer, taken, at + 1, choice);
                }
            }
            self.prune(route, taken);
            if taken < breaks.len() {
                self.prune(route, taken + 1);
            }
        }
        self.previous = labels;
    }

    /// The indices of the windows that are worth trying after `segment` and a leg: from the first
    /// that it can reach, up to the first that lets it leave as late as it can if hours count. A
    /// route that is late anyway may also miss the window before.
    #[inline(always)]
    fn useful(
        &self,
        route: &RouteView,
        windows: &[[f64; 2]],
        segment: &DurationSegment,
        travel: f64,
    ) -> std::ops::Range<usize> {
        if windows.len() < 2 {
            return 0..windows.len();
        }
        let travel = larger(travel, 0.0);
        let first = first_open(windows, segment.finish + travel);
        let last = match route.counts_hours() {
            true => first.max(first_open(windows, segment.latest + segment.elapsed + travel)),
            false => first,
        };
        first.saturating_sub(usize::from(self.to_beat.time_warp > 0.0))..last + 1
    }

    /// Adds a label with `taken` breaks, whose next leg leads to position `next`, unless no rest of
    /// the route can make it better than the timing to beat.
    #[inline(always)]
    fn keep_if_promising(
        &mut self,
        route: &RouteView,
        mut label: Label,
        taken: usize,
        next: usize,
        choice: Option<Choice>,
    ) {
        self.labels_made += 1;
        let (suffix, breaks) = (&self.suffixes[next], &route.vehicle.extras.breaks[taken..]);
        let mut least = label.segment.through(&suffix.stage);
        label.segment.latest =
            smaller(label.segment.latest, larger(least.latest, label.segment.earliest()));
        if let [pause, ..] = breaks {
            let must_be_enclosed = |(_, end): &(_, &f64)| lenient(**end) < least.finish;
            let enclosed =
                breaks.iter().zip(&self.latest_ends[taken..]).take_while(must_be_enclosed);
            let busy = suffix.busy + enclosed.map(|(pause, _)| pause.duration).sum::<f64>();
            let without_waiting = label.segment.then(busy, &self.end);
            let overdue = label.segment.finish - lenient(pause.windows[pause.windows.len() - 1][1]);
            let duration = larger(least.duration(), without_waiting.duration());
            least.time_warp = larger(least.time_warp, larger(without_waiting.time_warp, overdue));
            least.elapsed = duration - least.time_warp;
        }
        if is_better(route, &least, &self.to_beat) {
            label.least_time_warp = least.time_warp;
            if let Some(choice) = choice {
                self.history.push((label.choice, choice));
                label.choice = self.history.len() - 1;
            }
            self.by_breaks[taken].push(label);
        }
    }

    /// Keeps the labels with `taken` breaks that are least late and that no other dominates.
    #[inline(always)]
    fn prune(&mut self, route: &RouteView, taken: usize) {
        let (all, soonest) = (&mut self.by_breaks[taken], &mut self.soonest);
        if all.len() < 2 {
            return;
        }
        let counts_hours = route.counts_hours();
        let least = all.iter().map(|label| label.least_time_warp).fold(f64::INFINITY, smaller);
        all.retain(|label| label.least_time_warp <= least);
        // A label then follows all that dominate it.
        all.sort_unstable_by(|Label { segment: a, .. }, Label { segment: b, .. }| {
            let by_departure =
                if counts_hours { b.latest.total_cmp(&a.latest) } else { Ordering::Equal };
            by_departure.then(a.finish.total_cmp(&b.finish))
        });
        soonest.clear();
        for index in 0..all.len() {
            let new = all[index];
            let finish = new.segment.finish;
            let mut rivals =
                (0..soonest.len()).rev().take_while(|&at| soonest[at] <= finish * (1.0 + NOISE));
            if rivals.any(|at| all[at].dominates(&new, counts_hours)) {
                continue;
            }
            let beaten =
                (0..soonest.len()).rev().take_while(|&at| new.dominates(&all[at], counts_hours));
            soonest.truncate(soonest.len() - beaten.count());
            all[soonest.len()] = new;
            soonest.push(soonest.last().map_or(finish, |&before| smaller(before, finish)));
        }
        all.truncate(soonest.len());
        if all.len() > self.most_kept {
            // Evenly from the latest departure to the earliest finish.
            let last = soonest.partition_point(|&finish| finish > soonest[all.len() - 1]);
            let count = (self.most_kept / 2).min(last).max(1);
            *all = (0..=count).map(|step| all[step * last / count]).collect();
        }
    }

    /// Writes the choices of the best label, whose remaining breaks follow the route's end.
    /// Returns whether it beats the timing to beat.
    fn finish(&mut self, route: &RouteView) -> bool {
        let breaks = &route.vehicle.extras.breaks;
        let mut best = (self.to_beat, None);
        let [opens, closes] = route.instance.start_and_end_windows(route.vehicle)[1];
        let on_return = |index| self.loads.on_leg(route, index, route.last() - 1);
        for taken in 0..=breaks.len() {
            let mut end =
                DurationSegment::within([opens, closes.min(self.latest_ends[taken])], 0.0);
            if limits_break_loads(route) && !self.by_breaks[taken].is_empty() {
                end.time_warp += (taken..breaks.len()).map(on_return).sum::<f64>();
            }
            for label in &self.by_breaks[taken] {
                let whole = label.segment.then(0.0, &end);
                if is_better(route, &whole, &best.0) {
                    best = (whole, Some(label.choice));
                }
            }
        }
        let Some(mut index) = best.1 else { return false };
        self.choices.reset(Some(route));
        while let Some(&(before, choice)) = self.history.get(index) {
            match choice {
                Choice::Window(at, window) => self.choices.windows[at] = window,
                Choice::Break(pause) => self.choices.breaks.push(pause),
            }
            index = before;
        }
        self.choices.finish_breaks(route);
        true
    }
}

impl Label {
    /// Whether no rest of the route does better after `other`, which has taken as many breaks.
    /// Durations count only with `counts_hours`.
    #[inline(always)]
    fn dominates(&self, other: &Label, counts_hours: bool) -> bool {
        let (a, b) = (&self.segment, &other.segment);
        let noise = NOISE * b.finish;
        a.finish <= b.finish + noise
            && a.time_warp <= b.time_warp
            && self.breaks_end <= larger(other.breaks_end, b.finish) + noise
            && (!counts_hours || (a.elapsed <= b.elapsed + noise && a.latest + noise >= b.latest))
    }
}
