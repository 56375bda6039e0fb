//! Drives a whole route from a departure time, with the choices that it holds.

use super::driver::{Driver, Service, rest_of};
use super::time::Time;
use crate::evaluate::DurationSegment;
use crate::evaluate::route_view::RouteView;
use crate::evaluate::timetable::{Choices, PlacedBreak, Stage, release};
use crate::problem::{Features, Node, Task, entry, larger, smaller};
use crate::tuning::EVALUATION;

/// The result of a drive.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub departure: f64,
    pub time_warp: f64,
    /// The rise in time warp for each unit by which the route leaves later.
    pub time_warp_slope: f64,
    /// The excess over the ride times and, in traffic, over the limit on driving. A timeline shows
    /// neither.
    pub excess: f64,
    /// Those two, and the excess over the longest duration.
    pub violation: f64,
    pub duration: f64,
    pub driving: f64,
    pub waiting: f64,
    pub lateness_cost: f64,
    /// The cost of the lateness and the wages.
    pub cost: f64,
    /// By how much the driving can grow before it needs a further rest or, in traffic, breaks its
    /// limit; and by how much any ride can.
    pub spare_driving: f64,
    pub spare_ride: f64,
    /// How much later the route can leave before any slope changes.
    pub reach: f64,
}

impl Outcome {
    /// Whether it has less violation than `other`, or else a lower cost, or else a shorter duration
    /// where that counts. Differences within rounding do not count.
    pub fn beats(&self, other: &Outcome, route: &RouteView) -> bool {
        let noise = 1e-11 * (other.departure + other.duration);
        if self.violation + other.violation > 0.0 {
            if self.violation == 0.0 || self.violation < other.violation - noise {
                return true;
            } else if other.violation == 0.0 || other.violation < self.violation - noise {
                return false;
            }
        }
        match (self.cost - other.cost).abs() > 1e-11 * other.cost {
            true => self.cost < other.cost,
            false => route.pays_hours() && self.duration < other.duration - noise,
        }
    }
}

/// A shipment with a limited ride time that is on board.
#[derive(Clone, Copy, Debug)]
struct Ride {
    pickup: Node,
    /// The pickup's position.
    at: usize,
    /// When its service started and when it may at the latest, and the driver's waiting by then.
    start: [f64; 2],
    latest: f64,
    waiting: [f64; 2],
    duration: f64,
}

/// The total excess over the ride times, and the least that any ride has to spare.
#[derive(Clone, Copy)]
struct Rides {
    excess: f64,
    spare: f64,
}

/// The buffers of a drive. Times in them are values with their slopes.
#[derive(Clone, Debug, Default)]
pub struct Drive {
    on_board: Vec<Ride>,
    /// The positions of the pickups that are delayed for their ride times, and until when.
    delays: Vec<(usize, [f64; 2])>,
    /// The frozen stages of the latest drive that was asked for them.
    pub(super) stages: Vec<Stage>,
    /// The nodes to which those of them lead that hold a rest.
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

    /// Drives the route. An `Outcome` has slopes and a reach only if `T` has.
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
        let (mut reach, mut passes) = (f64::INFINITY, 0);
        self.delays.clear();
        loop {
            let known = self.delays.len();
            let outcome = self.pass::<T, FREEZES>(route, choices, departure, &mut reach);
            passes += 1;
            if self.delays.len() == known || passes == EVALUATION.most_ride_passes {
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
        reach: &mut f64,
    ) -> Outcome {
        let (instance, nodes, first) = (route.instance, route.nodes, choices.stage(route, 0));
        let departure = larger(smaller(departure, first.visit.latest), first.visit.finish);
        let mut breaks = &choices.breaks[choices.breaks_before(0).len()..];
        let mut driver =
            Driver::<T>::leaving(route, departure, choices.breaks.len() - breaks.len());
        let mut rides = Rides { excess: 0.0, spare: f64::INFINITY };
        driver.time_warp = first.visit.time_warp.into();
        self.on_board.clear();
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
                visit_depot(route, choices, (at, here), &mut driver, reach);
                if FREEZES {
                    let travel = self.frozen_travel(route, leg, &before, &driver);
                    self.stages.push(choices.depot_stage(route, travel, at, here));
                }
                continue;
            }
            here.iter().for_each(|pause| driver.take_break(route, leg, pause, reach));
            driver.arrive(route, leg, reach);
            let mut service = Service::new(node, choices.window(route, at), route.work(from, node));
            service.rests = route.has(Features::RESTS) && choices.rests.contains(&node);
            let has_ride =
                route.has(Features::RIDE_TIMES) && instance.max_ride_time(node).is_finite();
            if has_ride && let Some(&(_, time)) = self.delays.iter().rfind(|delay| delay.0 == at) {
                service.not_before = sloped(time);
            }
            let start = driver.serve(route, &service, reach);
            if has_ride {
                let excess = self.track_ride(route, (at, &service), start, &driver, reach);
                rides.excess += larger(excess, 0.0);
                rides.spare = smaller(rides.spare, -excess);
            }
            if FREEZES {
                let window = frozen_window(route, &service, start.value());
                let visit = DurationSegment::within(window, service.duration);
                let travel = self.frozen_travel(route, leg, &before, &driver);
                self.stages.push(Stage::new(travel, here, visit));
            }
        }
        outcome(route, departure, &driver, rides, reach)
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

