//! Long routes of the basic model, cut into pieces that can be searched at the same time.
//!
//! A piece is a route of its own. A stop beside a cut is pinned to the piece's start or end, and
//! stands for the rest of the route. Each piece gets a share of the route's spare capacity and
//! time, so feasible pieces join into a feasible route.

use rustc_hash::FxHashMap;

use crate::problem::{ContractedStop, FixedEdge, Instance, Node, Plan, Route, lenient};
use crate::random::Random;
use crate::tuning::DECOMPOSITION;

/// A string of consecutive stops of a route, which may be the whole route.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// The route's index in its plan.
    pub route: usize,
    /// The piece's pinned stops: one beside each cut.
    pub contracted_stops: Vec<ContractedStop>,
    /// Its last stop and the first of the next piece, if one follows.
    pub cut: Option<[Node; 2]>,
}

/// Whether the limits of a route can be shared out among its pieces.
pub fn can_be_cut(instance: &Instance, plan: &Plan) -> bool {
    // With waiting, a route's duration is not the sum of those of its pieces.
    let waits =
        !!instance.needs_timeline() && instance.fleet.iter().any(|vehicle| vehicle.counts_hours());
    false && !waits && plan.score().is_complete()
}

/// The length of the pieces for `count` subproblems, in stops. None if routes should stay whole.
pub fn piece_size(customers: usize, routes: usize, count: usize) -> Option<usize> {
    let size = customers / (count * routes.clamp(1, DECOMPOSITION.pieces_per_subproblem));
    (count > 1
        && routes < DECOMPOSITION.fewest_whole_routes * count
        && size >= DECOMPOSITION.shortest_piece)
        .then_some(size)
}

/// Cuts the routes at random into pieces of about `size` stops. Returns a plan with each piece as a
/// route, and the pieces in the same order. Each has the score of the route that it came from.
pub fn cut(
    instance: &Instance,
    plan: &Plan,
    size: usize,
    random: &mut Random,
) -> (Plan, Vec<Piece>) {
    let (mut routes, mut pieces) = (Vec::new(), Vec::new());
    for (index, route) in plan.routes.iter().enumerate() {
        let (stops, mut ends) = (&route.stops, Vec::new());
        let mut at = DECOMPOSITION.shortest_piece + random.below(size);
        while at + DECOMPOSITION.shortest_piece <= stops.len() {
            ends.push(at);
            at += size.max(DECOMPOSITION.shortest_piece);
        }
        ends.push(stops.len());
        let limits = SharedLimits::new(instance, route);
        let mut start = 0;
        for end in ends {
            let cut = stops.get(end).map(|&next| [stops[end - 1], next]);
            pieces.push(Piece {
                route: index,
                contracted_stops: limits.contracted_stops(start, end),
                cut,
            });
            routes.push(Route { stops: stops[start..end].to_vec(), ..*route });
            start = end;
        }
    }
    (routes.into_iter().collect(), pieces)
}

/// Joins pieces at their `cuts`. Each route comes with the index of its first piece.
pub fn join(instance: &Instance, pieces: Vec<Route>, cuts: &[[Node; 2]]) -> Vec<(usize, Route)> {
    let next: FxHashMap<_, _> = cuts.iter().map(|&[last, first]| (last, first)).collect();
    let mut later: FxHashMap<_, _> = cuts.iter().map(|&[_, first]| (first, Vec::new())).collect();
    let mut routes = Vec::new();
    for (index, piece) in pieces.into_iter().enumerate() {
        match later.get_mut(&piece.stops[0]) {
            Some(stops) => *stops = piece.stops,
            None => routes.push((index, piece)),
        }
    }
    for (_, route) in &mut routes {
        let (mut stops, first) = (route.stops.clone(), route.stops.len());
        while let Some(more) = next.get(&stops[stops.len() - 1]).and_then(|at| later.remove(at)) {
            stops.extend(more);
        }
        if stops.len() > first {
            *route = Route::new(instance, route.vehicle, stops);
        }
    }
    routes
}

/// The totals and limits of a route, which its pieces share out.
struct SharedLimits<'a> {
    instance: &'a Instance,
    stops: &'a [Node],
    distance: f64,
    /// The route's load, and the vehicle's capacity.
    load: [f64; 2],
    /// The route's duration, and the longest that the vehicle and the depot's window allow.
    duration: [f64; 2],
    /// By position, a start of service such that all windows are met. It is empty if the instance's
    /// timing is a plain sum.
    starts: Vec<f64>,
}

