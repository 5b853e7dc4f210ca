//! The step loop of validated integration.

use super::apriori::{Apriori, Goal};
use super::euler::Euler;
use super::events::{Finding, Watch};
use super::lohner::MeanValue;
use super::records::{EnclosedEvent, EnclosedSample, Records};
use super::set::Doubleton;
use super::system::{Obstacle, System};
use super::tighten::Tightener;
use super::tube::{MARGIN, Tube, unit_for};
use crate::linear::balls::largest;
use crate::model::{Evaluator, Model, Reset, Variable};
use crate::number::rounding::power_of_two;
use crate::number::{Ball, Coefficient, DoubleBall, Interval};
use crate::run::ErrorKind;

/// How much longer a step may be than the one before.
const MOST_GROWTH: f64 = 4.0;
/// Attempts at one step. Each at least halves it, and most cut it by far more.
const MOST_ATTEMPTS: usize = 400;
/// A step this much shorter than the run so far makes no headway.
const COLLAPSED: f64 = power_of_two(-56);
/// First-order steps in a row. A transversal crossing takes some tens.
const MOST_CROSSING_STEPS: usize = 2_000;

/// Where a step ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Underway,
    Arrived,
    /// At the event with this place in the records.
    Stopped(usize),
}

/// The kind of tube that a step has proved.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Proved {
    Taylor,
    Euler,
}

#[derive(Clone, Debug)]
pub(super) struct Driver<M: Model> {
    pub system: System<M>,
    /// The set holds every solution at one and the same time in this ball.
    pub time: DoubleBall,
    pub set: Doubleton,
    /// The latest tube. It is empty unless it is proved.
    pub tube: Tube,
    /// The length of the latest step in the unit of its tube, unless it met a switch or a reset.
    pub smooth_length: Option<DoubleBall>,
    pub records: Records<M>,
    longest: f64,
    /// The most that the next step may be, and the ratio of a good step to the natural length of its series.
    cap: f64,
    caution: f64,
    /// The distance covered since the state or the field last jumped, and the size of the state then.
    covered: f64,
    initial_size: f64,
    crossing_steps: usize,
    pub apriori: Apriori,
    method: MeanValue,
    tightener: Tightener,
    euler: Euler,
    watch: Watch<M>,
}

impl<M: Model> Driver<M> {
    const HAS_EVENTS: bool = !M::DESCRIPTION.events.is_empty();

    pub(super) fn new(
        system: System<M>,
        time: DoubleBall,
        set: Doubleton,
        order: usize,
        goal: Goal,
        longest: f64,
        records: Records<M>,
    ) -> Self {
        let mut driver = Self {
            tube: Tube::new(M::DIMENSION, order + 2),
            smooth_length: None,
            cap: f64::INFINITY,
            caution: 0.7,
            covered: 0.0,
            initial_size: 0.0,
            crossing_steps: 0,
            apriori: Apriori::new(order, goal),
            method: MeanValue::new(&system, order),
            tightener: Tightener::new(M::DIMENSION, order),
            euler: Euler::new(M::DIMENSION),
            watch: Watch::new(&system),
            system,
            time,
            set,
            records,
            longest,
        };
        driver.restart();
        driver
    }

    /// Carries on with other parameters.
    pub(super) fn set_model(&mut self, model: &M) -> Result<(), ErrorKind> {
        let mut system = System::new(model, self.apriori.order)?;
        system.stats = self.system.stats;
        self.set.add_parameters(&system.uncertain);
        (self.method, self.system) = (MeanValue::new(&system, self.apriori.order), system);
        self.restart();
        Ok(())
    }

    /// Forgets what earlier steps said about the next, after the state or the field has jumped.
    pub(super) fn restart(&mut self) {
        (self.cap, self.covered, self.initial_size) = (f64::INFINITY, 0.0, self.size());
        if Self::HAS_EVENTS {
            self.set.states(&mut self.euler.start);
            self.watch.restart(&self.system, self.time.into(), &self.euler.start);
        }
    }

    fn size(&self) -> f64 {
        largest(self.set.centre.iter().map(|centre| centre.high.abs()))
    }

