//! Moves that replace a forbidden leg by a permitted one.
//!
//! Where few legs are permitted, no single customer fits anywhere else, so these moves shift whole
//! segments. Most of them only move the forbidden leg elsewhere, until one removes it.

use super::cross_exchange::{CrossExchange, Segment};
use super::prediction::Move;
use super::three_opt::ThreeOpt;
use super::two_opt_star::TwoOptStar;
use crate::problem::Node;
use crate::random::Random;
use crate::search::neighbours::Neighbours;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};
use crate::tuning::MOVES;

/// Makes a move that replaces a random forbidden leg of the tour in `slot`, or any of its legs if
/// none is forbidden. Returns whether it found one.
#[inline(never)]
pub fn replace_forbidden_leg<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    slot: usize,
    neighbours: &Neighbours,
    random: &mut Random,
) -> bool {
    let (instance, tour) = (tours.instance, &tours.tours[slot]);
    let forbidden = || (0..=tour.size()).filter(|&at| is_forbidden(tours, tour.stops.legs()[at]));
    let cut = forbidden()
        .nth(random.below(forbidden().count()))
        .unwrap_or_else(|| random.below(tour.size() + 1));
    if random.chance(MOVES.split_tour_chance) {
        return split(tours, slot, random);
    }
    // The stop before the cut gets a new successor, or the stop after it a new predecessor.
    let onward = random.chance(0.5);
    let stop = tour.stops.nodes()[cut + usize::from(!onward)];
    let near = if instance.is_customer(stop) { neighbours.of(stop) } else { &[] };
    let is_permitted = |other: Node| {
        let (from, to) = if onward { (stop, other) } else { (other, stop) };
        other != stop && !is_forbidden(tours, tours.legs_of(tour.vehicle).between(from, to))
    };
    let partner = (0..MOVES.permitted_leg_draws).find_map(|_| {
        let anyone = (instance.depots + random.below(instance.customers().len())) as Node;
        if random.chance(MOVES.depot_draw_chance) {
            let other = tours.position(anyone)?.tour as usize;
            let nodes = tours.tours[other].stops.nodes();
            let at = if onward { nodes.len() - 1 } else { 0 };
            return is_permitted(nodes[at]).then_some((other, at));
        }
        let other = near.get(random.below(near.len())).copied().unwrap_or(anyone);
        let position = tours.position(other).filter(|_| is_permitted(other))?;
        Some((position.tour as usize, position.at as usize))
    });
    let Some((other, at)) = partner else { return false };
    // The new leg runs from the start of leg `i` of tour `a` to the end of leg `j` of tour `b`.
    let ((a, i), (b, j)) =
        if onward { ((slot, cut), (other, at - 1)) } else { ((other, at), (slot, cut)) };
    match a == b {
        true => i != j && exchange_within_tour(tours, a, i, j),
        false => exchange_between_tours(tours, [(a, i), (b, j)], random),
    }
}

/// A forbidden leg has the length `Instance::twice_longest_leg`, and a permitted one at most half
/// of that.
fn is_forbidden<L: Legs, M: Model>(tours: &Tours<L, M>, leg: f32) -> bool {
    tours.length(leg) > 0.75 * tours.instance.twice_longest_leg()
}

/// Gives the tail of tour `a` to a spare vehicle. Of some random cuts, it takes the one whose new
/// legs to and from the depot are shortest.
fn split<L: Legs, M: Model>(tours: &mut Tours<L, M>, a: usize, random: &mut Random) -> bool {
    let spare = tours.vehicles.draw(random).filter(|_| tours.vehicles.allow_new_tour());
    let free = tours.tours.iter().position(|tour| tour.size() == 0);
    let (Some(vehicle), Some(b)) = (spare, free) else { return false };
    let (nodes, legs) = (tours.tours[a].stops.nodes(), tours.legs_of(vehicle));
    let price = |&i: &usize| {
        legs.between(nodes[i], nodes[nodes.len() - 1]) + legs.between(nodes[0], nodes[i + 1])
    };
    let cuts = (1..nodes.len() - 2).filter(|_| random.chance(MOVES.split_candidate_chance));
    let Some(i) = cuts.min_by(|x, y| price(x).total_cmp(&price(y))) else { return false };
    tours.set_vehicle(b, vehicle);
    TwoOptStar { a, i, b, j: 0, crossed: false }.apply(tours);
    true
}

/// Makes the cheapest CROSS exchange whose segments both start, or both end, at the given `cuts`.
/// Each cut is a slot and a position.
fn exchange_between_tours<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    cuts: [(usize, usize); 2],
    random: &mut Random,
) -> bool {
    let later = random.chance(0.5);
    let segments = |side: usize| {
        let (tour, cut) = cuts[side];
        let room = if later { tours.tours[tour].size() - cut } else { cut };
        // The segment that makes the new leg may be empty only if that leg is a depot's.
        let least = usize::from(later == (side == 1)).min(room);
        (least..room.min(MOVES.replacement_segment_bound)).chain([room]).map(move |count| {
            match later {
                true => Segment { tour, after: cut, last: cut + count },
                false => Segment { tour, after: cut - count, last: cut },
            }
        })
    };
    let exchanges = segments(0).flat_map(|a| segments(1).map(move |b| CrossExchange([a, b])));
    // An exchange is not priced if both new legs at the segments' other ends would be forbidden.
    let is_promising = |CrossExchange(sides): &CrossExchange| {
        let cut = |side: &Segment| {
            &tours.tours[side.tour].stops.nodes()[if later { side.last } else { side.after }..]
        };
        let (a, b, legs) = (cut(&sides[0]), cut(&sides[1]), tours.legs);
        match sides.map(|side| side.after == side.last) {
            [true, true] => false,
            [false, false] => {
                !is_forbidden(tours, legs.between(a[0], b[1]).min(legs.between(b[0], a[1])))
            }
            _ => true,
        }
    };
    let exchanges = exchanges.filter(is_promising);
    let best = exchanges
        .map(|exchange| (exchange.predict(tours), exchange))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    best.inspect(|(_, exchange)| exchange.apply(tours)).is_some()
}

/// Makes the cheapest swap of two adjacent segments that cuts legs `i` and `j` and any third leg.
fn exchange_within_tour<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    slot: usize,
    i: usize,
    j: usize,
) -> bool {
    let tour = &tours.tours[slot];
    let (nodes, legs) = (tour.stops.nodes(), tours.legs_of(tour.vehicle));
    let change = |&k: &usize| {
        legs.between(nodes[j], nodes[k + 1]) + legs.between(nodes[k], nodes[i + 1])
            - tour.stops.legs()[k]
    };
    let thirds = (0..=tour.size()).filter(|&k| ThreeOpt::are_in_order([i, j, k]));
    let Some(k) = thirds.min_by(|a, b| change(a).total_cmp(&change(b))) else { return false };
    ThreeOpt::new(slot, [i, j, k], false).apply(tours);
    true
}
