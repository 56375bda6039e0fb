//! Properties of a route's events, on random routes with every feature that takes time, and some
//! routes whose breaks and costs are known.

use std::sync::Arc;

use proptest::prelude::*;

use super::{Activity, CheckedRoute, Event, check, enclose_breaks, events};
use crate::fixtures::seeded;
use crate::problem::{
    Break, DEPOT, Metric, Node, Problem, Rest, Rule, ServiceProfile, VehicleExtras,
};
use crate::random::{Random, Seed};

/// A problem with one vehicle type, and a route through all its customers, which may be late.
fn random_route(random: &mut Random, reloads: bool) -> (Problem, Vec<Node>) {
    let nodes = 2 + random.below(6);
    let time =
        |random: &mut Random, most: f64| random.below(3).min(1) as f64 * most * random.unit();
    let windows = |random: &mut Random, from: f64| -> Vec<[f64; 2]> {
        let starts = [0.0, 40.0].map(|offset| from + offset + 20.0 * random.unit());
        starts[..1 + random.below(2)].iter().map(|&at| [at, at + time(random, 20.0)]).collect()
    };
    let legs: Vec<_> = (0..nodes * nodes).map(|_| time(random, 30.0)).collect();
    let mut problem = Problem::capacitated(Metric::from_matrix(legs), vec![0.0; nodes], 1.0);
    problem.extras.several_windows = vec![Vec::new(); nodes];
    for node in 1..nodes {
        problem.service_times[node] = time(random, 5.0);
        if random.chance(0.4) {
            let several = windows(random, 40.0 * node as f64);
            problem.windows[node] = [several[0][0], several[several.len() - 1][1]];
            problem.extras.several_windows[node] = several;
        }
    }
    problem.extras.setups = (0..nodes).map(|node| time(random, node.min(1) as f64)).collect();
    if random.chance(0.5) {
        problem.extras.releases = (0..nodes).map(|node| time(random, 30.0 * node as f64)).collect();
    }
    let breaks = (0..random.below(4)).map(|index| Break {
        duration: time(random, 10.0),
        windows: windows(random, 100.0 * index as f64),
        max_loads: Vec::new(),
    });
    problem.fleet[0].extras = Arc::new(VehicleExtras {
        breaks: breaks.collect(),
        start: random.chance(0.8).then_some(DEPOT),
        end: random.chance(0.8).then_some(DEPOT),
        duration_cost: time(random, 1.0),
        reloads: vec![DEPOT],
        reload_time: time(random, 5.0),
        ..VehicleExtras::default()
    });
    let mut stops: Vec<_> = problem.customers().collect();
    if reloads && stops.len() > 1 {
        stops.insert(1 + random.below(stops.len() - 1), DEPOT);
    }
    (problem, stops)
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-9
}

fn assert_events_fit(problem: &Problem, stops: &[Node], route: &CheckedRoute) {
    let events = events(problem, stops, route);
    let of = |activities: &[Activity]| -> Vec<Event> {
        events.iter().filter(|event| activities.contains(&event.activity)).copied().collect()
    };
    assert_eq!((events[0].start, events[events.len() - 1].end), (route.departure, route.end));
    assert!(events.iter().all(|event| event.start <= event.end));
    for pair in events.windows(2) {
        assert_eq!(pair[0].end, pair[1].start);
        assert!(pair[0].stops_done <= pair[1].stops_done);
        assert!(pair[0].distance <= pair[1].distance + 1e-9);
    }
    let driving = of(&[Activity::Drive]).iter().map(|event| event.end - event.start).sum();
    assert!(is_close(driving, route.driving));

    let stays = of(&[Activity::Serve, Activity::Reload]);
    assert_eq!(stays.len(), stops.len());
    for (index, (event, visit)) in stays.iter().zip(&route.visits).enumerate() {
        assert_eq!(event.activity == Activity::Reload, stops[index] == DEPOT);
        assert_eq!((event.stops_done, event.distance), (index, visit.distance));
        assert!(is_close(event.start, visit.start));
        assert!(is_close(event.end, visit.departure) || event.activity == Activity::Reload);
    }
    for drive in of(&[Activity::Drive]).iter().filter(|drive| drive.stops_done > 0) {
        assert!(drive.start >= route.visits[drive.stops_done - 1].departure - 1e-9);
    }

    let (on_route, off_route): (Vec<_>, Vec<_>) =
        route.breaks.iter().copied().partition(|pause| pause.on_route);
    assert!(off_route.iter().all(|pause| pause.end <= route.departure || pause.start >= route.end));
    assert_eq!(of(&[Activity::Break]).len(), on_route.len());
    for (event, pause) in of(&[Activity::Break]).iter().zip(on_route) {
        assert_eq!(event.stops_done, pause.after);
        assert!(is_close(event.start, pause.start) && is_close(event.end, pause.end));
    }
}

/// Two customers, with legs of 10 between all nodes. Each takes a delivery of 1.
fn two_deliveries(extras: VehicleExtras) -> Problem {
    let legs: Vec<_> = (0..9).map(|at| if at % 4 == 0 { 0.0 } else { 10.0 }).collect();
    let mut problem = Problem::capacitated(Metric::from_matrix(legs), vec![0.0, 1.0, 1.0], 2.0);
    problem.fleet[0].extras = Arc::new(extras);
    problem
}

fn lunch(window: [f64; 2], max_loads: &[f64]) -> Vec<Break> {
    vec![Break { duration: 5.0, windows: vec![window], max_loads: max_loads.to_vec() }]
}

