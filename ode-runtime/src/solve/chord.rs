//! The corrector equation of a multistep method, solved with a matrix that is kept while it pays.

use super::newton::{Convergence, Forecast, Newton};
use super::stiffness::Stiffness;
use super::tolerances::weighted_norm;
use super::{Rejection, System, Tolerances};
use crate::linear::lu::{Lu, Pattern, zeros};
use crate::number::simd::dispatch;
use crate::run::ErrorKind;

/// The error left in an iterate, in tolerances.
const TOLERANCE: f64 = 0.1;
const MAX_ITERATIONS: u32 = 4;
/// The rate that a change of `γ` may cost, for each iteration that new factors would, and at most.
const SLACK: f64 = 0.005;
const MAX_SLACK: f64 = 0.25;
/// The share of its drift that is remembered when the factors are renewed.
const MEMORY: f64 = 0.2;
/// What a drift grows by in each step that does not measure it, and the least that it grows from.
const DOUBT: f64 = 1.1;
const MIN_DRIFT: f64 = 1e-4;

/// `e = γ f(t, y + e) - β z`, for the correction `e` to a predicted state `y` and scaled slope `z`.
pub(super) struct Corrector<'a> {
    pub(super) time: f64,
    pub(super) gamma: f64,
    pub(super) beta: f64,
    pub(super) state: &'a [f64],
    pub(super) slope: &'a [f64],
    pub(super) weights: &'a [f64],
}

/// The factors of `I - γ J`, and what is known of how well they still serve.
///
/// A generated Jacobian costs less than its factorisation, so the two are always renewed together.
#[derive(Clone, Debug)]
pub(super) struct Chord {
    newton: Newton,
    pattern: Pattern,
    matrix: Vec<f64>,
    lu: Lu,
    stiffness: Stiffness,
    /// The `γ` of the factors, or NaN if they are not to be used again.
    gamma: f64,
    /// The steps that have used them.
    age: f64,
    /// How much the rate of convergence is thought to worsen with each of those steps.
    drift: f64,
    /// The cost of new factors, in iterations.
    price: f64,
    /// The iterations that new factors might have spared.
    wasted: f64,
    /// An iterate and a change to it.
    work: Vec<f64>,
}

impl Chord {
    pub(super) fn new<S: System>(system: &mut S, tolerances: &Tolerances) -> Result<Self, ErrorKind> {
        system.reserve_jacobian(0);
        let pattern = Pattern::new(S::DIMENSION, &|put| system.pattern(put))?;
        Self::with_pattern(pattern, system.len(), tolerances)
    }

    fn with_pattern(pattern: Pattern, width: usize, tolerances: &Tolerances) -> Result<Self, ErrorKind> {
        let lu = Lu::new(&pattern, 1)?;
        Ok(Self {
            newton: Newton::new(TOLERANCE, MAX_ITERATIONS, tolerances),
            matrix: zeros(pattern.len())?,
            gamma: f64::NAN,
            age: 0.0,
            drift: 1.0,
            price: 1.0 + 0.5 * lu.price(),
            wasted: 0.0,
            stiffness: Stiffness::new(pattern.rows()),
            work: vec![0.0; 2 * width],
            pattern,
            lu,
        })
    }

    /// Forgets all about the field.
    pub(super) fn reset(&mut self) {
        (self.gamma, self.drift) = (f64::NAN, 1.0);
    }

