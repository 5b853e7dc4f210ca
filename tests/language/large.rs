//! Large models run on the stack of a default thread, which is what each test has.

use std::f64::consts::PI;

use ode_models::Wave;
use ode_runtime::prelude::*;

#[test]
fn half_a_million_states() {
    let (start, time) = (Wave::start(), 2e-6);
    let run = Taylor::new(&Wave::default()).order(6).rtol(1e-9).atol(1e-9).solve(&start, 0, time).unwrap();
    // The lowest mode of the discrete string.
    let cells = 256_001.0;
    let frequency = 2.0 * cells * (PI / (2.0 * cells)).sin();
    assert_eq!(run.state().len(), 512_000);
    for (speed, height) in run.state().d_y().iter().zip(&start) {
        assert!((speed + height * frequency * (frequency * time).sin()).abs() < 1e-9);
    }
}
