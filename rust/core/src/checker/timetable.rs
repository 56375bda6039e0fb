//! When everything happens on a route: windows, set-ups, releases, the shift and the breaks.

use super::labelling::{Choice, Stage, choose, latest_end};
use super::report::{CheckedRoute, Rest};
use super::route_check::{RouteCheck, exceeds};
use crate::problem::{Node, Rule, entry};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

#[derive(Clone, Copy)]
enum Role {
    /// The stop with this index in the route.
    Stop(usize),
    /// The wait at the reload with this index, for the release of the next trip's goods.
    Loading(usize),
    /// A break, with the number of stops before it and the time at which its window opens.
    Break(usize, f64),
    End,
}

/// A stage or a break, in the window that was chosen for it.
struct Appointment {
    role: Role,
    travel: f64,
    window: [f64; 2],
    duration: f64,
}

/// Fills in a route's times, reports the rules on time that it breaks, and adds the cost of its
/// duration. The vehicle leaves as late as its windows allow, as far as that saves waiting.
pub fn schedule(check: &mut RouteCheck, leg_times: &[f64], route: &mut CheckedRoute) {
    let (problem, vehicle, stops) = (check.problem, check.vehicle, check.stops);
    let ([start, end], extras) = (problem.ends(vehicle), &vehicle.extras);
    let hours = |depot: Node| problem.windows.get(depot as usize).copied().unwrap_or(ALWAYS);
    let release = |from: usize| {
        let trip = stops[from..].iter().take_while(|&&stop| !check.is_reload(stop));
        trip.map(|&stop| entry(&problem.extras.releases, stop)).fold(0.0, f64::max)
    };
    let ready = extras.shift[0].max(extras.departure[0]).max(release(0));
    let leaving = [[hours(start)[0].max(ready), hours(start)[1].min(extras.departure[1])]];
    let ending = [[hours(end)[0], hours(end)[1].min(extras.shift[1])]];
    let reloads = (0..stops.len()).filter(|&at| check.is_reload(stops[at]));
    let loadings: Vec<_> = reloads.map(|at| [release(at + 1), f64::INFINITY]).collect();

    let mut loadings = loadings.chunks(1);
    let mut stages = vec![Stage { travel: 0.0, windows: &leaving, duration: 0.0 }];
    let (mut roles, mut from) = (Vec::with_capacity(stops.len() + 1), start);
    for (at, &stop) in stops.iter().enumerate() {
        let places = &problem.extras.places;
        if places.get(from as usize).is_none_or(|&place| place != entry(places, stop)) {
            route.visits[at].setup = entry(&problem.extras.setups, stop);
        }
        let duration = match check.is_reload(stop) {
            true => extras.reload_time,
            false => route.visits[at].setup + problem.service_times[stop as usize],
        };
        stages.push(Stage { travel: leg_times[at], windows: problem.windows_of(stop), duration });
        roles.push(Role::Stop(at));
        if let Some(windows) = check.is_reload(stop).then(|| loadings.next()).flatten() {
            stages.push(Stage { travel: 0.0, windows, duration: 0.0 });
            roles.push(Role::Loading(at));
        }
        from = stop;
    }
    stages.push(Stage { travel: leg_times[stops.len()], windows: &ending, duration: 0.0 });
    roles.push(Role::End);

    let choices = choose(&stages, vehicle);
    let early = choices.iter().take_while(|choice| matches!(choice, Choice::Break(_))).count();
    let [opens, closes] = leaving[0];
    let opens = opens.max(rest_off_route(check, route, early, 0, extras.shift[0]));
    if exceeds(opens, closes) {
        check.findings.push(Rule::Release.at(start).exceeding(opens, closes));
    }
    let appointments = appointments(check, &choices[early + 1..], early, &stages[1..], &roles);
    let taken = choices.len() - stages.len();
    // The route must end in time for the breaks that are taken after it.
    let last_end = latest_end(&extras.breaks[taken..], extras.shift[1]);
    let end_by = if taken < extras.breaks.len() { last_end } else { f64::INFINITY };
    let (slack, waiting) = forward_slack(&appointments, [opens, closes], end_by);
    route.departure = opens + slack.min(waiting);
    route.latest_departure = opens + slack;
    let duration = record_times(check, &appointments, route);
    route.earliest_departure = opens.max(route.departure.min(route.end - vehicle.max_duration));
    rest_off_route(check, route, extras.breaks.len() - taken, stops.len(), route.end);
    check.require_at_most(Rule::Duration, duration, vehicle.max_duration);
    route.cost += extras.duration_cost * duration;
}

