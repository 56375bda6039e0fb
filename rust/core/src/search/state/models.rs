//! The search is compiled twice from one source: for any instance, and for the plain case.

/// Which features a compiled copy of the search supports.
pub trait Model {
    /// Whether the copy omits all code but that for `Instance::is_plain` with one vehicle type.
    const PLAIN: bool;
}

/// The capacitated problem, whose tours need no `RouteEvaluation`.
pub struct Plain;

/// Everything that an instance can state.
pub struct General;

impl Model for Plain {
    const PLAIN: bool = true;
}

impl Model for General {
    const PLAIN: bool = false;
}
