//! Loads of every kind. A trip leaves with its deliveries and brings back its collections, and a
//! shipment is on board from its pickup to its delivery.

use crate::evaluate::route_view::{Addition, Edit, RouteView};
use crate::problem::{Features, Instance, Node, VehicleType, entry, larger, lenient};

/// The load of one kind on a leg.
#[derive(Clone, Copy, Debug, Default)]
pub struct LegLoad {
    pub load: f64,
    /// The parts of the load that are still to be delivered, and that have been collected.
    pub undelivered: f64,
    pub collected: f64,
    /// The highest load of the trip up to this leg, and from it on.
    pub peak_before: f64,
    pub peak_after: f64,
}

impl LegLoad {
    /// The highest load of the trip.
    #[inline(always)]
    pub fn peak(&self) -> f64 {
        larger(self.peak_before, self.peak_after)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Loads {
    /// The overload, summed over trips and kinds, in units of the first kind.
    pub overload: f64,
    /// The route's highest load of the first kind.
    peak: f64,
    /// The same for each further kind.
    more_peaks: Vec<f64>,
    /// Only with `Features::LOAD_PROFILES`: the legs of the first kind, then those of the second,
    /// and so on.
    legs: Vec<LegLoad>,
}

#[inline(always)]
fn overload_of(instance: &Instance, vehicle: &VehicleType, kind: usize, load: f64) -> f64 {
    let excess = load - lenient(vehicle.capacity_for(kind));
    if excess > 0.0 { excess * instance.load_rate(kind) } else { 0.0 }
}

/// A customer's load / the largest load of any customer, averaged over all kinds.
pub fn bulk(instance: &Instance, customer: Node) -> f64 {
    let of_kind = |kind| instance.amounts(kind).most(customer) * instance.load_rate(kind);
    let kinds = instance.load_kinds();
    (0..kinds).map(of_kind).sum::<f64>() / (kinds as f64 * instance.load_unit())
}

impl Loads {
    pub fn evaluate(&mut self, route: &RouteView) {
        self.peak = 0.0;
        self.more_peaks.clear();
        self.more_peaks.resize(route.instance.load_kinds() - 1, 0.0);
        if !route.has(Features::LOAD_PROFILES) {
            return self.add(route, &route.nodes[1..route.last()], 1.0);
        }
        let count = route.last();
        self.legs.resize(route.instance.load_kinds() * count, LegLoad::default());
        self.overload = 0.0;
        let peaks = [&mut self.peak].into_iter().chain(&mut self.more_peaks);
        for ((kind, legs), highest) in self.legs.chunks_mut(count).enumerate().zip(peaks) {
            let (mut start, mut shipments) = (0, 0.0);
            while start < count {
                let end = route.trip_end(start);
                let customers = &route.nodes[start + 1..end];
                let peak = fill_trip(route, kind, customers, &mut shipments, &mut legs[start..end]);
                self.overload += overload_of(route.instance, route.vehicle, kind, peak);
                (*highest, start) = (larger(*highest, peak), end);
            }
        }
    }

    /// Follows an edit, which `route` already shows.
    #[inline(always)]
    pub fn follow(&mut self, route: &RouteView, edit: &Edit) {
        match route.has(Features::LOAD_PROFILES) {
            true => self.evaluate(route),
            false => self.add(route, edit.stops, edit.sign()),
        }
    }

    /// Adds the deliveries of `customers` times `sign`.
    #[inline(always)]
    fn add(&mut self, route: &RouteView, customers: &[Node], sign: f64) {
        let instance = route.instance;
        let sum = |demands: &[f64]| customers.iter().map(|&c| demands[c as usize]).sum::<f64>();
        self.peak += sign * sum(&instance.demands);
        if route.has(Features::MORE_LOADS) {
            for (peak, demands) in self.more_peaks.iter_mut().zip(&instance.extras.more_demands) {
                *peak += sign * sum(demands);
            }
        }
        self.overload = self.overload_on(route);
    }

    /// Gives `saved` the present state. `legs` is swapped and not copied, so it is invalid until the
    /// edit has been followed.
    #[inline(always)]
    pub fn save_to(&mut self, saved: &mut Self, features: Features) {
        (saved.overload, saved.peak) = (self.overload, self.peak);
        if features.contains(Features::MORE_LOADS) {
            saved.more_peaks.clone_from(&self.more_peaks);
        }
        if features.contains(Features::LOAD_PROFILES) {
            std::mem::swap(&mut self.legs, &mut saved.legs);
        }
    }

    /// The loads of one kind on each leg. Only with `Features::LOAD_PROFILES`.
    #[inline(always)]
    pub fn legs(&self, route: &RouteView, kind: usize) -> &[LegLoad] {
        &self.legs[kind * route.last()..][..route.last()]
    }

    /// The overload of the fullest trip on the vehicle of `route`.
    #[inline(always)]
    pub fn overload_on(&self, route: &RouteView) -> f64 {
        self.raised(route, 0.0, |_| 0.0)
    }

    /// As [`Self::overload_on`], with `first` more of the first kind on board, and `more(kind)` of
    /// the others.
    #[inline(always)]
    fn raised(&self, route: &RouteView, first: f64, more: impl Fn(usize) -> f64) -> f64 {
        let mut overload = route.vehicle.overload(self.peak + first);
        if route.has(Features::MORE_LOADS) {
            for (peak, kind) in self.more_peaks.iter().zip(1..) {
                overload += overload_of(route.instance, route.vehicle, kind, peak + more(kind));
            }
        }
        overload
    }

    /// A lower bound on the overload with a further customer, wherever it is inserted.
    #[inline(always)]
    pub fn least_with(&self, route: &RouteView, customer: Node) -> f64 {
        let (instance, at) = (route.instance, customer as usize);
        if !route.has(Features::LOAD_PROFILES) {
            return self.raised(route, instance.demands[at], |kind| {
                instance.extras.more_demands[kind - 1][at]
            });
        }
        self.least_profile_with(route, customer)
    }

    fn least_profile_with(&self, route: &RouteView, customer: Node) -> f64 {
        if !route.vehicle.extras.reloads.is_empty() {
            return self.overload;
        }
        let rise = |kind| {
            let (amounts, legs) = (route.instance.amounts(kind), self.legs(route, kind));
            let leaving = legs[0].load + amounts.delivered[customer as usize];
            let returning = legs[legs.len() - 1].load + entry(amounts.collected, customer);
            larger(larger(leaving, returning) - legs[0].peak_after, 0.0)
        };
        self.raised(route, rise(0), rise)
    }

    /// The overload with an addition.
    #[inline(always)]
    pub fn with(&self, route: &RouteView, addition: &Addition) -> f64 {
        match route.has(Features::LOAD_PROFILES) {
            true => self.profile_with(route, addition),
            false => self.least_with(route, addition.node),
        }
    }

    fn profile_with(&self, route: &RouteView, &Addition { after, node, second }: &Addition) -> f64 {
        let (instance, mut overload) = (route.instance, self.overload);
        for kind in 0..instance.load_kinds() {
            let (amounts, legs) = (instance.amounts(kind), self.legs(route, kind));
            let excess = |load| overload_of(instance, route.vehicle, kind, load);
            // The highest load of a trip with a customer on a leg, from its peaks on either side.
            let serving = |customer: Node, before: f64, behind: f64| {
                let behind =
                    behind + entry(amounts.collected, customer) + entry(amounts.shipped, customer);
                larger(before + amounts.delivered[customer as usize], behind)
            };
            let leg = &legs[after];
            // The peaks of the two trips into which a reload would split this one.
            let (before, behind) =
                (leg.peak_before - leg.undelivered, leg.peak_after - leg.collected);
            overload += match second {
                None => excess(serving(node, leg.peak_before, leg.peak_after)) - excess(leg.peak()),
                Some((_, customer)) if !instance.is_customer(node) => {
                    let second_trip = serving(customer, leg.load - leg.collected, behind);
                    excess(before) + excess(second_trip) - excess(leg.peak())
                }
                Some((_, depot)) if !instance.is_customer(depot) => {
                    let first_trip = serving(node, before, leg.load - leg.undelivered);
                    excess(first_trip) + excess(behind) - excess(leg.peak())
                }
                Some((until, _)) => {
                    let (mut rise, mut start) = (0.0, after);
                    while start <= until {
                        let end = route.trip_end(start).min(until + 1);
                        let most =
                            legs[start..end].iter().fold(0.0, |most, leg| larger(most, leg.load));
                        let peak = legs[start].peak();
                        rise += excess(larger(most + entry(amounts.shipped, node), peak))
                            - excess(peak);
                        start = end;
                    }
                    rise
                }
            };
        }
        overload
    }
}

/// Writes the loads of one kind on the `legs` of a trip, and returns the highest. `shipments` holds
/// the amount of the shipments on board, before the trip and after it.
#[inline(always)]
fn fill_trip(
    route: &RouteView,
    kind: usize,
    customers: &[Node],
    shipments: &mut f64,
    legs: &mut [LegLoad],
) -> f64 {
    let amounts = route.instance.amounts(kind);
    let undelivered: f64 = customers.iter().map(|&node| amounts.delivered[node as usize]).sum();
    let load = undelivered + *shipments;
    let mut now = LegLoad { load, undelivered, collected: 0.0, peak_before: load, peak_after: 0.0 };
    legs[0] = now;
    for (leg, &node) in legs[1..].iter_mut().zip(customers) {
        *shipments += entry(amounts.shipped, node);
        now.undelivered -= amounts.delivered[node as usize];
        now.collected += entry(amounts.collected, node);
        now.load = now.undelivered + now.collected + *shipments;
        now.peak_before = larger(now.peak_before, now.load);
        *leg = now;
    }
    let mut peak = f64::NEG_INFINITY;
    for leg in legs.iter_mut().rev() {
        peak = larger(peak, leg.load);
        leg.peak_after = peak;
    }
    peak
}
