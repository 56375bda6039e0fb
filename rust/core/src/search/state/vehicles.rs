//! The vehicle types that a search may use, of which each step tries only a few.

use crate::problem::{Instance, SpareVehicles, VehicleType};
use crate::random::Random;
use crate::tuning::RUIN_RECREATE;

pub struct Vehicles {
    /// The vehicles that no tour uses.
    pub spare: SpareVehicles,
    /// The types of which there are any vehicles, used or spare.
    pub types: Vec<usize>,
    /// The index in `types` at which [`Self::sample`] starts.
    first: usize,
    /// Whether tours may change their vehicles, and the types differ in their capacities, their
    /// longest durations or their costs.
    pub differ_in_size: bool,
    /// Likewise, whether they differ in any of their `extras`, such as their depots or shifts.
    pub differ_in_extras: bool,
}

impl Vehicles {
    pub fn new(instance: &Instance) -> Self {
        let fleet = &instance.fleet;
        let types: Vec<_> = (0..fleet.len()).filter(|&at| fleet[at].count != Some(0)).collect();
        // The piece of a longer route keeps its vehicle.
        let may_change = !instance.customers().any(|at| instance.fixed_edge(at).is_pin());
        let differ = |same: fn(&VehicleType, &VehicleType) -> bool| {
            may_change && !types.windows(2).all(|pair| same(&fleet[pair[0]], &fleet[pair[1]]))
        };
        let same_size = |a: &VehicleType, b: &VehicleType| {
            let terms = |v: &VehicleType| {
                [v.capacity, v.max_duration, v.fixed_cost, v.distance_cost, v.extras.duration_cost]
            };
            terms(a) == terms(b)
                && a.extras.service_cost == b.extras.service_cost
                && a.extras.more_capacities == b.extras.more_capacities
        };
        Self {
            spare: SpareVehicles::new(instance, []),
            first: 0,
            differ_in_size: differ(same_size),
            differ_in_extras: differ(|a, b| a.extras == b.extras),
            types,
        }
    }

    /// Makes [`Self::sample`] give other types, and in another order.
    #[inline(always)]
    pub fn shuffle(&mut self, random: &mut Random) {
        if self.types.len() > 1 {
            self.first = random.below(self.types.len());
        }
    }

    /// A few types with a spare vehicle, so that a step takes no longer with a row for each driver.
    #[inline(always)]
    pub fn sample(&self) -> impl Iterator<Item = usize> {
        let (before, from) = self.types.split_at(self.first);
        let spare = from.iter().chain(before).copied().filter(|&at| self.spare.unused(at) > 0);
        spare.take(RUIN_RECREATE.sampled_vehicle_types)
    }

    /// Whether the limit on the whole fleet allows a new tour.
    #[inline(always)]
    pub fn allow_new_tour(&self) -> bool {
        self.spare.further_routes() > 0
    }

    /// A random type with a spare vehicle.
    pub fn draw(&mut self, random: &mut Random) -> Option<usize> {
        self.shuffle(random);
        self.sample().nth(random.below(self.sample().count()))
    }
}
