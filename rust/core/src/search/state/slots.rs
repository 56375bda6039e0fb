//! Sets of tours, as the bits of one word.

pub const SLOTS: usize = 64;

/// A plan to be annealed may have this many routes, which leaves slots to open more.
pub const MOST_ROUTES: usize = SLOTS - 8;

/// The positions of the set bits.
#[inline(always)]
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
