//! How many small moves of each kind follow a step's ruin and recreate.

use crate::search::run::AnnealingRun;

/// For each customer of an average route, and at most: long routes need them most.
const LINKS: [f64; 2] = [0.1, 16.0];
const CHAINS: [f64; 2] = [0.025, 4.0];
const WEAVES: [f64; 2] = [0.03, 4.0];
const TRADES: [f64; 2] = [0.025, 4.0];
/// On shorter routes that may be turned round, 2-opt does the work of chains and trades.
const LONG_FOR_TWO_OPT: f64 = 200.0;
/// Short routes need few links, and trades make up this number.
const FEWEST: usize = 6;
/// Further trades, from tours that break a limit.
const REPAIRS: usize = 8;
/// These moves change few legs, so they run at this share of the temperature.
pub const HEAT: f64 = 0.3;

/// Where windows are tight, most moves are refused at a glance, and those that pass are worth more.
const LINKS_WITH_WINDOWS: [f64; 2] = [0.4, 16.0];
const WEAVES_WITH_WINDOWS: [f64; 2] = [0.16, 8.0];
const FEWEST_WITH_WINDOWS: usize = 20;
const HEAT_WITH_WINDOWS: f64 = 0.7;

pub struct MoveMix {
    pub two_opts: usize,
    pub three_opts: usize,
    pub long_exchanges: usize,
    pub short_exchanges: usize,
    pub repair_exchanges: usize,
    pub temperature_factor: f64,
}

impl MoveMix {
    /// The `full` model has too many rules that the price of a weave would miss.
    pub fn new(
        &AnnealingRun { instance, route_size, start, .. }: &AnnealingRun,
        full: bool,
    ) -> Self {
        let (two_opts, long_exchanges, fewest, temperature_factor) = match instance
            .has_tight_windows()
        {
            true => {
                (LINKS_WITH_WINDOWS, WEAVES_WITH_WINDOWS, FEWEST_WITH_WINDOWS, HEAT_WITH_WINDOWS)
            }
            false => (LINKS, WEAVES, FEWEST, HEAT),
        };
        let count = |[each, most]: [f64; 2]| (each * route_size).min(most) as usize;
        let two_opts = count(two_opts).max(1);
        let long_exchanges = if full || start.routes.len() < 2 { 0 } else { count(long_exchanges) };
        let [three_opts, short_exchanges] =
            match instance.is_reversible() && route_size < LONG_FOR_TWO_OPT {
                true => [0; 2],
                false => [CHAINS, TRADES].map(count),
            };
        let short_exchanges = short_exchanges.max(fewest.saturating_sub(two_opts));
        Self {
            two_opts,
            three_opts,
            long_exchanges,
            short_exchanges,
            repair_exchanges: REPAIRS,
            temperature_factor,
        }
    }
}
