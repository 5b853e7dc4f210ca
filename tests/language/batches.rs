//! A long function runs as loops over tables: in intervals sooner than in doubles.

use ode_runtime::__private::{Evaluator, Field};
use ode_runtime::prelude::*;

use crate::reference::{At, C, Path};

fn is_batched<M: Model>() -> bool {
    Evaluator::<M, Field, f64>::trace(&mut |_, _, _| {}).scratch > 0
}

#[test]
fn every_kind_of_operation() {
    ode! {
        Mixed {
            const N: usize = 12;
            state x[N], clock;
            param k[N] = 1.5, c = 0.5;
            for i in 0..N {
                let (a, b) = (x[i], x[(i + 5) % N]);
                let powers = a.powf(-3 / 2) + b.powf(5 / 2) * a.powf(k[i]) - c / (a + i);
                let angles = sin(a - c) * cos(a - c) + sinh(b * t) + atan2(a, b) + atan2(c, a) + exp(-a) * ln(b);
                d(x[i]) = k[i] * powers + (c - angles) * (a * a / b + c) + (2 * b + 1);
            }
            d(clock) = c;
        }
    }
    assert!(is_batched::<Mixed>());
    let parameters = [[1.5; 12].as_slice(), &[0.5]].concat();
    Path::scattered(13).check_with_sets(&Mixed::default(), &parameters, &|At { x, p, t, .. }: &At| {
        let rate = |i: usize| {
            let (a, b, c) = (x[i], x[(i + 5) % 12], p[12]);
            let powers = a.powf(-1.5) + b.powf(2.5) * a.powc(p[i]) - c / (a + i as f64);
            let angles = (2.0 * (a - c)).sin() / 2.0 + (b * t).sinh() + (a / b).atan() + (c / a).atan();
            p[i] * powers + (c - angles - b.ln() / a.exp()) * (a * a / b + c) + 2.0 * b + 1.0
        };
        (0..12).map(rate).chain([p[12]]).collect()
    });
}

#[test]
fn batches_between_branches_and_kept_loops() {
    ode! {
        Between = BetweenOf<const M: usize = 3> {
            const N: usize = 16;
            state x[N], y[M];
            let mean = sum(0..M, |j| y[j] * sin(x[0] * x[1]));
            let gate = if x[0] > x[1] { cos(x[0] * x[1]) } else { exp(x[2]) };
            for i in 0..N {
                d(x[i]) = (x[i] * mean).tanh() * x[(i + 1) % N] + gate / (x[i] + t);
            }
            for j in 0..M {
                d(y[j]) = y[j] * (x[3] * mean).tanh();
            }
        }
    }
    assert!(is_batched::<Between>());
    for first in [1.25, 1.99] {
        let mut path = Path { reach: 0.05, ..Path::scattered(19) };
        path.start[0] = first;
        path.check(&Between::default(), &[], &|At { x, t, start, .. }: &At| {
            let mean = x[16..].iter().sum::<C>() * (x[0] * x[1]).sin();
            let gate = if start[0] > start[1] { (x[0] * x[1]).cos() } else { x[2].exp() };
            let ring = (0..16).map(|i| (x[i] * mean).tanh() * x[(i + 1) % 16] + gate / (x[i] + t));
            ring.chain(x[16..].iter().map(|y| y * (x[3] * mean).tanh())).collect()
        });
    }
}

#[test]
fn a_small_model_whose_jacobian_is_too_long_keeps_its_loops() {
    ode! {
        Gated {
            state x[30];
            let total = x.sum();
            for i in 0..30 {
                d(x[i]) = if x[i] > 1.5 { sin(total) * x[i] } else { 1 };
            }
        }
    }
    const { assert!(Gated::OPERATIONS == usize::MAX) };
    Path { orders: 3, reach: 0.05, ..Path::scattered(30) }.check(
        &Gated::default(),
        &[],
        &|At { x, start, .. }: &At| {
            let gate = x.iter().sum::<C>().sin();
            (0..30).map(|i| if start[i] > 1.5 { gate * x[i] } else { C::ONE }).collect()
        },
    );
}
