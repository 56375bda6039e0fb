//! The constants of route elimination: of `solver::annealing::route_removal`, `search::ejection` and
//! `evaluate::vehicle_bound`.

use super::declare::tuning;

tuning! {
    /// How routes are taken out of a plan, and their tasks forced into the others. Times are shares
    /// of the run.
    pub const ELIMINATION: EliminationTuning {
        // A cooling. It goes on through any number of successful attempts.

        /// Its length.
        cooling_length: f64 = 0.2,
        /// Temperature at its start, in typical leg costs.
        hot_temperature: f64 = 3.5,
        /// Temperature at its end.
        cold_temperature: f64 = 0.3,

        // How many routes an attempt takes out.

        /// An attempt that succeeds within this time takes out twice as many next.
        quick_success: f64 = 0.01,
        /// Most stops on those routes, as a share of all. At least one route is taken out.
        most_removed_share: f64 = 0.04,

        // When the elimination ends.

        /// Coolings in a row without a success after which a run for the fewest vehicles ends it, if
        /// the last came close or the fleet is mixed. Otherwise it ends after one.
        most_failures: usize = 3,
        /// A cooling came close if it left at most this many tasks more unserved than the best plan.
        close_miss: usize = 4,
        /// Time by which the elimination ends in any case.
        latest_end: f64 = 0.8,
        /// Time at which a run for the fewest vehicles stops waiting for a plan that serves every
        /// wanted task. A run with fixed costs starts no elimination after it.
        latest_start: f64 = 0.4,

        // Runs that seek only the least cost.

        /// Least share of a plan's cost that is fixed, for a route fewer to be promising.
        least_fixed_cost_share: f64 = 0.1,
        /// Factor on all the times above. Their temperature is always `cold_temperature`, so that
        /// the costs of plans compare.
        fixed_cost_time_factor: f64 = 0.25,

        // Guided ejection.

        /// Probability that a step which starts from an unserved task forces it in by ejection.
        ejection_chance: f64 = 0.1,
        /// Most tasks that one step ejects.
        most_ejected: usize = 3,
        /// Most stops that it evaluates in search of them.
        ejection_effort: usize = 10_000,
        /// Most that the ejected tasks may be worth, as a multiple of the value of the task that is
        /// forced in. Above 1, the step pays only if some of them find room elsewhere.
        most_ejected_value: f64 = 2.0,
        /// Noise on the values of ejected tasks: value × (1 + this × u), with u uniform in [0, 1).
        ejected_value_noise: f64 = 0.2,

        // The lower bound.

        /// Most nodes for which the lower bound looks at every pair of them.
        most_nodes_for_pair_bounds: usize = 1_500,
        /// Number of first stops from which a set of incompatible stops is grown.
        clique_starts: usize = 100,
    }
}
