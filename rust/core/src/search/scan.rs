//! The insertion scan: the leg of a route from which a point is the shortest detour.
//!
//! Distances are computed from coordinates, so there is no matrix to build or to miss in the
//! cache. The AVX2 and the portable scan do the same IEEE operations in the same order, and give
//! the same result to the bit.

use super::stops::Stops;

/// Rounds by floating-point addition alone: adding and taking away 2²³ leaves a whole number.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rounder {
    pub bias: f32,
    pub magic: f32,
}

impl Rounder {
    #[inline(always)]
    pub fn distance(self, [ax, ay]: [f32; 2], [bx, by]: [f32; 2]) -> f32 {
        let (x, y) = (ax - bx, ay - by);
        (x * x + y * y).sqrt() + self.bias + self.magic - self.magic
    }
}

/// Detours are compared as integers whose lowest bits are replaced by the leg's position, so one
/// running minimum finds both.
#[inline(always)]
fn position_mask(stops: &Stops) -> i32 {
    (u32::MAX >> (stops.len() as u32 | 15).leading_zeros()) as i32
}

#[inline(always)]
fn unpack(key: i32, mask: i32) -> (f32, usize) {
    (f32::from_bits((key & !mask) as u32), (key & mask) as usize)
}

/// The shortest detour, cut by a few last digits, and the position of the stop before it.
#[inline(always)]
pub fn portable(stops: &Stops, point: [f32; 2], rounder: Rounder) -> (f32, usize) {
    let mask = position_mask(stops);
    let [xs, ys, legs] = stops.padded().map(|row| &row[..stops.len()]);
    let mut best = i32::MAX;
    for at in 0..xs.len() - 1 {
        let there = rounder.distance([xs[at], ys[at]], point);
        let onward = rounder.distance([xs[at + 1], ys[at + 1]], point);
        let detour = there + onward - legs[at];
        best = best.min((detour.to_bits() as i32 & !mask) | at as i32);
    }
    unpack(best, mask)
}

/// As [`portable`]. Eight distances give seven detours.
///
/// # Safety
/// The processor must support AVX2.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub unsafe fn avx2(stops: &Stops, point: [f32; 2], rounder: Rounder) -> (f32, usize) {
    use std::arch::x86_64::*;

    const STEP: usize = super::stops::LANES - 1;
    let mask = position_mask(stops);
    let [xs, ys, legs] = stops.padded().map(<[f32]>::as_ptr);
    let count = stops.len() - 1;
    // SAFETY: every load starts before `stops.len()`, and the rows are padded by a whole vector.
    unsafe {
        let (px, py) = (_mm256_set1_ps(point[0]), _mm256_set1_ps(point[1]));
        let (bias, magic) = (_mm256_set1_ps(rounder.bias), _mm256_set1_ps(rounder.magic));
        let (low, end) = (_mm256_set1_epi32(mask), _mm256_set1_epi32(count as i32));
        let rotate = _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7);
        let mut positions = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 1 << 30);
        let never = _mm256_set1_epi32(i32::MAX);
        let mut best = never;
        let mut at = 0;
        loop {
            let x = _mm256_sub_ps(_mm256_loadu_ps(xs.add(at)), px);
            let y = _mm256_sub_ps(_mm256_loadu_ps(ys.add(at)), py);
            let exact = _mm256_sqrt_ps(_mm256_add_ps(_mm256_mul_ps(x, x), _mm256_mul_ps(y, y)));
            let there = _mm256_sub_ps(_mm256_add_ps(_mm256_add_ps(exact, bias), magic), magic);
            let both = _mm256_add_ps(there, _mm256_permutevar8x32_ps(there, rotate));
            let detours = _mm256_castps_si256(_mm256_sub_ps(both, _mm256_loadu_ps(legs.add(at))));
            let keys = _mm256_or_si256(_mm256_andnot_si256(low, detours), positions);
            let valid = _mm256_cmpgt_epi32(end, positions);
            best = _mm256_min_epi32(best, _mm256_blendv_epi8(never, keys, valid));
            at += STEP;
            if at >= count {
                break;
            }
            positions = _mm256_add_epi32(positions, _mm256_set1_epi32(STEP as i32));
        }
        let best = _mm_min_epi32(_mm256_castsi256_si128(best), _mm256_extracti128_si256::<1>(best));
        let best = _mm_min_epi32(best, _mm_shuffle_epi32::<0b0100_1110>(best));
        let best = _mm_min_epi32(best, _mm_shuffle_epi32::<0b1011_0001>(best));
        unpack(_mm_cvtsi128_si32(best), mask)
    }
}
