//! The constants of `decompose`, and of the subproblems and cells in `solver::annealing`.

use super::declare::tuning;

tuning! {
    /// How a plan is split into subproblems, long routes into pieces, and subproblems into cells.
    pub const DECOMPOSITION: DecompositionTuning {
        // The sweep of the `paper` preset.
        /// Turn of the borders from one round to the next, as a share of a wedge. The golden
        /// section keeps them far from where they have been.
        sweep_turn: f64 = 0.381_966,
        /// Number of consecutive routes that are tried as the start of the sweep. The start with
        /// the smallest largest wedge wins: an ant's work grows with the square of a wedge's size,
        /// so uneven wedges leave ranks idle.
        sweep_starts: usize = 2,

        // Subproblems by bisection.
        /// Target size of a subproblem, in customers. It then stays in the first-level cache.
        subproblem_customers: usize = 250,
        /// The same size while a few wanted tasks are unserved.
        wide_subproblem_customers: usize = 1_000,
        /// The most unserved tasks that count as a few, as a share of the customers.
        most_unserved_share_for_wide: f64 = 0.05,
        /// Least number of routes that a subproblem should have. With fewer it is mostly border.
        fewest_routes: usize = 10,
        /// Upper limit on the mean number of routes in a subproblem. With more, the search has no
        /// slots left for new routes.
        most_routes: usize = 48,
        /// Raises `fewest_routes` in a large plan, where a route can be saved only if many pool
        /// their spare room: `clamp(this × √routes, fewest_routes, most_pooled_routes)`.
        pooling_factor: f64 = 1.5,
        /// Upper limit in that formula, in routes.
        most_pooled_routes: usize = 40,
        /// Upper limit on the mean size of a subproblem, in customers. Each of its cells sums up
        /// all stops outside the cell, which takes longer the more there are.
        most_customers_with_cells: usize = 16_000,
        /// Least number of routes in a subproblem that is made smaller to keep workers busy.
        fewest_routes_for_workers: usize = 4,
        /// Least number of customers in such a subproblem, unless it has `fewest_routes`.
        fewest_customers_for_workers: usize = 100,
        /// Probability that a bisection cuts by the angle around the depot, and not across an axis.
        angular_cut_chance: f64 = 0.3,
        /// Probability that an unserved wanted task goes to a random subproblem, and not to that of
        /// its nearest served neighbour.
        unserved_anywhere_chance: f64 = 0.2,
        /// Size of an instance, in customers, up to which steps are judged by the true spread of
        /// durations. One step can then move the mean too far for a `BalancePenalty` to price it.
        most_customers_for_exact_balance: usize = 30,
        /// Least number of subproblems for each thread at which ranks pause to share out the rest.
        /// A pause idles a thread for up to one subproblem, so with fewer it does not pay.
        fewest_subproblems_to_pause: usize = 6,

        // Pieces of long routes.
        /// Mean route length, in stops, from which many workers get pieces, and not copies of the
        /// plan.
        route_for_pieces: usize = 200,
        /// Routes are cut into pieces if there are fewer than this many for each subproblem.
        fewest_whole_routes: usize = 3,
        /// Least length of a piece, in stops. A shorter one would be mostly ends.
        shortest_piece: usize = 20,
        /// Target number of pieces in a subproblem, if the plan has as many routes:
        /// `piece size = customers / (subproblems × min(routes, this))`. Pieces of different routes
        /// exchange stops, whereas those of one route gain more by staying together.
        pieces_per_subproblem: usize = 4,
        /// One round in this many leaves routes whole, since pieces keep their vehicles and ends.
        uncut_round_interval: usize = 4,
        /// The spare time that the pieces of a route share if no deadline follows them, as a share
        /// of the route's duration. The later pieces must assume that it has been used.
        spare_time_without_deadline: f64 = 0.25,

        // Cells.
        /// Mean route length, in stops, from which a subproblem is searched cell by cell.
        long_route: usize = 40,
        /// The same length where legs are computed from coordinates. A cell hides the room that a
        /// route has elsewhere, so without tables to keep small it pays only on far longer routes.
        long_route_in_plane: usize = 200,
        /// Sets the customers in a cell:
        /// `clamp(this / stops per route, smallest_cell, largest_cell)`. The longer the routes, the
        /// fewer share a cell, and the more stops each step meets.
        cell_times_route_size: usize = 60_000,
        /// Lower limit in that formula, in customers.
        smallest_cell: usize = 200,
        /// Upper limit in that formula, in customers. Larger tables would not stay in the cache.
        largest_cell: usize = 500,
        /// Customers in a cell of an infeasible subproblem, whose repair may need room from afar.
        infeasible_cell: usize = 1_500,
        /// Number of compact areas, drawn at random, that make up a cell. Full routes can then
        /// exchange stops in one area for stops in another. With tight windows a cell is one area,
        /// since the longer border costs more than that gains.
        areas_per_cell: usize = 2,
        /// Random shift of a cut between cells, in cells. The first side gets the share
        /// `(its cells + this × (u − 0.5)) / cells` of the customers, with u uniform in [0, 1].
        cell_size_jitter: f64 = 0.4,
        /// Least number of consecutive stops outside a cell that are worth contracting.
        shortest_contracted_segment: usize = 4,

        // Chained Lin–Kernighan.
        /// Mean route length, in stops, from which some rounds run it in place of annealing.
        lin_kernighan_route: usize = 500,
        /// On such routes, one round in this many runs Lin–Kernighan.
        lin_kernighan_interval: usize = 2,
        /// Customers in a cell in those rounds. A kick costs the same in a cell of any size.
        lin_kernighan_cell: usize = 1_000,
    }
}
