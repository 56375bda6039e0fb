//! Unserved tasks: the value of serving each, and which of them a step tries to serve.
//!
//! A wanted task is one that is to be served at any cost, and not merely for its prize. While it
//! stays unserved its urgency rises, so that it displaces easier tasks, which then find room
//! elsewhere (after the fleet minimisation of Christiaens and Vanden Berghe, 2020).

use crate::problem::{Instance, Node, Task, entry};
use crate::random::Random;
use crate::search::ruin::MOST_REMOVED;
use crate::search::run::{AbsencePrice, AnnealingRun};
use crate::search::simd::Legs;
use crate::search::state::{Model, Objective, Tours};
use crate::tuning::{ANNEALING, RUIN_RECREATE};

/// By node, the urgency of its task: value = base value × (1 + urgency) + prize. An empty list
/// means zero for all.
pub type Urgencies = Vec<f32>;

/// The largest factor in base value = unit × factor. With a larger one, costs would be lost in the
/// rounding of the values.
const MOST_WEIGHT: f64 = 1e9;

#[derive(Default)]
pub struct UnservedTasks {
    /// The leaders of the wanted tasks that were unserved at the last update.
    waiting: Vec<Node>,
    /// By node, the value of serving it, without its prize and its urgency.
    base_values: Vec<f64>,
    urgencies: Urgencies,
    /// The share of each urgency that fades in one step for each customer.
    fading: f32,
}

impl UnservedTasks {
    /// The unserved tasks and the objective of a run. Limits are hard if the start plan is feasible
    /// and leaves a wanted task unserved, or if the run puts a price on absence.
    pub fn new(run: &AnnealingRun) -> (Self, Objective) {
        let (instance, score) = (run.instance, run.start.score());
        if !score.is_feasible() || score.is_complete() && run.absence_price.is_none() {
            let values =
                instance.extras.prizes.iter().map(|prize| run.prize_factor * prize).collect();
            return (
                Self::default(),
                Objective { values, balance_penalty: run.balance_penalty, hard: false },
            );
        }
        let mut unserved_tasks = Self::by_merit(instance);
        if let Some(urgencies) = run.urgencies {
            let waiting = run.start.unserved_wanted(instance);
            let softened = unserved_tasks.soften(instance, &waiting, run.progress);
            let crowded = waiting.len() as f64
                > RUIN_RECREATE.most_unserved_share_for_urgency * instance.customers().len() as f64;
            if !(softened && crowded) {
                unserved_tasks.urgencies = urgencies.to_vec();
            }
        }
        if let Some(AbsencePrice { price, fading }) = run.absence_price {
            let values = unserved_tasks.base_values.iter_mut().filter(|value| **value > 0.0);
            values.for_each(|value| *value = price);
            unserved_tasks.fading = fading;
        }
        let objective = Objective {
            balance_penalty: run.balance_penalty,
            ..unserved_tasks.objective(instance)
        };
        (unserved_tasks, objective)
    }

    /// With the true values, which rank plans as their scores do, and without urgencies.
    pub fn by_merit(instance: &Instance) -> Self {
        Self { base_values: base_values(instance, |weight| weight), ..Self::default() }
    }

    /// Scales priorities down to where the annealing can trade them against each other. At their
    /// true values, it would keep the first choice of tasks that no single step improves. Returns
    /// whether any `waiting` task has a priority; if none has, nothing changes.
    fn soften(&mut self, instance: &Instance, waiting: &[Node], progress: f64) -> bool {
        let ranks = waiting.iter().map(|&leader| instance.tasks.weight(leader) - 1.0);
        let ranks: Vec<_> = ranks.filter(|&rank| rank > 0.0).collect();
        if !ranks.is_empty() {
            let mean = ranks.iter().sum::<f64>() / ranks.len() as f64;
            let scale = RUIN_RECREATE.soft_priority_scale
                * libm::pow(RUIN_RECREATE.soft_priority_growth, progress);
            self.base_values = base_values(instance, |weight| {
                scale * (RUIN_RECREATE.soft_priority_base + (weight - 1.0) / mean)
            });
        }
        !ranks.is_empty()
    }

    /// The objective with hard limits and the current values.
    pub fn objective(&self, instance: &Instance) -> Objective {
        let values = (0..instance.nowhere()).map(|node| self.value(instance, node)).collect();
        Objective { hard: true, values, ..Objective::default() }
    }

    fn value(&self, instance: &Instance, node: Node) -> f64 {
        let urgency = f64::from(entry(&self.urgencies, node));
        self.base_values[node as usize] * (1.0 + urgency) + entry(&instance.extras.prizes, node)
    }

    /// Lists the wanted tasks that are unserved, and raises their urgencies.
    pub fn update<L: Legs, M: Model>(&mut self, tours: &mut Tours<L, M>) {
        if !tours.objective.hard {
            return;
        }
        let instance = tours.instance;
        let waits = |&leader: &Node| {
            instance.tasks.is_wanted(leader) && is_unserved(tours, instance.task(leader))
        };
        self.waiting.clear();
        self.waiting.extend(instance.leaders().filter(waits));
        if self.urgencies.is_empty() {
            return;
        }
        if self.fading > 0.0 {
            let steps_each = ANNEALING.steps_per_update as f32 / instance.customers().len() as f32;
            for node in instance.customers() {
                self.urgencies[node as usize] /= 1.0 + self.fading * steps_each;
                tours.objective.values[node as usize] = self.value(instance, node);
            }
        }
        for &leader in &self.waiting {
            for &node in instance.task(leader).customers() {
                self.urgencies[node as usize] += RUIN_RECREATE.urgency_increment;
                tours.objective.values[node as usize] = self.value(instance, node);
            }
        }
    }

