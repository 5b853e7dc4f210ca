//! A step allocates nothing.

use ode_runtime::{Model, Solver, Variation};

use crate::models::{Lorenz, TwoRates};
use crate::{Tested, tight};

on_every_solver! { steps_allocate_nothing }

#[path = "../counting/mod.rs"]
mod counting;

#[track_caller]
fn assert_no_allocation<M: Model, K: Tested, V: Variation>(solver: &Solver<M, K, V>, state: &[f64]) {
    let at_first = counting::allocations();
    let mut run = solver.start(state, 0.0).unwrap();
    let before = counting::allocations();
    assert!(before > at_first, "the counter must see the set-up");
    run.step(2.0).unwrap();
    run.advance_to(2.0).unwrap();
    run.advance_to(1.9).unwrap();
    assert_eq!(counting::allocations(), before);
}

fn steps_allocate_nothing<K: Tested>() {
    let (smooth, piecewise) = (tight::<K, _>(&Lorenz::default()), tight::<K, _>(&TwoRates::default()));
    assert_no_allocation(&smooth, &[15.0, 15.0, 36.0]);
    assert_no_allocation(&smooth.sensitivity_to(Lorenz::PARAM.rho), &[15.0, 15.0, 36.0]);
    assert_no_allocation(&piecewise, &[0.0]);
    assert_no_allocation(&piecewise.sensitivity_to(TwoRates::PARAM.level), &[0.0]);
}
