//! The step loop.

use super::system::Equations;
use super::{Attempt, Method, Rejection, Start, Stepper, System, Tolerances};
use crate::model::{Model, Named};
use crate::number::{Coefficient, Real, Value};
use crate::run::{Error, ErrorKind, Stats, Time};

/// A solution in progress.
#[derive(Clone, Debug)]
pub struct Run<M: Model, K: Method> {
    system: Equations<M, K::Number>,
    stepper: K::Stepper,
    tolerances: Tolerances,
    time: Time<K::Number>,
    state: M::State<K::Number>,
}

impl<M: Model, K: Method> Run<M, K> {
    pub(super) fn new(
        method: &K,
        mut system: Equations<M, K::Number>,
        tolerances: Tolerances,
        state: &[Value],
        start: &Value,
    ) -> Result<Self, ErrorKind> {
        if state.len() != M::DIMENSION {
            return Err(ErrorKind::Dimension { expected: M::DIMENSION, found: state.len() });
        }
        let stepper = method.stepper(&mut system, &tolerances)?;
        let convert = |value| K::Number::from_value(system.context(), value);
        let (time, state) = (Time::new(convert(start)), Named::wrap(state.iter().map(convert).collect()));
        Ok(Self { system, stepper, tolerances, time, state })
    }

    /// The state.
    pub fn state(&self) -> &M::State<K::Number> {
        &self.state
    }

    /// The work done so far.
    pub fn stats(&self) -> &Stats {
        &self.system.stats
    }

    /// Carries on to time `end`.
    pub fn advance_to(&mut self, end: impl Into<Value>) -> Result<(), Error<K::Number>> {
        let end = K::Number::from_value(self.system.context(), &end.into());
        self.advance(&end).map_err(|kind| {
            Error::new(kind, self.time.nearest().rounded(), self.state.to_vec(), *self.stats())
        })
    }

    fn advance(&mut self, end: &K::Number) -> Result<(), ErrorKind> {
        let undefined = || ErrorKind::Undefined { what: "the field".to_owned() };
        let span = self.time.until(end).rounded();
        let mut slope = self.state.to_vec();
        self.system.anchor(self.time.nearest(), &self.state);
        self.system.field_apart(self.time.nearest(), &self.state, &mut slope);
        if !slope.iter().all(Coefficient::is_finite) {
            return Err(undefined());
        }
        if span == 0.0 {
            return Ok(());
        }
        let start = Start { time: &self.time, state: &self.state, slope: &slope, span };
        self.stepper.restart(&mut self.system, &self.tolerances, &start);
        let mut failures = 0;
        while self.system.stats.steps < 10_000_000 {
            let limit = self.time.until(end);
            match self.stepper.attempt(&mut self.system, &self.tolerances, &self.time, limit.clone()) {
                Attempt::Accepted(step) => {
                    failures = 0;
                    self.system.stats.steps += 1;
                    self.state.clone_from_slice(self.stepper.state());
                    self.time = self.time.plus(&step);
                    if step.rounded() == limit.rounded() {
                        self.time = Time::new(end.clone());
                        return Ok(());
                    }
                }
                Attempt::Rejected(cause) => {
                    failures += 1;
                    self.system.stats.rejected_steps += 1;
                    if failures > 200 {
                        return Err(match cause {
                            Rejection::Inaccurate => ErrorKind::StepTooSmall,
                            Rejection::Undefined => undefined(),
                            Rejection::NoConvergence => ErrorKind::NoConvergence,
                        });
                    }
                }
            }
        }
        Err(ErrorKind::TooManySteps { limit: self.system.stats.steps })
    }
}
