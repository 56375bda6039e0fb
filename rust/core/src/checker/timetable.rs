//! When everything happens on a route: windows, set-ups, releases, the shift and the breaks.

use super::choices::{Choice, Stage, choose, latest_end};
use super::report::{CheckedRoute, Rest};
use super::route_check::{Drive, exceeds};
use crate::problem::{Node, Rule, entry};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

#[derive(Clone, Copy)]
enum Role {
    /// The stop with this index.
    Stop(usize),
    /// The wait at that stop, a depot, for the release of the next trip's goods.
    Loading(usize),
    /// With the number of stops before it, and the opening of its own window.
    Break(usize, f64),
    End,
}

/// A stage or a break, in the window that was chosen for it.
struct Event {
    role: Role,
    travel: f64,
    window: [f64; 2],
    duration: f64,
}

/// Fills in a route's times, given those of its legs, and adds what its duration costs.
pub fn keep(drive: &mut Drive, times: &[f64], route: &mut CheckedRoute) {
    let (problem, vehicle, stops) = (drive.problem, drive.vehicle, drive.stops);
    let ([start, end], terms) = (problem.ends(vehicle), &vehicle.terms);
    let hours = |depot: Node| problem.windows.get(depot as usize).copied().unwrap_or(ALWAYS);
    let release = |from: usize| {
        let trip = stops[from..].iter().take_while(|&&stop| !drive.is_reload(stop));
        trip.map(|&stop| entry(&problem.extras.releases, stop)).fold(0.0, f64::max)
    };
    let ready = terms.shift[0].max(terms.departure[0]).max(release(0));
    let leaving = [[hours(start)[0].max(ready), hours(start)[1].min(terms.departure[1])]];
    let ending = [[hours(end)[0], hours(end)[1].min(terms.shift[1])]];
    let reloads = (0..stops.len()).filter(|&at| drive.is_reload(stops[at]));
    let loadings: Vec<_> = reloads.map(|at| [release(at + 1), f64::INFINITY]).collect();

    let mut loadings = loadings.chunks(1);
    let mut stages = vec![Stage { travel: 0.0, windows: &leaving, duration: 0.0 }];
    let (mut roles, mut from) = (Vec::with_capacity(stops.len() + 1), start);
    for (at, &stop) in stops.iter().enumerate() {
        let places = &problem.extras.places;
        if places.get(from as usize).is_none_or(|&place| place != entry(places, stop)) {
            route.visits[at].setup = entry(&problem.extras.setups, stop);
        }
        let duration = match drive.is_reload(stop) {
            true => terms.reload_time,
            false => route.visits[at].setup + problem.service_times[stop as usize],
        };
        stages.push(Stage { travel: times[at], windows: problem.windows_of(stop), duration });
        roles.push(Role::Stop(at));
        if let Some(windows) = drive.is_reload(stop).then(|| loadings.next()).flatten() {
            stages.push(Stage { travel: 0.0, windows, duration: 0.0 });
            roles.push(Role::Loading(at));
        }
        from = stop;
    }
    stages.push(Stage { travel: times[stops.len()], windows: &ending, duration: 0.0 });
    roles.push(Role::End);

    let choices = choose(&stages, vehicle);
    let early = choices.iter().take_while(|choice| matches!(choice, Choice::Break(_))).count();
    let [opens, closes] = leaving[0];
    let opens = opens.max(rest_off_route(drive, route, early, 0, terms.shift[0]));
    if exceeds(opens, closes) {
        drive.violations.push(Rule::Release.at(start).by(opens, closes));
    }
    let events = events(drive, &choices[early + 1..], early, &stages[1..], &roles);
    let taken = choices.len() - stages.len();
    let end_by = latest_end(&terms.breaks[taken..], terms.shift[1]);
    let left_over = if taken < terms.breaks.len() { end_by } else { f64::INFINITY };
    let (room, waiting) = leeway(&events, [opens, closes], left_over);
    route.departure = opens + room.min(waiting);
    route.latest_departure = opens + room;
    let duration = run(drive, &events, route);
    route.earliest_departure = opens.max(route.departure.min(route.end - vehicle.max_duration));
    rest_off_route(drive, route, terms.breaks.len() - taken, stops.len(), route.end);
    drive.require_at_most(Rule::Duration, duration, vehicle.max_duration);
    route.cost += terms.duration_cost * duration;
}

