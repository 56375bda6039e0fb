//! A driver who follows the clock. docs/time.md has the rules. Past a limit the clock is turned
//! back, as in a duration segment, but a driver who is late at a price stays late.

use super::time::Time;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::timetable::PlacedBreak;
use crate::problem::{Features, Node, Rest, entry, larger};

/// A leg that needs more rests is a time violation, as it is for the checker.
const MOST_RESTS_ON_A_LEG: usize = 100;

#[derive(Clone, Copy, Debug)]
pub struct Driver<T> {
    pub clock: T,
    /// The number of periods of traffic that have started.
    periods: usize,
    /// The share of the next leg that is still to be driven.
    left: T,
    /// The driving time since the departure, and since the last rest.
    pub driving: T,
    pub since_rest: T,
    /// The longest driving time that has ended in a voluntary rest, a long wait or a long break.
    pub longest_stretch: f64,
    /// The time spent on rests, apart from the waits that count as such.
    pub resting: f64,
    pub waiting: T,
    pub lateness_cost: f64,
    pub time_warp: T,
    /// The number of breaks taken.
    pub breaks: usize,
}

/// How a stop is served.
#[derive(Clone, Copy)]
pub struct Service<T> {
    pub node: Node,
    pub window: [f64; 2],
    pub duration: f64,
    /// The earliest start that the ride time of its shipment asks for.
    pub not_before: T,
    /// Whether the driver rests on arrival, if that is permitted.
    pub rests: bool,
}

impl<T: Time> Service<T> {
    #[inline(always)]
    pub fn new(node: Node, window: [f64; 2], duration: f64) -> Self {
        Self { node, window, duration, not_before: 0.0.into(), rests: false }
    }
}

/// In all methods, `to_breakpoint` is as in [`Time::is_before`].
impl<T: Time> Driver<T> {
    #[inline(always)]
    pub fn leaving(route: &RouteView, departure: f64, breaks: usize) -> Self {
        let zero = T::from(0.0);
        Self {
            clock: T::departure(departure),
            periods: route.periods_by(departure),
            left: 1.0.into(),
            driving: zero,
            since_rest: route.vehicle.extras.since_rest.into(),
            longest_stretch: 0.0,
            resting: 0.0,
            waiting: zero,
            lateness_cost: 0.0,
            time_warp: zero,
            breaks,
        }
    }

    /// Drives what is left of a leg.
    #[inline(always)]
    pub fn arrive(
        &mut self,
        route: &RouteView,
        leg @ [from, to]: [Node; 2],
        to_breakpoint: &mut f64,
    ) {
        if route.has(Features::FORBIDDEN_LEGS) {
            self.time_warp = self.time_warp + larger(-route.travel(from, to), 0.0).into();
        }
        let change = self.next_change(route, to_breakpoint);
        let travel = self.left * route.travel_in(self.periods, from, to);
        let (arrival, since_rest) = (self.clock + travel, self.since_rest + travel);
        let needs_rest = |rest: Rest| !since_rest.is_before(rest.driving.into(), to_breakpoint);
        if rest_of(route).is_some_and(needs_rest)
            || T::from(change).is_before(arrival, to_breakpoint)
        {
            self.travel(route, leg, [f64::INFINITY; 2], to_breakpoint);
        } else {
            (self.clock, self.since_rest) = (arrival, since_rest);
            self.driving = self.driving + travel;
        }
        self.left = 1.0.into();
    }

    /// Takes the next break on a leg.
    #[inline(never)]
    pub fn take_break(
        &mut self,
        route: &RouteView,
        leg: [Node; 2],
        &PlacedBreak { window: [opens, closes], duration, .. }: &PlacedBreak,
        to_breakpoint: &mut f64,
    ) {
        self.breaks += 1;
        let is_rest = rest_of(route).is_some_and(|rest| duration >= rest.length);
        let latest = larger(closes.min(self.next_break_closes(route) - duration), opens);
        // A break that is a rest is taken as late as possible, and any other as early.
        let drive_until = if is_rest { latest } else { opens };
        let rest_must_end_by = if is_rest { opens } else { closes };
        self.travel(route, leg, [drive_until, rest_must_end_by], to_breakpoint);
        let start = self.start_between(route, opens.into(), closes, to_breakpoint);
        self.clock = start + duration.into();
        if is_rest {
            self.end_stretch();
        }
    }

    /// When the last window of the next break closes, if a break is left.
    #[inline(always)]
    pub fn next_break_closes(&self, route: &RouteView) -> f64 {
        let next = route.vehicle.extras.breaks.get(self.breaks);
        next.map_or(f64::INFINITY, |next| next.windows[next.windows.len() - 1][1])
    }

