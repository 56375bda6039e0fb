//! The search is compiled from one source for three sets of features. A copy leaves out the code of
//! the features that it lacks, which makes it up to a third faster.

use crate::problem::Features;

/// Which instances a compiled copy of the search can take.
pub trait Model {
    const FEATURES: Features;
    /// Whether there is just one vehicle type, and tours need no `RouteEvaluation`.
    const PLAIN: bool = Self::FEATURES.is_empty();
    /// Whether tasks may be unserved, and steps may insert at random.
    const GENERAL: bool = Self::FEATURES.is_all();
}

/// The capacitated problem.
pub struct Plain;

/// One load and one window for each customer, with any depots and any fleet. It takes exactly the
/// steps that [`General`] would.
pub struct Basic;

/// Everything that an instance can state.
pub struct General;

impl Model for Plain {
    const FEATURES: Features = Features::empty();
}

impl Model for Basic {
    const FEATURES: Features = Features::TIMED
        .union(Features::TIMELINE)
        .union(Features::TIGHT_WINDOWS)
        .union(Features::LONGEST_DURATION)
        .union(Features::SKILLS);
}

impl Model for General {
    const FEATURES: Features = Features::all();
}
