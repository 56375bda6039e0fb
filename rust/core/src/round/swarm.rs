//! The annealed ants of the `fast` preset: whole plans that walk on from round to round.

use serde::{Deserialize, Serialize};

use crate::model::{Instance, Plan};
use crate::search::Penalties;


#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Walker {
    pub plan: Plan,
    /// Those of each route, or none before the first round.
 pub penalties: Vec<Penalties>,
}

impl Walker {
    /// Whether this could be a walker on `instance`.
    pub fn fits(&self, instance: &Instance) -> bool {
        let mut values = self.penalties.iter().flat_map(|penalties| [penalties.load, penalties.time]);
        self.plan.fits(instance)
            && [0, self.plan.routes.len()].contains(&self.penalties.len())
            && values.all(|value| value > 0.0 && value.is_finite())
    }

    pub fn new(plan: Plan) -> Self {
        Self { plan, penalties: Vec::new() }
}
}
