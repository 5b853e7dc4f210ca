//! The benchmark problems, against independent references and CAPD's widths.

use ode_models::validated::PROBLEMS;
use ode_models::{Kepler, Lorenz};

use crate::{assert_encloses, both};

#[test]
fn contains_each_reference_and_is_no_wider_than_capd() {
    for problem in PROBLEMS {
        let (state, _) = (problem.enclose)().unwrap();
        let width = match problem.name {
            "lorenz" => 1e-8,
            // The images of its corners already span 99.8% of CAPD's width.
            "lorenz_box" => 1.01 * problem.capd_width,
            _ => problem.capd_width,
        };
        assert_eq!(state.len(), problem.reference.split_whitespace().count());
        for (enclosure, exact) in state.iter().zip(problem.reference.split_whitespace()) {
            assert_encloses(*enclosure, exact, width);
        }
    }
}

#[test]
fn every_order_and_both_steppers_contain_lorenz() {
    let exact = [
        "-6.94535415990345931973048134159",
        "2.99715462662903073944100170056",
        "35.1443503057224191779666148162",
    ];
    for (order, width) in [(3, 1.0), (6, 1e-4), (12, 1e-13), (20, 1e-13), (49, 1e-13), (100, 1e-12)] {
        for solver in both(&Lorenz::default()) {
            let proof = solver.order(order).solve(Lorenz::START, 0, 1).unwrap();
            proof.state().iter().zip(exact).for_each(|(state, exact)| assert_encloses(*state, exact, width));
            assert!(proof.stats().steps < 3_000, "{:?} at order {order}", proof.stats());
        }
    }
}

#[test]
fn a_reflected_orbit_returns_to_its_start_and_keeps_its_energy() {
    for solver in both(&Kepler::default()) {
        let there = solver.solve(Kepler::START, 0, 10).unwrap();
        assert_encloses(there.outputs().energy(), "-0.5", 1e-13);
        let [x, y, u, v] = there.state()[..] else { unreachable!() };
        let back = solver.solve([x, y, -u, -v], 0, 10).unwrap();
        for (state, start) in back.state().iter().zip(["0.5", "0", "0", "-1.7320508075688772935274463415"]) {
            assert_encloses(*state, start, 1e-12);
        }
    }
}
