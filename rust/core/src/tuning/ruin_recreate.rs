//! The constants of `search::ruin` and `search::insert`.

use super::declare::tuning;

tuning! {
    /// How a step removes strings of customers, and how it inserts them again.
    pub const RUIN_RECREATE: RuinRecreateTuning {
        /// Length of the longest string that is removed from one route, in customers.
        longest_string: f64 = 10.0,
    }
}
