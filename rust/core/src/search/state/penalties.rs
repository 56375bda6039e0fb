//! The penalties on violating a limit. Each tour adapts its own, so that the search stays near
//! feasible plans.

use serde::{Deserialize, Serialize};

use crate::evaluate::Violations;
use crate::evaluate::constraints::loads;
use crate::problem::{Instance, Plan};
use crate::tuning::ANNEALING;

/// The factor on penalties under hard limits, so that any violation costs more than a task is worth.
pub const PROHIBITIVE: f64 = 1e100;

/// The charge for one unit of overload, and for one unit of time violation.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Penalties {
    pub load: f64,
    pub time: f64,
}

impl Penalties {
    /// The geometric mean.
    pub fn mean(all: impl IntoIterator<Item = Self>) -> Self {
        let add = |[load, time, count]: [f64; 3], penalties: Self| {
            [load + libm::log(penalties.load), time + libm::log(penalties.time), count + 1.0]
        };
        let [load, time, count] = all.into_iter().fold([0.0; 3], add);
        Self { load: libm::exp(load / count), time: libm::exp(time / count) }
    }

    pub fn are_valid(&self) -> bool {
        [self.load, self.time].iter().all(|&value| value > 0.0 && value.is_finite())
    }

    /// The total penalty on a route's violations.
    #[inline(always)]
    pub fn price_of(&self, violations: &Violations) -> f64 {
        self.load * violations.overload + self.time * violations.time_violation
    }
}

/// The rule by which penalties rise and fall.
pub struct PenaltyRule {
    /// The penalties of a new tour, towards which all others drift.
    pub usual: Penalties,
    /// The plan's mean cost for one unit of load and for one unit of time.
    unit_costs: Penalties,
    /// The share by which a penalty rises in one update while its limit is violated.
    rise: f64,
    /// The share by which it falls otherwise.
    fall: f64,
}

impl PenaltyRule {
    /// `known` holds the penalties of the plan's routes if it has been annealed before, and
    /// `budget` is the steps for each customer in the ant's whole cooling.
    pub fn new(instance: &Instance, plan: &Plan, known: &[Penalties], budget: f64) -> Self {
        let (cost, routes) = match plan.routes.len() {
            0 => (instance.fleet[0].cost(instance.twice_longest_leg()), 1.0),
            routes => (plan.route_score().cost, routes as f64),
        };
        let cost = cost.max(1e-9 * instance.twice_longest_leg());
        let stops = plan.routes.iter().flat_map(|route| &route.stops);
        let load: f64 = stops.clone().map(|&stop| loads::bulk(instance, stop)).sum();
        let load = instance.load_unit()
            * if load > 0.0 { load } else { ANNEALING.assumed_load_share * stops.count() as f64 };
        let load = load.max(instance.load_unit());
        let unit_costs =
            Penalties { load: cost / load, time: cost / (instance.time_unit() * routes) };
        let usual = match known {
            [] => Penalties {
                load: ANNEALING.first_load_penalty * unit_costs.load,
                time: ANNEALING.first_time_penalty * unit_costs.time,
            },
            _ => Penalties::mean(known.iter().copied()),
        };
        let share =
            (ANNEALING.target_infeasible_tours / routes).min(ANNEALING.most_infeasible_share);
        let rise = (ANNEALING.slowest_rise * (ANNEALING.long_budget / budget).sqrt())
            .clamp(ANNEALING.slowest_rise, ANNEALING.fastest_rise);
        let smallness = (ANNEALING.nodes_for_full_rise / instance.demands.len() as f64).min(1.0);
        let damping = if plan.score().is_feasible() { smallness * smallness.sqrt() } else { 1.0 };
        let rise = rise * damping;
        Self { usual, unit_costs, rise, fall: rise * share / (1.0 - share) }
    }

    /// A tour's next penalties, given whether it is overloaded and whether it has a time violation.
    #[inline(always)]
    pub fn adapt(&self, old: Penalties, [overloaded, late]: [bool; 2]) -> Penalties {
        let next = |penalty: f64, broken: bool, unit_cost: f64, usual: f64| {
            let drift = 1.0 + self.fall * (usual - penalty) / usual.max(penalty);
            let factor = if broken { 1.0 + self.rise } else { 1.0 - self.fall };
            (penalty * drift * factor)
                .clamp(ANNEALING.least_penalty * unit_cost, ANNEALING.most_penalty * unit_cost)
        };
        Penalties {
            load: next(old.load, overloaded, self.unit_costs.load, self.usual.load),
            time: next(old.time, late, self.unit_costs.time, self.usual.time),
        }
    }
}
