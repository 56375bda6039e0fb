//! CROSS exchange (Taillard et al., 1997): two tours swap a segment each.

use super::prediction::Move;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// The stops of a tour after position `after` up to position `last`; none if the two are equal.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub tour: usize,
    pub after: usize,
    pub last: usize,
}

/// Each segment takes the other's place. If routes are reversible, it is inserted in the direction
/// that gives the shorter route.
#[derive(Clone, Copy, Debug)]
pub struct CrossExchange(pub [Segment; 2]);

impl Move for CrossExchange {
    #[inline(always)]
    fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let [a, b] = self.0;
        splice(tours, a, b).0 + splice(tours, b, a).0
            - (tours.price(&tours.tours[a.tour]) + tours.price(&tours.tours[b.tour]))
    }

    #[inline(always)]
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>, enough: f64) -> f64 {
        let [a, b] = self.0;
        let first = time_warp_price(tours, a, b, enough);
        if first > enough { first } else { first + time_warp_price(tours, b, a, enough) }
    }

    #[inline(never)]
    fn preference_change<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        tours.preference_change(self.0.map(|Segment { tour, after, last }| {
            (&tours.tours[tour], &tours.tours[tour].inner_stops()[after..last])
        }))
    }

    #[inline(always)]
    fn most_preference_gain<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        self.0.iter().map(|segment| tours.tours[segment.tour].preference_cost).sum()
    }

    #[inline(always)]
    fn keeps_fixed_edges<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> bool {
        self.0.iter().all(|segment| {
            let stops = &tours.tours[segment.tour].stops;
            !stops.is_fixed(segment.after) && !stops.is_fixed(segment.last)
        })
    }

    #[inline(always)]
    fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>) {
        let [a, b] = self.0;
        let reversed = [splice(tours, a, b).1, splice(tours, b, a).1];
        tours.rewrite([a.tour, b.tour], |side, before, after| {
            let (old, new) = (self.0[side], self.0[1 - side]);
            after.extend_from_slice(&before[side][..old.after]);
            after.extend_from_slice(&before[1 - side][new.after..new.last]);
            if reversed[side] {
                after[old.after..].reverse();
            }
            after.extend_from_slice(&before[side][old.last..]);
        });
    }
}

/// The penalty on the time warp of `old`'s tour with `new` in its place.
#[inline(always)]
fn time_warp_price<L: Legs, M: Model>(
    tours: &Tours<L, M>,
    old: Segment,
    new: Segment,
    enough: f64,
) -> f64 {
    let (tour, other) = (&tours.tours[old.tour], tours.tours[new.tour].inner_stops());
    let (head, middle, tail) =
        ((tour, old.after), &other[new.after..new.last], (tour, old.last + 1));
    match tours.reversible && splice(tours, old, new).1 {
        true => tours.time_warp_price(head, middle.iter().rev(), tail, enough),
        false => tours.time_warp_price(head, middle, tail, enough),
    }
}

/// The untimed price of `old`'s tour with `new` in its place, and whether `new` is reversed there.
#[inline(always)]
fn splice<L: Legs, M: Model>(tours: &Tours<L, M>, old: Segment, new: Segment) -> (f64, bool) {
    let (tour, other) = (&tours.tours[old.tour], &tours.tours[new.tour]);
    let (nodes, others) = (tour.stops.nodes(), other.stops.nodes());
    let (from, to) = (nodes[old.after], nodes[old.last + 1]);
    let (head, cut) = (tour.prefixes[old.after], tour.prefixes[old.last]);
    let load = tour.load - (cut.load - head.load);
    let distance =
        tour.distance - (cut.distance - head.distance) - tours.length(tour.stops.legs()[old.last]);
    let between = |from, to| tours.legs_of(tour.vehicle).between(from, to);
    if new.after == new.last {
        let distance = distance + tours.length(between(from, to));
        let price = tours.untimed_price(tour, distance, load);
        return (if old.last - old.after == tour.size() { 0.0 } else { price }, false);
    }

    let (first, last) = (others[new.after + 1], others[new.last]);
    let forwards = between(from, first) + between(last, to);
    let backwards = between(from, last) + between(first, to);
    let reversed = tours.reversible & (backwards < forwards);
    let new_legs = tours.length(std::hint::select_unpredictable(reversed, backwards, forwards));
    let sums = |at: usize| other.prefixes[at];
    let distance = distance + new_legs + (sums(new.last).distance - sums(new.after + 1).distance);
    let load = load + (sums(new.last).load - sums(new.after).load);
    (tours.untimed_price(tour, distance, load), reversed)
}
