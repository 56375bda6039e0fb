//! Chooses among the compiled copies of the annealing: by model, by kind of legs and by processor.

use super::steps::run_steps;
use crate::problem::{Instance, Metric};
use crate::search::run::{AnnealingResult, AnnealingRun};
#[cfg(target_arch = "x86_64")]
use crate::search::simd::{Avx2, has_avx2};
use crate::search::simd::{Legs, Lookup, Points, Portable, Tables};
#[cfg(target_arch = "x86_64")]
use crate::search::state::Plain;
use crate::search::state::{General, Model};
use crate::tuning::ANNEALING;

/// Anneals with the fastest compiled copy of the search that the instance and the processor allow.
pub fn anneal(run: &AnnealingRun) -> AnnealingResult {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        return anneal_with_avx2(run);
    }
    anneal_portably(run)
}

/// Whether the plain copy can take a run. It serves every customer, on vehicles that are all alike,
/// and it lacks the random insertions that a very small matrix needs.
#[cfg(target_arch = "x86_64")]
fn is_plain(AnnealingRun { instance, start, .. }: &AnnealingRun) -> bool {
    let customers = instance.customers().len();
    let served: usize = start.routes.iter().map(|route| route.stops.len()).sum();
    let is_tiny_matrix = customers <= ANNEALING.most_customers_for_random_insertion
        && matches!(instance.distances, Metric::Matrix { .. });
    instance.is_plain() && instance.fleet.len() == 1 && served == customers && !is_tiny_matrix
}

/// The tables of an instance. If its distances can be computed in the plane, it also returns the
/// points, and the tables hold only times.
fn prepare(instance: &Instance) -> (Tables, Option<Points>) {
    match Points::new(instance) {
        None => (Tables::new(instance), None),
        points => (Tables::times_only(instance), points),
    }
}

/// Anneals on any processor.
pub(crate) fn anneal_portably(run: &AnnealingRun) -> AnnealingResult {
    match &prepare(run.instance) {
        (tables, Some(points)) => {
            run_portably::<_, General>(run, tables, points.legs::<Portable>())
        }
        (tables, None) => {
            run_portably::<Lookup, General>(run, tables, Lookup::new(run.instance, tables))
        }
    }
}

/// Each copy of the search is a function of its own, since the time to compile a function grows
/// faster than its size.
#[inline(never)]
fn run_portably<L: Legs, M: Model>(
    run: &AnnealingRun,
    tables: &Tables,
    legs: L,
) -> AnnealingResult {
    run_steps::<L, M>(run, tables, legs)
}

/// As [`anneal_portably`], with the same result, on a processor with AVX2.
#[cfg(target_arch = "x86_64")]
pub(crate) fn anneal_with_avx2(run: &AnnealingRun) -> AnnealingResult {
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn fast<L: Legs, M: Model>(run: &AnnealingRun, tables: &Tables, legs: L) -> AnnealingResult {
        run_steps::<L, M>(run, tables, legs)
    }
    let (instance, (tables, points)) = (run.instance, &prepare(run.instance));
    let plain = is_plain(run);
    let lookup = Lookup::<Avx2>::new(instance, tables);
    assert!(has_avx2());
    // SAFETY: the processor has these features.
    unsafe {
        match (points, plain) {
            (Some(points), true) => fast::<_, Plain>(run, tables, points.legs::<Avx2>()),
            (Some(points), false) => fast::<_, General>(run, tables, points.legs::<Avx2>()),
            (None, true) => fast::<_, Plain>(run, tables, lookup),
            (None, false) => fast::<_, General>(run, tables, lookup),
        }
    }
}