    /// Takes one step towards `end`. After an error the set and the time are as before.
    pub(super) fn step(&mut self, end: DoubleBall) -> Result<Progress, ErrorKind> {
        let left = end.sub(&self.time);
        self.smooth_length = None;
        if left == DoubleBall::ZERO {
            return Ok(Progress::Arrived);
        }
        let recorded = self.records.events.len();
        let progress = self.take(end, left);
        if progress.is_err() {
            self.tube.rows.clear();
            self.records.events.truncate(recorded);
            self.restart();
        }
        let progress = progress?;
        self.system.stats.steps += 1;
        self.system.stats.events += (self.records.events.len() - recorded) as u64;
        self.records.pass(&self.system.intervals, &self.tube)?;
        Ok(progress)
    }

    fn take(&mut self, end: DoubleBall, left: DoubleBall) -> Result<Progress, ErrorKind> {
        if !left.is_finite() {
            return Err(ErrorKind::Time { reason: "the run is too long to measure".to_owned() });
        }
        // Two times may be too close to tell which is later. The margin of a longer tube then covers both cases.
        let behind = (Interval::from(left) * left.high.signum()).inf().min(0.0);
        let whole = left.mag().max(-4.0 * behind / MARGIN);
        let proved = self.prove(whole.copysign(left.high))?;
        let mut arrives = self.tube.length * self.tube.unit.abs() >= whole;
        let mut stop = None;
        if Self::HAS_EVENTS
            && let Some((length, firing)) = self.settle_events()?
        {
            (self.tube.length, arrives) = (length, false);
            if let Some((event, during)) = firing {
                stop = M::DESCRIPTION.events[event].stops.then(|| self.records.events.len() - 1);
                if M::DESCRIPTION.events[event].resets {
                    self.reset(event, during)?;
                    return Ok(stop.map_or(Progress::Underway, Progress::Stopped));
                }
            }
        } else if Self::HAS_EVENTS {
            let s = if arrives { self.tube.place(end) } else { Interval::point(self.tube.length) };
            self.watch.move_to(&self.system, &self.tube, s);
        }
        let duration = if arrives { left } else { DoubleBall::point(self.tube.length * self.tube.unit) };
        match proved {
            Proved::Taylor => self.move_smoothly(duration)?,
            Proved::Euler => self.move_across(duration)?,
        }
        self.time = if arrives { end } else { self.time.add(&duration) };
        self.covered += duration.high.abs();
        Ok(stop.map_or(if arrives { Progress::Arrived } else { Progress::Underway }, Progress::Stopped))
    }

    /// Proves a tube for as much of a signed duration as the tolerance allows.
    fn prove(&mut self, whole: f64) -> Result<Proved, ErrorKind> {
        let (order, limit) = (self.apriori.order as f64, whole.abs().min(self.longest));
        let mut length = self.cap.min(limit);
        let mut expanded = false;
        let mut obstacle = None;
        for _ in 0..MOST_ATTEMPTS {
            let near_switch = obstacle == Some(Obstacle::Switch) || self.crossing_steps > 0;
            if length < limit
                && (length < power_of_two(-1000) || length < COLLAPSED * self.covered && !near_switch)
            {
                break;
            }
            let attempt = self.attempt(&mut length, whole, &mut expanded);
            obstacle = attempt.err();
            length *= match attempt {
                // A tube that is proved holds for any shorter step, whose error is smaller.
                Ok((error, true, natural)) if error <= 1e3 => {
                    let best = length * error.powf(-1.0 / (1.5 * order));
                    if best < 2.0 * length && natural.is_finite() {
                        self.caution = (best / natural).clamp(0.01, 2.0);
                    }
                    if error > 4.0 {
                        self.tube.length *= (4.0 / error).powf(1.0 / (order + 1.0));
                    }
                    // A sliver that the end forces says nothing about the next step.
                    if length < limit || !self.cap.is_finite() {
                        self.cap = best.min(MOST_GROWTH * length) * 2.0;
                    } else {
                        self.cap = self.cap.max(best.min(MOST_GROWTH * length));
                    }
                    if std::mem::take(&mut self.crossing_steps) > 0 {
                        self.system.stats.switches += 1;
                        (self.cap, self.covered) = (f64::INFINITY, 0.0);
                    }
                    return Ok(Proved::Taylor);
                }
                Ok((error, ..)) => error.powf(-1.0 / (1.5 * order)).clamp(0.01, 0.7),
                Err(Obstacle::Switch) if self.cross(length.copysign(whole), whole)? => {
                    return Ok(Proved::Euler);
                }
                Err(Obstacle::Switch) => {
                    expanded = false;
                    0.5
                }
                Err(_) if expanded => 0.5,
                // The unit may be far too long for the series.
                Err(_) => power_of_two(-8),
            };
            self.system.stats.rejected_steps += 1;
        }
        Err(self.diagnose(obstacle))
    }