/// Without and with a rule that depends on the clock, and never binds.
const RESTS: [Option<Rest>; 2] = [None, Some(Rest { driving: 1e6, length: 45.0 })];

#[test]
fn a_break_is_taken_where_little_enough_is_on_board() {
    for rest in RESTS {
        for (most, after) in [(1.0, 1), (0.0, 2)] {
            let breaks = lunch([0.0, 10.0 * after as f64], &[most]);
            let problem = two_deliveries(VehicleExtras { breaks, rest, ..Default::default() });
            let report = check(&problem, &[(0, vec![1, 2])]);
            assert_eq!((report.findings, report.routes[0].breaks[0].after), (vec![], after));
        }
    }
}

#[test]
fn a_break_that_is_over_before_the_vehicle_is_empty_is_blamed_on_the_load() {
    for rest in RESTS {
        let breaks = lunch([0.0, 5.0], &[0.0]);
        let problem = two_deliveries(VehicleExtras { breaks, rest, ..Default::default() });
        let findings = check(&problem, &[(0, vec![1, 2])]).findings;
        assert_eq!(findings, [Rule::BreakLoad.exceeding(2.0, 0.0)]);
    }
}

#[test]
fn a_break_after_the_end_has_the_collections_on_board() {
    for rest in RESTS {
        let breaks = lunch([100.0, 200.0], &[0.0]);
        let mut problem = two_deliveries(VehicleExtras { breaks, rest, ..Default::default() });
        problem.demands.fill(0.0);
        problem.extras.collections = vec![vec![0.0, 1.0, 1.0]];
        let report = check(&problem, &[(0, vec![1, 2])]);
        assert_eq!((report.findings, report.routes[0].breaks[0].after), (vec![], 0));
        problem.windows[1] = [0.0, 50.0];
        let findings = check(&problem, &[(0, vec![1, 2])]).findings;
        assert_eq!(findings, [Rule::BreakLoad.exceeding(2.0, 0.0)]);
    }
}

#[test]
fn a_vehicle_pays_for_its_own_set_ups_and_service_but_not_for_breaks() {
    let breaks = lunch([12.0, 12.0], &[]);
    let extras =
        VehicleExtras { breaks, service_profile: 1, service_cost: 2.0, ..Default::default() };
    let mut problem = two_deliveries(extras);
    problem.service_times = vec![0.0, 50.0, 50.0];
    problem.extras.places = vec![0, 1, 1];
    problem.extras.service_profiles =
        vec![ServiceProfile { service_times: vec![0.0, 1.0, 2.0], setups: vec![0.0, 4.0, 8.0] }];
    assert_eq!(check(&problem, &[(0, vec![1, 2])]).cost, 30.0 + 2.0 * (4.0 + 1.0 + 2.0));
}

#[test]
fn a_route_waits_through_hundreds_of_nights_for_its_window() {
    let night = |day: u32| Break {
        duration: 60.0,
        windows: vec![[100.0 * f64::from(day) + 40.0; 2]],
        max_loads: Vec::new(),
    };
    for rest in RESTS {
        let breaks = (0..1000).map(night).collect();
        let mut problem = two_deliveries(VehicleExtras { breaks, rest, ..Default::default() });
        (problem.windows[1], problem.windows[2]) = ([30_000.0, 30_020.0], [60_000.0, 60_020.0]);
        let report = check(&problem, &[(0, vec![1, 2])]);
        assert_eq!((report.findings, report.routes[0].breaks.len()), (vec![], 1000));
    }
}

#[test]
fn a_route_that_encloses_an_early_break_waits_at_a_window_and_not_before() {
    let breaks = lunch([0.0, 0.0], &[]);
    let mut problem = two_deliveries(VehicleExtras { breaks, ..Default::default() });
    problem.windows[2] = [500.0, 600.0];
    let route = &check(&problem, &[(0, vec![1, 2])]).routes[0];
    let visits = enclose_breaks(&problem, &problem.fleet[0], &[1, 2], route).visits;
    assert_eq!([visits[0].start, visits[1].arrival, visits[1].start], [15.0, 25.0, 500.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, ..seeded() })]

    #[test]
    fn events_fill_a_route_and_agree_with_its_visits_and_rests(seed: u64, reloads: bool) {
        let (problem, stops) = random_route(&mut Seed(seed).stream(), reloads);
        let report = check(&problem, &[(0, stops.clone())]);
        assert_events_fit(&problem, &stops, &report.routes[0]);
    }

    #[test]
    fn a_route_that_encloses_its_breaks_keeps_every_window(seed: u64) {
        let (problem, stops) = random_route(&mut Seed(seed).stream(), false);
        let (report, vehicle) = (check(&problem, &[(0, stops.clone())]), &problem.fleet[0]);
        if !report.findings.is_empty() {
            return Ok(());
        }
        let route = enclose_breaks(&problem, vehicle, &stops, &report.routes[0]);
        assert_events_fit(&problem, &stops, &route);

        // The retiming lets a break miss its window by 0.01.
        let within = |windows: &[[f64; 2]], time: f64| {
            windows.iter().any(|&[opens, closes]| (opens - 0.011..=closes + 0.011).contains(&time))
        };
        prop_assert_eq!(route.breaks.len(), vehicle.extras.breaks.len());
        for (pause, required) in route.breaks.iter().zip(&vehicle.extras.breaks) {
            prop_assert!(pause.on_route && within(&required.windows, pause.start));
        }
        for (visit, &stop) in route.visits.iter().zip(&stops) {
            prop_assert!(within(problem.windows_of(stop), visit.start));
        }
    }
}
