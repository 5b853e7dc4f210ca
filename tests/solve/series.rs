//! Smooth problems that mislead a step-size rule.

use std::f64::consts::{FRAC_PI_2, PI};

use ode_runtime::ErrorKind;
use ode_runtime::prelude::*;

use crate::models::Linear;
use crate::{ERROR, Tested, assert_near, assert_work, tight};

on_every_solver! {
    vanishing_coefficients_do_not_hide_the_error
    a_field_that_vanishes_at_both_ends_is_not_skipped
    a_root_follows_its_domain
    runs_to_two_end_times_agree
    squares_keep_their_sign_and_their_small_terms
    a_transient_may_be_shorter_than_the_spacing_of_time
    a_sliver_does_not_set_the_next_step
}

ode! { Power { state y; d(y) = t.powi(30) * y; } }
ode! { Pulse { state y; d(y) = sin(t).powi(30); } }
ode! { Root { state y; d(y) = -sqrt(y); } }
ode! { Sine { state x, k; d(x) = k * sin(x); d(k) = 0; } }
ode! { Squares { state x, y, z; d(x) = 0; d(y) = x.powi(2); d(z) = x * x; } }
ode! { Transient { state y; d(y) = 1e30 / y; } }

fn vanishing_coefficients_do_not_hide_the_error<K: Tested>() {
    for start in [0.0, 1e-3, -0.5] {
        let run = tight::<K, _>(&Power::default()).solve([1.0], start, 1.2).unwrap();
        assert_near(run.state().y(), ((1.2_f64.powi(31) - f64::powi(start, 31)) / 31.0).exp(), 10.0 * ERROR);
        assert_work(run.stats(), 4 * K::STEPS);
    }
}

fn a_field_that_vanishes_at_both_ends_is_not_skipped<K: Tested>() {
    // Wallis: the mean of sin^30 is the product of (2j - 1) / 2j for j up to 15.
    let mean: f64 = (1..=15).map(|j| f64::from(2 * j - 1) / f64::from(2 * j)).product();
    let run = tight::<K, _>(&Pulse::default()).solve([0.0], 0.0, PI).unwrap();
    assert_near(run.state().y(), PI * mean, ERROR);
    assert_work(run.stats(), 4 * K::STEPS);
}

fn a_root_follows_its_domain<K: Tested>() {
    let solver = tight::<K, _>(&Root::default());
    assert_near(solver.solve([1.0], 0.0, 1.0).unwrap().state().y(), 0.25, ERROR);
    assert_near(solver.solve([4.0], 0.0, 1.0).unwrap().state().y(), 2.25, ERROR);
    let error = solver.solve([-0.01], 0.0, 1.0).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Undefined { .. }), "{error}");

    // The parabola that solves it up to t = 2 rises again afterwards, and the solution does not.
    match solver.solve([1.0], 0.0, 3.0) {
        Ok(run) => assert_near(run.state().y(), 0.0, ERROR),
        Err(error) => assert_near(error.state()[0], 0.0, ERROR),
    }
}

fn runs_to_two_end_times_agree<K: Tested>() {
    for end in [1.0 / 32.0, 1.0 / 16.0] {
        let run = tight::<K, _>(&Sine::default()).solve([FRAC_PI_2, 1.0], 0.0, end).unwrap();
        assert_near(run.state().x(), 2.0 * f64::exp(end).atan(), ERROR);
        assert_work(run.stats(), K::STEPS);
    }
}

fn squares_keep_their_sign_and_their_small_terms<K: Tested>() {
    for x in [-1.0, 0.5, -(2.0_f64.powi(-30))] {
        let run = tight::<K, _>(&Squares::default()).solve([x, 0.0, 0.0], 0.0, 1.0).unwrap();
        assert_near(run.state().y() / (x * x), 1.0, ERROR);
        assert_near(run.state().z() / (x * x), 1.0, ERROR);
    }
}

fn a_transient_may_be_shorter_than_the_spacing_of_time<K: Tested>() {
    for start in [0.0, 1.0] {
        let run = tight::<K, _>(&Transient::default()).solve([1.0], start, start + 1.0).unwrap();
        assert_near(run.state().y(), 2e30_f64.sqrt(), ERROR);
        assert_work(run.stats(), 15 * K::STEPS);
    }
}

fn a_sliver_does_not_set_the_next_step<K: Tested>() {
    let solver = tight::<K, _>(&Linear::default());
    let plain = solver.clone().stop_times([1.0]).solve([1.0], 0.0, 2.0).unwrap();
    let run = solver.stop_times([1.0, 1.0 + f64::EPSILON]).solve([1.0], 0.0, 2.0).unwrap();
    assert_near(run.state().y(), f64::exp(-2.0), ERROR);
    assert_work(run.stats(), plain.stats().steps + plain.stats().rejected_steps + 2);
}
