//! Timing with choices: which of its windows a stop takes, and on which leg a break falls. It is a
//! labelling algorithm, whose labels are partial timetables. Set-ups are here too, since they
//! depend on the stop before.

use std::cmp::Ordering;

use super::timing::{loading, release, start_and_end_windows};
use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Break, Task, entry, larger, lenient, smaller};
use crate::tuning::EVALUATION;

/// Times that differ by less than this share of the clock differ by rounding alone.
const NOISE: f64 = 1e-14;

/// One way to time a route so far.
#[derive(Clone, Copy, Debug)]
struct Timetable {
    segment: DurationSegment,
    /// The breaks that it has taken cannot be over before this.
    rested: f64,
}

/// The timetables that may yet turn out best, as a route is walked.
#[derive(Clone, Debug, Default)]
pub struct Timetables {
    /// By the number of breaks taken.
    by_breaks: Vec<Vec<Timetable>>,
    previous: Vec<Timetable>,
    /// While pruning: the earliest finish among the timetables up to each one that is kept.
    soonest: Vec<f64>,
    /// Whether a shorter duration counts for anything.
    duration_counts: bool,
    /// For each number of breaks.
    most_kept: usize,
}

/// The set-up and the service at a position.
#[inline(always)]
fn work(route: &RouteView, at: usize) -> f64 {
    let (extras, node) = (&route.instance.extras, route.nodes[at]);
    let stays =
        extras.places.get(route.nodes[at - 1] as usize) == Some(&entry(&extras.places, node));
    route.instance.service_times[node as usize]
        + if stays { 0.0 } else { entry(&extras.setups, node) }
}

/// The start in the first of `windows` that has not closed at `time`, with that window's end; or
/// else the end of the last, twice.
#[inline(always)]
fn next_start(windows: &[[f64; 2]], time: f64) -> (f64, f64) {
    let open = windows.iter().find(|window| time <= lenient(window[1]));
    let closed = || (lenient(windows[windows.len() - 1][1]), windows[windows.len() - 1][1]);
    open.map_or_else(closed, |window| (larger(time, window[0]), window[1]))
}

impl Timetables {
    #[inline(always)]
    pub fn are_needed(route: &RouteView) -> bool {
        let extras = &route.instance.extras;
        extras.several_windows.len() + extras.setups.len() + route.vehicle.extras.breaks.len() > 0
    }

    /// The time warp and the duration of the best timetable.
    pub fn best(&mut self, route: &RouteView) -> DurationSegment {
        self.duration_counts = route.vehicle.counts_hours() || route.instance.balance > 0.0;
        let eager = route.instance.extras.eager_breaks || route.vehicle.extras.breaks.is_empty();
        let time_warp = if eager { eager_time_warp(route) } else { 0.0 };
        let segment = if eager && !self.duration_counts {
            DurationSegment::default()
        } else {
            self.search(route)
        };
        DurationSegment { time_warp: larger(segment.time_warp, time_warp), ..segment }
    }

    fn search(&mut self, route: &RouteView) -> DurationSegment {
        let (vehicle, nodes) = (route.vehicle, route.nodes);
        let (breaks, [mut rested, shift_end]) = (&vehicle.extras.breaks, vehicle.extras.shift);
        self.most_kept = EVALUATION
            .fewest_timetables
            .max(EVALUATION.timetables_per_route / (nodes.len() * (breaks.len() + 1)));
        self.by_breaks.resize_with(self.by_breaks.len().max(breaks.len() + 1), Vec::new);
        for taken in 0..=breaks.len() {
            self.by_breaks[taken].clear();
            self.by_breaks[taken].push(Timetable { segment: loading(route, 0, rested), rested });
            if let Some(pause) = breaks.get(taken) {
                rested = next_start(&pause.windows, rested).0 + pause.duration;
            }
        }
        for at in 1..route.last() {
            let (travel, node) = (route.travel(nodes[at - 1], nodes[at]), nodes[at]);
            let windows = route.instance.windows_of(node);
            if route.is_depot(at) {
                self.advance(breaks, travel, windows, vehicle.extras.reload_time);
                self.advance(breaks, 0.0, &[[release(route, at), f64::INFINITY]], 0.0);
            } else {
                self.advance(breaks, travel, windows, work(route, at));
            }
        }
        let home = route.travel(nodes[route.last() - 1], nodes[route.last()]);
        self.advance(breaks, home, &[start_and_end_windows(route.instance, vehicle)[1]], 0.0);

        let finished = (0..=breaks.len()).flat_map(|taken| {
            let end = DurationSegment::within([0.0, latest_end(&breaks[taken..], shift_end)], 0.0);
            self.by_breaks[taken].iter().map(move |timetable| timetable.segment.then(0.0, &end))
        });
        let merit = |segment: &DurationSegment| (vehicle.time_violation(segment), segment.duration);
        let best = finished.reduce(|a, b| if merit(&b) < merit(&a) { b } else { a });
        best.unwrap_or_default()
    }

