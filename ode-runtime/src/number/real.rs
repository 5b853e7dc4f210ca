//! Coefficients that are single real numbers.

use super::Coefficient;

/// A number type that floating-point solvers can work in.
pub trait Real: Coefficient {
    /// Whether an operation is one instruction, so that unrolling pays.
    #[doc(hidden)]
    const NATIVE: bool = false;

    /// An array of zeros.
    #[doc(hidden)]
    fn zeros<const N: usize>(context: &Self::Context) -> [Self; N] {
        std::array::from_fn(|_| Self::from_f64(context, 0.0))
    }

    /// The spacing of the numbers just above one.
    #[doc(hidden)]
    fn epsilon(context: &Self::Context) -> f64;

    /// The nearest `f64`, which is enough to steer a run.
    #[doc(hidden)]
    fn rounded(&self) -> f64;
}

impl Real for f64 {
    const NATIVE: bool = true;

    #[inline(always)]
    fn zeros<const N: usize>((): &()) -> [f64; N] {
        [0.0; N]
    }

    #[inline(always)]
    fn epsilon((): &()) -> f64 {
        f64::EPSILON
    }

    #[inline(always)]
    fn rounded(&self) -> f64 {
        *self
    }
}
