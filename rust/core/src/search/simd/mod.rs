//! Stops and distances laid out for vector instructions, so that an insertion scan prices seven
//! legs at once.
//!
//! - `lanes`: arithmetic on eight numbers at once, with AVX2 or portably.
//! - `stops`: a route's stops as parallel rows, from which eight load at once.
//! - `tables`: the distances and travel times of a small problem, tabulated.
//! - `legs`: one interface to leg lengths, whether looked up or computed from coordinates.

mod lanes;
mod legs;
mod stops;
mod tables;

#[cfg(target_arch = "x86_64")]
pub use lanes::{Avx2, has_avx2};
pub use lanes::{LANES, Lanes, Portable};
pub use legs::{Legs, Lookup, Points};
pub use stops::{Chunk, Stops, marked_fixed, unmarked};
pub use tables::{RoughTimes, Tables, looked_up};
