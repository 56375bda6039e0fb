//! First plans on random days, and on one very long route of shipments.

use super::ant::ants_know_all_limits;
use super::sequential::SequentialInsertion;
use super::shipment_chains::chain_shipments;
use super::{Pheromone, first_plan, savings_plan};
use crate::fixtures::for_each_day;
use crate::problem::{Instance, Metric, Node, Norm, Plan, Problem, Rounding, layout};
use crate::random::Seed;
use crate::search::Neighbours;
use crate::workers::{Halt, Workers};

fn workers() -> Workers {
    Workers::new(1, Halt::default()).unwrap()
}

#[test]
fn sequential_insertion_keeps_every_limit() {
    let workers = workers();
    for_each_day(200, |day, _| {
        let instance = &day.instance;
        let neighbours = Neighbours::new(instance, 12, &workers);
        let insertion = SequentialInsertion::new(instance, &neighbours, &layout(instance));
        let plan = insertion.plan(1.0, &workers.halt).expect("the routes are short");
        day.assert_checker_agrees(&plan);
        assert!(plan.score().is_feasible());
    });
}

#[test]
fn a_first_plan_is_the_savings_plan_or_is_feasible_and_serves_no_less() {
    let workers = workers();
    for_each_day(200, |day, _| {
        let instance = &day.instance;
        let neighbours = &Neighbours::new(instance, 12, &workers);
        let (nodes, directed) = (instance.demands.len(), instance.is_directed());
        let arcs = &Pheromone::sparse(nodes, directed, neighbours, 12, &workers.halt);
        let first = first_plan(instance, neighbours, arcs, &workers);
        let savings = savings_plan(instance, neighbours, arcs, &workers);
        day.assert_checker_agrees(&first);
        if ants_know_all_limits(instance) {
            assert_eq!(first, savings);
        } else {
            assert!(first.score().is_feasible());
            assert!(first.score().shortfall() <= savings.score().shortfall());
        }
    });
}

#[test]
fn chains_serve_all_shipments_on_one_vehicle_that_holds_few_of_them() {
    let (nodes, random) = (1 + 2 * 600, &mut Seed(1).stream());
    let points: Vec<_> = (0..nodes).map(|_| [random.unit(), random.unit(), 0.0]).collect();
    let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
    let mut problem = Problem::capacitated(metric, vec![0.0; nodes], 30.0);
    problem.fleet[0].count = Some(1);
    problem.extras.shipments = (1..nodes as Node).step_by(2).map(|at| [at, at + 1]).collect();
    problem.extras.shipped = vec![[&[0.0], &[1.0, -1.0].repeat(nodes / 2)[..]].concat()];
    let instance = &Instance::new(problem).unwrap();
    let plan = chain_shipments(instance, Plan::new(instance, Vec::new()), &Halt::default());
    assert!(plan.score().is_complete());
    assert_eq!(plan.routes.len(), 1);
}
