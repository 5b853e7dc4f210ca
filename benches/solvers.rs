//! Each solver on a problem that it is meant for, to compare one version of this library with another.
//!
//! The runs against other libraries are in `benches/peers`.

use std::hint::black_box;

use criterion::Criterion;
use ode_models::{Hires, Kepler, Lorenz, Lorenz96, Rober};
use ode_runtime::prelude::*;

fn floating(criterion: &mut Criterion) {
    let taylor = Taylor::new(&Lorenz::default());
    criterion.bench_function("taylor/lorenz", |b| {
        b.iter(|| taylor.solve(black_box([15, 15, 36]), 0, 200).unwrap())
    });
    let bdf = Bdf::new(&Rober::default()).rtol(1e-7).atol(1e-15);
    criterion
        .bench_function("bdf/rober", |b| b.iter(|| bdf.solve(black_box([1, 0, 0]), 0, Rober::END).unwrap()));
    let obreshkov = Obreshkov::new(&Hires::default()).rtol(1e-10).atol(1e-14);
    criterion.bench_function("obreshkov/hires", |b| {
        b.iter(|| obreshkov.solve(Hires::START, 0, Hires::END).unwrap())
    });
}

fn validated(criterion: &mut Criterion) {
    let lorenz = Lohner::new(&Lorenz::default());
    criterion.bench_function("lohner/lorenz", |b| b.iter(|| lorenz.solve(Lorenz::START, 0, 20).unwrap()));
    let kepler = Lohner::new(&Kepler::default());
    criterion.bench_function("lohner/kepler", |b| b.iter(|| kepler.solve(Kepler::START, 0, 100).unwrap()));
    let ring = Lohner::new(&Lorenz96::default());
    criterion.bench_function("lohner/lorenz96", |b| b.iter(|| ring.solve(Lorenz96::start(), 0, 2).unwrap()));
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    floating(&mut criterion);
    validated(&mut criterion);
    criterion.final_summary();
}
