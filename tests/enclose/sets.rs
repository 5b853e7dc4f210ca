//! Boxes, slanted sets, parameter ranges and splitting.

use std::ops::ControlFlow;

use ode_models::{Lorenz, LotkaVolterra};
use ode_runtime::prelude::*;
use ode_runtime::{AffineSet, ErrorKind};

use crate::{Decay, Spring, assert_encloses, both};

#[test]
fn a_rotating_box_is_not_wrapped() {
    for solver in both(&Spring::default()) {
        let proof = solver.solve(["[0.9, 1.1]", "[-0.1, 0.1]"], 0, Interval::PI * 200.0).unwrap();
        assert_encloses(proof.state().x(), "[0.9, 1.1]", 0.2 + 1e-6);
        assert_encloses(proof.state().v(), "[-0.1, 0.1]", 0.2 + 1e-6);
    }
}

#[test]
fn a_set_keeps_its_shape_between_calls_and_between_runs() {
    for solver in both(&Spring::default()) {
        let segment = AffineSet::new([0, 0], [[1], [1]], ["[1, 2]"]);
        let mut run = solver.solve(segment, 0, Interval::PI / 4.0).unwrap();
        assert_encloses(run.state().x(), "[1.4142135623731, 2.8284271247461]", 1.4143);
        assert_encloses(run.state().v(), "0", 1e-8);
        run.advance_to(1).unwrap();
        let handed_on = solver.solve(run.set(), 1, -Interval::PI * 0.75).unwrap();
        run.advance_to(-Interval::PI * 0.75).unwrap();
        for end in [run, handed_on] {
            assert_encloses(end.state().x(), "[-2.8284271247461, -1.4142135623731]", 1.4143);
            assert_encloses(end.state().v(), "0", 1e-7);
        }
    }
}

#[test]
fn an_uncertain_matrix_is_covered() {
    let set = AffineSet::new(["1/3"], [["[0.9, 1.1]"]], ["[1, 3]"]);
    assert_encloses(
        Lohner::new(&Decay::default()).start(set, 0).unwrap().state().y(),
        "[37/30, 109/30]",
        2.61,
    );
}

#[test]
fn a_parameter_range_is_carried_like_a_state() {
    for solver in both(&Decay::default().rate("[0.999, 1.001]")) {
        let y = solver.solve([1], 0, 5).unwrap().state().y();
        let exact = (-5.0 * "[0.999, 1.001]".parse::<Interval>().unwrap()).exp();
        assert!(exact.subset(y) && y.wid() < 1.05 * exact.wid(), "{y} against {exact}");
    }
    for solver in both(&Lorenz::default().rho("[27.9999999, 28.0000001]")) {
        let proof = solver.solve(Lorenz::START, 0, 5).unwrap();
        let ends = ["27.9999999", "28.0000001"]
            .map(|rho| Lohner::new(&Lorenz::default().rho(rho)).solve(Lorenz::START, 0, 5).unwrap());
        for (i, state) in proof.state().iter().enumerate() {
            let spread = ends[0].state()[i].hull(ends[1].state()[i]);
            assert!(spread.subset(*state) && state.wid() < 1.01 * spread.wid(), "{state} against {spread}");
        }
    }
}

#[test]
fn a_changed_parameter_range_is_independent_of_the_old_one() {
    let mut run = Lohner::new(&Decay::default().rate("[0.999, 1.001]")).solve([1], 0, 1).unwrap();
    for turn in 1..10 {
        run.set_parameter(
            Decay::PARAM.rate,
            if turn % 2 == 0 { "[0.999, 1.001]" } else { "[-1.001, -0.999]" },
        )
        .unwrap();
        run.advance_to(turn + 1).unwrap();
    }
    assert_encloses(run.state().y(), "[0.990049834, 1.010050167]", 0.021);
}

#[test]
fn an_end_time_may_be_a_range() {
    let solver = Lohner::new(&Spring::default());
    let mut run = solver.solve([0, 1], 0, "[1, 4]").unwrap();
    assert_encloses(run.state().x(), "[-0.7568024953, 1]", 1.77);
    assert_encloses(run.state().v(), "[-1, 0.5403023058]", 1.56);
    assert_encloses(run.time(), "[1, 4]", 3.0 + 1e-14);
    run.advance_to(1).unwrap();
    assert_encloses(run.state().x(), crate::SIN_1, 1e-15);
    assert_encloses(
        solver.solve([0, 1], 0, "[-1, 1]").unwrap().state().x(),
        "[-0.8414709848, 0.8414709848]",
        1.683,
    );
}

const PREY: [&str; 2] = ["[0.95, 1.05]", "[2.95, 3.05]"];
const PERIOD: &str = "5.488138468035";

#[test]
fn splitting_carries_a_box_that_one_piece_loses() {
    let mut shares = Vec::new();
    let splitting = Lohner::new(&LotkaVolterra::default()).split();
    let cover = splitting.solve_with(PREY, 0, PERIOD, |share| {
        shares.push(share);
        ControlFlow::Continue(())
    });
    // The hull of the images of 4004 boundary points. With 64 pieces CAPD is 0.442 wide.
    let cover = cover.unwrap();
    assert_encloses(cover.state().prey(), "[0.816719360, 1.240264818]", 0.442);
    assert_encloses(cover.state().predators(), "[2.936454995, 3.045758193]", 0.12);
    assert!(shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");
    assert!(cover.pieces().len() < 1_000, "{}", cover.pieces().len());

    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let again = pool.install(|| splitting.solve(PREY, 0, PERIOD)).unwrap();
        assert_eq!((again.state(), again.stats()), (cover.state(), cover.stats()));
    }
}

#[test]
fn splitting_halves_parameters_too() {
    let splitting =
        Lohner::new(&Decay::default().rate("[1, 3]")).split().until(|run| run.state().y().wid() < 0.01);
    let cover = splitting.solve(["[1, 1.1]"], 0, 1).unwrap();
    assert_encloses(cover.state().y(), "[0.0497870684, 0.4046673852]", 0.36);
    let area: f64 = cover
        .pieces()
        .iter()
        .map(|piece| piece.parameters()[0].wid() * piece.start().centre()[0].wid())
        .sum();
    assert!((area - 0.2).abs() < 1e-12, "{area}");
}

#[test]
fn splitting_ends_when_it_cannot_help() {
    let splitting = || Lohner::new(&Decay::default()).split().until(|run| run.state().y().sup() < 0.5);
    assert_eq!(splitting().solve(["[1, 2]"], 0, 1).unwrap_err().kind(), &ErrorKind::Unsplittable);
    let error = splitting().max_pieces(5).solve(["[1, 2]"], 0, 1).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooManyPieces { .. }), "{error}");
    let error = splitting().solve_with(["[1, 2]"], 0, 1, |_| ControlFlow::Break(())).unwrap_err();
    assert_eq!(error.kind(), &ErrorKind::Cancelled);
}
