//! Loads of every kind. A trip leaves with its deliveries and brings back its collections, and a
//! shipment is on board from its pickup to its delivery.

use crate::evaluate::route_view::{Addition, RouteView};
use crate::problem::{Instance, Node, entry, larger, lenient};

/// The load on a leg, and the highest load of its trip up to that leg and from it on.
#[derive(Clone, Copy, Debug, Default)]
struct LegLoad {
    load: f64,
    peak_before: f64,
    peak_after: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Loads {
    /// The legs of the first kind, then those of the second, and so on.
    legs: Vec<LegLoad>,
    /// The overload, summed over trips and kinds, in units of the first kind.
    overload: f64,
    trips: usize,
}

#[inline(always)]
fn overload_of(route: &RouteView, kind: usize, load: f64) -> f64 {
    larger(load - lenient(route.vehicle.capacity_for(kind)), 0.0) * route.instance.load_rate(kind)
}

/// A customer's load / the largest load of any customer, averaged over all kinds.
pub fn bulk(instance: &Instance, customer: Node) -> f64 {
    let of_kind = |kind| instance.amounts(kind).most(customer) * instance.load_rate(kind);
    let kinds = instance.load_kinds();
    (0..kinds).map(of_kind).sum::<f64>() / (kinds as f64 * instance.load_unit())
}

impl Loads {
    #[inline(always)]
    pub fn summarise(&mut self, route: &RouteView) {
        let (kinds, count) = (route.instance.load_kinds(), route.last());
        self.legs.resize(kinds * count, LegLoad::default());
        (self.overload, self.trips) = (0.0, 0);
        for (kind, legs) in self.legs.chunks_mut(count).enumerate() {
            let amounts = route.instance.amounts(kind);
            let (mut start, mut shipments) = (0, 0.0);
            while start < count {
                let end = route.trip_end(start);
                let (customers, legs) = (&route.nodes[start + 1..end], &mut legs[start..end]);
                let delivered = customers.iter().map(|&node| amounts.delivered[node as usize]);
                let mut load = shipments + delivered.sum::<f64>();
                let mut peak = load;
                legs[0] = LegLoad { load, peak_before: peak, peak_after: 0.0 };
                for (leg, &node) in legs[1..].iter_mut().zip(customers) {
                    let shipped = entry(amounts.shipped, node);
                    shipments += shipped;
                    load += entry(amounts.collected, node) + shipped;
                    load -= amounts.delivered[node as usize];
                    peak = larger(peak, load);
                    (leg.load, leg.peak_before) = (load, peak);
                }
                for leg in legs.iter_mut().rev() {
                    load = larger(load, leg.load);
                    leg.peak_after = load;
                }
                self.overload += overload_of(route, kind, peak);
                self.trips += usize::from(kind == 0);
                start = end;
            }
        }
    }

    #[inline(always)]
    pub fn overload(&self) -> f64 {
        self.overload
    }

    /// The route's overload if the highest load on the trip of leg `at` rose to `peak(kind, legs)`.
    #[inline(always)]
    fn raised(&self, route: &RouteView, at: usize, peak: impl Fn(usize, &[LegLoad]) -> f64) -> f64 {
        let (mut overload, count) = (self.overload, route.last());
        for kind in 0..route.instance.load_kinds() {
            let legs = &self.legs[kind * count..][..count];
            let before = larger(legs[at].peak_before, legs[at].peak_after);
            let after = larger(peak(kind, legs), before);
            overload += overload_of(route, kind, after) - overload_of(route, kind, before);
        }
        overload
    }

    /// A lower bound on the overload with a further customer, wherever it is inserted.
    #[inline(always)]
    pub fn least_with(&self, route: &RouteView, customer: Node) -> f64 {
        if self.trips > 1 {
            return self.overload;
        }
        self.raised(route, 0, |kind, legs| {
            let amounts = route.instance.amounts(kind);
            let leaving = legs[0].load + amounts.delivered[customer as usize];
            larger(leaving, legs[legs.len() - 1].load + entry(amounts.collected, customer))
        })
    }

    /// The overload with an addition. It is only a lower bound if the addition is a reload or spans
    /// one.
    #[inline(always)]
    pub fn with(&self, route: &RouteView, &Addition { after, node, second }: &Addition) -> f64 {
        let amounts = |kind| route.instance.amounts(kind);
        match second {
            None => self.raised(route, after, |kind, legs| {
                let leaving = legs[after].peak_before + amounts(kind).delivered[node as usize];
                larger(leaving, legs[after].peak_after + entry(amounts(kind).collected, node))
            }),
            Some(_) if !route.vehicle.extras.reloads.is_empty() => 0.0,
            Some((until, _)) => self.raised(route, after, |kind, legs| {
                let most = legs[after..=until].iter().fold(0.0, |most, leg| larger(most, leg.load));
                most + entry(amounts(kind).shipped, node)
            }),
        }
    }
}
