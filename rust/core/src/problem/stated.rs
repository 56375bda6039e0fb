//! A routing problem as it was stated. The checker reads nothing else.

use std::ops::Range;

use super::fleet::{VehicleExtras, VehicleType};
use super::metric::Metric;
use super::node::{DEPOT, Node, entry, pick};

/// Deliveries with one window each, and `extras` for the rest. Every list has one entry for each
/// node, the depots first. Units are the caller's: one for distances, one for times, one for each
/// load.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The length of each leg, or its cost where [`ProblemExtras::lengths`] are given.
    pub distances: Metric,
    /// The travel time of each leg. Without them, time = distance / `speed`.
    pub times: Option<Metric>,
    pub speed: f64,
    /// The number of depots.
    pub depots: usize,
    /// What is delivered of the first kind of load.
    pub demands: Vec<f64>,
    pub service_times: Vec<f64>,
    /// The earliest and the latest start of service.
    pub windows: Vec<[f64; 2]>,
    pub fleet: Vec<VehicleType>,
    /// Routes end at their last customer.
    pub open_routes: bool,
    pub extras: ProblemExtras,
}

/// What a problem may state beyond deliveries with one window each. Any list may be empty, which
/// stands for zeros.
#[derive(Clone, Debug, Default)]
pub struct ProblemExtras {
    /// The distances, where `Problem::distances` are only costs.
    pub lengths: Option<Metric>,
    /// The legs of vehicles that have their own. Profile k is `profiles[k - 1]`.
    pub profiles: Vec<Profile>,
    /// The demand of each node, for each kind of load after the first.
    pub more_demands: Vec<Vec<f64>>,
    /// For each kind of load, what is taken to the next depot.
    pub collections: Vec<Vec<f64>>,
    /// For each kind of load, what a shipment adds at its pickup and, negated, at its delivery.
    pub shipped: Vec<Vec<f64>>,
    /// The pickup and the delivery of each shipment.
    pub shipments: Vec<[Node; 2]>,
    /// Sets of alternative customers. At most one of each set is served.
    pub groups: Vec<Vec<Node>>,
    /// The windows, in order, of a customer that has several. `Problem::windows` spans them all.
    pub several_windows: Vec<Vec<[f64; 2]>>,
    /// Release times: no trip with the customer leaves its depot earlier.
    pub releases: Vec<f64>,
    /// Set-up times, which are spent before service unless the vehicle comes from the same place.
    pub setups: Vec<f64>,
    /// The times at stops of vehicles that have their own. Profile k is `service_profiles[k - 1]`.
    pub service_profiles: Vec<ServiceProfile>,
    /// The place of each node, as a number that nodes at one address share.
    pub places: Vec<u32>,
    /// What each customer needs of a vehicle, such as skills, as an index into every vehicle's
    /// `VehicleExtras::serves`.
    pub needs: Vec<u32>,
    /// Whether each customer may be left out.
    pub optional: Vec<bool>,
    /// What leaving out each customer adds to the cost.
    pub prizes: Vec<f64>,
    /// Where not all customers fit, those with the largest sum of priorities are served.
    pub priorities: Vec<f64>,
    /// Backhauls: a trip starts with a delivery, and makes all its deliveries before it collects.
    pub deliveries_first: bool,
    /// Each node's role in that order. Without this list, the roles follow from the loads.
    pub backhaul_roles: Vec<BackhaulRole>,
    /// The search keeps only routes that also work if each break is placed greedily, looking one
    /// stop ahead, as VROOM places them. The checker does not test that.
    pub eager_breaks: bool,
    /// The most vehicles that a plan may use, of all types together.
    pub max_vehicles: Option<usize>,
    /// The periods of traffic, in order. Before the first, the usual travel times hold.
    pub traffic: Vec<Period>,
    /// How long after a window's end service may still start, and the cost of each unit of that.
    pub max_lateness: Vec<f64>,
    pub lateness_costs: Vec<f64>,
    /// For both stops of a shipment, the longest time from leaving its pickup to starting its
    /// delivery. Infinite for any other node. An empty list sets no limit.
    pub max_ride_times: Vec<f64>,
    /// What the day has cost before these routes start. It joins the cost that a search reports.
    pub past_cost: f64,
    /// Each customer's usual vehicles, as an index into every vehicle's `VehicleExtras::preferred`,
    /// and the cost if another vehicle serves it.
    pub preferences: Vec<u32>,
    pub preference_costs: Vec<f64>,
    /// For each customer, the `VehicleExtras::tag` of the vehicle that had it; 0 for none.
    pub former_vehicles: Vec<u32>,
    /// What the search pays for each such customer on another vehicle. The checker charges nothing.
    pub stability: f64,
}

