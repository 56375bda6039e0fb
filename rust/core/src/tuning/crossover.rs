//! The constants of `crossover`.

use super::declare::tuning;

tuning! {
    /// How candidate crossovers are built and ranked, and how the best one is repaired.
    pub const CROSSOVER: CrossoverTuning {
        // Candidates. Building one takes about a hundredth of the time of a repair.
        /// Probability that a crossover is an edge assembly, where that applies, and not a route
        /// exchange.
        edge_assembly_chance: f64 = 0.55,
        /// Number of candidates from which a route exchange takes the best.
        route_exchange_candidates: usize = 6,
        /// Number of candidates from which an edge assembly takes the best.
        edge_assembly_candidates: usize = 3,
        /// Most customers that are drawn in search of one whom the parents serve differently.
        start_draws: usize = 200,

        // Route exchange. Its size in routes is drawn uniformly from 1 to the least of three
        // limits. Large exchanges pay best: the gain grows with the area, and the repair only with
        // the border.
        /// First limit, in routes.
        most_exchanged_routes: usize = 40,
        /// Second limit, as a share of the receiver's routes.
        largest_exchanged_share: f64 = 0.66,
        /// Third limit, in customers: `max(this × routes / nodes, 2)` routes.
        most_exchanged_customers: usize = 600,
        /// An exchange may shrink to this share of the drawn size, if the two sets match better so.
        least_share_of_drawn_size: f64 = 0.4,
        /// A set stops growing once it exceeds the drawn size by more than this many routes.
        most_routes_over_drawn_size: usize = 2,
        /// Probability that tasks served twice leave the receiver's routes, and not the donor's.
        trim_receiver_chance: f64 = 0.5,
        /// Expected cost of a customer whom only one of the two sets serves, in typical leg costs.
        mismatch_cost: f64 = 0.5,
        /// Expected gain from a customer whom the donor serves between other stops than the
        /// receiver, in typical leg costs.
        difference_gain: f64 = 0.05,

        // Edge assembly.
        /// Length, in stops, at which a path that has closed no alternating cycle is given up.
        longest_alternating_path: usize = 200,
        /// Number of nearest neighbours of each customer of a subtour beside which the subtour may
        /// be merged into a route.
        subtour_neighbours: usize = 8,
        /// Expected cost of repairing a candidate, as a share of the penalties on its excess.
        repair_cost_share: f64 = 0.2,
        /// Added to the estimate of a feasible candidate that gains nothing, in typical leg costs.
        /// The repair would mostly just undo such a change.
        no_gain_cost: f64 = 5.0,

        // Inserting the tasks that a candidate leaves unplaced.
        /// A candidate with more unplaced tasks is dropped: it would amount to a new plan.
        most_unplaced_tasks: usize = 100,
        /// Number of served neighbours beside which a task may be inserted.
        insertion_neighbours: usize = 12,
        /// Number of the most promising positions that are priced exactly, where more than the load
        /// can be violated. Otherwise only the best one is.
        exactly_priced_insertions: usize = 10,

        // Repair.
        /// Temperature of a repair, in typical leg costs.
        repair_temperature: f64 = 0.1,
        /// First penalties of a repair, as a multiple of those with which the ants were annealed.
        repair_penalty_factor: f64 = 1.3,
        /// Penalties adapt as fast as in a run with this budget, in steps for each customer.
        repair_budget: f64 = 1_100.0,
        /// Steps start at each changed customer, and at this many of its nearest neighbours.
        repair_start_neighbours: usize = 2,
        /// Size of a repair, in customers, where legs are computed from coordinates. Routes near
        /// the changes take part up to this size, since room is often found only some way off.
        repair_customers_in_plane: usize = 600,
        /// The same size where legs must be tabulated, which makes each customer cost more.
        repair_customers_with_tables: usize = 300,
        /// A repair of more than this multiple of its size is contracted to a cell around the
        /// changes.
        uncontracted_size_factor: usize = 2,
        /// Share of a candidate's entropy cost that is expected to remain after the repair, which
        /// takes back some of its new legs.
        remaining_entropy_share: f64 = 0.5,
    }
}
