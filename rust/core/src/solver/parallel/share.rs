//! The part of some work that falls to a rank or to a group of ranks.

use std::ops::Range;

/// A part of some work, as a subinterval of [0, 1].
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub from: f64,
    pub to: f64,
}

impl Share {
    pub const ALL: Share = Share { from: 0.0, to: 1.0 };

    /// The indices of this share of `count` items.
    pub(crate) fn of(self, count: usize) -> Range<usize> {
        let border = |share: f64| ((share * count as f64).round() as usize).min(count);
        border(self.from)..border(self.to)
    }
}
