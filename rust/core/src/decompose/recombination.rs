//! Two plans often serve the same group of customers with different routes. Each such group is a
//! subproblem that has been solved twice, and the better solution can be kept.

use crate::problem::{Features, Instance, Node, Plan, Route, Score, SpareVehicles};

/// Replaces each group of routes of `plan` by the routes of `donor` that serve the same tasks
/// better, as far as the fleet allows. Returns whether anything changed.
pub fn recombine(instance: &Instance, plan: &mut Plan, donor: &Plan) -> bool {
    // The price of uneven durations depends on all routes, so groups cannot be compared alone.
    if instance.balance > 0.0 {
        return false;
    }
    let leader = |&stop: &Node| instance.task(stop).leader() as usize;
    let (plan_routes, mut route_of) = (plan.routes.len(), vec![None; instance.demands.len()]);
    for (route, index) in plan.routes.iter().zip(0u32..) {
        route.stops.iter().for_each(|stop| route_of[leader(stop)] = Some(index));
    }
    route_of[..instance.depots].fill(None);
    // Routes that share a task are in one group. The donor's are numbered after the plan's.
    let mut groups = DisjointSets((0..plan_routes + donor.routes.len()).collect());
    for (route, index) in donor.routes.iter().zip(plan_routes..) {
        for overlapping in route.stops.iter().filter_map(|stop| route_of[leader(stop)]) {
            groups.join(index, overlapping as usize);
        }
    }
    let mut alternatives: Vec<[Vec<&Route>; 2]> = vec![Default::default(); groups.0.len()];
    for (index, route) in plan.routes.iter().chain(&donor.routes).enumerate() {
        alternatives[groups.find(index)][usize::from(index >= plan_routes)].push(route);
    }

    // The two sides may serve different tasks. Subtracting the worth of its own tasks from each
    // side would rank them. Adding the worth of the other side's gives the same difference.
    let same_tasks =
        !instance.has(Features::TASKS) && [&*plan, donor].iter().all(|p| p.score().missed == 0.0);
    let score = |routes: &[&Route], others: &[&Route]| {
        let forgone =
            others.iter().filter(|_| !same_tasks).map(|route| instance.worth(&route.stops));
        routes.iter().map(|route| route.score).chain(forgone).sum::<Score>()
            + instance.fleet_score(routes.len())
    };
    let mut spare = SpareVehicles::new(instance, &plan.routes);
    let (mut routes, mut changed) = (Vec::new(), false);
    for [current, offered] in alternatives {
        let better = score(&offered, &current).beats(&score(&current, &offered))
            && spare.try_exchange(&current, &offered);
        routes.extend(if better { offered } else { current });
        changed |= better;
    }
    if changed {
        *plan = Plan::new(instance, routes.into_iter().cloned().collect());
    }
    changed
}

/// A union-find structure, which holds each member's parent.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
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
