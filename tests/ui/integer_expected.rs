use ode_runtime::prelude::*;

ode! {
    Integers {
        const N: usize = 5;
        state x[N];
        param k = 2;
        let half = N / 2;
        let a = x[half] + x[k] + x[0] % 2;
        let b = x[0].powi(k) + x[0].powi(0.5);
        let c = if 2 < N / 2 { 1 } else { 0 };
        let f = sum((0..N).step_by(0), |i| i);
        d(x) = x;
    }
}

fn main() {}
