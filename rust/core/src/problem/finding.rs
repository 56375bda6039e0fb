//! A rule that a plan breaks, or that every plan must break.

use super::node::Node;

/// Python words each of these, under its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    // Of plans.
    Unserved,
    Repeated,
    /// No customer of a required group is served.
    Unchosen,
    /// Two customers of a group are served.
    Rivals,
    /// A shipment's stops are not on one route.
    Split,
    /// A shipment is delivered before it is picked up.
    Reversed,
    Vehicles,
    // Of routes.
    Load,
    Duration,
    Late,
    Shift,
    Release,
    Break,
    Forbidden,
    Backhaul,
    Unqualified,
    Stops,
    Distance,
    Driving,
    /// The vehicle may not reload at this depot.
    Reload,
    Reloads,
    // Of problems.
    /// The whole fleet is too small.
    Fleet,
    /// The vehicles that can carry the heavy customers are too small together.
    Large,
    /// Each of too many customers needs a large vehicle of its own.
    Crowded,
    /// No vehicle is qualified for the customer.
    Barred,
    Heavy,
    /// No permitted legs lead to the customer and back.
    Cutoff,
    /// Even the quickest route through the customer outlasts every vehicle that could carry it.
    Far,
    Window,
    Closed,
}

/// Fields that a rule does not use are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finding {
    pub rule: Rule,
    /// Of a route among those that were checked, or of a vehicle type.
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

    pub(crate) fn by(self, value: f64, limit: f64) -> Finding {
        self.at(0).by(value, limit)
    }
}

impl Finding {
    pub(crate) fn by(self, value: f64, limit: f64) -> Self {
        Self { value, limit, ..self }
    }

    pub(crate) fn and(self, other: u32) -> Self {
        Self { other, ..self }
    }
}
