//! The centre of gravity of each route.

use crate::problem::{DEPOT, Plan};

#[derive(Clone, Copy, Debug)]
pub struct Centroid {
    /// The route's index in its plan.
    pub route: usize,
    pub customers: usize,
    /// The mean position of the route's stops, relative to the depot.
    pub position: [f64; 2],
}

impl Centroid {
    pub fn angle(&self) -> f64 {
        libm::atan2(self.position[1], self.position[0])
    }
}

/// The centroid of each route. `layout` holds each node's position in the plane.
pub fn centroids(plan: &Plan, layout: &[[f64; 2]]) -> Vec<Centroid> {
    let centroid = |(route, stops): (usize, &[u32])| {
        let sum = stops.iter().fold([0.0; 2], |[x, y], &stop| {
            [x + layout[stop as usize][0], y + layout[stop as usize][1]]
        });
        let position = [0, 1].map(|i| sum[i] / stops.len() as f64 - layout[DEPOT as usize][i]);
        Centroid { route, customers: stops.len(), position }
    };
    plan.routes.iter().map(|route| &route.stops[..]).enumerate().map(centroid).collect()
}

/// The number of leading `centroids` that together hold closest to `share` of all their customers.
pub(super) fn cut(centroids: &[Centroid], share: f64) -> usize {
    let mut wanted =
        share * centroids.iter().map(|centroid| centroid.customers).sum::<usize>() as f64;
    let taken = centroids.iter().take_while(|centroid| {
        wanted -= centroid.customers as f64;
        wanted > -(centroid.customers as f64) / 2.0
    });
    taken.count()
}
