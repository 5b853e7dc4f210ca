//! Sums of products of balls, with one bound for all their roundings.
//!
//! Each sum keeps its `noise`, the total size of the results that were rounded. `U` times that bounds
//! the error of the centre for any number of terms.

use super::{Ball, DoubleBall};
use crate::number::rounding::{FLOOR, U, growth, two_sum};

/// [`Coefficient::convolve`](crate::number::Coefficient::convolve) for [`Ball`].
#[inline(always)]
pub(super) fn convolve_single(left: &[Ball], right: &[Ball], k: usize, sums: &mut [Ball]) {
    let mut done = 0;
    single_blocks::<8>(left, right, k, sums, &mut done);
    single_blocks::<4>(left, right, k, sums, &mut done);
    single_blocks::<2>(left, right, k, sums, &mut done);
    single_blocks::<1>(left, right, k, sums, &mut done);
}

/// Convolves the columns from `done` on, `LANES` at a time, for as long as that many are left.
///
/// Midpoints and radii go through the same operations, side by side as they are stored.
#[inline(always)]
fn single_blocks<const LANES: usize>(
    left: &[Ball],
    right: &[Ball],
    k: usize,
    sums: &mut [Ball],
    done: &mut usize,
) {
    let width = sums.len();
    while width - *done >= LANES {
        // Σ mid × mid and Σ rad × rad; Σ |mid| × rad and Σ rad × |mid|; the noise of the first pair.
        let mut straight = [[0.0, FLOOR]; LANES];
        let mut crossed = [[FLOOR; 2]; LANES];
        let mut noise = [[0.0; 2]; LANES];
        for j in 1..k {
            let a = &left[j * width + *done..][..LANES];
            let b = &right[(k - j) * width + *done..][..LANES];
            for lane in 0..LANES {
                let (a, b) = ([a[lane].mid, a[lane].rad], [b[lane].mid, b[lane].rad]);
                for i in 0..2 {
                    straight[lane][i] = a[i].mul_add(b[i], straight[lane][i]);
                    crossed[lane][i] = a[i].abs().mul_add(b[1 - i].abs(), crossed[lane][i]);
                    noise[lane][i] += straight[lane][i].abs();
                }
            }
        }
        for lane in 0..LANES {
            let rad = crossed[lane][0] + crossed[lane][1] + straight[lane][1];
            let rad = (noise[lane][0] + noise[lane][1]).mul_add(U, rad);
            sums[*done + lane] = Ball::new(straight[lane][0], rad * growth(k));
        }
        *done += LANES;
    }
}

/// A sum of products of [`DoubleBall`]s before its radius is rounded up.
#[derive(Clone, Copy)]
pub(super) struct DoubleSum {
    high: f64,
    low: f64,
    noise: f64,
    rad: f64,
}

impl DoubleSum {
    #[inline(always)]
    pub(super) fn of(term: &DoubleBall) -> Self {
        Self { high: term.high, low: term.low, noise: -0.0, rad: term.rad }
    }

    #[inline(always)]
    pub(super) fn plus_product(self, a: &DoubleBall, b: &DoubleBall) -> Self {
        let (product, product_low, product_noise) = a.product_centre(b);
        let (high, error) = two_sum(self.high, product);
        let lows = self.low + product_low;
        let low = lows + error;
        let noise = self.noise + (product_noise + lows.abs() + low.abs());
        Self { high, low, noise, rad: self.rad + a.product_radius(b, FLOOR) }
    }

    /// `growth` makes up for one rounding per term and eight more.
    #[inline(always)]
    pub(super) fn finish(self, growth: f64) -> DoubleBall {
        DoubleBall::new(self.high, self.low, self.noise.mul_add(U, self.rad) * growth)
    }
}

/// [`Coefficient::convolve`](crate::number::Coefficient::convolve) for [`DoubleBall`], or for its centre.
#[inline(always)]
pub(in crate::number) fn convolve_double<T>(left: &[T], right: &[T], k: usize, sums: &mut [T])
where
    T: Copy + From<DoubleBall> + Into<DoubleBall>,
{
    let mut done = 0;
    double_blocks::<T, 4>(left, right, k, sums, &mut done);
    double_blocks::<T, 2>(left, right, k, sums, &mut done);
    double_blocks::<T, 1>(left, right, k, sums, &mut done);
}

/// Like [`single_blocks`], with one array for each field so that each is a vector.
#[inline(always)]
fn double_blocks<T, const LANES: usize>(left: &[T], right: &[T], k: usize, sums: &mut [T], done: &mut usize)
where
    T: Copy + From<DoubleBall> + Into<DoubleBall>,
{
    let width = sums.len();
    while width - *done >= LANES {
        let [mut high, mut low, mut noise, mut rad] = [[0.0; LANES]; 4];
        for j in 1..k {
            let a = &left[j * width + *done..][..LANES];
            let b = &right[(k - j) * width + *done..][..LANES];
            for i in 0..LANES {
                let sum = DoubleSum { high: high[i], low: low[i], noise: noise[i], rad: rad[i] };
                let sum = sum.plus_product(&a[i].into(), &b[i].into());
                (high[i], low[i], noise[i], rad[i]) = (sum.high, sum.low, sum.noise, sum.rad);
            }
        }
        for i in 0..LANES {
            let sum = DoubleSum { high: high[i], low: low[i], noise: noise[i], rad: rad[i] };
            sums[*done + i] = sum.finish(growth(k)).into();
        }
        *done += LANES;
    }
}
