//! A rule that a plan breaks, or that every plan must break.

use super::node::Node;

/// What a finding is about. Python has a message for each rule, under its name in snake case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    // Rules that a plan breaks.
    Unserved,
    Repeated,
    /// No customer of a required group is served.
    GroupUnserved,
    /// Two customers of a group are served.
    GroupServedTwice,
    /// A shipment's stops are not on one route.
    Split,
    /// A shipment is delivered before it is picked up.
    Reversed,
    /// More vehicles of a type are used than there are.
    Vehicles,
    /// More vehicles are used in all than are allowed.
    MaxVehicles,
    // Rules that a route breaks.
    Load,
    Duration,
    /// A stop, or the end depot, is reached after its window has closed.
    Late,
    /// A stop is reached after all the lateness that it permits.
    TooLate,
    /// A shipment is on board for too long.
    Ride,
    /// A leg needs absurdly many rests.
    Rests,
    /// The route ends after the driver's shift.
    Shift,
    /// The route cannot leave before its depot closes, as when its goods are released too late.
    Release,
    Break,
    /// Too much is on board during a break. The finding's `node` is the kind of load.
    BreakLoad,
    /// The route drives a forbidden leg.
    Forbidden,
    Backhaul,
    /// The vehicle may not serve the customer.
    Unqualified,
    Stops,
    Distance,
    Driving,
    /// The vehicle may not reload at this depot.
    ReloadDepot,
    /// The route reloads too often.
    TooManyReloads,
    // Obstacles: reasons why no plan can serve a customer, or all of them.
    /// The required loads exceed the capacity of the whole fleet.
    FleetTooSmall,
    /// They exceed the capacity of as many vehicles as are allowed.
    AllowedVehiclesTooSmall,
    /// The vehicles that can carry the heavy customers are too small together.
    LargeVehiclesTooSmall,
    /// Each of too many customers needs a large vehicle of its own.
    TooManyBulkyLoads,
    /// No vehicle is qualified for the customer.
    NoQualifiedVehicle,
    /// The customer's load fits no vehicle.
    TooHeavy,
    /// No permitted legs lead to the customer and back.
    Unreachable,
    /// Even the quickest route through the customer outlasts every vehicle that could carry it.
    TooFar,
    /// No vehicle reaches the customer before its window closes.
    WindowUnreachable,
    /// No vehicle gets back from the customer before its shift or its depot's hours end.
    ReturnTooLate,
}

/// A broken rule, where it is broken, and the `value` that passes its `limit`. Fields that a rule
/// does not use are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finding {
    pub rule: Rule,
    /// The index of a route among those that were checked, or of a vehicle type.
    pub index: usize,
    pub node: Node,
    /// A second node, a kind of load, or a break.
    pub other: u32,
    pub value: f64,
    pub limit: f64,
}

impl Rule {
    pub(crate) fn at(self, node: Node) -> Finding {
        Finding { rule: self, index: 0, node, other: 0, value: 0.0, limit: 0.0 }
    }

    pub(crate) fn exceeding(self, value: f64, limit: f64) -> Finding {
        self.at(0).exceeding(value, limit)
    }
}

impl Finding {
    pub(crate) fn exceeding(self, value: f64, limit: f64) -> Self {
        Self { value, limit, ..self }
    }

    pub(crate) fn with_other(self, other: u32) -> Self {
        Self { other, ..self }
    }
}
