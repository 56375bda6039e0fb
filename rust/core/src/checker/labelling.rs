//! Chooses the window in which each stop is served, and the leg on which each break is taken.
//!
//! This is a labelling algorithm over the route's fixed sequence of stops. A label is a partial
//! timetable. It is extended through each useful window of the next stop or break, and dominated
//! labels are dropped.

use super::route_check::exceeds;
use super::stages::{Role, Stage};
use crate::problem::{Break, VehicleType};

/// The labels kept for one route, summed over all stages and numbers of breaks. Only a route with
/// hundreds of stops and many breaks needs more. Its labels are then thinned out, and its timetable
/// may not be the very shortest.
const LABEL_BUDGET: usize = 1_000_000;
/// The least limit on the labels kept for one stage and number of breaks, however long the route.
const MIN_LABELS: usize = 8;
/// A route whose labels were thinned out is labelled once more if it is on time and
/// max_duration < duration ≤ RETRY_DURATION_FACTOR × max_duration.
const RETRY_DURATION_FACTOR: f64 = 1.01;
/// The factor on the limit of labels in that second attempt.
const RETRY_LABEL_FACTOR: usize = 8;

/// Whether the load permits a break on the way to a stage.
type Permits<'a> = &'a dyn Fn(&Break, Role) -> bool;

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// The next stage, in this window.
    Stage([f64; 2]),
    /// The next break, in this window.
    Break([f64; 2]),
}

/// A partial timetable, up to the end of some stage or break. A vehicle that leaves at a time
/// t ≤ `latest_departure` is done with it at max(`earliest_end`, t + `busy`).
#[derive(Clone, Copy, Debug)]
struct Label {
    /// The total time by which windows are missed.
    lateness: f64,
    earliest_end: f64,
    /// The time spent on travel, stages and breaks: the duration without waiting.
    busy: f64,
    latest_departure: f64,
    /// The number of breaks taken.
    breaks: usize,
    /// The earliest time at which the breaks taken can be over.
    breaks_over: f64,
    /// The index of the label's last choice among the recorded choices.
    choice: Option<usize>,
    /// A further choice, which is recorded only if the label survives pruning.
    unrecorded: Option<Choice>,
}

impl Label {
    fn initial(shift_start: f64) -> Label {
        Label {
            lateness: 0.0,
            earliest_end: shift_start,
            busy: 0.0,
            latest_departure: f64::INFINITY,
            breaks: 0,
            breaks_over: shift_start,
            choice: None,
            unrecorded: None,
        }
    }

    /// The extensions through a stage, one for each useful window.
    fn with_stage(self, stage: &Stage) -> impl Iterator<Item = Label> {
        let [earliest, latest] =
            [self.earliest_end, self.latest_departure + self.busy].map(|at| at + stage.travel);
        useful_windows(&stage.windows, earliest, latest).iter().map(move |&window| Label {
            unrecorded: Some(Choice::Stage(window)),
            ..self.extend(stage.travel, window, stage.duration)
        })
    }

    /// The extensions through a break, which is taken on a leg whose travel time is `travel`, or
    /// else `before_leaving` the depot.
    fn with_break(
        self,
        required: &Break,
        travel: f64,
        before_leaving: bool,
    ) -> impl Iterator<Item = Label> {
        let windows = useful_windows(
            &required.windows,
            self.earliest_end.max(self.breaks_over),
            self.latest_departure + self.busy,
        );
        windows.iter().map(move |&window| {
            let next = extend_by_rest(self, window, required.duration, travel);
            let next = Label { unrecorded: Some(Choice::Break(window)), ..next };
            if before_leaving {
                Label { busy: 0.0, latest_departure: f64::INFINITY, ..next }
            } else {
                next
            }
        })
    }

    fn extend(self, travel: f64, [opens, closes]: [f64; 2], duration: f64) -> Label {
        let arrival = self.earliest_end + travel;
        Label {
            lateness: self.lateness + if exceeds(arrival, closes) { arrival - closes } else { 0.0 },
            earliest_end: arrival.max(opens) + duration,
            busy: self.busy + travel + duration,
            latest_departure: self.latest_departure.min(closes - travel - self.busy),
            ..self
        }
    }

    fn duration(&self) -> f64 {
        self.busy.max(self.earliest_end - self.latest_departure)
    }

