//! The time that a leg takes in traffic (Ichoua, Gendreau and Potvin, 2003).

use crate::evaluate::route_view::RouteView;
use crate::problem::{Features, Node, larger};

impl RouteView<'_> {
    /// The number of periods of traffic that have started by a time.
    #[inline(always)]
    pub fn periods_by(&self, time: f64) -> usize {
        self.instance.extras.traffic.partition_point(|period| period.start <= time)
    }

    /// When the pace changes after so many `periods` have started.
    #[inline(always)]
    pub fn pace_changes(&self, periods: usize) -> f64 {
        self.instance.extras.traffic.get(periods).map_or(f64::INFINITY, |period| period.start)
    }

    /// The time of a whole leg at the pace after so many `periods` have started. It is 0 if the leg
    /// is forbidden.
    #[inline(always)]
    pub fn travel_in(&self, periods: usize, from: Node, to: Node) -> f64 {
        let (instance, usual) = (self.instance, || self.travel(from, to));
        let Some(period) = instance.extras.traffic.get(periods.wrapping_sub(1)) else {
            return larger(usual(), 0.0);
        };
        match instance.times_in(period, self.vehicle.extras.profile) {
            None => period.factor * larger(usual(), 0.0),
            _ if instance.is_free(from, to) => 0.0,
            _ if self.has(Features::FORBIDDEN_LEGS) && usual() < 0.0 => 0.0,
            Some(times) => period.factor * self.pace() * times.between(from, to),
        }
    }

    /// As [`Self::travel`], for a vehicle that leaves at a time.
    #[inline(always)]
    pub fn travel_at(&self, from: Node, to: Node, time: f64) -> f64 {
        match self.has(Features::TRAFFIC) {
            true => self.travel_in_traffic(from, to, time),
            false => self.travel(from, to),
        }
    }

    #[inline(never)]
    fn travel_in_traffic(&self, from: Node, to: Node, time: f64) -> f64 {
        if self.has(Features::FORBIDDEN_LEGS) && self.travel(from, to) < 0.0 {
            return self.travel(from, to);
        }
        let (mut periods, mut clock, mut left) = (self.periods_by(time), time, 1.0);
        loop {
            let (whole, change) = (self.travel_in(periods, from, to), self.pace_changes(periods));
            if clock + left * whole <= change {
                return clock - time + left * whole;
            }
            (left, clock, periods) = (left - (change - clock) / whole, change, periods + 1);
        }
    }
}