    /// Takes a shipment on board, or returns the excess over its ride time, which is negative if there
    /// is time to spare. A pickup is
    /// delayed by that, but by no more than its window permits and the vehicle has waited since.
    #[inline(never)]
    fn track_ride<T: Time>(
        &mut self,
        route: &RouteView,
        (at, service): (usize, &Service<T>),
        start: T,
        driver: &Driver<T>,
        reach: &mut f64,
    ) -> f64 {
        let (instance, node) = (route.instance, service.node);
        let Task::Shipment([pickup, _]) = instance.task(node) else { return f64::NEG_INFINITY };
        if node == pickup {
            let [start, waiting] = [start, driver.waiting].map(|time| [time.value(), time.slope()]);
            let latest = service.window[1] + entry(&instance.extras.max_lateness, node);
            self.on_board.push(Ride {
                pickup,
                at,
                start,
                latest,
                waiting,
                duration: service.duration,
            });
            return f64::NEG_INFINITY;
        }
        let Some(index) = self.on_board.iter().rposition(|ride| ride.pickup == pickup) else {
            return f64::NEG_INFINITY;
        };
        let ride = self.on_board.swap_remove(index);
        let picked_up: T = sloped(ride.start);
        let limit = ride.duration + instance.max_ride_time(node);
        let excess = start.past(picked_up + limit.into(), reach);
        if excess.value() > 0.0 {
            let delay = excess.earlier(driver.waiting - sloped(ride.waiting), reach);
            let later = (picked_up + delay).earlier(ride.latest.into(), reach);
            if later.value() > picked_up.value() * (1.0 + 1e-14) {
                self.delays.push((ride.at, [later.value(), later.slope()]));
            }
            return excess.value();
        }
        smaller((start - picked_up).value() - limit, 0.0)
    }
}

#[inline(always)]
fn sloped<T: Time>([value, slope]: [f64; 2]) -> T {
    T::departure(0.0) * slope + value.into()
}

/// Drives to a reload or to the route's end, with the `breaks` of that position.
#[inline(always)]
fn visit_depot<T: Time>(
    route: &RouteView,
    choices: &Choices,
    (at, breaks): (usize, &[PlacedBreak]),
    driver: &mut Driver<T>,
    reach: &mut f64,
) {
    let leg @ [_, depot] = [route.nodes[at - 1], route.nodes[at]];
    let is_end = at == route.last();
    let (on_leg, waiting) = breaks.split_at(breaks.partition_point(|b| is_end || !b.after_reload));
    on_leg.iter().for_each(|pause| driver.take_break(route, leg, pause, reach));
    driver.arrive(route, leg, reach);
    if is_end {
        driver.serve(route, &Service::new(depot, choices.end_window(route), 0.0), reach);
        return;
    }
    let reload = Service::new(depot, choices.window(route, at), route.vehicle.extras.reload_time);
    let rests = choices.rests.contains(&depot);
    driver.serve(route, &Service { rests, ..reload }, reach);
    waiting.iter().for_each(|pause| driver.take_break(route, [depot; 2], pause, reach));
    driver.arrive(route, [depot; 2], reach);
    let goods = Service::new(depot, [release(route, at), f64::INFINITY], 0.0);
    driver.serve(route, &Service { rests, ..goods }, reach);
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

#[inline(always)]
fn outcome<T: Time>(
    route: &RouteView,
    departure: f64,
    driver: &Driver<T>,
    rides: Rides,
    reach: &mut f64,
) -> Outcome {
    let (vehicle, left) = (route.vehicle, T::departure(departure));
    let end = driver.clock + driver.time_warp.value().into();
    let stretch = larger(driver.longest_stretch, driver.since_rest.value());
    let mut spare_driving = rest_of(route).map_or(f64::INFINITY, |rest| rest.driving - stretch);
    let mut excess = rides.excess;
    if route.has(Features::TRAFFIC) {
        excess += driver.driving.past(vehicle.extras.max_driving.into(), reach).value();
        spare_driving = smaller(spare_driving, vehicle.extras.max_driving - driver.driving.value());
    }
    let too_long = end.past(left + vehicle.max_duration.into(), reach).value();
    // The wages have a breakpoint where overtime begins.
    end.is_before(left + vehicle.extras.regular_duration.into(), reach);
    let (duration, time_warp) = (end.value() - departure, driver.time_warp.value());
    Outcome {
        departure,
        time_warp,
        time_warp_slope: driver.time_warp.slope(),
        excess,
        violation: time_warp + excess + too_long,
        duration,
        driving: driver.driving.value(),
        waiting: driver.waiting.value(),
        lateness_cost: driver.lateness_cost,
        cost: vehicle.wages(duration) + driver.lateness_cost,
        spare_driving,
        spare_ride: rides.spare,
        reach: *reach,
    }
}
