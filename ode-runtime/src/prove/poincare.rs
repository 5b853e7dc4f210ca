//! Poincaré maps, as the user sees them.

use std::fmt;

use crate::enclose::{AffineSet, Arrival, Derivatives, Lohner, Request, Section, Seed, Trip};
use crate::model::{Model, Named, Parameter};
use crate::number::{Interval, Value};
use crate::run::{Error, Stats};

/// The time by which a section must be reached, unless the user gives one.
const HORIZON: f64 = 1e9;

impl<M: Model> Lohner<M> {
    /// The map that follows the flow to `section`, with this solver's order, tolerances and limits.
    ///
    /// Without [`max_steps`](Self::max_steps), it gives up after 200,000 steps.
    pub fn poincare_map(self, section: Section) -> PoincareMap<M> {
        let (start, end) = (0.0.into(), HORIZON.into());
        PoincareMap { solver: self, section, crossings: 1, start, end, request: Request::NONE }
    }
}

/// The map from a state to the point where its solution next crosses a [`Section`].
///
/// A result proves that every solution crosses transversally, and not earlier. If the initial set touches the
/// section, the crossing under way there does not count for any of its points.
///
/// ```
/// use ode_runtime::prelude::*;
/// use ode_runtime::Section;
///
/// ode! { Circle { state x, y; d(x) = -y; d(y) = x; } }
///
/// let map = Lohner::new(&Circle::default()).poincare_map(Section::coordinate(1, 0).falling());
/// let crossing = map.image([1, 0])?;
/// assert!(crossing.state().x().contains(-1.0) && Interval::PI.subset(crossing.time()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a map does nothing until `image` or `periodic_orbit` is called"]
pub struct PoincareMap<M> {
    pub(super) solver: Lohner<M>,
    pub(super) section: Section,
    crossings: usize,
    pub(super) start: Value,
    pub(super) end: Value,
    request: Request,
}

impl<M: Model> PoincareMap<M> {
    /// Ends at the crossing with this number, which iterates the map without wrapping. The default is 1.
    pub fn crossings(mut self, count: usize) -> Self {
        self.crossings = count;
        self
    }

    /// Starts at time `start`, and fails unless a section in space is reached before `end`.
    ///
    /// An earlier `end` runs backwards. The default is from 0 to 1e9. A section in time ignores the end, and
    /// runs backwards if its period is negative.
    pub fn between(mut self, start: impl Into<Value>, end: impl Into<Value>) -> Self {
        (self.start, self.end) = (start.into(), end.into());
        self
    }

    /// Also encloses the derivatives by `parameter`, or by each element of an array.
    pub fn sensitivity_to(mut self, parameter: Parameter<M>) -> Self {
        self.request.add_parameter(parameter);
        self
    }

    /// Also encloses the derivatives by each initial value, whether or not it moves the start off the section.
    pub fn sensitivity_to_initial_state(mut self) -> Self {
        self.request.add_initial_state::<M>();
        self
    }

    /// Encloses the derivatives asked for up to this order, from 1 to 16. The default is 1.
    pub fn degree(mut self, degree: usize) -> Self {
        self.request.degree = degree;
        self
    }

    /// Encloses the crossings of all the solutions from `state`.
    pub fn image(&self, state: impl Into<AffineSet>) -> Result<Crossing<M>, Error<Interval>> {
        let seed = self.request.seed(M::DIMENSION);
        let seed =
            seed.map_err(|kind| Error::new(kind, self.start.nearest(), Vec::new(), Stats::default()))?;
        let seed = (!self.request.is_empty()).then_some(seed);
        let Arrival { state, time, derivatives, stats } = self.travel(state.into(), seed, false)?;
        Ok(Crossing {
            state: Named::wrap(state),
            time,
            derivatives: derivatives.unwrap_or_else(Derivatives::none),
            stats,
        })
    }

    pub(super) fn travel(
        &self,
        state: AffineSet,
        seed: Option<Seed>,
        departing: bool,
    ) -> Result<Arrival<M>, Error<Interval>> {
        let Self { section, start, end, .. } = self;
        Trip { section, crossings: self.crossings, start, end, departing }.make(&self.solver, state, seed)
    }
}

/// Where and when solutions cross a section, and the derivatives of both.
#[derive(Clone)]
pub struct Crossing<M: Model> {
    state: M::State<Interval>,
    time: Interval,
    derivatives: Derivatives<M>,
    stats: Stats,
}

impl<M: Model> Crossing<M> {
    /// Intervals that contain every crossing point.
    pub fn state(&self) -> &M::State<Interval> {
        &self.state
    }

    /// An interval that contains every crossing time.
    pub fn time(&self) -> Interval {
        self.time
    }

    /// The first derivatives of the crossing point, in the order in which they were asked for.
    pub fn sensitivities(&self) -> &[M::State<Interval>] {
        self.derivatives.sensitivities()
    }

    /// The derivatives of the crossing point, of every order up to the degree.
    pub fn derivatives(&self) -> &Derivatives<M> {
        &self.derivatives
    }

    /// A derivative of the crossing time, named as for [`Derivatives::partial`].
    pub fn time_partial(&self, variables: &[usize]) -> Option<Interval> {
        Some(self.derivatives.scaled(variables)?.get(M::DIMENSION).copied().unwrap_or(Interval::point(0.0)))
    }

    /// The work done for the states.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

impl<M: Model> fmt::Debug for Crossing<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Crossing");
        fields.field("time", &self.time).field("state", &self.state).field("derivatives", &self.derivatives);
        fields.finish_non_exhaustive()
    }
}
