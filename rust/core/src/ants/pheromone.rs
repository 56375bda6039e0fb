//! The colony's memory: how good it has been to serve one customer right after another.

use serde::{Deserialize, Serialize};

use crate::problem::{Node, Plan};
use crate::search::Neighbours;
use crate::workers::Halt;

/// A trail on each of a fixed set of arcs between customers. Without direction, an arc is kept
/// once, from its lower to its higher node.
///
/// Trails are kept as logarithms and evaporate through one shared term, so they cannot vanish
/// however long a run lasts, and an update costs only its deposits.
#[derive(Clone, Debug)]
pub struct Pheromone {
    directed: bool,
    /// The arcs from node `i` end at `heads[starts[i]..starts[i + 1]]`, in ascending order.
    starts: Vec<usize>,
    heads: Vec<Node>,
    pub trails: Trails,
}

/// The trails' strengths: `τ(arc) = exp(logs[arc] + evaporated)`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trails {
    pub logs: Vec<f64>,
    /// The term that all arcs share. Each evaporation adds ln ρ to it.
    evaporated: f64,
}

impl Pheromone {
    /// Trails of 1 between all customers among `nodes` nodes.
    pub fn complete(nodes: usize, directed: bool) -> Self {
        let nodes = nodes as Node;
        Self::from_rows(nodes, directed, |from, row| {
            let first = if directed { 1 } else { from };
            row.extend((first..nodes).filter(|&to| to != from));
        })
    }

    /// Trails of 1 between each customer and its `count` nearest neighbours. After a halt there
    /// may be none.
    pub fn sparse(
        nodes: usize,
        directed: bool,
        neighbours: &Neighbours,
        count: usize,
        halt: &Halt,
    ) -> Self {
        let pairs = (1..nodes as Node).flat_map(|from| {
            let near = neighbours.of(from).iter().take(count).filter(move |&&to| to != from);
            near.map(move |&to| (from.min(to), from.max(to)))
        });
        let arcs =
            pairs.flat_map(|(a, b)| [(a, b), (b, a)].into_iter().take(1 + directed as usize));
        // A counting sort by tail.
        let mut ends = vec![0; nodes + 1];
        halt.cut(arcs.clone()).for_each(|(from, _)| ends[from as usize + 1] += 1);
        (1..=nodes).for_each(|node| ends[node] += ends[node - 1]);
        let mut heads = vec![0; ends[nodes]];
        for (from, to) in halt.cut(arcs) {
            heads[ends[from as usize]] = to;
            ends[from as usize] += 1;
        }
        if halt.is_due() {
            return Self::without_arcs(nodes);
        }
        Self::from_rows(nodes as Node, directed, |from, row| {
            row.extend(&heads[ends[from as usize - 1]..ends[from as usize]]);
        })
    }

    pub fn without_arcs(nodes: usize) -> Self {
        Self::from_rows(nodes as Node, false, |_, _| ())
    }

    /// Trails of 1 on the arcs whose heads `fill` lists for each node but the first.
    fn from_rows(nodes: Node, directed: bool, mut fill: impl FnMut(Node, &mut Vec<Node>)) -> Self {
        let (mut starts, mut heads, mut row) = (vec![0, 0], Vec::new(), Vec::new());
        for from in 1..nodes {
            fill(from, &mut row);
            row.sort_unstable();
            row.dedup();
            heads.append(&mut row);
            starts.push(heads.len());
        }
        let trails = Trails { logs: vec![0.0; heads.len()], evaporated: 0.0 };
        Self { directed, starts, heads, trails }
    }

    /// A copy of the trails among `nodes`, which are in ascending order with the depot first.
    pub fn restrict(&self, nodes: &[Node], renumber: impl Fn(Node) -> Option<Node>) -> Self {
        debug_assert!(nodes.is_sorted());
        let trails = Trails { logs: Vec::new(), evaporated: self.trails.evaporated };
        let mut copy = Self { directed: self.directed, starts: vec![0], heads: Vec::new(), trails };
        for &from in nodes {
            for arc in self.starts[from as usize]..self.starts[from as usize + 1] {
                if let Some(to) = renumber(self.heads[arc]) {
                    copy.heads.push(to);
                    copy.trails.logs.push(self.trails.logs[arc]);
                }
            }
            copy.starts.push(copy.heads.len());
        }
        copy
    }

    /// The ends of every arc, in the order of their indices.
    pub fn arcs(&self) -> impl Iterator<Item = (Node, Node)> {
        self.starts.windows(2).enumerate().flat_map(|(from, row)| {
            self.heads[row[0]..row[1]].iter().map(move |&to| (from as Node, to))
        })
    }

    /// The index of the arc from one customer to another, if it has a trail.
    pub fn arc(&self, from: Node, to: Node) -> Option<usize> {
        let (from, to) = if self.directed { (from, to) } else { (from.min(to), from.max(to)) };
        let (start, end) = (self.starts[from as usize], self.starts[from as usize + 1]);
        self.heads[start..end].binary_search(&to).ok().map(|offset| start + offset)
    }

    /// τ of an arc.
    pub fn trail(&self, arc: usize) -> f64 {
        libm::exp(self.trails.logs[arc] + self.trails.evaporated)
    }

    /// Takes over saved trails if they are finite and as many as the arcs. Returns whether it did.
    pub fn restore(&mut self, trails: Trails) -> bool {
        let finite = trails.logs.iter().chain([&trails.evaporated]).all(|log| log.is_finite());
        let fits = finite && trails.logs.len() == self.heads.len();
        if fits {
            self.trails = trails;
        }
        fits
    }

    /// Sets τ of every arc to `trail`.
    pub fn reset(&mut self, trail: f64) {
        self.trails.logs.fill(0.0);
        self.trails.evaporated = libm::log(trail);
    }

    /// Multiplies τ of every arc by ρ, the `persistence`.
    pub fn evaporate(&mut self, persistence: f64) {
        self.trails.evaporated += libm::log(persistence.max(1e-100));
    }

    /// Equation 10: `τ ← ρ τ + E / L* + Σ (E − r) / L_r`, with ρ the `persistence` and E the
    /// `elitists`. The second term applies to the arcs of `best`, whose cost is L*. The sum is over
    /// the plans r = 1 … E − 1 of `ranked` that use the arc, with costs L_r. Returns the arcs that
    /// gained.
    pub fn update<'a>(
        &mut self,
        persistence: f64,
        elitists: usize,
        best: &'a Plan,
        ranked: impl IntoIterator<Item = &'a Plan>,
    ) -> Vec<usize> {
        self.evaporate(persistence);
        let mut deposits = Vec::new();
        for (plan, ants) in [best].into_iter().chain(ranked).zip((1..=elitists).rev()) {
            let amount = ants as f64 / plan.score().cost.max(1e-100);
            let arcs = plan.customer_legs().filter_map(|(from, to)| self.arc(from, to));
            deposits.extend(arcs.map(|arc| (arc, amount)));
        }
        if deposits.len() > best.customer_legs().count() {
            deposits.sort_by_key(|&(arc, _)| arc);
        }
        let lay = |same: &[(usize, f64)]| {
            let arc = same[0].0;
            let trail = self.trail(arc) + same.iter().map(|&(_, amount)| amount).sum::<f64>();
            self.trails.logs[arc] = libm::log(trail) - self.trails.evaporated;
            arc
        };
        deposits.chunk_by(|a, b| a.0 == b.0).map(lay).collect()
    }
}
