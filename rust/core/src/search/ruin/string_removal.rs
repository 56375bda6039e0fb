//! Adjacent string removal (Christiaens and Vanden Berghe, 2020): strings of consecutive customers
//! leave the tours that pass near one customer, the centre.

use std::ops::Range;

use crate::problem::{Node, smaller};
use crate::random::Random;
use crate::search::simd::Legs;
use crate::search::state::{Model, TourPosition, Tours};
use crate::tuning::RUIN_RECREATE;

/// The most customers that one step removes. `InsertionOrders` packs an index below it into five
/// bits.
pub const MOST_REMOVED: usize = 32;

pub struct Ruin {
    /// In customers.
    longest_string: f64,
    /// A step removes 1 + ⌊u × most_strings⌋ strings, with u uniform in [0, 1).
    most_strings: f64,
    /// Whether tours are long enough for two strings. Looking for a second takes time.
    long_routes: bool,
}

impl Ruin {
    pub fn new(mean_route_size: f64) -> Self {
        let longest_string = mean_route_size.clamp(1.0, RUIN_RECREATE.longest_string);
        let most_strings = 4.0 * RUIN_RECREATE.mean_removed / (1.0 + longest_string) - 1.0;
        let long_routes = mean_route_size >= f64::from(2 * RUIN_RECREATE.string_separation);
        Self { longest_string, most_strings, long_routes }
    }

    /// Goes through `centre` and its `neighbours`, and removes a string around each one whose tour,
    /// or whose part of a long tour, has not lost one yet. The customers are added to `removed`.
    #[inline(always)]
    pub fn apply<L: Legs, M: Model>(
        &self,
        tours: &mut Tours<L, M>,
        centre: Node,
        neighbours: &[Node],
        removed: &mut Vec<Node>,
        random: &mut Random,
    ) {
        let strings = (1.0 + random.unit() * self.most_strings) as u32 as usize;
        let (mut ruined, mut seeds, mut count) = (0u64, [TourPosition::default(); MOST_REMOVED], 0);
        let (mut next, mut others) = (Some(centre), neighbours.iter().copied());
        while let Some(node) = std::mem::replace(&mut next, others.next()) {
            let Some(position) = tours.position(node) else { continue };
            let (slot, mut at) = (position.tour as usize, position.at as usize);
            if ruined >> slot & 1 == 1 {
                let near = |seed: &TourPosition| {
                    seed.tour == position.tour
                        && seed.at.abs_diff(position.at) <= RUIN_RECREATE.string_separation
                };
                if !self.long_routes || seeds[..count].iter().any(near) {
                    continue;
                }
                // The position is that of the last commit, and removals may have shifted the stop.
                let nodes = tours.tours[slot].stops.nodes();
                let mut shifted = at.saturating_sub(removed.len())..nodes.len().min(at + 1);
                let Some(now) = shifted.rfind(|&at| nodes[at] == node) else { continue };
                at = now;
            }
            let free = match tours.instance.has_fixed_edges() {
                true => tours.tours[slot].stops.free_around(at),
                false => 1..tours.tours[slot].size() + 1,
            };
            if !free.contains(&at) {
                continue;
            }
            self.remove_string(tours, (slot, at), free, removed, random);
            (ruined, seeds[count], count) = (ruined | 1 << slot, position, count + 1);
            if count == strings || removed.len() >= MOST_REMOVED {
                return;
            }
        }
    }

    /// Removes a string around position `at`, within the `free` positions. A split string preserves
    /// some customers in its middle.
    #[inline(always)]
    fn remove_string<L: Legs, M: Model>(
        &self,
        tours: &mut Tours<L, M>,
        (slot, at): (usize, usize),
        free: Range<usize>,
        removed: &mut Vec<Node>,
        random: &mut Random,
    ) {
        let size = free.end - free.start;
        let longest = smaller(self.longest_string, size as u32 as f64);
        let count = ((1.0 + random.unit() * longest) as u32 as usize).min(size);
        let count = count.min(MOST_REMOVED - removed.len());
        let mut preserved = 0;
        if count > 1 && count < size && random.chance(RUIN_RECREATE.split_string_chance) {
            preserved = ((1.0 + random.exponential() * RUIN_RECREATE.mean_preserved) as u32
                as usize)
                .min(size - count);
        }
        let extent = count + preserved;
        let lowest = (at + 1).saturating_sub(extent).max(free.start);
        let first = lowest + random.below(at.min(free.end - extent) + 1 - lowest);
        if preserved == 0 {
            tours.remove(slot, first, count, removed);
        } else {
            let before = 1 + random.below(count - 1);
            tours.remove(slot, first + before + preserved, count - before, removed);
            tours.remove(slot, first, before, removed);
        }
    }
}
