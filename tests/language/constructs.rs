//! Ordinary code, second-order equations and outputs.

use ode_runtime::prelude::*;

use crate::reference::{At, Path, field};

#[test]
fn variables_shadowing_and_blocks() {
    ode! {
        Ordinary {
            state x, y;
            param k: f64 = 3;
            let mut a = x;
            a += y;
            a *= a;
            a -= k;
            a /= y;
            let b = { let a = 2 * a; a + 1 };
            let x = x * x;
            {
                let mut grid = [[x; 2]; 2];
                grid[1][0] = b;
                let [_, [low, high]] = grid;
                d(x) = low - high + a;
            }
            const HALF: f64 = 0.5;
            d(y) = -x.powi(2) * HALF - -y;
        }
    }
    Path::from(&[0.5, 1.5]).check(&Ordinary::default(), &[3.0], &|at: &At| {
        let (x, y) = (at.x[0], at.x[1]);
        let a = ((x + y).powi(2) - at.p[0]) / y;
        vec![3.0 * a + 1.0 - x * x, y - x.powi(4) / 2.0]
    });
}

#[test]
fn helper_functions() {
    ode! {
        Helpers {
            const DEGREE: usize = half(7);
            state x[3];
            param k = 2;

            fn half(n: usize) -> usize { n / 2 }
            fn cross(a: &[f64; 3], [p, q, r]: [f64; 3]) -> [f64; 3] {
                [a[1] * r - a[2] * q, a[2] * p - a[0] * r, a[0] * q - a[1] * p]
            }
            fn chebyshev(n: usize, x: f64) -> f64 {
                if n == 0 { 1 } else if n == 1 { x } else { 2 * x * chebyshev(n - 1, x) - chebyshev(n - 2, x) }
            }
            /// Sees the parameter, and not the variable that shadows it at the call.
            fn sin(mut v: f64) -> f64 { v *= k; v }

            let k = 100;
            d(x) = cross(&x, [chebyshev(DEGREE, x[0]), x[1].sin(), k / 200]);
        }
    }
    Path::from(&[0.5, 1.5, -1.0]).check(&Helpers::default(), &[2.0], &|At { x, p, .. }: &At| {
        let (a, b) = (4.0 * x[0].powi(3) - 3.0 * x[0], p[0] * x[1]);
        vec![x[1] * 0.5 - x[2] * b, x[2] * a - x[0] * 0.5, x[0] * b - x[1] * a]
    });
}

#[test]
fn division_rounds_only_where_an_integer_is_wanted() {
    ode! {
        Halves {
            const N: usize = 7;
            state x[N / 2 + 1];
            let k: usize = N / 2;
            d(x[0]) = N / 2;
            d(x[1]) = k + k / 2;
            d(x[N / 3]) = x[k] + sum(0..N / 2, |i| i / 2);
            d(x[3]) = if 3 < (N / 2) as f64 && !(3 < (N / 2) as usize) { 1 } else { 0 };
        }
    }
    assert_eq!(field(&Halves::default(), &[0.0, 0.0, 0.0, 10.0]).0, [3.5, 4.5, 11.5, 1.0]);
}

#[test]
fn derivatives_follow_the_declared_states() {
    ode! {
        Orders {
            state a, b[2], c;
            d(d(d(a))) = 6;
            for i in 0..2 {
                d(d(b[i])) = -b[i] - 2 * i * d(b[i]);
            }
            d(c) = d(d(a));
        }
    }
    // a, b, c, then d(a), d(b), then d(d(a)).
    let run = Taylor::new(&Orders::default()).solve([0, 0, 0, 0, 0, 1, 1, 0], 0, 2).unwrap();
    let (state, decay) = (run.state(), (-2f64).exp());
    let expected = [8.0, 2f64.sin(), 2.0 * decay, 12.0, 12.0, 2f64.cos(), -decay, 12.0];
    assert!(state.iter().zip(expected).all(|(found, wanted)| (found - wanted).abs() < 1e-13), "{state:?}");
    assert_eq!((state.a(), state.d_a(), state.d_d_a(), state.c()), (state[0], state[4], state[7], state[3]));
    assert_eq!((state.b(), state.d_b()), (&state[1..3], &state[5..7]));
}

#[test]
fn parameters_and_outputs_by_name() {
    ode! {
        Decays {
            state y[2];
            param rate[2] = [1, 2], gain = 1;
            output total = gain * y.sum();
            output shares = [y[0] / total, y[1] / total];
            d(y) = [-rate[0] * y[0], -rate[1] * y[1]];
        }
    }
    let model = Decays::default().gain(7).rate([0.5, 3.0]).gain("2");
    let outputs = Taylor::new(&model).solve([1, 1], 0, 1).unwrap().outputs();
    let (slow, fast) = ((-0.5f64).exp(), (-3f64).exp());
    assert!((outputs.total() - 2.0 * (slow + fast)).abs() < 1e-15);
    assert!((outputs.shares()[1] - 0.5 * fast / (slow + fast)).abs() < 1e-15);
}
