//! The constants of the phases, the population and the annealed ants in `solver::state`, and of the
//! jobs in `solver::fast`.

use super::declare::tuning;

tuning! {
    /// How a `fast` run spends its budget on generations of ants. A budget is in steps for each
    /// customer. A generation's relative budget is `its budget / √(customers × routes)`, since more
    /// of either take more crossovers.
    pub const POPULATION: PopulationTuning {
        // The size of a generation.
        /// Relative budget below which one ant does better than a generation.
        least_relative_budget: f64 = 20.0,
        /// Sets the size of a generation: `ants = this × √(relative budget)`.
        ants_factor: f64 = 1.5,
        /// Least budget for the annealing of each ant, which may lower that size. Ants that keep
        /// workers busy may halve it, and a run that would need more has no generation.
        least_budget_per_ant: f64 = 120.0,
        /// That least budget is multiplied by `max(customers / this, 1)⁴`, unless one ant would
        /// leave workers idle. A large plan needs a slow cooling for its coarse structure, which
        /// crossover cannot mend.
        customers_for_slower_cooling: f64 = 1_000.0,
        /// Caps the growth of an ant's least budget at `max(routes / this, 1)⁴`. A plan of few
        /// routes has little coarse structure to find.
        routes_for_slower_cooling: f64 = 15.0,
        /// A run that affords fewer ants than this has no generation.
        fewest_ants: usize = 4,
        /// Upper limit on the ants, before any are added to keep the workers busy.
        most_ants: usize = 48,

        // The lengths of the phases.
        /// Least length of a generation, in rounds.
        fewest_rounds: f64 = 24.0,
        /// Length of the annealing phase, as a share of its generation. The rest is crossover.
        annealing_share: f64 = 0.42,
        /// Length of a pilot generation, as a share of the main one. A pilot goes first, so that a
        /// long run has a near-final plan early.
        pilot_share: f64 = 0.125,
        /// Least relative budget of a pilot generation.
        least_pilot_relative_budget: f64 = 100.0,
        /// Least length of a pilot generation, as a multiple of the part of the run that is over.
        least_pilot_growth: f64 = 2.0,
        /// Length of the quick start, as a share of the run.
        quick_start_share: f64 = 0.03,
        /// Lower and upper limit on the budget of the quick start. They overrule
        /// `quick_start_share`.
        quick_start_budget: [f64; 2] = [200.0, 3_000.0],
        /// Upper limit on the quick start, as a share of the next generation. It overrules both.
        longest_quick_start: f64 = 0.1,

        // A run whose limit changes, as when it is resumed.
        /// Fall in the progress, as a share of the run, that means a higher limit or a new cooling.
        progress_drop: f64 = 0.02,
        /// Rise in the progress within one round, as a share of the run, that means a lower limit.
        progress_jump: f64 = 0.1,
        /// Share of the crossover phase from which a generation ends at a change of the limit,
        /// instead of being fitted to the time left.
        latest_refit: f64 = 0.75,
        /// A crossover phase also ends if less than this share of the changed run is over.
        least_progress_to_refit: f64 = 0.5,

        // The crossover phase. Its progress p runs from 0 to 1.
        /// Largest number of ants that enter the phase. Of a larger generation, the best do.
        most_parents: usize = 256,
        /// Number of ants that remain at p = 1.
        last_parents: usize = 3,
        /// Sets how fast the worst ants leave:
        /// `ants = last_parents + (first ants − last_parents + 1) × (1 − p^this)`, rounded down.
        shrinking_power: f64 = 0.7,
        /// The p at which the best plan so far, as of the phase's start, joins the population. Any
        /// sooner, the ants would only learn to copy it.
        earlier_best_joins_at: f64 = 0.7,
        /// The p after which only the best ant receives crossovers.
        only_best_receives_from: f64 = 0.94,
        /// Sets the target for the diversity, as a share of that at p = 0:
        /// `target = (1 − p / only_best_receives_from)^this`.
        diversity_power: f64 = 0.6,
        /// Sets the price of a unit of entropy, in typical leg costs:
        /// `α × this × max(0, target − diversity / first diversity)`.
        entropy_rate: f64 = 0.8,
        /// Most that a crossover may add to the cost in return for entropy, in typical leg costs.
        largest_cost_increase: f64 = 2.0,

        // Selection among annealed ants, outside a generation.
        /// Weight of the latest round in an ant's smoothed cost:
        /// `smoothed += this × (best cost of the round − smoothed)`.
        score_smoothing: f64 = 0.3,
        /// Progress between two selections, as a share of the cooling.
        selection_interval: f64 = 0.03,
        /// A selection replaces the worst `⌈ants / this⌉` ants by copies of the best.
        replace_one_in: usize = 4,

        // Jobs.
        /// Target length of a crossover job, in steps.
        crossover_job_steps: usize = 4_000,
        /// Least number of steps that a crossover counts as, so that a job ends even if it
        /// repairs nothing.
        least_steps_per_crossover: u64 = 32,
        /// Lower limit on the number of crossover jobs in a counted round.
        fewest_crossover_jobs: usize = 2,
        /// Upper limit on the number of crossover jobs in a counted round.
        most_crossover_jobs: usize = 256,
        /// Target budget of a job that anneals one ant, in steps for each customer.
        annealing_job_budget: f64 = 20.0,
        /// Lower and upper limit on the number of jobs into which an ant's cooling is divided:
        /// `jobs = clamp(the ant's budget / annealing_job_budget, lower, upper)`.
        annealing_jobs_per_ant: [f64; 2] = [12.0, 200.0],
    }
}
