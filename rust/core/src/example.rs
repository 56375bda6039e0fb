{
    use dant_core::problem::{Instance, Metric, Norm, Problem, Rounding};
    use dant_core::solver::{Batch, Fast, Master, Schedule, Settings, Share};
    use dant_core::workers::{Halt, Workers};

    let points = vec![[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0]];
    let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
    let instance = Instance::new(Problem::capacitated(metric, vec![0.0, 1.0, 1.0], 2.0)).unwrap();
    let workers = Workers::new(1, Halt::default()).unwrap();
    let mut master = Master::new(instance, &Fast, Settings::default(), None, workers);

    let mut whole = master.whole_problem();
    whole.run_alone(&master.run);
    master.take_colony_result(whole);
    master.decompose(Schedule { progress: 1.0, budget: 150.0, workers: 1, ..Schedule::default() });
    let mut batch = master.subproblems(Share::ALL);
    batch.run_alone(&master.run);
    master.reassemble(&[batch.outcomes()]).unwrap();
    master.update_pheromone();
    assert_eq!(master.best().score().cost, 12.0);
}