/// A part of the day, which lasts until the next starts. A vehicle that is on its way then covers
/// the rest of its leg at the new pace.
#[derive(Clone, Debug)]
pub struct Period {
    pub start: f64,
    /// The factor on the travel times.
    pub factor: f64,
    /// The travel times, in place of the problem's own.
    pub times: Option<Metric>,
}

/// What a node does, as far as the order of backhauls goes.
#[derive(Clone, Copy, Debug)]
pub struct BackhaulRole {
    pub delivers: bool,
    pub collects: bool,
    /// Whether the next stop may not deliver, and whether it may not collect.
    pub bars_delivery: bool,
    pub bars_collection: bool,
}

/// The legs of a class of vehicles, such as bicycles. Its fields mean what they do in [`Problem`].
#[derive(Clone, Debug)]
pub struct Profile {
    pub distances: Metric,
    pub times: Option<Metric>,
    pub lengths: Option<Metric>,
    /// Whether [`Period::times`] leave its travel times as they are.
    pub keeps_times: bool,
}

/// The times of a class of vehicles at each node, in place of the problem's own.
#[derive(Clone, Debug)]
pub struct ServiceProfile {
    pub service_times: Vec<f64>,
    /// Empty if all are zero.
    pub setups: Vec<f64>,
}

/// What each node delivers, collects and ships of one kind of load.
#[derive(Clone, Copy)]
pub struct Amounts<'a> {
    pub delivered: &'a [f64],
    pub collected: &'a [f64],
    pub shipped: &'a [f64],
}

impl Amounts<'_> {
    /// The room that a node needs on a vehicle.
    pub fn most(&self, node: Node) -> f64 {
        let amounts = [self.delivered, self.collected, self.shipped].map(|list| entry(list, node));
        amounts.into_iter().fold(0.0, f64::max)
    }
}

impl Problem {
    /// A problem with capacities and no other constraint.
    pub fn capacitated(distances: Metric, demands: Vec<f64>, capacity: f64) -> Self {
        Self {
            distances,
            times: None,
            speed: 1.0,
            depots: 1,
            service_times: vec![0.0; demands.len()],
            windows: vec![[0.0, f64::INFINITY]; demands.len()],
            demands,
            fleet: vec![VehicleType::with_capacity(capacity)],
            open_routes: false,
            extras: ProblemExtras::default(),
        }
    }

    #[inline(always)]
    pub fn customers(&self) -> Range<Node> {
        self.depots as Node..self.demands.len() as Node
    }

    #[inline(always)]
    pub fn is_customer(&self, node: Node) -> bool {
        self.customers().contains(&node)
    }

    /// Where an open route starts or ends: a node past the last, whose legs are free.
    #[inline(always)]
    pub fn nowhere(&self) -> Node {
        self.demands.len() as Node
    }

    /// Where the routes of a vehicle start and end.
    #[inline(always)]
    pub fn ends(&self, vehicle: &VehicleType) -> [Node; 2] {
        let end = vehicle.extras.end.filter(|_| !self.open_routes);
        [vehicle.extras.start, end].map(|depot| depot.unwrap_or(self.nowhere()))
    }

    /// The nodes of a vehicle's route: its start, the `stops` and its end.
    pub fn with_ends(&self, vehicle: &VehicleType, stops: &[Node]) -> Vec<Node> {
        let [start, end] = self.ends(vehicle);
        [&[start], stops, &[end]].concat()
    }

    /// The windows in which a vehicle's route may start and end: its shift, within the hours of
    /// its depots.
    #[inline(always)]
    pub fn start_and_end_windows(&self, vehicle: &VehicleType) -> [[f64; 2]; 2] {
        let VehicleExtras { shift, departure, .. } = *vehicle.extras;
        let hours = |depot: Node| self.windows.get(depot as usize).copied();
        let [start, end] = self.ends(vehicle).map(|at| hours(at).unwrap_or([0.0, f64::INFINITY]));
        [
            [start[0].max(shift[0]).max(departure[0]), start[1].min(departure[1])],
            [end[0], end[1].min(shift[1])],
        ]
    }

