//! The insertion scan: the leg of a route at which a further stop costs least.
//!
//! Eight stops at a time give seven legs. A price's lowest bits are replaced by the leg's
//! position, so one running minimum finds both.

use super::lanes::{LANES, Lanes};
use super::legs::{Legs, looked_up};
use super::stops::Stops;
use super::tables::TwoWay;
use super::timeline::Timeline;
use crate::model::{Node, Span};

const STEP: usize = LANES - 1;

#[inline(always)]
fn position_mask(stops: &Stops) -> u32 {
    u32::MAX >> (stops.len() as u32 | 15).leading_zeros()
}

#[inline(always)]
fn unpack(key: f32, mask: u32) -> (f32, usize) {
    (f32::from_bits(key.to_bits() & !mask), (key.to_bits() & mask) as usize)
}

/// The shortest detour, cut by a few last digits, and the position of the stop before it.
#[inline(always)]
pub fn shortest<L: Legs>(legs: &L, stops: &Stops, node: Node) -> (f32, usize) {
    let (mask, end) = (position_mask(stops), stops.len() - 1);
    let (mut best, mut at) = (L::Lanes::all(f32::MAX), 0);
    loop {
        let chunk = stops.chunk(at);
        let [there, onward] = legs.around(chunk, node);
        let detours = there.add(onward.next()).sub(L::Lanes::of(chunk.legs));
        best = best.min(detours.tagged(mask, at, end));
        at += STEP;
        if at >= end {
            return unpack(best.least(), mask);
        }
    }
}

/// What the scan needs to price lateness too.
pub struct Clock<'a> {
    pub timeline: &'a Timeline,
    pub visit: &'a Span,
    /// The travel times; where it is empty, they are the legs times `pace`.
    pub times: &'a TwoWay,
    pub pace: f32,
    /// The prices of a unit of legs and of a unit of lateness.
    pub rates: [f32; 2],
}

/// As [`shortest`], for the price of the detour and of the lateness at the stop and right after it.
#[inline(always)]
pub fn timeliest<L: Legs>(legs: &L, stops: &Stops, node: Node, clock: &Clock) -> (f32, usize) {
    let all = L::Lanes::all;
    let (mask, end) = (position_mask(stops), stops.len() - 1);
    let (Clock { timeline, visit, .. }, origin) = (clock, clock.timeline.leave(end));
    let (earliest, latest) = ((visit.earliest - origin) as f32, (visit.latest - origin) as f32);
    let (mut best, mut at) = (all(f32::MAX), 0);
    loop {
        let chunk = stops.chunk(at);
        let [there, onward] = legs.around(chunk, node);
        let detours = there.add(onward.next()).sub(L::Lanes::of(chunk.legs));
        let [there, onward] = match looked_up(clock.times, chunk, node) {
            Some(times) => times,
            None => [there.mul(all(clock.pace)), onward.mul(all(clock.pace))],
        };
        let (leaves, dues) = timeline.chunk(at);
        let start = L::Lanes::since(origin, leaves).add(there).max(all(earliest));
        let punctual = start.min(all(latest));
        let arrival = punctual.add(onward.next().add(all(visit.duration as f32)));
        let late =
            start.sub(punctual).add(arrival.sub(L::Lanes::since(origin, dues)).max(all(0.0)));
        let prices = detours.mul(all(clock.rates[0])).add(late.mul(all(clock.rates[1])));
        best = best.min(prices.min(all(0.5 * f32::MAX)).tagged(mask, at, end));
        at += STEP;
        if at >= end {
            return unpack(best.least(), mask);
        }
    }
}
