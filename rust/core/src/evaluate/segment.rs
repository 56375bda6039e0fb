//! Duration segments: the timing of consecutive stops, which concatenates in constant time.
//!
//! A vehicle that arrives late is taken back in time to the end of the window, and the sum of those
//! amounts is its time warp (Nagata, Bräysy and Dullaert, 2010).

use crate::problem::{VehicleType, larger, lenient, smaller};

/// The timing of consecutive stops (Vidal, Crainic, Gendreau and Prins, 2013).
#[derive(Clone, Copy, Debug, Default)]
pub struct DurationSegment {
    /// The least that the clock advances from the first service to the last departure: the
    /// duration less the time warp.
    pub elapsed: f64,
    /// The time by which the clock must be turned back to meet every window.
    pub time_warp: f64,
    /// The earliest departure from the last stop.
    pub finish: f64,
    /// The latest start of the first service. Starting after it adds time warp.
    pub latest: f64,
}

impl DurationSegment {
    /// One activity that takes `duration` and starts within a window. If the window ends before it
    /// begins, the difference is time warp.
    #[inline(always)]
    pub fn within([earliest, latest]: [f64; 2], duration: f64) -> DurationSegment {
        let latest = lenient(latest);
        DurationSegment {
            elapsed: duration,
            time_warp: larger(earliest - latest, 0.0),
            finish: smaller(earliest, latest) + duration,
            latest,
        }
    }

    /// The concatenation of these stops, a leg that takes `travel`, and the stops of `next`.
    ///
    /// A negative `travel` stands for a forbidden leg and counts as that much time warp, so the
    /// search avoids and repairs forbidden legs as it does missed windows.
    #[inline(always)]
    pub fn then(&self, travel: f64, next: &DurationSegment) -> DurationSegment {
        let (travel, forbidden) = (larger(travel, 0.0), larger(-travel, 0.0));
        let (arrival, reach) = (self.finish + travel, self.elapsed + travel);
        let wait = larger(next.earliest() - reach - self.latest, 0.0);
        let late = larger(arrival - next.latest, 0.0);
        DurationSegment {
            elapsed: reach + next.elapsed + (wait - late),
            time_warp: self.time_warp + (late + next.time_warp + forbidden),
            finish: larger(smaller(arrival, next.latest) + next.elapsed, next.finish),
            latest: smaller(next.latest - reach, self.latest) + late,
        }
    }

    /// The earliest start of the first service. Starting before it only adds waiting.
    #[inline(always)]
    pub fn earliest(&self) -> f64 {
        self.finish - self.elapsed
    }

    /// The shortest time from the first service to the last departure, waiting included.
    #[inline(always)]
    pub fn duration(&self) -> f64 {
        self.elapsed + self.time_warp
    }
}

impl VehicleType {
    /// A route's time warp, plus its duration beyond the longest, which the paper's equation 3
    /// forbids.
    #[inline(always)]
    pub fn time_violation(&self, segment: &DurationSegment) -> f64 {
        segment.time_warp + larger(segment.duration() - lenient(self.max_duration), 0.0)
    }
}
