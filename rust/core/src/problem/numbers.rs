//! Comparisons of floating-point numbers: the tolerance on limits, and a quick maximum and minimum.

/// The relative error by which the search may pass a limit, so that 0.1 + 0.2 fits into 0.3. The
/// checker allows a hundred times more, since it adds up in another order.
const TOLERANCE: f64 = 1e-12;

/// A limit, widened by the tolerance.
#[inline(always)]
pub fn lenient(limit: f64) -> f64 {
    limit + limit.abs() * TOLERANCE
}

/// `f64::max` without its handling of NaN, which costs three instructions.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