    /// Serves a stop at which the driver has arrived, and returns when that starts.
    #[inline(always)]
    pub fn serve(&mut self, route: &RouteView, service: &Service<T>, to_breakpoint: &mut f64) -> T {
        let (Service { node, window: [opens, closes], .. }, extras) =
            (*service, &route.instance.extras);
        if let Some(Rest { length, .. }) = rest_of(route).filter(|_| service.rests)
            && self.may_choose_rest(route, service, to_breakpoint)
        {
            (self.clock, self.resting) = (self.clock + length.into(), self.resting + length);
            self.end_stretch();
        }
        let mut earliest = T::from(opens);
        if route.has(Features::RIDE_TIMES) {
            earliest = earliest.later(service.not_before, to_breakpoint);
        }
        let most =
            if route.has(Features::LATENESS) { entry(&extras.max_lateness, node) } else { 0.0 };
        let start = self.start_between(route, earliest, closes + most, to_breakpoint);
        if most > 0.0 {
            let lateness = start.past(closes.into(), to_breakpoint).value();
            self.lateness_cost += lateness * extras.lateness_costs[node as usize];
        }
        self.clock = start + service.duration.into();
        start
    }

    /// Whether a rest on arrival at a stop is permitted.
    #[inline(always)]
    pub fn may_choose_rest(
        &self,
        route: &RouteView,
        service: &Service<T>,
        to_breakpoint: &mut f64,
    ) -> bool {
        let starts_ride = || route.instance.starts_limited_ride(service.node);
        rest_of(route).is_some()
            && self.since_rest.value() > 0.0
            && (self.clock.keeps(service.window[0].into(), to_breakpoint) || starts_ride())
    }

    /// Counts a rest that was not yet due.
    #[inline(always)]
    fn end_stretch(&mut self) {
        self.longest_stretch = larger(self.longest_stretch, self.since_rest.value());
        self.since_rest = 0.0.into();
    }

    /// Waits for `earliest`, which may be a rest, or turns the clock back to `latest`.
    #[inline(always)]
    fn start_between(
        &mut self,
        route: &RouteView,
        earliest: T,
        latest: f64,
        to_breakpoint: &mut f64,
    ) -> T {
        let start = self.clock.later(earliest, to_breakpoint);
        self.waiting = self.waiting + (start - self.clock);
        if rest_of(route)
            .is_some_and(|rest| (self.clock + rest.length.into()).keeps(start, to_breakpoint))
        {
            self.end_stretch();
        }
        let time_warp = start.past(latest.into(), to_breakpoint);
        self.time_warp = self.time_warp + time_warp;
        if time_warp.value() == 0.0 {
            return start;
        }
        self.periods = route.periods_by(latest);
        latest.into()
    }

    /// When the present period of traffic ends.
    #[inline(always)]
    fn next_change(&mut self, route: &RouteView, to_breakpoint: &mut f64) -> f64 {
        loop {
            let change = route.next_period_start(self.periods);
            if change == f64::INFINITY || self.clock.is_before(change.into(), to_breakpoint) {
                return change;
            }
            self.periods += 1;
        }
    }

    /// Drives a leg period by period `until` some time, with the rests that fall due. It stops early
    /// if such a rest would end after `rest_by`.
    #[inline(never)]
    fn travel(
        &mut self,
        route: &RouteView,
        [from, to]: [Node; 2],
        [until, rest_by]: [f64; 2],
        to_breakpoint: &mut f64,
    ) {
        let (mut rest, mut rests) = (rest_of(route), 0);
        loop {
            let change = self.next_change(route, to_breakpoint);
            let whole = route.travel_in(self.periods, from, to);
            let (arrival, limit) = (self.clock + self.left * whole, larger(until, 0.0).min(change));
            let is_cut = T::from(limit).is_before(arrival, to_breakpoint);
            let mut end =
                if is_cut { self.clock.later(limit.into(), to_breakpoint) } else { arrival };
            let due = |rest: &Rest| self.clock + (T::from(rest.driving) - self.since_rest);
            let needed = rest.filter(|rest| !end.keeps(due(rest), to_breakpoint));
            if let Some(rest) = &needed {
                end = self.clock.later(due(rest), to_breakpoint);
            }
            let driven = end - self.clock;
            (self.driving, self.since_rest) = (self.driving + driven, self.since_rest + driven);
            self.clock = end;
            self.left = match (is_cut || needed.is_some()) && whole > 0.0 {
                true => self.left - driven * whole.recip(),
                false => 0.0.into(),
            };
            match needed {
                None if is_cut && change < until => {}
                None => return,
                Some(Rest { length, .. })
                    if !(end + length.into()).keeps(rest_by.into(), to_breakpoint) =>
                {
                    return;
                }
                Some(Rest { length, .. }) if rests == MOST_RESTS_ON_A_LEG => {
                    (self.time_warp, rest) = (self.time_warp + length.into(), None);
                }
                Some(Rest { length, .. }) => {
                    (self.clock, self.since_rest) = (end + length.into(), 0.0.into());
                    (self.resting, rests) = (self.resting + length, rests + 1);
                }
            }
        }
    }
}

#[inline(always)]
pub fn rest_of(route: &RouteView) -> Option<Rest> {
    route.vehicle.extras.rest.filter(|_| route.has(Features::RESTS))
}

/// The route's rule on rests, if so much `driving` needs one.
#[inline(always)]
pub fn needed_rest(route: &RouteView, driving: f64) -> Option<Rest> {
    rest_of(route).filter(|rest| route.vehicle.extras.since_rest + driving > rest.driving)
}
