//! The prices of breaking a limit, which each tour adapts so that the walk stays near feasibility.

use serde::{Deserialize, Serialize};

use crate::model::{Instance, Plan};
use crate::t;

/// The price of one unit of overload and of overtime.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Penalties {
    pub load: f64,
    pub time: f64,
}

/// The rule by which penalties rise and fall.
pub struct Tariff {
    /// Those of a new tour, towards which all others drift.
    pub usual: Penalties,
    /// What a unit of load and of time costs in the plan, on average.
    worth: Penalties,
    rise: f64,
    fall: f64,
}

impl Tariff {
    /// `known` are the penalties of the plan's routes, if it has been annealed before.
    pub fn new(instance: &Instance, plan: &Plan, known: &[Penalties], budget: f64) -> Self {
        let (cost, routes) =
            (plan.score().cost.max(1e-9 * instance.far()), plan.routes.len() as f64);
        let load = instance.demands.iter().sum::<f64>().max(instance.load_unit());
        let worth = Penalties { load: cost / load, time: cost / (instance.time_unit() * routes) };
        let mean = |part: fn(&Penalties) -> f64| {
            libm::exp(known.iter().map(part).map(libm::log).sum::<f64>() / known.len() as f64)
        };
        let usual = match known {
            [] => Penalties { load: t!("S0", 3) * worth.load, time: t!("ST", 10) * worth.time },
            _ => Penalties { load: mean(|own| own.load), time: mean(|own| own.time) },
        };
        let share = (t!("BROKEN", 1.2) / routes).min(0.5);
        let rise = (t!("RATE", 0.01) * (10_000.0 / budget).sqrt()).clamp(t!("RATE", 0.01), 0.07);
        Self { usual, worth, rise, fall: rise * share / (1.0 - share) }
    }

    /// A tour's next penalties, given whether it is overloaded and whether it is late.
    #[inline(always)]
    pub fn adapt(&self, old: Penalties, [overloaded, late]: [bool; 2]) -> Penalties {
        let next = |penalty: f64, broken: bool, worth: f64, usual: f64| {
            let drift = 1.0 + t!("PULL", 1) * self.fall * (usual - penalty) / usual.max(penalty);
            let factor = if broken { 1.0 + self.rise } else { 1.0 - self.fall };
            (penalty * drift * factor).clamp(1e-2 * worth, 1e5 * worth)
        };
        Penalties {
            load: next(old.load, overloaded, self.worth.load, self.usual.load),
            time: next(old.time, late, self.worth.time, self.usual.time),
        }
    }
}