fn events(
    drive: &Drive,
    choices: &[Choice],
    first_break: usize,
    stages: &[Stage],
    roles: &[Role],
) -> Vec<Event> {
    let (mut at, mut breaks) = (0, drive.vehicle.terms.breaks[first_break..].iter());
    let event = |choice: &Choice| {
        let (stage, role) = (&stages[at], roles[at]);
        match *choice {
            Choice::Stage(window) => {
                at += 1;
                Event { role, travel: stage.travel, window, duration: stage.duration }
            }
            Choice::Break([opens, closes]) => {
                let after = match role {
                    Role::Stop(index) => index,
                    Role::Loading(index) => index + 1,
                    _ => drive.stops.len(),
                };
                let duration = breaks.next().map_or(0.0, |own| own.duration);
                let window = [opens - stage.travel, closes];
                Event { role: Role::Break(after, opens), travel: 0.0, window, duration }
            }
        }
    };
    choices.iter().map(event).collect()
}

/// How much later than it `opens` the vehicle may leave without missing a window, and how long it
/// waits if it does not.
fn leeway(events: &[Event], [opens, closes]: [f64; 2], end_by: f64) -> (f64, f64) {
    let (mut clock, mut waited, mut room) = (opens, 0.0, (closes - opens).max(0.0));
    for event in events {
        let start = (clock + event.travel).max(event.window[0]);
        waited += start - (clock + event.travel);
        room = room.min(waited + (event.window[1] - start).max(0.0));
        clock = start + event.duration;
    }
    (room.min(waited + (end_by - clock).max(0.0)), waited)
}

/// Drives the route from its departure, and returns its duration.
fn run(drive: &mut Drive, events: &[Event], route: &mut CheckedRoute) -> f64 {
    // The duration is added up apart from the clock, whose size would cost it digits.
    let (mut clock, mut duration) = (route.departure, 0.0);
    // The driving before this leg, and on this leg before its breaks.
    let (mut driving, mut under_way) = (0.0, 0.0);
    for &Event { role, travel, window: [opens, closes], duration: spent } in events {
        let arrival = clock + travel;
        let start = arrival.max(opens);
        clock = start + spent;
        duration += travel + spent + if exceeds(start, arrival) { start - arrival } else { 0.0 };
        let (mut begun, mut found) = (arrival, Rule::Shift.at(0));
        match role {
            Role::Stop(at) => {
                let visit = &mut route.visits[at];
                (visit.arrival, visit.start, visit.departure) = (arrival, start, clock);
                (driving, under_way) = (visit.driving, 0.0);
                found = Rule::Late.at(drive.stops[at]);
            }
            Role::Loading(at) => route.visits[at].departure = clock,
            Role::Break(after, opens) => {
                begun = (start + under_way).max(opens);
                under_way = begun - start;
                found = Rule::Break.at(0).and(route.rests.len() as u32);
                let (end, driving) = (begun + spent, driving + under_way);
                route.rests.push(Rest { after, start: begun, end, driving, on_route: true });
            }
            Role::End if closes < drive.vehicle.terms.shift[1] => {
                found = Rule::Late.at(drive.problem.ends(drive.vehicle)[1]);
            }
            Role::End => {}
        }
        if exceeds(begun, closes) {
            drive.violations.push(found.by(begun, closes));
        }
    }
    route.end = clock;
    duration
}

/// Takes the next `count` breaks as early as it can from `clock` on, after so many stops, and
/// returns when they are over.
fn rest_off_route(
    drive: &mut Drive,
    route: &mut CheckedRoute,
    count: usize,
    after: usize,
    mut clock: f64,
) -> f64 {
    let terms = &drive.vehicle.terms;
    for index in route.rests.len()..route.rests.len() + count {
        let own = &terms.breaks[index];
        let open = own.windows.iter().find(|window| !exceeds(clock, window[1]));
        let [opens, closes] = *open.unwrap_or(&own.windows[own.windows.len() - 1]);
        let (start, latest) = (clock.max(opens), closes.min(terms.shift[1] - own.duration));
        if exceeds(start, latest) {
            drive.violations.push(Rule::Break.by(start, latest).and(index as u32));
        }
        let driving = if after == 0 { 0.0 } else { route.driving };
        clock = start + own.duration;
        route.rests.push(Rest { after, start, end: clock, driving, on_route: false });
    }
    clock
}
