//! One model, three floating-point solvers, and a proof of how right they are.

use std::time::Instant;

use ode_runtime::prelude::*;

ode! {
    /// Lorenz's convection model.
    pub Lorenz {
        state x, y, z;
        param sigma = 10, rho = 28, beta = 8 / 3;

        d(x) = sigma * (y - x);
        d(y) = x * (rho - z) - y;
        d(z) = x * y - beta * z;
    }
}

const START: [f64; 3] = [15.0, 15.0, 36.0];
const END: f64 = 20.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Lorenz::default();

    let (proof, millis) = timed(|| Lohner::new(&model).solve(START, 0.0, END));
    let proof = proof?;
    println!("Lorenz from {START:?} to t = {END}\n");
    println!("Lohner proves, in {} steps and {millis:.2} ms, that", proof.stats().steps);
    for (name, enclosure) in ["x", "y", "z"].iter().zip(proof.state()) {
        println!("  {name} is in {enclosure}, width {:.1e}", enclosure.wid());
    }

    println!("\n{:<10} {:>18} {:>14} {:>7} {:>7}", "solver", "x", "error at most", "steps", "ms");
    let row = |name: &str, x: f64, steps: u64, millis: f64| {
        let error = (proof.state().x() - x).mag();
        println!("{name:<10} {x:>18.13} {error:>14.1e} {steps:>7} {millis:>7.2}");
    };
    let (run, millis) = timed(|| Taylor::new(&model).solve(START, 0.0, END));
    run.map(|run| row("Taylor", run.state().x(), run.stats().steps, millis))?;
    let (run, millis) = timed(|| Obreshkov::new(&model).rtol(1e-13).solve(START, 0.0, END));
    run.map(|run| row("Obreshkov", run.state().x(), run.stats().steps, millis))?;
    let (run, millis) = timed(|| Bdf::new(&model).rtol(1e-13).solve(START, 0.0, END));
    run.map(|run| row("Bdf", run.state().x(), run.stats().steps, millis))?;

    println!("\nThe flow is chaotic: it magnifies an early error some billion times by t = {END}.");
    Ok(())
}

/// The result of `job`, and the milliseconds that it took.
fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (job(), start.elapsed().as_secs_f64() * 1e3)
}
