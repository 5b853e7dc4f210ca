//! Time to reach 4, 7 and 10 correct digits on five stiff problems, as a Markdown table.
//!
//! Each solver runs at `rtol` = 1e-3, 10^-3.5, ..., 1e-13, and its fastest run with enough digits counts.
//! With the argument `large`, it times large sparse models instead.

#[cfg(feature = "diffsol")]
mod by_hand;
mod large;
#[cfg(feature = "diffsol")]
mod rival;

use std::hint::black_box;
use std::time::{Duration, Instant};

use ode_models::{Hires, Orego, Pollu, Rober, Vdpol};
use ode_runtime::prelude::*;

const SOLVERS: &[&str] =
    if cfg!(feature = "diffsol") { &["`Bdf`", "`Obreshkov`", "diffsol"] } else { &["`Bdf`", "`Obreshkov`"] };
const DIGITS: [f64; 3] = [4.0, 7.0, 10.0];
/// Every run is timed in each pass and keeps its best, so that a slow spell of the machine favours no one.
const PASSES: usize = 8;

/// One solve, which gives the final state unless it fails.
type Job = Box<dyn Fn() -> Option<Vec<f64>>>;

#[derive(Clone, Copy)]
struct Case {
    name: &'static str,
    start: &'static [f64],
    end: f64,
    reference: &'static [f64],
    atol_per_rtol: f64,
}

struct Trial {
    solver: usize,
    job: Job,
    digits: f64,
    micros: f64,
}

impl Case {
    /// A trial for each solver and tolerance. `jobs` follows [`SOLVERS`].
    fn sweep(self, jobs: impl Fn(&Self, f64) -> Vec<Job>) -> (&'static str, Vec<Trial>) {
        let jobs =
            (6..=26).flat_map(|k| jobs(&self, 10f64.powf(-0.5 * f64::from(k))).into_iter().enumerate());
        let trials = jobs.filter_map(|(solver, job)| {
            let errors =
                job()?.into_iter().zip(self.reference).map(|(found, exact)| (found / exact - 1.0).abs());
            Some(Trial {
                solver,
                digits: -errors.max_by(f64::total_cmp)?.log10(),
                job,
                micros: f64::INFINITY,
            })
        });
        (self.name, trials.collect())
    }
}

/// Our runs include all their set-up: the builder, the analysis of the sparsity, and allocation.
macro_rules! job {
    ($solver:ident, $model:ident, $case:ident, $rtol:ident) => {{
        let Case { start, end, atol_per_rtol, .. } = *$case;
        Box::new(move || {
            let solver = $solver::new(&$model::default()).rtol($rtol).atol($rtol * atol_per_rtol);
            Some(solver.solve(start, 0.0, end).ok()?.state().to_vec())
        })
    }};
}

macro_rules! sweep {
    ($name:literal, $model:ident, $atol_per_rtol:literal, $field:ident, $product:ident) => {
        Case {
            name: $name,
            start: $model::START.map(|text| text.parse().expect("a decimal")).to_vec().leak(),
            end: $model::END,
            reference: &$model::REFERENCE,
            atol_per_rtol: $atol_per_rtol,
        }
        .sweep(|case, rtol| {
            vec![
                job!(Bdf, $model, case, rtol),
                job!(Obreshkov, $model, case, rtol),
                #[cfg(feature = "diffsol")]
                rival::job(case, rtol, by_hand::$field, by_hand::$product),
            ]
        })
    };
}

impl Trial {
    fn time(&mut self) {
        let pass = Instant::now();
        while pass.elapsed() < Duration::from_millis(2) {
            let start = Instant::now();
            black_box((self.job)());
            self.micros = self.micros.min(1e6 * start.elapsed().as_secs_f64());
        }
    }
}

fn fastest(trials: &[Trial], solver: usize, digits: f64) -> Option<f64> {
    let enough = trials.iter().filter(|trial| trial.solver == solver && trial.digits >= digits);
    enough.map(|trial| trial.micros).min_by(f64::total_cmp)
}

fn main() {
    if std::env::args().any(|argument| argument == "large") {
        return large::table();
    }
    let mut problems = [
        sweep!("ROBER", Rober, 1e-8, rober, rober_product),
        sweep!("HIRES", Hires, 1e-4, hires, hires_product),
        sweep!("VDPOL", Vdpol, 1.0, vdpol, vdpol_product),
        sweep!("OREGO", Orego, 1.0, orego, orego_product),
        sweep!("POLLU", Pollu, 1e-4, pollu, pollu_product),
    ];
    for _ in 0..PASSES {
        problems.iter_mut().flat_map(|(_, trials)| trials).for_each(Trial::time);
    }

    println!("| problem | digits | {} |", SOLVERS.join(", µs | ") + ", µs");
    println!("|---|--:|{}", "--:|".repeat(SOLVERS.len()));
    let mut rows = Vec::new();
    for (name, trials) in &problems {
        for digits in DIGITS {
            let row: Vec<_> = (0..SOLVERS.len()).map(|solver| fastest(trials, solver, digits)).collect();
            let cells: Vec<_> =
                row.iter().map(|time| time.map_or("-".into(), |time| format!("{time:.0}"))).collect();
            println!("| {name} | {digits} | {} |", cells.join(" | "));
            rows.extend(row.into_iter().collect::<Option<Vec<f64>>>());
        }
    }
    let mean = |solver| (rows.iter().map(|row| f64::ln(row[solver])).sum::<f64>() / rows.len() as f64).exp();
    let means: Vec<_> = (0..SOLVERS.len()).map(|solver: usize| format!("{:.0}", mean(solver))).collect();
    println!("| geometric mean of {} full rows | | {} |", rows.len(), means.join(" | "));
}
