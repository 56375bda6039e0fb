//! The constants of `search::annealing`, of its penalties and of `search::local_repair`.

use std::time::Duration;

use super::declare::tuning;

tuning! {
    /// Where the steps of one annealing run start, how its penalties adapt, and when it ends.
    ///
    /// The solver chooses the temperatures.
    pub const ANNEALING: AnnealingTuning {
        // The steps.

        /// Steps between two updates of the penalties and urgencies, and two checks of the halt.
        steps_per_update: u64 = 64,
        /// Such updates between two estimates of what each customer costs to serve.
        updates_per_cost_estimate: u64 = 4,
        /// Labels that a run may spend on finding the best windows and breaks, for each step. A
        /// tour keeps its present choices while they are used up.
        labels_per_step: isize = 100,
        /// Probability that `labels_per_step` is lifted for `steps_per_update` steps, in a very small
        /// instance with rests or ride times.
        thorough_timing_chance: f64 = 0.1,
        /// The most customers of an instance that `thorough_timing_chance` applies to.
        most_customers_timed_thoroughly: usize = 8,
        /// Mean route size, in customers, from which steps can be slow.
        route_size_for_slow_steps: f64 = 150.0,
        /// Time after which a run with slow steps ends at its halt, and not at the next update.
        shortest_run: Duration = Duration::from_millis(20),
        /// Probability that a step starts from an infeasible tour, if there is one. Cheap repairs
        /// are then found before rising penalties force a dear one.
        infeasible_step_chance: f64 = 0.7,
        /// Probability that any other step starts from an unserved task that is to be served at any
        /// cost, if there is one.
        unserved_step_chance: f64 = 0.15,

        // The form of the search.

        /// Slots for tours that are empty at the start of a run, at least.
        slots_for_new_routes: usize = 8,
        /// In a subproblem of this size whose rules depend on the clock, the steps stay in one region
        /// for a while.
        fewest_customers_for_regions: usize = 300,
        /// Size of such a region.
        region_customers: usize = 100,
        /// Steps in one such region.
        steps_per_region: u64 = 768,
        /// Most nodes whose legs are tabulated, in n² memory. With more, legs are computed on
        /// demand.
        most_tabulated_nodes: usize = 2_000,
        /// Most legs that are tabulated for all vehicle profiles together.
        most_tabulated_legs: usize = 4 * 2_000 * 2_000,

        // Penalties, as multiples of a unit cost. For load, that is the start plan's cost / its
        // total load. For time, it is that cost / (routes × `Instance::time_unit`).

        /// First penalty on overload, in unit costs.
        first_load_penalty: f64 = 3.0,
        /// First penalty on a time violation, in unit costs.
        first_time_penalty: f64 = 10.0,
        /// Lowest penalty, in unit costs.
        least_penalty: f64 = 1e-2,
        /// Highest penalty, in unit costs.
        most_penalty: f64 = 1e5,
        /// Load that a stop is assumed to have if none has any, as a share of the largest:
        /// total load = assumed_load_share × `Instance::load_unit` × stops.
        assumed_load_share: f64 = 0.5,

        // At each update, a penalty is multiplied by 1 + rise if its tour violates the limit, and
        // by 1 − fall if not, with fall = rise × share / (1 − share). It settles where the tour
        // violates the limit in that share of the updates. It also drifts towards the usual
        // penalty, by the factor 1 + fall × (usual − penalty) / max(usual, penalty).

        /// Tours that should violate a limit at a time:
        /// share = min(target_infeasible_tours / routes, most_infeasible_share).
        target_infeasible_tours: f64 = 1.0,
        /// Upper bound on that share.
        most_infeasible_share: f64 = 0.5,
        /// Rise in a long cooling. A shorter one has less time to wait: rise = slowest_rise ×
        /// √(long_budget / budget), from slowest_rise to fastest_rise.
        slowest_rise: f64 = 0.01,
        /// Rise in the shortest coolings.
        fastest_rise: f64 = 0.07,
        /// Budget from which a cooling counts as long, in steps for each customer.
        long_budget: f64 = 10_000.0,
        /// Nodes above which penalties move more slowly, if the start plan is feasible: the rise is
        /// multiplied by (nodes_for_full_rise / nodes)^1.5. Among many customers a cheap repair
        /// takes longer to be drawn, and a quick rise would force a dear one first.
        nodes_for_full_rise: f64 = 250.0,

        // The local repair of a crossover's offspring runs in stages, each twice as long as the one
        // before.

        /// Length of the first stage, in steps for each centre.
        repair_steps_per_centre: usize = 5,
        /// Most stages of a repair.
        most_repair_stages: u32 = 4,
        /// Stages after which a repair ends if it has a feasible plan below the cost to beat.
        repair_stages_if_ahead: u32 = 2,
        /// Amount by which a repair may lag, in typical leg costs. It gives up after stage k if
        /// (cost + expected charge − cost to beat) / leg cost > repair_allowance / 2^(k − 1).
        repair_allowance: f64 = 3.5,
    }
}
