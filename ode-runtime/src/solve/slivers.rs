//! Steps that a stop cuts short, for methods that carry derivatives from step to step.
//!
//! Derivatives taken from a very short step are mostly rounding and iteration error. Such a step is taken
//! and reported, but does not enter the history: the next one starts from the same point and covers it.

use super::stepper::clip;

/// A step that ends at the limit is a sliver if it is less than this share of the last one in the history.
const SLIVER: f64 = 0.3;

/// A step in two measures.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// From where the run is.
    pub(super) advance: f64,
    /// From where the history is.
    pub(super) whole: f64,
    at_limit: bool,
}

/// Where the run is, in relation to a stepper's history.
#[derive(Clone, Debug)]
pub(super) struct Slivers {
    lag: f64,
    latest: Step,
    /// The states after and before the latest step.
    states: Vec<f64>,
}

impl Slivers {
    pub(super) fn new(width: usize) -> Self {
        let latest = Step { advance: 1.0, whole: 1.0, at_limit: false };
        Self { lag: 0.0, latest, states: vec![0.0; 2 * width] }
    }

    pub(super) fn restart(&mut self, state: &[f64]) {
        self.lag = 0.0;
        self.states[..state.len()].copy_from_slice(state);
    }

    /// The step to try, for a method that would like one of `length`.
    #[inline(always)]
    pub(super) fn plan(&self, length: f64, limit: f64) -> Step {
        let wanted = if self.lag == 0.0 { length } else { (length - self.lag.abs()).max(0.5 * length) };
        let advance = clip(wanted, limit);
        Step { advance, whole: self.lag + advance, at_limit: advance == limit }
    }

    /// Moves the run to `state`. True if the step is to enter the history, whose newest step is `last`.
    #[inline(always)]
    pub(super) fn accept(&mut self, step: Step, last: f64, state: &[f64]) -> bool {
        let (after, before) = self.states[..2 * state.len()].split_at_mut(state.len());
        before.copy_from_slice(after);
        after.copy_from_slice(state);
        let sliver = step.at_limit && step.whole.abs() < SLIVER * last.abs();
        (self.lag, self.latest) = (if sliver { step.whole } else { 0.0 }, step);
        !sliver
    }

    #[inline(always)]
    pub(super) fn state(&self) -> &[f64] {
        &self.states[..self.states.len() / 2]
    }

    /// Turns the Taylor coefficients at the end of the latest step, scaled by all of it, into the
    /// polynomial that [`Stepper::polynomial`](super::Stepper::polynomial) asks for.
    pub(super) fn rebase(&self, rows: &mut [f64]) {
        let before = &self.states[self.states.len() / 2..];
        let (width, share) = (before.len(), self.latest.advance / self.latest.whole);
        let mut scale = 1.0;
        for row in rows.chunks_exact_mut(width) {
            row.iter_mut().for_each(|entry| *entry *= scale);
            scale *= share;
        }
        for first in (0..rows.len()).step_by(width) {
            for i in (first..rows.len() - width).rev() {
                rows[i] -= rows[i + width];
            }
        }
        // After a sliver the polynomial misses the state that was reported, by less than the tolerance.
        for (i, before) in before.iter().enumerate() {
            rows[width + i] += rows[i] - before;
            rows[i] = *before;
        }
    }
}
