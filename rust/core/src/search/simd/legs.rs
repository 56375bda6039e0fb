//! Distances in the form that the search reads fastest: looked up, or computed in the plane.

use std::marker::PhantomData;

use super::lanes::{LANES, Lanes, Portable};
use super::stops::Chunk;
use super::tables::{Tables, looked_up, power_of_two};
use crate::problem::{Instance, Node, Rounding};

/// A source of leg lengths, in single precision and in a unit of its own.
pub trait Legs: Copy {
    type Lanes: Lanes;
    /// Whether vehicles may have legs of their own.
    const HAS_PROFILES: bool;

    /// The size of that unit: distance in the instance = leg length × unit.
    fn unit(&self) -> f64;
    /// A node's coordinates, or zeros if legs are looked up.
    fn point(&self, node: Node) -> [f32; 2];
    fn between(&self, from: Node, to: Node) -> f32;
    /// The lengths of the legs from eight stops to `node`, and from `node` to them.
    fn around(&self, stops: Chunk, node: Node) -> [Self::Lanes; 2];

    /// The leg lengths for vehicles of the given profile.
    fn of_profile(self, _: usize) -> Self {
        self
    }
}

/// Leg lengths of any metric: looked up in a table, or computed if the instance is too large for
/// one.
#[derive(Clone, Copy)]
pub struct Lookup<'a, V = Portable> {
    instance: &'a Instance,
    tables: &'a Tables,
    lanes: PhantomData<V>,
}

impl<'a, V> Lookup<'a, V> {
    pub fn new(instance: &'a Instance, tables: &'a Tables) -> Self {
        assert_eq!(tables.distances.out.width, instance.nowhere() as usize + 1);
        Self { instance, tables, lanes: PhantomData }
    }

    /// The legs between `node` and every other, if they are tabulated and the same both ways.
    #[inline(always)]
    pub fn row(&self, node: Node) -> Option<&'a [f32]> {
        let (row, back) = self.tables.distances.rows(node)?;
        back.is_none().then(|| &row[..row.len() - 1])
    }

    #[cold]
    fn compute(&self, from: Node, to: Node) -> f32 {
        (self.instance.direct_distance(self.tables.profile, from, to) / self.tables.unit) as f32
    }

    #[cold]
    fn compute_around(&self, stops: &[Node; LANES], node: Node) -> [[f32; LANES]; 2] {
        let onward = stops.map(|to| self.compute(node, to));
        match self.instance.is_symmetric() {
            true => [onward; 2],
            false => [stops.map(|from| self.compute(from, node)), onward],
        }
    }
}

impl<V: Lanes> Legs for Lookup<'_, V> {
    type Lanes = V;
    const HAS_PROFILES: bool = true;

    #[inline(always)]
    fn unit(&self) -> f64 {
        self.tables.unit
    }

    #[inline(always)]
    fn point(&self, _: Node) -> [f32; 2] {
        [0.0; 2]
    }

    #[inline(always)]
    fn between(&self, from: Node, to: Node) -> f32 {
        self.tables.distances.out.get(from, to).unwrap_or_else(|| self.compute(from, to))
    }

    #[inline(always)]
    fn around(&self, stops: Chunk, node: Node) -> [V; 2] {
        if let Some(rows) = self.tables.distances.rows(node) {
            return looked_up(rows, stops);
        }
        let [there, onward] = self.compute_around(stops.nodes, node);
        [V::of(&there), V::of(&onward)]
    }

    #[inline(always)]
    fn of_profile(self, profile: usize) -> Self {
        Self { tables: self.tables.of_profile(profile), ..self }
    }
}

/// The coordinates of an instance whose legs are straight lines.
pub struct Points {
    points: Vec<[f32; 2]>,
    rounder: Rounder,
    unit: f64,
}

/// Rounds as length + bias + magic − magic. In an `f32` of at least 2²³ no fraction is left, so
/// such a `magic` rounds to the nearest integer. A `bias` of nearly ±0.5 turns that into rounding
/// up or down. With both zero, nothing is rounded.
#[derive(Clone, Copy)]
struct Rounder {
    bias: f32,
    magic: f32,
}

impl Points {
    /// Returns `None` unless every leg of every vehicle is a straight line in the plane.
    pub fn new(instance: &Instance) -> Option<Self> {
        const WHOLE: f32 = (1 << 23) as f32;
        let (points, rounding) = instance.distances.plane().filter(|_| instance.is_in_plane())?;
        let (unit, bias, magic) = match rounding {
            // An `f32` cannot resolve the rounding of such long legs anyway.
            _ if instance.twice_longest_leg() > 1e7 => {
                (power_of_two(instance.twice_longest_leg()), 0.0, 0.0)
            }
            Rounding::Exact => (power_of_two(instance.twice_longest_leg()), 0.0, 0.0),
            Rounding::Nearest => (1.0, 0.0, WHOLE),
            Rounding::Floor => (1.0, -0.4995, 1.5 * WHOLE),
            Rounding::Ceil => (1.0, 0.4995, WHOLE),
            Rounding::Dimacs => (0.1, -0.4995, 1.5 * WHOLE),
        };
        // Coordinates are most precise near the origin, so the origin is put at a customer.
        let origin = points[points.len() - 1];
        let local = |point: &[f64; 3]| [0, 1].map(|i| ((point[i] - origin[i]) / unit) as f32);
        // The last point is that of `Instance::nowhere`, which only fixed edges lead to.
        let points = points.iter().chain([&origin]).map(local).collect();
        Some(Self { points, rounder: Rounder { bias, magic }, unit })
    }

    pub fn legs<V>(&self) -> Plane<'_, V> {
        Plane { points: &self.points, rounder: self.rounder, unit: self.unit, lanes: PhantomData }
    }
}

/// Euclidean leg lengths, computed on demand: there is no table to build or to miss in the cache.
#[derive(Clone, Copy)]
pub struct Plane<'a, V> {
    points: &'a [[f32; 2]],
    rounder: Rounder,
    unit: f64,
    lanes: PhantomData<V>,
}

impl<V: Lanes> Legs for Plane<'_, V> {
    type Lanes = V;
    const HAS_PROFILES: bool = false;

    #[inline(always)]
    fn unit(&self) -> f64 {
        self.unit
    }

    #[inline(always)]
    fn point(&self, node: Node) -> [f32; 2] {
        self.points[node as usize]
    }

    #[inline(always)]
    fn between(&self, from: Node, to: Node) -> f32 {
        let ([ax, ay], [bx, by]) = (self.point(from), self.point(to));
        let (x, y, Rounder { bias, magic }) = (ax - bx, ay - by, self.rounder);
        (x * x + y * y).sqrt() + bias + magic - magic
    }

    #[inline(always)]
    fn around(&self, stops: Chunk, node: Node) -> [V; 2] {
        let ([x, y], Rounder { bias, magic }) = (self.point(node), self.rounder);
        let (x, y) = (V::of(stops.xs).sub(V::all(x)), V::of(stops.ys).sub(V::all(y)));
        let exact = x.mul(x).add(y.mul(y)).sqrt();
        [exact.add(V::all(bias)).add(V::all(magic)).sub(V::all(magic)); 2]
    }
}
