//! Long routes, cut into pieces that can be searched at the same time.
//!
//! A piece is a route of its own. A stop beside a cut is pinned to the piece's start or end, and
//! stands for the rest of the route. Each piece gets a share of the route's spare capacity, time
//! and other limits, so feasible pieces join into a feasible route.

use rustc_hash::FxHashMap;

use super::shares::Shares;
use crate::evaluate::RouteView;
use crate::problem::{ContractedStop, Features, Instance, Node, Plan, Route, VehicleType};
use crate::random::Random;
use crate::tuning::DECOMPOSITION;

/// A string of consecutive stops of a route, which may be the whole route.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// The route's index in its plan.
    pub route: usize,
    /// A pinned stop beside each cut, and the stops whose shipments are cut or pinned.
    pub contracted_stops: Vec<ContractedStop>,
    /// A vehicle with the piece's share of the limits, unless the route's own type will do.
    pub vehicle: Option<VehicleType>,
    /// Its last stop and the first of the next piece, if one follows.
    pub cut: Option<[Node; 2]>,
}

/// Whether the limits of the routes can be shared out among their pieces.
///
/// Routes stay whole with balance and overtime, whose prices depend on the duration of a whole
/// route, and with eager breaks, the rules of the clock and limits on the load during breaks, which
/// depend on the stops of other pieces.
pub fn can_be_cut(instance: &Instance, plan: &Plan) -> bool {
    let has_breaks = |vehicle: &VehicleType| !vehicle.extras.breaks.is_empty();
    let has_eager_breaks = instance.extras.eager_breaks && instance.fleet.iter().any(has_breaks);
    let needs_whole_routes =
        instance.has(Features::CLOCK | Features::OVERTIME | Features::BREAK_LOADS);
    !needs_whole_routes
        && instance.balance == 0.0
        && !has_eager_breaks
        && plan.score().is_complete()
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
        let (stops, ends) = (&route.stops, piece_ends(instance, &route.stops, size, random));
        let vehicle = &instance.fleet[route.vehicle];
        let nodes = instance.with_ends(vehicle, stops);
        let shares =
            (ends.len() > 1).then(|| Shares::new(RouteView::new(instance, vehicle, &nodes)));
        let mut start = 0;
        for end in ends {
            let cut = stops.get(end).map(|&next| [stops[end - 1], next]);
            let share = shares.as_ref().map(|shares| shares.of_piece(start + 1, end));
            let (contracted_stops, vehicle) = share.unwrap_or_default();
            pieces.push(Piece { route: index, contracted_stops, vehicle, cut });
            routes.push(Route { stops: stops[start..end].to_vec(), ..*route });
            start = end;
        }
    }
    (routes.into_iter().collect(), pieces)
}

/// The index in `stops` at which each piece ends. A cut lies between two customers, and `size` is
/// at least 2.
fn piece_ends(instance: &Instance, stops: &[Node], size: usize, random: &mut Random) -> Vec<usize> {
    let shortest = DECOMPOSITION.shortest_piece.min(size);
    let (mut ends, mut at) = (Vec::new(), shortest + random.below(size));
    while at + shortest <= stops.len() {
        if stops[at - 1..=at].iter().all(|&stop| instance.is_customer(stop)) {
            ends.push(at);
            at += size;
        } else {
            at += 1;
        }
    }
    ends.push(stops.len());
    ends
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
