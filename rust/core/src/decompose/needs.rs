//! New needs for a subproblem, each of which only some of its vehicle types meet.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::problem::{Instance, Node, VehicleType, entry};

pub struct NewNeeds {
    /// The types of which there are any vehicles. No other type is asked, or told.
    types: Vec<usize>,
    /// The number of the first new need.
    first: usize,
    /// Whether each of those types meets a need, and the number of that need.
    needs: FxHashMap<Vec<bool>, u32>,
}

impl NewNeeds {
    /// For a subproblem with `fleet`, whose nodes are among these `nodes` of `whole`.
    pub fn new(whole: &Instance, nodes: impl Iterator<Item = Node>, fleet: &[VehicleType]) -> Self {
        let types: Vec<_> = (0..fleet.len()).filter(|&at| fleet[at].count != Some(0)).collect();
        let listed = types.iter().map(|&at| fleet[at].extras.serves.len());
        let needed = nodes.map(|node| entry(&whole.extras.needs, node) as usize + 1);
        Self { first: listed.chain(needed).fold(1, usize::max), types, needs: FxHashMap::default() }
    }

    /// A need that just the types meet which `qualify`. `None` if all do.
    pub fn met_by(&mut self, qualify: impl Fn(usize) -> bool) -> Option<u32> {
        if self.types.iter().all(|&vehicle| qualify(vehicle)) {
            return None;
        }
        let next = (self.first + self.needs.len()) as u32;
        let met = self.types.iter().map(|&vehicle| qualify(vehicle)).collect();
        Some(*self.needs.entry(met).or_insert(next))
    }

    /// Tells the vehicle types which of the new needs they meet.
    pub fn write_to(&self, fleet: &mut [VehicleType]) {
        for (index, &vehicle) in self.types.iter().enumerate() {
            for (_, &need) in self.needs.iter().filter(|(met, _)| !met[index]) {
                let serves = &mut Arc::make_mut(&mut fleet[vehicle].extras).serves;
                serves.resize(self.first + self.needs.len(), true);
                serves[need as usize] = false;
            }
        }
    }
}
