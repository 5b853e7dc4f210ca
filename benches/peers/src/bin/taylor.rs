//! The cost of a step of `Taylor` at its defaults, as a Markdown table.
//!
//! The optional argument is a hand-written order-20 integrator of the same Lorenz run, whose last line of
//! output starts with its nanoseconds per step.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use ode_models::{HenonHeiles, Kepler, Lorenz, Lorenz96, Pendulum, Pleiades};
use ode_runtime::prelude::*;

/// Both sides are timed in each pass and keep their best, so that a slow spell of the machine favours neither.
const PASSES: usize = 20;

/// The steps of a run, and the least nanoseconds per step in a twentieth of a second of them.
fn time<M: Model>(model: M, start: &[&str], end: f64) -> (u64, f64) {
    let start: Vec<f64> = start.iter().map(|text| text.parse().expect("a decimal")).collect();
    let (solver, begin, mut best) = (Taylor::new(&model), Instant::now(), f64::INFINITY);
    loop {
        let clock = Instant::now();
        let steps = solver.solve(black_box(&start), 0.0, end).expect("a regular problem").stats().steps;
        best = best.min(clock.elapsed().as_secs_f64() * 1e9 / steps as f64);
        if begin.elapsed().as_secs_f64() > 0.05 {
            return (steps, best);
        }
    }
}

fn by_hand(program: &str) -> Result<f64, Box<dyn std::error::Error>> {
    let output = String::from_utf8(Command::new(program).output()?.stdout)?;
    Ok(output.lines().last().and_then(|line| line.split(' ').next()).ok_or("no output")?.parse()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problems: [(_, fn() -> _); 6] = [
        ("Lorenz", || time(Lorenz::default(), &Lorenz::START, 200.0)),
        ("Kepler", || time(Kepler::default(), &Kepler::START, 200.0 * std::f64::consts::PI)),
        ("Hénon-Heiles", || time(HenonHeiles::default(), &HenonHeiles::START, 1000.0)),
        ("pendulum", || time(Pendulum::default(), &["0", "2"], 1000.0)),
        ("Pleiades", || time(Pleiades::default(), &Pleiades::START, 3.0)),
        ("Lorenz-96", || time(Lorenz96::default(), &Lorenz96::start(), 20.0)),
    ];
    let (mut results, mut yardstick) = ([(0, f64::INFINITY); 6], f64::NAN);
    for _ in 0..PASSES {
        if let Some(program) = std::env::args().nth(1) {
            yardstick = yardstick.min(by_hand(&program)?);
        }
        for ((_, run), result) in problems.iter().zip(&mut results) {
            let (steps, nanos) = run();
            *result = (steps, nanos.min(result.1));
        }
    }
    println!("| problem | steps | ns per step |\n|---|--:|--:|");
    for ((name, _), (steps, nanos)) in problems.iter().zip(results) {
        println!("| {name} | {steps} | {nanos:.0} |");
    }
    if !yardstick.is_nan() {
        println!("\nLorenz by hand: {yardstick:.0} ns, a ratio of {:.2}", results[0].1 / yardstick);
    }
    Ok(())
}
