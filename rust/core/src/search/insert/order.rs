//! The order in which a step inserts its tasks.

use std::cmp::Reverse;

use crate::evaluate::constraints::loads;
use crate::problem::{DEPOT, Instance, Node};
use crate::random::Random;
use crate::search::ruin::MOST_REMOVED;
use crate::tuning::RUIN_RECREATE;

/// Sort keys by node, for three orders: largest load first, farthest from a depot first, and
/// nearest first.
pub struct InsertionOrders([Vec<u32>; 3]);

impl InsertionOrders {
    /// `trips` holds the length of each node's shortest round trip.
    pub fn new(instance: &Instance, trips: &[f64]) -> Self {
        let key = |share: f64| (share.clamp(0.0, 1.0) * f64::from(1 << 24)) as u32;
        let heavy = |node: Node| key(1.0 - loads::bulk(instance, node));
        let close = |trip: &f64| key(trip / (2.0 * instance.twice_longest_leg()));
        Self([
            (0..instance.nowhere()).map(heavy).collect(),
            trips.iter().map(|trip| key(1.0) - close(trip)).collect(),
            trips.iter().map(close).collect(),
        ])
    }

    /// Sorts `leaders` by a rule drawn from `RUIN_RECREATE.insertion_orders`.
    #[inline(always)]
    pub fn sorted(&self, leaders: &[Node], random: &mut Random) -> [Node; MOST_REMOVED] {
        let rules = RUIN_RECREATE.insertion_orders;
        let rule = rules[random.below(rules.len())] as usize;
        let mut keys = [i32::MAX; MOST_REMOVED];
        for (index, (key, &node)) in keys.iter_mut().zip(leaders).enumerate() {
            let rank = match self.0.get(rule) {
                Some(ranks) => ranks[node as usize],
                None => (random.bits() >> 40) as u32,
            };
            *key = (rank << 5 | index as u32) as i32;
        }
        // A key's rank is the number of smaller keys. Counting them vectorises, and has no branch.
        let mut ranks = [0i32; MOST_REMOVED];
        for &key in &keys[..leaders.len()] {
            for (rank, &other) in ranks.iter_mut().zip(&keys) {
                *rank += i32::from(key < other);
            }
        }
        let mut order = [DEPOT; MOST_REMOVED];
        for (&rank, &node) in ranks.iter().zip(leaders) {
            order[rank as usize % MOST_REMOVED] = node;
        }
        order
    }
}

/// Where not all tasks fit, those come first that are valuable and small, give or take some noise.
#[inline(never)]
pub fn sort_by_value(
    instance: &Instance,
    values: &[f64],
    leaders: &mut [Node],
    random: &mut Random,
) {
    let by_bulk = random.unit() * RUIN_RECREATE.most_size_weight;
    let noise = random.unit() * RUIN_RECREATE.most_value_noise;
    leaders.sort_by_cached_key(|&leader| {
        let room = 1.0 + by_bulk * loads::bulk(instance, leader);
        let value = values[leader as usize] * (1.0 + noise * random.unit());
        Reverse((value / room).to_bits())
    });
}
