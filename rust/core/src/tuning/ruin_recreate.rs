//! The constants of `search::ruin` and `search::insert`.

use std::time::Duration;

use InsertionOrder::{Farthest, Heaviest, Nearest, Random};

use super::declare::tuning;

/// Which customers a step inserts first: by demand, by distance from the depot, or at random. The
/// numbers index the sort keys in `InsertionOrders`.
#[derive(Clone, Copy)]
pub enum InsertionOrder {
    Heaviest = 0,
    Farthest = 1,
    Nearest = 2,
    Random = 3,
}

tuning! {
    /// How a step removes strings of customers, and how it inserts them again.
    ///
    /// In the formulas, u is uniform in [0, 1). A wanted task is one that is to be served at any
    /// cost, and not merely for its prize.
    pub const RUIN_RECREATE: RuinRecreateTuning {
        // Ruin.

        /// Mean number of customers that a step removes. It removes 1 + ⌊u × most⌋ strings, with
        /// most = 4 × mean_removed / (1 + longest string) − 1.
        mean_removed: f64 = 10.0,
        /// Length of the longest string that is removed from one route, in customers.
        longest_string: f64 = 10.0,
        /// Probability that a string is split: some customers in its middle stay on the route.
        split_string_chance: f64 = 0.5,
        /// Customers that stay in the middle of a split string: 1 + ⌊mean_preserved × e⌋, with e
        /// exponentially distributed with mean 1.
        mean_preserved: f64 = 40.0,
        /// Two strings of one route start from customers more than this many positions apart. A
        /// long route passes the same area on its way out and on its way back.
        string_separation: u32 = 10,
        /// Where edges are fixed, a string lies within this many positions of the customer from
        /// which it starts. That bounds the search for the nearest fixed edge.
        string_reach: usize = 40,

        // Recreate.

        /// The order in which a step inserts its customers is drawn from this list, which has the
        /// weights 4:4:2:1 of Christiaens and Vanden Berghe.
        insertion_orders: [InsertionOrder; 11] = [
            Random, Random, Random, Random, Heaviest, Heaviest, Heaviest, Heaviest, Farthest,
            Farthest, Nearest,
        ],
        /// A customer is tried on the edited tours and on the tours of this many nearest customers.
        insertion_neighbours: usize = 12,
        /// Upper bound on the probability that a step tries all tours instead:
        /// probability = min(routes / nodes, most_all_tours_chance).
        most_all_tours_chance: f64 = 0.15,
        /// Probability that a step is strict: it inserts at raised penalties.
        strict_step_chance: f64 = 0.2,
        /// Factor by which a strict step raises the load penalty.
        strict_penalty_factor: f64 = 100.0,
        /// Least expected cost of reinserting a customer, as a share of its present cost:
        /// floor = cost_floor_share × cost of min(detour, leg in, leg out). A step gives up once
        /// its change so far plus the remaining floors reaches its limit. That ends most steps
        /// early, and few that would have been accepted.
        cost_floor_share: f64 = 0.9,

        // Recreate with a mixed fleet.

        /// Most types of spare vehicle that one step tries.
        sampled_vehicle_types: usize = 9,
        /// What the choice of vehicles at the end of a step is expected to save at most, as a share
        /// of the mean cost of a route. The step gives up only that much above its limit.
        vehicle_change_allowance: f64 = 0.1,

        // Recreate with tasks that may stay unserved, in very small instances, and with shipments.

        /// Probability that a step serves its first unserved task even at a loss, so that other
        /// tasks may follow it and make the detour pay.
        unprofitable_task_chance: f64 = 0.3,
        /// Largest expected gain from serving an unserved task, as a share of its prize.
        expected_prize_share: f64 = 0.5,
        /// Probability that a step under hard limits sorts its tasks by falling
        /// key = value × (1 + noise × u) / (1 + weight × size), with a new u for each task.
        /// The size of a task is `loads::bulk`.
        value_order_chance: f64 = 0.9,
        /// Upper bound on the weight in that key. Each step draws weight = u × most_size_weight.
        most_size_weight: f64 = 30.0,
        /// Upper bound on the noise in that key. Each step draws noise = u × most_value_noise.
        most_value_noise: f64 = 0.5,
        /// Probability that a step in a very small instance inserts at random positions. Forbidden
        /// legs, and detours that save time, can hide a route from greedy insertion.
        random_insertion_chance: f64 = 0.5,
        /// Customers above which that probability falls:
        /// probability = random_insertion_chance / max(customers / this, 1)³.
        random_insertion_customers: f64 = 8.0,
        /// Customers above which it is zero.
        most_customers_for_random_insertion: usize = 40,
        /// Probability that such a step leaves out a task that may stay unserved.
        random_skip_chance: f64 = 0.2,
        /// Such a step adds a reload with one in this many tasks, if the vehicle can reload.
        random_tasks_per_reload: usize = 3,
        /// Most legs of one tour that are priced exactly for a pickup, and for a delivery.
        most_legs_per_shipment_stop: usize = 12,

        // The value of serving a wanted task, in units of cost:
        // value = unit × factor × (1 + urgency) + prize. The factor follows the task's priority.
        // unit = (dearest tour + prizes_per_task × largest prize) × (1 + weight of balance).
        // The largest preference cost is added to the largest prize.

        /// Longest round trips that the dearest tour pays for, so that a task is served wherever it
        /// fits: dearest tour = fixed cost + round_trips_per_task × cost of the longest round trip.
        round_trips_per_task: f64 = 2.0,
        /// Paid duration of the longest round trip, in units of `Instance::time_unit`.
        round_trip_duration: f64 = 3.0,
        /// Multiple of the largest prize that the unit includes, so that a wanted task outweighs a
        /// task with a prize.
        prizes_per_task: f64 = 2.0,
        /// Number of stops whose lateness that value also covers.
        late_stops_per_task: f64 = 8.0,
        /// Rise in an unserved task's urgency after every `ANNEALING.steps_per_update` steps.
        urgency_increment: f32 = 0.3,
        /// Scale of the factors at the start of a cooling, while priorities are softened: scale =
        /// soft_priority_scale × soft_priority_growth ^ progress.
        soft_priority_scale: f64 = 0.5,
        /// Growth of that scale over a whole cooling, in which progress goes from 0 to 1.
        soft_priority_growth: f64 = 10.0,
        /// Factor of a task without priority, as a share of that scale:
        /// factor = scale × (soft_priority_base + priority / mean positive priority left unserved).
        soft_priority_base: f64 = 0.1,
        /// Unserved wanted tasks, as a share of the customers, above which urgencies are not used
        /// with softened priorities. It then matters which tasks stay out, and urgencies would blur
        /// their priorities.
        most_unserved_share_for_urgency: f64 = 0.05,

        // The unserved tasks that a step tries to serve.

        /// A wanted task is drawn as the most valuable of this many random ones.
        unserved_tournament_size: usize = 4,
        /// Most unserved tasks that a step takes from the neighbours of its centre.
        most_unserved_near: usize = 8,
        /// Lower bound on the probability that an unserved neighbour is taken. Each step draws that
        /// probability uniformly between this bound and 1.
        least_unserved_near_chance: f64 = 0.2,
        /// Most wanted tasks that a step takes from anywhere.
        most_unserved_anywhere: usize = 3,

        // Making a plan feasible, and inserting its unserved tasks.

        /// Work that each of the two may spend on trying every choice, in stops visited: about half
        /// a second. After that, removal takes the first stops of a route, and insertion tries only
        /// the tours of a task's neighbours.
        exhaustive_effort: usize = 30_000_000,
        /// While that work lasts: the positions on each tour that are timed anew for a task which
        /// fits no tour's present windows and breaks.
        exact_trials: usize = 4,
        /// Labels that all those trials may make together. Later ones time a route eagerly.
        labels_for_exact_trials: isize = 2_000_000,
        /// Once that work is spent, a route loses ⌈stops / removal_divisor⌉ stops at a time.
        removal_divisor: usize = 16,
        /// After a halt, a route loses ⌈stops / removal_divisor_after_halt⌉ stops at a time.
        removal_divisor_after_halt: usize = 3,
        /// Fixed part of the time that work towards a feasible plan still gets after a halt:
        /// grace = base_grace + nodes × grace_per_node.
        base_grace: Duration = Duration::from_millis(100),
        /// Part of that time for each node of the instance.
        grace_per_node: Duration = Duration::from_nanos(500),
    }
}
