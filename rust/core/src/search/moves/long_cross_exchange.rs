//! A CROSS exchange of long segments, between two places at which two tours pass close to each
//! other.
//!
//! It equals two 2-opt* moves. Full routes can make it even where either 2-opt* alone would
//! overload one of them.

use super::cross_exchange::CrossExchange;
use super::neighbour_moves::{random_pair, segment_at};
use super::prediction::Move;
use crate::problem::Node;
use crate::random::Random;
use crate::search::neighbours::Neighbours;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};
use crate::tuning::MOVES;

/// Makes the cheapest such exchange that puts `centre` next to a random near neighbour on another
/// tour, if its predicted change in price is below `limit`. Returns whether it did.
#[cfg_attr(not(test), inline(always))]
#[cfg_attr(test, inline(never))]
pub fn long_cross_exchange<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &Neighbours,
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some((here, there)) = random_pair(tours, centre, neighbours, random) else { return false };
    if here.tour == there.tour {
        return false;
    }
    // The directions in which the two segments extend from where the tours first meet.
    let choice = random.bits();
    let onward = choice & 1 == 0;
    let along = onward != (choice & 2 == 0 && tours.reversible);
    let (a, b) = (&tours.tours[here.tour as usize], &tours.tours[there.tour as usize]);
    let (x, y) = (here.at as usize, there.at as usize);
    let (before, next) = (if onward { x - 1 } else { x + 1 }, if along { y + 1 } else { y - 1 });
    let (nodes, others, vehicle_legs) =
        (a.stops.nodes(), b.stops.nodes(), tours.legs_of(a.vehicle));
    let ends = |from, to| if onward { (from, to) } else { (to, from) };
    let (first, second) = (ends(others[y], centre), ends(nodes[before], others[next]));
    let opening = vehicle_legs.between(first.0, first.1) + vehicle_legs.between(second.0, second.1)
        - (a.stops.legs()[x.min(before)] + b.stops.legs()[y.min(next)]);
    // At one of the two ends, the new legs cost at most half of the whole change. If it is the
    // other end, a later attempt may start there.
    if tours.leg_rate(a) * f64::from(opening) >= 0.5 * limit {
        return false;
    }

    let (mut least, mut best) = (limit, None);
    for count in 2..=(if onward { a.size() + 1 - x } else { x }).min(MOVES.longest_long_segment) {
        let end = nodes[if onward { x + count - 1 } else { x + 1 - count }];
        for &near in neighbours.of(end).iter().take(MOVES.meeting_neighbours) {
            let Some(again) = tours.position(near) else { continue };
            if again.tour != there.tour || again.at == there.at || (again.at > there.at) != along {
                continue;
            }
            let exchange = CrossExchange([
                segment_at(tours, here, false, onward, count),
                segment_at(tours, there, true, along, again.at.abs_diff(there.at) as usize - 1),
            ]);
            if let Some(change) = exchange.predict_below(tours, least) {
                (least, best) = (change, Some(exchange));
            }
        }
    }
    let Some(exchange) = best else { return false };
    exchange.apply(tours);
    true
}
