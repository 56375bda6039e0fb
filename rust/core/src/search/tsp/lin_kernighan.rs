//! Lin and Kernighan's search (1973), as a chain of sequential 3-opt moves.
//!
//! A chain starts by cutting the leg from `t1` to `t2`. Each move joins `t2` to `t3`, cuts `t3`
//! from `t4`, joins `t4` to `t5` and cuts `t5` from `t6`, which is the next `t2`. The legs cut so
//! far must always be longer in total than the legs joined. The chain ends once a leg back to `t1`
//! closes a shorter route.

use std::collections::VecDeque;

use super::ring::{Ring, Stop};
use crate::problem::{FixedEdge, Instance, Node};
use crate::search::neighbours::Neighbours;
use crate::search::simd::Legs;
use crate::tuning::MOVES;

/// A gain below this share of the legs that a chain has cut is rounding noise: a chain adds and
/// subtracts up to 36 lengths, each to within 6e-8 of that sum.
const NOISE: f32 = 4e-6;

/// The search on one route, whose stops are numbered by their first order.
pub struct LinKernighan<L> {
    pub ring: Ring,
    /// By stop, its node in the instance. Stop 0 is the depot.
    pub nodes: Vec<Node>,
    /// By stop, the stops to which a move may join it, nearest first and with their distances.
    pub candidates: Vec<Vec<(Stop, f32)>>,
    legs: L,
    /// By stop, the other end of its fixed edge, or the stop itself if it has none.
    fixed_partners: Vec<Stop>,
    /// The stops from which a chain is yet to be tried.
    queue: VecDeque<Stop>,
    queued: Vec<bool>,
    /// The moves of the current chain.
    chain: Vec<[Stop; 6]>,
}

/// A move's stops, and the chain's gain after it.
struct ChainMove([Stop; 6], Gain);

/// The lengths of a chain so far.
#[derive(Clone, Copy)]
struct Gain {
    /// The length of the legs cut − the length of the legs joined.
    open: f32,
    /// The length of the legs cut. The rounding error of `open` grows with this sum, not with
    /// `open`.
    cut: f32,
}

impl Gain {
    #[inline(always)]
    fn exchange(self, joined: f32, cut: f32) -> Self {
        Self { open: self.open - joined + cut, cut: self.cut + cut }
    }

    /// Whether the route is truly shorter once a leg of this length closes it.
    #[inline(always)]
    fn remains_after(self, closing: f32) -> bool {
        self.open - closing > NOISE * self.cut
    }
}

impl<L: Legs> LinKernighan<L> {
    /// The round trip from `depot` through the customers `stops`.
    pub fn new(
        instance: &Instance,
        neighbours: &Neighbours,
        legs: L,
        depot: Node,
        stops: &[Node],
    ) -> Self {
        let nodes: Vec<Node> = [depot].iter().chain(stops).copied().collect();
        let mut numbers = vec![None; instance.demands.len()];
        nodes.iter().zip(0..).for_each(|(&node, stop)| numbers[node as usize] = Some(stop));
        let fixed_partner = |&node: &Node| {
            let other = match instance.fixed_edge(node) {
                FixedEdge::None => node,
                FixedEdge::With(other, _) => other,
                FixedEdge::Start(_) | FixedEdge::End(_) => depot,
            };
            numbers[other as usize].expect("a fixed edge stays within its route")
        };
        let candidates = |&node: &Node| {
            let near = neighbours.of(node).iter().filter_map(|&other| numbers[other as usize]);
            let mut near: Vec<_> =
                near.map(|at| (at, legs.between(node, nodes[at as usize]))).collect();
            near.sort_by(|a, b| a.1.total_cmp(&b.1));
            let mut chosen: Vec<(Stop, f32)> = Vec::with_capacity(MOVES.lk_candidates);
            for (rank, (stop, distance)) in near.into_iter().enumerate() {
                let hides = |candidate: &(Stop, f32)| {
                    legs.between(nodes[candidate.0 as usize], nodes[stop as usize])
                        < MOVES.lk_hidden_ratio * distance
                };
                if chosen.len() < MOVES.lk_candidates
                    && (rank < MOVES.lk_nearest_candidates || !chosen.iter().any(hides))
                {
                    chosen.push((stop, distance));
                }
            }
            chosen
        };
        Self {
            ring: Ring::new(nodes.len()),
            candidates: nodes.iter().map(candidates).collect(),
            legs,
            fixed_partners: nodes.iter().map(fixed_partner).collect(),
            queue: VecDeque::new(),
            queued: vec![false; nodes.len()],
            chain: Vec::new(),
            nodes,
        }
    }

