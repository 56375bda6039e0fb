//! Chained Lin–Kernighan (Martin, Otto and Felten, 1991) on each route by itself.
//!
//! A step kicks a route with a double bridge, which no sequential move undoes, and descends from
//! there. Routes must cost the same in both directions. The kicks see only distances, and every
//! other constraint judges the final order.

use std::time::Instant;

use super::lin_kernighan::LinKernighan;
use super::ring::Stop;
use crate::evaluate::{LegSum, RouteView};
use crate::problem::{DEPOT, Features, FixedEdge, Instance, Node, Plan, Route};
use crate::random::Random;
use crate::search::run::{AnnealingResult, AnnealingRun};
use crate::search::simd::{Legs, Lookup, Points, Portable, Tables};
use crate::tuning::MOVES;

/// Whether Lin–Kernighan can do the work of a round on a plan with reversible routes: nothing is
/// left to repair or to serve at any cost, most stops are on round trips, and no windows, forbidden
/// legs or balance would make it undo its new orders.
pub fn suits_lin_kernighan(instance: &Instance, plan: &Plan) -> bool {
    let size = |route: &Route| route.stops.len();
    let round_trips = plan.routes.iter().filter(|route| depot_of(instance, route).is_some());
    !(instance.has_binding_windows()
        || instance.has(Features::FORBIDDEN_LEGS | Features::CLOCK)
        || instance.balance > 0.0)
        && plan.score().is_complete()
        && 2 * round_trips.map(size).sum::<usize>() > plan.routes.iter().map(size).sum()
}

/// The depot at which a route starts and ends, if it is one round trip without reloads. An end with
/// a pinned stop matches any depot.
fn depot_of(instance: &Instance, route: &Route) -> Option<Node> {
    let (stops, [start, end]) = (&route.stops, instance.ends(&instance.fleet[route.vehicle]));
    let is_pinned = |at: usize| instance.fixed_edge(stops[at]).is_pin();
    let depot = match [is_pinned(0), is_pinned(stops.len() - 1)] {
        [true, true] => DEPOT,
        [true, false] => end,
        [false, is_pinned] => Some(start).filter(|_| is_pinned || start == end)?,
    };
    let is_one_trip = stops.iter().all(|&stop| instance.is_customer(stop));
    (is_one_trip && depot != instance.nowhere()).then_some(depot)
}

/// The cost of a unit of distance on a route, with the wages for driving it at the route's mean
/// speed.
fn cost_per_distance(instance: &Instance, route: &Route) -> f64 {
    let vehicle = &instance.fleet[route.vehicle];
    if vehicle.extras.duration_cost == 0.0 {
        return vehicle.distance_cost;
    }
    let view = RouteView::new(instance, vehicle, &route.stops);
    let time = route.stops.sum(|from, to| view.travel(from, to));
    let distance = route.stops.sum(|from, to| match instance.fixed_length(from, to) {
        None => instance.direct_distance(vehicle.extras.profile, from, to),
        Some(_) => 0.0,
    });
    let time_per_distance = if distance > 0.0 { time / distance } else { 0.0 };
    vehicle.distance_cost + vehicle.extras.duration_cost * time_per_distance
}

/// Improves the order of each long round trip. A route is returned unchanged if its new order would
/// have more excess, or if it pays wages and would cost more.
pub fn chained_lin_kernighan(run: &AnnealingRun) -> AnnealingResult {
    match Points::new(run.instance) {
        Some(points) => kick_routes(run, points.legs::<Portable>()),
        None => kick_routes::<Lookup>(
            run,
            Lookup::new(run.instance, &Tables::distances_only(run.instance)),
        ),
    }
}

fn kick_routes<L: Legs>(run: &AnnealingRun, legs: L) -> AnnealingResult {
    let (instance, random) = (run.instance, &mut run.seed.stream());
    let search = |(index, route): (usize, &Route)| {
        let is_long = route.stops.len() >= MOVES.smallest_route_for_kicks;
        let depot = depot_of(instance, route).filter(|_| is_long)?;
        let legs = legs.of_profile(instance.fleet[route.vehicle].extras.profile);
        Some((index, LinKernighan::new(instance, run.neighbours, legs, depot, &route.stops)))
    };
    let mut searches: Vec<_> = run.start.routes.iter().enumerate().filter_map(search).collect();
    let rate = |route: &Route| cost_per_distance(instance, route) * legs.unit();
    let rates: Vec<_> = run.start.routes.iter().map(rate).collect();
    let sizes =
        searches.iter().enumerate().map(|(at, (_, search))| (at, search.nodes.len() as Stop));
    let centres: Vec<_> =
        sizes.flat_map(|(at, size)| (1..size).map(move |stop| (at, stop))).collect();

    let (mut tries, mut steps, started) = (0, 0, Instant::now());
    while tries < run.steps && !centres.is_empty() && (tries == 0 || !run.halt.is_due()) {
        for _ in 0..MOVES.kicks_per_halt_check {
            let (at, centre) = centres[random.below(centres.len())];
            let (index, search) = &mut searches[at];
            let temperature = run.temperatures[search.nodes[centre as usize] as usize];
            let Some(loss) = double_bridge(search, centre, random) else { continue };
            steps += 1;
            match rates[*index] * f64::from(loss - search.descend())
                <= MOVES.kick_temperature_factor * temperature * random.exponential()
            {
                true => search.ring.commit(),
                false => search.ring.roll_back(0),
            }
        }
        tries += MOVES.kicks_per_halt_check;
    }
    let elapsed = started.elapsed();

    let mut routes = run.start.routes.clone();
    for (index, search) in &searches {
        let old = &mut routes[*index];
        let new = Route::new(instance, old.vehicle, stops_of(search, run));
        let pays_wages = instance.fleet[old.vehicle].pays_hours();
        if new.score.excess <= old.score.excess && !(pays_wages && new.score.cost > old.score.cost)
        {
            *old = new;
        }
    }
    let last = Plan::new(instance, routes);
    let best = if last.score().beats(&run.start.score()) { &last } else { run.start }.clone();
    AnnealingResult {
        last,
        best,
        penalties: run.penalties.to_vec(),
        steps,
        elapsed,
        ..AnnealingResult::default()
    }
}

