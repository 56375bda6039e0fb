//! The insertion scan: finds the leg of a route on which one more stop costs least.
//!
//! A chunk of eight stops gives seven legs at once. The lowest bits of each price are replaced by
//! the leg's position, so one running minimum finds both the price and the position.

use crate::evaluate::RouteView;
use crate::evaluate::timetable::Timeline;
use crate::problem::Node;
use crate::search::simd::{LANES, Lanes, Legs, Stops, Tables};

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

/// The shortest detour by way of `node`, without its lowest bits, and the position of the stop
/// before it.
#[inline(always)]
pub fn shortest_detour<L: Legs>(legs: &L, stops: &Stops, node: Node) -> (f32, usize) {
    let mut least = RunningMinimum::new(stops);
    loop {
        let chunk = stops.chunk(least.at);
        let [there, onward] = legs.around(chunk, node);
        if let Some(found) = least.update(there.add(onward.next()).sub(L::Lanes::of(chunk.legs))) {
            return found;
        }
    }
}

/// What the scan needs to price time too.
pub struct ScanTiming<'a> {
    pub route: &'a RouteView<'a>,
    /// The tables of the route's profile.
    pub tables: &'a Tables,
    pub timeline: &'a Timeline,
    /// The windows of the stop to insert.
    pub windows: &'a [[f64; 2]],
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
///
/// The stop takes its best window. The other stops keep theirs, and breaks stay where they are.
#[inline(always)]
pub fn price_legs<L: Legs>(
    legs: &L,
    stops: &Stops,
    (node, rate): (Node, f32),
    timing: Option<&ScanTiming>,
    prices: &mut Vec<f32>,
) -> (f32, usize) {
    prices.resize(prices.len().max(stops.len() + LANES), 0.0);
    L::Lanes::call(
        #[inline(always)]
        || {
            let (all, mut least) = (L::Lanes::all, RunningMinimum::new(stops));
            loop {
                let (at, chunk) = (least.at, stops.chunk(least.at));
                let [there, onward] = legs.around(chunk, node);
                let mut price =
                    there.add(onward.next()).sub(L::Lanes::of(chunk.legs)).mul(all(rate));
                if let Some(timing) = timing {
                    let [there, onward] = timing.tables.times_around(
                        timing.route,
                        chunk,
                        node,
                        ([there, onward], legs.unit()),
                    );
                    price = price.add(timing.price(at, node, [there, onward.next()]));
                }
                price = price.min(all(0.5 * f32::MAX));
                price.store(prices[at..].first_chunk_mut().expect("the row is padded"));
                if let Some(found) = least.update(price) {
                    return found;
                }
            }
        },
    )
}

impl ScanTiming<'_> {
    /// `Timeline::with_stage` for eight legs from position `at` on, in single precision. Clock
    /// times count from the route's end, which keeps more digits.
    #[inline(always)]
    fn price<V: Lanes>(&self, at: usize, node: Node, [there, onward]: [V; 2]) -> V {
        let (all, total, chunk) = (V::all, self.timeline.total(), self.timeline.chunk(at));
        let origin = total.finish;
        let (arrival, dues) =
            (V::since(origin, chunk.leaves).add(there), V::since(origin, chunk.dues));
        let onward = onward.add(all(self.route.instance.service_times[node as usize] as f32));
        let mut least = all(f32::MAX);
        for &[opens, closes] in self.windows {
            let closes = all((closes - origin) as f32);
            let start = arrival.max(all((opens - origin) as f32));
            let punctual = start.min(closes);
            let next = punctual.add(onward);
            let mut violation = start.sub(punctual).add(next.sub(dues).max(all(0.0)));
            let mut price = all(0.0);
            if let Some(HoursPrice { rate, curvature, room }) = self.hours {
                let [ahead, reached] = self.timeline.busy_chunk(at);
                let ahead = V::since(0.0, ahead).add(there);
                let behind = all(0.0).sub(V::since(self.timeline.busy_time(), reached));
                let end = next.min(dues).add(behind).max(all(0.0));
                let latest = dues.sub(onward).min(closes).sub(ahead);
                let departure = latest.min(all((total.latest - origin) as f32));
                let duration = ahead.add(onward).add(behind).max(end.sub(departure));
                let rise = duration.sub(all(total.duration() as f32));
                violation = violation.add(rise.sub(all(room)).max(all(0.0)));
                price = rise.mul(all(rate).add(rise.mul(all(curvature))));
            }
            let violation = violation.sub(all(self.tolerance)).max(all(0.0));
            least = least.min(price.add(violation.mul(all(self.penalty))));
        }
        least
    }
}
