//! The choice of step size. Errors are in tolerances.

use crate::solve::Rejection;
use crate::solve::rough::rough_power;

/// The error that a step aims at.
const TARGET: f64 = 1.0 / 6.0;
/// The error up to which a step is held.
const ALARM: f64 = 0.5;
/// An error below this is mostly noise, and shows no trend.
const NOISE: f64 = 1e-3;
/// Growth multiplies the error in the `k`th carried coefficient by its `k`th power.
const MAX_GROWTH: f64 = 6.0;

/// The predictive controller of Gustafsson (1994), which sees a shrinking step coming.
#[derive(Clone, Copy, Debug)]
pub(super) struct Control {
    /// The length of the next step.
    pub(super) length: f64,
    /// `-1 / (order + 1)`.
    exponent: f64,
    /// Growth below this factor is forgone, so that the factors serve again. One, if they are never kept.
    hold: f64,
    /// The length that would have suited the last step, or zero if there was none.
    ideal: f64,
    rejected: bool,
}

impl Control {
    pub(super) fn new(order: usize, hold: f64) -> Self {
        Self { length: 0.0, exponent: -1.0 / (order + 1) as f64, hold, ideal: 0.0, rejected: false }
    }

    pub(super) fn restart(&mut self, length: f64) {
        (self.length, self.ideal, self.rejected) = (length, 0.0, false);
    }

    fn factor(&self, error: f64) -> f64 {
        rough_power(error * (1.0 / TARGET), self.exponent)
    }

    /// Takes note of an accepted step of `length`.
    pub(super) fn accept(&mut self, length: f64, error: f64) {
        let mut factor = self.factor(error);
        if length * factor < self.ideal {
            factor *= length * factor / self.ideal;
        }
        self.ideal = length * self.factor(error.max(NOISE));
        let factor = factor.clamp(0.2, if std::mem::take(&mut self.rejected) { 1.0 } else { MAX_GROWTH });
        if self.hold == 1.0 || factor >= self.hold {
            self.length = length * factor;
        } else if error > ALARM {
            // Going further than need be puts off the next change.
            self.length = length * factor.min(1.0) / self.hold.sqrt();
        }
    }

    /// Takes note of a rejected step of `length`. `error` is its estimate, if it was merely inaccurate.
    pub(super) fn reject(&mut self, length: f64, cause: Rejection, error: f64) {
        let factor = match cause {
            Rejection::Inaccurate if self.rejected => self.factor(error).clamp(0.1, 0.5),
            Rejection::Inaccurate => self.factor(error).max(0.1),
            Rejection::NoConvergence => 0.4,
            Rejection::Undefined => 0.25,
        };
        (self.length, self.rejected) = (length * factor, true);
    }
}
