//! A route while it is checked.

use crate::problem::{Finding, Node, Problem, Rule, VehicleType};

/// The share of a limit by which a value may pass it, to allow for rounding errors.
const TOLERANCE: f64 = 1e-10;

pub fn exceeds(value: f64, limit: f64) -> bool {
    value > limit + limit.abs() * TOLERANCE
}

/// A route being checked, and the violations found so far.
pub struct RouteCheck<'a> {
    pub problem: &'a Problem,
    pub vehicle: &'a VehicleType,
    pub stops: &'a [Node],
    pub findings: Vec<Finding>,
}

impl RouteCheck<'_> {
    pub fn require_at_most(&mut self, rule: Rule, value: f64, limit: f64) {
        if exceeds(value, limit) {
            self.findings.push(rule.exceeding(value, limit));
        }
    }

    pub fn is_reload(&self, stop: Node) -> bool {
        (stop as usize) < self.problem.depots
    }
}
