//! The times that a vehicle takes at its stops, which may be those of a service profile.

use super::fleet::VehicleType;
use super::node::{Node, entry};
use super::stated::Problem;

impl Problem {
    /// The service time of a vehicle at a node.
    #[inline(always)]
    pub fn service_time(&self, vehicle: &VehicleType, node: Node) -> f64 {
        entry(self.times_at_stops(vehicle.extras.service_profile)[0], node)
    }

    /// The set-up time of a vehicle that comes to a node from another place.
    #[inline(always)]
    pub fn setup(&self, vehicle: &VehicleType, node: Node) -> f64 {
        entry(self.times_at_stops(vehicle.extras.service_profile)[1], node)
    }

    /// The service times and the set-up times of a service profile.
    #[inline(always)]
    fn times_at_stops(&self, profile: usize) -> [&[f64]; 2] {
        match profile.checked_sub(1).map(|index| &self.extras.service_profiles[index]) {
            None => [&self.service_times, &self.extras.setups],
            Some(given) => [&given.service_times, &given.setups],
        }
    }

    /// Whether a vehicle has any set-up times.
    pub fn has_setups(&self, vehicle: &VehicleType) -> bool {
        !self.times_at_stops(vehicle.extras.service_profile)[1].is_empty()
    }

    /// By service profile, the longest service time and the longest set-up time.
    pub(super) fn longest_times_at_stops(&self) -> Vec<[f64; 2]> {
        let longest = |times: &[f64]| times.iter().copied().fold(0.0, f64::max);
        let profiles = 0..=self.extras.service_profiles.len();
        profiles.map(|profile| self.times_at_stops(profile).map(longest)).collect()
    }

    /// The most that the set-up and the service of one customer can cost.
    pub(super) fn most_service_cost(&self) -> f64 {
        if self.fleet.iter().all(|vehicle| vehicle.extras.service_cost == 0.0) {
            return 0.0;
        }
        let longest = self.longest_times_at_stops();
        let of = |vehicle: &VehicleType| {
            let [service, setup] = longest[vehicle.extras.service_profile];
            vehicle.extras.service_cost * (service + setup)
        };
        self.fleet.iter().map(of).fold(0.0, f64::max)
    }

    /// By node, the least of `rate` × service time over the types of which there are any vehicles.
    pub fn least_service(&self, rate: impl Fn(&VehicleType) -> f64) -> Vec<f64> {
        let mut rates = vec![f64::INFINITY; 1 + self.extras.service_profiles.len()];
        for vehicle in self.fleet.iter().filter(|vehicle| vehicle.count != Some(0)) {
            let least = &mut rates[vehicle.extras.service_profile];
            *least = least.min(rate(vehicle));
        }
        let at = |node: usize| {
            let used = rates.iter().enumerate().filter(|(_, rate)| rate.is_finite());
            let values = used.map(|(profile, rate)| rate * self.times_at_stops(profile)[0][node]);
            values.reduce(f64::min).unwrap_or(0.0)
        };
        (0..self.service_times.len()).map(at).collect()
    }
}
