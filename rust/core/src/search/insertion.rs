//! The price of serving one more customer on a tour.

use std::hint::select_unpredictable;

use super::legs::Legs;
use super::models::Model;
use super::tour::Tour;
use super::tours::Tours;
use crate::model::{Node, Span, larger, smaller};

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// The rise in price.
    pub price: f64,
    pub slot: u32,
    pub after: u32,
}

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Replaces `best` if `node` has a cheaper place in the tour in `slot`, with overload
    /// penalised `strict` times as much as usual.
    #[inline(always)]
    pub fn offer(&self, slot: usize, node: Node, strict: f64, best: &mut Insertion) {
        let tour = &self.tours[slot];
        let vehicle = &self.instance.fleet[if M::PLAIN { 0 } else { tour.vehicle }];
        let load = tour.load + self.instance.demands[node as usize];
        let loading =
            strict * tour.penalties.load * (vehicle.overload(load) - vehicle.overload(tour.load));
        let rate = vehicle.distance_cost * self.legs.unit();
        let (detour, after) = self.legs.shortest_detour(&tour.stops, node);
        let mut least = loading + rate * f64::from(detour);
        let found =
            |price, after: usize| Insertion { price, slot: slot as u32, after: after as u32 };
        if !self.is_timed() || self.instance.is_additive() {
            if self.is_timed() {
                let longer = vehicle.overtime(&self.lengthened(tour, detour, node));
                least += tour.penalties.time * (longer - vehicle.overtime(&tour.span()));
            }
            best.price = {
                let better = least < best.price;
                best.slot = select_unpredictable(better, slot as u32, best.slot);
                best.after = select_unpredictable(better, after as u32, best.after);
                smaller(least, best.price)
            };
            return;
        }

        // A further stop is taken not to cure overtime, except where it replaces a forbidden leg.
        let late = self.time_price(tour, tour.vehicle, &tour.span());
        if least - if self.instance.forbids_legs() { late } else { 0.0 } >= best.price {
            return;
        }
        let delay =
            |after| self.time_price(tour, tour.vehicle, &self.span_with(tour, after, node)) - late;
        let first_delay = delay(after);
        if least + first_delay < best.price {
            *best = found(least + first_delay, after);
        }
        if first_delay <= 0.0 && late == 0.0 {
            return;
        }
        let (visit, size) = (self.instance.visit(node), tour.size());
        for after in 0..=size {
            let too_late = tour.ahead[after].finish() - visit.latest;
            let too_early = visit.finish() - tour.behind[size - after].latest;
            let bound =
                least + tour.penalties.time * (larger(too_late, 0.0) + larger(too_early, 0.0));
            if bound - late >= best.price {
                if too_late > 0.0 && too_early <= 0.0 {
                    break;
                }
                continue;
            }
            let price = loading + rate * f64::from(self.detour(tour, after, node));
            if price - late < best.price && price + delay(after) < best.price {
                *best = found(price + delay(after), after);
            }
        }
    }

    #[inline(always)]
    fn detour(&self, tour: &Tour, after: usize, node: Node) -> f32 {
        let nodes = tour.stops.nodes();
        self.legs.between(nodes[after], node) + self.legs.between(node, nodes[after + 1])
            - tour.stops.legs()[after]
    }

    /// The timing of `tour` with a `detour` by `node`, in an additive instance.
    #[inline(always)]
    fn lengthened(&self, tour: &Tour, detour: f32, node: Node) -> Span {
        let service = self.instance.service_times[node as usize];
        Span::lasting(tour.span().duration + self.length(detour) / self.instance.speed + service)
    }

    /// The timing of `tour` with `node` after position `after`.
    #[inline(always)]
    fn span_with(&self, tour: &Tour, after: usize, node: Node) -> Span {
        if self.instance.is_additive() {
            return self.lengthened(tour, self.detour(tour, after, node), node);
        }
        let nodes = tour.stops.nodes();
        tour.ahead[after]
            .then(self.travel(nodes[after], node), &self.instance.visit(node))
            .then(self.travel(node, nodes[after + 1]), &tour.behind[tour.size() - after])
    }

    /// The price of `tour` on a `vehicle` of some type, with `node` after position `after`.
    #[inline(always)]
    pub fn price_with(&self, tour: &Tour, vehicle: usize, after: usize, node: Node) -> f64 {
        let distance = tour.distance + self.length(self.detour(tour, after, node));
        let load = tour.load + self.instance.demands[node as usize];
        let span =
            if self.is_timed() { self.span_with(tour, after, node) } else { Span::default() };
        self.untimed_price(tour, vehicle, distance, load) + self.time_price(tour, vehicle, &span)
    }
}
