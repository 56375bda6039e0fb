//! A route as a cycle of numbered stops, changed by flips (2-opt moves) that can be undone.

/// A stop's number on its ring.
pub type Stop = u32;

pub struct Ring {
    order: Vec<Stop>,
    positions: Vec<u32>,
    /// The first position and the length of each reversal since the last commit.
    log: Vec<(usize, usize)>,
}

impl Ring {
    /// The stops in the order of their numbers.
    pub fn new(stops: usize) -> Self {
        let order: Vec<_> = (0..stops as Stop).collect();
        Self { positions: order.clone(), order, log: Vec::new() }
    }

    #[inline(always)]
    pub fn position(&self, stop: Stop) -> usize {
        self.positions[stop as usize] as usize
    }

    /// The next stop, `forwards` or backwards.
    #[inline(always)]
    pub fn next(&self, stop: Stop, forwards: bool) -> Stop {
        let size = self.order.len();
        let at = self.position(stop) + if forwards { 1 } else { size - 1 };
        self.order[if at >= size { at - size } else { at }]
    }

    /// Whether `stop` lies on the way from `from` to `to`, both included.
    #[inline(always)]
    pub fn passes(&self, [from, stop, to]: [Stop; 3], forwards: bool) -> bool {
        let (from, to) = if forwards { (from, to) } else { (to, from) };
        let since = |other: Stop| self.position(other).wrapping_sub(self.position(from));
        since(stop) <= since(to)
    }

    /// Replaces the legs a–b and d–c, which run in the same direction, by b–c and a–d.
    #[inline(always)]
    pub fn flip(&mut self, [a, b, _, d]: [Stop; 4]) {
        let (first, last) = if self.next(a, true) == b { (b, d) } else { (d, b) };
        let (size, first, last) = (self.order.len(), self.position(first), self.position(last));
        let length = 1 + if last < first { last + size - first } else { last - first };
        // Reversing the other stops gives the same cycle, so the shorter part is reversed.
        let shorter = if 2 * length <= size { (first, length) } else { (last + 1, size - length) };
        self.log.push(shorter);
        self.reverse(shorter);
    }

    /// A point to which [`Self::roll_back`] can return. The last commit is 0.
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn roll_back(&mut self, mark: usize) {
        for index in (mark..self.log.len()).rev() {
            self.reverse(self.log[index]);
        }
        self.log.truncate(mark);
    }

    pub fn commit(&mut self) {
        self.log.clear();
    }

    fn reverse(&mut self, (first, length): (usize, usize)) {
        let size = self.order.len();
        let wrap = |at: usize| if at >= size { at - size } else { at };
        for step in 0..length / 2 {
            let (low, high) = (wrap(first + step), wrap(first + length - 1 - step));
            let (a, b) = (self.order[low], self.order[high]);
            (self.order[low], self.order[high]) = (b, a);
            (self.positions[a as usize], self.positions[b as usize]) = (high as u32, low as u32);
        }
    }
}
