//! Events: every zero, once, in order.

use std::f64::consts::{LN_2, PI};

use ode_runtime::prelude::*;
use ode_runtime::{ErrorKind, Run, Solver};

use crate::models::{Ball, LinearUntil};
use crate::{ERROR, Tested, assert_all_near, assert_near, assert_work, tight};

on_every_solver! {
    crossings_in_one_step_are_all_found
    a_tiny_time_scale_keeps_its_relative_accuracy
    an_event_stops_a_backward_run_once
    a_zero_at_the_end_fires_and_one_at_the_start_does_not
    a_new_state_fires_nothing_and_rearms
    functions_faster_than_the_state_lose_no_zero
    a_ball_bounces_once_at_each_landing
    bounces_that_pile_up_end_the_run_above_the_floor
    a_ball_never_falls_through_the_floor_at_any_tolerance
    simultaneous_resets_apply_in_order
    a_run_may_rest_on_a_stop_and_then_go_on
    an_undefined_event_is_an_error
}

ode! {
    Cubic {
        state y;
        d(y) = 3 * t * t - 12 * t + 11;
        event any: y == 0;
        event up: y > 0;
        event down: y < 0;
    }
}

ode! {
    Signals {
        state y;
        d(y) = 1;
        event clock: sin(40 * t) > 0;
        event close: (y - 1) * (y - 1) == 1e-12;
        event pulse: exp(-400 * (y - 2) * (y - 2)) == 1 / 2;
        event flat: t.powi(30) > 1 / 2;
        event kinked: abs(y - 3 / 2) == 1 / 4;
        event nothing: y - t == 1e-3;
    }
}

ode! {
    Sawtooth {
        state y, n;
        d(y) = 1;
        d(n) = 0;
        event wrap: y > 1 => { y = 0; n = n + 1; }
        event double: y > 1 => { n = 2 * n; }
    }
}

ode! { Rooted { state y; d(y) = -1; event large: sqrt(y) > 2; } }

fn times<M: Model, K: Tested>(run: &Run<M, K>, name: &str) -> Vec<f64> {
    run.events().iter().filter(|event| event.name() == name).map(|event| event.time()).collect()
}

fn crossings_in_one_step_are_all_found<K: Tested>() {
    let solver = tight::<K, _>(&Cubic::default());
    let run = solver.solve([-6.0], 0.0, 4.0).unwrap();
    assert_all_near(&times(&run, "any"), &[1.0, 2.0, 3.0], ERROR);
    assert_all_near(&times(&run, "up"), &[1.0, 3.0], ERROR);
    assert_all_near(&times(&run, "down"), &[2.0], ERROR);
    assert!(run.events().is_sorted_by_key(|event| event.time()));
    assert_eq!(run.stats().events, 6);
    assert_work(run.stats(), K::STEPS);

    // Directions are those of travel.
    let run = solver.solve([6.0], 4.0, 0.0).unwrap();
    assert_all_near(&times(&run, "down"), &[3.0, 1.0], ERROR);
}

fn a_tiny_time_scale_keeps_its_relative_accuracy<K: Tested>() {
    for end in [3e-18, 1.0] {
        let run = tight::<K, _>(&LinearUntil::default().b(1e18)).solve([0.0], 0.0, end).unwrap();
        assert_eq!(run.status(), Status::Stopped);
        assert_near(run.time() * 1e18, 1.0, 8.0 * f64::EPSILON);
    }
}

fn an_event_stops_a_backward_run_once<K: Tested>() {
    let model = LinearUntil::default().a(1.0).b(0.0).level(0.5);
    let mut run = tight::<K, _>(&model).solve([1.0], 0.0, -2.0).unwrap();
    assert_eq!(run.stopped_by().unwrap().name(), "reached");
    assert_near(run.time(), -LN_2, ERROR);
    assert_eq!(run.advance_to(-2.0).unwrap(), Status::Finished);
    assert!(run.stopped_by().is_none() && run.events().len() == 1);
    assert_near(run.state().y(), f64::exp(-2.0), ERROR);
}

