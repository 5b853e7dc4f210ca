//! What is particular to the Taylor method: its precision, order and defect check.

use ode_runtime::ErrorKind;
use ode_runtime::prelude::*;

use crate::models::{Linear, LinearUntil, Lorenz, Spring};
use crate::{assert_all_near, assert_near, assert_work};

/// From (15, 15, 36) at t = 10, by a 256-bit Taylor integration.
const LORENZ: [&str; 3] = [
    "-5.90980655462388861277904234156",
    "-11.3414031536904291455148426653",
    "9.08017782232779543990940359481",
];

ode! { Forced { state y; d(y) = cos(3 * t); } }
ode! { Stiff { state y; d(y) = 1e12 * (cos(t) - y); } }
ode! { Cancelling { state y; d(y) = (1e8 - y) - 1e8; } }

#[test]
fn the_default_is_the_precision_of_the_numbers() {
    let run = Taylor::new(&Lorenz::default()).solve([15.0, 15.0, 36.0], 0.0, 10.0).unwrap();
    // The flow magnifies an error by 1e5.
    assert_all_near(run.state(), &LORENZ.map(|digits| digits.parse().unwrap()), 1e-9);
    assert_work(run.stats(), 350);
    assert_eq!(run.stats().rejected_steps, 0);
}

#[test]
fn double_doubles_double_the_digits() {
    let solver = Taylor::new(&Lorenz::default()).precision::<DoubleDouble>();
    let run = solver.solve([15, 15, 36], 0, "9.9").unwrap();
    let run = solver.solve(run.state(), "9.9", 10).unwrap();
    for (found, digits) in run.state().iter().zip(LORENZ) {
        assert!((*found - digits.parse::<DoubleDouble>().unwrap()).to_f64().abs() < 1e-24, "{found}");
    }
}

#[test]
fn events_are_located_in_the_precision_of_the_numbers() {
    let model = LinearUntil::default().a(1).b(0).level(2);
    let run = Taylor::new(&model).precision::<DoubleDouble>().solve([1], 0, 1).unwrap();
    let ln_2: DoubleDouble = "0.693147180559945309417232121458176568".parse().unwrap();
    assert!((run.time() - ln_2).to_f64().abs() < 1e-30, "{}", run.time());
}

#[test]
fn the_error_follows_the_tolerance_at_any_order() {
    for (order, tolerance) in
        [(2, 1e-4), (3, 1e-6), (5, 1e-3), (8, 1e-12), (21, 1e-14), (60, 1e-13), (200, 1e-10)]
    {
        let solver = Taylor::new(&Spring::default()).order(order).rtol(tolerance);
        assert_near(
            solver.solve([1.0, 0.0], 0.0, 30.0).unwrap().state().x(),
            f64::cos(30.0),
            10.0 * tolerance,
        );
    }
    for order in [0, 1, 201] {
        let error = Taylor::new(&Spring::default()).order(order).solve([1.0, 0.0], 0.0, 1.0).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Option { name: "order", .. }), "{error}");
    }
}

#[test]
fn coefficients_stay_in_range_on_any_time_scale() {
    for scale in [1e-200, 1e-20, 1e20, 1e200] {
        let run = Taylor::new(&Linear::default().a(-1.0 / scale)).solve([1.0], 0.0, 5.0 * scale).unwrap();
        assert_near(run.state().y(), f64::exp(-5.0), 1e-16);
        assert_work(run.stats(), 8);
    }
}

#[test]
fn rounding_in_the_field_is_not_taken_for_a_defect() {
    let run = Taylor::new(&Forced::default()).solve([0.0], 1e7, 1e7 + 100.0).unwrap();
    assert_near(run.state().y(), (f64::sin(3e7 + 300.0) - f64::sin(3e7)) / 3.0, 1e-7);
    assert_work(run.stats(), 300);
    let run = Taylor::new(&Cancelling::default()).solve([1.0], 0.0, 5.0).unwrap();
    assert_near(run.state().y(), f64::exp(-5.0), 1e-7);
    assert_work(run.stats(), 20);
}

#[test]
fn a_stiff_problem_points_to_an_implicit_solver() {
    let error = Taylor::new(&Stiff::default()).solve([1.0], 0.0, 1.0).unwrap_err();
    assert!(error.to_string().contains("stiff"), "{error}");
    assert_near(error.state()[0], error.time().cos(), 1e-14);
}