    /// Whether no extension of `other` beats the same extension of this label. Both have the same
    /// lateness and number of breaks.
    fn dominates(&self, other: &Label) -> bool {
        let quicker = self.earliest_end <= other.earliest_end
            && self.breaks_over <= other.breaks_over.max(other.earliest_end);
        quicker && self.busy <= other.busy && self.latest_departure >= other.latest_departure
    }
}

/// Reduces `members`, which are indices of `labels` with one number of breaks, to the least late
/// labels that no other dominates, in ascending order. Of equal labels the first stays. If more
/// than `max_labels` remain, they are thinned out evenly, and the result is true.
fn prune(labels: &[Label], members: &mut Vec<usize>, max_labels: usize) -> bool {
    let least = members.iter().map(|&at| labels[at].lateness).fold(f64::INFINITY, f64::min);
    members.retain(|&at| labels[at].lateness == least);
    // In this order, a label comes after every label that dominates it.
    let key = |at: usize| {
        (
            -labels[at].latest_departure,
            labels[at].earliest_end,
            labels[at].busy,
            labels[at].breaks_over,
        )
    };
    members.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("no time is NaN"));
    // The undominated labels, each with the least `earliest_end` of the front up to it.
    let mut front: Vec<(usize, f64)> = Vec::with_capacity(members.len());
    for at in members.drain(..) {
        let label = &labels[at];
        let mut rivals =
            front.iter().rev().take_while(|(_, soonest)| *soonest <= label.earliest_end);
        if !rivals.any(|&(rival, _)| labels[rival].dominates(label)) {
            front.push((
                at,
                front.last().map_or(label.earliest_end, |last| last.1.min(label.earliest_end)),
            ));
        }
    }
    let stride = if front.len() > max_labels { 2 * front.len() / max_labels } else { 1 };
    // The labels that end soonest always stay, since they can best meet later windows.
    let done =
        |at: usize| [labels[at].earliest_end, labels[at].earliest_end.max(labels[at].breaks_over)];
    let soonest = [0, 1].map(|kind| {
        let thinned = front.iter().map(|entry| entry.0).filter(|_| stride > 1);
        thinned.min_by(|&a, &b| done(a)[kind].total_cmp(&done(b)[kind]))
    });
    for (rank, &(at, _)) in front.iter().enumerate() {
        members.extend((rank % stride == 0 || soonest.contains(&Some(at))).then_some(at));
    }
    members.sort_unstable();
    stride > 1
}

/// The windows worth trying: from the first that is still open at `earliest`, or else the last of
/// all, up to the first that is open at `latest`.
fn useful_windows(windows: &[[f64; 2]], earliest: f64, latest: f64) -> &[[f64; 2]] {
    let but_last = &windows[..windows.len() - 1];
    let first = but_last.partition_point(|window| exceeds(earliest, window[1]));
    &windows[first..=first.max(but_last.partition_point(|window| window[1] < latest))]
}

/// The choices of the best timetable: one whose breaks the load `permits`, then the least late, then
/// one within the longest duration, then the cheapest, then the first to end.
///
/// The first stage is the departure, and the last is the end. Breaks may come before the departure.
/// Any breaks that the choices omit are taken after the end.
pub fn choose(stages: &[Stage], vehicle: &VehicleType, permits: Permits) -> Vec<Choice> {
    let breaks = &vehicle.extras.breaks;
    if breaks.is_empty() && stages.iter().all(|stage| stage.windows.len() == 1) {
        return stages.iter().map(|stage| Choice::Stage(stage.windows[0])).collect();
    }
    let max_labels = MIN_LABELS.max(LABEL_BUDGET / (stages.len() * (breaks.len() + 1)));
    let (best, choices, thinned) = best_label(stages, vehicle, permits, max_labels);
    let (duration, limit) = (best.duration(), vehicle.max_duration);
    let near_miss = best.lateness == 0.0
        && exceeds(duration, limit)
        && duration <= RETRY_DURATION_FACTOR * limit;
    match thinned && near_miss {
        true => best_label(stages, vehicle, permits, RETRY_LABEL_FACTOR * max_labels).1,
        false => choices,
    }
}

