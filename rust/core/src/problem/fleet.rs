//! Vehicle types: their costs and their limits.

use std::sync::Arc;

use super::node::{DEPOT, Node};
use super::numbers::{larger, lenient};

#[derive(Clone, Debug, PartialEq)]
pub struct VehicleType {
    /// The number of vehicles, or `None` for as many as are needed.
    pub count: Option<usize>,
    /// The capacity for the first kind of load.
    pub capacity: f64,
    /// The longest time from leaving the start to reaching the end, waiting included.
    pub max_duration: f64,
    pub fixed_cost: f64,
    pub distance_cost: f64,
    pub extras: Arc<VehicleExtras>,
}

/// What a vehicle type may state beyond its capacity, its longest duration and its costs.
#[derive(Clone, Debug, PartialEq)]
pub struct VehicleExtras {
    /// The depots at which routes start and end, or `None` for a route that starts at its first
    /// customer or ends at its last.
    pub start: Option<Node>,
    pub end: Option<Node>,
    /// The driver's shift: the earliest departure and the latest end.
    pub shift: [f64; 2],
    /// The window in which the vehicle leaves. Its shift, and so its breaks, may begin before.
    pub departure: [f64; 2],
    /// The capacity for each kind of load after the first.
    pub more_capacities: Vec<f64>,
    /// For each value of `ProblemExtras::needs`, whether the vehicle may serve such customers.
    /// Empty if it may serve all.
    pub serves: Vec<bool>,
    pub max_stops: f64,
    pub max_distance: f64,
    pub max_driving: f64,
    /// The cost of a unit of a route's duration.
    pub duration_cost: f64,
    /// The factor on travel times: 2 for a vehicle that is half as fast.
    pub pace: f64,
    /// Whose legs it drives: 0 for the problem's own, and k for `ProblemExtras::profiles[k - 1]`.
    pub profile: usize,
    /// The driver's breaks, in the order in which they are taken.
    pub breaks: Vec<Break>,
    /// The depots at which the vehicle may reload.
    pub reloads: Vec<Node>,
    pub max_reloads: f64,
    pub reload_time: f64,
    /// Each unit of a route's duration past the regular one adds the overtime cost.
    pub regular_duration: f64,
    pub overtime_cost: f64,
    pub rest: Option<Rest>,
    /// The driving time since the last rest with which a route starts, for a vehicle that is already
    /// under way. It is negative if the route's first leg repeats driving from before that rest.
    pub since_rest: f64,
    /// For each value of `ProblemExtras::preferences`, whether the vehicle is a usual one of such
    /// customers. Empty if it is for all.
    pub preferred: Vec<bool>,
    /// The number by which `ProblemExtras::former_vehicles` names it; 0 for none.
    pub tag: u32,
    /// Whose times it takes at stops: 0 for the problem's own, and k for
    /// `ProblemExtras::service_profiles[k - 1]`.
    pub service_profile: usize,
    /// The cost of a unit of set-up or service time at a customer.
    pub service_cost: f64,
}

/// The driver rests for `length` before driving for more than `driving`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rest {
    pub driving: f64,
    pub length: f64,
}

/// A break is taken between two stops, anywhere on the way, or else before or after the route.
#[derive(Clone, Debug, PartialEq)]
pub struct Break {
    pub duration: f64,
    /// The windows, in order, within one of which the break starts.
    pub windows: Vec<[f64; 2]>,
    /// The most of each kind of load that may be on board meanwhile. Empty for no limit.
    pub max_loads: Vec<f64>,
}

impl Default for VehicleExtras {
    fn default() -> Self {
        Self {
            start: Some(DEPOT),
            end: Some(DEPOT),
            shift: [0.0, f64::INFINITY],
            departure: [0.0, f64::INFINITY],
            more_capacities: Vec::new(),
            serves: Vec::new(),
            max_stops: f64::INFINITY,
            max_distance: f64::INFINITY,
            max_driving: f64::INFINITY,
            duration_cost: 0.0,
            pace: 1.0,
            profile: 0,
            breaks: Vec::new(),
            reloads: Vec::new(),
            max_reloads: f64::INFINITY,
            reload_time: 0.0,
            regular_duration: f64::INFINITY,
            overtime_cost: 0.0,
            rest: None,
            since_rest: 0.0,
            preferred: Vec::new(),
            tag: 0,
            service_profile: 0,
            service_cost: 0.0,
        }
    }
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
            extras: Arc::default(),
        }
    }

    #[inline(always)]
    pub fn capacity_for(&self, kind: usize) -> f64 {
        if kind == 0 { self.capacity } else { self.extras.more_capacities[kind - 1] }
    }

    /// Whether a route's duration is limited or paid for.
    #[inline(always)]
    pub fn counts_hours(&self) -> bool {
        self.max_duration.is_finite() || self.pays_hours()
    }

    #[inline(always)]
    pub fn pays_hours(&self) -> bool {
        self.extras.duration_cost + self.extras.overtime_cost > 0.0
    }

    /// The cost of a route's duration, overtime included.
    #[inline(always)]
    pub fn wages(&self, duration: f64) -> f64 {
        let VehicleExtras { duration_cost, regular_duration, overtime_cost, .. } = *self.extras;
        duration_cost * duration + overtime_cost * larger(duration - regular_duration, 0.0)
    }

    /// Whether time matters to this vehicle even where no stop has a window.
    pub fn is_timed(&self) -> bool {
        let VehicleExtras { shift, max_driving, breaks, .. } = &*self.extras;
        self.counts_hours() || shift[1].min(*max_driving).is_finite() || !breaks.is_empty()
    }

    /// Whether its stops, reloads, distance or driving time are limited.
    pub fn has_route_limits(&self) -> bool {
        let VehicleExtras { max_stops, max_reloads, max_distance, max_driving, .. } = *self.extras;
        [max_stops, max_reloads, max_distance, max_driving].iter().any(|limit| limit.is_finite())
    }

    /// Whether the load during any of its breaks is limited.
    #[inline(always)]
    pub fn limits_break_loads(&self) -> bool {
        self.extras.breaks.iter().any(|pause| !pause.max_loads.is_empty())
    }

    /// A route's cost: the paper's equation 1, with a fixed cost.
    #[inline(always)]
    pub fn cost(&self, distance: f64) -> f64 {
        self.fixed_cost + self.distance_cost * distance
    }

    /// The capacity, with the tolerance for rounding.
    #[inline(always)]
    pub fn most_load(&self) -> f64 {
        lenient(self.capacity)
    }

    /// The load beyond the capacity, which the paper's equation 2 forbids.
    #[inline(always)]
    pub fn overload(&self, load: f64) -> f64 {
        larger(load - self.most_load(), 0.0)
    }
}
