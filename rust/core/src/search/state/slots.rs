//! Slots: each tour has a fixed index, so a set of tours is a bit mask in one word.

use crate::tuning::ANNEALING;

/// The number of tours in an annealing run, empty ones included: the bits of a `u64`.
pub const SLOTS: usize = 64;

/// The most routes of a plan that is to be annealed. The other slots are for new routes.
pub const MOST_ROUTES: usize = SLOTS - ANNEALING.slots_for_new_routes;

/// The positions of the set bits.
#[inline(always)]
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
