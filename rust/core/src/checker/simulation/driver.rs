//! A driver who follows the clock: through traffic, with rests, and late where that is permitted.

use super::itinerary::{Call, Itinerary};
use super::linear::{Breakpoint, Linear};
use crate::checker::report::{Pause, Visit};
use crate::checker::stages::Role;
use crate::problem::{Finding, Rest, Rule};

/// A leg that needs more rests than this is a violation, so that no route takes long to time.
const MOST_RESTS_ON_A_LEG: usize = 100;

#[derive(Clone, Copy, Debug, Default)]
pub struct Driver {
    pub clock: Linear,
    /// The share of the next leg that has been driven.
    covered: Linear,
    /// The driving time since the departure, and since the last rest.
    pub driving: Linear,
    pub since_rest: Linear,
    pub waiting: Linear,
    pub lateness_cost: Linear,
    /// The total time by which windows and ride times are missed.
    pub violation: Linear,
    /// The number of breaks taken.
    pub breaks: usize,
}

impl Driver {
    pub fn leaving(itinerary: &Itinerary, departure: Linear, breaks: usize) -> Self {
        let since_rest = itinerary.vehicle.extras.since_rest.into();
        Self { clock: departure, breaks, since_rest, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// The next break is taken on the way to the next call, in this window.
    Break([f64; 2]),
    /// The next call starts in this window, perhaps after a rest on arrival.
    Call { window: [f64; 2], rests: bool },
}

/// What happened on the way, for the checker's report.
#[derive(Default)]
pub struct Record {
    pub visits: Vec<Visit>,
    pub breaks: Vec<Pause>,
    pub rests: Vec<Pause>,
    /// The waits that are long enough to be rests, each cut to the length of one.
    pub long_waits: Vec<Pause>,
    pub findings: Vec<Finding>,
}

/// Why a driver stopped driving.
#[derive(PartialEq)]
enum Halt {
    Arrived,
    TimeIsUp,
    RestIsDue,
}

/// The drives from one departure time.
pub struct Simulation<'a> {
    pub itinerary: &'a Itinerary<'a>,
    pub breakpoint: Breakpoint,
    /// The number of calls and breaks that have been timed.
    pub effort: usize,
    pub(super) record: Option<Record>,
}

impl<'a> Simulation<'a> {
    pub fn new(itinerary: &'a Itinerary<'a>) -> Self {
        Self { itinerary, breakpoint: Breakpoint::NONE, effort: 0, record: None }
    }

    pub fn recording(itinerary: &'a Itinerary<'a>, record: Record) -> Self {
        Self { record: Some(record), ..Self::new(itinerary) }
    }

    pub fn into_record(self) -> Record {
        self.record.unwrap_or_default()
    }

    /// Takes the next break in a window, somewhere on the way to a call.
    pub fn take_break(&mut self, driver: &mut Driver, call: &Call, [opens, closes]: [f64; 2]) {
        let (breaks, rest) = (&self.itinerary.vehicle.extras.breaks, self.itinerary.rest);
        let length = breaks[driver.breaks].duration;
        let is_rest = rest.is_some_and(|rest| length >= rest.length);
        let next = breaks.get(driver.breaks + 1).and_then(|next| next.windows.last());
        let latest = next.map_or(closes, |window| closes.min(window[1] - length));
        let until = if is_rest { latest.max(opens) } else { opens };
        // A rest that would end after this time gives way to the break.
        self.travel(driver, call, until, if is_rest { opens } else { closes });

        let start = self.breakpoint.max(driver.clock, opens);
        self.require(driver, start, closes, Rule::Break.at(0).with_other(driver.breaks as u32));
        self.wait(driver, call, start);
        (driver.clock, driver.breaks) = (start + length, driver.breaks + 1);
        if is_rest {
            driver.since_rest = Linear::default();
        }
        let pause = self.pause(driver, call, start.value);
        self.record.iter_mut().for_each(|record| record.breaks.push(pause));
    }

    /// Drives what is left of the leg to a call.
    pub fn arrive(&mut self, driver: &mut Driver, call: &Call) {
        self.travel(driver, call, f64::INFINITY, f64::INFINITY);
        driver.covered = Linear::default();
    }

    /// Whether a driver who has arrived at a call may rest before it starts in a window.
    pub fn may_rest(&mut self, driver: &Driver, call: &Call, [opens, _]: [f64; 2]) -> bool {
        self.itinerary.rest.is_some()
            && driver.since_rest.value > 0.0
            && call.stage.role != Role::End
            && (call.starts_ride || self.breakpoint.at_most(driver.clock, opens))
    }

    pub fn rest(&mut self, driver: &mut Driver, call: &Call) {
        let start = driver.clock.value;
        driver.clock += self.itinerary.rest.map_or(0.0, |rest| rest.length);
        driver.since_rest = Linear::default();
        let pause = self.pause(driver, call, start);
        self.record.iter_mut().for_each(|record| record.rests.push(pause));
    }