fn a_zero_at_the_end_fires_and_one_at_the_start_does_not<K: Tested>() {
    let run = tight::<K, _>(&LinearUntil::default()).solve([1.0], 0.0, 1.0).unwrap();
    assert_eq!((run.status(), run.events().len()), (Status::Finished, 0));
    let run = tight::<K, _>(&Timer::default()).solve([0.0], 0.0, 1.0).unwrap();
    assert_eq!((run.status(), run.time()), (Status::Stopped, 1.0));
}

ode! { Timer { state y; d(y) = 1; event rings: t > 1 => stop; } }

fn a_new_state_fires_nothing_and_rearms<K: Tested>() {
    let mut run = tight::<K, _>(&LinearUntil::default()).solve([0.0], 0.0, 9.0).unwrap();
    run.set_state([1.0 - 1e-9]).unwrap();
    assert_eq!(run.advance_to(9.0).unwrap(), Status::Stopped);
    assert_near(run.time(), 1.0 + 1e-9, 1e-14);
    // Turning back from the zero by hand is no crossing either.
    run.set_parameter(LinearUntil::PARAM.b, -1.0).unwrap();
    assert_eq!(run.advance_to(2.0).unwrap(), Status::Finished);
    run.set_state([100.0]).unwrap();
    assert_eq!(run.advance_to(3.0).unwrap(), Status::Finished);
}

fn functions_faster_than_the_state_lose_no_zero<K: Tested>() {
    let run = Solver::<_, K>::new(&Signals::default()).solve([0.0], 0.0, 3.0).unwrap();
    let ticks: Vec<f64> = (1..=19).map(|i| f64::from(i) * PI / 20.0).collect();
    let half_width = (LN_2 / 400.0).sqrt();
    assert_all_near(&times(&run, "clock"), &ticks, 1e-14);
    assert_all_near(&times(&run, "close"), &[1.0 - 1e-6, 1.0 + 1e-6], 1e-13);
    assert_all_near(&times(&run, "pulse"), &[2.0 - half_width, 2.0 + half_width], 1e-13);
    assert_all_near(&times(&run, "flat"), &[0.5_f64.powf(1.0 / 30.0)], 1e-14);
    assert_all_near(&times(&run, "kinked"), &[1.25, 1.75], 1e-13);
    assert_eq!(times(&run, "nothing"), [0.0; 0]);
    assert_work(run.stats(), 60);
}

fn a_ball_bounces_once_at_each_landing<K: Tested>() {
    for floor in [0.0, 0.3, -7.0] {
        let run = tight::<K, _>(&Ball::default().floor(floor)).solve([floor + 1.0, 0.0], 0.0, 2.9).unwrap();
        assert_all_near(&times(&run, "bounce"), &[1.0, 2.0, 2.5, 2.75, 2.875], 10.0 * ERROR);
        assert_all_near(&times(&run, "apex"), &[1.5, 2.25, 2.625, 2.8125], 10.0 * ERROR);
        assert_near(run.events()[0].state().v(), -2.0, ERROR);
        assert_work(run.stats(), 2 * K::STEPS);
    }
}

fn bounces_that_pile_up_end_the_run_above_the_floor<K: Tested>() {
    for (e, floor) in [(0.5, 0.0), (0.9, 0.0), (0.9, 1.0), (0.99, 0.3), (0.5, -1e3), (0.01, 0.0), (0.0, 0.0)]
    {
        let model = Ball::default().e(e).floor(floor);
        let error = tight::<K, _>(&model).solve([floor + 1.0, 0.0], 0.0, 1e3).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::EventsPileUp { name: "bounce", .. }),
            "{e}, {floor}: {error}"
        );
        // The flights are a geometric series. One is lost if it dissipates less than the tolerance.
        let tail = 10.0 * (1e-12 * f64::abs(floor).max(1.0) / (1.0 - e * e)).sqrt() / (1.0 - e);
        assert!((error.time() - (1.0 + e) / (1.0 - e)).abs() < tail, "{e}, {floor}: {error}");
        assert_near(error.state()[0], floor, 1e-10);
        assert!(error.stats().events < (100.0 / (1.0 - e)) as u64, "{e}, {floor}: {:?}", error.stats());
    }
}

