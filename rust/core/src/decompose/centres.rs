//! The centre of gravity of each route.

use crate::problem::{DEPOT, Plan};

#[derive(Clone, Copy, Debug)]
pub struct Centre {
    /// The route's index in its plan.
    pub route: usize,
    pub customers: usize,
    /// The mean position of the route's stops, relative to the depot.
    pub position: [f64; 2],
}

impl Centre {
    pub fn angle(&self) -> f64 {
        libm::atan2(self.position[1], self.position[0])
    }
}

/// The centre of each route. `layout` holds each node's position in the plane.
pub fn centres(plan: &Plan, layout: &[[f64; 2]]) -> Vec<Centre> {
    let centre = |(route, stops): (usize, &[u32])| {
        let sum = stops.iter().fold([0.0; 2], |[x, y], &stop| {
            [x + layout[stop as usize][0], y + layout[stop as usize][1]]
        });
        let position = [0, 1].map(|i| sum[i] / stops.len() as f64 - layout[DEPOT as usize][i]);
        Centre { route, customers: stops.len(), position }
    };
    plan.routes.iter().map(|route| &route.stops[..]).enumerate().map(centre).collect()
}

/// The number of leading `centres` that together hold closest to `share` of all their customers.
pub(super) fn cut(centres: &[Centre], share: f64) -> usize {
    let mut wanted = share * centres.iter().map(|centre| centre.customers).sum::<usize>() as f64;
    let taken = centres.iter().take_while(|centre| {
        wanted -= centre.customers as f64;
        wanted > -(centre.customers as f64) / 2.0
    });
    taken.count()
}
