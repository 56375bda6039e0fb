//! By how much a route breaks its limits, and how long it takes.

#[derive(Clone, Copy, Debug, Default)]
pub struct Violations {
    /// The excess over capacities and over the limits on stops and reloads, in units of the first
    /// kind of load.
    pub overload: f64,
    /// The time warp, plus the excess over the limits on duration, driving and distance, in units
    /// of time.
    pub time_violation: f64,
    /// The time from leaving the start to reaching the end, which wages and balance put a price on.
    pub duration: f64,
    /// The cost of the lateness that is permitted.
    pub lateness_cost: f64,
    /// The time spent on set-ups. Only with `Features::PAID_SETUPS`.
    pub setup_time: f64,
}
