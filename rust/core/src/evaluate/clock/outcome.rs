//! The result of a drive, and which of two results is the better.

use super::driver::{Driver, rest_of};
use super::rides::Rides;
use super::time::Time;
use crate::evaluate::route_view::RouteView;
use crate::problem::{Features, larger, smaller};

#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub departure: f64,
    pub time_warp: f64,
    /// The rise in time warp for each unit by which the route leaves later.
    pub time_warp_slope: f64,
    /// The excess over the ride times and, in traffic, over the limit on driving. A timeline shows
    /// neither.
    pub excess: f64,
    /// `time_warp` + `excess` + the excess over the longest duration + the violation of breaks with
    /// too much on board.
    pub violation: f64,
    pub duration: f64,
    pub driving: f64,
    pub waiting: f64,
    pub lateness_cost: f64,
    /// The cost of the lateness and the wages.
    pub cost: f64,
    /// By how much the driving can grow before it needs a further rest or, in traffic, breaks its
    /// limit; and by how much any ride can.
    pub spare_driving: f64,
    pub spare_ride: f64,
    /// How much later the route can leave before any slope changes.
    pub to_breakpoint: f64,
}

impl Outcome {
    /// The outcome of a drive that has brought the `driver` to the route's end.
    #[inline(always)]
    pub fn of<T: Time>(
        route: &RouteView,
        departure: f64,
        driver: &Driver<T>,
        rides: &Rides,
        to_breakpoint: &mut f64,
    ) -> Self {
        let (vehicle, left) = (route.vehicle, T::departure(departure));
        let end = driver.clock + driver.time_warp.value().into();
        let stretch = larger(driver.longest_stretch, driver.since_rest.value());
        let mut spare_driving = rest_of(route).map_or(f64::INFINITY, |rest| rest.driving - stretch);
        let mut excess = rides.excess;
        if route.has(Features::TRAFFIC) {
            excess += driver.driving.past(vehicle.extras.max_driving.into(), to_breakpoint).value();
            spare_driving =
                smaller(spare_driving, vehicle.extras.max_driving - driver.driving.value());
        }
        let too_long = end.past(left + vehicle.max_duration.into(), to_breakpoint).value();
        // The wages have a breakpoint where overtime begins.
        end.is_before(left + vehicle.extras.regular_duration.into(), to_breakpoint);
        let (duration, time_warp) = (end.value() - departure, driver.time_warp.value());
        Self {
            departure,
            time_warp,
            time_warp_slope: driver.time_warp.slope(),
            excess,
            violation: time_warp + excess + too_long,
            duration,
            driving: driver.driving.value(),
            waiting: driver.waiting.value(),
            lateness_cost: driver.lateness_cost,
            cost: vehicle.wages(duration) + driver.lateness_cost,
            spare_driving,
            spare_ride: rides.spare,
            to_breakpoint: *to_breakpoint,
        }
    }

    /// Whether it has less violation than `other`, or else a lower cost, or else, where the
    /// duration counts, the earlier end and then the shorter duration, as the checker prefers.
    /// Differences within rounding do not count.
    pub fn beats(&self, other: &Outcome, route: &RouteView) -> bool {
        let noise = 1e-11 * (other.departure + other.duration);
        if self.violation + other.violation > 0.0 {
            if self.violation == 0.0 || self.violation < other.violation - noise {
                return true;
            } else if other.violation == 0.0 || other.violation < self.violation - noise {
                return false;
            }
        }
        if (self.cost - other.cost).abs() > 1e-11 * other.cost {
            return self.cost < other.cost;
        }
        let longer_by = self.duration - other.duration;
        if !route.duration_has_price() || longer_by.abs() <= noise {
            return false;
        }
        let ends_later_by = self.departure - other.departure + longer_by;
        if ends_later_by.abs() > noise { ends_later_by < 0.0 } else { longer_by < 0.0 }
    }
}