    /// Drives a leg, with or without breaks, and then spends `duration` in one of `windows`.
    fn advance(&mut self, breaks: &[Break], travel: f64, windows: &[[f64; 2]], duration: f64) {
        for taken in 0..=breaks.len() {
            let (up_to, later) = self.by_breaks.split_at_mut(taken + 1);
            let current = &mut up_to[taken];
            if let Some(pause) = breaks.get(taken) {
                let with_break = &mut later[0];
                for before in &*current {
                    let closed = pause.windows.partition_point(|w| lenient(w[1]) < before.rested);
                    for &[opens, closes] in
                        useful(&pause.windows[closed..], &before.segment, 0.0, self.duration_counts)
                    {
                        // A break anywhere on the leg is as good as one at the leg's start, in a
                        // window that opens earlier.
                        let window = [opens - larger(travel, 0.0), closes];
                        let rest = DurationSegment::within(window, pause.duration);
                        let (segment, rested) = (
                            before.segment.then(0.0, &rest),
                            larger(before.rested, opens) + pause.duration,
                        );
                        with_break.push(Timetable { segment, rested });
                    }
                }
            }

            if let &[window] = windows {
                let stop = DurationSegment::within(window, duration);
                for timetable in current {
                    timetable.segment = timetable.segment.then(travel, &stop);
                }
            } else {
                std::mem::swap(current, &mut self.previous);
                current.clear();
                for before in &self.previous {
                    for &window in useful(windows, &before.segment, travel, self.duration_counts) {
                        let segment =
                            before.segment.then(travel, &DurationSegment::within(window, duration));
                        current.push(Timetable { segment, ..*before });
                    }
                }
            }
            self.prune(taken);
            if taken < breaks.len() {
                self.prune(taken + 1);
            }
        }
    }

    /// Drops the timetables with `taken` breaks that another one dominates.
    #[inline(always)]
    fn prune(&mut self, taken: usize) {
        let (all, soonest, duration_counts) =
            (&mut self.by_breaks[taken], &mut self.soonest, self.duration_counts);
        if all.len() < 2 {
            return;
        }
        let least =
            all.iter().map(|timetable| timetable.segment.time_warp).fold(f64::INFINITY, smaller);
        all.retain(|timetable| timetable.segment.time_warp <= least);
        // A timetable then follows all that dominate it.
        all.sort_unstable_by(|Timetable { segment: a, .. }, Timetable { segment: b, .. }| {
            let by_departure =
                if duration_counts { b.latest.total_cmp(&a.latest) } else { Ordering::Equal };
            by_departure.then(a.finish().total_cmp(&b.finish()))
        });
        soonest.clear();
        for index in 0..all.len() {
            let new = all[index];
            let finish = new.segment.finish();
            let mut rivals =
                (0..soonest.len()).rev().take_while(|&at| soonest[at] <= finish * (1.0 + NOISE));
            if rivals.any(|at| all[at].dominates(&new, duration_counts)) {
                continue;
            }
            let beaten =
                (0..soonest.len()).rev().take_while(|&at| new.dominates(&all[at], duration_counts));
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
}

impl Timetable {
    /// Whether no rest of the route does better after `other`, which is as late and has taken as
    /// many breaks. Durations count only with `duration_counts`.
    #[inline(always)]
    fn dominates(&self, other: &Timetable, duration_counts: bool) -> bool {
        let (a, b) = (&self.segment, &other.segment);
        let noise = NOISE * b.finish();
        a.finish() <= b.finish() + noise
            && self.rested <= larger(other.rested, b.finish()) + noise
            && (!duration_counts
                || (a.duration <= b.duration + noise && a.latest + noise >= b.latest))
    }
}

/// The windows worth trying after `segment` and a leg: from the first that it can reach, or else
/// the last of all, up to the first that lets it leave as late as it can. Unless `duration_counts`,
/// one will do.
#[inline(always)]
fn useful<'a>(
    windows: &'a [[f64; 2]],
    segment: &DurationSegment,
    travel: f64,
    duration_counts: bool,
) -> &'a [[f64; 2]] {
    if windows.len() < 2 {
        return windows;
    }
    let reach = segment.duration - segment.time_warp + larger(travel, 0.0);
    let first_open = |departure: f64| {
        windows[..windows.len() - 1]
            .partition_point(|window| lenient(window[1]) < departure + reach)
    };
    let first = first_open(segment.earliest);
    &windows[first..=if duration_counts { first.max(first_open(segment.latest)) } else { first }]
}

