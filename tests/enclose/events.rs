//! Events: each is proved to fire exactly once in its time interval, or the run refuses.

use ode_runtime::ErrorKind;
use ode_runtime::prelude::*;

use crate::{assert_encloses, both};

ode! {
    Ramp {
        state y;
        param slope = 1, level = 1;
        d(y) = slope;
        event reached: y == level => stop;
    }

    Ball {
        state y, v;
        d(y) = v;
        d(v) = -2;
        event bounce: y < 0 => { v = -v / 2; }
        event apex: v < 0;
    }
}

#[test]
fn crossings_in_one_step_are_all_seen() {
    ode! { Cubic { state y; d(y) = 3 * t * t - 12 * t + 11; event zero: y == 0; } }
    for solver in both(&Cubic::default()) {
        let run = solver.solve([-6], 0, 4).unwrap();
        assert_eq!((run.events().len(), run.stats().events), (3, 3));
        run.events()
            .iter()
            .zip(["1", "2", "3"])
            .for_each(|(event, time)| assert_encloses(event.time(), time, 1e-11));
        assert_encloses(run.state().y(), "6", 1e-14);
    }
}

#[test]
fn a_stop_on_a_tiny_time_scale() {
    let mut run = Lohner::new(&Ramp::default().slope("1e18")).solve([0], 0, "3e-18").unwrap();
    assert_eq!((run.status(), run.stopped_by().unwrap().name()), (Status::Stopped, "reached"));
    assert_encloses(run.time(), "1e-18", 1e-31);
    assert_encloses(run.state().y(), "1", 1e-13);
    assert_eq!(run.advance_to("3e-18").unwrap(), Status::Finished);
    assert_encloses(run.state().y(), "3", 1e-14);
    assert_eq!(run.events().len(), 1);
}

#[test]
fn a_stop_in_backward_time() {
    ode! { Grow { state y; d(y) = y; event half: y < 1 / 2 => stop; } }
    let run = Lohner::new(&Grow::default()).solve([1], 0, -2).unwrap();
    assert_encloses(run.time(), "-0.693147180559945309417232121458", 1e-13);
}

#[test]
fn a_box_stops_over_a_range_of_times() {
    let run = Lohner::new(&Ramp::default()).solve(["[0, 0.1]"], 0, 5).unwrap();
    assert_encloses(run.time(), "[0.9, 1]", 0.15);
}

#[test]
fn dense_output_holds_around_an_event() {
    ode! { Tangent { state y; d(y) = 1 + y * y; event one: y > 1 => { y = 2 * y - 1; } } }
    let error = Lohner::new(&Tangent::default()).solve([0], 0, 1).unwrap_err();
    // After that reset the box straddles the event again, and a second firing cannot be excluded.
    assert!(matches!(error.kind(), ErrorKind::UnprovedEvent { name: "one", .. }), "{error}");

    ode! { Marked { state y, mark; d(y) = 1 + y * y; d(mark) = 0; event one: y > 1 => { mark = 1; } } }
    let run = Lohner::new(&Marked::default()).keep_trajectory().solve([0, 0], 0, 1).unwrap();
    assert_encloses(run.state().mark(), "1", 1e-15);
    for time in (0..=100).map(|i| f64::from(i) / 100.0).chain([std::f64::consts::FRAC_PI_4]) {
        let y = run.state_at(time).unwrap().y();
        assert!(!y.intersection(Interval::point(time).tan()).is_empty() && y.wid() < 1e-11, "{y} at {time}");
    }
}

#[test]
fn a_grid_keeps_its_rows_before_a_stop() {
    let run =
        Lohner::new(&Ramp::default().slope(-1).level("0.4")).output_every(0.25).solve([1], 0, 1).unwrap();
    assert_eq!(run.samples().len(), 3);
    run.samples()
        .iter()
        .zip(["1", "0.75", "0.5"])
        .for_each(|(row, y)| assert_encloses(row.state().y(), y, 1e-14));
    assert_encloses(run.time(), "0.6", 1e-13);

    let run = Lohner::new(&Ramp::default().level("0.001")).output_at([0, 1, 2]).solve([0], 0, 2).unwrap();
    assert_eq!(run.samples().len(), 1);
    assert_encloses(run.time(), "0.001", 1e-13);
}

#[test]
fn a_ball_bounces_until_the_bounces_cannot_be_told_apart() {
    let mut run = Lohner::new(&Ball::default()).start([1, 0], 0).unwrap();
    let error = run.advance_to(4).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::UnprovedEvent { .. }) && (2.99..3.0).contains(&error.time()),
        "{error}"
    );
    let expected = [("bounce", "1"), ("apex", "1.5"), ("bounce", "2"), ("apex", "2.25"), ("bounce", "2.5")];
    assert!(run.events().len() > 20);
    for (event, (name, time)) in run.events().iter().zip(expected) {
        assert_eq!(event.name(), name);
        assert_encloses(event.time(), time, 1e-9);
    }
}

#[test]
fn a_graze_or_an_event_at_the_end_is_refused() {
    ode! { Graze { state y; d(y) = 2 * (t - 1); event touch: y == 0; } }
    for error in [
        Lohner::new(&Graze::default()).solve([1], 0, 2).unwrap_err(),
        Lohner::new(&Ramp::default()).solve([0], 0, 1).unwrap_err(),
    ] {
        assert!(
            matches!(error.kind(), ErrorKind::UnprovedEvent { .. }) && (0.99..=1.0).contains(&error.time()),
            "{error}"
        );
    }
}

ode! {
    Latch {
        state y, mark;
        param at = 0.3;
        d(y) = 1;
        d(mark) = 0;
        event set: t > at => { mark = 1; }
    }
}

#[test]
fn a_run_never_passes_an_end_that_is_known_only_to_rounding() {
    let solver = Lohner::new(&Latch::default().at(1000.2)).max_step(0.5).max_steps(10);
    for inf in [1000.0, 1000f64.next_down()] {
        let run = solver.solve([0, 0], 999, Interval::new(inf, 1000f64.next_up()).unwrap()).unwrap();
        assert_encloses(run.state().mark(), "0", 1e-200);
        assert_encloses(run.state().y(), "1", 1e-11);
        assert!(run.events().is_empty());
    }
}

#[test]
fn output_just_beside_a_reset_is_from_the_right_side() {
    let run =
        Lohner::new(&Latch::default()).max_step(0.1).output_every(0.1).solve([0, 0], 0, "0.55").unwrap();
    assert_encloses(run.samples()[3].state().mark(), "1", 1.01);
    let solver = Lohner::new(&Latch::default().at(1));
    let run = solver.clone().max_step(0.5).output_at([1.0 + 1e-13]).solve([0, 0], 0, 2).unwrap();
    assert_encloses(run.samples()[0].state().mark(), "1", 1.01);
    assert!(solver.solve([0, 0], 0, 1000).unwrap().state_at(1.0 - 1e-10).is_none());
}

#[test]
fn an_event_that_is_hard_to_exclude_still_counts_its_steps() {
    ode! { Near { state x, y; d(x) = 1; d(y) = 1; event meet: x - y + 1e-9 == 0; } }
    let error = Lohner::new(&Near::default()).order(2).max_steps(3).solve([0, 0], 0, 1).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::UnprovedEvent { .. } | ErrorKind::TooManySteps { .. }),
        "{error}"
    );
}
