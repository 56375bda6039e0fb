//! Filtering for hot loops, where a test's outcome cannot be predicted.

/// Moves the items that pass `test` to the front, without a branch, and returns their number.
#[inline(never)]
pub fn retain<T: Copy>(items: &mut [T], test: impl Fn(&T) -> bool) -> usize {
    let mut kept = 0;
    for index in 0..items.len() {
        let item = items[index];
        items[kept.min(index)] = item;
        kept += usize::from(test(&item));
    }
    kept
}
