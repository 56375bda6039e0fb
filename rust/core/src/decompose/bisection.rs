//! Recursive bisection along random axes: compact groups whose borders move every round.

use std::f64::consts::TAU;

use super::centroids::{Centroid, cut};
use super::pieces::can_be_cut;
use crate::problem::{Instance, Plan};
use crate::random::Random;
use crate::search::MOST_ROUTES;
use crate::tuning::DECOMPOSITION;

/// The number of subproblems for a plan, which is a multiple of the `workers` that share them.
pub fn subproblem_count(customers: usize, routes: usize, workers: usize) -> usize {
    // A large plan gains by pooling spare room until a route can go, which takes many routes.
    let pooled = (DECOMPOSITION.pooling_factor * (routes as f64).sqrt()) as usize;
    let by_routes =
        routes / pooled.clamp(DECOMPOSITION.fewest_routes, DECOMPOSITION.most_pooled_routes);
    let by_size = customers.div_ceil(DECOMPOSITION.subproblem_customers).min(by_routes.max(1));
    let by_length = customers.div_ceil(DECOMPOSITION.most_customers_with_cells);
    by_size.max(by_length).max(routes.div_ceil(DECOMPOSITION.most_routes)).next_multiple_of(workers)
}

/// The number of subproblems for a plan that needs room for its last few tasks. They are as large
/// as the search can take.
pub fn wide_subproblem_count(customers: usize, routes: usize) -> usize {
    let by_size = customers.div_ceil(DECOMPOSITION.wide_subproblem_customers);
    by_size.min(subproblem_count(customers, routes, 1)).max(routes.div_ceil(MOST_ROUTES)).max(1)
}

/// The largest number of subproblems that is worthwhile for a plan. Further workers do better with
/// copies of the plan.
pub fn most_subproblems(instance: &Instance, plan: &Plan) -> usize {
    let (customers, routes) = (instance.customers().len(), plan.routes.len());
    let of_whole_routes = (routes / DECOMPOSITION.fewest_routes_for_workers)
        .min(customers / DECOMPOSITION.fewest_customers_for_workers)
        .max(routes / DECOMPOSITION.fewest_routes);
    // Pieces cannot trade tails, and have little room to spare. They pay only where routes are very
    // long, or too few for two subproblems.
    let suits_pieces = of_whole_routes < 2 || customers >= DECOMPOSITION.route_for_pieces * routes;
    match suits_pieces && can_be_cut(instance, plan) {
        true => of_whole_routes.max(customers / DECOMPOSITION.subproblem_customers).max(1),
        false => of_whole_routes.max(1),
    }
}

/// Groups routes into subproblems with about equally many customers, and returns the route indices
/// of each. There are `count` subproblems if there are as many routes, and more if a subproblem
/// would otherwise exceed `most_routes` routes.
pub fn bisect(
    centroids: &mut [Centroid],
    count: usize,
    most_routes: usize,
    random: &mut Random,
) -> Vec<Vec<usize>> {
    let count = count.max(centroids.len().div_ceil(most_routes)).min(centroids.len());
    if count <= 1 {
        return vec![centroids.iter().map(|centroid| centroid.route).collect()];
    }
    let turn = TAU * random.unit();
    let (sin, cos) = libm::sincos(turn);
    // Routes in the same direction from the depot exchange customers even if their centroids are
    // far apart, and a cut by angle keeps them together.
    let by_angle = random.chance(DECOMPOSITION.angular_cut_chance);
    let key = |centroid: &Centroid| match by_angle {
        true => (centroid.angle() + turn).rem_euclid(TAU),
        false => cos * centroid.position[0] + sin * centroid.position[1],
    };
    let mut keyed: Vec<_> = centroids.iter().map(|centroid| (key(centroid), *centroid)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    centroids.iter_mut().zip(keyed).for_each(|(slot, (_, centroid))| *slot = centroid);

    let left = first_side(count, random);
    let right = count - left;
    let at = cut(centroids, left as f64 / count as f64)
        .clamp(left, centroids.len() - right)
        .clamp(centroids.len().saturating_sub(right * most_routes), left * most_routes);
    let (first, second) = centroids.split_at_mut(at);
    let mut parts = bisect(first, left, most_routes, random);
    parts.extend(bisect(second, right, most_routes, random));
    parts
}

/// How many of `count` groups lie on the first side of a cut: between a third and a half. Always
/// halving would put a border through the middle of the plan in every round.
pub(super) fn first_side(count: usize, random: &mut Random) -> usize {
    if count > 2 { count / 3 + random.below(count / 2 - count / 3 + 1) } else { 1 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Metric, Node, Norm, Problem, Rounding, Route};

    fn most_for(routes: usize, size: usize) -> usize {
        let customers = routes * size;
        let points = (0..=customers).map(|node| [node as f64, 0.0, 0.0]).collect();
        let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
        let problem = Problem::capacitated(metric, vec![0.0; customers + 1], 1.0);
        let instance = Instance::new(problem).unwrap();
        let stops: Vec<_> = (1..=customers as Node).collect();
        let routes = stops.chunks(size).map(|stops| Route::new(&instance, 0, stops.to_vec()));
        most_subproblems(&instance, &Plan::new(&instance, routes.collect()))
    }

    #[test]
    fn workers_get_at_least_four_whole_routes() {
        assert_eq!([most_for(60, 30), most_for(60, 150)], [15, 15]);
    }

    #[test]
    fn workers_get_more_routes_if_those_are_short() {
        assert_eq!([most_for(600, 3), most_for(600, 20)], [60, 120]);
    }

    #[test]
    fn workers_get_pieces_of_very_long_or_very_few_routes() {
        assert_eq!([most_for(20, 500), most_for(5, 100)], [40, 2]);
    }
}