    /// Writes the correction. Fails only with factors made for this very equation.
    #[inline(always)]
    pub(super) fn solve<S: System<Number = f64>>(
        &mut self,
        system: &mut S,
        equation: &Corrector<'_>,
        correction: &mut [f64],
    ) -> Result<(), Rejection> {
        let softer = self.stiffness.has_fallen(system, (equation.time, equation.state), equation.gamma, 2.0);
        loop {
            // Factors for another γ are right for slow modes and off by the ratio for stiff ones. Meeting
            // them half way leaves both with the rate `mismatch`.
            let (mut mismatch, mut damping) = (0.0, 1.0);
            if equation.gamma != self.gamma {
                damping = 2.0 * self.gamma / (self.gamma + equation.gamma);
                mismatch = (1.0 - damping).abs();
            }
            let slack = (SLACK * self.price).min(MAX_SLACK);
            let serves = mismatch <= slack && self.wasted < self.price && !softer;
            if !serves {
                self.stiffness.keep();
                self.renew(system, equation).inspect_err(|_| system.stats().newton_failures += 1)?;
                (mismatch, damping) = (0.0, 1.0);
            }
            let forecast = Forecast { rate: mismatch + self.drift * (self.age + 0.5), fresh: !serves };
            match self.iterate(system, equation, forecast, damping, correction) {
                Ok(convergence) => {
                    self.learn(convergence, mismatch);
                    return Ok(());
                }
                Err(cause) => {
                    self.reset();
                    if forecast.fresh {
                        return Err(cause);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn iterate<S: System<Number = f64>>(
        &mut self,
        system: &mut S,
        equation: &Corrector<'_>,
        forecast: Forecast,
        damping: f64,
        correction: &mut [f64],
    ) -> Result<Convergence, Rejection> {
        let width = system.len();
        let (iterate, change) = self.work[..2 * width].split_at_mut(width);
        let (state, slope) = (&equation.state[..width], &equation.slope[..width]);
        let correction = &mut correction[..width];
        iterate.copy_from_slice(state);
        correction.fill(0.0);
        self.newton.solve(
            system,
            forecast,
            #[inline(always)]
            |system| {
                system.field(&equation.time, iterate, change);
                for i in 0..width {
                    let known = equation.beta.mul_add(slope[i], correction[i]);
                    change[i] = equation.gamma.mul_add(change[i], -known);
                }
                for block in change.chunks_exact_mut(S::DIMENSION) {
                    self.lu.solve(block);
                }
                for i in 0..width {
                    correction[i] = damping.mul_add(change[i], correction[i]);
                    iterate[i] = state[i] + correction[i];
                }
                weighted_norm(S::DIMENSION, change, &equation.weights[..width])
            },
        )
    }

    /// Updates the forecast. One that goes unchecked grows, until it calls for a second iteration.
    #[inline(always)]
    fn learn(&mut self, convergence: Convergence, mismatch: f64) {
        let drift = match convergence.rate {
            // Fresh factors show only how nonlinear the field is, and little about how they will age.
            Some(rate) if self.age == 0.0 => rate.max(MEMORY * self.drift),
            Some(rate) => (rate - mismatch) / self.age,
            None => DOUBT * self.drift,
        };
        self.drift = drift.clamp(MIN_DRIFT, 1.0);
        self.age += 1.0;
        self.wasted += f64::from(convergence.iterations - 1);
    }

    #[inline(never)]
    fn renew<S: System<Number = f64>>(
        &mut self,
        system: &mut S,
        at: &Corrector<'_>,
    ) -> Result<(), Rejection> {
        let (n, pattern) = (S::DIMENSION, &self.pattern);
        let matrix = &mut self.matrix[..pattern.len_for(n)];
        dispatch(
            #[inline(always)]
            || {
                matrix.fill(0.0);
                system.jacobian(&at.time, at.state, &mut |row, column, value: f64| {
                    matrix[pattern.position(n, row, column)] -= at.gamma * value
                });
                for i in 0..n {
                    matrix[pattern.position(n, i, i)] += 1.0;
                }
            },
        );
        system.stats().factorizations += 1;
        (self.gamma, self.age, self.wasted) = (at.gamma, 0.0, 0.0);
        if self.lu.factor(pattern, matrix) {
            return Ok(());
        }
        self.gamma = f64::NAN;
        Err(Rejection::of_matrix(matrix))
    }
}
