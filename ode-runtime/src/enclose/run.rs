//! A validated run, as the user sees it.

use std::fmt;
use std::ops::ControlFlow;

use super::AffineSet;
use super::driver::{Driver, Progress};
use super::records::{self, EnclosedEvent, EnclosedSample, Records};
use super::solver::instant;
use crate::model::{Model, Named, Parameter};
use crate::number::{Coefficient, DoubleBall, Interval, Value};
use crate::run::{Error, ErrorKind, Pace, Stats};
use crate::solve::Status;

/// The most steps that a run without `max_steps` may be heading for: minutes, for the smallest model.
const MOST_STEPS_AHEAD: f64 = 1e8;
/// The steps over which the pace is measured.
const WINDOW: u64 = 20_000;

/// A proof that the solutions of model `M` exist up to some time, and of where they are.
///
/// It can be carried on in either direction, and keeps the shape of its set when it is. After an error it
/// stands at the last proved state.
#[derive(Clone)]
pub struct Enclosure<M: Model> {
    pub(super) model: M,
    pub(super) driver: Driver<M>,
    stops: Vec<DoubleBall>,
    pub(super) max_steps: Option<u64>,
    /// What the latest call has to report.
    time: Interval,
    state: M::State<Interval>,
    status: Status,
    stop: Option<usize>,
}

/// One call on its way to an end time.
struct Journey {
    /// The run goes to `near`. If the end is a range, copies go on from there to `beyond`.
    near: DoubleBall,
    beyond: Option<[DoubleBall; 2]>,
    steps: u64,
    pace: Pace,
}

impl<M: Model> Enclosure<M> {
    pub(super) fn new(model: M, driver: Driver<M>, stops: Vec<DoubleBall>, max_steps: Option<u64>) -> Self {
        let state = Named::wrap(vec![Interval::ENTIRE; M::DIMENSION]);
        let mut run = Self {
            model,
            driver,
            stops,
            max_steps,
            time: Interval::ENTIRE,
            state,
            status: Status::Running,
            stop: None,
        };
        run.report();
        run
    }

    /// An enclosure of the time that the run has reached.
    pub fn time(&self) -> Interval {
        self.time
    }

    /// Intervals that contain every solution at the end time, or at the event that stopped the run: a slice,
    /// with a method for each declared state.
    pub fn state(&self) -> &M::State<Interval> {
        &self.state
    }

    /// The solutions where the run stands, with their shape, from which another run can start.
    ///
    /// After a range of end times that is its nearest point, and after an event a moment past it.
    pub fn set(&self) -> AffineSet {
        AffineSet::of(&self.driver.set)
    }

    /// Whether the result rests on [`assume_enclosure`](super::Lohner::assume_enclosure), and is proved only if
    /// that rule is right.
    pub fn is_conditional(&self) -> bool {
        self.driver.supplied.is_some()
    }

    /// Enclosures of the outputs that the model declares. One that may be undefined is the whole line.
    pub fn outputs(&self) -> M::Outputs<Interval> {
        records::outputs::<M>(&self.driver.system.intervals, self.time, &self.state)
    }

    /// The work done so far.
    pub fn stats(&self) -> &Stats {
        &self.driver.system.stats
    }

    /// Why the latest call returned.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The event that ended the latest call, if one did.
    pub fn stopped_by(&self) -> Option<&EnclosedEvent<M>> {
        self.events().get(self.stop?)
    }

    /// All the events that have fired, in the order of travel as far as their times can be told apart.
    ///
    /// After a range of end times, these are the events up to its nearest point.
    pub fn events(&self) -> &[EnclosedEvent<M>] {
        &self.driver.records.events
    }

    /// The rows of [`output_at`](super::Lohner::output_at) or [`output_every`](super::Lohner::output_every)
    /// that the run has passed.
    pub fn samples(&self) -> &[EnclosedSample<M>] {
        &self.driver.records.samples
    }

