//! Very long routes of shipments, in nearly linear time. Shipments with near pickups and near
//! deliveries form a cluster, each cluster becomes a route by insertion, and those are chained.

use crate::evaluate::score_route;
use crate::problem::{Features, Instance, Node, Plan, Route, SpareVehicles, Task, layout};
use crate::search::{RouteBuilder, Tables};
use crate::tuning::CONSTRUCTION;
use crate::workers::Halt;

/// Adds the unserved shipments of `plan`, if there are many and no window orders them. It stops at
/// the first small cluster that fits no vehicle: routes are then short enough for plain insertion.
pub fn chain_shipments(instance: &Instance, plan: Plan, halt: &Halt) -> Plan {
    let most = CONSTRUCTION.most_shipments_per_cluster;
    if instance.extras.shipments.len() <= most || instance.has(Features::TIMELINE) {
        return plan;
    }
    let pair = |leader| match instance.task(leader) {
        Task::Shipment(pair) => Some(pair),
        _ => None,
    };
    let mut shipments: Vec<_> =
        plan.unserved_wanted(instance).into_iter().filter_map(pair).collect();
    if shipments.len() <= most || halt.is_due() {
        return plan;
    }
    let (layout, tables) = (layout(instance), Tables::new(instance));
    let mut builder = RouteBuilder::new(instance, &tables);
    let (mut spare, mut routes) = (SpareVehicles::new(instance, &plan.routes), plan.routes);
    // A cluster leaves no load on board, so only these can make a chain of clusters infeasible.
    let is_limited = instance.has(Features::TIMED)
        || instance.has(Features::ROUTE_LIMITS)
        || !instance.extras.collections.is_empty();
    let mut add = |cluster: &[[Node; 2]]| {
        if let Some(last) = routes.last_mut()
            && let Some(stops) = route_through(&mut builder, last.vehicle, cluster, halt)
        {
            let before = last.stops.len();
            last.stops.extend(stops);
            if !is_limited || score_route(instance, last.vehicle, &last.stops).0.is_feasible() {
                return Some(());
            }
            last.stops.truncate(before);
        }
        let vehicle = instance.ranked_vehicles(&spare, cluster.as_flattened()).next()?;
        let stops = route_through(&mut builder, vehicle, cluster, halt)?;
        spare.take(vehicle);
        routes.push(Route::new(instance, vehicle, stops));
        Some(())
    };
    let mut clusters = vec![&mut shipments[..]];
    while let Some(cluster) = clusters.pop().filter(|_| !halt.is_due()) {
        // Insertion does better in an order that does not follow a coordinate.
        cluster.sort_unstable();
        let is_small = cluster.len() <= CONSTRUCTION.most_shipments_in_unsplit_cluster;
        let is_ready = is_small || cluster.len() <= most && fits_at_once(instance, cluster);
        if is_ready && add(cluster).is_some() {
            continue;
        }
        if is_small {
            break;
        }
        clusters.extend(halves(cluster, &layout));
    }
    let rescored = routes.into_iter().map(|route| Route::new(instance, route.vehicle, route.stops));
    Plan::new(instance, rescored.collect())
}

/// Whether some vehicle holds all shipments of a cluster together. Insertion makes long detours
/// where the capacity binds.
fn fits_at_once(instance: &Instance, cluster: &[[Node; 2]]) -> bool {
    let total = |kind| cluster.iter().map(|pair| instance.amounts(kind).most(pair[0])).sum();
    let totals: Vec<f64> = (0..instance.load_kinds()).map(total).collect();
    instance.fleet.iter().any(|vehicle| {
        totals.iter().enumerate().all(|(kind, &total)| total <= vehicle.capacity_for(kind))
    })
}

/// The stops of a route that serves a whole cluster. None if it does not fit, or after a halt.
fn route_through(
    builder: &mut RouteBuilder,
    vehicle: usize,
    cluster: &[[Node; 2]],
    halt: &Halt,
) -> Option<Vec<Node>> {
    let serves_all = builder.open(vehicle, cluster[0][0])
        && cluster[1..].iter().all(|&[pickup, _]| {
            !halt.is_due()
                && builder.cheapest(pickup).is_some_and(|(_, best)| builder.insert(&best))
        });
    Some(builder.close()).filter(|_| serves_all)
}

/// Splits the shipments along the widest of their four coordinates.
fn halves<'a>(shipments: &'a mut [[Node; 2]], layout: &[[f64; 2]]) -> [&'a mut [[Node; 2]]; 2] {
    let coordinate = |pair: &[Node; 2], axis: usize| layout[pair[axis / 2] as usize][axis % 2];
    let width = |axis: usize| {
        let values = shipments.iter().map(|pair| coordinate(pair, axis));
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let axis = (0..4).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
    shipments.sort_by(|a, b| coordinate(a, axis).total_cmp(&coordinate(b, axis)));
    shipments.split_at_mut(shipments.len() / 2).into()
}
