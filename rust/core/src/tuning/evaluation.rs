//! The constants of `problem` and `evaluate`.

use super::declare::tuning;

tuning! {
    /// How an instance is classified, and how its routes are priced.
    pub const EVALUATION: EvaluationTuning {
        /// A window is narrow if its width is below this share of the fleet's working hours.
        narrow_window_share: f64 = 0.5,
        /// Windows count as tight if at least one node in this many has a narrow one.
        nodes_per_narrow_window: usize = 50,
        /// Rough duration of a route, in multiples of `Instance::time_unit`. Excess distance counts
        /// as a time violation of (1 − max distance / distance) × this.
        route_time: f64 = 4.0,
        /// The rate of the balance penalty grows as 1 / max(spread, this).
        least_spread: f64 = 0.02,
        /// Labels that the timing of one route may keep, over all stops and numbers of breaks. Only
        /// a route of hundreds of stops with many breaks has more, and is then timed a little too
        /// long at worst. The checker must keep far more, so that it accepts what the search does.
        labels_per_route: usize = 250_000,
        /// Labels that are kept for each number of breaks, however long the route.
        fewest_labels: usize = 8,
        /// A break stays on its leg if it starts within this share of its window's width from the
        /// window's middle.
        centred_break_share: f64 = 0.25,
        /// Most legs that are tried for a break that does not.
        break_centring_tries: usize = 2,
        /// Among at most this many breaks, a stop or a departure is tried before and after each.
        most_breaks_tried_in_full: usize = 20,
        /// Among more, it is tried after this many beyond those that must come first.
        further_breaks_tried: usize = 3,
        /// Departures that a step tries for a route in traffic, or with lateness, rests or rides.
        departures_in_a_step: usize = 6,
        /// Stops that a step may also time in going from breakpoint to breakpoint, where a later
        /// departure may keep a limit on driving or on a ride.
        departure_effort_in_a_step: usize = 100,
        /// Stops or labels that the exact timing of such a route may time in going from breakpoint
        /// to breakpoint. The checker must time more, so that it accepts what the search does.
        departure_effort: usize = 4_000,
        /// The factor on that if another departure might make the route feasible.
        departure_effort_if_infeasible: usize = 10,
        /// Most departures that are tried in the rest of the range.
        sampled_departures: usize = 12,
        /// A route with more stops keeps dominated labels only if it is infeasible without them.
        thoroughly_timed_stops: usize = 10,
        /// Labels that the choices of such a route keep at a stop.
        most_clock_labels: usize = 32,
        /// Most drives of a route, each with further pickups delayed for their ride times.
        most_ride_passes: usize = 12,
        /// Most spare vehicle types whose scores are estimated for a new route.
        estimated_vehicle_types: usize = 32,
        /// Number of the best of those that are then priced exactly.
        exactly_priced_vehicle_types: usize = 8,
        /// With more points than this, the n² search for a detour that is quicker than the direct
        /// leg is skipped in proving a customer unservable. Between points, only rounding can make
        /// a detour quicker.
        most_points_for_detours: usize = 5_000,
    }
}
