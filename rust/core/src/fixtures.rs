//! Random instances and plans for the property tests.

use proptest::test_runner::{Config, RngSeed};

use crate::problem::*;
use crate::random::{Random, Seed};
use crate::search::{AnnealingRun, Neighbours};
use crate::workers::{Halt, Workers};

pub fn seeded() -> Config {
    Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn random_instance(random: &mut Random, plain: bool) -> Instance {
    let nodes = 4 + random.below(60);
    let points = (0..nodes).map(|_| [100.0 * random.unit(), 100.0 * random.unit(), 0.0]).collect();
    let rounding = [Rounding::Exact, Rounding::Nearest, Rounding::Dimacs][random.below(3)];
    let demands = (0..nodes).map(|node| node.min(1) as f64 * 9.0 * random.unit()).collect();
    let metric = Metric::from_points(points, Norm::Euclidean, rounding);
    let mut problem = Problem::capacitated(metric, demands, 10.0 + 150.0 * random.unit());
    if plain {
        return Instance::new(problem).unwrap();
    }
    let matrix = |random: &mut Random| {
        let forbidden = 0.05 * random.below(2) as f64;
        let leg = |_| if random.chance(forbidden) { f64::INFINITY } else { 99.0 * random.unit() };
        Metric::from_matrix((0..nodes * nodes).map(leg).collect::<Vec<_>>())
    };
    if random.chance(0.4) {
        problem.distances = matrix(random);
    }
    problem.times = random.chance(0.2).then(|| matrix(random));
    problem.open_routes = random.chance(0.3);
    if random.chance(0.3) {
        problem.service_times[1..].fill(5.0);
        for window in &mut problem.windows[1..] {
            let start = 500.0 * random.unit();
            *window = [start, start + 100.0 + 200.0 * random.unit()];
        }
    }
    if random.chance(0.2) {
        problem.windows[0] = [20.0, 400.0 + 3000.0 * random.unit()];
    }
    if random.chance(0.5) {
        let max_duration = if random.chance(0.5) { 300.0 } else { f64::INFINITY };
        let (count, fixed_cost, distance_cost) = (Some(nodes / 2), 20.0, 0.7);
        problem.fleet.push(VehicleType {
            count,
            max_duration,
            fixed_cost,
            distance_cost,
            ..VehicleType::with_capacity(25.0)
        });
    }
    Instance::new(problem).unwrap()
}

/// Two routes or more, which may break any limit.
pub fn random_plan(instance: &Instance, random: &mut Random) -> Plan {
    let customers: Vec<Node> = instance.customers().collect();
    let routes = customers.chunks(2 + random.below(customers.len() - 2));
    routes
        .map(|stops| Route::new(instance, random.below(instance.fleet.len()), stops.to_vec()))
        .collect()
}

/// Calls `run` with a short annealing from `start`.
pub fn annealing<T>(
    instance: &Instance,
    start: &Plan,
    random: &mut Random,
    run: impl Fn(&AnnealingRun) -> T,
) -> T {
    let neighbours = Neighbours::new(instance, 12, &Workers::new(1, Halt::default()).unwrap());
    run(&AnnealingRun {
        instance,
        neighbours: &neighbours,
        start,
        route_size: [5.0, 200.0][random.below(2)],
        temperatures: &vec![5.0; instance.demands.len()],
        penalties: &[],
        urgencies: None,
        local_repair: None,
        prize_factor: 1.0,
        progress: 0.0,
        balance_penalty: Default::default(),
        budget: 100.0,
        steps: 1500,
        halt: Halt::default(),
        solve_halt: &Halt::default(),
        seed: Seed(random.bits()),
    })
}
