//! Routes, and the order of merit among sets of them.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::{Instance, Node};

/// Lower is better: first by how far the limits are broken, then by cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Score {
    pub excess: f64,
    pub cost: f64,
}

impl Score {
    pub fn is_feasible(&self) -> bool {
        self.excess == 0.0
    }

    pub fn rank(&self, other: &Score) -> Ordering {
        self.excess.total_cmp(&other.excess).then(self.cost.total_cmp(&other.cost))
    }

    /// Better by more than the noise of adding up in another order.
    pub fn beats(&self, other: &Score) -> bool {
        const MARGIN: f64 = 1.0 - 1e-12;
        self.excess < other.excess * MARGIN
            || (self.excess <= other.excess && self.cost < other.cost * MARGIN)
    }
}

impl std::iter::Sum for Score {
    fn sum<I: Iterator<Item = Score>>(scores: I) -> Score {
        scores.fold(Score::default(), |a, b| Score {
            excess: a.excess + b.excess,
            cost: a.cost + b.cost,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    /// The index of the vehicle's type in the fleet.
    pub vehicle: usize,
    /// Customers in driving order; never empty.
    pub stops: Vec<Node>,
    pub score: Score,
}

impl Route {
    pub fn new(instance: &Instance, vehicle: usize, stops: Vec<Node>) -> Self {
        let score = instance.score(vehicle, &instance.summarise(&stops));
        Self { vehicle, stops, score }
    }
}

/// Routes that serve every customer once within the fleet's counts. They may break other limits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub routes: Vec<Route>,
}

impl Plan {
    pub fn score(&self) -> Score {
        self.routes.iter().map(|route| route.score).sum()
    }

    /// Whether this is a plan of `instance` as the type promises, with true scores.
    pub fn fits(&self, instance: &Instance) -> bool {
        let mut unserved = vec![true; instance.demands.len()];
        let mut left: Vec<_> =
            instance.fleet.iter().map(|v| 0..v.count.unwrap_or(usize::MAX)).collect();
        let mut serve =
            |&stop: &Node| stop > 0 && unserved.get_mut(stop as usize).is_some_and(std::mem::take);
        let fits = |route: &Route| {
            !route.stops.is_empty()
                && route.stops.iter().all(&mut serve)
                && left.get_mut(route.vehicle).and_then(Iterator::next).is_some()
                && route.score == instance.score(route.vehicle, &instance.summarise(&route.stops))
        };
        self.routes.iter().all(fits) && !unserved[1..].contains(&true)
    }

    /// Every pair of customers that are served one after the other.
    pub fn links(&self) -> impl Iterator<Item = (Node, Node)> {
        self.routes.iter().flat_map(|route| route.stops.windows(2).map(|pair| (pair[0], pair[1])))
    }
}

impl FromIterator<Route> for Plan {
    fn from_iter<I: IntoIterator<Item = Route>>(routes: I) -> Self {
        Plan { routes: routes.into_iter().collect() }
    }
}
