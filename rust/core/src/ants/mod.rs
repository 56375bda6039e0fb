//! The savings-based ant system of the paper's section 3, and the first plan of every run.
//!
//! | file | job |
//! |---|---|
//! | `savings` | The savings list (equation 8), and each merge's weight for equation 9. |
//! | `ant` | One ant's construction, which draws its merges by equation 9. |
//! | `pheromone` | The trails and their update (equation 10). |
//! | `colony` | An iteration: ants build and improve plans, and the best lay pheromone. |
//! | `dispatch` | Assigns vehicles to routes, and adds the tasks that they leave out. |
//! | `shipment_chains` | Adds thousands of shipments to very long routes. |
//! | `start` | The first plan, by the plain savings algorithm or by sequential insertion. |
//! | `sequential` | Sequential insertion, for problems with limits that ants do not know. |
//! | `vehicle_choice` | The vehicle on which sequential insertion starts a route. |
//! | `next_fit` | Finishes a first plan that a halt has cut short. |
//! | `equations` | Tests of equations 8 to 10 on three customers. |
//! | `tests` | Tests of first plans, on random days. |

mod ant;
mod colony;
mod dispatch;
#[cfg(test)]
mod equations;
mod next_fit;
mod pheromone;
mod savings;
mod sequential;
mod shipment_chains;
mod start;
#[cfg(test)]
mod tests;
mod vehicle_choice;

pub use ant::Ant;
pub use colony::{Colony, ColonySettings};
pub use dispatch::{dispatch, plan_from_routes, squeeze};
pub use next_fit::next_fit;
pub use pheromone::{Pheromone, Trails};
pub use savings::{Attraction, Savings};
pub use start::{first_plan, savings_plan};
