//! Chained Lin–Kernighan (Martin, Otto and Felten, 1991) on each route by itself.
//!
//! A step kicks a route with a double bridge, which no sequential move undoes, and descends from
//! there. Routes must cost the same in both directions, and their timing is ignored.

use std::time::Instant;

use super::lin_kernighan::LinKernighan;
use super::ring::Stop;
use crate::problem::{FixedEdge, Node, Plan, Route};
use crate::random::Random;
use crate::search::run::{AnnealingResult, AnnealingRun};
use crate::search::simd::{Legs, Lookup, Points, Portable, Tables};
use crate::tuning::MOVES;

/// Improves the order of each long route. A route is returned unchanged if its new order would have
/// more excess.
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
    let long = run
        .start
        .routes
        .iter()
        .enumerate()
        .filter(|(_, route)| route.stops.len() >= MOVES.smallest_route_for_kicks);
    let search = |route: &Route| LinKernighan::new(instance, run.neighbours, legs, &route.stops);
    let mut searches: Vec<_> = long.map(|(index, route)| (index, search(route))).collect();
    let sizes =
        searches.iter().enumerate().map(|(at, (_, search))| (at, search.nodes.len() as Stop));
    let centres: Vec<_> =
        sizes.flat_map(|(at, size)| (1..size).map(move |stop| (at, stop))).collect();

    let (mut tries, mut steps, started) = (0, 0, Instant::now());
    while tries < run.steps && !centres.is_empty() && (tries == 0 || !run.halt.is_due()) {
        for _ in 0..MOVES.kicks_per_halt_check {
            let (at, centre) = centres[random.below(centres.len())];
            let (index, search) = &mut searches[at];
            let rate = instance.fleet[run.start.routes[*index].vehicle].distance_cost * legs.unit();
            let temperature = run.temperatures[search.nodes[centre as usize] as usize];
            let Some(loss) = double_bridge(search, centre, random) else { continue };
            steps += 1;
            match rate * f64::from(loss - search.descend())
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
        let route = Route::new(instance, routes[*index].vehicle, stops_of(search, run));
        if route.score.excess <= routes[*index].score.excess {
            routes[*index] = route;
        }
    }
    let last: Plan = routes.into_iter().collect();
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
