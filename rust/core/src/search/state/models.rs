//! How much of the model a compiled copy of the search knows. The rest is compiled away.

pub trait Model {
    /// One vehicle type and no timing.
    const PLAIN: bool = false;
    /// Every constraint, through a ledger for each tour, and tasks that may stay unserved.
    const FULL: bool = false;
}

pub struct Plain;

/// One depot, one kind of load and one window for each customer, all of whom are served.
pub struct Basic;

pub struct Full;

impl Model for Plain {
    const PLAIN: bool = true;
}

impl Model for Basic {}

impl Model for Full {
    const FULL: bool = true;
}
