//! The time that a leg takes in traffic (Ichoua, Gendreau and Potvin, 2003).

use super::route_view::RouteView;
use crate::problem::{Features, Node, Period, larger};

impl RouteView<'_> {
    /// The number of periods of traffic that have started by a time.
    #[inline(always)]
    pub fn periods_by(&self, time: f64) -> usize {
        self.instance.extras.traffic.partition_point(|period| period.start <= time)
    }

    /// The last of so many `periods` that have started, if any has.
    #[inline(always)]
    pub fn period_in_force(&self, periods: usize) -> Option<&Period> {
        self.instance.extras.traffic.get(periods.checked_sub(1)?)
    }

    /// When the traffic changes after so many `periods` have started.
    #[inline(always)]
    pub fn next_period_start(&self, periods: usize) -> f64 {
        self.instance.extras.traffic.get(periods).map_or(f64::INFINITY, |period| period.start)
    }

    /// The time of a whole leg in the traffic after so many `periods` have started. It is 0 if the leg
    /// is forbidden.
    #[inline(always)]
    pub fn travel_in(&self, periods: usize, from: Node, to: Node) -> f64 {
        let (instance, usual) = (self.instance, || self.travel(from, to));
        let Some(period) = self.period_in_force(periods) else {
            return larger(usual(), 0.0);
        };
        match instance.times_in(period, self.vehicle.extras.profile) {
            None => period.factor * larger(usual(), 0.0),
            _ if instance.is_free(from, to) => 0.0,
            _ if self.has(Features::FORBIDDEN_LEGS) && usual() < 0.0 => 0.0,
            Some(times) => period.factor * self.pace() * times.between(from, to),
        }
    }

    /// An estimate of [`Self::travel`] for a vehicle that leaves at a time.
    #[inline(always)]
    pub fn travel_at(&self, from: Node, to: Node, time: f64) -> f64 {
        match self.has(Features::TRAFFIC) {
            true => self.estimate_in_traffic::<false>(from, to, time),
            false => self.travel(from, to),
        }
    }

    /// Estimates of the travel times to a node and on from it, for a vehicle that leaves the stop
    /// before at a time.
    #[inline(always)]
    pub fn travel_via(&self, [from, node, to]: [Node; 3], time: impl FnOnce() -> f64) -> [f64; 2] {
        if !self.has(Features::TRAFFIC) {
            return [self.travel_to(from, node), self.travel(node, to)];
        }
        let leave = time();
        let there = self.estimate_in_traffic::<true>(from, node, leave);
        let start = larger(leave + there, self.instance.windows[node as usize][0]);
        [there, self.estimate_in_traffic::<false>(node, to, start + self.work(from, node))]
    }

    /// With `BY_END` it reads the rows of `to`, which are in the cache while that is being inserted.
    #[inline(never)]
    fn estimate_in_traffic<const BY_END: bool>(&self, from: Node, to: Node, time: f64) -> f64 {
        if self.has(Features::FORBIDDEN_LEGS) && self.travel(from, to) < 0.0 {
            return self.travel(from, to);
        }
        let [node, other] = if BY_END { [to, from] } else { [from, to] };
        let (mut periods, mut clock, mut left) = (self.periods_by(time), time, 1.0);
        loop {
            let rows = self.traffic.and_then(|tables| tables.rows(periods, node));
            let whole = match rows.zip(self.period_in_force(periods)) {
                Some((rows, period)) => {
                    period.factor
                        * self.pace()
                        * f64::from(rows[usize::from(BY_END)][other as usize])
                }
                None => self.travel_in(periods, from, to),
            };
            let change = self.next_period_start(periods);
            if clock + left * whole <= change {
                return clock - time + left * whole;
            }
            (left, clock, periods) = (left - (change - clock) / whole, change, periods + 1);
        }
    }
}
