//! Helpers for numbers: the tolerance on limits, a quick maximum and minimum, and a transpose.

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

/// The transpose of a square table, which is given row by row.
pub fn transposed<T: Copy + Default>(values: &[T], width: usize) -> Vec<T> {
    const BLOCK: usize = 16;
    let mut transposed = vec![T::default(); values.len()];
    for (rows, first) in values.chunks(BLOCK * width).zip((0..).step_by(BLOCK)) {
        for (column, target) in transposed.chunks_exact_mut(width).enumerate() {
            let cells = target[first..].iter_mut().zip(rows.chunks_exact(width));
            cells.for_each(|(cell, row)| *cell = row[column]);
        }
    }
    transposed
}
