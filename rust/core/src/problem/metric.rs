//! Distances between nodes, from coordinates or from a matrix.

use super::node::{Node, pick};
use super::numbers::larger;
use super::shared_slice::SharedSlice;

const MEAN_EARTH_RADIUS_KM: f64 = 6371.0088;

/// How two points give a distance. All but `GreatCircle` are TSPLIB's edge-weight types.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Norm {
    Euclidean,
    Manhattan,
    Maximum,
    Att,
    Geo,
    Xray1,
    Xray2,
    GreatCircle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    Exact,
    Nearest,
    Floor,
    Ceil,
    /// Truncated to one decimal.
    Dimacs,
}

impl Rounding {
    #[inline]
    pub fn apply(self, distance: f64) -> f64 {
        // Distances are never negative, so a cast floors them without a library call.
        let floor = |x: f64| if x < 9e15 { x as i64 as f64 } else { x };
        match self {
            Rounding::Exact => distance,
            Rounding::Nearest => floor(distance + 0.5),
            Rounding::Floor => floor(distance),
            Rounding::Ceil => distance.ceil(),
            Rounding::Dimacs => floor(distance * 10.0) / 10.0,
        }
    }

    fn apply_to_all(self, distances: &mut [f64]) {
        let mut each = |rule: Rounding| {
            distances.iter_mut().for_each(|distance| *distance = rule.apply(*distance))
        };
        match self {
            Rounding::Exact => {}
            Rounding::Nearest => each(Rounding::Nearest),
            Rounding::Dimacs => each(Rounding::Dimacs),
            rare => each(rare),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Metric {
    /// Geographic norms hold unit vectors, so that straight-line nearness is nearness on the globe.
    Points { points: Vec<[f64; 3]>, norm: Norm, rounding: Rounding },
    /// Node `i` is row and column `rows[i]` of a shared matrix. Infinity forbids a leg.
    Matrix { values: SharedSlice, width: usize, rows: Vec<Node> },
}

impl Metric {
    /// `Geo` and `GreatCircle` take latitude first, then longitude.
    pub fn from_points(mut points: Vec<[f64; 3]>, norm: Norm, rounding: Rounding) -> Self {
        let radians: fn(f64) -> f64 = match norm {
            Norm::Geo => tsplib_radians,
            _ => f64::to_radians,
        };
        if matches!(norm, Norm::Geo | Norm::GreatCircle) {
            for point in &mut points {
                let (sin_lat, cos_lat) = libm::sincos(radians(point[0]));
                let (sin_lon, cos_lon) = libm::sincos(radians(point[1]));
                *point = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat];
            }
        }
        Metric::Points { points, norm, rounding }
    }

    /// A row-major square matrix.
    pub fn from_matrix(values: impl Into<SharedSlice>) -> Self {
        let values = values.into();
        let width = values.len().isqrt();
        Metric::Matrix { values, width, rows: (0..width as Node).collect() }
    }

    /// A row-major square matrix between places, and the place of each node.
    pub fn from_places(values: impl Into<SharedSlice>, places: Vec<Node>) -> Self {
        let values = values.into();
        Metric::Matrix { width: values.len().isqrt(), values, rows: places }
    }

    pub fn nodes(&self) -> usize {
        match self {
            Metric::Points { points, .. } => points.len(),
            Metric::Matrix { rows, .. } => rows.len(),
        }
    }

    #[inline]
    pub fn between(&self, from: Node, to: Node) -> f64 {
        let (from, to) = (from as usize, to as usize);
        match self {
            _ if from == to => 0.0,
            Metric::Points { points, norm, rounding } => {
                rounding.apply(norm.measure(points[from], points[to]))
            }
            Metric::Matrix { values, width, rows } => {
                values[rows[from] as usize * width + rows[to] as usize]
            }
        }
    }

    /// Writes [`Self::between`] from one node to each.
    pub(crate) fn row(&self, from: Node, row: &mut [f64]) {
        let from = from as usize;
        match self {
            // Loops with one norm and one rounding become vector instructions.
            Metric::Points { points, norm: Norm::Euclidean, rounding } => {
                let legs = row.iter_mut().zip(points);
                legs.for_each(|(leg, &to)| *leg = Norm::Euclidean.measure(points[from], to));
                rounding.apply_to_all(row);
            }
            Metric::Points { points, norm: Norm::GreatCircle, rounding } => {
                let legs = row.iter_mut().zip(points);
                legs.for_each(|(leg, &to)| *leg = Norm::Euclidean.measure(points[from], to));
                row.iter_mut().for_each(|leg| *leg = MEAN_EARTH_RADIUS_KM * angle_of(*leg));
                rounding.apply_to_all(row);
            }
            Metric::Points { .. } => {
                row.iter_mut().zip(0..).for_each(|(leg, to)| *leg = self.between(from as Node, to));
            }
            Metric::Matrix { values, width, rows } => {
                let whole = &values[rows[from] as usize * width..][..*width];
                row.iter_mut().zip(rows).for_each(|(leg, &to)| *leg = whole[to as usize]);
            }
        }
        row[from] = 0.0;
    }

    /// The same distances among `nodes`, renumbered in their order.
    pub fn restrict(&self, nodes: &[Node]) -> Self {
        match self {
            Metric::Points { points, norm, rounding } => {
                Metric::Points { points: pick(points, nodes), norm: *norm, rounding: *rounding }
            }
            Metric::Matrix { values, width, rows } => {
                Metric::Matrix { values: values.clone(), width: *width, rows: pick(rows, nodes) }
            }
        }
    }

    /// Whether both are the same rows of one shared matrix.
    pub fn is_same_matrix(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Metric::Matrix { values, rows, .. },
                Metric::Matrix { values: theirs, rows: their_rows, .. },
            ) => std::ptr::eq::<[f64]>(&**values, &**theirs) && rows == their_rows,
            _ => false,
        }
    }

