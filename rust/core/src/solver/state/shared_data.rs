//! What never changes during a run, and so can be read by threads that outlast a round.

use super::cooling::Cooling;
use crate::problem::{Instance, Plan};
use crate::search::Neighbours;
use crate::solver::settings::Settings;

pub struct SharedData {
    pub instance: Instance,
    pub(crate) settings: Settings,
    pub(crate) neighbours: Neighbours,
    /// By node, a position in the plane, by which plans are decomposed.
    pub(crate) layout: Vec<[f64; 2]>,
    pub(crate) cooling: Cooling,
    /// The plan of the plain savings algorithm.
    pub(crate) savings: Plan,
}
