//! The vehicles that a plan leaves unused.

use super::plan::Route;
use super::stated::Problem;

/// How many vehicles of each type stand unused, and how many further routes the whole fleet allows.
/// A count may pass below zero for a moment, while two routes swap vehicles.
#[derive(Clone, Debug, Default)]
pub struct SpareVehicles {
    by_type: Vec<usize>,
    further_routes: usize,
}

impl SpareVehicles {
    /// The count where there is no limit. It can be counted up and down without overflow.
    const PLENTY: usize = usize::MAX / 2;

    pub fn new<'a>(problem: &Problem, used: impl IntoIterator<Item = &'a Route>) -> Self {
        let mut spare = SpareVehicles {
            by_type: problem.fleet.iter().map(|v| v.count.unwrap_or(Self::PLENTY)).collect(),
            further_routes: problem.extras.max_vehicles.unwrap_or(Self::PLENTY),
        };
        for route in used {
            spare.by_type[route.vehicle] = spare.by_type[route.vehicle].saturating_sub(1);
            spare.further_routes = spare.further_routes.saturating_sub(1);
        }
        spare
    }

    /// The same vehicles, which may replace those of the present routes but not add to them.
    pub fn without_further_routes(self) -> Self {
        Self { further_routes: 0, ..self }
    }

    /// The unused vehicles of a type. Any of them may replace the vehicle of a route.
    #[inline(always)]
    pub fn unused(&self, vehicle: usize) -> usize {
        self.by_type[vehicle]
    }

    /// The number of new routes that the limit on the whole fleet allows.
    #[inline(always)]
    pub fn further_routes(&self) -> usize {
        self.further_routes
    }

    /// The number of new routes that vehicles of a type could drive.
    #[inline(always)]
    pub fn count(&self, vehicle: usize) -> usize {
        self.by_type[vehicle].min(self.further_routes)
    }

    /// The types that could drive a new route.
    #[inline(always)]
    pub fn types(&self) -> impl Iterator<Item = usize> {
        (0..self.by_type.len()).filter(|&vehicle| self.count(vehicle) > 0)
    }

    #[inline(always)]
    pub fn take(&mut self, vehicle: usize) {
        self.by_type[vehicle] = self.by_type[vehicle].wrapping_sub(1);
        self.further_routes = self.further_routes.wrapping_sub(1);
    }

    #[inline(always)]
    pub fn release(&mut self, vehicle: usize) {
        self.by_type[vehicle] = self.by_type[vehicle].wrapping_add(1);
        self.further_routes = self.further_routes.wrapping_add(1);
    }

    /// Releases the vehicles of some routes and takes those of others, if there are enough. Returns
    /// whether there were.
    pub fn try_exchange(&mut self, released: &[&Route], taken: &[&Route]) -> bool {
        let on =
            |routes: &[&Route], vehicle| routes.iter().filter(|r| r.vehicle == vehicle).count();
        let possible = taken.len() <= self.further_routes + released.len()
            && (0..self.by_type.len()).all(|v| on(taken, v) <= self.by_type[v] + on(released, v));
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
