//! The vehicles that a plan leaves unused.

use super::fleet::VehicleType;
use super::plan::Route;

/// How many vehicles of each type stand unused.
#[derive(Clone, Debug, Default)]
pub struct SpareVehicles(Vec<usize>);

impl SpareVehicles {
    /// The count of a type without a limit. It can be counted up and down without overflow.
    const PLENTY: usize = usize::MAX / 2;

    pub fn new<'a>(fleet: &[VehicleType], used: impl IntoIterator<Item = &'a Route>) -> Self {
        let mut spare =
            SpareVehicles(fleet.iter().map(|v| v.count.unwrap_or(Self::PLENTY)).collect());
        for route in used {
            spare.0[route.vehicle] = spare.0[route.vehicle].saturating_sub(1);
        }
        spare
    }

    #[inline(always)]
    pub fn count(&self, vehicle: usize) -> usize {
        self.0[vehicle]
    }

    /// The types of which a vehicle is left.
    #[inline(always)]
    pub fn types(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&vehicle| self.0[vehicle] > 0)
    }

    /// Takes one vehicle of a type. Its count may pass below zero for a moment, while two routes
    /// swap vehicles.
    #[inline(always)]
    pub fn take(&mut self, vehicle: usize) {
        self.0[vehicle] = self.0[vehicle].wrapping_sub(1);
    }

    #[inline(always)]
    pub fn release(&mut self, vehicle: usize) {
        self.0[vehicle] = self.0[vehicle].wrapping_add(1);
    }

    /// Releases the vehicles of some routes and takes those of others, if there are enough. Returns
    /// whether there were.
    pub fn try_exchange(&mut self, released: &[&Route], taken: &[&Route]) -> bool {
        let on =
            |routes: &[&Route], vehicle| routes.iter().filter(|r| r.vehicle == vehicle).count();
        let possible = (0..self.0.len()).all(|v| on(taken, v) <= self.0[v] + on(released, v));
        if possible {
            released.iter().for_each(|route| self.release(route.vehicle));
            taken.iter().for_each(|route| self.take(route.vehicle));
        }
        possible
    }

    #[inline(always)]
    pub fn exchange(&mut self, released: Option<usize>, taken: Option<usize>) {
        released.into_iter().for_each(|vehicle| self.release(vehicle));
        taken.into_iter().for_each(|vehicle| self.take(vehicle));
    }
}
