//! Grafts: a plan takes over some routes or legs of another.

mod draft;
mod scent;
mod stock;

pub use scent::Scent;
pub use stock::{Patch, Stock};
