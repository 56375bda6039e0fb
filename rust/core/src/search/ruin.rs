//! Ruin: strings of customers leave the tours around one customer (Christiaens and Vanden Berghe,
//! 2020).

use super::legs::Legs;
use super::models::Model;
use super::tours::{Place, Tours};
use crate::model::{Node, smaller};
use crate::random::Random;

/// The most customers that one step removes.
pub const MOST_REMOVED: usize = 32;
const LONGEST_STRING: f64 = 10.0;
/// The chance that a string spares some customers in its middle, and their mean number.
const SPLIT: f64 = 0.7;
const MEAN_SPARED: f64 = 20.0;

pub struct Ruin {
    longest_string: f64,
    most_strings: f64,
}

impl Ruin {
    pub fn new(mean_route_size: f64, mean_removed: f64) -> Self {
        let longest_string = mean_route_size.clamp(1.0, LONGEST_STRING);
        let most_strings = 4.0 * mean_removed / (1.0 + longest_string) - 1.0;
        Self { longest_string, most_strings }
    }

    /// Removes a string from each of the first few tours met at `centre` and its `neighbours`.
    #[inline(always)]
    pub fn apply<L: Legs, M: Model>(
        &self,
        tours: &mut Tours<L, M>,
        centre: Node,
        neighbours: &[Node],
        removed: &mut Vec<Node>,
        random: &mut Random,
    ) {
        let mut strings = (1.0 + random.unit() * self.most_strings) as u32;
        let mut ruined = 0u64;
        let mut others = neighbours.iter();
        let near = || others.by_ref().find_map(|&other| tours.place(other));
        let Some(mut place) = tours.place(centre).or_else(near) else { return };
        loop {
            ruined |= 1 << place.tour;
            self.remove_string(tours, place, removed, random);
            strings -= 1;
            if strings == 0 || removed.len() >= MOST_REMOVED {
                return;
            }
            let mut places = others.by_ref().filter_map(|&other| tours.place(other));
            let Some(next) = places.find(|place| ruined >> place.tour & 1 == 0) else { return };
            place = next;
        }
    }

    #[inline(always)]
    fn remove_string<L: Legs, M: Model>(
        &self,
        tours: &mut Tours<L, M>,
        place: Place,
        removed: &mut Vec<Node>,
        random: &mut Random,
    ) {
        let (slot, at) = (place.tour as usize, place.at as usize);
        let size = tours.tours[slot].size();
        let longest = smaller(self.longest_string, size as u32 as f64);
        let count = ((1.0 + random.unit() * longest) as u32 as usize).min(size);
        let count = count.min(MOST_REMOVED - removed.len());
        let mut spared = 0;
        if count > 1 && count < size && random.chance(SPLIT) {
            spared = ((1.0 + random.exponential() * MEAN_SPARED) as u32 as usize).min(size - count);
        }
        let span = count + spared;
        let lowest = (at + 1).saturating_sub(span).max(1);
        let first = lowest + random.below(at.min(size + 1 - span) + 1 - lowest);
        if spared == 0 {
            tours.remove(slot, first, count, removed);
        } else {
            let before = 1 + random.below(count - 1);
            tours.remove(slot, first + before + spared, count - before, removed);
            tours.remove(slot, first, before, removed);
        }
    }
}
