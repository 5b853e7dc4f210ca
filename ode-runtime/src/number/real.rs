//! Coefficients that are single real numbers.

use super::Coefficient;

/// A number type that floating-point solvers can work in.
pub trait Real: Coefficient {
    /// The spacing of the numbers just above one.
    #[doc(hidden)]
    fn epsilon(context: &Self::Context) -> f64;

    /// The nearest `f64`, which is enough to steer a run.
    #[doc(hidden)]
    fn rounded(&self) -> f64;
}

impl Real for f64 {
    #[inline(always)]
    fn epsilon((): &()) -> f64 {
        f64::EPSILON
    }

    #[inline(always)]
    fn rounded(&self) -> f64 {
        *self
    }
}