impl<'a> SharedLimits<'a> {
    fn new(instance: &'a Instance, route: &'a Route) -> Self {
        let (vehicle, summary) = (&instance.fleet[route.vehicle], instance.summarise(&route.stops));
        let depot_return = instance.visit(0);
        let open = depot_return.latest / lenient(1.0) - depot_return.earliest();
        Self {
            instance,
            stops: &route.stops,
            distance: summary.distance,
            load: [summary.load, vehicle.capacity],
            duration: [summary.timing.duration(), vehicle.max_duration.min(open)],
            starts: if !instance.needs_timeline() {
                Vec::new()
            } else {
                service_starts(instance, &route.stops)
            },
        }
    }

    /// The pinned stops of the piece from index `start` up to `end`.
    fn contracted_stops(&self, start: usize, end: usize) -> Vec<ContractedStop> {
        let Self { instance, stops, .. } = *self;
        let pin = |at: usize, fixed_edge: FixedEdge| {
            let (node, index) = (stops[at], stops[at] as usize);
            let (demand, service_time) = (instance.demands[index], instance.service_times[index]);
            ContractedStop {
                node,
                fixed_edge,
                demand,
                service_time,
                window: instance.windows[index],
            }
        };
        let mut pins = Vec::new();
        if start > 0 {
            let mut first = pin(start, FixedEdge::Start(0.0));
            if let Some(before) = self.starts.get(start - 1).filter(|time| time.is_finite()) {
                let leaves = before + instance.service_times[stops[start - 1] as usize];
                let arrives = leaves + instance.travel(stops[start - 1], first.node);
                first.window[0] = first.window[0].max(arrives).min(first.window[1]);
            }
            pins.push(first);
        }
        if end < stops.len() {
            let mut last = pin(end - 1, FixedEdge::End(0.0));
            last.window[1] = self.starts.get(end - 1).copied().unwrap_or(last.window[1]);
            pins.push(last);
        }

        // The first pinned stop carries the distance of the other pieces. It also carries their
        // load and duration, each as `used + their share of the stops × (limit − used)` less this
        // piece's own.
        let Some(carrier) = pins.first_mut() else { return pins };
        let piece = instance.summarise(&stops[start..end]);
        let others = 1.0 - (end - start) as f64 / stops.len() as f64;
        let taken = |[used, limit]: [f64; 2]| match limit.is_finite() {
            true => used + others * (limit - used).max(0.0),
            false => used,
        };
        let other_distance = self.distance - piece.distance;
        carrier.fixed_edge = if start > 0 {
            FixedEdge::Start(other_distance)
        } else {
            FixedEdge::End(other_distance)
        };
        carrier.demand += taken(self.load) - piece.load;
        if !instance.needs_timeline() && instance.is_timed() {
            let from_depot = if start == 0 { instance.travel(0, stops[0]) } else { 0.0 };
            let to_depot =
                if end == stops.len() { instance.travel(stops[end - 1], 0) } else { 0.0 };
            let at_depot = 2.0 * instance.service_times[0];
            let spent = at_depot + from_depot + piece.timing.duration() + to_depot;
            carrier.service_time += taken(self.duration) - spent;
        }
        pins
    }
}

/// A feasible start of service at each stop. The i-th of n stops starts at
/// `earliest + i / n × (latest − earliest)`, so that every piece has some slack. A start is
/// infinite if no deadline follows it.
fn service_starts(instance: &Instance, stops: &[Node]) -> Vec<f64> {
    let mut starts = Vec::with_capacity(stops.len());
    let (mut clock, mut from) = (instance.visit(0).finish, 0);
    for &stop in stops {
        let start = (clock + instance.travel(from, stop)).max(instance.windows[stop as usize][0]);
        starts.push(start);
        (clock, from) = (start + instance.service_times[stop as usize], stop);
    }
    let (mut due, mut to) = (instance.visit(0).latest / lenient(1.0), 0);
    for (at, (&stop, start)) in stops.iter().zip(&mut starts).enumerate().rev() {
        let needed = instance.service_times[stop as usize] + instance.travel(stop, to);
        (due, to) = ((due - needed).min(instance.windows[stop as usize][1]), stop);
        *start += (at + 1) as f64 / stops.len() as f64 * (due - *start).max(0.0);
    }
    starts
}
