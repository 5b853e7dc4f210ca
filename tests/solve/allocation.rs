//! A step allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use ode_runtime::{Model, Solver, Variation};

use crate::models::{Lorenz, TwoRates};
use crate::{Tested, tight};

on_every_solver! { steps_allocate_nothing }

thread_local! {
    /// For each thread, since tests run side by side.
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

#[allow(unsafe_code, reason = "an allocator has no safe interface")]
// SAFETY: every call goes unchanged to the system's allocator, and the counter never allocates.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[track_caller]
fn assert_no_allocation<M: Model, K: Tested, V: Variation>(solver: &Solver<M, K, V>, state: &[f64]) {
    let at_first = ALLOCATIONS.get();
    let mut run = solver.start(state, 0.0).unwrap();
    let before = ALLOCATIONS.get();
    assert!(before > at_first, "the counter must see the set-up");
    run.step(2.0).unwrap();
    run.advance_to(2.0).unwrap();
    run.advance_to(1.9).unwrap();
    assert_eq!(ALLOCATIONS.get(), before);
}

fn steps_allocate_nothing<K: Tested>() {
    let (smooth, piecewise) = (tight::<K, _>(&Lorenz::default()), tight::<K, _>(&TwoRates::default()));
    assert_no_allocation(&smooth, &[15.0, 15.0, 36.0]);
    assert_no_allocation(&smooth.sensitivity_to(Lorenz::PARAM.rho), &[15.0, 15.0, 36.0]);
    assert_no_allocation(&piecewise, &[0.0]);
    assert_no_allocation(&piecewise.sensitivity_to(TwoRates::PARAM.level), &[0.0]);
}
