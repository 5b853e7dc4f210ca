//! The Newton iteration of every implicit method: when it has converged, and when to give up.

use super::{Rejection, System, Tolerances};
use crate::linear::lu::TooLarge;
use crate::run::ErrorKind;

/// The stopping rule (Hairer and Wanner, 1996, section IV.8). All sizes are in tolerances.
#[derive(Clone, Copy, Debug)]
pub(super) struct Newton {
    /// How far from the solution an iterate may be.
    tolerance: f64,
    max_iterations: u32,
}

/// How an iteration converged.
#[derive(Clone, Copy, Debug)]
pub(super) struct Convergence {
    pub(super) iterations: u32,
    /// The ratio of the last two corrections, if there were two.
    pub(super) rate: Option<f64>,
}

/// What is known of the matrix before the first correction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forecast {
    /// The rate to assume until one is measured. One or more forces a measurement.
    pub(super) rate: f64,
    /// Whether the matrix belongs to this very step. An old one can make corrections small by being wrong.
    pub(super) fresh: bool,
}

impl Newton {
    /// Aims at `tolerance`, or at the rounding error of the state where that is larger.
    pub(super) fn new(tolerance: f64, max_iterations: u32, tolerances: &Tolerances) -> Self {
        let rounding = 4.0 * f64::EPSILON / tolerances.tightest();
        Self { tolerance: tolerance.max(rounding.min(0.5)), max_iterations }
    }

    /// Calls `correct`, which improves the iterate and returns the size of its change, until that is enough.
    #[inline(always)]
    pub(super) fn solve<S: System>(
        &self,
        system: &mut S,
        forecast: Forecast,
        mut correct: impl FnMut(&mut S) -> f64,
    ) -> Result<Convergence, Rejection> {
        let (mut iterations, mut previous) = (0, 0.0);
        let cause = loop {
            let size = correct(system);
            iterations += 1;
            system.stats().newton_iterations += 1;
            let measured = if iterations > 1 { Some(size / previous) } else { None };
            let rate = measured.unwrap_or(forecast.rate);
            // The corrections to come add up to `size * rate / (1 - rate)`. Tiny ones are rounding noise,
            // whose ratio means nothing.
            let negligible = if forecast.fresh { 0.1 * self.tolerance } else { 0.0 };
            if size * rate <= self.tolerance * (1.0 - rate) || size <= negligible {
                return Ok(Convergence { iterations, rate: measured });
            }
            if size.is_nan() {
                break Rejection::Undefined;
            }
            if iterations == self.max_iterations || size.is_infinite() || measured > Some(2.0) {
                break Rejection::NoConvergence;
            }
            previous = size;
        };
        system.stats().newton_failures += 1;
        Err(cause)
    }
}

impl Rejection {
    /// Why a matrix with these entries could not be factored.
    pub(super) fn of_matrix(entries: &[f64]) -> Self {
        if entries.iter().all(|entry| entry.is_finite()) { Self::NoConvergence } else { Self::Undefined }
    }
}

impl From<TooLarge> for ErrorKind {
    fn from(TooLarge: TooLarge) -> Self {
        Self::TooLarge
    }
}
