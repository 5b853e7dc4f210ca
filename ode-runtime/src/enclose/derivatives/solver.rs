//! A validated run with derivatives, as the user sees it.

use std::ops::{ControlFlow, Deref};

use super::{Derivatives, Request, STOPPED, Seed, Variation};
use crate::enclose::solver::instant;
use crate::enclose::{AffineSet, Enclosure, Lohner};
use crate::model::{Model, Parameter};
use crate::number::{Interval, Value};
use crate::run::{Error, ErrorKind, Stats};
use crate::solve::Status;

impl<M: Model> Lohner<M> {
    /// Also encloses the derivative by `parameter`, or one for each element of an array. Set other options first.
    pub fn sensitivity_to(self, parameter: Parameter<M>) -> VariationalLohner<M> {
        VariationalLohner { solver: self, request: Request::NONE }.sensitivity_to(parameter)
    }

    /// Also encloses the derivative by each initial value. Set other options first.
    pub fn sensitivity_to_initial_state(self) -> VariationalLohner<M> {
        VariationalLohner { solver: self, request: Request::NONE }.sensitivity_to_initial_state()
    }
}

/// A [`Lohner`] solver that encloses derivatives of the solution too.
///
/// ```
/// use ode_runtime::prelude::*;
///
/// ode! { Growth { state y; d(y) = y * y; } }
///
/// // The solution is y0 / (1 - t y0).
/// let solver = Lohner::new(&Growth::default()).sensitivity_to_initial_state().degree(2);
/// let proof = solver.solve([1], 0, 0.5)?;
/// assert!(proof.sensitivities()[0].y().contains(4.0));
/// assert!(proof.derivatives().partial(&[0, 0]).unwrap().y().contains(8.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` or `start` is called"]
pub struct VariationalLohner<M> {
    solver: Lohner<M>,
    request: Request,
}

impl<M: Model> VariationalLohner<M> {
    /// Adds `parameter` to the variables, or each element of an array.
    pub fn sensitivity_to(mut self, parameter: Parameter<M>) -> Self {
        self.request.add_parameter(parameter);
        self
    }

    /// Adds each initial value to the variables.
    pub fn sensitivity_to_initial_state(mut self) -> Self {
        self.request.add_initial_state::<M>();
        self
    }

    /// Encloses all derivatives up to this order, from 1 to 16. The default is 1.
    pub fn degree(mut self, degree: usize) -> Self {
        self.request.degree = degree;
        self
    }

    /// Like [`Lohner::solve`]. It fails at a switch, and at an event that resets the state or stops the run.
    pub fn solve(
        &self,
        state: impl Into<AffineSet>,
        start: impl Into<Value>,
        end: impl Into<Value>,
    ) -> Result<VariationalEnclosure<M>, Error<Interval>> {
        let mut run = self.start(state, start)?;
        run.advance_to(end)?;
        Ok(run)
    }

    /// A run at `state` and `time` that has yet to take a step.
    pub fn start(
        &self,
        state: impl Into<AffineSet>,
        time: impl Into<Value>,
    ) -> Result<VariationalEnclosure<M>, Error<Interval>> {
        let run = self.solver.start(state, time)?;
        let time = run.time().mid();
        let run = self.request.seed(M::DIMENSION).and_then(|seed| VariationalEnclosure::new(run, seed));
        run.map_err(|kind| Error::new(kind, time, Vec::new(), Stats::default()))
    }
}

/// An [`Enclosure`], to which it dereferences, together with derivatives of its state.
#[derive(Clone, Debug)]
pub struct VariationalEnclosure<M: Model> {
    run: Enclosure<M>,
    /// What ended the derivatives, once they could not follow the run.
    variation: Result<Variation<M>, Error<Interval>>,
    derivatives: Derivatives<M>,
}

impl<M: Model> VariationalEnclosure<M> {
    fn new(run: Enclosure<M>, seed: Seed) -> Result<Self, ErrorKind> {
        let variation = Variation::new(&run.model, seed, &run.driver)?;
        Ok(Self { run, derivatives: variation.derivatives(), variation: Ok(variation) })
    }

    /// The first derivatives of the state, in the order in which they were asked for.
    pub fn sensitivities(&self) -> &[M::State<Interval>] {
        self.derivatives.sensitivities()
    }

    /// The derivatives of the state, of every order up to the degree.
    pub fn derivatives(&self) -> &Derivatives<M> {
        &self.derivatives
    }

    /// Carries on to `end`, in either direction. It must be one time, and not a range.
    ///
    /// If the derivatives cannot follow a step, they become the whole line and every later call fails too.
    pub fn advance_to(&mut self, end: impl Into<Value>) -> Result<Status, Error<Interval>> {
        let (variation, end) = (self.variation.as_mut().map_err(|error| error.clone())?, end.into());
        if end.fault().is_none() && instant(&end).is_err() {
            let reason = "derivatives need one end time; rescale time by a parameter instead".to_owned();
            return Err(self.run.error(ErrorKind::Time { reason }));
        }
        let (mut steps, mut time, mut followed) = (self.run.stats().steps, self.run.driver.time, Ok(()));
        let status = self.run.advance_with(end, |run| {
            if std::mem::replace(&mut steps, run.stats().steps) != steps {
                let start = std::mem::replace(&mut time, run.driver.time);
                followed = match run.status() {
                    Status::Finished => variation.follow_last(&run.driver, start),
                    _ => variation.follow(&run.driver),
                };
            }
            if run.status() == Status::Stopped {
                followed = Err(STOPPED);
            }
            if followed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        // A run can also fail after a step, which the callback then never sees.
        let lost = status.clone().err().filter(|_| steps != self.run.stats().steps);
        if let Some(error) = followed.err().map(|kind| self.run.error(kind)).or(lost) {
            self.derivatives.forget();
            self.variation = Err(error.clone());
            return Err(error);
        }
        self.derivatives = variation.derivatives();
        status
    }
}

impl<M: Model> Deref for VariationalEnclosure<M> {
    type Target = Enclosure<M>;

    fn deref(&self) -> &Enclosure<M> {
        &self.run
    }
}
