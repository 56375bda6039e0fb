//! Drives a route with given choices, and makes the vehicle wait before a pickup where waiting with
//! the shipment on board would make its ride too long.

use std::ops::Range;

use super::driver::{Choice, Driver, Simulation};
use super::itinerary::Itinerary;
use super::linear::Linear;
use crate::checker::labelling::latest_end;
use crate::checker::stages::Role;
use crate::problem::Rule;

/// How often a block is driven again with later pickups. One delay may make another necessary.
const MOST_PASSES: usize = 32;

/// A departure, and all choices after it.
#[derive(Clone, Debug)]
pub struct Timetable {
    pub departure: f64,
    /// The number of breaks before the departure.
    pub early_breaks: usize,
    pub choices: Vec<Choice>,
    pub outcome: Outcome,
}

/// What a timetable is judged by, in this order.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// The time by which windows and ride times are missed, plus 1 for each break after the end that
    /// has too much on board.
    pub missed: f64,
    /// The excess over the limits on duration and driving.
    pub excess: f64,
    /// Of the duration and the lateness.
    pub cost: f64,
    pub end: f64,
    pub duration: f64,
    /// The cost of the lateness alone, which is not compared.
    pub lateness_cost: f64,
}

impl Outcome {
    pub fn is_feasible(&self) -> bool {
        self.missed + self.excess == 0.0
    }

    /// Whether it is better than `other` by more than rounding.
    pub fn beats(&self, other: &Outcome) -> bool {
        let key = |it: &Outcome| [it.missed, it.excess, it.cost, it.end, it.duration];
        let mut pairs = key(self).into_iter().zip(key(other));
        pairs.find(|(a, b)| (a - b).abs() > 1e-9 * a.max(*b)).is_some_and(|(a, b)| a < b)
    }
}

/// A call as it was timed in one pass.
#[derive(Clone, Copy, Default)]
struct Timed {
    start: Linear,
    /// The latest start that its window permits.
    latest: f64,
    /// The driver's total waiting by then.
    waiting: Linear,
    /// The earliest start that a ride time asks for.
    not_before: Linear,
}

