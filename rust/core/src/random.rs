//! Random streams that depend on the seed and on who draws from them, never on timing.

use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// A seed from which independent child seeds are derived by index.
#[derive(Clone, Copy, Debug)]
pub struct Seed(pub u64);

impl Seed {
    pub fn child(self, index: usize) -> Seed {
        let parent = SplitMix64::seed_from_u64(self.0).next_u64();
        Seed(SplitMix64::seed_from_u64(parent ^ index as u64).next_u64())
    }

    pub fn stream(self) -> Random {
        Random(Xoshiro256PlusPlus::seed_from_u64(self.0))
    }
}

/// The few draws that the hot loops need, each from a single word and without a rejection loop.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform in `0..bound`, for bounds far below 2³².
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        (((self.bits() >> 32) * bound as u64) >> 32) as usize
    }

    /// Uniform in `[0, 1)`.
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    #[inline(always)]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Exponentially distributed with mean 1.
    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        -f64::from(libm::logf((1.0 - self.unit()) as f32))
    }
}
