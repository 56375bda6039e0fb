//! Contraction: how a subproblem represents the parts of its routes that it leaves out.
//!
//! What is left out becomes a fixed edge, which the search may not remove. The stops at its ends
//! carry its loads, its timing and its needs as their own.

use super::fleet::VehicleType;
use super::node::{Node, entry};
use super::stated::Problem;

/// The fixed edge at a stop. It takes no travel time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FixedEdge {
    #[default]
    None,
    /// The edge joins the stop to another, and has this length. It may be driven in either
    /// direction if `Instance::is_reversible`.
    With(Node, f64),
    /// The stop is pinned to the start of its route, by an edge of this length.
    Start(f64),
    /// Likewise, to the end of its route.
    End(f64),
}

impl FixedEdge {
    /// Whether the edge pins its stop to the start or to the end of a route.
    pub fn is_pin(self) -> bool {
        matches!(self, FixedEdge::Start(_) | FixedEdge::End(_))
    }
}

/// How a subproblem differs from the nodes that it takes from the whole. Its nodes are local.
#[derive(Clone, Debug, Default)]
pub struct Contraction {
    pub stops: Vec<ContractedStop>,
    /// Pairs of those stops that must stay on one route and in this order. Each becomes a shipment
    /// of no amount.
    pub links: Vec<[Node; 2]>,
}

/// A stop that also stands for something that is left out. It is a required task of its own,
/// whatever task it is part of in the whole.
#[derive(Clone, Debug, Default)]
pub struct ContractedStop {
    pub node: Node,
    pub fixed_edge: FixedEdge,
    /// By kind of load.
    pub loads: Vec<StopLoad>,
    /// This and `setup` replace the stop's times in every service profile. So the stop must stay on
    /// vehicles with the profile from which they were taken.
    pub service_time: f64,
    pub setup: f64,
    /// Its one window, or `None` if it keeps its own.
    pub window: Option<[f64; 2]>,
    pub release: f64,
    /// What it needs of a vehicle, or `None` if it keeps its own need.
    pub need: Option<u32>,
    pub hidden: HiddenTotals,
    /// By vehicle type, the preference costs of the stops that it hides. It keeps its own as well.
    pub hidden_preference_costs: Vec<f64>,
}

/// What a stop delivers, collects and ships of one kind of load.
#[derive(Clone, Copy, Debug, Default)]
pub struct StopLoad {
    pub delivered: f64,
    pub collected: f64,
    pub shipped: f64,
}

/// What a contracted stop adds to the sums on which a vehicle may have limits. A fixed edge itself
/// adds nothing to them.
#[derive(Clone, Copy, Debug, Default)]
pub struct HiddenTotals {
    pub stops: f64,
    pub distance: f64,
    pub driving: f64,
}

impl ContractedStop {
    /// A customer with its own loads, and its times on a vehicle.
    pub fn of(problem: &Problem, vehicle: &VehicleType, node: Node) -> Self {
        let load = |kind| {
            let amounts = problem.amounts(kind);
            let [delivered, collected, shipped] =
                [amounts.delivered, amounts.collected, amounts.shipped].map(|all| entry(all, node));
            StopLoad { delivered, collected, shipped }
        };
        Self {
            node,
            loads: (0..problem.load_kinds()).map(load).collect(),
            service_time: problem.service_time(vehicle, node),
            setup: problem.setup(vehicle, node),
            release: entry(&problem.extras.releases, node),
            ..Self::default()
        }
    }

    /// Gives its node in `problem` these loads, times and needs, and takes away its prize.
    pub(super) fn write_to(&self, problem: &mut Problem) {
        let (node, nodes, kinds) = (self.node as usize, problem.demands.len(), self.loads.len());
        // A list stays empty for as long as it holds only zeros.
        let set = |list: &mut Vec<f64>, value: f64| {
            if value != 0.0 || !list.is_empty() {
                list.resize(nodes, 0.0);
                list[node] = value;
            }
        };
        let extras = &mut problem.extras;
        let demands = [&mut problem.demands].into_iter().chain(&mut extras.more_demands);
        for (kind, (load, demands)) in self.loads.iter().zip(demands).enumerate() {
            demands[node] = load.delivered;
            let others =
                [(&mut extras.collections, load.collected), (&mut extras.shipped, load.shipped)];
            for (lists, amount) in others {
                if amount != 0.0 || !lists.is_empty() {
                    lists.resize(kinds, Vec::new());
                    set(&mut lists[kind], amount);
                }
            }
        }
        problem.service_times[node] = self.service_time;
        set(&mut extras.setups, self.setup);
        for profile in &mut extras.service_profiles {
            profile.service_times[node] = self.service_time;
            set(&mut profile.setups, self.setup);
        }
        set(&mut extras.releases, self.release);
        set(&mut extras.prizes, 0.0);
        if let Some(window) = self.window {
            problem.windows[node] = window;
            extras.several_windows.get_mut(node).into_iter().for_each(Vec::clear);
        }
        if let Some(need) = self.need {
            extras.needs.resize(nodes, 0);
            extras.needs[node] = need;
        }
    }
}
