//! An a priori enclosure that the caller vouches for.

use std::fmt;
use std::sync::Arc;

use super::system::{Obstacle, System};
use super::tube::Tube;
use crate::model::{Evaluator, Field, Model};
use crate::number::{Ball, Interval};

/// Takes the times of a step, the durations since its start and a box, and turns that into the enclosure.
type Rule = dyn Fn(Interval, Interval, &mut [Interval]) + Send + Sync;

#[derive(Clone)]
pub(super) struct Supplied<M> {
    rule: Arc<Rule>,
    /// [`Self::expand`], reached through a pointer so that only a program that supplies an enclosure compiles it.
    expand: fn(&mut Self, &System<M>, Interval, f64) -> bool,
    field: Option<Evaluator<M, Field, Interval>>,
    series: Vec<Interval>,
}

impl<M: Model> Supplied<M> {
    pub(super) fn new(rule: Arc<Rule>) -> Self {
        Self { rule, expand: Self::expand, field: None, series: Vec::new() }
    }

    /// Fills `wide` with the series on the enclosure of the step along `tube` from the box `start`.
    ///
    /// Such enclosures are wide, where intervals are tighter than balls.
    pub(super) fn fill(
        &mut self,
        system: &System<M>,
        tube: &Tube,
        start: impl Iterator<Item = Interval>,
        wide: &mut [Ball],
    ) -> Result<(), Obstacle> {
        self.series.clear();
        self.series.extend(start);
        let extent = tube.reach();
        (self.rule)(tube.time(extent), extent * tube.unit, &mut self.series);
        self.series.resize(wide.len(), Interval::ENTIRE);
        if !(self.expand)(self, system, tube.time(extent), tube.unit) {
            return Err(Obstacle::Switch);
        }
        wide.iter_mut().zip(&self.series).for_each(|(ball, interval)| *ball = (*interval).into());
        if self.series.iter().all(|interval| interval.is_bounded()) {
            Ok(())
        } else {
            Err(Obstacle::Undefined)
        }
    }

    /// False if the enclosure meets a switch.
    fn expand(&mut self, system: &System<M>, time: Interval, unit: f64) -> bool {
        let orders = self.series.len() / M::DIMENSION - 1;
        let field = self.field.get_or_insert_with(|| Evaluator::new(&system.intervals, orders));
        (0..orders).for_each(|k| field.extend(&system.intervals, &time, unit, k, &mut self.series));
        !field.switches().undecided()
    }
}

impl<M> fmt::Debug for Supplied<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Supplied").finish_non_exhaustive()
    }
}
