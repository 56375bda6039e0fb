//! The insertion scan: finds the leg of a route on which one more stop costs least.
//!
//! A chunk of eight stops gives seven legs at once. The lowest bits of each price are replaced by
//! the leg's position, so one running minimum finds both the price and the position.

use crate::evaluate::DurationSegment;
use crate::problem::Node;
use crate::search::simd::{LANES, Lanes, Legs, Stops, TwoWay, looked_up};
use crate::search::state::Timeline;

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

/// What the scan needs to price time warp too.
pub struct ScanTiming<'a> {
    pub timeline: &'a Timeline,
    /// The window and service time of the stop to insert.
    pub visit: &'a DurationSegment,
    /// The travel times. If the table is empty, travel time = leg length × `time_per_length`.
    pub times: &'a TwoWay,
    pub time_per_length: f32,
    /// The prices of one unit of leg length and of one unit of time warp.
    pub rates: [f32; 2],
}

/// As [`shortest_detour`], for the price of the detour plus that of the time warp at `node` and at
/// the next stop.
#[inline(always)]
pub fn cheapest_timed_insertion<L: Legs>(
    legs: &L,
    stops: &Stops,
    node: Node,
    timing: &ScanTiming,
) -> (f32, usize) {
    let all = L::Lanes::all;
    let mut least = RunningMinimum::new(stops);
    let (ScanTiming { timeline, visit, .. }, origin) = (timing, timing.timeline.leave(least.end));
    let (earliest, latest) = ((visit.earliest - origin) as f32, (visit.latest - origin) as f32);
    loop {
        let chunk = stops.chunk(least.at);
        let [there, onward] = legs.around(chunk, node);
        let detours = there.add(onward.next()).sub(L::Lanes::of(chunk.legs));
        let [there, onward] = match looked_up(timing.times, chunk, node) {
            Some(times) => times,
            None => {
                [there.mul(all(timing.time_per_length)), onward.mul(all(timing.time_per_length))]
            }
        };
        let (leaves, dues) = timeline.chunk(least.at);
        let start = L::Lanes::since(origin, leaves).add(there).max(all(earliest));
        let punctual = start.min(all(latest));
        let arrival = punctual.add(onward.next().add(all(visit.duration as f32)));
        let late =
            start.sub(punctual).add(arrival.sub(L::Lanes::since(origin, dues)).max(all(0.0)));
        let prices = detours.mul(all(timing.rates[0])).add(late.mul(all(timing.rates[1])));
        if let Some(found) = least.update(prices.min(all(0.5 * f32::MAX))) {
            return found;
        }
    }
}
