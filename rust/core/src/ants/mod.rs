//! The savings-based ant system of the paper's section 3.

mod ant;
mod colony;
mod dispatch;
#[cfg(test)]
mod equations;
mod next_fit;
mod pheromone;
mod savings;
mod start;

pub use ant::Ant;
pub use colony::{Colony, ColonySettings};
pub use dispatch::{adopt, dispatch, squeeze};
pub use next_fit::next_fit;
pub use pheromone::{Pheromone, Trails};
pub use savings::{Attraction, Savings};
pub use start::savings_plan;
