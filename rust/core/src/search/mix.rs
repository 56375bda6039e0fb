//! How many small moves of each kind follow a step's ruin and recreate.

use crate::model::Instance;

/// For each customer of an average route, and at most: long routes need them most.
const LINKS: [f64; 2] = [0.1, 16.0];
const CHAINS: [f64; 2] = [0.025, 8.0];
const TRADES: [f64; 2] = [0.025, 8.0];
/// Short routes need few links, and trades make up this number.
const FEWEST: usize = 6;
/// Further trades, from tours that break a limit.
const REPAIRS: usize = 8;
/// These moves change few legs, so they run at this share of the temperature.
pub const HEAT: f64 = 0.3;

/// Where windows bind, most moves are refused at a glance, and those that pass are worth more.
const LINKS_WITH_WINDOWS: [f64; 2] = [0.4, 16.0];
const FEWEST_WITH_WINDOWS: usize = 20;
const HEAT_WITH_WINDOWS: f64 = 0.7;

pub struct Mix {
    pub links: usize,
    pub chains: usize,
    pub trades: usize,
    pub repairs: usize,
    pub heat: f64,
}

impl Mix {
    pub fn new(instance: &Instance, route_size: f64) -> Self {
        let (links, fewest, heat) = match instance.has_tight_windows() {
            true => (LINKS_WITH_WINDOWS, FEWEST_WITH_WINDOWS, HEAT_WITH_WINDOWS),
            false => (LINKS, FEWEST, HEAT),
        };
        let count = |[each, most]: [f64; 2]| (each * route_size).min(most) as usize;
        let links = count(links).max(1);
        let trades = count(TRADES).max(fewest.saturating_sub(links));
        Self { links, chains: count(CHAINS), trades, repairs: REPAIRS, heat }
    }
}