    /// Encloses the solutions at a time, or over a whole range of times, in the latest step. `None` otherwise.
    ///
    /// With [`keep_trajectory`](super::Lohner::keep_trajectory) it covers the run since it last changed
    /// direction.
    pub fn state_at(&self, time: impl Into<Value>) -> Option<M::State<Interval>> {
        let Driver { records, tube, time: now, unbroken, .. } = &self.driver;
        let latest = std::slice::from_ref(tube).split_at(usize::from(tube.rows.is_empty())).1;
        let tubes = if records.keeps_trajectory { &records.tubes } else { latest };
        records::over(tubes, records::ends(&time.into()).ok()?, (!unbroken).then_some(*now)).map(Named::wrap)
    }

    /// Drops the samples, events and trajectory recorded so far, so that a long run stays small.
    pub fn clear_records(&mut self) {
        let records = &mut self.driver.records;
        records.samples.clear();
        records.events.clear();
        records.tubes.drain(..records.tubes.len().saturating_sub(usize::from(records.grid.is_some())));
        self.stop = None;
    }

    /// Carries on to `end`, unless an event stops the run first.
    ///
    /// If `end` is a range, [`Self::state`] covers all of it, and later calls go on from its nearest point.
    pub fn advance_to(&mut self, end: impl Into<Value>) -> Result<Status, Error<Interval>> {
        let mut journey = self.plan(&end.into())?;
        self.travel(&mut journey, false)
    }

    /// Takes one step towards `end`, and never beyond it.
    pub fn step(&mut self, end: impl Into<Value>) -> Result<Status, Error<Interval>> {
        let mut journey = self.plan(&end.into())?;
        self.travel(&mut journey, true)
    }

