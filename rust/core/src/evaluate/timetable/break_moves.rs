//! Moves breaks towards the middles of their windows, and compares the timings that result.

use super::break_loads::BreakLoads;
use super::stages::{Choices, PlacedBreak};
use super::timeline::Timeline;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::problem::smaller;
use crate::tuning::EVALUATION;

/// Moves each break that is near an end of its window to the leg that is nearest to the window's
/// middle, among those on which the route is no worse. Later insertions and removals can then shift
/// the break either way, without causing waiting or time warp. Returns whether it tried any leg.
pub fn centre_breaks(
    route: &RouteView,
    loads: &BreakLoads,
    choices: &mut Choices,
    timeline: &mut Timeline,
) -> bool {
    let mut has_tried = false;
    for index in 0..choices.breaks.len() {
        let PlacedBreak { position, window: [opens, closes], .. } = choices.breaks[index];
        let (from, until) = (timeline.leave(0), timeline.total().finish);
        let middle = 0.5 * (opens + smaller(closes, until + (until - from)));
        let is_enclosed = (1..=route.last()).contains(&position);
        if !is_enclosed && route.counts_hours() {
            continue;
        }
        let start = |position: usize| timeline.leave(position.clamp(1, route.last() + 1) - 1);
        if (start(position) - middle).abs() <= EVALUATION.centred_break_share * (closes - opens) {
            continue;
        }
        // A break stays between the breaks before and after it.
        let position_of = |other: usize| choices.breaks.get(other).map(|pause| pause.position);
        let first = position_of(index.wrapping_sub(1)).map_or(1, |at| at.saturating_add(1));
        let end = position_of(index + 1).unwrap_or(usize::MAX).min(route.last() + 1);
        let nearest = (first..end).find(|&at| start(at + 1) >= middle).unwrap_or(end.max(1) - 1);

        // Windows may rule out the nearest leg, so each further try is halfway back.
        let (before, mut target) = (*timeline.total(), nearest);
        let home = position.clamp(1, route.last());
        for _ in 0..EVALUATION.break_centring_tries {
            if !(first..end).contains(&target) || target == position {
                break;
            }
            let held = choices.breaks[index];
            let moved = PlacedBreak { position: target, after_reload: false, ..held };
            if loads.at(route, index, &moved) > loads.at(route, index, &held) {
                break;
            }
            has_tried = true;
            put(route, choices, timeline, index, moved);
            if !is_better(route, &before, timeline.total()) {
                break;
            }
            put(route, choices, timeline, index, held);
            if target.abs_diff(home) < 2 {
                break;
            }
            target = target.midpoint(home);
        }
    }
    has_tried
}

/// Replaces the break with this index, and renews the stages that it leaves and joins.
fn put(
    route: &RouteView,
    choices: &mut Choices,
    timeline: &mut Timeline,
    index: usize,
    new: PlacedBreak,
) {
    let old = std::mem::replace(&mut choices.breaks[index], new);
    for at in [old.position, new.position].map(|at| at.min(route.last())) {
        timeline.rechoose(at..at + 1, |at, travel| choices.stage_after(route, at, travel));
    }
}

/// Whether timing `a` has less time violation than `b`, or as much and a shorter duration where
/// that counts. Differences within rounding do not count.
#[inline(always)]
pub fn is_better(route: &RouteView, a: &DurationSegment, b: &DurationSegment) -> bool {
    let (violation, to_beat) = (route.vehicle.time_violation(a), route.vehicle.time_violation(b));
    let noise = 1e-11 * b.finish;
    match to_beat > 0.0 {
        true => violation == 0.0 || violation < to_beat - noise,
        false => {
            violation == 0.0 && route.duration_has_price() && a.duration() < b.duration() - noise
        }
    }
}
