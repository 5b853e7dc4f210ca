//! Width and time of `Lohner` on the benchmark problems, as a Markdown table.
//!
//! The optional argument is a program that runs CAPD. Called with a problem's name, a set's name and
//! `budget=0`, it prints one JSON object with the field `cpu_seconds`.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use ode_models::validated::{PROBLEMS, Problem};
use ode_runtime::Interval;

/// CAPD's fastest sets. Its Hermite-Obreshkov set is a quarter slower or more on every problem.
const SETS: [&str; 2] = ["C0Rect2Set", "C0TripletonSet"];
/// Both sides are timed in each pass and keep their best, so that a slow spell of the machine favours neither.
const PASSES: usize = 3;

/// The least time of `job` in seconds, over a fifth of a second or two runs.
fn fastest(job: impl Fn()) -> f64 {
    let (begin, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    while runs < 2 || begin.elapsed().as_secs_f64() < 0.2 {
        let start = Instant::now();
        job();
        (best, runs) = (best.min(start.elapsed().as_secs_f64()), runs + 1);
    }
    best
}

fn capd_seconds(program: &str, problem: &Problem, set: &str) -> Result<f64, Box<dyn std::error::Error>> {
    let output = String::from_utf8(Command::new(program).args([problem.name, set, "budget=0"]).output()?.stdout)?;
    let (_, rest) = output.split_once("\"cpu_seconds\":").ok_or_else(|| format!("no time in {output:?}"))?;
    Ok(rest.split([',', '}']).next().unwrap_or(rest).parse()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let capd = std::env::args().nth(1);
    println!("| problem | steps | width | CAPD's width | ms | CAPD's ms | ratio |\n|---|--:|--:|--:|--:|--:|--:|");
    let mut logarithms = 0.0;
    for problem in PROBLEMS {
        let (state, stats) = (problem.enclose)()?;
        for (enclosure, exact) in state.iter().zip(problem.reference.split_whitespace()) {
            assert!(exact.parse::<Interval>()?.subset(*enclosure), "{} misses its reference", problem.name);
        }
        let (mut ours, mut theirs) = (f64::INFINITY, f64::NAN);
        for _ in 0..PASSES {
            ours = ours.min(fastest(|| drop(black_box((problem.enclose)()))));
            // The program repeats each run itself, which is enough for one that takes seconds.
            if let Some(program) = capd.as_ref().filter(|_| theirs.is_nan() || theirs < 1.0) {
                for set in SETS {
                    theirs = theirs.min(capd_seconds(program, problem, set)?);
                }
            }
        }
        let width = state.iter().map(|enclosure| enclosure.wid()).fold(0.0, f64::max);
        let rival = if capd.is_some() { format!("{:.0} | {:.1}", theirs * 1e3, theirs / ours) } else { "- | -".into() };
        let (name, steps) = (problem.name, stats.steps);
        println!("| {name} | {steps} | {width:.2e} | {:.2e} | {:.2} | {rival} |", problem.capd_width, ours * 1e3);
        logarithms += (theirs / ours).ln();
    }
    match capd {
        Some(_) => println!("\nGeometric mean: {:.1}", (logarithms / PROBLEMS.len() as f64).exp()),
        None => println!("\nCAPD was not run."),
    }
    Ok(())
}
