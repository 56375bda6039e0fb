//! When everything happens on a route whose legs and stops take the same time at any hour.

use super::break_loads::OnBoard;
use super::labelling::{Choice, choose, latest_end};
use super::off_route::breaks_off_route;
use super::report::{CheckedRoute, Pause};
use super::route_check::{RouteCheck, exceeds};
use super::stages::{Role, Stage};
use crate::problem::{Break, Rule};

#[derive(Clone, Copy)]
enum Subject {
    Stage(Role),
    /// A break, with the number of stops before it and the time at which its window opens.
    Break(usize, f64),
}

/// A stage or a break, in the window that was chosen for it.
struct Appointment {
    subject: Subject,
    travel: f64,
    window: [f64; 2],
    duration: f64,
}

/// Fills in a route's times, reports the rules on time that it breaks, and returns its duration.
/// The vehicle leaves as late as its windows allow, as far as that saves waiting.
pub fn schedule(
    check: &mut RouteCheck,
    stages: &[Stage],
    on_board: &OnBoard,
    route: &mut CheckedRoute,
) -> f64 {
    let (vehicle, stops) = (check.vehicle, check.stops);
    let ([start, _], extras) = (check.problem.ends(vehicle), &vehicle.extras);
    let permits =
        |required: &Break, role: Role| on_board.permits(required, role.stops_before(stops.len()));
    let choices = choose(stages, vehicle, &permits);
    let early = choices.iter().take_while(|choice| matches!(choice, Choice::Break(_))).count();
    let [opens, closes] = stages[0].windows[0];
    let opens = opens.max(breaks_off_route(check, route, early, 0, extras.shift[0]));
    if exceeds(opens, closes) {
        check.findings.push(Rule::Release.at(start).exceeding(opens, closes));
    }
    let appointments = appointments(check, &choices[early + 1..], early, &stages[1..]);
    let taken = choices.len() - stages.len();
    // The route must end in time for the breaks that are taken after it.
    let last_end = latest_end(&extras.breaks[taken..], extras.shift[1]);
    let end_by = if taken < extras.breaks.len() { last_end } else { f64::INFINITY };
    let (slack, waiting) = forward_slack(&appointments, [opens, closes], end_by);
    route.departure = opens + slack.min(waiting);
    route.latest_departure = opens + slack;
    let duration = record_times(check, &appointments, route);
    route.earliest_departure = opens.max(route.departure.min(route.end - vehicle.max_duration));
    breaks_off_route(check, route, extras.breaks.len() - taken, stops.len(), route.end);
    duration
}

/// The stages and breaks after the departure. `first_break` is the number of breaks before it.
fn appointments(
    check: &RouteCheck,
    choices: &[Choice],
    first_break: usize,
    stages: &[Stage],
) -> Vec<Appointment> {
    let (mut at, mut breaks) = (0, check.vehicle.extras.breaks[first_break..].iter());
    let appointment = |choice: &Choice| {
        let (stage, role) = (&stages[at], stages[at].role);
        match *choice {
            Choice::Stage(window) => {
                at += 1;
                Appointment {
                    subject: Subject::Stage(role),
                    travel: stage.travel,
                    window,
                    duration: stage.duration,
                }
            }
            Choice::Break([opens, closes]) => {
                let after = role.stops_before(check.stops.len());
                let duration = breaks.next().map_or(0.0, |required| required.duration);
                let window = [opens - stage.travel, closes];
                Appointment { subject: Subject::Break(after, opens), travel: 0.0, window, duration }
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
    for &Appointment { subject, travel, window: [opens, closes], duration: spent } in appointments {
        let arrival = clock + travel;
        let start = arrival.max(opens);
        clock = start + spent;
        duration += travel + spent + if exceeds(start, arrival) { start - arrival } else { 0.0 };
        let (mut begun, mut finding) = (arrival, Rule::Shift.at(0));
        match subject {
            Subject::Stage(Role::Stop(at)) => {
                let visit = &mut route.visits[at];
                (visit.arrival, visit.start, visit.departure) = (arrival, start, clock);
                (driving, driven_on_leg) = (visit.driving, 0.0);
                finding = Rule::Late.at(check.stops[at]);
            }
            Subject::Stage(Role::Loading(at)) => route.visits[at].departure = clock,
            Subject::Break(after, opens) => {
                begun = (start + driven_on_leg).max(opens);
                driven_on_leg = begun - start;
                finding = Rule::Break.at(0).with_other(route.breaks.len() as u32);
                let (end, driving) = (begun + spent, driving + driven_on_leg);
                route.breaks.push(Pause { after, start: begun, end, driving, on_route: true });
            }
            Subject::Stage(Role::End) if closes < check.vehicle.extras.shift[1] => {
                finding = Rule::Late.at(check.problem.ends(check.vehicle)[1]);
            }
            Subject::Stage(_) => {}
        }
        if exceeds(begun, closes) {
            check.findings.push(finding.exceeding(begun, closes));
        }
    }
    route.end = clock;
    duration
}
