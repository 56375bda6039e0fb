//! Distances and travel times in the form that the search reads fastest.
//!
//! Distances are `f32` in a unit near the instance's own scale. They only steer the search:
//! loads and times, which decide feasibility, stay `f64`, and results are priced anew.

use super::scan::{self, Rounder};
use super::stops::Stops;
use crate::model::{Instance, Node, Rounding};

/// Above this many nodes, legs are computed on demand rather than tabulated in n² memory.
const LARGEST_TABLE: usize = 2_000;

pub trait Legs: Copy {
    /// The instance's distance that one unit of these legs stands for.
    fn unit(&self) -> f64;
    fn point(&self, node: Node) -> [f32; 2];
    fn between(&self, from: Node, to: Node) -> f32;
    /// About the shortest detour by `node`, and the position of the stop before it.
    fn shortest_detour(&self, stops: &Stops, node: Node) -> (f32, usize);
}

/// A value for every leg.
pub struct Table<T> {
    values: Vec<T>,
    width: usize,
}

impl<T: Copy> Table<T> {
    fn new(instance: &Instance, wanted: bool, value: impl Fn(Node, Node) -> T) -> Self {
        let width = instance.demands.len();
        let mut values = Vec::new();
        if wanted && width <= LARGEST_TABLE {
            values.reserve_exact(width * width);
            for from in 0..width {
                let mirrored = if instance.is_symmetric() { from } else { 0 };
                (0..mirrored).for_each(|to| values.push(values[to * width + from]));
                values.extend((mirrored..width).map(|to| value(from as Node, to as Node)));
            }
        }
        Self { values, width }
    }

    #[inline(always)]
    fn get(&self, from: Node, to: Node) -> Option<T> {
        self.values.get(from as usize * self.width + to as usize).copied()
    }
}

pub struct Tables {
    distances: Table<f32>,
    times: Table<f64>,
    unit: f64,
}

impl Tables {
    pub fn new(instance: &Instance) -> Self {
        let unit = power_of_two(instance.far());
        let distances = Table::new(instance, true, |a, b| (instance.distance(a, b) / unit) as f32);
        Self { distances, unit, ..Self::times_only(instance) }
    }

    pub fn times_only(instance: &Instance) -> Self {
        Self {
            distances: Table::new(instance, false, |_, _| 0.0),
            times: Table::new(instance, instance.is_timed(), |a, b| instance.travel(a, b)),
            unit: power_of_two(instance.far()),
        }
    }

    #[inline(always)]
    pub fn travel(&self, instance: &Instance, from: Node, to: Node) -> f64 {
        self.times.get(from, to).unwrap_or_else(|| instance.travel(from, to))
    }
}

/// Dividing by a power of two loses no digit.
fn power_of_two(near: f64) -> f64 {
    libm::ldexp(1.0, libm::frexp(near).1)
}

/// Legs of any kind, looked up.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub instance: &'a Instance,
    pub tables: &'a Tables,
}

impl<'a> Lookup<'a> {
    /// The legs between `node` and every other, if they are tabulated and the same both ways.
    #[inline(always)]
    pub fn row(&self, node: Node) -> Option<&'a [f32]> {
        let Table { values, width } = &self.tables.distances;
        let row = values.get(node as usize * width..(node as usize + 1) * width);
        row.filter(|_| self.instance.is_symmetric())
    }

    #[cold]
    fn compute(&self, from: Node, to: Node) -> f32 {
        (self.instance.distance(from, to) / self.tables.unit) as f32
    }
}

impl Legs for Lookup<'_> {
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
        self.tables.distances.get(from, to).unwrap_or_else(|| self.compute(from, to))
    }

    #[inline(always)]
    fn shortest_detour(&self, stops: &Stops, node: Node) -> (f32, usize) {
        let mut best = (f32::INFINITY, 0);
        for (at, (pair, leg)) in stops.nodes().windows(2).zip(stops.legs()).enumerate() {
            let detour = self.between(pair[0], node) + self.between(node, pair[1]) - leg;
            best = std::hint::select_unpredictable(detour < best.0, (detour, at), best);
        }
        best
    }
}

/// The coordinates of an instance whose legs are straight lines.
pub struct Points {
    points: Vec<[f32; 2]>,
    rounder: Rounder,
    unit: f64,
}

impl Points {
    pub fn new(instance: &Instance) -> Option<Self> {
        const WHOLE: f32 = (1 << 23) as f32;
        let (points, rounding) = instance.distances.plane().filter(|_| !instance.open_routes)?;
        let (unit, bias, magic) = match rounding {
            // Rounding is lost in the last digits of such long legs anyway.
            _ if instance.far() > 1e7 => (power_of_two(instance.far()), 0.0, 0.0),
            Rounding::Exact => (power_of_two(instance.far()), 0.0, 0.0),
            Rounding::Nearest => (1.0, 0.0, WHOLE),
            Rounding::Floor => (1.0, -0.4995, 1.5 * WHOLE),
            Rounding::Ceil => (1.0, 0.4995, WHOLE),
            Rounding::Dimacs => (0.1, -0.4995, 1.5 * WHOLE),
        };
        // Digits are kept best near the origin, so it goes among the customers.
        let origin = points[points.len() - 1];
        let local = |point: &[f64; 3]| [0, 1].map(|i| ((point[i] - origin[i]) / unit) as f32);
        let points = points.iter().map(local).collect();
        Some(Self { points, rounder: Rounder { bias, magic }, unit })
    }

    pub fn portable(&self) -> Plane<'_, false> {
        Plane { points: &self.points, rounder: self.rounder, unit: self.unit }
    }

    #[cfg(target_arch = "x86_64")]
    pub fn avx2(&self) -> Option<Plane<'_, true>> {
        let plane = Plane { points: &self.points, rounder: self.rounder, unit: self.unit };
        has_avx2().then_some(plane)
    }
}

/// AVX2, and the bit instructions that came with it.
#[cfg(target_arch = "x86_64")]
fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

/// Straight legs, computed. A `Plane<true>` exists only on a processor with AVX2.
#[derive(Clone, Copy)]
pub struct Plane<'a, const AVX2: bool> {
    points: &'a [[f32; 2]],
    rounder: Rounder,
    unit: f64,
}

impl<const AVX2: bool> Legs for Plane<'_, AVX2> {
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
        self.rounder.distance(self.point(from), self.point(to))
    }

    #[inline(always)]
    fn shortest_detour(&self, stops: &Stops, node: Node) -> (f32, usize) {
        #[cfg(target_arch = "x86_64")]
        if AVX2 {
            // SAFETY: `Points::avx2` has tested the processor.
            return unsafe { scan::avx2(stops, self.point(node), self.rounder) };
        }
        scan::portable(stops, self.point(node), self.rounder)
    }
}
