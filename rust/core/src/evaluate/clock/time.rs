//! The numbers in which a drive is worked out. Each time on a route is a piecewise linear function
//! of the departure, so [`Sloped`] times also show where the next piece begins.

use std::ops::{Add, Mul, Sub};

use crate::problem::lenient;

/// Times that differ by less than this share differ by rounding alone.
const NOISE: f64 = 1e-13;

pub trait Time:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    fn departure(time: f64) -> Self;
    fn value(self) -> f64;
    fn slope(self) -> f64;

    /// Whether this is the earlier time. `to_breakpoint` is how much later the route can leave
    /// before any comparison changes, and is lowered for this one.
    fn is_before(self, other: Self, to_breakpoint: &mut f64) -> bool;

    #[inline(always)]
    fn later(self, other: Self, to_breakpoint: &mut f64) -> Self {
        if self.is_before(other, to_breakpoint) { other } else { self }
    }

    #[inline(always)]
    fn earlier(self, other: Self, to_breakpoint: &mut f64) -> Self {
        if other.is_before(self, to_breakpoint) { other } else { self }
    }

    /// The time past a `limit`, or zero within the tolerance.
    #[inline(always)]
    fn past(self, limit: Self, to_breakpoint: &mut f64) -> Self {
        match limit.is_before(self, to_breakpoint) {
            true if self.value() > lenient(limit.value()) => self - limit,
            // Within the tolerance the value is 0, but the slope is kept.
            true => self - limit - Self::from(self.value() - limit.value()),
            false => Self::from(0.0),
        }
    }

    /// Whether it keeps a `limit`, where passing that makes the route's timing jump.
    /// `to_breakpoint` leads to both sides of the jump.
    #[inline(always)]
    fn keeps(self, limit: Self, to_breakpoint: &mut f64) -> bool {
        let is_within = self.value() <= lenient(limit.value());
        if limit.is_before(self, to_breakpoint) && is_within && self.slope() > limit.slope() {
            // The jump lies one tolerance past the limit, so three are clearly beyond it.
            let beyond = 3.0 * (lenient(limit.value()) - limit.value());
            *to_breakpoint = to_breakpoint.min(beyond / (self.slope() - limit.slope()));
        }
        is_within
    }
}

impl Time for f64 {
    #[inline(always)]
    fn departure(time: f64) -> Self {
        time
    }

    #[inline(always)]
    fn value(self) -> f64 {
        self
    }

    #[inline(always)]
    fn slope(self) -> f64 {
        0.0
    }

    #[inline(always)]
    fn is_before(self, other: Self, _: &mut f64) -> bool {
        self < other
    }
}

/// A time, and its rise for each unit by which the route leaves later.
#[derive(Clone, Copy, Debug)]
pub struct Sloped(f64, f64);

impl Sloped {
    /// A plain time gets the slope 0.
    #[inline(always)]
    pub fn of(time: impl Time) -> Self {
        Self(time.value(), time.slope())
    }

    /// Converts to either kind of time. A plain one drops the slope.
    #[inline(always)]
    pub fn to<T: Time>(self) -> T {
        T::departure(0.0) * self.1 + self.0.into()
    }
}

impl Time for Sloped {
    #[inline(always)]
    fn departure(time: f64) -> Self {
        Self(time, 1.0)
    }

    #[inline(always)]
    fn value(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn slope(self) -> f64 {
        self.1
    }

    /// Of two equal times, the one that rises less is the earlier.
    #[inline(always)]
    fn is_before(self, other: Self, to_breakpoint: &mut f64) -> bool {
        let (lead, closing) = (other.0 - self.0, self.1 - other.1);
        if lead.abs() <= NOISE * self.0.abs() && self.0.is_finite() {
            return closing < -NOISE;
        }
        if lead * closing > 0.0 && lead.abs() < *to_breakpoint * closing.abs() {
            *to_breakpoint = lead / closing;
        }
        lead > 0.0
    }
}

impl From<f64> for Sloped {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self(value, 0.0)
    }
}

impl Add for Sloped {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Sloped {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Sloped {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}