    /// Tries a Taylor tube of at most `length`. Gives its error, whether it is proved, and its natural length.
    fn attempt(
        &mut self,
        length: &mut f64,
        direction: f64,
        expanded: &mut bool,
    ) -> Result<(f64, bool, f64), Obstacle> {
        let mut natural = f64::INFINITY;
        // Powers of a length far from the unit would underflow.
        while !*expanded
            || *length < power_of_two(-6) * self.tube.unit.abs() && self.tube.unit.abs() > power_of_two(-1000)
        {
            (self.tube.start, self.tube.unit, *expanded) = (self.time, unit_for(*length, direction), false);
            self.apriori.expand(&mut self.system, &self.set.hull, &mut self.tube)?;
            natural = self.apriori.natural_length(&self.tube, &self.set.radii) * self.tube.unit.abs();
            (*length, *expanded) = (length.min(self.caution * natural), true);
        }
        self.tube.length = *length / self.tube.unit.abs();
        let (error, proved) = self.apriori.prove(&mut self.system, &mut self.tube, &self.set.radii)?;
        if error.is_nan() { Err(Obstacle::Rough) } else { Ok((error, proved, natural)) }
    }

    /// Tries a first-order tube. It may add a share of the set's width, which a jump in the field costs anyway.
    fn cross(&mut self, duration: f64, whole: f64) -> Result<bool, ErrorKind> {
        if self.crossing_steps >= MOST_CROSSING_STEPS {
            return Err(ErrorKind::Sliding);
        }
        self.set.states(&mut self.euler.start);
        if !self.euler.prove(&mut self.system, self.time, duration, &mut self.tube) {
            return Ok(false);
        }
        let unavoidable =
            (f64::EPSILON * self.size()).max(largest(self.euler.start.iter().map(|state| state.rad())) / 8.0);
        let error = duration.abs() * largest(self.euler.slopes.iter().map(|slope| slope.rad()));
        let resolution =
            f64::EPSILON * if self.time.high == 0.0 { whole.abs() } else { self.time.high.abs() };
        let accepted = error <= unavoidable || duration.abs() <= resolution;
        if accepted {
            (self.crossing_steps, self.cap) = (self.crossing_steps + 1, 2.0 * duration.abs());
        }
        Ok(accepted)
    }

    fn move_smoothly(&mut self, duration: DoubleBall) -> Result<(), ErrorKind> {
        let length = duration.scale(1.0 / self.tube.unit);
        let enclosed =
            self.method.enclose(&mut self.system, &self.set, &self.tube, length, &self.apriori.allowed);
        enclosed.map_err(|obstacle| self.diagnose(Some(obstacle)))?;
        let wide = Tightener::is_wanted(&self.set, &self.method);
        if wide {
            self.tightener.bound(
                &mut self.system,
                &self.set,
                &self.tube,
                self.apriori.enclosure(),
                &self.method,
            );
        }
        if !self.set.advance(&self.method.map) {
            return Err(self.diagnose(Some(Obstacle::Rough)));
        }
        if wide {
            self.set.restrict(&self.tightener.bounds);
        }
        self.smooth_length = Some(length);
        Ok(())
    }

    fn move_across(&mut self, duration: DoubleBall) -> Result<(), ErrorKind> {
        let (duration, euler) = (Interval::from(duration), &mut self.euler);
        if !euler.region.iter().all(|side| (side.mag() * 16.0 * M::DIMENSION as f64).is_finite()) {
            return Err(self.diagnose(None));
        }
        self.set.translate(euler.slopes.iter().map(|slope| Ball::from(duration * *slope)));
        euler
            .start
            .iter_mut()
            .zip(&euler.slopes)
            .for_each(|(state, slope)| *state = *state + duration * *slope);
        self.set.restrict(&euler.start);
        Ok(())
    }

