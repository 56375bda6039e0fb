//! What never changes during a run, and so can be read by threads that outlast a round.

use super::cooling::Cooling;
use super::settings::Settings;
use crate::model::{Instance, Neighbours, Plan};

pub struct Ground {
    pub instance: Instance,
    pub(super) settings: Settings,
    pub(super) neighbours: Neighbours,
    pub(super) layout: Vec<[f64; 2]>,
    pub(super) cooling: Cooling,
    pub(super) savings: Plan,
}