    /// The points and their rounding, if distances are straight lines in a plane.
    pub fn plane(&self) -> Option<(&[[f64; 3]], Rounding)> {
        match self {
            Metric::Points { points, norm: Norm::Euclidean, rounding }
                if points.iter().all(|point| point[2] == 0.0) =>
            {
                Some((points, *rounding))
            }
            _ => None,
        }
    }

    /// Looks at every leg of a matrix, or at the legs from the first of some points.
    pub(crate) fn survey(&self) -> Survey {
        let nodes = 0..self.nodes() as Node;
        let mut survey = Survey { longest: 0.0, symmetric: true, complete: true };
        let Metric::Matrix { values, width, rows } = self else {
            survey.longest = nodes.map(|to| 2.0 * self.between(0, to)).fold(0.0, f64::max);
            return survey;
        };
        // Tile by tile, so that the columns stay in the cache.
        const TILE: usize = 32;
        let mut places = rows.clone();
        places.sort_unstable();
        for shared in places.chunk_by(|a, b| a == b).filter(|nodes| nodes.len() > 1) {
            survey.note([values[shared[0] as usize * (width + 1)]; 2]);
        }
        places.dedup();
        let tiles = || places.chunks(TILE).enumerate();
        for (down, froms) in tiles() {
            for (_, tos) in tiles().take(down + 1) {
                for &from in froms {
                    for &to in tos.iter().filter(|&&to| to != from) {
                        let (from, to) = (from as usize, to as usize);
                        survey.note([values[from * width + to], values[to * width + from]]);
                    }
                }
            }
        }
        survey
    }
}

/// What all legs of a metric have in common.
pub(crate) struct Survey {
    /// About as long as the longest permitted leg.
    pub longest: f64,
    pub symmetric: bool,
    /// No leg is forbidden.
    pub complete: bool,
}

impl Survey {
    #[inline(always)]
    fn note(&mut self, [there, back]: [f64; 2]) {
        self.symmetric &= there == back;
        if larger(there, back) > self.longest {
            for leg in [there, back] {
                match leg.is_finite() {
                    true => self.longest = self.longest.max(leg),
                    false => self.complete = false,
                }
            }
        }
    }
}

/// The angle that a chord of the unit sphere spans. Up to 300 km on the earth, a series gives it
/// to the last digit or two in a fraction of the time.
#[inline(always)]
fn angle_of(chord: f64) -> f64 {
    if chord > 0.05 {
        return 2.0 * libm::asin((chord / 2.0).min(1.0));
    }
    let square = chord * chord;
    let terms = [35.0 / 294_912.0, 5.0 / 7_168.0, 3.0 / 640.0, 1.0 / 24.0, 1.0];
    chord * terms.iter().fold(0.0, |sum, term| sum * square + term)
}

/// TSPLIB writes angles as DDD.MM and fixes π at six decimals.
#[expect(clippy::approx_constant)]
fn tsplib_radians(angle: f64) -> f64 {
    3.141592 * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0
}

impl Norm {
    #[inline]
    fn measure(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let (x, y, z) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs(), (a[2] - b[2]).abs());
        let square = x * x + y * y + z * z;
        let angle = || 2.0 * libm::asin((square.sqrt() / 2.0).min(1.0));
        let turn = || x.min((x - 360.0).abs());
        match self {
            Norm::Euclidean => square.sqrt(),
            Norm::Manhattan => x + y + z,
            Norm::Maximum => x.max(y).max(z),
            Norm::Att => (square / 10.0).sqrt(),
            Norm::Geo => 6378.388 * angle() + 1.0,
            Norm::Xray1 => 100.0 * turn().max(y).max(z),
            Norm::Xray2 => 100.0 * (turn() / 1.25).max(y / 1.5).max(z / 1.15),
            Norm::GreatCircle => MEAN_EARTH_RADIUS_KM * angle(),
        }
    }
}
