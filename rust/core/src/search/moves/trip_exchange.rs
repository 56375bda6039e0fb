//! Trip exchange: two tours whose vehicles reload swap whole trips.
//!
//! With one depot the distance stays the same, so no other move would look for this one. It frees
//! time on a tour.

use crate::problem::Node;
use crate::random::Random;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours, bits};

/// Swaps random runs of trips between two random tours of the bit mask `used`. Returns whether it
/// did.
#[inline(never)]
pub fn exchange_trips<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    used: u64,
    random: &mut Random,
) -> bool {
    let mut draw = || bits(used).nth(random.below(used.count_ones() as usize));
    let (Some(a), Some(b)) = (draw(), draw()) else { return false };
    let depot =
        |slot: usize| tours.instance.fleet[tours.tours[slot].vehicle].extras.reloads.first();
    let (Some(&first), Some(&second)) = (depot(a), depot(b).filter(|_| a != b)) else {
        return false;
    };
    // With a reload added after its last trip, each trip of a tour ends with a reload.
    let closed = |slot: usize, depot: Node| [tours.tours[slot].inner_stops(), &[depot]].concat();
    let rows = [closed(a, first), closed(b, second)];
    let ranges = rows.each_ref().map(|row| {
        let is_border = |&at: &usize| at == 0 || (row[at - 1] as usize) < tours.instance.depots;
        let borders = || (0..=row.len()).filter(is_border);
        let mut border = || borders().nth(random.below(borders().count())).unwrap_or(0);
        let (one, other) = (border(), border());
        one.min(other)..one.max(other)
    });
    // A trip with a pinned stop stays the first or the last of its tour.
    let moves_pin = |side: usize| {
        let (tour, range) = (&tours.tours[[a, b][side]], &ranges[side]);
        (range.start == 0 && tour.stops.is_fixed(0))
            || (range.end == rows[side].len() && tour.stops.is_fixed(tour.size()))
    };
    if moves_pin(0) || moves_pin(1) {
        return false;
    }
    tours.rewrite([a, b], |side, _, after| {
        let (old, new) = (&ranges[side], &ranges[1 - side]);
        after.extend_from_slice(&rows[side][..old.start]);
        after.extend_from_slice(&rows[1 - side][new.clone()]);
        after.extend_from_slice(&rows[side][old.end..]);
    });
    true
}
