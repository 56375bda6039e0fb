//! What never changes during a run, and so can be read by threads that outlast a round.

use super::cooling::Cooling;
use crate::problem::{Instance, Plan};
use crate::search::Neighbours;
use crate::solver::settings::Settings;

pub struct SharedData {
    pub instance: Instance,
    pub(crate) settings: Settings,
    pub(crate) neighbours: Neighbours,
    pub(crate) layout: Vec<[f64; 2]>,
    pub(crate) cooling: Cooling,
    pub(crate) savings: Plan,
}
