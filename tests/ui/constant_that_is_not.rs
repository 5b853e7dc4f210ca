use ode_runtime::prelude::*;

ode! {
    Constants {
        const A = B + e;
        const B = 2 * k;
        const C = sin(t);
        const D = later();
        const e = 3;
        state x;
        param k = 1, m = k, n = t;
        fn later() -> f64 { e }
        d(x) = 0;
    }
}

fn main() {}