    /// The nodes whose urgency is above zero, each with its urgency.
    pub fn raised_urgencies(&self) -> Vec<(Node, f32)> {
        (0..).zip(self.urgencies.iter().copied()).filter(|&(_, urgency)| urgency > 0.0).collect()
    }

    /// A random wanted task that was unserved at the last update. Valuable tasks are more likely.
    #[inline(always)]
    pub fn draw(&self, random: &mut Random) -> Option<Node> {
        match self.waiting.len() {
            0 => None,
            count => {
                let drawn = (0..RUIN_RECREATE.unserved_tournament_size)
                    .map(|_| self.waiting[random.below(count)]);
                drawn.max_by(|&a, &b| {
                    self.base_values[a as usize].total_cmp(&self.base_values[b as usize])
                })
            }
        }
    }

    /// A random stop of such a task, so that a step makes room for a delivery as often as for its
    /// pickup.
    #[inline(always)]
    pub fn draw_stop(&self, instance: &Instance, random: &mut Random) -> Option<Node> {
        let task = instance.task(self.draw(random)?);
        Some(task.customers()[random.below(task.customers().len())])
    }

    /// Adds some unserved tasks to the `leaders` that a step is to insert: that of its centre, some
    /// of its neighbours' tasks, and some wanted tasks from anywhere.
    #[inline(always)]
    pub fn add_to_step<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        centre: Node,
        neighbours: &[Node],
        leaders: &mut Vec<Node>,
        random: &mut Random,
    ) {
        let instance = tours.instance;
        let mut add = |node: Node| {
            let task = instance.task(node);
            let open = is_unserved(tours, task)
                && node as usize >= instance.depots
                && (tours.objective.hard || instance.tasks.weight(node) == 0.0)
                && !instance.tasks.is_unservable(node)
                && leaders.len() < MOST_REMOVED
                && !leaders.contains(&task.leader());
            leaders.extend(open.then_some(task.leader()));
            open
        };
        add(centre);
        let mut near = random.below(RUIN_RECREATE.most_unserved_near + 1);
        let least = RUIN_RECREATE.least_unserved_near_chance;
        let share = least + (1.0 - least) * random.unit();
        for &other in neighbours {
            if near == 0 {
                break;
            }
            if tours.position(other).is_none() && random.chance(share) {
                near -= usize::from(add(other));
            }
        }
        for _ in 0..random.below(RUIN_RECREATE.most_unserved_anywhere + 1) {
            self.draw(random).map(&mut add);
        }
    }
}

/// By node, the value of serving it: a unit that exceeds any insertion's cost × `rate` of its
/// weight. A required task counts for more than all optional tasks together.
fn base_values(instance: &Instance, rate: impl Fn(f64) -> f64) -> Vec<f64> {
    let trips = instance.fleet.iter().map(|vehicle| {
        let wage = vehicle.extras.duration_cost + vehicle.extras.overtime_cost;
        let hours = wage * instance.time_unit() * vehicle.extras.pace;
        vehicle.fixed_cost
            + RUIN_RECREATE.round_trips_per_task
                * (vehicle.distance_cost * instance.twice_longest_leg()
                    + RUIN_RECREATE.round_trip_duration * hours)
    });
    let prizes = instance.extras.prizes.iter().copied().fold(0.0, f64::max);
    let unit = (trips.fold(1e-100, f64::max)
        + RUIN_RECREATE.prizes_per_task * (prizes + instance.most_preference_cost())
        + most_lateness_cost(instance))
        * (1.0 + instance.balance);
    let above_optional = 1.0 + instance.empty_plan_score().skipped;
    let base_value = |node: Node| {
        let tier = if instance.tasks.is_optional(node) { 1.0 } else { above_optional };
        let counts = instance.is_customer(node) && instance.tasks.weight(node) > 0.0;
        if counts {
            unit * (tier * rate(instance.tasks.weight(node))).min(MOST_WEIGHT)
        } else {
            0.0
        }
    };
    (0..instance.nowhere()).map(base_value).collect()
}

/// What the lateness that one task causes may cost: its vehicle waits for the last window of all,
/// makes a round trip, and is then late for some stops on the dearest terms.
fn most_lateness_cost(instance: &Instance) -> f64 {
    let (costs, most) = (&instance.extras.lateness_costs, &instance.extras.max_lateness);
    if costs.is_empty() {
        return 0.0;
    }
    let last_opening = instance.windows.iter().fold(0.0, |last, window| window[0].max(last));
    let delay = last_opening + RUIN_RECREATE.round_trip_duration * instance.time_unit();
    let dearest = costs.iter().zip(most).map(|(cost, most)| cost * most.min(delay));
    RUIN_RECREATE.late_stops_per_task * dearest.fold(0.0, f64::max)
}

/// Whether no customer of the task was on a tour at the last commit.
#[inline(always)]
pub fn is_unserved<L: Legs, M: Model>(tours: &Tours<L, M>, task: Task) -> bool {
    task.customers().iter().all(|&node| tours.position(node).is_none())
}
