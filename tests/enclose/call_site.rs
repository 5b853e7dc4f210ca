//! The calls that programs are written against, with nothing but the prelude.

use ode_models::Lorenz;
use ode_runtime::prelude::*;

ode! {
    pub Ring {
        const N: usize = 40;
        state u[N];
        param forcing = 8;

        for i in 0..N {
            let advection = (u[(i + 1) % N] - u[(i + N - 2) % N]) * u[(i + N - 1) % N];
            d(u[i]) = advection - u[i] + forcing * (1 + 0.1 * sin(t));
        }
    }
}

#[test]
fn one_model_gets_an_answer_and_a_proof() -> Result<(), Box<dyn std::error::Error>> {
    let model = Lorenz::default().rho(28.0);
    let run = Bdf::new(&model).rtol(1e-8).atol(1e-10).solve([15.0, 15.0, 36.0], 0.0, 1.0)?;
    assert!((run.state()[0] + 6.945354159903459).abs() < 1e-4 && run.stats().steps < 1_000);

    let start: [Interval; 3] = ["[14.9, 15.1]".parse()?, "15".parse()?, "36".parse()?];
    let x: Interval = Lohner::new(&model).order(12).solve(start, 0.0, 0.5)?.state()[0];
    let mut spread = Interval::EMPTY;
    for start in [14.9, 15.0, 15.1] {
        spread = spread.hull(Lohner::new(&model).solve([start, 15.0, 36.0], 0.0, 0.5)?.state()[0]);
    }
    assert!(spread.subset(x) && x.wid() < 2.0 * spread.wid(), "{x} against {spread}");
    Ok(())
}

#[test]
fn a_uniform_ring_follows_its_forcing() {
    // Without advection, u' = 8 + 0.8 sin t - u.
    let exact = 8.0
        + ("0.4".parse::<Interval>().unwrap())
            * (Interval::point(1.0).sin() - Interval::point(1.0).cos() + Interval::point(-1.0).exp());
    for u in Lohner::new(&Ring::default()).solve([8.0; 40], 0.0, 1.0).unwrap().state() {
        assert!(!u.intersection(exact).is_empty() && u.wid() < 1e-13, "{u}");
    }
}
