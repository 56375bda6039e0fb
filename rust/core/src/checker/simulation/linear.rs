//! Quantities that are linear in a route's departure time, up to the next breakpoint.

use std::ops::{Add, AddAssign, Mul, Sub};

/// The share of a limit by which a value may pass it, as in `route_check::exceeds`.
const TOLERANCE: f64 = 1e-10;
/// Values and slopes that differ by less than this share differ by rounding alone.
const NOISE: f64 = 1e-13;

/// A value, and its change for each unit by which the departure moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linear {
    pub value: f64,
    pub slope: f64,
}

impl From<f64> for Linear {
    fn from(value: f64) -> Self {
        Self { value, slope: 0.0 }
    }
}

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl<T: Into<Linear>> AddAssign<T> for Linear {
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<T: Into<Linear>> Sub<T> for Linear {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + other.into() * -1.0
    }
}

impl Mul<f64> for Linear {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
}

/// Compares quantities, and notes how far the departure can move before any result changes.
pub struct Breakpoint {
    pub distance: f64,
}

impl Breakpoint {
    pub const NONE: Self = Self { distance: f64::INFINITY };

    /// Whether `a` ≤ `b`, within the tolerance. The breakpoint is where the two meet, or, if they
    /// have met, just beyond the tolerance. So a jump is seen from both sides.
    pub fn at_most(&mut self, a: impl Into<Linear>, b: impl Into<Linear>) -> bool {
        let (a, b) = (a.into(), b.into());
        let (gap, tolerance) = (b.value - a.value, TOLERANCE * b.value.abs());
        let (holds, closing) = (gap >= -tolerance, Self::closing(a, b));
        if holds && closing > 0.0 {
            self.note(if gap > tolerance { gap } else { gap + 2.0 * tolerance } / closing);
        } else if !holds && closing < 0.0 {
            self.note(gap / closing);
        }
        holds
    }

    /// Whether `a` is the smaller of the two, here or just beyond.
    pub fn is_less(&mut self, a: impl Into<Linear>, b: impl Into<Linear>) -> bool {
        let (a, b) = (a.into(), b.into());
        let (gap, closing) = (b.value - a.value, Self::closing(a, b));
        if gap.abs() <= NOISE * a.value.abs().min(b.value.abs()) {
            return closing < 0.0;
        }
        if gap * closing > 0.0 {
            self.note(gap / closing);
        }
        gap > 0.0
    }

    pub fn max(&mut self, a: impl Into<Linear>, b: impl Into<Linear>) -> Linear {
        let (a, b) = (a.into(), b.into());
        Linear { value: a.value.max(b.value), ..if self.is_less(a, b) { b } else { a } }
    }

    pub fn min(&mut self, a: impl Into<Linear>, b: impl Into<Linear>) -> Linear {
        let (a, b) = (a.into(), b.into());
        Linear { value: a.value.min(b.value), ..if self.is_less(b, a) { b } else { a } }
    }

    /// By how much `a` passes `b`, or zero if it keeps within the tolerance.
    pub fn excess(&mut self, a: Linear, b: impl Into<Linear> + Copy) -> Linear {
        if self.at_most(a, b) { Linear::default() } else { a - b }
    }

    /// How fast `a` gains on `b`.
    fn closing(a: Linear, b: Linear) -> f64 {
        let rate = a.slope - b.slope;
        if rate.abs() > NOISE * (1.0 + a.slope.abs()) { rate } else { 0.0 }
    }

    fn note(&mut self, distance: f64) {
        self.distance = self.distance.min(distance);
    }
}