/// Cuts four legs near `centre`, and puts the three segments between them in the opposite order.
/// Returns the rise in length, or `None` if it drew one leg twice or a fixed edge.
fn double_bridge<L: Legs>(
    search: &mut LinKernighan<L>,
    centre: Stop,
    random: &mut Random,
) -> Option<f32> {
    let mut cuts = [centre; 4];
    for index in 1..4 {
        let mut stop = cuts[index - 1];
        for _ in 0..=random.below(MOVES.most_kick_hops) {
            let near = &search.candidates[stop as usize];
            stop = near
                .get(random.below(near.len() + 1))
                .map_or_else(|| search.ring.next(stop, true), |candidate| candidate.0);
        }
        cuts[index] = stop;
    }
    cuts.sort_unstable_by_key(|&stop| search.ring.position(stop));
    let nexts = cuts.map(|stop| search.ring.next(stop, true));
    if (0..4).any(|at| cuts[at] == cuts[(at + 1) % 4] || search.is_fixed(cuts[at], nexts[at])) {
        return None;
    }
    let ([a, b, c, d], [e, f, g, h]) = (cuts, nexts);
    for flip in [[a, e, h, d], [a, d, c, g], [d, c, b, f], [c, b, h, e]] {
        search.ring.flip(flip);
    }
    cuts.into_iter().chain(nexts).for_each(|stop| search.enqueue(stop));
    let change =
        |at: usize| search.leg(cuts[at], nexts[(at + 2) % 4]) - search.leg(cuts[at], nexts[at]);
    Some((0..4).map(change).sum())
}

/// The route's customers in order, in the direction that keeps a stop with a fixed edge to the
/// depot at its proper end.
fn stops_of<L: Legs>(search: &LinKernighan<L>, run: &AnnealingRun) -> Vec<Node> {
    let beside =
        |forwards| run.instance.fixed_edge(search.nodes[search.ring.next(0, forwards) as usize]);
    let forwards =
        !matches!(beside(true), FixedEdge::End(_)) && !matches!(beside(false), FixedEdge::Start(_));
    let order = std::iter::successors(Some(0), |&stop| Some(search.ring.next(stop, forwards)));
    order.take(search.nodes.len()).skip(1).map(|stop| search.nodes[stop as usize]).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::fixtures::annealing;
    use crate::problem::{Metric, Norm, Problem, Profile, Rounding};
    use crate::random::Seed;

    /// Two depots and forty customers, on a line for the first profile and on a circle for the
    /// second. The vehicle has the second profile, starts at the second depot and ends at `end`.
    fn circle(end: Node) -> Instance {
        let metric = |point: fn(f64) -> (f64, f64)| {
            let points = (0..42).map(f64::from).map(point).map(|(x, y)| [1e3 * x, 1e3 * y, 0.0]);
            Metric::from_points(points.collect(), Norm::Euclidean, Rounding::Nearest)
        };
        let (line, circle) = (metric(|at| (at, 0.0)), metric(|at| libm::sincos(0.15 * at)));
        let mut problem = Problem::capacitated(line, vec![0.0; 42], 1.0);
        problem.depots = 2;
        problem.extras.profiles.push(Profile {
            distances: circle,
            times: None,
            lengths: None,
            keeps_times: false,
        });
        let extras = Arc::make_mut(&mut problem.fleet[0].extras);
        (extras.start, extras.end, extras.profile) = (Some(1), Some(end), 1);
        extras.duration_cost = 1.0;
        Instance::new(problem).unwrap()
    }

    #[test]
    fn only_a_round_trip_is_reordered_and_by_its_own_depot_and_profile() {
        for end in [0, 1] {
            let instance = &circle(end);
            let plan = |stops| Plan::new(instance, vec![Route::new(instance, 0, stops)]);
            let start = plan((0..40).map(|at| 2 + at * 17 % 40).collect());
            let last =
                annealing(instance, &start, &mut Seed(1).stream(), chained_lin_kernighan).last;
            let expected = if end == 1 { plan((2..42).collect()) } else { start.clone() };
            assert_eq!(last.score(), expected.score());
            assert_eq!(suits_lin_kernighan(instance, &start), end == 1);
        }
    }
}
