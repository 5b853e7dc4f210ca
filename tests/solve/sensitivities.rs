//! Forward sensitivities.

use ode_runtime::prelude::*;

use crate::models::{Ball, Linear, Lorenz, TwoRates};
use crate::{ERROR, Tested, assert_all_near, assert_near, assert_work, tight};

on_every_solver! {
    the_flow_of_lorenz_has_the_reference_derivative
    parameters_and_initial_values_come_in_the_order_asked
    a_sensitivity_is_controlled_where_the_state_is_at_rest
    a_switch_moves_with_the_parameters
    a_bounce_moves_with_the_parameters
    a_timed_dose_moves_with_its_time_and_size
}

ode! {
    Dosed {
        state y;
        param rates[2] = [1, 2], when = 1, factor = 3;
        d(y) = -(rates[0] + rates[1]) / 3 * y;
        event dose: t > when => { y = y + factor * factor * t; }
    }
}

fn flat<M: Model>(columns: &[M::State<f64>]) -> Vec<f64> {
    columns.iter().flat_map(|column| column.to_vec()).collect()
}

fn the_flow_of_lorenz_has_the_reference_derivative<K: Tested>() {
    // By rows, at t = 10: from a 256-bit Taylor integration, inside the C1 enclosure of CAPD.
    let reference = [
        [-70483.8038639263, -79592.29030930671, -83294.67835443718],
        [-125258.13680440975, -141444.96135862733, -148024.57561628414],
        [78635.10728381372, 88797.16762888384, 92927.60032240689],
    ];
    let solver = tight::<K, _>(&Lorenz::default()).sensitivity_to_initial_state();
    let run = solver.solve([15.0, 15.0, 36.0], 0.0, 10.0).unwrap();
    for (j, column) in run.sensitivities().iter().enumerate() {
        // Errors grow by the factor of 1e5 that is being measured.
        assert_all_near(column, &reference.map(|row| row[j]), 1e5 * ERROR);
    }
    assert_work(run.stats(), 40 * K::STEPS);
}

fn parameters_and_initial_values_come_in_the_order_asked<K: Tested>() {
    let solver = tight::<K, _>(&Linear::default().a(-0.5).b(2.0)).output_at([1.0]);
    let solver =
        solver.sensitivity_to(Linear::PARAM.b).sensitivity_to_initial_state().sensitivity_to(Linear::PARAM.a);
    let run = solver.solve([3.0], 0.0, 2.0).unwrap();
    // y = (y0 + b / a) exp(a t) - b / a.
    let exact = |t: f64| {
        let growth = f64::exp(-0.5 * t);
        [2.0 - 2.0 * growth, growth, 8.0 - (8.0 + t) * growth]
    };
    assert_all_near(&flat::<Linear>(run.sensitivities()), &exact(2.0), ERROR);
    assert_all_near(&flat::<Linear>(run.samples()[0].sensitivities()), &exact(1.0), ERROR);
    assert_work(run.stats(), K::STEPS);
}

fn a_sensitivity_is_controlled_where_the_state_is_at_rest<K: Tested>() {
    let run = tight::<K, _>(&Linear::default().a(2.0)).sensitivity_to_initial_state().solve([0.0], 0.0, 2.0);
    assert_near(run.unwrap().sensitivities()[0].y(), f64::exp(4.0), ERROR);
}

fn a_switch_moves_with_the_parameters<K: Tested>() {
    let solver = tight::<K, _>(&TwoRates::default().below(2.0)).sensitivity_to_initial_state();
    let solver = solver.sensitivity_to(TwoRates::PARAM.below).sensitivity_to(TwoRates::PARAM.above);
    let run = solver.sensitivity_to(TwoRates::PARAM.level).solve([0.0], 0.0, 2.0).unwrap();
    // x = level + above (t - (level - x0) / below).
    assert_all_near(&flat::<TwoRates>(run.sensitivities()), &[1.5, 0.75, 1.5, -0.5], ERROR);
}

fn a_bounce_moves_with_the_parameters<K: Tested>() {
    let solver = tight::<K, _>(&Ball::default()).sensitivity_to_initial_state();
    let solver =
        solver.sensitivity_to(Ball::PARAM.g).sensitivity_to(Ball::PARAM.e).sensitivity_to(Ball::PARAM.floor);
    let run = solver.solve([1.0, 0.0], 0.0, 1.75).unwrap();
    // With the impact speed w = √(v0² + 2 g (y0 - floor)) and the time since it u = t - (v0 + w) / g,
    // y = floor + e w u - g u² / 2 and v = e w - g u. Here w = 2 and u = 3/4.
    let column = |dw: f64, du: f64, dg: f64, de: f64, dfloor: f64| {
        let dy = dfloor + 1.5 * de + 0.375 * dw - 0.5 * du - 0.28125 * dg;
        [dy, 2.0 * de + 0.5 * dw - 0.75 * dg - 2.0 * du]
    };
    let exact = [
        column(1.0, -0.5, 0.0, 0.0, 0.0),
        column(0.0, -0.5, 0.0, 0.0, 0.0),
        column(0.5, 0.25, 1.0, 0.0, 0.0),
        column(0.0, 0.0, 0.0, 1.0, 0.0),
        column(-1.0, 0.5, 0.0, 0.0, 1.0),
    ];
    assert_all_near(&flat::<Ball>(run.sensitivities()), exact.as_flattened(), ERROR);
}

fn a_timed_dose_moves_with_its_time_and_size<K: Tested>() {
    let solver =
        tight::<K, _>(&Dosed::default()).sensitivity_to(Dosed::PARAM.rates).sensitivity_to(Dosed::PARAM.when);
    let run = solver.sensitivity_to(Dosed::PARAM.factor).solve([1.0], 0.0, 2.0).unwrap();
    // y = exp(-k t) + factor² when exp(-k (t - when)), where k = 1 is a third of the sum of the rates.
    let fade = f64::exp(-1.0);
    let by_rate = -(2.0 * fade * fade + 9.0 * fade) / 3.0;
    assert_all_near(&flat::<Dosed>(run.sensitivities()), &[by_rate, by_rate, 18.0 * fade, 6.0 * fade], ERROR);
}