ode! {
    /// The drag has a switch at the top of each flight, and so restarts the method there.
    Dragged {
        state y, v;
        param e = 0.8, floor = 0;
        d(y) = v;
        d(v) = -9.81 - 0.1 * v * abs(v);
        event bounce: y < floor => { v = -e * v; }
    }
}

fn a_ball_never_falls_through_the_floor_at_any_tolerance<K: Tested>() {
    for rtol in (2..=12).map(|digits| 0.1_f64.powi(digits)) {
        for (e, floor) in [0.0, 0.1, 0.5, 0.8, 0.95].into_iter().flat_map(|e| [(e, 0.0), (e, 1.0)]) {
            let solver = Solver::<_, K>::new(&Dragged::default().e(e).floor(floor)).rtol(rtol);
            let error = solver.solve([floor + 2.0, 0.0], 0.0, 100.0).unwrap_err();
            assert!(matches!(error.kind(), ErrorKind::EventsPileUp { .. }), "{rtol}, {e}, {floor}: {error}");
            assert_near(error.state()[0], floor, 10.0 * rtol);
            // Rebounds of 0.95 take 700 flights to shrink to the rounding of time.
            assert!(error.stats().events < 1000);
            assert_work(error.stats(), K::STEPS + error.stats().events * K::STEPS / 3);
        }
    }
}

ode! {
    /// The field at a point of the polynomial is mostly the error of that point, magnified.
    Slaved {
        state y, count, area;
        d(y) = 1e9 * (sin(t) - y);
        d(count) = 0;
        d(area) = abs(y);
        event half: y == 1 / 2 => { count = count + 1; }
    }
}

fn counts_the_crossings_of_a_stiff_state<K: Tested>() {
    for rtol in [1e-4, 1e-6, 1e-8] {
        let run = Solver::<_, K>::new(&Slaved::default()).rtol(rtol).solve([0.0; 3], 0.0, 40.0 * PI).unwrap();
        assert_eq!(run.state().count(), 40.0, "{rtol}");
        assert_near(run.state().area(), 80.0, 100.0 * rtol);
    }
}

#[test]
fn bdf_counts_the_crossings_of_a_stiff_state() {
    counts_the_crossings_of_a_stiff_state::<ode_runtime::BdfMethod>();
}

#[test]
fn obreshkov_counts_the_crossings_of_a_stiff_state() {
    counts_the_crossings_of_a_stiff_state::<ode_runtime::ObreshkovMethod>();
}

fn simultaneous_resets_apply_in_order<K: Tested>() {
    let run = tight::<K, _>(&Sawtooth::default()).solve([0.0, 0.0], 0.0, 3.5).unwrap();
    assert_all_near(run.state(), &[0.5, 14.0], 1e-13);
}

fn a_run_may_rest_on_a_stop_and_then_go_on<K: Tested>() {
    let mut run = tight::<K, _>(&LinearUntil::default()).solve([0.0], 0.0, 9.0).unwrap();
    for (rate, end) in [(0.0, 2.0), (1.0, 3.0)] {
        run.set_parameter(LinearUntil::PARAM.b, rate).unwrap();
        assert_eq!(run.advance_to(end).unwrap(), Status::Finished);
    }
    assert_near(run.state().y(), 2.0, 1e-13);
}

fn an_undefined_event_is_an_error<K: Tested>() {
    let error = tight::<K, _>(&Rooted::default()).solve([1.0], 0.0, 2.0).unwrap_err();
    assert!(error.to_string().contains("event `large` is undefined"), "{error}");
    assert_near(error.time(), 1.0, 1e-13);
}