/// The latest end of a route after which `breaks` still fit into the shift.
fn latest_end(breaks: &[Break], shift_end: f64) -> f64 {
    breaks.iter().rfold(shift_end, |end, pause| {
        let last = pause.windows.iter().rfind(|window| window[0] + pause.duration <= lenient(end));
        last.map_or(0.0, |window| window[1].min(end - pause.duration))
    })
}

/// A driver who starts everything as early as he can.
#[derive(Clone, Copy)]
struct Driver {
    clock: f64,
    time_warp: f64,
    /// What is left of the leg.
    travel: f64,
}

impl Driver {
    /// Also returns the end of the window that he takes.
    #[inline(always)]
    fn spend(self, windows: &[[f64; 2]], duration: f64, on_the_way: bool) -> (Driver, f64) {
        let ready = self.clock + if on_the_way { 0.0 } else { self.travel };
        let (start, closes) = next_start(windows, ready);
        let driven = if on_the_way { larger(start - ready, 0.0) } else { self.travel };
        let time_warp = self.time_warp + larger(ready - start, 0.0);
        (
            Driver {
                clock: start + duration,
                time_warp,
                travel: larger(self.travel - driven, 0.0),
            },
            closes,
        )
    }
}

/// The time warp of a driver who looks one stop ahead. He takes a break before a stop if that is
/// less late, or gets both done sooner, or else if its window closes first. A shipment does not
/// wait for a break that can wait for it.
fn eager_time_warp(route: &RouteView) -> f64 {
    let (instance, nodes, start) = (route.instance, route.nodes, loading(route, 0, 0.0));
    let mut breaks = &route.vehicle.extras.breaks[..];
    let mut driver = Driver { clock: start.earliest, time_warp: start.time_warp, travel: 0.0 };
    let ending = [start_and_end_windows(instance, route.vehicle)[1]];
    for at in 1..=route.last() {
        let (travel, node) = (route.travel(nodes[at - 1], nodes[at]), nodes[at]);
        (driver.travel, driver.time_warp) = (travel.abs(), driver.time_warp + larger(-travel, 0.0));
        let (windows, duration) = match route.is_depot(at) {
            false => (instance.windows_of(node), work(route, at)),
            true if at == route.last() => (&ending[..], 0.0),
            true => (instance.windows_of(node), route.vehicle.extras.reload_time),
        };
        let (mut served, mut stop_closes) = driver.spend(windows, duration, false);
        while let [pause, later @ ..] = breaks {
            let (rested, break_closes) = driver.spend(&pause.windows, pause.duration, true);
            let (break_first, closes) = rested.spend(windows, duration, false);
            let stop_first = served.spend(&pause.windows, pause.duration, true).0;
            let sooner = match instance.task(node) {
                Task::Shipment([pickup, _]) => {
                    node != pickup && break_first.clock < stop_first.clock
                }
                _ => (break_first.clock, break_closes) < (stop_first.clock, stop_closes),
            };
            if at < route.last() && (break_first.time_warp, !sooner) > (stop_first.time_warp, false)
            {
                break;
            }
            (driver, served, stop_closes, breaks) = (rested, break_first, closes, later);
        }
        driver = served;
        if route.is_depot(at) && at < route.last() {
            driver.clock = larger(driver.clock, release(route, at));
        }
    }
    driver.time_warp
}
