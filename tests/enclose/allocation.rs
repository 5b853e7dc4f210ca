//! A validated step allocates nothing.

use ode_models::{Kepler, LotkaVolterra, Pendulum};
use ode_runtime::prelude::*;

use crate::both;

#[path = "../counting/mod.rs"]
mod counting;

#[track_caller]
fn assert_no_allocation<M: Model>(model: &M, start: &[&str]) {
    for solver in both(model) {
        let at_first = counting::allocations();
        let mut run = solver.max_step(0.05).start(start, 0).unwrap();
        let before = counting::allocations();
        run.advance_to(2.0).unwrap();
        assert_eq!(counting::allocations(), before);
        assert!(before > at_first && run.stats().steps >= 40);
    }
}

#[test]
fn steps_allocate_nothing() {
    ode! { Jump { state y; d(y) = if t < 1 { -y } else { y }; } }
    assert_no_allocation(&Kepler::default(), &Kepler::START);
    assert_no_allocation(&Pendulum::default().damping("[0.1, 0.1001]"), &Pendulum::START);
    assert_no_allocation(&LotkaVolterra::default(), &["[0.95, 1.05]", "3"]);
    assert_no_allocation(&Jump::default(), &["1"]);
}
