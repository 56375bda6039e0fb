//! The constants of `solver::state::cooling` and of `shortfall` and `tight_fleet` in
//! `solver::annealing`.

use super::declare::tuning;

tuning! {
    /// How the temperature and the prices change while an ant cools. Temperatures are in typical
    /// leg costs. Progress is the share of the cooling that is over, from 0 to 1.
    pub const COOLING: CoolingTuning {
        // The schedule: `temperature = first × (last / first)^progress`.
        /// Sets the temperature at progress 0: `first = this × √(stops per route)`. Long routes
        /// change their shape only at a high temperature.
        first_temperature_factor: f64 = 0.65,
        /// Lower and upper limit on `first`.
        first_temperatures: [f64; 2] = [4.0, 7.0],
        /// Temperature at progress 1, unless the budget is short.
        last_temperature: f64 = 0.08,
        /// Budget, in steps for each customer, below which the cooling ends warmer:
        /// `last = last_temperature × √(this / budget)`. A short run has no time for the small
        /// gains that only low temperatures find.
        short_budget: f64 = 1_000.0,
        /// Upper limit on `last` in that formula.
        highest_last_temperature: f64 = 0.3,
        /// Progress after which the search is all but a descent.
        quench_progress: f64 = 0.99,
        /// Temperature after `quench_progress`, as a multiple of `last_temperature`.
        quench_factor: f64 = 0.2,

        // The factor on the temperature around each node:
        // `scale = (scale_base + (1 − scale_base) × spacing / mean spacing)^scale_power`.
        /// A node's spacing is the sum of its distances to this many nearest neighbours.
        spacing_neighbours: usize = 8,
        /// Constant term, which keeps the scale above 0 where customers share one place.
        scale_base: f64 = 0.05,
        /// Exponent, from 0 for one temperature everywhere to 1 for one in step with the spacing.
        scale_power: f32 = 0.4,
        /// Typical leg cost of a plan whose legs between customers cost nothing or do not exist, as
        /// a share of the mean cost of a route.
        fallback_leg_share: f64 = 0.05,

        // An infeasible subproblem is annealed at
        // `temperature × 2^((round / rounds_per_doubling) mod infeasible_levels)`.
        /// Number of rounds at each of those temperatures.
        rounds_per_doubling: usize = 3,
        /// Number of those temperatures, after which they start again at the lowest.
        infeasible_levels: usize = 6,
        /// Progress from which an infeasible subproblem gets the ordinary temperature.
        hot_infeasible_until: f64 = 0.7,

        // Prizes count `1 + first_prize_bonus × max(0, 1 − progress / prize_bonus_until)` times.
        /// Surplus on a prize at progress 0, as a share of the prize.
        first_prize_bonus: f64 = 0.5,
        /// Progress at which prizes have come down to their true worth.
        prize_bonus_until: f64 = 0.4,

        // Route surcharges.
        /// Extra cost of each route, as a share of the mean cost of a route. The ants of a
        /// generation take these values in turn.
        route_surcharges: [f64; 5] = [0.0, 0.3, 0.7, 0.15, 1.5],
        /// Progress from which no ant has a route surcharge.
        route_surcharge_until: f64 = 0.7,

        // While no feasible plan serves every wanted task.
        /// Progress up to which the ants serve every task and try to repair the violations.
        serve_all_until: f64 = 0.3,
        /// The same progress where legs are forbidden, since little but repair can then serve more.
        serve_all_with_forbidden_legs_until: f64 = 0.7,
        /// Number of first rounds that repair whatever the progress, for runs of few rounds.
        fewest_serve_all_rounds: usize = 3,
        /// Progress up to which the urgency of a task rises while it is unserved.
        urgencies_until: f64 = 0.7,
        /// After `urgencies_until` the ants cool anew, from the temperature at this progress.
        reheat_progress: f64 = 0.35,

        // Where a tight fleet with shipments would freeze, tasks may stay unserved at a price.
        /// Least mean route size for that, in stops.
        route_size_for_absence_price: usize = 25,
        /// Least budget of each cooling, in steps for each customer.
        least_budget_with_absence_price: f64 = 250.0,
        /// Most coolings in a run.
        most_coolings_with_absence_price: f64 = 5.0,
        /// The price of leaving out a stop before its urgency has risen, in typical leg costs.
        absence_price: f64 = 0.6,
        /// Share of an urgency that fades in one step for each customer, at progress 0:
        /// `fading = first_fading × max(0, 1 − progress / fading_until)`.
        first_fading: f32 = 0.2,
        /// Progress from which urgencies no longer fade, and an ant that serves all goes on so.
        fading_until: f64 = 0.8,
        /// Progress at which ants that still leave tasks out go on from the best plan.
        absence_price_until: f64 = 0.97,
    }
}
