//! Links: the small moves that put two near customers next to each other.

use super::cross_exchange::{CrossExchange, Stretch};
use super::legs::Legs;
use super::models::Model;
use super::tail_exchange::TailExchange;
use super::tours::{Place, Tours};
use super::two_opt::TwoOpt;
use crate::model::Node;
use crate::random::Random;

/// The partner is one of this many neighbours.
const PARTNERS: usize = 10;
/// The most customers that a tour gives away in a trade.
const LONGEST_STRETCH: usize = 3;

/// Starts the 2-opt or tail exchange that puts `centre` next to a random near neighbour, if its
/// predicted change is below `limit`.
#[inline(always)]
pub fn link<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &[Node],
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some(&other) = neighbours.get(random.below(PARTNERS)) else { return false };
    let (Some(here), Some(there)) = (tours.place(centre), tours.place(other)) else { return false };
    let (a, b) = (here.tour as usize, there.tour as usize);
    let choice = random.bits();
    // Either the legs that leave the two customers are cut, or those that arrive.
    let back = (choice & 1) as usize;
    let (i, j) = (here.at as usize - back, there.at as usize - back);
    if a == b {
        let reversal = TwoOpt { tour: a, i: i.min(j), j: i.max(j) };
        let promising = (i.abs_diff(j) > 1) & (reversal.predict(tours) < limit);
        if promising {
            reversal.apply(tours);
        }
        return promising;
    }
    let crossed = choice & 2 == 0 && (M::PLAIN || !tours.instance.is_directed());
    let j = if crossed { j } else { j + 2 * back - 1 };
    let exchange = TailExchange { a, i, b, j, crossed };
    let promising = exchange.predict(tours) < limit;
    if promising {
        exchange.apply(tours);
    }
    promising
}

/// Starts the cross exchange that puts a stretch with `centre` next to a random near neighbour on
/// another tour, if its predicted change is below `limit`.
#[inline(always)]
pub fn trade<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &[Node],
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some(&other) = neighbours.get(random.below(PARTNERS)) else { return false };
    let (Some(here), Some(there)) = (tours.place(centre), tours.place(other)) else { return false };
    if here.tour == there.tour {
        return false;
    }
    // Up to `count` customers on one side of a place, with its own customer unless it `stays`.
    let stretch = |Place { tour, at }: Place, stays: bool, onward: bool, count: usize| {
        let (tour, cut) = (tour as usize, at as usize - usize::from(stays != onward));
        let (ahead, back) = if onward { (count, 0) } else { (0, count) };
        let last = (cut + ahead).min(tours.tours[tour].size());
        Stretch { tour, after: cut.saturating_sub(back), last }
    };
    let choice = random.bits();
    let onward = choice & 1 == 0;
    let turned = choice & 2 == 0 && (M::PLAIN || !tours.instance.is_directed());
    let exchange = CrossExchange([
        stretch(here, false, onward, 1 + random.below(LONGEST_STRETCH)),
        stretch(there, true, onward != turned, random.below(LONGEST_STRETCH + 1)),
    ]);
    let promising = exchange.predict(tours) < limit;
    if promising {
        exchange.apply(tours);
    }
    promising
}
