//! One step: predict, correct, test.

use super::control::{Control, Neighbours};
use super::formula::{FACTORIAL, Formula, Grid, MAX_ORDER, ONE_OVER, ROWS};
use crate::number::simd::dispatch;
use crate::run::{ErrorKind, Time};
use crate::solve::chord::{Chord, Corrector};
use crate::solve::nordsieck::Nordsieck;
use crate::solve::slivers::Slivers;
use crate::solve::stepper::first_step;
use crate::solve::tolerances::weighted_norm;
use crate::solve::{Attempt, Rejection, Start, Stepper, System, Tolerances};

/// The state of a BDF run.
#[derive(Clone, Debug)]
pub struct BdfStepper {
    control: Control,
    chord: Chord,
    /// The polynomial that steps start from, its degree and its steps.
    history: Nordsieck<ROWS>,
    order: usize,
    grid: Grid,
    /// The polynomial of the latest attempt.
    trial: Nordsieck<ROWS>,
    /// Whether `trial` becomes the history at the next attempt. Until then it serves dense output.
    pending: bool,
    slivers: Slivers,
    /// [`Vectors`], one after another.
    vectors: Vec<f64>,
    /// The `stretch` of the last step in the history.
    stretch: f64,
}

struct Vectors<'a> {
    weights: &'a mut [f64],
    correction: &'a mut [f64],
    /// That of the last step in the history.
    previous_correction: &'a mut [f64],
}

impl<'a> Vectors<'a> {
    const COUNT: usize = 3;

    #[inline(always)]
    fn of(all: &'a mut [f64], width: usize) -> Self {
        let (weights, rest) = all[..Self::COUNT * width].split_at_mut(width);
        let (correction, previous_correction) = rest.split_at_mut(width);
        Self { weights, correction, previous_correction }
    }
}

impl BdfStepper {
    pub(super) fn new<S: System>(
        system: &mut S,
        tolerances: &Tolerances,
        max_order: usize,
    ) -> Result<Self, ErrorKind> {
        let width = system.len();
        Ok(Self {
            control: Control::new(max_order),
            chord: Chord::new(system, tolerances)?,
            history: Nordsieck::new(width),
            order: 1,
            grid: Grid::new(1.0),
            trial: Nordsieck::new(width),
            pending: false,
            slivers: Slivers::new(width),
            vectors: vec![0.0; Vectors::COUNT * width],
            stretch: 1.0,
        })
    }

    /// Brings the history to the order that the controller chose, which is one away.
    fn change_order(&mut self, width: usize) {
        if self.control.order > self.order {
            let correction = Vectors::of(&mut self.vectors, width).previous_correction;
            let raiser = self.grid.raiser(self.order);
            dispatch(
                #[inline(always)]
                || self.history.add(correction, &raiser),
            );
        } else {
            self.history.lower(width, self.order, &self.grid.neutral(self.order));
        }
        self.order = self.control.order;
    }

    #[inline(always)]
    fn step<S: System<Number = f64>>(
        &mut self,
        system: &mut S,
        tolerances: &Tolerances,
        time: &Time,
        limit: f64,
    ) -> Attempt<f64> {
        let (width, order) = (system.len(), self.order);
        let Vectors { weights, correction, previous_correction } = Vectors::of(&mut self.vectors, width);
        let plan = self.slivers.plan(self.control.length, limit);
        let (advance, step) = (plan.advance, plan.whole);
        let ratio = if step == self.grid.last() { 1.0 } else { step / self.grid.last() };

        self.trial.predict(width, &self.history, ratio);
        let beta = Formula::beta(order);
        let equation = Corrector {
            time: time.after(&advance),
            gamma: beta * step,
            beta,
            state: self.trial.row(width, 0),
            slope: self.trial.row(width, 1),
            weights,
        };
        if let Err(cause) = self.chord.solve(system, &equation, correction) {
            self.control.reject(advance.abs(), cause, f64::NAN);
            return Attempt::Rejected(cause);
        }
        // On an even grid the correction is `h^(k+1) y^(k+1)`, and this is what the step adds to the global error.
        let error = ONE_OVER[order + 1] * weighted_norm(S::DIMENSION, correction, weights);
        if error > 1.0 || error.is_nan() {
            self.control.reject(advance.abs(), Rejection::Inaccurate, error);
            return Attempt::Rejected(Rejection::Inaccurate);
        }

        let Formula { update, stretch } = Formula::new(order, step, &self.grid);
        self.trial.add(correction, &update);
        let state = self.trial.row(width, 0);
        tolerances.weigh(state, weights);
        self.pending = self.slivers.accept(plan, self.grid.last(), state);
        if self.pending {
            self.control.accept(
                step.abs(),
                if stretch == 1.0 { error } else { error / stretch },
                #[inline(always)]
                || {
                    let scale = ratio.powi(order as i32 + 1) * stretch / self.stretch;
                    for (change, correction) in previous_correction.iter_mut().zip(&*correction) {
                        *change = correction - scale * *change;
                    }
                    let top = weighted_norm(S::DIMENSION, self.trial.row(width, order), weights);
                    let change = weighted_norm(S::DIMENSION, previous_correction, weights);
                    Neighbours {
                        lower: FACTORIAL[order - 1] * top,
                        higher: ONE_OVER[order + 2] * change / stretch,
                    }
                },
            );
            previous_correction.copy_from_slice(correction);
            self.grid.push(step);
            self.stretch = stretch;
        }
        Attempt::Accepted(advance)
    }
}

impl Stepper for BdfStepper {
    type Number = f64;

    fn restart<S: System<Number = f64>>(
        &mut self,
        system: &mut S,
        tolerances: &Tolerances,
        start: &Start<'_, f64>,
    ) {
        let length = first_step(system, tolerances, start, 1, &mut self.vectors);
        let step = length.copysign(start.span);
        self.control.restart(length);
        self.chord.reset();
        self.history.start(start.state, start.slope, step);
        self.slivers.restart(start.state);
        (self.order, self.grid, self.pending) = (1, Grid::new(step), false);
        tolerances.weigh(start.state, Vectors::of(&mut self.vectors, system.len()).weights);
    }

    #[inline]
    fn attempt<S: System<Number = f64>>(
        &mut self,
        system: &mut S,
        tolerances: &Tolerances,
        time: &Time,
        limit: f64,
    ) -> Attempt<f64> {
        if std::mem::take(&mut self.pending) {
            std::mem::swap(&mut self.history, &mut self.trial);
        }
        if self.order != self.control.order {
            self.change_order(system.len());
        }
        dispatch(
            #[inline(always)]
            || self.step(system, tolerances, time, limit),
        )
    }

    #[inline]
    fn state(&self) -> &[f64] {
        self.slivers.state()
    }

    fn max_degree(&self) -> usize {
        MAX_ORDER
    }

    fn polynomial<S: System<Number = f64>>(&mut self, system: &mut S, rows: &mut [f64]) -> usize {
        let series = self.trial.rows(system.len(), self.order);
        rows[..series.len()].copy_from_slice(series);
        self.slivers.rebase(&mut rows[..series.len()]);
        self.order
    }
}
