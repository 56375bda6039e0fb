//! Chooses among the compiled copies of the annealing: by model, by kind of legs and by processor.

use super::steps::run_steps;
use crate::problem::Metric;
use crate::search::run::{AnnealingResult, AnnealingRun};
#[cfg(target_arch = "x86_64")]
use crate::search::simd::{Avx2, has_avx2};
use crate::search::simd::{Lanes, Legs, Lookup, Points, Portable, Tables};
use crate::search::state::{General, Plain};
use crate::tuning::ANNEALING;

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

/// Each copy of the search is a function of its own, since the time to compile a function grows
/// faster than its size.
fn anneal_on<L: Legs>(run: &AnnealingRun, tables: &Tables, legs: L) -> AnnealingResult {
    match is_plain(run) {
        true => L::Lanes::call(
            #[inline(always)]
            move || run_steps::<L, Plain>(run, tables, legs),
        ),
        false => L::Lanes::call(
            #[inline(always)]
            move || run_steps::<L, General>(run, tables, legs),
        ),
    }
}

/// Whether the plain copy can take a run. It serves every customer, on vehicles that are all alike,
/// and it lacks the random insertions that a very small matrix needs.
fn is_plain(AnnealingRun { instance, start, .. }: &AnnealingRun) -> bool {
    let customers = instance.customers().len();
    let served: usize = start.routes.iter().map(|route| route.stops.len()).sum();
    let is_tiny_matrix = customers <= ANNEALING.most_customers_for_random_insertion
        && matches!(instance.distances, Metric::Matrix { .. });
    instance.is_plain() && instance.fleet.len() == 1 && served == customers && !is_tiny_matrix
}
