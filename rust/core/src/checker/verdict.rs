//! Checks a whole plan: each route, the size of the fleet, and who is served.

use super::break_loads::OnBoard;
use super::report::{CheckedRoute, Report};
use super::route_check::RouteCheck;
use super::stages::{Role, Stage};
use super::{coverage, legs, loads, permissions, simulation, stages, timetable};
use crate::problem::{Finding, Node, Problem, Rule};

/// Checks routes given as a vehicle type and its stops, none of them empty.
pub fn check(problem: &Problem, routes: &[(usize, Vec<Node>)]) -> Report {
    let mut report = Report::default();
    let mut used = vec![0; problem.fleet.len()];
    for (index, (vehicle_type, stops)) in routes.iter().enumerate() {
        let vehicle = &problem.fleet[*vehicle_type];
        let mut route_check = RouteCheck { problem, vehicle, stops, findings: Vec::new() };
        let mut route = CheckedRoute::default();
        let leg_times = legs::measure(&mut route_check, &mut route);
        route.loads = loads::verify(&mut route_check);
        match vehicle.limits_break_loads() {
            true => time_with_break_loads(&mut route_check, &leg_times, &mut route),
            false => time_route(&mut route_check, &leg_times, &OnBoard::default(), &mut route),
        }
        permissions::verify(&mut route_check);
        used[*vehicle_type] += 1;
        report.cost += route.cost;
        report.routes.push(route);
        report
            .findings
            .extend(route_check.findings.iter().map(|&found| Finding { index, ..found }));
    }
    for (index, (vehicle, &used)) in problem.fleet.iter().zip(&used).enumerate() {
        if let Some(count) = vehicle.count.filter(|&count| used > count) {
            let found = Rule::Vehicles.exceeding(used as f64, count as f64);
            report.findings.push(Finding { index, ..found });
        }
    }
    if let Some(most) = problem.extras.max_vehicles.filter(|&most| routes.len() > most) {
        report.findings.push(Rule::MaxVehicles.exceeding(routes.len() as f64, most as f64));
    }
    coverage::verify(problem, routes, &mut report);
    report
}

/// Times a route with its breaks where the load permits. If that breaks a rule, and the route would
/// be on time with its breaks elsewhere, the loads are to blame, and it is timed without regard to
/// them.
fn time_with_break_loads(check: &mut RouteCheck, leg_times: &[f64], route: &mut CheckedRoute) {
    let on_board = &OnBoard::of(check, route);
    let attempt = |heeded: &OnBoard| {
        let (mut check, mut route) = (RouteCheck { findings: Vec::new(), ..*check }, route.clone());
        time_route(&mut check, leg_times, heeded, &mut route);
        let is_on_time = check.findings.is_empty();
        on_board.verify(&mut check, &route);
        (route, check.findings, is_on_time)
    };
    let heeding = attempt(on_board);
    let heedless = (!heeding.1.is_empty()).then(|| attempt(&OnBoard::default()));
    let (timed, findings, _) = heedless.filter(|&(_, _, is_on_time)| is_on_time).unwrap_or(heeding);
    *route = timed;
    check.findings.extend(findings);
}

/// Times a route, checks the limits on its hours, and adds their cost and that of its service.
fn time_route(
    check: &mut RouteCheck,
    leg_times: &[f64],
    on_board: &OnBoard,
    route: &mut CheckedRoute,
) {
    let (stages, vehicle) = (stages::of(check, leg_times, route), check.vehicle);
    let duration = match simulation::is_needed(check) {
        true => simulation::schedule(check, &stages, on_board, route),
        false => timetable::schedule(check, &stages, on_board, route),
    };
    check.require_at_most(Rule::Driving, route.driving, vehicle.extras.max_driving);
    check.require_at_most(Rule::Duration, duration, vehicle.max_duration);
    let overtime = (duration - vehicle.extras.regular_duration).max(0.0);
    route.cost += vehicle.extras.duration_cost * duration + vehicle.extras.overtime_cost * overtime;
    let is_customer =
        |stage: &&Stage| matches!(stage.role, Role::Stop(at) if !check.is_reload(check.stops[at]));
    let work: f64 = stages.iter().filter(is_customer).map(|stage| stage.duration).sum();
    route.cost += vehicle.extras.service_cost * work;
}