    #[inline(always)]
    pub fn leg(&self, from: Stop, to: Stop) -> f32 {
        self.legs.between(self.nodes[from as usize], self.nodes[to as usize])
    }

    #[inline(always)]
    pub fn is_fixed(&self, a: Stop, b: Stop) -> bool {
        self.fixed_partners[a as usize] == b || self.fixed_partners[b as usize] == a
    }

    pub fn enqueue(&mut self, stop: Stop) {
        if !std::mem::replace(&mut self.queued[stop as usize], true) {
            self.queue.push_back(stop);
        }
    }

    /// Tries chains from the queued stops, and queues the stops of each chain that improves the
    /// route. Returns the length saved.
    pub fn descend(&mut self) -> f32 {
        let mut gain = 0.0;
        for _ in 0..MOVES.lk_starts_per_stop * self.nodes.len() {
            let Some(stop) = self.queue.pop_front() else { break };
            self.queued[stop as usize] = false;
            let mut ways = [true, false].into_iter();
            gain += ways.find_map(|forwards| self.try_chain(stop, forwards)).unwrap_or(0.0);
        }
        gain
    }

    fn try_chain(&mut self, t1: Stop, forwards: bool) -> Option<f32> {
        let (mut t2, mark) = (self.ring.next(t1, forwards), self.ring.mark());
        if self.is_fixed(t1, t2) {
            return None;
        }
        let mut gain = Gain { open: self.leg(t1, t2), cut: self.leg(t1, t2) };
        self.chain.clear();
        while let Some(ChainMove(stops, after)) = self.best_move(t1, t2, gain) {
            (t2, gain) = (stops[5], after);
            let closing = self.leg(t2, t1);
            if !gain.remains_after(closing) && self.chain.len() + 1 == MOVES.lk_longest_chain {
                break;
            }
            self.make(stops);
            if gain.remains_after(closing) {
                for index in 0..self.chain.len() {
                    self.chain[index].into_iter().for_each(|stop| self.enqueue(stop));
                }
                return Some(gain.open - closing);
            }
        }
        self.ring.roll_back(mark);
        None
    }

