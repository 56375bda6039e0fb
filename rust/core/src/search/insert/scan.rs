//! The insertion scan: finds the leg of a route on which one more stop costs least.
//!
//! A chunk of eight stops gives seven legs at once. The lowest bits of each price are replaced by
//! the leg's position, so one running minimum finds both the price and the position.

use super::clock_scan::ClockTerms;
use super::scan_timing::ScanTiming;
use crate::problem::Node;
use crate::search::simd::{LANES, Lanes, Legs, Stops};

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
        if let Some(found) = least.update(chunk.detours([there, onward])) {
            return found;
        }
    }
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
                let mut price = chunk.detours([there, onward]).mul(all(rate));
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
