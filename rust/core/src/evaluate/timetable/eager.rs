//! A driver who starts everything as early as possible, and looks one stop ahead to place each
//! break. That gives a route its first choices, and it is how VROOM places breaks.

use std::ops::Range;

use super::break_loads::BreakLoads;
use super::stages::{Choices, PlacedBreak, best_open, departure, first_open, release};
use super::timeline::Timeline;
use crate::evaluate::route_view::RouteView;
use crate::problem::{Break, Node, Task, larger, lenient, smaller};

#[derive(Clone, Copy)]
struct Driver {
    clock: f64,
    time_warp: f64,
    /// What is left of the leg.
    travel: f64,
    /// The index and the end of the window of the latest activity.
    window: (usize, f64),
}

impl Driver {
    /// Spends `duration` in the first of `windows` that is still open: `on_the_way`, or else at
    /// the end of the leg.
    #[inline(always)]
    fn spend(self, windows: &[[f64; 2]], duration: f64, on_the_way: bool) -> Driver {
        let ready = self.clock + if on_the_way { 0.0 } else { self.travel };
        let index = first_open(windows, ready);
        let [opens, closes] = windows[index];
        let start = smaller(larger(ready, opens), lenient(closes));
        let driven = if on_the_way { larger(start - ready, 0.0) } else { self.travel };
        Driver {
            clock: start + duration,
            time_warp: self.time_warp + larger(ready - start, 0.0),
            travel: larger(self.travel - driven, 0.0),
            window: (index, closes),
        }
    }

    #[inline(always)]
    fn take_break(self, pause: &Break) -> Driver {
        self.spend(&pause.windows, pause.duration, true)
    }
}

/// The driver's time warp. A contracted route is driven with all the stops that it stands for.
///
/// The driver ignores limits on the load during breaks. If the driver would exceed one, the route's
/// breaks must be planned ahead in any case, and the result is 0.
pub fn time_warp(route: &RouteView, scratch: &mut Choices) -> f64 {
    let mut drive = |route: &RouteView| {
        let time_warp = drive(route, scratch);
        if BreakLoads::of(route).violation(route, scratch) > 0.0 { 0.0 } else { time_warp }
    };
    let Some(whole) = route.instance.uncontracted() else { return drive(route) };
    let mut nodes = Vec::new();
    route.nodes.iter().for_each(|&node| nodes.extend_from_slice(&whole.nodes[node as usize]));
    drive(&RouteView::new(&whole.instance, route.vehicle, &nodes))
}

/// Drives the route, writes the driver's `choices`, and returns the time warp.
pub fn drive(route: &RouteView, choices: &mut Choices) -> f64 {
    let (instance, nodes, start) = (route.instance, route.nodes, departure(route, 0.0));
    let mut breaks = &route.vehicle.extras.breaks[..];
    let mut driver =
        Driver { clock: start.finish, time_warp: start.time_warp, travel: 0.0, window: (0, 0.0) };
    let ending = [instance.start_and_end_windows(route.vehicle)[1]];
    choices.reset(Some(route));
    for at in 1..=route.last() {
        let (travel, node) = (route.travel(nodes[at - 1], nodes[at]), nodes[at]);
        (driver.travel, driver.time_warp) = (travel.abs(), driver.time_warp + larger(-travel, 0.0));
        let (windows, duration) = match route.is_depot(at) {
            false => (instance.windows_of(node), route.work(nodes[at - 1], node)),
            true if at == route.last() => (&ending[..], 0.0),
            true => (instance.windows_of(node), route.vehicle.extras.reload_time),
        };
        let mut served = driver.spend(windows, duration, false);
        while let [pause, later @ ..] = breaks {
            // A stop that is over before the break may start always comes first.
            if served.clock < pause.windows[0][0] && duration > 0.0 && at < route.last() {
                break;
            }
            let paused = driver.take_break(pause);
            let break_first = paused.spend(windows, duration, false);
            let order = [paused, break_first, served, served.take_break(pause)];
            if at < route.last() && !takes_break_first(route, node, order) {
                break;
            }
            choices.breaks.push(PlacedBreak::new(pause, pause.windows[paused.window.0], at));
            (driver, served, breaks) = (paused, break_first, later);
        }
        driver = served;
        if let Some(window) = choices.windows.get_mut(at) {
            *window = driver.window.0 as u32;
        }
        if route.is_depot(at) && at < route.last() {
            driver.clock = larger(driver.clock, release(route, at));
        }
    }
    driver.time_warp
}

/// Makes the choices for `count` stops that have replaced those at the `old` positions, which the
/// `timeline` still shows. Each stop takes its first open window, and each break that fell among
/// the old stops falls at about the same time as before.
pub fn choose_between(
    route: &RouteView,
    timeline: &Timeline,
    choices: &mut Choices,
    old: Range<usize>,
    count: usize,
) {
    let (first, next) = (old.start, old.start + count);
    if !choices.windows.is_empty() {
        choices.windows.splice(old.clone(), std::iter::repeat_n(0, count));
    }
    let among = choices.breaks.partition_point(|pause| pause.position < first);
    let behind = choices.breaks.partition_point(|pause| pause.position <= old.end);
    let (waiting, later) = choices.breaks[among..].split_at_mut(behind - among);
    for pause in later.iter_mut().filter(|pause| pause.position != PlacedBreak::AFTER_END) {
        pause.position = pause.position + count - old.len();
    }
    let mut waiting = waiting.iter_mut().peekable();
    let mut clock = timeline.leave(first - 1);
    for at in first..next {
        if choices.windows.is_empty() && waiting.peek().is_none() {
            return;
        }
        let (from, node) = (route.nodes[at - 1], route.nodes[at]);
        let mut arrival = clock + route.travel(from, node).abs();
        while let Some(pause) = waiting.next_if(|pause| timeline.leave(pause.position - 1) <= clock)
        {
            (pause.position, pause.after_reload) = (at, false);
            arrival = larger(arrival, pause.window[0]) + pause.duration;
        }
        let windows = route.instance.windows_of(node);
        let index = best_open(windows, arrival, timeline.due(old.end));
        clock = larger(arrival, windows[index][0]) + route.work(from, node);
        if let Some(window) = choices.windows.get_mut(at) {
            *window = index as u32;
        }
    }
    waiting.for_each(|pause| (pause.position, pause.after_reload) = (next, false));
}

/// A break comes before a stop if that is less late, or gets both done sooner, or else if its
/// window closes first. A shipment does not wait for a break that can wait for it.
///
/// The four drivers have taken the break; the break and then the stop; the stop; and the stop and
/// then the break.
#[inline(always)]
fn takes_break_first(route: &RouteView, stop: Node, drivers: [Driver; 4]) -> bool {
    let [paused, break_first, served, stop_first] = drivers;
    let sooner = match route.instance.task(stop) {
        Task::Shipment([pickup, _]) => stop != pickup && break_first.clock < stop_first.clock,
        _ => (break_first.clock, paused.window.1) < (stop_first.clock, served.window.1),
    };
    (break_first.time_warp, !sooner) <= (stop_first.time_warp, false)
}