    /// The first move that closes a shorter route, or else the move with the largest open gain. In
    /// a 2-opt, `t4` stands for `t5` and `t6` too.
    #[inline(always)]
    fn best_move(&self, t1: Stop, t2: Stop, gain: Gain) -> Option<ChainMove> {
        let (ring, forwards) = (&self.ring, self.ring.next(t1, true) == t2);
        let gains = |last: Stop, gain: Gain| gain.remains_after(self.leg(last, t1));
        let mut best: Option<ChainMove> = None;
        for &(t3, joined) in
            self.candidates[t2 as usize].iter().take_while(|candidate| candidate.1 < gain.open)
        {
            if t3 == t1 || t3 == ring.next(t2, forwards) {
                continue;
            }
            // Cutting the leg behind `t3` leaves a path. Cutting the leg ahead of it leaves a
            // subtour, which the cut at `t5` must open.
            for ahead in [false, true] {
                let t4 = ring.next(t3, forwards == ahead);
                if !self.may_cut(t3, t4) {
                    continue;
                }
                let gain = gain.exchange(joined, self.leg(t3, t4));
                if !ahead && gains(t4, gain) {
                    return Some(ChainMove([t1, t2, t3, t4, t4, t4], gain));
                }
                for &(t5, joined) in self.candidates[t4 as usize]
                    .iter()
                    .take_while(|candidate| candidate.1 < gain.open)
                {
                    let early = ring.passes([t2, t5, t3], forwards);
                    if t5 == t3 || t5 == t1 || (ahead && !early) {
                        continue;
                    }
                    for onward in
                        [true, false].into_iter().filter(|&onward| ahead || onward == early)
                    {
                        let t6 = ring.next(t5, forwards == onward);
                        if t6 == t1 || t6 == t4 || self.is_fixed(t5, t6) {
                            continue;
                        }
                        let chain_move = ChainMove(
                            [t1, t2, t3, t4, t5, t6],
                            gain.exchange(joined, self.leg(t5, t6)),
                        );
                        let leads =
                            best.as_ref().is_none_or(|best| chain_move.1.open > best.1.open);
                        if gains(t6, chain_move.1) {
                            return Some(chain_move);
                        } else if leads && self.may_cut(t5, t6) {
                            best = Some(chain_move);
                        }
                    }
                }
            }
        }
        best
    }

    /// A chain cuts neither a fixed edge nor a leg that it has joined.
    #[inline(always)]
    fn may_cut(&self, a: Stop, b: Stop) -> bool {
        let is = |x: Stop, y: Stop| (x == a && y == b) || (x == b && y == a);
        !self.is_fixed(a, b) && !self.chain.iter().any(|t| is(t[1], t[2]) || is(t[3], t[4]))
    }

    /// Makes a move as one to three flips, and adds it to the chain.
    fn make(&mut self, stops @ [t1, t2, t3, t4, t5, t6]: [Stop; 6]) {
        self.chain.push(stops);
        let (ring, forwards) = (&self.ring, self.ring.next(t1, true) == t2);
        let flips: &[[Stop; 4]] = if t5 == t4 {
            &[[t1, t2, t3, t4]]
        } else if ring.next(t3, forwards) != t4 {
            &[[t1, t2, t3, t4], [t1, t4, t5, t6]]
        } else if ring.next(t5, forwards) == t6 {
            &[[t1, t2, t4, t3], [t1, t3, t5, t6], [t3, t5, t4, t2]]
        } else {
            &[[t1, t2, t5, t6], [t2, t5, t4, t3]]
        };
        flips.iter().for_each(|&flip| self.ring.flip(flip));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Metric, Norm, Problem, Rounding};
    use crate::random::Seed;
    use crate::search::{Points, Portable};
    use crate::workers::{Halt, Workers};

    /// Every chain that is taken must shorten the route, or a descent could go round in circles.
    #[test]
    fn stops_that_share_places_show_no_gain_by_rounding() {
        for seed in 0..30 {
            let random = &mut Seed(seed).stream();
            let places: Vec<_> = (0..25).map(|_| [random.unit(), random.unit(), 0.0]).collect();
            let points = (0..80).map(|_| places[random.below(places.len())]).collect();
            let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
            let instance =
                &Instance::new(Problem::capacitated(metric, vec![0.0; 80], 1.0)).unwrap();
            let workers = &Workers::new(1, Halt::default()).unwrap();
            let (points, stops) = (Points::new(instance).unwrap(), Vec::from_iter(1..80));
            let neighbours = &Neighbours::new(instance, 48, workers);
            let mut search =
                LinKernighan::new(instance, neighbours, points.legs::<Portable>(), 0, &stops);
            let length = |search: &LinKernighan<_>| -> f64 {
                (0..80).map(|stop| f64::from(search.leg(stop, search.ring.next(stop, true)))).sum()
            };
            for turn in 0..1_000 {
                let before = length(&search);
                if search.try_chain(turn % 80, random.chance(0.5)).is_some() {
                    assert!(length(&search) < before - 1e-12, "seed {seed}, chain {turn}");
                }
            }
        }
    }
}
