//! A group of routes as a problem of its own: out of the whole, and back in.

use rustc_hash::FxHashMap;

use crate::model::{DEPOT, Instance, Node, Plan, Spare, VehicleType};
use crate::random::{Random, Seed};

/// Some routes of a plan, and the vehicles that may replace theirs.
#[derive(Clone, Debug)]
pub struct Subproblem {
    /// The routes' indices in the whole plan.
    pub routes: Vec<usize>,
    pub plan: Plan,
    pub fleet: Vec<VehicleType>,
    pub seed: Seed,
}

impl Subproblem {
    /// One subproblem for each group of routes. Each spare vehicle goes to one of them only, so
    /// that their plans together never exceed the fleet; those that break limits come first.
    pub fn split(
        instance: &Instance,
        plan: &Plan,
        groups: &[Vec<usize>],
        random: &mut Random,
    ) -> Vec<Subproblem> {
        let subproblem = |group: &Vec<usize>| {
            let plan: Plan = group.iter().map(|&route| plan.routes[route].clone()).collect();
            let mut fleet = instance.fleet.clone();
            for (index, vehicle) in fleet.iter_mut().enumerate() {
                let used = plan.routes.iter().filter(|route| route.vehicle == index);
                vehicle.count = vehicle.count.map(|_| used.count());
            }
            Subproblem { routes: group.clone(), plan, fleet, seed: Seed(random.bits()) }
        };
        let mut parts: Vec<_> = groups.iter().map(subproblem).collect();

        let all_feasible = plan.score().is_feasible();
        let mut takers: Vec<_> = parts
            .iter_mut()
            .filter(|part| all_feasible || !part.plan.score().is_feasible())
            .collect();
        let spare = Spare::new(&instance.fleet, &plan.routes);
        for vehicle in 0..instance.fleet.len() {
            let (first, count) = (random.below(takers.len()), takers.len());
            takers.rotate_left(first);
            for (turn, part) in takers.iter_mut().enumerate() {
                if let Some(share) = &mut part.fleet[vehicle].count {
                    *share += (spare.count(vehicle) + count - 1 - turn) / count;
                }
            }
        }
        parts
    }

    pub fn customers(&self) -> usize {
        self.plan.routes.iter().map(|route| route.stops.len()).sum()
    }

    /// The subproblem with its customers numbered from 1.
    pub fn localise(&self, whole: &Instance) -> Local {
        let mut nodes = vec![DEPOT];
        nodes.extend(self.plan.routes.iter().flat_map(|route| &route.stops));
        nodes.sort_unstable();
        let numbers: FxHashMap<_, _> = nodes.iter().copied().zip(0..).skip(1).collect();
        let instance = whole.restrict(&nodes, self.fleet.clone());
        Local {
            instance,
            plan: renumbered(self.plan.clone(), |stop| numbers[&stop]),
            nodes,
            numbers,
        }
    }
}

pub struct Local {
    pub instance: Instance,
    pub plan: Plan,
    /// The node of the whole problem that each local node is, in ascending order.
    pub nodes: Vec<Node>,
    numbers: FxHashMap<Node, Node>,
}

impl Local {
    /// The local number of a customer of the whole problem, if it takes part.
    pub fn number(&self, customer: Node) -> Option<Node> {
        self.numbers.get(&customer).copied()
    }

    /// A local plan in the numbering of the whole problem.
    pub fn restore(&self, plan: Plan) -> Plan {
        renumbered(plan, |stop| self.nodes[stop as usize])
    }
}

fn renumbered(mut plan: Plan, number: impl Fn(Node) -> Node) -> Plan {
    let stops = plan.routes.iter_mut().flat_map(|route| &mut route.stops);
    stops.for_each(|stop| *stop = number(*stop));
    plan
}
