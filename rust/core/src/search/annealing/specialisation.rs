//! Chooses among the compiled copies of the annealing: by model, by kind of legs and by processor.

use super::steps::run_steps;
use crate::problem::Metric;
use crate::search::insert::random_insertion_chance;
use crate::search::run::{AnnealingResult, AnnealingRun};
#[cfg(target_arch = "x86_64")]
use crate::search::simd::{Avx2, has_avx2};
use crate::search::simd::{Lanes, Legs, Lookup, Points, Portable, Tables};
use crate::search::state::{Basic, General, Model, Plain};

/// Anneals with the fastest compiled copy of the search that the instance and the processor allow.
pub fn anneal(run: &AnnealingRun) -> AnnealingResult {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        return anneal_with::<Avx2>(run);
    }
    anneal_with::<Portable>(run)
}

/// Anneals with the lanes `V`, which the processor must have. All lanes give the same result.
pub(crate) fn anneal_with<V: Lanes>(run: &AnnealingRun) -> AnnealingResult {
    match Points::new(run.instance) {
        Some(points) => anneal_on(run, &Tables::times_only(run.instance), points.legs::<V>()),
        None => {
            let tables = &Tables::new(run.instance);
            anneal_on(run, tables, Lookup::<V>::new(run.instance, tables))
        }
    }
}

/// Runs the copy with the fewest features that can take the run.
fn anneal_on<L: Legs>(run: &AnnealingRun, tables: &Tables, legs: L) -> AnnealingResult {
    let AnnealingRun { instance, start, .. } = *run;

    let is_matrix = matches!(instance.distances, Metric::Matrix { .. });
    let is_plain = instance.is_plain() && instance.fleet.len() == 1;
    // Between points in the plane, greedy insertion overlooks no route of a plain instance.
    let inserts_at_random = random_insertion_chance(instance) > 0.0 && (is_matrix || !is_plain);
    let needs_general = start.stop_count() < instance.customers().len() || inserts_at_random;
    match needs_general || !Basic::FEATURES.contains(instance.features()) {
        false if is_plain => run_copy::<L, Plain>(run, tables, legs),
        // Without vector instructions, the gain is not worth the time to compile another copy.
        false if L::Lanes::ARE_NATIVE => run_copy::<L, Basic>(run, tables, legs),
        _ => run_copy::<L, General>(run, tables, legs),
    }
}

/// Each copy of the search is a function of its own, since the time to compile a function grows
/// faster than its size.
fn run_copy<L: Legs, M: Model>(run: &AnnealingRun, tables: &Tables, legs: L) -> AnnealingResult {
    L::Lanes::call(
        #[inline(always)]
        move || run_steps::<L, M>(run, tables, legs),
    )
}