    /// The most vehicles that a plan may use, if that is limited.
    pub fn fleet_size(&self) -> Option<usize> {
        let counted: Option<usize> = self.fleet.iter().map(|vehicle| vehicle.count).sum();
        counted.into_iter().chain(self.extras.max_vehicles).min()
    }

    /// The most that one customer can cost for the vehicle that it is on, with stability and
    /// the cost of service.
    pub fn most_preference_cost(&self) -> f64 {
        let ProblemExtras { preference_costs, former_vehicles, stability, .. } = &self.extras;
        let stability = if former_vehicles.iter().any(|&tag| tag != 0) { *stability } else { 0.0 };
        preference_costs.iter().copied().fold(0.0, f64::max) + stability + self.most_service_cost()
    }

    /// Whether any vehicle may reload.
    pub fn has_reloads(&self) -> bool {
        self.fleet.iter().any(|vehicle| !vehicle.extras.reloads.is_empty())
    }

    #[inline(always)]
    pub fn load_kinds(&self) -> usize {
        1 + self.extras.more_demands.len()
    }

    #[inline(always)]
    pub fn amounts(&self, kind: usize) -> Amounts<'_> {
        let ProblemExtras { more_demands, collections, shipped, .. } = &self.extras;
        Amounts {
            delivered: if kind == 0 { &self.demands } else { &more_demands[kind - 1] },
            collected: collections.get(kind).map_or(&[], Vec::as_slice),
            shipped: shipped.get(kind).map_or(&[], Vec::as_slice),
        }
    }

    pub fn backhaul_role(&self, node: Node) -> BackhaulRole {
        let kinds = || (0..self.load_kinds()).map(|kind| self.amounts(kind));
        self.extras.backhaul_roles.get(node as usize).copied().unwrap_or_else(|| {
            let collects = kinds().any(|amounts| entry(amounts.collected, node) > 0.0);
            BackhaulRole {
                delivers: kinds().any(|amounts| entry(amounts.delivered, node) > 0.0),
                collects,
                bars_delivery: collects,
                bars_collection: !self.is_customer(node),
            }
        })
    }

    /// A customer's windows, in order.
    #[inline(always)]
    pub fn windows_of(&self, node: Node) -> &[[f64; 2]] {
        match self.extras.several_windows.get(node as usize) {
            Some(windows) if !windows.is_empty() => windows,
            _ => std::slice::from_ref(&self.windows[node as usize]),
        }
    }

    /// The cost and the travel time of a leg; either is infinite if it is forbidden.
    #[inline]
    pub fn leg(&self, profile: usize, from: Node, to: Node) -> (f64, f64) {
        if self.is_free(from, to) {
            return (0.0, 0.0);
        }
        let (distances, times, _) = self.metrics(profile);
        let distance = distances.between(from, to);
        (distance, times.map_or_else(|| distance / self.speed, |times| times.between(from, to)))
    }

    /// The travel times that replace those of a profile in a period, if any do.
    #[inline(always)]
    pub fn times_in<'a>(&self, period: &'a Period, profile: usize) -> Option<&'a Metric> {
        let keeps_times = || profile > 0 && self.extras.profiles[profile - 1].keeps_times;
        period.times.as_ref().filter(|_| !keeps_times())
    }

    /// The distinct matrices of traffic that apply to a profile, and by period the index of its own.
    pub fn traffic_matrices(&self, profile: usize) -> (Vec<&Metric>, Vec<Option<usize>>) {
        let mut matrices: Vec<&Metric> = Vec::new();
        let index_of = |period| {
            let times = self.times_in(period, profile)?;
            matrices.iter().position(|known| known.is_same_matrix(times)).or_else(|| {
                matrices.push(times);
                Some(matrices.len() - 1)
            })
        };
        let indices = self.extras.traffic.iter().map(index_of).collect();
        (matrices, indices)
    }

    /// The time that a whole leg takes at the pace of a period, if its `usual` time is given.
    #[inline(always)]
    pub fn time_in(&self, period: &Period, profile: usize, leg: [Node; 2], usual: f64) -> f64 {
        let times = self.times_in(period, profile).filter(|_| !self.is_free(leg[0], leg[1]));
        period.factor * times.map_or(usual, |times| times.between(leg[0], leg[1]))
    }

    /// The latest start of service at a node, with all the lateness that it permits.
    #[inline(always)]
    pub fn latest_start(&self, node: Node) -> f64 {
        self.windows[node as usize][1] + entry(&self.extras.max_lateness, node)
    }

    #[inline(always)]
    pub fn max_ride_time(&self, node: Node) -> f64 {
        self.extras.max_ride_times.get(node as usize).copied().unwrap_or(f64::INFINITY)
    }

    /// The distance of a leg, which is its cost unless the problem states both.
    pub fn length(&self, profile: usize, from: Node, to: Node) -> f64 {
        let (distances, _, lengths) = self.metrics(profile);
        if self.is_free(from, to) { 0.0 } else { lengths.unwrap_or(distances).between(from, to) }
    }

    #[inline(always)]
    pub(crate) fn is_free(&self, from: Node, to: Node) -> bool {
        (self.open_routes && to == DEPOT) || from.max(to) == self.nowhere()
    }

    /// A profile's costs, times and lengths.
    #[inline(always)]
    pub(crate) fn metrics(&self, profile: usize) -> (&Metric, Option<&Metric>, Option<&Metric>) {
        match profile.checked_sub(1).map(|index| &self.extras.profiles[index]) {
            None => (&self.distances, self.times.as_ref(), self.extras.lengths.as_ref()),
            Some(given) => (&given.distances, given.times.as_ref(), given.lengths.as_ref()),
        }
    }

    /// The problem of serving `nodes` with `fleet`, without shipments and groups. The depots come
    /// first.
    pub(crate) fn restrict(&self, nodes: &[Node], fleet: Vec<VehicleType>) -> Self {
        let metric = |metric: &Option<Metric>| metric.as_ref().map(|given| given.restrict(nodes));
        let kinds = |lists: &[Vec<f64>]| lists.iter().map(|list| pick(list, nodes)).collect();
        let profile = |given: &Profile| Profile {
            distances: given.distances.restrict(nodes),
            times: metric(&given.times),
            lengths: metric(&given.lengths),
            keeps_times: given.keeps_times,
        };
        let period = |given: &Period| Period { times: metric(&given.times), ..*given };
        let service_profile = |given: &ServiceProfile| ServiceProfile {
            service_times: pick(&given.service_times, nodes),
            setups: pick(&given.setups, nodes),
        };
        let all = &self.extras;
        Self {
            distances: self.distances.restrict(nodes),
            times: metric(&self.times),
            demands: pick(&self.demands, nodes),
            service_times: pick(&self.service_times, nodes),
            windows: pick(&self.windows, nodes),
            fleet,
            extras: ProblemExtras {
                lengths: metric(&all.lengths),
                profiles: all.profiles.iter().map(profile).collect(),
                more_demands: kinds(&all.more_demands),
                collections: kinds(&all.collections),
                shipped: kinds(&all.shipped),
                shipments: Vec::new(),
                groups: Vec::new(),
                several_windows: pick(&all.several_windows, nodes),
                releases: pick(&all.releases, nodes),
                setups: pick(&all.setups, nodes),
                service_profiles: all.service_profiles.iter().map(service_profile).collect(),
                places: pick(&all.places, nodes),
                needs: pick(&all.needs, nodes),
                optional: pick(&all.optional, nodes),
                prizes: pick(&all.prizes, nodes),
                priorities: pick(&all.priorities, nodes),
                backhaul_roles: pick(&all.backhaul_roles, nodes),
                traffic: all.traffic.iter().map(period).collect(),
                max_lateness: pick(&all.max_lateness, nodes),
                lateness_costs: pick(&all.lateness_costs, nodes),
                max_ride_times: pick(&all.max_ride_times, nodes),
                preferences: pick(&all.preferences, nodes),
                preference_costs: pick(&all.preference_costs, nodes),
                former_vehicles: pick(&all.former_vehicles, nodes),
                ..*all
            },
            ..*self
        }
    }
}
