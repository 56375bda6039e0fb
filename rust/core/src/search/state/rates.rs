//! What a tour's vehicle costs and carries, in the form that the hot loops read.

use crate::problem::{VehicleType, larger};

/// A copy of the terms of a vehicle type, which each tour keeps at hand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rates {
    pub fixed_cost: f64,
    pub distance_cost: f64,
    /// The wages that one more unit of distance is expected to add.
    pub driving_wages: f64,
    /// The most that the tour can deliver of the first kind of load. It is infinite on a vehicle
    /// that reloads.
    pub most_load: f64,
}

impl Rates {
    pub fn new(vehicle: &VehicleType, time_per_distance: f64) -> Self {
        Self {
            fixed_cost: vehicle.fixed_cost,
            distance_cost: vehicle.distance_cost,
            driving_wages: vehicle.extras.duration_cost * time_per_distance,
            most_load: if vehicle.extras.reloads.is_empty() {
                vehicle.most_load()
            } else {
                f64::INFINITY
            },
        }
    }

    #[inline(always)]
    pub fn cost(&self, distance: f64) -> f64 {
        self.fixed_cost + self.distance_cost * distance
    }

    /// A lower bound on the overload of a tour that delivers `load`.
    #[inline(always)]
    pub fn overload(&self, load: f64) -> f64 {
        larger(load - self.most_load, 0.0)
    }
}
