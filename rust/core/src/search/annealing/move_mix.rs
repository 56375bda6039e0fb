//! How many small moves of each kind follow a step's ruin and recreate.

use crate::problem::Features;
use crate::search::run::AnnealingRun;
use crate::tuning::MOVES;

/// The attempts in each step. The fields of `MOVES` with the same names describe them.
pub struct MoveMix {
    pub two_opts: usize,
    pub three_opts: usize,
    pub long_exchanges: usize,
    pub short_exchanges: usize,
    pub exchanges_if_infeasible: usize,
    pub temperature_factor: f64,
}

impl MoveMix {
    pub fn new(&AnnealingRun { instance, route_size, start, .. }: &AnnealingRun) -> Self {
        let (two_opts, long_exchanges, fewest, temperature_factor) =
            match instance.has(Features::TIGHT_WINDOWS) {
                true => (
                    MOVES.two_opts_with_windows,
                    MOVES.long_exchanges_with_windows,
                    MOVES.fewest_attempts_with_windows,
                    MOVES.temperature_factor_with_windows,
                ),
                false => (
                    MOVES.two_opts,
                    MOVES.long_exchanges,
                    MOVES.fewest_attempts,
                    MOVES.temperature_factor,
                ),
            };
        let count = |[each, most]: [f64; 2]| (each * route_size).min(most) as usize;
        let two_opts = count(two_opts).max(1);
        // A long segment nearly always holds half a shipment.
        let is_futile = start.routes.len() < 2 || !instance.extras.shipments.is_empty();
        let long_exchanges = if is_futile { 0 } else { count(long_exchanges) };
        let [three_opts, short_exchanges] =
            match instance.is_reversible() && route_size < MOVES.route_size_for_three_opt {
                true => [0; 2],
                false => [MOVES.three_opts, MOVES.short_exchanges].map(count),
            };
        let short_exchanges = short_exchanges.max(fewest.saturating_sub(two_opts));
        Self {
            two_opts,
            three_opts,
            long_exchanges,
            short_exchanges,
            exchanges_if_infeasible: MOVES.exchanges_if_infeasible,
            temperature_factor,
        }
    }
}
