//! The windows, breaks and rests for one departure, by a labelling algorithm that follows the clock.
//! A label is a driver and their last choice. Labels know no ride times, so each that reaches the
//! route's end is driven again.

use super::departure::may_gain_by_delay;
use super::drive::Drive;
use super::driver::{Driver, Service, rest_of};
use super::outcome::Outcome;
use super::time::Time;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::timetable::{
    BreakLoads, Choices, PlacedBreak, departure, first_open, release,
};
use crate::problem::{Features, Node, larger, lenient};
use crate::tuning::EVALUATION;

#[derive(Clone, Copy)]
enum Choice {
    /// A position, and the index of its window.
    Window(usize, u32),
    Break(PlacedBreak),
    Rest(Node),
}

#[derive(Clone, Copy)]
struct Label<T> {
    driver: Driver<T>,
    /// The index of its last choice in [`Labelling::history`].
    choice: usize,
}

pub struct Labelling<'a, T> {
    route: &'a RouteView<'a>,
    /// Whether later windows are tried, and dominated labels are kept while there is room. They may
    /// win through a ride time or a rush hour.
    is_thorough: bool,
    /// No label takes a break on the route with too much on board.
    loads: BreakLoads,
    labels: Vec<Label<T>>,
    extended: Vec<Label<T>>,
    /// Each choice, after the index of the choice before it.
    history: Vec<(usize, Choice)>,
    to_breakpoint: f64,
    /// The labels made so far.
    pub effort: usize,
}

impl<'a, T: Time> Labelling<'a, T> {
    pub fn new(route: &'a RouteView<'a>, is_thorough: bool) -> Self {
        Self {
            route,
            is_thorough: is_thorough
                && (route.has(Features::RIDE_TIMES) || may_gain_by_delay(route)),
            loads: BreakLoads::of(route),
            labels: Vec::new(),
            extended: Vec::new(),
            history: Vec::new(),
            to_breakpoint: f64::INFINITY,
            effort: 0,
        }
    }

    /// Writes the `best` choices for leaving at a time, and returns their outcome.
    pub fn run(&mut self, time: f64, drive: &mut Drive, best: &mut Choices) -> Outcome {
        let (route, instance) = (self.route, self.route.instance);
        let time = self.leave(time);
        for at in 1..=route.last() {
            let leg @ [from, node] = [route.nodes[at - 1], route.nodes[at]];
            if at == route.last() {
                self.take_breaks(leg, at, false);
            } else if route.is_depot(at) {
                self.take_breaks(leg, at, false);
                self.serve(leg, at, instance.windows_of(node), route.vehicle.extras.reload_time);
                self.take_breaks([node; 2], at, true);
                self.serve([node; 2], at, &[[release(route, at), f64::INFINITY]], 0.0);
            } else {
                self.take_breaks(leg, at, false);
                self.serve(leg, at, instance.windows_of(node), route.work(from, node));
            }
        }
        let (mut found, mut choices) = (None::<Outcome>, Choices::default());
        for label in &self.labels {
            self.write_choices(label, &mut choices);
            let outcome = drive.outcome::<T>(route, &choices, time);
            self.to_breakpoint = self.to_breakpoint.min(outcome.to_breakpoint);
            self.effort += route.last();
            if found.is_none_or(|found| outcome.beats(&found, route)) {
                found = Some(outcome);
                best.copy_from(&choices);
            }
        }
        // Other choices may keep a window that these are about to miss.
        let found = found.expect("a label without breaks can always be extended");
        let time_warp_slope = if found.time_warp > 0.0 { found.time_warp_slope } else { 0.0 };
        Outcome { to_breakpoint: self.to_breakpoint, time_warp_slope, ..found }
    }

    /// Makes the first labels, with the breaks that can be over before the departure. Returns when
    /// that is.
    fn leave(&mut self, time: f64) -> f64 {
        let (route, window) = (self.route, departure(self.route, 0.0));
        let time = larger(time.min(window.latest), window.finish);
        let mut choice = usize::MAX;
        self.history.clear();
        self.labels.clear();
        self.to_breakpoint = f64::INFINITY;
        self.labels.push(Label { driver: Driver::leaving(route, time, 0), choice });
        for (pause, end) in early_breaks(route) {
            if T::departure(time).is_before(end.into(), &mut self.to_breakpoint) {
                break;
            }
            // A break on the route can only pay as a rest.
            if rest_of(route).is_none() {
                self.labels.clear();
            }
            choice = self.note(choice, Choice::Break(pause));
            let driver = Driver::leaving(route, time, self.history.len());
            self.labels.insert(0, Label { driver, choice });
            self.labels.truncate(EVALUATION.most_clock_labels);
        }
        time
    }

    /// Adds the labels that take further breaks on the leg to a position.
    fn take_breaks(&mut self, leg: [Node; 2], at: usize, after_reload: bool) {
        let (route, mut index) = (self.route, 0);
        let most = self.labels.len() + EVALUATION.most_clock_labels;
        while index < self.labels.len().min(most) {
            let label = self.labels[index];
            index += 1;
            let Some(pause) = route.vehicle.extras.breaks.get(label.driver.breaks) else {
                continue;
            };
            let load_leg = at - usize::from(!after_reload);
            if self.loads.on_leg(route, label.driver.breaks, load_leg) > 0.0
                || after_reload
                    && !label
                        .driver
                        .clock
                        .is_before(release(route, at).into(), &mut self.to_breakpoint)
            {
                continue;
            }
            for window in self.useful(&pause.windows, label.driver.clock, false) {
                let placed = PlacedBreak::new(pause, pause.windows[window], at);
                let (placed, mut driver) = (PlacedBreak { after_reload, ..placed }, label.driver);
                driver.take_break(route, leg, &placed, &mut self.to_breakpoint);
                let choice = self.note(label.choice, Choice::Break(placed));
                self.labels.push(Label { driver, choice });
            }
        }
    }

