pub mod ants;
pub mod decompose;
pub mod model;
pub mod random;
pub mod round;
pub mod search;
mod tune;
pub mod workers;
