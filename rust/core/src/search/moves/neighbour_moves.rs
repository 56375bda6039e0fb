//! Draws small moves that put a customer, the centre, next to one of its neighbours.
//!
//! An attempt makes its move if the predicted change in price is below `limit`, and returns whether
//! it did.

use super::cross_exchange::{CrossExchange, Segment};
use super::prediction::Move;
use super::three_opt::ThreeOpt;
use super::two_opt::TwoOpt;
use super::two_opt_star::TwoOptStar;
use crate::problem::Node;
use crate::random::Random;
use crate::search::neighbours::Neighbours;
use crate::search::simd::Legs;
use crate::search::state::{Model, TourPosition, Tours};
use crate::tuning::MOVES;

/// The positions of `centre` and of a random near neighbour.
#[inline(always)]
pub fn random_pair<L: Legs, M: Model>(
    tours: &Tours<L, M>,
    centre: Node,
    neighbours: &Neighbours,
    random: &mut Random,
) -> Option<(TourPosition, TourPosition)> {
    let other = *neighbours.of(centre).get(random.below(MOVES.move_neighbours))?;
    tours.position(centre).zip(tours.position(other))
}

/// The segment of up to `count` customers that runs from a position towards the end of its tour if
/// `onward`, and otherwise towards the start. It includes the customer at that position unless that
/// customer `stays`.
#[inline(always)]
pub fn segment_at<L: Legs, M: Model>(
    tours: &Tours<L, M>,
    TourPosition { tour, at }: TourPosition,
    stays: bool,
    onward: bool,
    count: usize,
) -> Segment {
    let (tour, cut) = (tour as usize, at as usize - usize::from(stays != onward));
    let (ahead, back) = if onward { (count, 0) } else { (0, count) };
    let last = (cut + ahead).min(tours.tours[tour].size());
    Segment { tour, after: cut.saturating_sub(back), last }
}

/// Attempts the 2-opt or 2-opt* that puts `centre` next to a random near neighbour.
#[cfg_attr(not(test), inline(always))]
#[cfg_attr(test, inline(never))]
pub fn two_opt_or_two_opt_star<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &Neighbours,
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some((here, there)) = random_pair(tours, centre, neighbours, random) else { return false };
    let (a, b) = (here.tour as usize, there.tour as usize);
    let choice = random.bits();
    // Either the legs that leave the two customers are cut, or those that arrive.
    let back = (choice & 1) as usize;
    let (i, j) = (here.at as usize - back, there.at as usize - back);
    if a == b {
        let reversal = TwoOpt { tour: a, i: i.min(j), j: i.max(j) };
        let quick = M::PLAIN && tours.instance.is_symmetric()
            || i.abs_diff(j) <= MOVES.longest_unscreened_reversal;
        return i.abs_diff(j) > 1
            && (quick || reversal.predict_ends(tours) < limit)
            && reversal.attempt(tours, limit);
    }
    let crossed = choice & 2 == 0 && tours.reversible;
    let j = if crossed { j } else { j + 2 * back - 1 };
    TwoOptStar { a, i, b, j, crossed }.attempt(tours, limit)
}

/// Attempts to put a short segment that starts or ends with `centre` next to a random near
/// neighbour: by Or-opt within one tour, and by a CROSS exchange between two.
#[cfg_attr(not(test), inline(always))]
#[cfg_attr(test, inline(never))]
pub fn or_opt_or_cross_exchange<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &Neighbours,
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some((here, there)) = random_pair(tours, centre, neighbours, random) else { return false };
    if here.tour == there.tour
        && tours.tours[here.tour as usize].size() < MOVES.smallest_tour_for_or_opt
    {
        return false;
    }
    let choice = random.bits();
    let onward = choice & 1 == 0;
    let reversed = choice & 2 == 0 && tours.reversible;
    let moved =
        segment_at(tours, here, false, onward, 1 + random.below(MOVES.longest_short_segment));
    if here.tour == there.tour {
        let cuts = [moved.after, moved.last, there.at as usize - usize::from(onward == reversed)];
        return ThreeOpt::are_in_order(cuts)
            && ThreeOpt::new(moved.tour, cuts, reversed).attempt(tours, limit);
    }
    let other = segment_at(
        tours,
        there,
        true,
        onward != reversed,
        random.below(MOVES.longest_short_segment + 1),
    );
    CrossExchange([moved, other]).attempt(tours, limit)
}

/// Attempts a sequential 3-opt. A random near neighbour on the same tour becomes the successor of
/// `centre`. That neighbour's old predecessor is joined to whichever of its own neighbours closes
/// the tour most cheaply.
#[cfg_attr(not(test), inline(always))]
#[cfg_attr(test, inline(never))]
pub fn sequential_three_opt<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &Neighbours,
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some((here, there)) = random_pair(tours, centre, neighbours, random) else { return false };
    let (slot, x, y) = (here.tour as usize, here.at as usize, there.at as usize - 1);
    if here.tour != there.tour || x == y || y == 0 {
        return false;
    }
    let tour = &tours.tours[slot];
    let (nodes, legs, vehicle_legs) =
        (tour.stops.nodes(), tour.stops.legs(), tours.legs_of(tour.vehicle));
    let opening = vehicle_legs.between(centre, nodes[y + 1]) - legs[x];
    // The cuts of an improving move can be ordered so that every partial sum gains (Lin and
    // Kernighan's gain criterion), so this test loses no such move.
    if tours.leg_rate(tour) * f64::from(opening) >= limit {
        return false;
    }
    let mut best = (f32::INFINITY, 0, false);
    for &next in neighbours.of(nodes[y]).iter().take(MOVES.move_neighbours) {
        let Some(position) = tours.position(next).filter(|position| position.tour == here.tour)
        else {
            continue;
        };
        let (at, onward) = (position.at as usize, vehicle_legs.between(nodes[y], next));
        if ThreeOpt::are_in_order([x, y, at - 1]) {
            let change = onward + vehicle_legs.between(nodes[at - 1], nodes[x + 1]) - legs[at - 1];
            best = if change < best.0 { (change, at - 1, false) } else { best };
        }
        if tours.reversible && ThreeOpt::are_in_order([x, y, at]) {
            let change = onward + vehicle_legs.between(nodes[x + 1], nodes[at + 1]) - legs[at];
            best = if change < best.0 { (change, at, true) } else { best };
        }
    }
    best.0.is_finite() && ThreeOpt::new(slot, [x, y, best.1], best.2).attempt(tours, limit)
}
