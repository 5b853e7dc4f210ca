//! Stepping, continuing, and dense output.

use std::ops::ControlFlow;

use ode_runtime::prelude::*;

use crate::{COS_1, Decay, E_MINUS_1, E_MINUS_2, SIN_1, Spring, assert_encloses, both};

#[test]
fn a_run_goes_on_turns_back_and_takes_changes() {
    for solver in both(&Decay::default()) {
        let mut run = solver.solve([1], 0, 2).unwrap();
        assert_encloses(run.state().y(), E_MINUS_2, 1e-16);
        run.advance_to(1).unwrap();
        assert_encloses(run.state().y(), E_MINUS_1, 2e-16);
        run.set_parameter(Decay::PARAM.rate, "1/3").unwrap();
        run.advance_to(4).unwrap();
        assert_encloses(run.state().y(), E_MINUS_2, 1e-16);
        run.set_state([1]).unwrap();
        run.advance_to(7).unwrap();
        assert_encloses(run.state().y(), E_MINUS_1, 2e-16);
    }
}

#[test]
fn decimal_times_are_exact() {
    let mut run = Lohner::new(&Decay::default()).solve([1], "1000.1", "1001.1").unwrap();
    assert_encloses(run.state().y(), E_MINUS_1, 2e-16);
    assert_eq!(run.advance_to("1001.1").unwrap(), Status::Finished);
    assert_encloses(run.state().y(), E_MINUS_1, 2e-16);
    assert_encloses(Lohner::new(&Decay::default()).solve(["0.1"], 5, 5).unwrap().state().y(), "0.1", 2e-17);
}

#[test]
fn every_step_encloses_the_solution_and_a_callback_cancels() {
    let mut run = Lohner::new(&Spring::default()).max_step(0.25).start([0, 1], 0).unwrap();
    while run.step(1).unwrap() == Status::Running {
        assert!(!run.state().x().intersection(run.time().sin()).is_empty() && run.state().x().wid() < 1e-15);
    }
    assert!((4..=5).contains(&run.stats().steps), "{:?}", run.stats());
    let cancel = |run: &ode_runtime::Enclosure<_>| {
        if run.time().inf() > 3.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert_eq!(run.advance_with(10, cancel).unwrap(), Status::Cancelled);
    assert!(run.time().subset("[3, 3.3]".parse().unwrap()));
}

#[test]
fn a_trajectory_encloses_any_time_or_range() {
    for (solver, sign) in both(&Spring::default()).into_iter().zip([1.0, -1.0]) {
        let run = solver.keep_trajectory().solve([1, 0], 0, 30.0 * sign).unwrap();
        assert_encloses(run.state_at(sign).unwrap().x(), COS_1, 1e-12);
        for time in (0..=300).map(|i| sign * f64::from(i) / 10.0) {
            let x = run.state_at(time).unwrap().x();
            assert!(
                !x.intersection(Interval::point(time).cos()).is_empty() && x.wid() < 1e-12,
                "{x} at {time}"
            );
        }
        let range =
            |from: f64, to: f64| run.state_at(Interval::point(sign * from).hull(Interval::point(sign * to)));
        assert_encloses(range(0.0, 30.0).unwrap().x(), "[-1, 1]", 2.05);
        assert_encloses(range(0.0, 1.0).unwrap().x(), "[0.5403023059, 1]", 0.48);
        assert!(range(29.0, 31.0).is_none() && range(-0.1, 1.0).is_none());
    }
}

#[test]
fn without_a_trajectory_only_the_latest_step_is_known() {
    let run = Lohner::new(&Spring::default()).max_step(0.5).solve([0, 1], 0, "1.2").unwrap();
    assert!(run.state_at(0.5).is_none());
    assert_encloses(run.state_at(1).unwrap().x(), SIN_1, 1e-14);
}

#[test]
fn a_grid_has_its_last_row_and_shares_a_step_with_a_stop() {
    ode! { Line { state y; d(y) = 2; } }
    let solver = Lohner::new(&Line::default());
    for run in [
        solver.clone().output_every("0.1").solve([0], 0, "0.3"),
        solver.clone().output_every(0.1).solve([0], 0, 0.3),
    ] {
        let run = run.unwrap();
        assert_eq!(run.samples().len(), 4);
        for sample in run.samples() {
            assert!(
                !sample.state().y().intersection(2.0 * sample.time()).is_empty()
                    && sample.state().y().wid() < 1e-14
            );
        }
    }
    let run = solver.stop_times([1]).output_at(["1.5", "0.9", "[0.5, 1.25]"]).solve([0], 0, 2).unwrap();
    for (sample, exact) in run.samples().iter().zip(["[1, 2.5]", "1.8", "3"]) {
        assert_encloses(sample.state().y(), exact, exact.parse::<Interval>().unwrap().wid() + 1e-13);
    }
    assert_eq!(run.samples().len(), 3);
}

#[test]
fn output_does_not_reach_across_a_change_of_state() {
    let solver = Lohner::new(&Decay::default().rate(0));
    let mut run = solver.clone().keep_trajectory().output_at([3.143]).solve([1], 0, Interval::PI).unwrap();
    run.advance_to(Interval::PI).unwrap();
    run.set_state([5]).unwrap();
    run.advance_to(4).unwrap();
    assert_encloses(run.samples()[0].state().y(), "5", 1e-13);
    assert_encloses(run.state_at(3.143).unwrap().y(), "5", 1e-13);

    let mut run = solver.output_at([1.0 + 1e-14]).solve([1], 0, 1).unwrap();
    run.set_state([5]).unwrap();
    assert!(run.samples().is_empty() && run.state_at(1.0 + 1e-14).is_none());
    run.step(2).unwrap();
    assert_encloses(run.samples()[0].state().y(), "5", 4.01);
    assert!(run.state_at(1.0 - 1e-14).is_none());
}
