//! Distances and travel times in the form that the search reads fastest.
//!
//! Distances are `f32` in a unit near the instance's own scale. They only steer the search:
//! loads and times, which decide feasibility, stay `f64`, and results are priced anew.

use std::ops::Range;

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

    /// Writes the detour by `node` from each of some legs.
    #[inline(always)]
    fn detours(&self, stops: &Stops, legs: Range<usize>, node: Node, detours: &mut Vec<f32>) {
        each_detour(
            stops,
            legs,
            detours,
            |from| self.between(from, node),
            |to| self.between(node, to),
        );
    }

    /// The legs of vehicles with a profile of their own.
    fn of_profile(self, _: usize) -> Self {
        self
    }
}

#[inline(always)]
fn each_detour(
    stops: &Stops,
    legs: Range<usize>,
    detours: &mut Vec<f32>,
    there: impl Fn(Node) -> f32,
    onward: impl Fn(Node) -> f32,
) {
    let legs = stops.nodes()[legs.start..].windows(2).zip(&stops.legs()[legs]);
    detours.clear();
    detours.extend(legs.map(|(ends, leg)| there(ends[0]) + onward(ends[1]) - leg));
}

/// A value for every leg, those from and to nowhere included.
pub struct Table<T> {
    pub values: Vec<T>,
    pub width: usize,
}

impl<T: Copy> Table<T> {
    #[inline(always)]
    fn get(&self, from: Node, to: Node) -> Option<T> {
        self.values.get(from as usize * self.width + to as usize).copied()
    }
}

pub struct Tables {
    distances: Table<f32>,
    pub times: Table<f64>,
    unit: f64,
    profile: usize,
    /// Those of the further profiles.
    others: Vec<Tables>,
}

impl Tables {
    pub fn new(instance: &Instance) -> Self {
        let tables = |profile| {
            let used = instance.fleet.iter().any(|vehicle| vehicle.terms.profile == profile);
            Self::build(instance, profile, used, used)
        };
        Self { others: (1..=instance.extras.profiles.len()).map(tables).collect(), ..tables(0) }
    }

    pub fn times_only(instance: &Instance) -> Self {
        Self::build(instance, 0, false, true)
    }

    fn build(instance: &Instance, profile: usize, distances: bool, times: bool) -> Self {
        let (unit, width) = (power_of_two(instance.far()), instance.nowhere() as usize + 1);
        let [distances, times] =
            [distances, times && instance.is_timed()].map(|own| own && width <= LARGEST_TABLE);
        let size = |wanted: bool| if wanted { width * width } else { 0 };
        let mut tables = Self {
            distances: Table { values: Vec::with_capacity(size(distances)), width },
            times: Table { values: Vec::with_capacity(size(times)), width },
            unit,
            profile,
            others: Vec::new(),
        };
        if distances || times {
            instance.each_row(profile, |row, time_row| {
                let scaled = row.iter().map(|distance| (distance * unit.recip()) as f32);
                tables.distances.values.extend(scaled.take(size(distances)));
                tables.times.values.extend_from_slice(if times { time_row } else { &[] });
            });
        }
        tables
    }

    #[inline(always)]
    pub fn of_profile(&self, profile: usize) -> &Tables {
        profile.checked_sub(1).map_or(self, |index| &self.others[index])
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
        let row = values.get(node as usize * width..(node as usize + 1) * width - 1);
        row.filter(|_| self.instance.is_symmetric())
    }

    #[cold]
    fn compute(&self, from: Node, to: Node) -> f32 {
        (self.instance.distance_by(self.tables.profile, from, to) / self.tables.unit) as f32
    }
}

impl Legs for Lookup<'_> {
    #[inline(always)]
    fn detours(&self, stops: &Stops, legs: Range<usize>, node: Node, detours: &mut Vec<f32>) {
        let (Table { values, width }, own) = (&self.tables.distances, node as usize);
        let Some(row) = values.get(own * width..(own + 1) * width) else {
            return each_detour(
                stops,
                legs,
                detours,
                |a| self.compute(a, node),
                |b| self.compute(node, b),
            );
        };
        let onward = |to: Node| row[to as usize];
        match self.instance.is_symmetric() {
            true => each_detour(stops, legs, detours, onward, onward),
            false => each_detour(
                stops,
                legs,
                detours,
                |from| values[from as usize * width + own],
                onward,
            ),
        }
    }

    #[inline(always)]
    fn of_profile(self, profile: usize) -> Self {
        Self { tables: self.tables.of_profile(profile), ..self }
    }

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