    /// Records the events along the tube. Gives its new length if it has to end early, and the event that
    /// stops or resets there with the range of `s` in which it does.
    #[allow(clippy::type_complexity, reason = "used once")]
    fn settle_events(&mut self) -> Result<Option<(f64, Option<(usize, Interval)>)>, ErrorKind> {
        let (events, mut from) = (M::DESCRIPTION.events, 0.0);
        loop {
            let during = match self.watch.search(&mut self.system, &self.tube, from) {
                Finding::Nothing => return Ok(None),
                Finding::Fires(during) => during,
                // The next tube has room for what did not fit at the end of this one.
                Finding::Unsettled { clear, .. } if clear > self.tube.length * power_of_two(-10) => {
                    return Ok(Some((clear.min(self.tube.length), None)));
                }
                Finding::Unsettled { event, .. } => {
                    return Err(ErrorKind::UnprovedEvent { name: events[event].name });
                }
            };
            let acting =
                self.watch.firing.iter().copied().find(|event| events[*event].stops || events[*event].resets);
            if let Some(event) = acting.filter(|_| self.watch.firing.len() > 1) {
                return Err(ErrorKind::UnprovedEvent { name: events[event].name });
            }
            for index in self.watch.firing.iter().copied() {
                let mut state = vec![Interval::ENTIRE; M::DIMENSION];
                self.tube.ranges(during, &mut state);
                let sample = EnclosedSample::new(&self.system.intervals, self.tube.time(during), state);
                self.records.events.push(EnclosedEvent { index, sample });
            }
            if let Some(event) = acting {
                return Ok(Some((during.sup(), Some((event, during)))));
            }
            from = during.sup();
        }
    }

    /// Applies the reset of `event`, which fires `during` the end of the tube, and goes on to that end.
    fn reset(&mut self, event: usize, during: Interval) -> Result<(), ErrorKind> {
        let unproved = |event: usize| ErrorKind::UnprovedEvent { name: M::DESCRIPTION.events[event].name };
        let (times, unit, before) = (self.tube.time(during), self.tube.unit, &mut self.tightener.bounds);
        self.tube.ranges(during, before);
        self.euler.start.copy_from_slice(before);
        let mut put = |row: usize, column, value| {
            self.euler.start[row] = if column == event { value } else { self.euler.start[row] }
        };
        let constants = &self.system.intervals;
        Evaluator::<M, Reset, _>::new(constants, 0).value(constants, &times, before, &mut put);

        // One box will hold both sides of the event, from `begin` to the end and a margin beyond either.
        let begin = during.inf() * (1.0 - MARGIN);
        let margin = Interval::point(0.0).hull(Interval::point((during.sup() - begin) * MARGIN));
        let (times, durations) = (self.tube.time(during + margin), (margin + during.wid()) * unit);
        if !(self.euler.start.iter().all(|state| state.is_bounded())
            && self.euler.enclose(&mut self.system, times, durations))
        {
            return Err(unproved(event));
        }
        for (state, slope) in self.euler.start.iter_mut().zip(&self.euler.slopes) {
            *state = *state + durations.hull(Interval::point(0.0)) * *slope;
        }
        if let Some(other) = self.watch.possible_in(&mut self.system, times, &self.euler.start, unit) {
            return Err(unproved(other));
        }

        let start = self.time;
        let at = |s: f64| start.add(&DoubleBall::point(s).scale(unit));
        let around = (begin - 0.5 * margin).hull(during).intersection(self.tube.extent());
        self.records.pass(&self.system.intervals, &Tube { length: begin, ..self.tube.clone() })?;
        self.tube.ranges(around, &mut self.tightener.bounds);
        self.tube.rows.clear();
        self.tube.rows.extend(
            self.tightener.bounds.iter().zip(&self.euler.start).map(|(&old, &new)| Ball::from(old.hull(new))),
        );
        (self.tube.start, self.tube.length) = (at(begin), during.sup() - begin);
        self.set.become_box(&self.euler.start);
        self.time = at(during.sup());
        self.restart();
        Ok(())
    }

    /// Names the reason why no step can be proved.
    #[cold]
    fn diagnose(&self, obstacle: Option<Obstacle>) -> ErrorKind {
        let (size, radius) = (self.size(), largest(self.set.hull.iter().map(|state| state.rad)));
        if size > 1e100 || size > 1e6 * self.initial_size && self.initial_size > 0.0 && radius < size {
            let state = self.set.centre.iter().position(|centre| centre.high.abs() == size).unwrap_or(0);
            ErrorKind::BlowUp { name: Variable::label(M::DESCRIPTION.states, state) }
        } else if radius > 1e-3 * size && (self.covered > 0.0 || obstacle.is_none()) && radius > 1e-6 {
            ErrorKind::TooWide { width: 2.0 * radius }
        } else if obstacle.is_some() {
            ErrorKind::Undefined {
                what: "the field or one of its derivatives, somewhere on the enclosure,".to_owned(),
            }
        } else {
            ErrorKind::StepTooSmall
        }
    }
}
