//! Drives a whole route from a departure time, with the choices that it holds.

use super::driver::{Driver, Service};
use super::outcome::Outcome;
use super::rides::Rides;
use super::time::Time;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::evaluate::timetable::{BreakLoads, Choices, PlacedBreak, Stage, release};
use crate::problem::{Features, Node, larger, smaller};
use crate::tuning::EVALUATION;

/// The buffers of a drive.
#[derive(Clone, Debug, Default)]
pub struct Drive {
    rides: Rides,
    /// The frozen stages of the latest drive that was asked for them.
    pub(super) stages: Vec<Stage>,
    /// The end node of each leg of that drive on which the driver rests.
    pub(super) rests_before: Vec<Node>,
    /// A route's choices, while others are tried.
    pub(super) spare_choices: Choices,
}

impl Drive {
    /// Drives the route, and keeps its frozen stages.
    #[inline(never)]
    pub fn freeze(&mut self, route: &RouteView, choices: &Choices, departure: f64) -> Outcome {
        self.run::<f64, true>(route, choices, departure)
    }

    /// Drives the route. An `Outcome` has slopes and a breakpoint only if `T` has.
    #[inline(never)]
    pub fn outcome<T: Time>(
        &mut self,
        route: &RouteView,
        choices: &Choices,
        departure: f64,
    ) -> Outcome {
        self.run::<T, false>(route, choices, departure)
    }

    /// The timing of the frozen stages.
    pub fn timing(&self) -> DurationSegment {
        self.stages[1..].iter().fold(self.stages[0].visit, |timing, stage| timing.through(stage))
    }

    /// A delayed pickup changes the times after it, so the route is driven until none needs a delay.
    #[inline(always)]
    fn run<T: Time, const FREEZES: bool>(
        &mut self,
        route: &RouteView,
        choices: &Choices,
        departure: f64,
    ) -> Outcome {
        let (mut to_breakpoint, mut passes) = (f64::INFINITY, 0);
        self.rides.forget_delays();
        loop {
            let known = self.rides.delay_count();
            let mut outcome =
                self.pass::<T, FREEZES>(route, choices, departure, &mut to_breakpoint);
            passes += 1;
            if self.rides.delay_count() == known || passes == EVALUATION.most_ride_passes {
                outcome.violation += BreakLoads::of(route).violation(route, choices);
                return outcome;
            }
        }
    }

    #[inline(always)]
    fn pass<T: Time, const FREEZES: bool>(
        &mut self,
        route: &RouteView,
        choices: &Choices,
        departure: f64,
        to_breakpoint: &mut f64,
    ) -> Outcome {
        let (instance, nodes, first) = (route.instance, route.nodes, choices.stage(route, 0));
        let departure = larger(smaller(departure, first.visit.latest), first.visit.finish);
        let mut breaks = &choices.breaks[choices.breaks_before(0).len()..];
        let mut driver =
            Driver::<T>::leaving(route, departure, choices.breaks.len() - breaks.len());
        driver.time_warp = first.visit.time_warp.into();
        self.rides.start_pass();
        if FREEZES {
            self.stages.clear();
            self.rests_before.clear();
            self.stages.push(first);
        }
        for at in 1..=route.last() {
            let (leg @ [from, node], before) = ([nodes[at - 1], nodes[at]], driver);
            let (here, later) =
                breaks.split_at(breaks.iter().take_while(|b| b.position == at).count());
            breaks = later;
            if route.is_depot(at) {
                visit_depot(route, choices, (at, here), &mut driver, to_breakpoint);
                if FREEZES {
                    let travel = self.frozen_travel(route, leg, &before, &driver);
                    self.stages.push(choices.depot_stage(route, travel, at, here));
                }
                continue;
            }
            here.iter().for_each(|pause| driver.take_break(route, leg, pause, to_breakpoint));
            driver.arrive(route, leg, to_breakpoint);
            let mut service = Service::new(node, choices.window(route, at), route.work(from, node));
            service.rests = route.has(Features::RESTS) && choices.rests.contains(&node);
            let has_ride =
                route.has(Features::RIDE_TIMES) && instance.max_ride_time(node).is_finite();
            if has_ride && let Some(time) = self.rides.delayed_until(at) {
                service.not_before = time;
            }
            let start = driver.serve(route, &service, to_breakpoint);
            if has_ride {
                self.rides.track(route, (at, &service), start, &driver, to_breakpoint);
            }
            if FREEZES {
                let window = frozen_window(route, &service, start.value());
                let visit = DurationSegment::within(window, service.duration);
                let travel = self.frozen_travel(route, leg, &before, &driver);
                self.stages.push(Stage::new(travel, here, visit));
            }
        }
        Outcome::of(route, departure, &driver, &self.rides, to_breakpoint)
    }

    /// The time that a leg has taken, with its rests. It is negative if the leg is forbidden.
    #[inline(always)]
    fn frozen_travel<T: Time>(
        &mut self,
        route: &RouteView,
        [from, to]: [Node; 2],
        before: &Driver<T>,
        after: &Driver<T>,
    ) -> f64 {
        if route.has(Features::RESTS) && after.resting > before.resting {
            self.rests_before.push(to);
        }
        match route.has(Features::FORBIDDEN_LEGS) && route.travel(from, to) < 0.0 {
            true => route.travel(from, to),
            false => (after.driving - before.driving).value() + (after.resting - before.resting),
        }
    }
}

/// Drives to a reload or to the route's end, with the `breaks` of that position.
#[inline(always)]
fn visit_depot<T: Time>(
    route: &RouteView,
    choices: &Choices,
    (at, breaks): (usize, &[PlacedBreak]),
    driver: &mut Driver<T>,
    to_breakpoint: &mut f64,
) {
    let leg @ [_, depot] = [route.nodes[at - 1], route.nodes[at]];
    let is_end = at == route.last();
    let (on_leg, waiting) = breaks.split_at(breaks.partition_point(|b| is_end || !b.after_reload));
    on_leg.iter().for_each(|pause| driver.take_break(route, leg, pause, to_breakpoint));
    driver.arrive(route, leg, to_breakpoint);
    if is_end {
        driver.serve(route, &Service::new(depot, choices.end_window(route), 0.0), to_breakpoint);
        return;
    }
    let reload = Service::new(depot, choices.window(route, at), route.vehicle.extras.reload_time);
    let rests = choices.rests.contains(&depot);
    driver.serve(route, &Service { rests, ..reload }, to_breakpoint);
    waiting.iter().for_each(|pause| driver.take_break(route, [depot; 2], pause, to_breakpoint));
    driver.arrive(route, [depot; 2], to_breakpoint);
    let goods = Service::new(depot, [release(route, at), f64::INFINITY], 0.0);
    driver.serve(route, &Service { rests, ..goods }, to_breakpoint);
}

/// A stop's window, widened by the lateness that is paid for or free, and narrowed by its delay.
#[inline(always)]
fn frozen_window<T: Time>(route: &RouteView, service: &Service<T>, start: f64) -> [f64; 2] {
    let ([opens, mut closes], extras) = (service.window, &route.instance.extras);
    if route.has(Features::LATENESS) {
        closes = match extras.lateness_costs[service.node as usize] > 0.0 {
            true => larger(closes, start),
            false => closes + extras.max_lateness[service.node as usize],
        };
    }
    [larger(opens, service.not_before.value()), closes]
}
