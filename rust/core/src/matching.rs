//! Maximum-weight matching in a sparse bipartite graph, such as that of routes and vehicles.

use std::cmp::Reverse;

use pathfinding::kuhn_munkres::kuhn_munkres;
use pathfinding::matrix::Matrix;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most rows or columns of a component that is matched exactly, which takes cubic time.
const MOST_MATCHED_EXACTLY: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub row: usize,
    pub column: usize,
    pub weight: i64,
}

/// The sorted pairs of a row and a column, with the greatest sum of weights. The weights of a
/// repeated edge add up, and the order of the edges does not matter. A very large component is
/// matched greedily.
pub fn best_matching(edges: &[Edge]) -> Vec<(usize, usize)> {
    let mut edges: Vec<_> = edges.iter().copied().filter(|edge| edge.weight > 0).collect();
    edges.sort_unstable_by_key(|edge| (edge.row, edge.column));
    let sum = |same: &[Edge]| Edge { weight: same.iter().map(|it| it.weight).sum(), ..same[0] };
    let edges: Vec<_> =
        edges.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column)).map(sum).collect();
    let mut pairs: Vec<_> = components(&edges).into_iter().flat_map(match_component).collect();
    pairs.sort_unstable();
    pairs
}

/// The edges of each connected component.
fn components(edges: &[Edge]) -> Vec<Vec<Edge>> {
    // A vertex is a side, 0 for rows and 1 for columns, and a number.
    let ends = |edge: &Edge| [(0, edge.row), (1, edge.column)];
    let mut unvisited: FxHashMap<_, Vec<Edge>> = FxHashMap::default();
    for edge in edges {
        ends(edge).into_iter().for_each(|end| unvisited.entry(end).or_default().push(*edge));
    }
    let component = |first: &Edge| {
        let (mut found, mut waiting) = (Vec::new(), vec![(0, first.row)]);
        while let Some(vertex @ (side, _)) = waiting.pop() {
            for edge in unvisited.remove(&vertex).unwrap_or_default() {
                found.extend((side == 0).then_some(edge));
                waiting.push(ends(&edge)[1 - side]);
            }
        }
        found
    };
    edges.iter().map(component).filter(|found| !found.is_empty()).collect()
}

fn match_component(edges: Vec<Edge>) -> Vec<(usize, usize)> {
    let distinct = |end: fn(&Edge) -> usize| {
        let mut all: Vec<_> = edges.iter().map(end).collect();
        all.sort_unstable();
        all.dedup();
        all
    };
    let (rows, columns) = (distinct(|edge| edge.row), distinct(|edge| edge.column));
    if rows.len().max(columns.len()) > MOST_MATCHED_EXACTLY {
        return match_greedily(edges);
    }
    // The Hungarian method matches every row, so it may need further columns of no weight.
    let mut weights = Matrix::new(rows.len(), columns.len().max(rows.len()), 0);
    let index = |all: &[usize], number: usize| all.partition_point(|&other| other < number);
    for edge in edges {
        weights[(index(&rows, edge.row), index(&columns, edge.column))] = edge.weight;
    }
    let pairs = kuhn_munkres(&weights).1.into_iter().enumerate();
    let pairs = pairs.filter(|&pair| weights[pair] > 0);
    pairs.map(|(row, column)| (rows[row], columns[column])).collect()
}

/// Takes the heaviest edges first.
fn match_greedily(mut edges: Vec<Edge>) -> Vec<(usize, usize)> {
    edges.sort_unstable_by_key(|edge| (Reverse(edge.weight), edge.row, edge.column));
    let (mut rows, mut columns) = (FxHashSet::default(), FxHashSet::default());
    edges.retain(|edge| {
        !columns.contains(&edge.column) && rows.insert(edge.row) && columns.insert(edge.column)
    });
    edges.iter().map(|edge| (edge.row, edge.column)).collect()
}