    /// Serves a call at which the driver has arrived, from `opens` on, and returns when it starts.
    pub fn serve(
        &mut self,
        driver: &mut Driver,
        call: &Call,
        opens: Linear,
        closes: f64,
    ) -> Linear {
        let ([cost, most], arrival) = (self.itinerary.lateness(call), driver.clock);
        let start = self.breakpoint.max(arrival, opens);
        // Lateness counts from the last window that has opened.
        let later = call.stage.windows.iter().filter(|window| window[0] > closes);
        let has_opened = |window: &&[f64; 2]| self.breakpoint.at_most(window[0], start);
        let closes = later.take_while(has_opened).last().map_or(closes, |window| window[1]);
        let late = self.breakpoint.excess(start, closes);
        let permitted = self.breakpoint.min(late, most);
        let rule = match call.stage.role {
            Role::End if closes >= self.itinerary.vehicle.extras.shift[1] => Rule::Shift.at(0),
            _ if most > 0.0 => Rule::TooLate.at(call.node),
            _ => Rule::Late.at(call.node),
        };
        self.require(driver, start, closes + most, rule);
        driver.lateness_cost += permitted * cost;
        self.wait(driver, call, start);
        driver.clock = start + call.stage.duration;

        match (&mut self.record, call.stage.role) {
            (Some(record), Role::Stop(at)) => {
                let visit = &mut record.visits[at];
                (visit.arrival, visit.start) = (arrival.value, start.value);
                (visit.departure, visit.lateness) = (driver.clock.value, permitted.value);
                visit.driving = driver.driving.value;
            }
            (Some(record), Role::Loading(at)) => record.visits[at].departure = driver.clock.value,
            _ => {}
        }
        start
    }

    /// Waits `until` some time, which is a rest if that is long enough.
    fn wait(&mut self, driver: &mut Driver, call: &Call, until: Linear) {
        driver.waiting += until - driver.clock;
        if let Some(Rest { length, .. }) = self.itinerary.rest
            && self.breakpoint.at_most(driver.clock + length, until)
        {
            driver.since_rest = Linear::default();
            let wait = self.pause(driver, call, driver.clock.value);
            let wait = Pause { end: until.value.min(wait.start + length), ..wait };
            self.record.iter_mut().for_each(|record| record.long_waits.push(wait));
        }
        driver.clock = until;
    }

    /// Adds a violation if `time` is past `limit`.
    fn require(&mut self, driver: &mut Driver, time: Linear, limit: f64, finding: Finding) {
        let excess = self.breakpoint.excess(time, limit);
        self.violate(driver, excess, finding.exceeding(time.value, limit));
    }

    pub fn violate(&mut self, driver: &mut Driver, excess: Linear, finding: Finding) {
        driver.violation += excess;
        if let Some(record) = self.record.as_mut().filter(|_| excess.value > 0.0) {
            record.findings.push(finding);
        }
    }

    /// Drives towards a call `until` some time, with the rests that fall due. It stops early if such
    /// a rest would end after `rest_by`.
    fn travel(&mut self, driver: &mut Driver, call: &Call, until: f64, rest_by: f64) {
        self.effort += 1;
        let Some(Rest { driving, length }) = self.itinerary.rest else {
            self.drive(driver, call, until, f64::INFINITY);
            return;
        };
        for _ in 0..=MOST_RESTS_ON_A_LEG {
            if self.drive(driver, call, until, driving) != Halt::RestIsDue
                || !self.breakpoint.at_most(driver.clock + length, rest_by)
            {
                return;
            }
            self.rest(driver, call);
        }
        let finding = Rule::Rests.at(call.node).exceeding(0.0, MOST_RESTS_ON_A_LEG as f64);
        self.violate(driver, length.into(), finding);
        self.drive(driver, call, until, f64::INFINITY);
    }

    /// Drives period by period `until` some time, and for at most `limit` since the last rest.
    fn drive(&mut self, driver: &mut Driver, call: &Call, until: f64, limit: f64) -> Halt {
        let traffic = &self.itinerary.problem.extras.traffic;
        let mut periods = traffic.partition_point(|period| period.start < driver.clock.value);
        // As the departure moves earlier, a time at a period's start belongs to the period before.
        while periods > 0 && self.breakpoint.is_less(driver.clock, traffic[periods - 1].start) {
            periods -= 1;
        }
        loop {
            let change = traffic.get(periods).map_or(f64::INFINITY, |period| period.start);
            if !self.breakpoint.is_less(driver.clock, change) {
                periods += 1;
                continue;
            }
            let whole = self.itinerary.leg_time(call, periods);
            let arrival = driver.clock + (Linear::from(1.0) - driver.covered) * whole;
            let rest_due = driver.clock + (Linear::from(limit) - driver.since_rest);
            let (mut end, mut halt) = (arrival, Some(Halt::Arrived));
            if self.breakpoint.is_less(change, end) {
                (end, halt) = (change.into(), None);
            }
            if self.breakpoint.is_less(until, end) {
                (end, halt) = (self.breakpoint.max(driver.clock, until), Some(Halt::TimeIsUp));
            }
            if !self.breakpoint.at_most(end, rest_due) {
                (end, halt) = (self.breakpoint.max(driver.clock, rest_due), Some(Halt::RestIsDue));
            }
            let spent = end - driver.clock;
            driver.driving += spent;
            driver.since_rest += spent;
            driver.clock = end;
            driver.covered = match halt == Some(Halt::Arrived) || whole == 0.0 {
                true => 1.0.into(),
                false => driver.covered + spent * whole.recip(),
            };
            if let Some(halt) = halt {
                return halt;
            }
        }
    }

    /// The pause from `start` to the driver's clock, on the way to a call.
    fn pause(&self, driver: &Driver, call: &Call, start: f64) -> Pause {
        let after = call.stage.role.stops_before(self.itinerary.stop_count);
        let (end, driving) = (driver.clock.value, driver.driving.value);
        Pause { after, start, end, driving, on_route: true }
    }
}
