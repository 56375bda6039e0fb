//! Duration segments: the timing of consecutive stops, which concatenates in constant time.

use crate::problem::{VehicleType, larger, lenient, smaller};

/// The timing of consecutive stops (Vidal, Crainic, Gendreau and Prins, 2013).
#[derive(Clone, Copy, Debug, Default)]
pub struct DurationSegment {
    /// The shortest time from the first service to the last departure, waiting included.
    pub duration: f64,
    /// The time by which the clock would have to be turned back to meet every window.
    pub time_warp: f64,
    /// The earliest start of the first service. Starting before it only adds waiting.
    pub earliest: f64,
    /// The latest start of the first service. Starting after it adds time warp.
    pub latest: f64,
}

impl DurationSegment {
    /// One activity that takes `duration` and starts within a window. If the window ends before it
    /// begins, the difference is time warp.
    #[inline(always)]
    pub fn within([earliest, latest]: [f64; 2], duration: f64) -> DurationSegment {
        let latest = lenient(latest);
        let time_warp = larger(earliest - latest, 0.0);
        DurationSegment { duration, time_warp, earliest: smaller(earliest, latest), latest }
    }

    /// The concatenation of these stops, a leg that takes `travel`, and the stops of `next`.
    ///
    /// A negative `travel` stands for a forbidden leg and counts as that much time warp, so the
    /// search avoids and repairs forbidden legs as it does missed windows.
    #[inline(always)]
    pub fn then(&self, travel: f64, next: &DurationSegment) -> DurationSegment {
        let (travel, forbidden) = (larger(travel, 0.0), larger(-travel, 0.0));
        let reach = self.duration - self.time_warp + travel;
        let wait = larger(next.earliest - reach - self.latest, 0.0);
        let late = larger(self.earliest + reach - next.latest, 0.0);
        DurationSegment {
            duration: self.duration + travel + wait + next.duration + forbidden,
            time_warp: self.time_warp + late + next.time_warp + forbidden,
            earliest: larger(next.earliest - reach, self.earliest) - wait,
            latest: smaller(next.latest - reach, self.latest) + late,
        }
    }

    /// The earliest departure from the last stop.
    #[inline(always)]
    pub fn finish(&self) -> f64 {
        self.earliest + self.duration - self.time_warp
    }
}

impl VehicleType {
    /// A route's time warp, plus its duration beyond the longest, which the paper's equation 3
    /// forbids.
    #[inline(always)]
    pub fn time_violation(&self, segment: &DurationSegment) -> f64 {
        segment.time_warp + larger(segment.duration - lenient(self.max_duration), 0.0)
    }
}
