//! Two plans often serve the same group of customers with different routes. Each such group is a
//! subproblem that has been solved twice, and the better solution can be kept.

use crate::model::{Instance, Plan, Route, Score, Spare};

/// Replaces each group of routes of `plan` by the routes of `donor` that serve the same customers
/// better, as far as the fleet allows. Returns whether anything changed.
pub fn recombine(instance: &Instance, plan: &mut Plan, donor: &Plan) -> bool {
    let mut route_of = vec![0u32; instance.demands.len()];
    for (route, index) in plan.routes.iter().zip(0..) {
        route.stops.iter().for_each(|&stop| route_of[stop as usize] = index);
    }
    let mut groups = Groups((0..plan.routes.len()).collect());
    for (a, b) in donor.links().map(|(a, b)| (route_of[a as usize], route_of[b as usize])) {
        if a != b {
            groups.join(a as usize, b as usize);
        }
    }
    let mut rivals: Vec<[Vec<&Route>; 2]> = vec![Default::default(); plan.routes.len()];
    for (side, routes) in [&plan.routes, &donor.routes].into_iter().enumerate() {
        for route in routes {
            rivals[groups.find(route_of[route.stops[0] as usize] as usize)][side].push(route);
        }
    }

    let score = |routes: &[&Route]| routes.iter().map(|route| route.score).sum::<Score>();
    let mut spare = Spare::new(&instance.fleet, &plan.routes);
    let (mut routes, mut changed) = (Vec::new(), false);
    for [own, offered] in rivals {
        let better = score(&offered).beats(&score(&own)) && spare.try_exchange(&own, &offered);
        routes.extend(if better { offered } else { own });
        changed |= better;
    }
    if changed {
        *plan = routes.into_iter().cloned().collect();
    }
    changed
}

/// Disjoint sets, as each member's parent.
struct Groups(Vec<usize>);

impl Groups {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
