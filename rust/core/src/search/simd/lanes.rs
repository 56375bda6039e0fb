//! Eight numbers at once, in a vector register or in an array.
//!
//! Both kinds do the same IEEE operations in the same order, so they agree to the bit.

use std::array::from_fn;

pub const LANES: usize = 8;

/// Eight `f32` values. Arithmetic works lane by lane.
pub trait Lanes: Copy {
    /// Whether they are a vector register.
    const ARE_NATIVE: bool;

    fn of(values: &[f32; LANES]) -> Self;
    fn store(self, values: &mut [f32; LANES]);
    /// Calls `body` as a function of its own that may use these lanes' instructions. That keeps the
    /// caller small, and so quick to compile.
    fn call<T>(body: impl FnOnce() -> T) -> T;
    fn all(value: f32) -> Self;
    /// `values` − `origin`. Subtracting before the conversion to `f32` keeps more digits.
    fn since(origin: f64, values: &[f64; LANES]) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    /// Each lane gets the value of the next. The last keeps its own.
    fn next(self) -> Self;
    /// The integers 0 to 7, stored as the bit patterns of the lanes.
    fn positions() -> Self;
    /// Adds `by` to lanes that hold positions.
    fn advanced(self, by: u32) -> Self;
    /// Replaces the bits of `mask` in each value, which must be finite, by its position.
    fn tagged(self, mask: u32, positions: Self) -> Self;
    /// Replaces the values whose position is `end` or more by `f32::MAX`.
    fn before(self, end: usize, positions: Self) -> Self;
    /// The minimum of the first seven lanes.
    fn least(self) -> f32;
}

/// Lanes in a plain array, for any processor.
#[derive(Clone, Copy)]
pub struct Portable([f32; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, both: impl Fn(f32, f32) -> f32) -> Self {
        Self(from_fn(|lane| both(self.0[lane], other.0[lane])))
    }
}

impl Lanes for Portable {
    const ARE_NATIVE: bool = false;

    #[inline(always)]
    fn of(values: &[f32; LANES]) -> Self {
        Self(*values)
    }

    #[inline(always)]
    fn store(self, values: &mut [f32; LANES]) {
        *values = self.0;
    }

    #[inline(never)]
    fn call<T>(body: impl FnOnce() -> T) -> T {
        body()
    }

    #[inline(always)]
    fn all(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn since(origin: f64, values: &[f64; LANES]) -> Self {
        Self(from_fn(|lane| (values[lane] - origin) as f32))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        self.zip(other, |a, b| a / b)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(from_fn(|lane| self.0[lane].sqrt()))
    }

    #[inline(always)]
    fn next(self) -> Self {
        Self(from_fn(|lane| self.0[(lane + 1).min(LANES - 1)]))
    }

    #[inline(always)]
    fn positions() -> Self {
        Self(from_fn(|lane| f32::from_bits(lane as u32)))
    }

    #[inline(always)]
    fn advanced(self, by: u32) -> Self {
        Self(from_fn(|lane| f32::from_bits(self.0[lane].to_bits() + by)))
    }

    #[inline(always)]
    fn tagged(self, mask: u32, positions: Self) -> Self {
        self.zip(positions, |value, at| f32::from_bits(value.to_bits() & !mask | at.to_bits()))
    }

    #[inline(always)]
    fn before(self, end: usize, positions: Self) -> Self {
        self.zip(positions, |value, at| if at.to_bits() < end as u32 { value } else { f32::MAX })
    }

    #[inline(always)]
    fn least(self) -> f32 {
        self.0[..LANES - 1].iter().fold(f32::MAX, |a, &b| if a < b { a } else { b })
    }
}

#[cfg(target_arch = "x86_64")]
pub use x86::{Avx2, has_avx2};

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{LANES, Lanes};

    /// Whether the processor has AVX2, and the bit instructions that were introduced with it.
    pub fn has_avx2() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
    }

    /// Only code that [`has_avx2`] guards may name this type. Every `unsafe` below rests on that.
    #[derive(Clone, Copy)]
    pub struct Avx2(__m256);

    macro_rules! binary {
        ($($name:ident: $instruction:ident),*) => {$(
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self(unsafe { $instruction(self.0, other.0) })
            }
        )*};
    }

    impl Lanes for Avx2 {
        const ARE_NATIVE: bool = true;

        binary!(add: _mm256_add_ps, sub: _mm256_sub_ps, mul: _mm256_mul_ps);
        binary!(div: _mm256_div_ps, min: _mm256_min_ps, max: _mm256_max_ps);

        #[inline(always)]
        fn of(values: &[f32; LANES]) -> Self {
            Self(unsafe { _mm256_loadu_ps(values.as_ptr()) })
        }

        #[inline(always)]
        fn store(self, values: &mut [f32; LANES]) {
            unsafe { _mm256_storeu_ps(values.as_mut_ptr(), self.0) }
        }

        #[inline(always)]
        fn call<T>(body: impl FnOnce() -> T) -> T {
            #[inline(never)]
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
            fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
                body()
            }
            unsafe { with_avx2(body) }
        }

        #[inline(always)]
        fn all(value: f32) -> Self {
            Self(unsafe { _mm256_set1_ps(value) })
        }

        #[inline(always)]
        fn since(origin: f64, values: &[f64; LANES]) -> Self {
            unsafe {
                let (origin, values) = (_mm256_set1_pd(origin), values.as_ptr());
                let low = _mm256_cvtpd_ps(_mm256_sub_pd(_mm256_loadu_pd(values), origin));
                let high = _mm256_cvtpd_ps(_mm256_sub_pd(_mm256_loadu_pd(values.add(4)), origin));
                Self(_mm256_set_m128(high, low))
            }
        }

        #[inline(always)]
        fn sqrt(self) -> Self {
            Self(unsafe { _mm256_sqrt_ps(self.0) })
        }

        #[inline(always)]
        fn next(self) -> Self {
            unsafe {
                Self(_mm256_permutevar8x32_ps(self.0, _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7)))
            }
        }

        #[inline(always)]
        fn positions() -> Self {
            Self(unsafe { _mm256_castsi256_ps(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)) })
        }

        #[inline(always)]
        fn advanced(self, by: u32) -> Self {
            unsafe {
                let (positions, by) = (_mm256_castps_si256(self.0), _mm256_set1_epi32(by as i32));
                Self(_mm256_castsi256_ps(_mm256_add_epi32(positions, by)))
            }
        }

        #[inline(always)]
        fn tagged(self, mask: u32, positions: Self) -> Self {
            unsafe {
                let low = _mm256_castsi256_ps(_mm256_set1_epi32(mask as i32));
                Self(_mm256_or_ps(_mm256_andnot_ps(low, self.0), positions.0))
            }
        }

        #[inline(always)]
        fn before(self, end: usize, positions: Self) -> Self {
            unsafe {
                let end = _mm256_set1_epi32(end as i32);
                let valid = _mm256_cmpgt_epi32(end, _mm256_castps_si256(positions.0));
                Self(_mm256_blendv_ps(_mm256_set1_ps(f32::MAX), self.0, _mm256_castsi256_ps(valid)))
            }
        }

        #[inline(always)]
        fn least(self) -> f32 {
            unsafe {
                let high = _mm_permute_ps::<0b10_10_01_00>(_mm256_extractf128_ps::<1>(self.0));
                let four = _mm_min_ps(_mm256_castps256_ps128(self.0), high);
                let two = _mm_min_ps(four, _mm_movehl_ps(four, four));
                _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)))
            }
        }
    }
}
