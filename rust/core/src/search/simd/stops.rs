//! A route's stops as four parallel rows, so that eight insertion positions load at once.
//!
//! Invariant: `entries` holds `ROWS` rows of `stride` entries and `len + SLACK <= stride`. A chunk
//! that starts at or before `len + 1` therefore lies within its row. The unchecked chunk copies
//! rest on that; they replace four `memmove` calls in the search's most frequent edit.

use std::ops::Range;

use super::lanes::{LANES, Lanes};
use crate::problem::Node;
use crate::tuning::RUIN_RECREATE;

/// The least number of spare entries at the end of each row.
const SLACK: usize = 2 * LANES;
/// The rows are the nodes (row 0), and `X`, `Y` and `LEG`.
const ROWS: usize = 4;
const X: usize = 1;
const Y: usize = 2;
const LEG: usize = 3;

/// A fixed edge is stored as its length times this factor. Its sign marks it, and any detour that
/// replaces it seems huge.
const FIXED_EDGE_FACTOR: f32 = -((1u64 << 60) as f32);

/// The stored form of a fixed edge of this length.
pub fn marked_fixed(length: f32) -> f32 {
    FIXED_EDGE_FACTOR * length.clamp(1e-4, 1e18)
}

/// The true length of a stored leg, whether or not it is a fixed edge.
#[inline(always)]
pub fn unmarked(leg: f32) -> f32 {
    let length = leg * FIXED_EDGE_FACTOR.recip();
    if leg > length { leg } else { length }
}

/// Nodes, their coordinates, and the length of the leg that leaves each. A route has the depot at
/// both ends.
#[derive(Clone, Debug)]
pub struct Stops {
    entries: Vec<u32>,
    stride: usize,
    len: usize,
}

/// Eight entries of each row. Those past the route's end are zero or left over from earlier stops.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub nodes: &'a [Node; LANES],
    pub xs: &'a [f32; LANES],
    pub ys: &'a [f32; LANES],
    pub legs: &'a [f32; LANES],
}

impl Chunk<'_> {
    /// The detour on each leg, given the lengths from the stops to a node and back.
    #[inline(always)]
    pub fn detours<V: Lanes>(self, [there, onward]: [V; 2]) -> V {
        there.add(onward.next()).sub(V::of(self.legs))
    }
}

impl Default for Stops {
    fn default() -> Self {
        Self { entries: vec![0; ROWS * 2 * SLACK], stride: 2 * SLACK, len: 0 }
    }
}

