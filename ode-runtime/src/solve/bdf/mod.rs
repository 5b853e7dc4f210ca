//! Backward differentiation formulas of variable order and step.

mod control;
mod formula;
mod stepper;

use formula::MAX_ORDER;
use stepper::BdfStepper;

use super::{Method, Solver, System, Tolerances};
use crate::model::Model;
use crate::run::ErrorKind;

/// The solver for stiff problems, large ones above all: backward differentiation of orders 1 to 5.
///
/// It chooses its own order and step, and its linear algebra from the sparsity of the model. The formulas
/// have a fixed leading coefficient (Jackson and Sacks-Davis, 1980).
///
/// ```
/// use ode_runtime::prelude::*;
///
/// ode! {
///     Tracking {
///         state y;
///         d(y) = 1e6 * (sin(t) - y) + cos(t);
///     }
/// }
///
/// let run = Bdf::new(&Tracking::default()).rtol(1e-8).solve([0.0], 0.0, 1.0)?;
/// assert!((run.state()[0] - 1f64.sin()).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type Bdf<M> = Solver<M, BdfMethod>;

/// The method of [`Bdf`], with its options.
#[derive(Clone, Debug)]
pub struct BdfMethod {
    max_order: usize,
}

impl Default for BdfMethod {
    fn default() -> Self {
        Self { max_order: MAX_ORDER }
    }
}

impl<M: Model, V> Solver<M, BdfMethod, V> {
    /// The highest order to use, from 1 to the default of 5.
    ///
    /// Only orders 1 and 2 are stable for every fast oscillation that decays.
    pub fn max_order(mut self, order: usize) -> Self {
        self.method.max_order = order;
        self
    }
}

impl Method for BdfMethod {
    type Number = f64;
    type Stepper = BdfStepper;

    fn context(&self) {}

    fn stepper<S: System<Number = f64>>(
        &self,
        system: &mut S,
        tolerances: &Tolerances,
    ) -> Result<BdfStepper, ErrorKind> {
        if !(1..=MAX_ORDER).contains(&self.max_order) {
            let reason = format!("there is no order {}; use 1 to {MAX_ORDER}", self.max_order);
            return Err(ErrorKind::option("max_order", reason));
        }
        BdfStepper::new(system, tolerances, self.max_order)
    }
}
