//! The steps of the algorithm, on one thread: `cargo bench -p dant-benches`.

use criterion::{Criterion, criterion_group, criterion_main};
use dant_core::ants::{Ant, Attraction, Pheromone, Savings, dispatch};
use dant_core::problem::{Instance, Metric, Norm, Problem, Rounding};
use dant_core::random::Seed;
use dant_core::search::{Descent, Neighbours, Tables};
use dant_core::solver::{Batch, Fast, Master, Paper, Preset, Schedule, Settings, Share};
use dant_core::workers::{Halt, Workers};

fn instance(customers: usize) -> Instance {
    let mut random = Seed(1).stream();
    let mut point = |_| [1000.0 * random.unit(), 1000.0 * random.unit(), 0.0];
    let points = (0..=customers).map(&mut point).collect();
    let demands = (0..=customers).map(|node| (node * 7 % 20) as f64).collect();
    let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Nearest);
    Instance::new(Problem::capacitated(metric, demands, 120.0)).unwrap()
}

fn one_thread() -> Workers {
    Workers::new(1, Halt::default()).unwrap()
}

fn colony_steps(criterion: &mut Criterion) {
    let (instance, workers) = (instance(100), one_thread());
    let mut pheromone = Pheromone::complete(101, false);
    let savings = Savings::new(&instance, pheromone.arcs(), &workers);
    let mut attraction = Attraction::new(&savings, &pheromone, 5.0, 5.0);
    let (mut ant, mut random) = (Ant::default(), Seed(1).stream());
    ant.construct(&instance, &savings, &attraction.weights, 25, &workers.halt, &mut random);
    let neighbours = Neighbours::new(&instance, 10, &workers);
    let plan = dispatch(&instance, &neighbours, ant.routes().collect(), &workers.halt);

    criterion.bench_function("construction, 100 customers", |bencher| {
        bencher.iter(|| {
            ant.construct(&instance, &savings, &attraction.weights, 25, &workers.halt, &mut random)
        });
    });
    let tables = Tables::new(&instance);
    let mut descent = Descent::new(&instance, &tables, Halt::default());
    criterion.bench_function("swap and 2-opt, 100 customers", |bencher| {
        bencher.iter(|| descent.improve(&plan));
    });
    criterion.bench_function("pheromone update, 100 customers", |bencher| {
        bencher.iter(|| {
            let gained = pheromone.update(0.95, 6, &plan, [&plan; 5]);
            attraction.refresh(&pheromone, &gained);
        });
    });
}

fn whole_rounds(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("round");
    group.sample_size(10);
    let fast = Settings::default();
    let paper = Settings { master_iterations: 1, subproblems: Some(2), ..fast };
    let rounds: [(_, &dyn Preset, _, _); 2] =
        [("paper, 100", &Paper, paper, 100), ("fast, 1000", &Fast, fast, 1000)];
    for (name, preset, settings, customers) in rounds {
        let mut master = Master::new(instance(customers), preset, settings, None, one_thread());
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut whole = master.whole_problem();
                whole.run_alone(&master.run);
                master.take_colony_result(whole);
                master.decompose(Schedule {
                    progress: 0.5,
                    budget: 10_000.0,
                    workers: 1,
                    ..Schedule::default()
                });
                let mut batch = master.subproblems(Share::ALL);
                batch.run_alone(&master.run);
                master.reassemble(&[batch.outcomes()]).unwrap();
                master.update_pheromone();
            });
        });
    }
}

criterion_group!(steps, colony_steps, whole_rounds);
criterion_main!(steps);
