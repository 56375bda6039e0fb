//! The insertion scan: finds the leg of a route on which one more stop costs least.
//!
//! A chunk of eight stops gives seven legs at once. The lowest bits of each price are replaced by
//! the leg's position, so one running minimum finds both the price and the position.

use super::clock_scan::ClockTerms;
use crate::evaluate::RouteView;
use crate::evaluate::timetable::Timeline;
use crate::problem::Node;
use crate::search::simd::{Chunk, LANES, Lanes, Legs, RoughTimes, Stops};

/// The legs in one chunk of stops.
const LEGS_PER_CHUNK: usize = LANES - 1;

/// The least price so far in each lane, during a scan along a route.
struct RunningMinimum<V> {
    /// Prices whose lowest bits hold their positions.
    keys: V,
    positions: V,
    /// The bits of a key that hold the position.
    mask: u32,
    /// The position of the next chunk.
    at: usize,
    /// The position of the route's last stop.
    end: usize,
}

impl<V: Lanes> RunningMinimum<V> {
    #[inline(always)]
    fn new(stops: &Stops) -> Self {
        let mask = u32::MAX >> (stops.len() as u32 | 15).leading_zeros();
        let (keys, positions) = (V::all(f32::MAX), V::positions());
        Self { keys, positions, mask, at: 0, end: stops.len() - 1 }
    }

    /// Adds the prices of one chunk. After the last chunk, it returns the least price and its
    /// position.
    #[inline(always)]
    fn update(&mut self, prices: V) -> Option<(f32, usize)> {
        let keys = prices.tagged(self.mask, self.positions);
        self.at += LEGS_PER_CHUNK;
        if self.at >= self.end {
            let key = self.keys.min(keys.before(self.end, self.positions)).least().to_bits();
            return Some((f32::from_bits(key & !self.mask), (key & self.mask) as usize));
        }
        (self.keys, self.positions) =
            (self.keys.min(keys), self.positions.advanced(LEGS_PER_CHUNK as u32));
        None
    }
}

/// The detour on each leg of a chunk, given the lengths from its stops to a node and back.
#[inline(always)]
pub fn detours<V: Lanes>(chunk: Chunk, [there, onward]: [V; 2]) -> V {
    there.add(onward.next()).sub(V::of(chunk.legs))
}

/// The shortest detour by way of `node`, without its lowest bits, and the position of the stop
/// before it.
#[inline(always)]
pub fn shortest_detour<L: Legs>(legs: &L, stops: &Stops, node: Node) -> (f32, usize) {
    let mut least = RunningMinimum::new(stops);
    loop {
        let chunk = stops.chunk(least.at);
        let [there, onward] = legs.around(chunk, node);
        if let Some(found) = least.update(detours(chunk, [there, onward])) {
            return found;
        }
    }
}

/// What the scan needs to price time too. Clock times count from the route's end, which keeps more
/// digits in single precision.
pub struct ScanTiming<'a> {
    pub route: &'a RouteView<'a>,
    pub times: RoughTimes<'a>,
    pub timeline: &'a Timeline,
    /// The windows and the service time of the stop to insert.
    pub windows: &'a [[f64; 2]],
    pub service: f32,
    /// The price of one unit of time violation.
    pub penalty: f32,
    /// A time violation below this is taken for a rounding error.
    pub tolerance: f32,
    /// Only if the route's duration is paid for or limited.
    pub hours: Option<HoursPrice>,
}

/// The price of a rise r in a route's duration: r × (`rate` + `curvature` × r), plus the penalty on
/// max(r − `room`, 0).
#[derive(Clone, Copy)]
pub struct HoursPrice {
    pub rate: f32,
    pub curvature: f32,
    pub room: f32,
}

