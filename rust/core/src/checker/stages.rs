//! What a route has to do in time, one stage after another.

use std::borrow::Cow;

use super::report::CheckedRoute;
use super::route_check::RouteCheck;
use crate::problem::{Node, entry};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Departure,
    /// The stop with this index in the route.
    Stop(usize),
    /// The wait at the reload with this index, for the release of the next trip's goods.
    Loading(usize),
    End,
}

impl Role {
    /// How many of the route's `stops` are done on the way to the stage.
    pub fn stops_before(self, stops: usize) -> usize {
        match self {
            Role::Departure => 0,
            Role::Stop(index) => index,
            Role::Loading(index) => index + 1,
            Role::End => stops,
        }
    }
}

/// Something that starts within one of its windows, with the usual travel time that leads to it.
pub struct Stage<'a> {
    pub role: Role,
    pub travel: f64,
    pub windows: Cow<'a, [[f64; 2]]>,
    pub duration: f64,
}

impl Stage<'_> {
    fn moment(role: Role, travel: f64, window: [f64; 2]) -> Self {
        Self { role, travel, windows: vec![window].into(), duration: 0.0 }
    }
}

/// The stages from the departure to the end. It also fills in the route's set-up times.
pub fn of<'a>(
    check: &RouteCheck<'a>,
    leg_times: &[f64],
    route: &mut CheckedRoute,
) -> Vec<Stage<'a>> {
    let (problem, vehicle, stops) = (check.problem, check.vehicle, check.stops);
    let ([start, end], extras) = (problem.ends(vehicle), &vehicle.extras);
    let hours = |depot: Node| problem.windows.get(depot as usize).copied().unwrap_or(ALWAYS);
    let release = |from: usize| {
        let trip = stops[from..].iter().take_while(|&&stop| !check.is_reload(stop));
        trip.map(|&stop| entry(&problem.extras.releases, stop)).fold(0.0, f64::max)
    };
    let ready = extras.shift[0].max(extras.departure[0]).max(release(0));
    let leaving = [hours(start)[0].max(ready), hours(start)[1].min(extras.departure[1])];

    let (mut stages, mut from) = (vec![Stage::moment(Role::Departure, 0.0, leaving)], start);
    for (at, &stop) in stops.iter().enumerate() {
        let places = &problem.extras.places;
        if places.get(from as usize).is_none_or(|&place| place != entry(places, stop)) {
            route.visits[at].setup = problem.setup(vehicle, stop);
        }
        let duration = match check.is_reload(stop) {
            true => extras.reload_time,
            false => route.visits[at].setup + problem.service_time(vehicle, stop),
        };
        let windows = problem.windows_of(stop).into();
        stages.push(Stage { role: Role::Stop(at), travel: leg_times[at], windows, duration });
        if check.is_reload(stop) {
            stages.push(Stage::moment(Role::Loading(at), 0.0, [release(at + 1), f64::INFINITY]));
        }
        from = stop;
    }
    let ending = [hours(end)[0], hours(end)[1].min(extras.shift[1])];
    stages.push(Stage::moment(Role::End, leg_times[stops.len()], ending));
    stages
}
