//! Driving a run: steps, continuation, changes, stops and callbacks.

use std::ops::ControlFlow;

use ode_runtime::Solver;
use ode_runtime::prelude::*;

use crate::models::{Linear, Spring};
use crate::{ERROR, Tested, assert_all_near, assert_near, assert_work, tight};

on_every_solver! {
    time_runs_backward_and_turns_round
    a_run_of_no_length_takes_no_step
    single_steps_are_the_steps_of_a_whole_run
    a_run_continues_and_starts_another
    parameters_and_state_change_between_steps
    steps_end_on_stop_times_and_keep_below_the_longest
    a_callback_sees_every_step_and_cancels
    each_state_has_its_own_tolerance
    a_tolerance_may_be_purely_relative_or_purely_absolute
}

ode! { Scales { state slow, fast; d(slow) = -slow / 100; d(fast) = -5 * fast; } }

fn time_runs_backward_and_turns_round<K: Tested>() {
    let mut run = tight::<K, _>(&Spring::default()).solve([1.0, 0.0], 0.0, -3.0).unwrap();
    assert_eq!((run.time(), run.status()), (-3.0, Status::Finished));
    assert_all_near(run.state(), &[f64::cos(3.0), f64::sin(3.0)], ERROR);
    run.advance_to(0.0).unwrap();
    assert_all_near(run.state(), &[1.0, 0.0], ERROR);
    assert_work(run.stats(), 2 * K::STEPS);
}

fn a_run_of_no_length_takes_no_step<K: Tested>() {
    let run = tight::<K, _>(&Linear::default()).output_every(1.0).solve([3.0], 5.0, 5.0).unwrap();
    assert_eq!((run.state().y(), run.status(), run.samples().len()), (3.0, Status::Finished, 1));
    assert_work(run.stats(), 0);
}

fn single_steps_are_the_steps_of_a_whole_run<K: Tested>() {
    let solver = tight::<K, _>(&Spring::default());
    let mut run = solver.start([1.0, 0.0], 0.0).unwrap();
    let mut calls = 0;
    while run.status() == Status::Running {
        run.step(5.0).unwrap();
        calls += 1;
        assert_near(run.state().x(), run.time().cos(), ERROR);
    }
    let whole = solver.solve([1.0, 0.0], 0.0, 5.0).unwrap();
    assert_eq!((&run.state()[..], calls), (&whole.state()[..], whole.stats().steps));
}

fn a_run_continues_and_starts_another<K: Tested>() {
    let solver = tight::<K, _>(&Spring::default());
    let mut run = solver.solve([1.0, 0.0], 0.0, 1.0).unwrap();
    let other = solver.solve(run.state(), run.time(), 4.0).unwrap();
    run.advance_to(4.0).unwrap();
    assert_near(run.state().x(), f64::cos(4.0), ERROR);
    assert_near(other.state().x(), f64::cos(4.0), ERROR);
    // Continuing keeps the history, where starting anew would have to build it up.
    assert_work(run.stats(), solver.solve([1.0, 0.0], 0.0, 4.0).unwrap().stats().steps * 11 / 10 + 3);
}

fn parameters_and_state_change_between_steps<K: Tested>() {
    let mut run = tight::<K, _>(&Linear::default()).solve([1.0], 0.0, 1.0).unwrap();
    run.set_parameter(Linear::PARAM.a, 2.0).unwrap();
    run.advance_to(2.0).unwrap();
    assert_near(run.state().y(), f64::exp(1.0), ERROR);

    run.set_parameter(Linear::PARAM.a, f64::NAN).unwrap_err();
    run.set_state([1.0, 2.0]).unwrap_err();
    run.set_state([-3.0]).unwrap();
    assert_eq!(run.state().y(), -3.0);
    run.advance_to(2.5).unwrap();
    assert_near(run.state().y(), -3.0 * f64::exp(1.0), ERROR);

    run.set_model(&Linear::default().a(0.0).b(1.0)).unwrap();
    run.advance_to(3.5).unwrap();
    assert_near(run.state().y(), 1.0 - 3.0 * f64::exp(1.0), ERROR);
}

fn steps_end_on_stop_times_and_keep_below_the_longest<K: Tested>() {
    for sign in [1.0, -1.0] {
        let stops = [0.7, 0.1, 0.1, 5.0, -1.0].map(|stop| stop * sign);
        let solver = Solver::<_, K>::new(&Linear::default()).stop_times(stops).max_step(0.05);
        let (mut run, mut times) = (solver.start([1.0], 0.0).unwrap(), vec![0.0]);
        let record = |run: &ode_runtime::Run<_, _>| {
            times.push(run.time() * sign);
            ControlFlow::Continue(())
        };
        assert_eq!(run.advance_with(sign, record).unwrap(), Status::Finished);
        assert!([0.1, 0.7, 1.0].iter().all(|stop| times.contains(stop)), "{times:?}");
        assert!(times.windows(2).all(|pair| pair[0] < pair[1] && pair[1] - pair[0] < 0.0500001), "{times:?}");
        assert_work(run.stats(), 60);
    }
}

fn a_callback_sees_every_step_and_cancels<K: Tested>() {
    let mut run = tight::<K, _>(&Spring::default()).start([1.0, 0.0], 0.0).unwrap();
    let mut calls = 0;
    let status = run.advance_with(100.0, |run| {
        calls += 1;
        if run.time() > 2.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!((status.unwrap(), calls), (Status::Cancelled, run.stats().steps));
    assert!(run.time() < 5.0);
    assert_eq!(run.advance_to(6.0).unwrap(), Status::Finished);
    assert_near(run.state().x(), f64::cos(6.0), ERROR);
}

fn each_state_has_its_own_tolerance<K: Tested>() {
    let solver = Solver::<_, K>::new(&Scales::default()).rtol(1e-10);
    let loose = solver.clone().atol(1e-10).solve([1.0, 1e-20], 0.0, 4.0).unwrap();
    let run = solver.atol([1e-10, 1e-45]).solve([1.0, 1e-20], 0.0, 4.0).unwrap();
    assert_near(run.state().fast() / 1e-20 / f64::exp(-20.0), 1.0, 1e-6);
    assert!(2 * loose.stats().steps < run.stats().steps);
}

fn a_tolerance_may_be_purely_relative_or_purely_absolute<K: Tested>() {
    let solver = Solver::<_, K>::new(&Scales::default());
    let run = solver.clone().rtol(1e-10).atol(0.0).solve([0.0, 1.0], 0.0, 4.0).unwrap();
    assert_near(run.state().fast() / f64::exp(-20.0), 1.0, 1e-6);
    assert_work(run.stats(), 2 * K::STEPS);
    let run = solver.rtol(0.0).atol(1e-8).solve([1e3, 1.0], 0.0, 4.0).unwrap();
    assert!((run.state().slow() - 1e3 * f64::exp(-0.04)).abs() < 1e-6);
    assert_work(run.stats(), K::STEPS);
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_vectors_are_initial_values() {
    let solver = Taylor::new(&Spring::default());
    let fixed = solver.solve(nalgebra::Vector2::new(1.0, 0.0), 0.0, 1.0).unwrap();
    let matrix = nalgebra::DMatrix::<f64>::identity(2, 2);
    let column = solver.solve(matrix.column(0), 0.0, 1.0).unwrap();
    assert_near(fixed.state().x(), f64::cos(1.0), 1e-15);
    assert_eq!(fixed.state()[..], column.state()[..]);
}
