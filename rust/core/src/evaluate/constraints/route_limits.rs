//! Limits on a route's sums: its stops, reloads, distance and driving time.

use crate::evaluate::route_view::{Addition, Drive};
use crate::problem::{Node, larger, lenient};

/// What a route takes, roughly, in longest legs.
const ROUTE_TIME: f64 = 4.0;

/// Distance and driving stay zero where they are not limited.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allowances {
    stops: f64,
    reloads: f64,
    distance: f64,
    driving: f64,
}

/// A forbidden leg counts as none, since its lateness is counted.
#[inline(always)]
fn length(drive: &Drive, from: Node, to: Node) -> f64 {
    let length = drive.instance.length(drive.vehicle.terms.profile, from, to);
    if length.is_finite() { length } else { 0.0 }
}

impl Allowances {
    #[inline(always)]
    pub fn of(drive: &Drive) -> Self {
        let mut reloads = 0.0;
        if !drive.vehicle.terms.reloads.is_empty() {
            reloads = (1..drive.last()).filter(|&at| drive.is_depot(at)).count() as f64;
        }
        let stops = (drive.last() - 1) as f64 - reloads;
        Self { stops, reloads, ..Self::default() }
            .with_legs(drive, |leg| drive.nodes.windows(2).map(|ends| leg(ends[0], ends[1])).sum())
    }

    #[inline(always)]
    pub fn with_stops(self, count: u32) -> Self {
        Self { stops: self.stops + f64::from(count), ..self }
    }

    #[inline(always)]
    pub fn with(mut self, drive: &Drive, addition: &Addition) -> Self {
        for (_, node) in addition.stops() {
            match drive.instance.customers().contains(&node) {
                true => self.stops += 1.0,
                false => self.reloads += 1.0,
            }
        }
        self.with_legs(drive, |leg| addition.detour(drive.nodes, leg))
    }

    /// `sum` adds up some value of the legs in question.
    #[inline(always)]
    fn with_legs(mut self, drive: &Drive, sum: impl Fn(&dyn Fn(Node, Node) -> f64) -> f64) -> Self {
        if drive.vehicle.terms.max_distance.is_finite() {
            self.distance += sum(&|from, to| length(drive, from, to));
        }
        if drive.vehicle.terms.max_driving.is_finite() {
            self.driving += sum(&|from, to| larger(drive.travel(from, to), 0.0));
        }
        self
    }

    /// A stop or a reload too many weighs as much as the largest demand.
    #[inline(always)]
    pub fn overload(&self, drive: &Drive) -> f64 {
        let terms = &drive.vehicle.terms;
        let over = larger(self.stops - terms.max_stops, 0.0)
            + larger(self.reloads - terms.max_reloads, 0.0);
        over * drive.instance.load_unit()
    }

    /// The share of the distance that is too much counts as that share of a route's time.
    #[inline(always)]
    pub fn overtime(&self, drive: &Drive) -> f64 {
        let (instance, terms) = (drive.instance, &drive.vehicle.terms);
        let mut over = larger(self.driving - lenient(terms.max_driving), 0.0);
        if self.distance > lenient(terms.max_distance) {
            over += (1.0 - terms.max_distance / self.distance) * ROUTE_TIME * instance.time_unit();
        }
        over
    }
}