/// The best label, its choices, and whether labels were thinned out. `max_labels` is the limit for
/// each stage and number of breaks.
fn best_label(
    stages: &[Stage],
    vehicle: &VehicleType,
    permits: Permits,
    max_labels: usize,
) -> (Label, Vec<Choice>, bool) {
    let (breaks, shift) = (&vehicle.extras.breaks, vehicle.extras.shift);
    // The choice of every label that was kept, with the index of the choice before it.
    let mut recorded: Vec<(Choice, Option<usize>)> = Vec::new();
    let mut thinned = false;
    let mut prune_and_record = |labels: &mut [Label], members: &mut Vec<usize>| {
        thinned |= prune(labels, members, max_labels);
        for &at in members.iter() {
            if let Some(choice) = labels[at].unrecorded.take() {
                recorded.push((choice, labels[at].choice.replace(recorded.len())));
            }
        }
    };
    let mut labels = vec![Label::initial(shift[0])];
    // By the number of breaks taken, the indices of the labels that are kept.
    let mut kept = vec![Vec::new(); breaks.len() + 1];
    kept[0].push(0);
    for (at, stage) in stages.iter().enumerate() {
        for (taken, required) in breaks.iter().enumerate() {
            if kept[taken].is_empty() || !permits(required, stage.role) {
                continue;
            }
            let first = labels.len();
            for &index in &kept[taken] {
                labels.extend(labels[index].with_break(required, stage.travel, at == 0));
            }
            kept[taken + 1].extend(first..labels.len());
            prune_and_record(&mut labels, &mut kept[taken + 1]);
        }
        labels = in_order(&labels, &kept).flat_map(|label| label.with_stage(stage)).collect();
        kept.iter_mut().for_each(Vec::clear);
        labels.iter().enumerate().for_each(|(index, label)| kept[label.breaks].push(index));
        kept.iter_mut().for_each(|members| prune_and_record(&mut labels, members));
    }

    let finished = |label: &Label| {
        label.extend(0.0, [0.0, latest_end(&breaks[label.breaks..], shift[1])], 0.0)
    };
    let rank_key = |label: &Label| {
        let label = finished(label);
        let too_long = exceeds(label.duration(), vehicle.max_duration);
        let extras = &vehicle.extras;
        let paid = if extras.duration_cost > 0.0 { 0.0 } else { extras.regular_duration };
        let duration_counts = too_long || vehicle.pays_hours() && label.duration() > paid;
        // Single precision, so that rounding errors do not decide between equal durations.
        let duration = if duration_counts { label.duration() as f32 } else { 0.0 };
        let is_too_heavy = breaks[label.breaks..].iter().any(|later| !permits(later, Role::End));
        (is_too_heavy, label.lateness, too_long, duration, label.earliest_end, label.duration())
    };
    let ranked = in_order(&labels, &kept).map(|label| (rank_key(&label), label));
    let best = ranked.reduce(|best, next| if next.0 < best.0 { next } else { best });
    let (_, best) = best.expect("a label without breaks can always be extended");
    let chain = std::iter::successors(best.choice, |&index| recorded[index].1);
    let mut choices: Vec<_> = chain.map(|index| recorded[index].0).collect();
    choices.reverse();
    (finished(&best), choices, thinned)
}

/// The `kept` labels in the order in which they were made, which decides between equal labels.
fn in_order(labels: &[Label], kept: &[Vec<usize>]) -> impl Iterator<Item = Label> {
    let mut indices = kept.concat();
    indices.sort();
    indices.into_iter().map(|index| labels[index])
}

/// The latest end of a route that leaves time for `breaks` within the shift.
pub fn latest_end(breaks: &[Break], shift_end: f64) -> f64 {
    breaks.iter().rev().fold(shift_end, |over_by, required| {
        let starts =
            required.windows.iter().map(|window| window[1].min(over_by - required.duration));
        let fitting =
            starts.zip(&required.windows).filter(|(start, window)| !exceeds(window[0], *start));
        fitting.map(|(start, _)| start).fold(0.0, f64::max)
    })
}

/// A break may be taken anywhere on a leg. It is timed as a break at the leg's start, with the
/// window [opens - travel, closes].
fn extend_by_rest(label: Label, [opens, closes]: [f64; 2], duration: f64, travel: f64) -> Label {
    let mut next = label.extend(0.0, [opens - travel, closes], duration);
    next.lateness +=
        if exceeds(label.breaks_over, closes) { label.breaks_over - closes } else { 0.0 };
    Label { breaks: label.breaks + 1, breaks_over: label.breaks_over.max(opens) + duration, ..next }
}
