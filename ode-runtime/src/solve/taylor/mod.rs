//! The explicit Taylor method.

mod stepper;
mod sum;

use stepper::TaylorStepper;

use super::{Method, Solver, System, Tolerances, Variation};
use crate::model::Model;
use crate::number::Real;
use crate::run::ErrorKind;

/// The explicit Taylor method: the solver for problems that are not stiff.
///
/// It works to the precision of its numbers unless told otherwise, and takes its order from the tolerance,
/// after Jorba and Zou (2005). Each step is checked against the field at its end. See [`Solver`] for the
/// options.
pub type Taylor<M> = Solver<M, TaylorMethod>;

/// The method of [`Taylor`], in numbers `T`.
#[derive(Clone, Debug)]
pub struct TaylorMethod<T: Real = f64> {
    order: Option<usize>,
    context: T::Context,
}

impl<T: Real<Context: Default>> Default for TaylorMethod<T> {
    fn default() -> Self {
        Self { order: None, context: T::Context::default() }
    }
}

const ORDERS: std::ops::RangeInclusive<usize> = 2..=200;

impl<M: Model, T: Real, V: Variation> Solver<M, TaylorMethod<T>, V> {
    /// The order, from 2 to 200. The default is the cheapest for the tolerance: 20 at the precision of `f64`.
    pub fn order(mut self, order: usize) -> Self {
        self.method.order = Some(order);
        self
    }

    /// Works in numbers `U`, such as `DoubleDouble`. Default tolerances follow their precision.
    pub fn precision<U: Real<Context: Default>>(self) -> Solver<M, TaylorMethod<U>, V> {
        let method = TaylorMethod { order: self.method.order, context: U::Context::default() };
        self.with_method(method)
    }
}

impl<T: Real> Method for TaylorMethod<T> {
    type Number = T;
    type Stepper = TaylorStepper<T>;

    const RTOL: f64 = 0.0;
    const ATOL_PER_RTOL: f64 = 1.0;
    const FINEST_RTOL: f64 = 0.25;

    fn context(&self) -> T::Context {
        self.context.clone()
    }

    fn stepper<S: System<Number = T>>(
        &self,
        system: &mut S,
        tolerances: &Tolerances,
    ) -> Result<TaylorStepper<T>, ErrorKind> {
        // Jorba and Zou (2005), section 3.2: the work per unit of time is least at this order.
        let cheapest = (1.0 - 0.5 * tolerances.tightest().ln()).ceil() as usize;
        let order = self.order.unwrap_or(cheapest.max(4));
        if !ORDERS.contains(&order) {
            let reason = format!("{order} is not between {} and {}", ORDERS.start(), ORDERS.end());
            return Err(ErrorKind::option("order", reason));
        }
        system.reserve_field(order);
        Ok(TaylorStepper::new(&self.context, system.len(), order, tolerances.tightest()))
    }
}
