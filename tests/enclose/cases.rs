//! Inputs that have broken other solvers: series, enclosures and step control.

use ode_runtime::ErrorKind;
use ode_runtime::prelude::*;

use crate::{Decay, E_MINUS_2, assert_encloses, both};

#[test]
fn vanishing_coefficients_do_not_hide_the_error() {
    ode! { Flat { state y; d(y) = t.powi(30) * y; } }
    for solver in both(&Flat::default()) {
        let proof = solver.solve([1], 0, "1.2").unwrap();
        let exact = ("1.2".parse::<Interval>().unwrap().powi(31) / 31.0).exp();
        assert!(!proof.state().y().intersection(exact).is_empty());
        assert!(proof.state().y().subset("[9786.51340988, 9786.51340989]".parse().unwrap()));
        assert!(proof.stats().steps < 100, "{:?}", proof.stats());
    }
}

#[test]
fn a_root_keeps_the_whole_set_or_refuses() {
    ode! { Drain { state y; d(y) = -sqrt(y); } }
    for solver in both(&Drain::default()) {
        assert_encloses(solver.solve(["[1, 4]"], 0, 1).unwrap().state().y(), "[1/4, 9/4]", 2.001);
        let error = solver.solve(["[-0.01, 1]"], 0, 1).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Undefined { .. }), "{error}");
        assert_eq!((error.time(), error.stats().steps), (0.0, 0));
    }
}

#[test]
fn a_domain_error_counts_even_if_multiplied_by_zero() {
    ode! { Hidden { state y; d(y) = 1 + 0 * ln(y); } }
    let error = Lohner::new(&Hidden::default()).solve([-1], 0, 1).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Undefined { .. }), "{error}");
}

#[test]
fn runs_to_two_end_times_agree() {
    ode! { Slip { state x, k; d(x) = k * sin(x); d(k) = 0; } }
    for (end, exact) in
        [("1/32", "1.60204124177328707841868762014"), ("1/16", "1.63325567638212743217781293926")]
    {
        let proof =
            Lohner::new(&Slip::default()).solve([Interval::PI / 2.0, Interval::point(1.0)], 0, end).unwrap();
        assert_encloses(proof.state().x(), exact, 1e-15);
    }
}

#[test]
fn a_square_is_never_negative_and_never_lost() {
    ode! { Square { state x, y; d(x) = 0; d(y) = x * x; } }
    for solver in both(&Square::default()) {
        for radius in [1.0, 2f64.powi(-30)] {
            let start = [Interval::new(-radius, radius).unwrap(), Interval::point(0.0)];
            let y = solver.solve(start, 0, 1).unwrap().state().y();
            assert_eq!(y.inf(), 0.0);
            assert!((1.0..1.0 + 1e-12).contains(&(y.sup() / (radius * radius))), "{y:e}");
        }
    }
}

#[test]
fn the_branch_not_taken_is_not_evaluated() {
    ode! { Guarded { state y; param p = 0; d(y) = if p > 0 { 1 / y } else { 1 }; } }
    assert_encloses(Lohner::new(&Guarded::default()).solve([0], 0, 2).unwrap().state().y(), "2", 1e-15);
    // A range across the switch has both solutions, √5 and 3.
    let proof = Lohner::new(&Guarded::default().p("[-1, 1]")).solve([1], 0, 2).unwrap();
    assert_encloses(proof.state().y(), "[2.2360679774, 3]", 1.0);
}

#[test]
fn a_transient_shorter_than_the_spacing_of_times() {
    ode! { Burst { state y; d(y) = 1e30 / y; } }
    let proof = Lohner::new(&Burst::default()).solve([1], 1, 2).unwrap();
    assert_encloses(proof.state().y(), "1414213562373095.0488016887242", 1.0);
    assert!(proof.stats().steps < 1_000, "{:?}", proof.stats());
}

#[test]
fn a_sliver_does_not_set_the_next_step() {
    let solver = Lohner::new(&Decay::default());
    let plain = solver.solve([1], 0, 2).unwrap();
    let stopped = solver.stop_times([1.0, 1.0 + f64::EPSILON]).solve([1], 0, 2).unwrap();
    assert_encloses(stopped.state().y(), E_MINUS_2, 1e-16);
    assert!((3..=plain.stats().steps + 2).contains(&stopped.stats().steps), "{:?}", stopped.stats());
}

#[test]
fn a_jump_in_time_is_crossed_in_both_directions() {
    ode! { Jump { state y; d(y) = if t < 1 { -2 * y } else { y }; } }
    for solver in both(&Jump::default()) {
        for (start, end) in [(0, 3), (3, 0)] {
            let proof = solver.solve([1], start, end).unwrap();
            assert_encloses(proof.state().y(), "1", 1e-12);
            assert_eq!(proof.stats().switches, 1);
            assert!(proof.stats().steps < 200, "{:?}", proof.stats());
        }
    }
}

#[test]
fn switches_on_the_state_are_crossed() {
    ode! {
        Relay { state x, v; d(x) = v; d(v) = if x > 0 { -1 } else { 1 }; }
        Kink { state x, area; d(x) = 1; d(area) = abs(x); }
    }
    // From (1/2, 0) the period is 4.
    let proof = Lohner::new(&Relay::default()).solve([0.5, 0.0], 0, 8).unwrap();
    assert_encloses(proof.state().x(), "0.5", 1e-10);
    assert_encloses(proof.state().v(), "0", 1e-10);
    assert_eq!(proof.stats().switches, 4);

    let solver = Lohner::new(&Kink::default());
    assert_encloses(solver.solve([-1, 0], 0, 3).unwrap().state().area(), "2.5", 1e-13);
    // The area is (x² + (x + 3)²) / 2.
    assert_encloses(solver.solve(["[-1.1, -1]", "0"], 0, 3).unwrap().state().area(), "[2.41, 2.5]", 0.4);
}

#[test]
fn a_sliding_solution_is_enclosed_or_refused() {
    ode! { Friction { state v; d(v) = if v > 0 { -1 } else { 1 }; } }
    match Lohner::new(&Friction::default()).solve([1], 0, 2) {
        Ok(proof) => assert_encloses(proof.state().v(), "0", 2.1),
        Err(error) => assert_eq!(error.kind(), &ErrorKind::Sliding),
    }
}

#[test]
fn a_tiny_solution_keeps_its_relative_accuracy() {
    let y = Lohner::new(&Decay::default()).solve([1], 0, 500).unwrap().state().y();
    assert_encloses(y, "7.12457640674128553154915737712e-218", 1e-232);
    assert_encloses(Lohner::new(&Decay::default()).solve([0], 0, 10).unwrap().state().y(), "0", 1e-280);
}
