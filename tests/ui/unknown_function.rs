use ode_runtime::prelude::*;

ode! {
    Functions {
        state x;
        param k = 1;
        let a = log(x) + sqr(x) + gamma(x) + k(x);
        let b = sin(x, x) + atan2(x) + d(x, x);
        let c = map(x) + (0..3).filter(|i| i > 0);
        let f = |v| v * v;
        d(x) = a;
    }
}

fn main() {}