/// Writes the rough price of inserting `node` into each leg, and returns the least and its
/// position. The price is `rate` × the detour, plus that of the change in the route's timing.
/// `prices` has room for a whole chunk at the last leg.
///
/// The stop takes its best window. The other stops keep theirs, and breaks stay where they are.
#[inline(always)]
pub fn price_legs<L: Legs>(
    legs: L,
    stops: &Stops,
    (node, rate): (Node, f32),
    timing: Option<(&ScanTiming, Option<&ClockTerms>)>,
    prices: &mut [f32],
) -> (f32, usize) {
    let (all, mut least) = (L::Lanes::all, RunningMinimum::new(stops));
    loop {
        let (at, chunk) = (least.at, stops.chunk(least.at));
        let price = match timing {
            Some((timing, Some(clock))) => clock.price_chunk(timing, (legs, rate), at, chunk),
            _ => {
                let [there, onward] = legs.around(chunk, node);
                let mut price = detours(chunk, [there, onward]).mul(all(rate));
                if let Some((timing, _)) = timing {
                    let [there, onward] =
                        timing.times.around(timing.route, chunk, node, [there, onward]);
                    price = price.add(timing.price(at, [there, onward.next()], None));
                }
                price
            }
        };
        let price = price.min(all(0.5 * f32::MAX));
        price.store(prices[at..].first_chunk_mut().expect("the row is padded"));
        if let Some(found) = least.update(price) {
            return found;
        }
    }
}

impl ScanTiming<'_> {
    /// `Timeline::with_stage` for eight legs from position `at` on, given the travel times to the
    /// stop and from it.
    #[inline(always)]
    pub fn price<V: Lanes>(
        &self,
        at: usize,
        [there, onward]: [V; 2],
        clock: Option<&ClockTerms>,
    ) -> V {
        let (origin, chunk) = (self.timeline.total().finish, self.timeline.chunk(at));
        let times = [
            V::since(origin, chunk.leaves),
            there,
            onward.add(V::all(self.service)),
            V::since(origin, chunk.dues),
        ];
        let mut least = self.price_in(self.windows[0], at, times, clock);
        for &window in &self.windows[1..] {
            least = least.min(self.price_in(window, at, times, clock));
        }
        least
    }

    /// The price in one window. Here `onward` includes the service.
    #[inline(always)]
    fn price_in<V: Lanes>(
        &self,
        window: [f64; 2],
        at: usize,
        [leaves, there, onward, dues]: [V; 4],
        clock: Option<&ClockTerms>,
    ) -> V {
        let (all, total) = (V::all, self.timeline.total());
        let (opens, closes) =
            (all((window[0] - total.finish) as f32), all((window[1] - total.finish) as f32));
        let start = leaves.add(there).max(opens);
        let punctual = start.min(closes);
        let next = punctual.add(onward);
        let time_warp = start.sub(punctual).add(next.sub(dues).max(all(0.0)));
        let time_warp = time_warp.sub(all(self.tolerance));
        let violation =
            if let Some(clock) = clock { clock.beyond_lateness(time_warp) } else { time_warp };
        let Some(HoursPrice { rate, curvature, room }) = self.hours else {
            let price = violation.max(all(0.0)).mul(all(self.penalty));
            return if let Some(clock) = clock {
                price.add(clock.price(time_warp, all(0.0)))
            } else {
                price
            };
        };
        let [ahead, reached] = self.timeline.busy_chunk(at);
        let ahead = V::since(0.0, ahead).add(there);
        let behind = all(0.0).sub(V::since(self.timeline.busy_time(), reached));
        let end = next.min(dues).add(behind).max(all(0.0));
        let latest = dues.sub(onward).min(closes).sub(ahead);
        let departure = latest.min(all((total.latest - total.finish) as f32));
        let duration = ahead.add(onward).add(behind).max(end.sub(departure));
        let rise = duration.sub(all(total.duration() as f32));
        let violation = violation.add(rise.sub(all(room)).max(all(0.0))).max(all(0.0));
        let price = rise.mul(all(rate).add(rise.mul(all(curvature))));
        let price = price.add(violation.mul(all(self.penalty)));
        if let Some(clock) = clock { price.add(clock.price(time_warp, rise)) } else { price }
    }
}