    /// Extends all labels through a stop, in each useful window, with and without a rest.
    fn serve(&mut self, leg: [Node; 2], at: usize, windows: &[[f64; 2]], duration: f64) {
        let (route, node) = (self.route, leg[1]);
        for index in 0..self.labels.len() {
            let Label { mut driver, choice } = self.labels[index];
            driver.arrive(route, leg, &mut self.to_breakpoint);
            for window in self.useful(windows, driver.clock, route.has(Features::LATENESS)) {
                let service = Service::new(node, windows[window], duration);
                let mut choice = match window {
                    0 => choice,
                    _ => self.note(choice, Choice::Window(at, window as u32)),
                };
                for rests in [false, true] {
                    if rests && !driver.may_choose_rest(route, &service, &mut self.to_breakpoint) {
                        break;
                    } else if rests {
                        choice = self.note(choice, Choice::Rest(node));
                    }
                    let mut driver = driver;
                    driver.serve(route, &Service { rests, ..service }, &mut self.to_breakpoint);
                    self.extended.push(Label { driver, choice });
                }
            }
        }
        self.effort += self.extended.len();
        self.prune();
    }

    /// The indices of the first window that is still open, of the one before if the driver
    /// `may_be_late`, and of later ones if those might pay.
    fn useful(
        &mut self,
        windows: &[[f64; 2]],
        clock: T,
        may_be_late: bool,
    ) -> std::ops::Range<usize> {
        let last = windows.len() - 1;
        let is_open = |window: &[f64; 2]| clock.keeps(window[1].into(), &mut self.to_breakpoint);
        let open = windows[..last].iter().position(is_open).unwrap_or(last);
        let tries_later =
            self.is_thorough || self.route.has(Features::TRAFFIC) || rest_of(self.route).is_some();
        open.saturating_sub(usize::from(may_be_late))..1 + if tries_later { last } else { open }
    }

    /// Keeps the extended labels with the least time warp that no other dominates.
    fn prune(&mut self) {
        let Self { route, labels, extended, .. } = self;
        labels.clear();
        if extended.len() == 1 {
            return labels.append(extended);
        }
        let time_warp = |Label { driver, .. }: &Label<T>| {
            let closes = driver.next_break_closes(route);
            driver.time_warp.value() + larger(driver.clock.value() - lenient(closes), 0.0)
        };
        let least = extended.iter().map(time_warp).fold(f64::INFINITY, f64::min);
        extended.retain(|label| time_warp(label) <= least);
        let rests = rest_of(route).is_some();
        let key = |Label { driver, .. }: &Label<T>| {
            let since_rest = if rests { driver.since_rest.value() } else { 0.0 };
            [driver.clock.value(), driver.lateness_cost, since_rest]
        };
        extended.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("no time is NaN"));
        extended.retain(|label| {
            let dominates = |rival: &Label<T>| {
                let is_no_worse = key(rival).iter().zip(key(label)).all(|(&a, b)| a <= lenient(b));
                is_no_worse && rival.driver.breaks == label.driver.breaks
            };
            let is_dominated = labels.iter().any(dominates);
            labels.extend((!is_dominated).then_some(*label));
            is_dominated
        });
        labels.extend(extended.drain(..).filter(|_| self.is_thorough));
        labels.truncate(EVALUATION.most_clock_labels);
    }

    fn note(&mut self, before: usize, choice: Choice) -> usize {
        self.history.push((before, choice));
        self.history.len() - 1
    }

    /// The label's choices. Its remaining breaks follow the route's end.
    fn write_choices(&self, label: &Label<T>, choices: &mut Choices) {
        choices.reset(Some(self.route));
        let mut index = label.choice;
        while let Some(&(before, choice)) = self.history.get(index) {
            match choice {
                Choice::Window(at, window) => choices.windows[at] = window,
                Choice::Break(pause) => choices.breaks.push(pause),
                Choice::Rest(node) => choices.rests.push(node),
            }
            index = before;
        }
        choices.finish_breaks(self.route);
    }
}

/// The breaks that can be taken before the departure, each with the time at which it is over.
pub fn early_breaks<'a>(
    route: &RouteView<'a>,
) -> impl Iterator<Item = (PlacedBreak, f64)> + use<'a> {
    let extras = &route.vehicle.extras;
    let loads = BreakLoads::of(route);
    let light = (0..extras.breaks.len()).take_while(|&index| loads.on_leg(route, index, 0) == 0.0);
    extras.breaks[..light.count()].iter().scan(extras.shift[0], |breaks_end, pause| {
        let window = pause.windows[first_open(&pause.windows, *breaks_end)];
        let is_open = *breaks_end <= lenient(window[1]);
        *breaks_end = larger(*breaks_end, window[0]) + pause.duration;
        is_open.then_some((PlacedBreak::new(pause, window, 0), *breaks_end))
    })
}
