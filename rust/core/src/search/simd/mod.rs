mod lanes;
mod legs;
mod stops;
mod tables;

#[cfg(target_arch = "x86_64")]
pub use lanes::{Avx2, has_avx2};
pub use lanes::{LANES, Lanes, Portable};
pub use legs::{Legs, Lookup, Points, looked_up};
pub use stops::{Stops, marked_fixed, unmarked};
pub use tables::{Tables, TwoWay};
