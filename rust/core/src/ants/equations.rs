//! The paper's equations 8 to 10, on cases small enough to work out on paper.

use super::ant::Ant;
use super::pheromone::Pheromone;
use super::savings::{Attraction, Savings};
use crate::problem::{Instance, Metric, Node, Plan, Problem, Route};
use crate::random::Seed;
use crate::workers::{Halt, Workers};

/// Three customers 10 from the depot, of whom only two fit a vehicle. The savings are 16 for
/// (1, 2), 8 for (1, 3) and 4 for (2, 3), and a plan costs 60 less the saving of its one merge.
fn triangle() -> (Instance, Pheromone, Savings) {
    let distances = [[0, 10, 10, 10], [10, 0, 4, 12], [10, 4, 0, 16], [10, 12, 16, 0]];
    let metric = Metric::from_matrix(
        distances.as_flattened().iter().map(|&d| f64::from(d)).collect::<Vec<_>>(),
    );
    let problem = Problem::capacitated(metric, vec![0.0, 1.0, 1.0, 1.0], 2.0);
    let instance = Instance::new(problem).unwrap();
    let pheromone = Pheromone::complete(4, false);
    let workers = Workers::new(1, Halt::default()).unwrap();
    let savings = Savings::new(&instance, pheromone.arcs(), &workers);
    (instance, pheromone, savings)
}

fn merging(instance: &Instance, a: Node, b: Node) -> Plan {
    [vec![a, b], vec![6 - a - b]].into_iter().map(|stops| Route::new(instance, 0, stops)).collect()
}

fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// How often an ant merges (1, 2), (1, 3) and (2, 3).
fn frequencies(weights: &[f64], neighborhood: usize) -> [f64; 3] {
    const ANTS: usize = 40_000;
    let (instance, _, savings) = triangle();
    let (mut ant, mut shares) = (Ant::default(), [0.0; 3]);
    for index in 0..ANTS {
        ant.construct(
            &instance,
            &savings,
            weights,
            neighborhood,
            &Halt::default(),
            &mut Seed(1).child(index).stream(),
        );
        let alone = ant.routes().find(|route| route.len() == 1).unwrap()[0];
        shares[3 - alone as usize] += 1.0 / ANTS as f64;
    }
    shares
}

#[test]
fn savings_follow_equation_8() {
    let (instance, _, savings) = triangle();
    let pairs: Vec<_> = savings.0.iter().map(|merge| (merge.from, merge.to)).collect();
    let values: Vec<_> =
        savings.0.iter().map(|m| f64::from(m.saving) * instance.twice_longest_leg()).collect();
    assert_eq!(pairs, [(1, 2), (1, 3), (2, 3)]);
    assert_near(&values, &[16.0, 8.0, 4.0], 1e-5);
}

#[test]
fn an_ant_chooses_as_equation_9_says() {
    let (_, mut pheromone, savings) = triangle();
    pheromone.trails.logs = [1.0, 2.0, 3.0].map(f64::ln).to_vec();
    // With α = 2 and β = 1 the weights are 16 · 1, 8 · 4 and 4 · 9.
    let weights = Attraction::new(&savings, &pheromone, 2.0, 1.0).weights;
    assert_near(&frequencies(&weights, 3), &[16.0 / 84.0, 32.0 / 84.0, 36.0 / 84.0], 0.01);
    assert_near(&frequencies(&weights, 2), &[1.0 / 3.0, 2.0 / 3.0, 0.0], 0.01);
    assert_near(&frequencies(&weights, 1), &[1.0, 0.0, 0.0], 1e-9);
}

#[test]
fn pheromone_follows_equation_10() {
    let (instance, mut pheromone, _) = triangle();
    pheromone.reset(2.0);
    let best = merging(&instance, 2, 1);
    let ranked = [merging(&instance, 1, 2), merging(&instance, 3, 1), merging(&instance, 2, 3)];
    // With E = 3 the best lays 3 / 44, the first 2 / 44, the second 1 / 52 and the third nothing.
    pheromone.update(0.9, 3, &best, &ranked);
    let expected = [1.8 + 5.0 / 44.0, 1.8 + 1.0 / 52.0, 1.8];
    assert_near(&[0, 1, 2].map(|arc| pheromone.trail(arc)), &expected, 1e-12);
}

#[test]
fn weights_neither_overflow_nor_vanish_in_a_long_run() {
    let (instance, mut pheromone, savings) = triangle();
    let mut attraction = Attraction::new(&savings, &pheromone, 5.0, 5.0);
    let best = merging(&instance, 2, 3);
    for _ in 0..200_000 {
        let gained = pheromone.update(0.95, 6, &best, []);
        attraction.refresh(&pheromone, &gained);
        assert!(attraction.weights.iter().all(|weight| weight.is_normal()));
    }
    assert_near(&[pheromone.trail(2)], &[6.0 / 56.0 / 0.05], 1e-6);
    assert_near(&frequencies(&attraction.weights, 3), &[0.0, 0.0, 1.0], 1e-9);
}