    /// Like [`Self::advance_to`], and calls `callback` after every step. It cancels the run by breaking.
    pub fn advance_with(
        &mut self,
        end: impl Into<Value>,
        mut callback: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<Status, Error<Interval>> {
        let mut journey = self.plan(&end.into())?;
        while self.travel(&mut journey, true)? == Status::Running {
            if callback(self).is_break() {
                self.status = Status::Cancelled;
                return Ok(self.status);
            }
        }
        let _ = callback(self);
        Ok(self.status)
    }

    /// Replaces the state by a box or another set. This fires no event.
    pub fn set_state(&mut self, state: impl Into<AffineSet>) -> Result<(), Error<Interval>> {
        let set = state.into().to_doubleton(M::DESCRIPTION, &self.driver.system.uncertain);
        self.driver.set = set.map_err(|kind| self.error(kind))?;
        self.driver.restart();
        self.report();
        Ok(())
    }

    /// Changes a scalar parameter from now on. This fires no event.
    pub fn set_parameter(
        &mut self,
        parameter: Parameter<M>,
        value: impl Into<Value>,
    ) -> Result<(), Error<Interval>> {
        let mut model = self.model.clone();
        parameter.set(&mut model, [value.into()]);
        self.set_model(&model)
    }

    /// Takes all the parameters of `model` from now on, arrays included, like [`Self::set_parameter`].
    pub fn set_model(&mut self, model: &M) -> Result<(), Error<Interval>> {
        self.driver.set_model(model).map_err(|kind| self.error(kind))?;
        self.model.clone_from(model);
        self.report();
        Ok(())
    }

    fn plan(&self, end: &Value) -> Result<Journey, Error<Interval>> {
        let ends = records::ends(end).map_err(|reason| self.error(ErrorKind::Time { reason }))?;
        let now = self.driver.time;
        let (near, beyond) = match instant(end) {
            Ok(end) => (end, None),
            Err(_) if ends[0].sub(&now).high >= 0.0 => (ends[0], Some(ends)),
            Err(_) if ends[1].sub(&now).high <= 0.0 => (ends[1], Some(ends)),
            Err(_) => (now, Some(ends)),
        };
        Ok(Journey { near, beyond, steps: 0, pace: Pace::default() })
    }

    fn travel(&mut self, journey: &mut Journey, once: bool) -> Result<Status, Error<Interval>> {
        let progress = journey.walk(&mut self.driver, journey.near, &self.stops, self.max_steps, once);
        (self.status, self.stop) = (Status::Running, None);
        self.report();
        match progress.map_err(|kind| self.error(kind))? {
            Progress::Underway => {}
            Progress::Arrived => {
                if let Some(ends) = journey.beyond {
                    self.sweep(journey, ends).map_err(|kind| self.error(kind))?;
                }
                self.status = Status::Finished;
            }
            Progress::Stopped(place) => {
                let event = &self.driver.records.events[place];
                if !M::DESCRIPTION.events[event.index].resets {
                    self.state.copy_from_slice(event.state());
                }
                (self.time, self.status, self.stop) =
                    (self.time.hull(event.time()), Status::Stopped, Some(place));
            }
        }
        Ok(self.status)
    }

    /// Widens the report to all times between `ends`.
    fn sweep(&mut self, journey: &mut Journey, ends: [DoubleBall; 2]) -> Result<(), ErrorKind> {
        let mut hull = self.state.to_vec();
        for end in ends {
            let mut scout = self.driver.clone();
            scout.records = Records { sweep: Some(hull), ..Records::new(None, false) };
            if let Progress::Stopped(place) =
                journey.walk(&mut scout, end, &self.stops, self.max_steps, false)?
            {
                return Err(ErrorKind::UnprovedEvent { name: scout.records.events[place].name() });
            }
            self.driver.system.stats = scout.system.stats;
            hull = scout.records.sweep.unwrap_or_default();
            hull.iter_mut().enumerate().for_each(|(state, hull)| *hull = hull.hull(scout.set.state(state)));
        }
        self.state.copy_from_slice(&hull);
        self.time = Interval::from(ends[0]).hull(ends[1].into());
        Ok(())
    }

    fn report(&mut self) {
        self.time = self.driver.time.into();
        self.driver.set.states(&mut self.state);
    }

    pub(super) fn error(&self, kind: ErrorKind) -> Error<Interval> {
        let state = (0..M::DIMENSION).map(|state| self.driver.set.state(state)).collect();
        Error::new(kind, self.driver.time.high, state, *self.stats())
    }
}

impl Journey {
    fn walk<M: Model>(
        &mut self,
        driver: &mut Driver<M>,
        end: DoubleBall,
        stops: &[DoubleBall],
        max_steps: Option<u64>,
        once: bool,
    ) -> Result<Progress, ErrorKind> {
        loop {
            let before = driver.time;
            let stop = next_stop(stops, before, end);
            if let Some(limit) = max_steps.filter(|limit| self.steps >= *limit && before != end) {
                return Err(ErrorKind::TooManySteps { limit });
            }
            let progress = match driver.step(stop.unwrap_or(end))? {
                Progress::Arrived if stop.is_some() => Progress::Underway,
                progress => progress,
            };
            self.steps += 1;
            if progress == Progress::Underway && max_steps.is_none() {
                self.pace.step(driver.time.high - before.high + (driver.time.low - before.low));
                self.pace.check(WINDOW, MOST_STEPS_AHEAD, || end.high - driver.time.high)?;
            }
            if once || progress != Progress::Underway {
                return Ok(progress);
            }
        }
    }
}

/// The first of the ascending `stops` that lies well between `now` and `end`.
fn next_stop(stops: &[DoubleBall], now: DoubleBall, end: DoubleBall) -> Option<DoubleBall> {
    if stops.is_empty() {
        return None;
    }
    let precedes = |a: &DoubleBall, b: &DoubleBall| Interval::from(b.sub(a)).inf() > 0.0;
    if precedes(&now, &end) {
        stops
            .get(stops.partition_point(|stop| !precedes(&now, stop)))
            .filter(|stop| precedes(stop, &end))
            .copied()
    } else {
        stops[..stops.partition_point(|stop| precedes(stop, &now))]
            .last()
            .filter(|stop| precedes(&end, stop))
            .copied()
    }
}

impl<M: Model> fmt::Debug for Enclosure<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Enclosure");
        fields.field("time", &self.time).field("state", &self.state).field("status", &self.status);
        fields
            .field("conditional", &self.is_conditional())
            .field("stats", self.stats())
            .finish_non_exhaustive()
    }
}