/// The stages and breaks after the departure. `first_break` is the number of breaks before it.
fn appointments(
    check: &RouteCheck,
    choices: &[Choice],
    first_break: usize,
    stages: &[Stage],
    roles: &[Role],
) -> Vec<Appointment> {
    let (mut at, mut breaks) = (0, check.vehicle.extras.breaks[first_break..].iter());
    let appointment = |choice: &Choice| {
        let (stage, role) = (&stages[at], roles[at]);
        match *choice {
            Choice::Stage(window) => {
                at += 1;
                Appointment { role, travel: stage.travel, window, duration: stage.duration }
            }
            Choice::Break([opens, closes]) => {
                let after = match role {
                    Role::Stop(index) => index,
                    Role::Loading(index) => index + 1,
                    _ => check.stops.len(),
                };
                let duration = breaks.next().map_or(0.0, |required| required.duration);
                let window = [opens - stage.travel, closes];
                Appointment { role: Role::Break(after, opens), travel: 0.0, window, duration }
            }
        }
    };
    choices.iter().map(appointment).collect()
}

/// The forward time slack of a departure at `opens`, which is how much later the vehicle may leave
/// without missing a window or `end_by`; and its total waiting if it leaves at `opens`.
fn forward_slack(
    appointments: &[Appointment],
    [opens, closes]: [f64; 2],
    end_by: f64,
) -> (f64, f64) {
    let (mut clock, mut waited, mut slack) = (opens, 0.0, (closes - opens).max(0.0));
    for appointment in appointments {
        let start = (clock + appointment.travel).max(appointment.window[0]);
        waited += start - (clock + appointment.travel);
        slack = slack.min(waited + (appointment.window[1] - start).max(0.0));
        clock = start + appointment.duration;
    }
    (slack.min(waited + (end_by - clock).max(0.0)), waited)
}

/// Fills in the visits, the breaks and the end from the departure on, and returns the duration.
fn record_times(
    check: &mut RouteCheck,
    appointments: &[Appointment],
    route: &mut CheckedRoute,
) -> f64 {
    // The duration is summed separately: end - departure would lose digits at large clock times.
    let (mut clock, mut duration) = (route.departure, 0.0);
    // The driving time before this leg, and on this leg up to its latest break.
    let (mut driving, mut driven_on_leg) = (0.0, 0.0);
    for &Appointment { role, travel, window: [opens, closes], duration: spent } in appointments {
        let arrival = clock + travel;
        let start = arrival.max(opens);
        clock = start + spent;
        duration += travel + spent + if exceeds(start, arrival) { start - arrival } else { 0.0 };
        let (mut begun, mut finding) = (arrival, Rule::Shift.at(0));
        match role {
            Role::Stop(at) => {
                let visit = &mut route.visits[at];
                (visit.arrival, visit.start, visit.departure) = (arrival, start, clock);
                (driving, driven_on_leg) = (visit.driving, 0.0);
                finding = Rule::Late.at(check.stops[at]);
            }
            Role::Loading(at) => route.visits[at].departure = clock,
            Role::Break(after, opens) => {
                begun = (start + driven_on_leg).max(opens);
                driven_on_leg = begun - start;
                finding = Rule::Break.at(0).with_other(route.rests.len() as u32);
                let (end, driving) = (begun + spent, driving + driven_on_leg);
                route.rests.push(Rest { after, start: begun, end, driving, on_route: true });
            }
            Role::End if closes < check.vehicle.extras.shift[1] => {
                finding = Rule::Late.at(check.problem.ends(check.vehicle)[1]);
            }
            Role::End => {}
        }
        if exceeds(begun, closes) {
            check.findings.push(finding.exceeding(begun, closes));
        }
    }
    route.end = clock;
    duration
}

/// Takes the next `count` breaks as early as possible from `clock` on, and returns when they are
/// over. `after` is 0 for breaks before the departure, and else the number of stops.
fn rest_off_route(
    check: &mut RouteCheck,
    route: &mut CheckedRoute,
    count: usize,
    after: usize,
    mut clock: f64,
) -> f64 {
    let extras = &check.vehicle.extras;
    for index in route.rests.len()..route.rests.len() + count {
        let required = &extras.breaks[index];
        let open = required.windows.iter().find(|window| !exceeds(clock, window[1]));
        let [opens, closes] = *open.unwrap_or(&required.windows[required.windows.len() - 1]);
        let (start, latest) = (clock.max(opens), closes.min(extras.shift[1] - required.duration));
        if exceeds(start, latest) {
            check.findings.push(Rule::Break.exceeding(start, latest).with_other(index as u32));
        }
        let driving = if after == 0 { 0.0 } else { route.driving };
        clock = start + required.duration;
        route.rests.push(Rest { after, start, end: clock, driving, on_route: false });
    }
    clock
}
