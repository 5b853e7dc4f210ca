//! Time and work on large sparse models, with no rival.

use std::time::Instant;

use ode_models::Brusselator;
use ode_runtime::prelude::*;
use ode_runtime::{Method, Solver};

const SIDE: usize = 71;

ode! {
    /// The Brusselator on a periodic square grid.
    Sheet {
        const N: usize = 71;
        state c[N][N][2];

        fn diffusion(i: usize, j: usize, s: usize) -> f64 {
            let rows = c[(i + 1) % N][j][s] + c[(i + N - 1) % N][j][s];
            let columns = c[i][(j + 1) % N][s] + c[i][(j + N - 1) % N][s];
            0.1 * N * N * (rows + columns - 4 * c[i][j][s])
        }

        for i in 0..N {
            for j in 0..N {
                let [u, v] = c[i][j];
                d(c[i][j][0]) = 1 + u * u * v - 4.4 * u + diffusion(i, j, 0);
                d(c[i][j][1]) = 3.4 * u - u * u * v + diffusion(i, j, 1);
            }
        }
    }
}

fn row<M: Model, K: Method>(names: &str, solver: Solver<M, K>, start: &[f64], repeats: usize) {
    let solver = solver.rtol(1e-6).atol(1e-6);
    let runs = (0..repeats).map(|_| {
        let clock = Instant::now();
        let stats = *solver.solve(start, 0.0, 10.0).expect("the run succeeds").stats();
        (clock.elapsed(), stats)
    });
    let (time, stats) = runs.min_by_key(|(time, _)| *time).expect("there is a run");
    let millis = 1e3 * time.as_secs_f64();
    println!("| {names} | {} | {} | {} | {millis:.0} |", start.len(), stats.steps, stats.factorizations);
}

pub fn table() {
    let share = |k: usize| k as f64 / SIDE as f64;
    let sheet: Vec<_> =
        (0..SIDE * SIDE).flat_map(|k| [0.5 + share(k % SIDE), 1.0 + 5.0 * share(k / SIDE)]).collect();
    println!("| model | solver | states | steps | factorisations | ms |\n|---|---|--:|--:|--:|--:|");
    row("line | `Bdf`", Bdf::new(&Brusselator::default()), &Brusselator::start(), 20);
    row("line | `Obreshkov`", Obreshkov::new(&Brusselator::default()), &Brusselator::start(), 20);
    row("grid | `Bdf`", Bdf::new(&Sheet::default()), &sheet, 1);
    row("grid | `Obreshkov`, order 5", Obreshkov::new(&Sheet::default()).order(5), &sheet, 1);
}
