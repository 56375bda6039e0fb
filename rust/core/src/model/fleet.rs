//! Vehicle types: what a route costs on one, and by how much it breaks its limits.

use super::{Route, Span, larger, lenient};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VehicleType {
    /// `None` for as many as are needed.
    pub count: Option<usize>,
    pub capacity: f64,
    pub max_duration: f64,
    pub fixed_cost: f64,
    pub distance_cost: f64,
}

impl VehicleType {
    /// Any number of vehicles that cost their distance and are limited by `capacity` alone.
    pub fn with_capacity(capacity: f64) -> Self {
        Self {
            count: None,
            capacity,
            max_duration: f64::INFINITY,
            fixed_cost: 0.0,
            distance_cost: 1.0,
        }
    }

    /// Equation 1, with a fixed cost.
    #[inline(always)]
    pub fn cost(&self, distance: f64) -> f64 {
        self.fixed_cost + self.distance_cost * distance
    }

    #[inline(always)]
    pub fn most_load(&self) -> f64 {
        lenient(self.capacity)
    }

    /// Equation 2.
    #[inline(always)]
    pub fn overload(&self, load: f64) -> f64 {
        larger(load - self.most_load(), 0.0)
    }

    /// Equation 3, and the time windows.
    #[inline(always)]
    pub fn overtime(&self, span: &Span) -> f64 {
        span.lateness + larger(span.duration - lenient(self.max_duration), 0.0)
    }
}

/// How many vehicles of each type stand unused.
#[derive(Clone, Debug, Default)]
pub struct Spare(Vec<usize>);

impl Spare {
    /// Stands in for an unlimited count; it can be counted up and down without overflow.
    const PLENTY: usize = usize::MAX / 2;

    pub fn new<'a>(fleet: &[VehicleType], used: impl IntoIterator<Item = &'a Route>) -> Self {
        let mut spare = Spare(fleet.iter().map(|v| v.count.unwrap_or(Self::PLENTY)).collect());
        used.into_iter().for_each(|route| spare.take(route.vehicle));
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

    /// A count may pass below zero for a moment, while two routes trade vehicles.
    #[inline(always)]
    pub fn take(&mut self, vehicle: usize) {
        self.0[vehicle] = self.0[vehicle].wrapping_sub(1);
    }

    #[inline(always)]
    pub fn release(&mut self, vehicle: usize) {
        self.0[vehicle] = self.0[vehicle].wrapping_add(1);
    }

    /// Replaces some routes by others, if there are vehicles for that.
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