impl Stops {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, row: usize, len: usize) -> &[u32] {
        // SAFETY: callers pass `row < ROWS` and `len <= self.len + SLACK`.
        unsafe { self.entries.get_unchecked(row * self.stride..row * self.stride + len) }
    }

    #[inline(always)]
    fn floats(&self, row: usize, len: usize) -> &[f32] {
        // SAFETY: `u32` and `f32` have the same layout, and all bit patterns are valid in both.
        unsafe { std::slice::from_raw_parts(self.row(row, len).as_ptr().cast(), len) }
    }

    #[inline(always)]
    pub fn nodes(&self) -> &[Node] {
        self.row(0, self.len)
    }

    /// The stored length of the leg that leaves each position. That of the closing depot is zero.
    #[inline(always)]
    pub fn legs(&self) -> &[f32] {
        self.floats(LEG, self.len)
    }

    /// Whether the leg that leaves position `at` is a fixed edge, which no move may cut.
    #[inline(always)]
    pub fn is_fixed(&self, at: usize) -> bool {
        self.legs()[at] < 0.0
    }

    /// Whether the first or the last leg is a fixed edge, as in a piece of a longer route.
    #[inline(always)]
    pub fn is_pinned(&self) -> bool {
        self.is_fixed(0) || self.is_fixed(self.len - 2)
    }

    /// The positions around `at` whose customers may be removed: the range ends before the nearest
    /// stop with a fixed edge on either side.
    #[inline(always)]
    pub fn free_around(&self, at: usize) -> Range<usize> {
        let (low, high) = (
            at.saturating_sub(RUIN_RECREATE.string_reach),
            (at + RUIN_RECREATE.string_reach).min(self.len - 1),
        );
        let before = self.legs()[low..at].iter().rposition(|&leg| leg < 0.0);
        let after = self.legs()[at..high].iter().position(|&leg| leg < 0.0);
        low + before.map_or(1, |fixed_edge| fixed_edge + 2)
            ..after.map_or(high, |fixed_edge| at + fixed_edge)
    }

    /// The eight stops from position `at` on.
    #[inline(always)]
    pub fn chunk(&self, at: usize) -> Chunk<'_> {
        assert!(at < self.len);
        // SAFETY: the chunks lie within their rows, and `f32` has the layout of `u32`.
        unsafe {
            let entries = |row: usize| self.entries.as_ptr().add(row * self.stride + at);
            let floats = |row: usize| &*entries(row).cast();
            Chunk { nodes: &*entries(0).cast(), xs: floats(X), ys: floats(Y), legs: floats(LEG) }
        }
    }

    #[inline(always)]
    pub fn set_leg(&mut self, at: usize, leg: f32) {
        self.entries[LEG * self.stride + at] = leg.to_bits();
    }

    #[inline(always)]
    pub fn insert(&mut self, at: usize, node: Node, point: [f32; 2], leg: f32) {
        assert!(at < self.len);
        self.reserve(self.len + 1);
        let mut from = at + (self.len - 1 - at) / LANES * LANES;
        loop {
            // SAFETY: `from < len`.
            unsafe { self.move_chunk(from, from + 1) };
            if from == at {
                break;
            }
            from -= LANES;
        }
        self.len += 1;
        self.set(at, node, point, leg);
    }

    #[inline(always)]
    pub fn remove(&mut self, at: usize, count: usize) {
        assert!(at + count <= self.len);
        let mut from = at + count;
        while from < self.len {
            // SAFETY: `from < len`.
            unsafe { self.move_chunk(from, from - count) };
            from += LANES;
        }
        self.len -= count;
    }

    /// Replaces the stops in a range by `count` others, which the caller must then [`Self::set`].
    pub fn resize_range(&mut self, stops: Range<usize>, count: usize) {
        let (old_len, len) = (self.len, self.len + count - stops.len());
        self.reserve(len);
        for row in self.entries.chunks_mut(self.stride).filter(|_| len != old_len) {
            row.copy_within(stops.end..old_len, stops.start + count);
        }
        self.len = len;
    }

    /// Reverses the stops in a range, and the legs between them. The two legs at its ends are left
    /// for the caller to set.
    #[inline(always)]
    pub fn reverse(&mut self, stops: Range<usize>) {
        for row in 0..ROWS {
            let end = stops.end - usize::from(row == LEG);
            self.entries[row * self.stride..][stops.start..end].reverse();
        }
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Stops) {
        self.reserve(other.len);
        self.len = other.len;
        let (source, target) = (other.entries.as_ptr(), self.entries.as_mut_ptr());
        let mut at = 0;
        while at < self.len {
            for row in 0..ROWS {
                // SAFETY: `at < len` in both.
                unsafe {
                    let chunk = source.add(row * other.stride + at);
                    chunk.copy_to_nonoverlapping(target.add(row * self.stride + at), LANES);
                }
            }
            at += LANES;
        }
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, node: Node, [x, y]: [f32; 2], leg: f32) {
        assert!(at < self.len);
        for (row, value) in [node, x.to_bits(), y.to_bits(), leg.to_bits()].into_iter().enumerate()
        {
            // SAFETY: `at < len`.
            unsafe { *self.entries.get_unchecked_mut(row * self.stride + at) = value };
        }
    }

    /// # Safety
    /// Neither `from` nor `to` may be past `len + 1`.
    #[inline(always)]
    unsafe fn move_chunk(&mut self, from: usize, to: usize) {
        let (entries, stride) = (self.entries.as_mut_ptr(), self.stride);
        for row in 0..ROWS {
            // SAFETY: both chunks lie within the row by the module's invariant.
            unsafe {
                entries.add(row * stride + from).copy_to(entries.add(row * stride + to), LANES)
            };
        }
    }

    #[inline(always)]
    fn reserve(&mut self, len: usize) {
        if len + SLACK > self.stride {
            self.grow(len);
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let stride = (len + len / 4 + 2 * SLACK).next_multiple_of(LANES);
        let mut entries = vec![0; ROWS * stride];
        for row in 0..ROWS {
            entries[row * stride..][..self.len].copy_from_slice(self.row(row, self.len));
        }
        (self.entries, self.stride) = (entries, stride);
    }
}
