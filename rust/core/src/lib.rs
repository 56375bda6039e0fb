//! The core of dant: the D-Ant algorithm for vehicle routing, on rayon threads.
//!
//! The caller strings the steps of a round together, so that it can pass messages between them:
//!
//! ```
//! use dant_core::model::{Instance, Metric, Norm, Problem, Rounding};
//! use dant_core::round::{Batch, Fast, Master, Schedule, Settings, Share};
//! use dant_core::workers::{Halt, Workers};
//!
//! let points = vec![[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0]];
//! let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
//! let instance = Instance::new(Problem::capacitated(metric, vec![0.0, 1.0, 1.0], 2.0)).unwrap();
//! let workers = Workers::new(1, Halt::default()).unwrap();
//! let mut master = Master::new(instance, &Fast, Settings::default(), None, workers);
//!
//! let mut whole = master.whole_problem();
//! whole.run_alone(&master.run);
//! master.adopt(whole);
//! master.decompose(Schedule { progress: 1.0, budget: 150.0, workers: 1, ..Schedule::default() });
//! let mut batch = master.subproblems(Share::ALL);
//! batch.run_alone(&master.run);
//! master.reassemble(&[batch.outcomes()]).unwrap();
//! master.update_pheromone();
//! assert_eq!(master.best().score().cost, 12.0);
//! ```

pub mod ants;
pub mod constraints;
pub mod decompose;
mod filter;
#[cfg(test)]
mod fixtures;
pub mod graft;
pub mod model;
pub mod random;
pub mod round;
pub mod search;
pub mod workers;
