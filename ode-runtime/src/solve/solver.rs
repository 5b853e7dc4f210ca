//! The builder that all floating-point methods share.

use super::system::Equations;
use super::{Method, Run, Tolerance, Tolerances};
use crate::model::{Constants, IntoValues, Model};
use crate::number::{Real, Value};
use crate::run::{Error, ErrorKind, Stats};

/// A model, a method `K` and their options. It can be used for any number of runs.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` or `start` is called"]
pub struct Solver<M, K, V = ()> {
    model: M,
    /// A method's own builder calls set its options here.
    pub(super) method: K,
    rtol: Option<Tolerance>,
    atol: Option<Tolerance>,
    /// What the sensitivities are taken with respect to.
    variation: V,
}

impl<M: Model, K: Method + Default> Solver<M, K> {
    /// A solver for `model` with its present parameters, and default options.
    pub fn new(model: &M) -> Self {
        Self { model: model.clone(), method: K::default(), rtol: None, atol: None, variation: () }
    }
}

impl<M: Model, K: Method> Solver<M, K> {
    /// The relative tolerance: one number, or one for each state.
    pub fn rtol(mut self, rtol: impl Into<Tolerance>) -> Self {
        self.rtol = Some(rtol.into());
        self
    }

    /// The absolute tolerance: one number, or one for each state.
    pub fn atol(mut self, atol: impl Into<Tolerance>) -> Self {
        self.atol = Some(atol.into());
        self
    }

    /// Runs from `state` at time `start` to time `end`, which may be earlier.
    pub fn solve(
        &self,
        state: impl IntoValues,
        start: impl Into<Value>,
        end: impl Into<Value>,
    ) -> Result<Run<M, K>, Error<K::Number>> {
        let start = start.into();
        let set_up = || {
            let system = Equations::new(Constants::new(&self.model, self.method.context())?);
            Run::new(&self.method, system, self.tolerances()?, &state.into_values(), &start)
        };
        let mut run = set_up().map_err(|kind| Error::new(kind, start.nearest(), vec![], Stats::default()))?;
        run.advance_to(end)?;
        Ok(run)
    }

    fn tolerances(&self) -> Result<Tolerances, ErrorKind> {
        let epsilon = K::Number::epsilon(&self.method.context());
        let default = K::RTOL.max(epsilon);
        let rtol = self.rtol.as_ref().unwrap_or(&default.into()).spread("rtol", M::DIMENSION)?;
        let atol = match &self.atol {
            Some(atol) => atol.spread("atol", M::DIMENSION)?,
            None => rtol.iter().map(|rtol| rtol * K::ATOL_PER_RTOL).collect(),
        };
        Tolerances::new(rtol, atol, K::FINEST_RTOL * epsilon)
    }
}
