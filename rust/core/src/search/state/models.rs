//! The three models for which the search is compiled. Each copy omits the code that its model does
//! not need.

/// Which features a compiled copy of the search supports. With neither flag, it is the basic model.
pub trait Model {
    /// One vehicle type and no timing.
    const PLAIN: bool = false;
    /// Every constraint, through a `RouteEvaluation` for each tour, and tasks that may stay
    /// unserved.
    const FULL: bool = false;
}

/// The capacitated problem: the basic model with one vehicle type and no timing.
pub struct Plain;

/// One depot, one kind of load and one window for each customer, all of whom are served.
pub struct Basic;

/// Everything that an instance can state.
pub struct Full;

impl Model for Plain {
    const PLAIN: bool = true;
}

impl Model for Basic {}

impl Model for Full {
    const FULL: bool = true;
}
