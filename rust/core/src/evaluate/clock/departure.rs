//! The search for a route's cheapest departure. Its cost is piecewise linear in that time, so the
//! search goes from breakpoint to breakpoint, and skips some where there are too many.

use super::driver::rest_of;
use super::outcome::Outcome;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::evaluate::timetable::departure;
use crate::problem::{Features, larger, smaller};

/// How many departures a search may try.
#[derive(Clone, Copy)]
pub struct Tries {
    /// So many breakpoints are tried one after another.
    pub exact: usize,
    /// What is left of the range is then crossed in at most so many steps.
    pub coarse: usize,
}

/// Whether any departure but the earliest might be better than an `outcome`.
pub fn may_gain(route: &RouteView, outcome: &Outcome) -> bool {
    route.vehicle.pays_hours()
        || route.instance.balance > 0.0
        || outcome.violation > outcome.time_warp
        || outcome.violation + outcome.cost > 0.0 && may_gain_by_delay(route)
}

/// Whether being later can spare the driver a limit, by missing a rush hour.
pub fn may_gain_by_delay(route: &RouteView) -> bool {
    route.has(Features::TRAFFIC)
        && (rest_of(route).is_some()
            || route.has(Features::RIDE_TIMES)
            || route.vehicle.extras.max_driving.is_finite())
}

/// The departure nearest to the `present` one that is best for a `timing`; 0 for the earliest.
#[inline(always)]
pub fn nearest(route: &RouteView, present: f64, timing: &DurationSegment) -> f64 {
    match route.counts_hours() {
        true => smaller(larger(present, timing.earliest()), timing.latest),
        false => 0.0,
    }
}

/// The best outcome from the departure at `from` on, or from the earliest if that is later.
/// `drive` gives that of one, with its slopes.
pub fn best(
    route: &RouteView,
    from: f64,
    tries: Tries,
    mut drive: impl FnMut(f64) -> Outcome,
) -> Outcome {
    let first = drive(from);
    let until = last_worth_trying(route, &first);
    let (mut best, mut latest) = (first, first);
    let is_thorough = tries.exact > 0 && may_gain_by_delay(route);
    for tried in 0..tries.exact + tries.coarse {
        let left = until - latest.departure;
        if left <= 0.0 || latest.time_warp_slope > 0.0 && !is_thorough {
            break;
        }
        let coarse_left = (tries.exact + tries.coarse - tried) as f64;
        let stride = if tried < tries.exact { 0.0 } else { left / coarse_left };
        let step = smaller(larger(latest.to_breakpoint, stride), left);
        let mut next = drive(larger(latest.departure + step, latest.departure.next_up()));
        if next.time_warp > latest.time_warp
            && next.time_warp_slope > 0.0
            && step > latest.to_breakpoint
        {
            next = latest_on_time(
                next,
                [latest.time_warp, latest.departure + latest.to_breakpoint],
                &mut drive,
            );
        }
        if next.beats(&best, route) {
            best = next;
        }
        latest = next;
    }
    best
}

/// Goes back from a `late` departure by Newton's method, until it has no more than a `time_warp`, and
/// no further than to the `earliest`. It may give up, and return a departure that has more.
pub fn latest_on_time(
    mut late: Outcome,
    [time_warp, earliest]: [f64; 2],
    drive: &mut impl FnMut(f64) -> Outcome,
) -> Outcome {
    const MOST_STEPS: usize = 4;
    for _ in 0..MOST_STEPS {
        let too_much = late.time_warp - time_warp;
        if too_much <= 0.0 || late.time_warp_slope <= 0.0 {
            break;
        }
        let guess = late.departure - too_much / late.time_warp_slope;
        let before = late.departure;
        late = drive(larger(guess, earliest));
        if late.departure >= before {
            break;
        }
    }
    late
}

/// Leaving later gains nothing once all waiting is gone and all periods of traffic have started.
/// Nor can it once a window's end has passed.
fn last_worth_trying(route: &RouteView, first: &Outcome) -> f64 {
    let (instance, extras) = (route.instance, &route.vehicle.extras);
    let breaks = extras.breaks.iter().map(|pause| pause.windows[pause.windows.len() - 1][0]);
    let breaks_end =
        breaks.fold(0.0, larger) + extras.breaks.iter().map(|b| b.duration).sum::<f64>();
    let last_period = instance.extras.traffic.last().map_or(0.0, |period| period.start);
    let ending = instance.start_and_end_windows(route.vehicle)[1];
    let mut last_change = larger(larger(breaks_end, last_period), ending[0]);
    let (mut deadline, mut served) = (departure(route, 0.0).latest, 0.0);
    for &node in &route.nodes[1..route.last()] {
        let windows = instance.windows_of(node);
        last_change = larger(last_change, windows[windows.len() - 1][0]);
        deadline = smaller(deadline, instance.latest_start(node) - served);
        served += route.service(node);
    }
    if route.has(Features::RELEASES) {
        last_change = larger(last_change, first.departure + first.duration);
    }
    smaller(last_change, smaller(deadline, ending[1] - served))
}
