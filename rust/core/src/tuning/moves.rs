//! The constants of `search::moves`, `search::tsp`, the descent and the neighbour lists.

use super::declare::tuning;

tuning! {
    /// How often each small move is attempted, and how far it looks.
    pub const MOVES: MovesTuning {
        // Attempts in each step. A pair [rate, most] gives ⌊min(rate × mean route size, most)⌋
        // attempts, with the size in customers: long routes need these moves most.

        /// Attempts of 2-opt or 2-opt*, as [rate, most]. There is always at least one.
        two_opts: [f64; 2] = [0.08, 12.0],
        /// Attempts of sequential 3-opt, as [rate, most].
        three_opts: [f64; 2] = [0.025, 4.0],
        /// Attempts of the long CROSS exchange, as [rate, most].
        long_exchanges: [f64; 2] = [0.04, 5.0],
        /// Attempts of Or-opt or the short CROSS exchange, as [rate, most].
        short_exchanges: [f64; 2] = [0.025, 4.0],
        /// Mean route size, in customers, below which `three_opts` and `short_exchanges` count as
        /// zero if routes are reversible. 2-opt does their work there.
        route_size_for_three_opt: f64 = 200.0,
        /// Least sum of the attempts of 2-opt and of short exchanges. Short exchanges make it up.
        fewest_attempts: usize = 6,
        /// Further attempts of short exchanges that start from an infeasible tour, if there is one.
        exchanges_if_infeasible: usize = 8,
        /// Attempts to exchange trips, where vehicles reload.
        trip_exchanges: usize = 2,
        /// Attempts to replace a forbidden leg, in a run that starts from an infeasible plan.
        leg_replacements: usize = 8,
        /// Probability that a step also tries a tour on another vehicle, where vehicles differ in
        /// more than their sizes and costs.
        reassignment_chance: f64 = 0.1,
        /// Temperature of the small moves, as a share of that of ruin and recreate. It is lower
        /// because they change few legs.
        temperature_factor: f64 = 0.3,

        // With tight windows, most attempts are rejected quickly, and the others gain more.

        /// Replaces `two_opts` with tight windows.
        two_opts_with_windows: [f64; 2] = [0.4, 16.0],
        /// Replaces `long_exchanges` with tight windows.
        long_exchanges_with_windows: [f64; 2] = [0.16, 8.0],
        /// Replaces `fewest_attempts` with tight windows.
        fewest_attempts_with_windows: usize = 20,
        /// Replaces `temperature_factor` with tight windows.
        temperature_factor_with_windows: f64 = 0.7,

        // Moves between neighbours.

        /// A move puts a customer next to one of this many nearest customers.
        move_neighbours: usize = 8,
        /// Longest segment of Or-opt and of the short CROSS exchange, in customers.
        longest_short_segment: usize = 3,
        /// Smallest tour for Or-opt, in customers. On a smaller one, ruin and recreate finds all
        /// that Or-opt would.
        smallest_tour_for_or_opt: usize = 30,
        /// Longest reversal, in customers, that 2-opt always prices in full. A longer one must
        /// first pass on its two new legs alone, except in the plain model with symmetric legs.
        longest_unscreened_reversal: usize = 8,
        /// Longest segment that the first tour gives away in a long CROSS exchange, in customers.
        longest_long_segment: usize = 60,
        /// In a long CROSS exchange, two tours meet again where a stop of the second is among this
        /// many nearest customers of a stop of the first.
        meeting_neighbours: usize = 5,

        // Replacing a forbidden leg.

        /// Probability that the tour is split between two vehicles instead.
        split_tour_chance: f64 = 0.05,
        /// Probability that each leg is a candidate for the cut of such a split.
        split_candidate_chance: f64 = 0.5,
        /// Most stops that are drawn in search of a permitted leg.
        permitted_leg_draws: usize = 24,
        /// Probability that such a draw is the start or the end of a tour, and not a customer.
        depot_draw_chance: f64 = 0.05,
        /// A tour gives away fewer customers than this, or else all up to its start or its end.
        replacement_segment_bound: usize = 15,

        // Changing vehicles.

        /// Probability that a step changes vehicles at random before it inserts, if they differ in
        /// size or cost.
        vehicle_change_chance: f64 = 0.1,
        /// The same probability if they differ otherwise, or if tasks are not simple.
        equal_vehicle_change_chance: f64 = 0.03,
        /// Probability that a random change of vehicles opens a new tour.
        open_tour_chance: f64 = 0.5,
        /// Probability that, if it does, a ruined tour changes its vehicle as well.
        change_both_chance: f64 = 0.5,
        /// Probability that a reassignment swaps vehicles with another tour, instead of taking a
        /// spare one.
        swap_vehicles_chance: f64 = 0.5,
        /// In one of this many such swaps, the other tour is that of a neighbour. In the rest, it
        /// is that of any customer.
        swaps_per_neighbour_swap: usize = 2,

        // Chained Lin–Kernighan.

        /// Smallest route that is kicked, in customers. A smaller one is left to the other moves.
        smallest_route_for_kicks: usize = 12,
        /// Longest random walk from one cut of a double bridge to the next, in hops between near
        /// stops.
        most_kick_hops: usize = 25,
        /// Temperature at which a kick and its descent are accepted, as a share of the annealing's.
        kick_temperature_factor: f64 = 0.1,
        /// Kicks that are drawn between two checks of the halt.
        kicks_per_halt_check: u64 = 16,
        /// Most candidates of a stop: the stops to which a move may join it.
        lk_candidates: usize = 7,
        /// Candidates that are simply the nearest stops. The others must lie in new directions,
        /// which clustered stops need.
        lk_nearest_candidates: usize = 4,
        /// Seen from stop s, stop t lies in no new direction if a candidate c has
        /// distance(c, t) < lk_hidden_ratio × distance(s, t).
        lk_hidden_ratio: f32 = 0.9,
        /// Most 3-opt moves in one chain. `lin_kernighan::NOISE` must cover their rounding errors.
        lk_longest_chain: usize = 6,
        /// Most stops from which one descent starts chains, as a multiple of the route's stops.
        lk_starts_per_stop: usize = 50,

        // The descent of the paper's ants.

        /// Penalty that makes limits hard in effect. For load, and likewise for time:
        /// penalty = descent_penalty_factor × cost of the longest round trip / `load_unit`.
        descent_penalty_factor: f64 = 1e6,
        /// Most customers with which swaps are tried. With more, all pairs take one ant too long.
        most_customers_for_swap: usize = 5_000,
        /// Most passes of one kind of move. A few dozen suffice, but with huge times the rounding
        /// of penalties could show a gain in every pass.
        most_descent_passes: usize = 200,
        /// Customers that a pass tries between two checks of the halt.
        customers_per_halt_check: usize = 32,

        // Neighbour lists. Checkpoints number their trails by these lists, so a change to either of
        // the first two values needs a new checkpoint format.

        /// With windows, a list of n neighbours is chosen from the window_pool_factor × n nearest.
        window_pool_factor: usize = 3,
        /// Weight of waiting in that choice, which ranks a leg by
        /// travel time + time warp + waiting_weight × waiting time.
        waiting_weight: f64 = 0.05,
        /// Mean number of customers at one place of a matrix from which lists are made place by
        /// place. That is faster, and gives the same lists.
        fewest_customers_per_place: usize = 4,
    }
}
