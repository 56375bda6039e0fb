//! Timing with choices: which of its windows a stop takes, and on which leg a break falls. Set-ups
//! are here too, since they depend on the stop before.

use super::Drive;
use super::timing::{day, loading, release};
use crate::model::{Break, Span, Task, entry, larger, lenient};

/// One way to time a route so far.
#[derive(Clone, Copy, Debug)]
struct Timetable {
    span: Span,
    /// The number of breaks taken.
    taken: usize,
    /// They cannot be over before this.
    rested: f64,
}

/// The timetables that may yet turn out best, as a route is walked.
#[derive(Clone, Debug, Default)]
pub struct Timetables {
    current: Vec<Timetable>,
    previous: Vec<Timetable>,
    /// Whether a shorter duration counts for anything.
    hours: bool,
}

/// The set-up and the service at a position.
#[inline(always)]
fn work(drive: &Drive, at: usize) -> f64 {
    let (extras, node) = (&drive.instance.extras, drive.nodes[at]);
    let stays =
        extras.places.get(drive.nodes[at - 1] as usize) == Some(&entry(&extras.places, node));
    drive.instance.service_times[node as usize]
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
    pub fn are_needed(drive: &Drive) -> bool {
        let extras = &drive.instance.extras;
        extras.several_windows.len() + extras.setups.len() + drive.vehicle.terms.breaks.len() > 0
    }

    /// The lateness and the duration of the best timetable.
    pub fn best(&mut self, drive: &Drive) -> Span {
        self.hours = drive.vehicle.counts_hours() || drive.instance.balance > 0.0;
        let eager = drive.instance.extras.eager_breaks || drive.vehicle.terms.breaks.is_empty();
        let lateness = if eager { eager_lateness(drive) } else { 0.0 };
        let span = if eager && !self.hours { Span::default() } else { self.search(drive) };
        Span { lateness: larger(span.lateness, lateness), ..span }
    }

    fn search(&mut self, drive: &Drive) -> Span {
        let (vehicle, nodes) = (drive.vehicle, drive.nodes);
        let (breaks, [mut rested, shift_end]) = (&vehicle.terms.breaks, vehicle.terms.shift);
        self.current.clear();
        for taken in 0..=breaks.len() {
            self.current.push(Timetable { span: loading(drive, 0, rested), taken, rested });
            if let Some(own) = breaks.get(taken) {
                rested = next_start(&own.windows, rested).0 + own.duration;
            }
        }
        for at in 1..drive.last() {
            let (travel, node) = (drive.travel(nodes[at - 1], nodes[at]), nodes[at]);
            let windows = drive.instance.windows_of(node);
            if drive.is_depot(at) {
                self.advance(breaks, travel, windows, vehicle.terms.reload_time);
                self.advance(breaks, 0.0, &[[release(drive, at), f64::INFINITY]], 0.0);
            } else {
                self.advance(breaks, travel, windows, work(drive, at));
            }
        }
        let home = drive.travel(nodes[drive.last() - 1], nodes[drive.last()]);
        self.advance(breaks, home, &[day(drive.instance, vehicle)[1]], 0.0);

        let finished = self.current.iter().map(|own| {
            let end_by = latest_end(&breaks[own.taken..], shift_end);
            own.span.then(0.0, &Span::within([0.0, end_by], 0.0))
        });
        let merit = |span: &Span| (vehicle.overtime(span), span.duration);
        let best = finished.reduce(|a, b| if merit(&b) < merit(&a) { b } else { a });
        best.unwrap_or_default()
    }

    /// Drives a leg, with or without breaks, and then spends `duration` in one of `windows`.
    fn advance(&mut self, breaks: &[Break], travel: f64, windows: &[[f64; 2]], duration: f64) {
        for (taken, own) in breaks.iter().enumerate() {
            self.previous.clear();
            self.previous.extend(self.current.iter().filter(|before| before.taken == taken));
            for index in 0..self.previous.len() {
                let before = self.previous[index];
                for &[opens, closes] in
                    own.windows.iter().filter(|w| before.rested <= lenient(w[1]))
                {
                    // Anywhere on the leg is as good as at its start, in a window that opens earlier.
                    let rest = Span::within([opens - larger(travel, 0.0), closes], own.duration);
                    let rested = larger(before.rested, opens) + own.duration;
                    self.add(Timetable {
                        span: before.span.then(0.0, &rest),
                        taken: taken + 1,
                        rested,
                    });
                }
            }
        }
        std::mem::swap(&mut self.current, &mut self.previous);
        self.current.clear();
        for index in 0..self.previous.len() {
            let before = self.previous[index];
            for &window in windows {
                let span = before.span.then(travel, &Span::within(window, duration));
                self.add(Timetable { span, ..before });
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, new: Timetable) {
        let outdoes = |a: &Timetable, b: &Timetable| {
            let (x, y) = (&a.span, &b.span);
            let sooner = x.finish() <= y.finish() && a.rested <= b.rested;
            let shorter = !self.hours || (x.duration <= y.duration && x.latest >= y.latest);
            a.taken == b.taken
                && (x.lateness < y.lateness || (x.lateness == y.lateness && sooner && shorter))
        };
        if !self.current.iter().any(|old| outdoes(old, &new)) {
            self.current.retain(|old| !outdoes(&new, old));
            self.current.push(new);
        }
    }
}

/// The latest end of a route after which `breaks` still fit into the shift.
fn latest_end(breaks: &[Break], shift_end: f64) -> f64 {
    breaks.iter().rfold(shift_end, |end, own| {
        let last = own.windows.iter().rfind(|window| window[0] + own.duration <= lenient(end));
        last.map_or(0.0, |window| window[1].min(end - own.duration))
    })
}

/// A driver who starts everything as early as he can.
#[derive(Clone, Copy)]
struct Driver {
    clock: f64,
    lateness: f64,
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
        let lateness = self.lateness + larger(ready - start, 0.0);
        (
            Driver { clock: start + duration, lateness, travel: larger(self.travel - driven, 0.0) },
            closes,
        )
    }
}

/// The lateness of a driver who looks one stop ahead. He takes a break before a stop if that is
/// less late, or gets both done sooner, or else if its window closes first. A shipment does not
/// wait for a break that can wait for it.
fn eager_lateness(drive: &Drive) -> f64 {
    let (instance, nodes, start) = (drive.instance, drive.nodes, loading(drive, 0, 0.0));
    let mut breaks = &drive.vehicle.terms.breaks[..];
    let mut driver = Driver { clock: start.earliest, lateness: start.lateness, travel: 0.0 };
    let ending = [day(instance, drive.vehicle)[1]];
    for at in 1..=drive.last() {
        let (travel, node) = (drive.travel(nodes[at - 1], nodes[at]), nodes[at]);
        (driver.travel, driver.lateness) = (travel.abs(), driver.lateness + larger(-travel, 0.0));
        let (windows, duration) = match drive.is_depot(at) {
            false => (instance.windows_of(node), work(drive, at)),
            true if at == drive.last() => (&ending[..], 0.0),
            true => (instance.windows_of(node), drive.vehicle.terms.reload_time),
        };
        let (mut served, mut stop_closes) = driver.spend(windows, duration, false);
        while let [own, later @ ..] = breaks {
            let (rested, break_closes) = driver.spend(&own.windows, own.duration, true);
            let (break_first, closes) = rested.spend(windows, duration, false);
            let stop_first = served.spend(&own.windows, own.duration, true).0;
            let sooner = match instance.task(node) {
                Task::Shipment([pickup, _]) => {
                    node != pickup && break_first.clock < stop_first.clock
                }
                _ => (break_first.clock, break_closes) < (stop_first.clock, stop_closes),
            };
            if at < drive.last() && (break_first.lateness, !sooner) > (stop_first.lateness, false) {
                break;
            }
            (driver, served, stop_closes, breaks) = (rested, break_first, closes, later);
        }
        driver = served;
        if drive.is_depot(at) && at < drive.last() {
            driver.clock = larger(driver.clock, release(drive, at));
        }
    }
    driver.lateness
}
