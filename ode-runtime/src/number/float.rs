//! `f64` as a coefficient.

use std::cmp::Ordering;

use super::{Coefficient, Literal, Value};

macro_rules! from_std {
    ($($name:ident)*) => {$(
        #[inline(always)]
        fn $name(&self) -> f64 {
            f64::$name(*self)
        }
    )*};
}

macro_rules! operators {
    ($($name:ident $operator:tt)*) => {$(
        #[inline(always)]
        fn $name(&self, other: &f64) -> f64 {
            self $operator other
        }
    )*};
}

impl Coefficient for f64 {
    type Context = ();

    from_std!(recip sqrt cbrt exp ln tan asin acos atan tanh asinh acosh atanh);
    operators!(add + sub - mul * div /);

    #[inline(always)]
    fn from_f64((): &(), value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn from_literal((): &(), literal: &Literal) -> f64 {
        literal.high
    }

    fn from_value((): &(), value: &Value) -> f64 {
        value.nearest()
    }

    #[inline(always)]
    fn pi((): &()) -> f64 {
        std::f64::consts::PI
    }

    #[inline(always)]
    fn neg(&self) -> f64 {
        -self
    }

    #[inline(always)]
    fn sqr(&self) -> f64 {
        self * self
    }

    #[inline(always)]
    fn mul_add(&self, factor: &f64, term: &f64) -> f64 {
        f64::mul_add(*self, *factor, *term)
    }

    #[inline(always)]
    fn scale(&self, factor: f64) -> f64 {
        self * factor
    }

    #[inline(always)]
    fn powf(&self, exponent: &f64) -> f64 {
        f64::powf(*self, *exponent)
    }

    #[inline(always)]
    fn sin_cos(&self) -> (f64, f64) {
        f64::sin_cos(*self)
    }

    #[inline(always)]
    fn atan2(&self, x: &f64) -> f64 {
        f64::atan2(*self, *x)
    }

    #[inline(always)]
    fn sinh_cosh(&self) -> (f64, f64) {
        (self.sinh(), self.cosh())
    }

    #[inline(always)]
    fn compare(&self, other: &f64) -> Option<Ordering> {
        self.partial_cmp(other)
    }

    #[inline(always)]
    fn hull(&self, _: &f64) -> f64 {
        f64::NAN
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline(always)]
    fn convolve(left: &[f64], right: &[f64], k: usize, sums: &mut [f64]) {
        let mut done = 0;
        convolve_blocks::<16>(left, right, k, sums, &mut done);
        convolve_blocks::<4>(left, right, k, sums, &mut done);
        convolve_blocks::<2>(left, right, k, sums, &mut done);
        convolve_blocks::<1>(left, right, k, sums, &mut done);
    }
}

/// Convolves the columns from `done` on, `LANES` at a time, for as long as that many are left.
///
/// The sum runs from the middle outward, so that only its last terms wait for the newest row.
#[inline(always)]
fn convolve_blocks<const LANES: usize>(
    left: &[f64],
    right: &[f64],
    k: usize,
    sums: &mut [f64],
    done: &mut usize,
) {
    let width = sums.len();
    while width - *done >= LANES {
        let (left, right) = (&left[*done..], &right[*done..]);
        let (mut lower, mut upper) = ([-0.0; LANES], [-0.0; LANES]);
        if k.is_multiple_of(2) {
            add_product(&mut lower, &left[k / 2 * width..], &right[k / 2 * width..]);
        }
        for j in (1..k.div_ceil(2)).rev() {
            add_product(&mut lower, &left[j * width..], &right[(k - j) * width..]);
            add_product(&mut upper, &left[(k - j) * width..], &right[j * width..]);
        }
        for lane in 0..LANES {
            sums[*done + lane] = lower[lane] + upper[lane];
        }
        *done += LANES;
    }
}

#[inline(always)]
fn add_product<const LANES: usize>(sum: &mut [f64; LANES], a: &[f64], b: &[f64]) {
    let (a, b) = (&a[..LANES], &b[..LANES]);
    for lane in 0..LANES {
        sum[lane] = f64::mul_add(a[lane], b[lane], sum[lane]);
    }
}
