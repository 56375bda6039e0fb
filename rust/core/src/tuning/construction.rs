//! The constants of `ants`, of the set-up in `solver::master`, and of `solver::paper`.

use super::declare::tuning;

tuning! {
    /// How the first plan and the ants' plans are built.
    pub const CONSTRUCTION: ConstructionTuning {
        // Neighbour lists. Checkpoints save trails by arc number, so a change to these three needs
        // a new checkpoint format.
        /// Length of each node's neighbour list, in customers.
        neighbours: usize = 48,
        /// Number of nodes above which the lists hold only `trail_neighbours` customers. On such
        /// instances, short lists save more time than they lose.
        most_nodes_with_long_lists: usize = 200_000,
        /// Number of nearest neighbours to which each customer has a trail in the `fast` preset.
        trail_neighbours: usize = 20,

        // The savings plan.
        /// Weight of `|d(0, i) − d(0, j)|` in the savings of a large first plan of `fast`.
        radial_weight: f64 = 0.7,
        /// Number of customers from which that weight applies.
        fewest_customers_for_radial_savings: usize = 2_000,
        /// Upper limit on what a merge saves in fixed cost, as a distance, in multiples of
        /// `Instance::twice_longest_leg`.
        most_fixed_saving: f64 = 1e3,
        /// Number of nearest route ends with which each end may merge in the later passes. Those
        /// passes find the merges between distant ends, which the neighbour lists miss.
        route_end_neighbours: usize = 24,
        /// Largest number of vehicle capacities for which a mixed fleet gets a savings plan.
        most_capacity_tries: usize = 10,
        /// Limit on the work of those plans, in nodes:
        /// `tries = clamp(this / nodes, 1, most_capacity_tries)`.
        nodes_in_all_capacity_tries: usize = 100_000,
        /// Load, as a share of the capacity, above which a route counts as limited by its capacity.
        /// When those plans are compared, such a route costs `cost × min(load / capacity, 1)`.
        nearly_full_load: f64 = 0.75,

        // Sequential insertion.
        /// For each plan, the weight of a task's distance from the depot against the cost of
        /// inserting it. A higher weight leaves fewer remote tasks for the last routes.
        remoteness_weights: [f64; 4] = [1.0, 2.0, 0.5, 0.2],
        /// Limit on the work of those plans, in nodes: `plans = max(this / nodes, 1)`.
        nodes_in_all_insertion_tries: usize = 3_000,
        /// Number of stops on a route above which sequential insertion gives up, as its time grows
        /// with the square of that number.
        most_stops_by_insertion: usize = 400,
        /// Sets the number of tasks that are priced on each side of a route's first task along the
        /// Hilbert curve: `this + insertion_candidates_per_stop × stops`.
        fewest_insertion_candidates: usize = 32,
        /// See `fewest_insertion_candidates`.
        insertion_candidates_per_stop: usize = 3,
        /// Number of an inserted stop's waiting neighbours that are priced anew.
        repriced_neighbours: usize = 8,
        /// Number of vehicle types on which a task may try to start a route.
        vehicles_tried_per_seed: usize = 16,
        /// Factor on fixed costs when the plans by insertion and by savings are compared.
        fixed_cost_weight: f64 = 3.0,
        /// Most stops that a savings plan may leave out or have on infeasible routes, and still be
        /// repaired although insertion has served all.
        most_stops_to_repair: usize = 1_000,
        /// Most shipments in one of the clusters from which a very long route is chained.
        most_shipments_per_cluster: usize = 500,
        /// A cluster that does not fit a vehicle is halved if it has more shipments than this.
        most_shipments_in_unsplit_cluster: usize = 16,

        // Next fit, which finishes the first plan after a halt.
        /// Number of tasks that must fail to fit at the end of a route before the route is closed.
        next_fit_misfits: usize = 4,
        /// Time for which next fit goes on after the halt, as a multiple of `search::grace`.
        next_fit_grace_periods: u32 = 2,

        // Ants and their trails.
        /// Sets the default k of equation 9, the number of merges among which an ant chooses:
        /// `k = max(customers / this, fewest_candidate_merges)`.
        customers_per_candidate_merge: usize = 4,
        /// Lower limit on that default k, in merges.
        fewest_candidate_merges: usize = 4,
        /// Number of merges that an ant makes between two looks at the halt.
        merges_per_halt_check: usize = 32,
        /// Factor on the first trails of the `fast` preset: `τ = this / ((1 − ρ) × L)`, where L is
        /// the cost of the savings plan. It is low because the annealing does the exploring, and
        /// only a colony on the whole problem follows the trails.
        fast_first_trail: f64 = 0.1,
        /// The same factor in the `paper` preset. It is high because its colonies must explore
        /// before they follow the trails.
        paper_first_trail: f64 = 20.0,

        // Rounds of the `paper` preset.
        /// Default number of wedges in a sweep: the paper's SUB.
        paper_subproblems: usize = 2,
        /// Annealing steps for each customer in a round that repairs an incomplete plan.
        paper_annealing_steps: usize = 3_000,
    }
}