impl Simulation<'_> {
    /// Drives a whole timetable. Its departure moves in the `direction`: 1, −1 or 0.
    pub fn replay_route(&mut self, timetable: &Timetable, direction: f64) -> Driver {
        let departure = Linear { value: timetable.departure, slope: direction };
        let mut driver = Driver::leaving(self.itinerary, departure, timetable.early_breaks);
        let mut choices = &timetable.choices[..];
        for block in &self.itinerary.blocks {
            let mut calls =
                choices.iter().zip(1..).filter(|it| matches!(it.0, Choice::Call { .. }));
            let (_, count) = calls.nth(block.len() - 1).expect("every call has a choice");
            driver = self.replay(driver, block.clone(), &choices[..count]);
            choices = &choices[count..];
        }
        driver
    }

    /// The outcome of a route that left at `departure`, with the `driver` at its end.
    pub fn outcome(&mut self, departure: Linear, driver: &Driver) -> Outcome {
        let (vehicle, breakpoint) = (self.itinerary.vehicle, &mut self.breakpoint);
        let (extras, end) = (&vehicle.extras, driver.clock);
        let later = &extras.breaks[driver.breaks..];
        let end_by =
            if later.is_empty() { f64::INFINITY } else { latest_end(later, extras.shift[1]) };
        let excess = breakpoint.excess(end, departure + vehicle.max_duration)
            + breakpoint.excess(driver.driving, extras.max_driving);
        let too_heavy = later.iter().filter(|it| !self.itinerary.permits(it, Role::End)).count();
        let duration = end - departure;
        let overtime = breakpoint.max(duration - extras.regular_duration, 0.0);
        let wages = duration * extras.duration_cost + overtime * extras.overtime_cost;
        Outcome {
            missed: (driver.violation + breakpoint.excess(end, end_by)).value + too_heavy as f64,
            excess: excess.value,
            cost: (wages + driver.lateness_cost).value,
            end: end.value,
            duration: duration.value,
            lateness_cost: driver.lateness_cost.value,
        }
    }

    /// Drives one of the itinerary's blocks, again and again until no pickup needs a further delay.
    pub fn replay(&mut self, before: Driver, block: Range<usize>, choices: &[Choice]) -> Driver {
        let mut single = [Timed::default()];
        if block.len() == 1 {
            return self.pass(before, block, choices, &mut single);
        }
        let (record, mut timed) = (self.record.take(), vec![Timed::default(); block.len()]);
        for _ in 0..MOST_PASSES {
            self.pass(before, block.clone(), choices, &mut timed);
            if !self.delay_pickups(block.clone(), &mut timed) {
                break;
            }
        }
        self.record = record;
        self.pass(before, block, choices, &mut timed)
    }

    fn pass(
        &mut self,
        mut driver: Driver,
        block: Range<usize>,
        choices: &[Choice],
        timed: &mut [Timed],
    ) -> Driver {
        let (calls, mut at) = (&self.itinerary.calls[block.clone()], 0);
        for choice in choices {
            let call = &calls[at];
            let (window, rests) = match *choice {
                Choice::Break(window) => {
                    self.take_break(&mut driver, call, window);
                    continue;
                }
                Choice::Call { window, rests } => (window, rests),
            };
            self.arrive(&mut driver, call);
            if rests && self.may_rest(&driver, call, window) {
                self.rest(&mut driver, call);
            }
            let opens = self.breakpoint.max(window[0], timed[at].not_before);
            let start = self.serve(&mut driver, call, opens, window[1]);
            let latest = window[1] + self.itinerary.lateness(call)[1];
            timed[at] = Timed { start, latest, waiting: driver.waiting, ..timed[at] };
            if let Some(pickup) = call.ends_ride.map(|pickup| pickup - block.start) {
                let (left, limit) = (
                    timed[pickup].start + calls[pickup].stage.duration,
                    self.itinerary.problem.max_ride_time(call.node),
                );
                let finding = Rule::Ride.at(calls[pickup].node).with_other(call.node);
                let excess = self.breakpoint.excess(start, left + limit);
                self.violate(&mut driver, excess, finding.exceeding((start - left).value, limit));
            }
            at += 1;
        }
        driver
    }

    /// Delays each pickup by the excess of its ride, but by no more than its window permits and the
    /// vehicle waits with it on board. Returns whether any is delayed.
    fn delay_pickups(&mut self, block: Range<usize>, timed: &mut [Timed]) -> bool {
        let (calls, breakpoint) = (&self.itinerary.calls[block.clone()], &mut self.breakpoint);
        let mut delays = false;
        for (at, call) in calls.iter().enumerate() {
            let Some(first) = call.ends_ride.map(|pickup| pickup - block.start) else { continue };
            let (delivery, pickup) = (timed[at], &mut timed[first]);
            let limit =
                calls[first].stage.duration + self.itinerary.problem.max_ride_time(call.node);
            let excess = breakpoint.excess(delivery.start, pickup.start + limit);
            if excess.value > 0.0 {
                let delay = breakpoint.min(excess, delivery.waiting - pickup.waiting);
                let start = breakpoint.min(pickup.start + delay, pickup.latest);
                if start.value > pickup.start.value * (1.0 + 1e-14) {
                    (pickup.not_before, delays) = (start, true);
                }
            }
        }
        delays
    }
}

/// The outcome of a timetable, and the distance to its next breakpoint in a `direction`.
pub fn replayed(itinerary: &Itinerary, timetable: &Timetable, direction: f64) -> (Outcome, f64) {
    let mut simulation = Simulation::new(itinerary);
    let driver = simulation.replay_route(timetable, direction);
    let departure = Linear { value: timetable.departure, slope: direction };
    (simulation.outcome(departure, &driver), simulation.breakpoint.distance)
}
