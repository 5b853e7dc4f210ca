use ode_runtime::prelude::*;

ode! {
    Twice {
        state x, x;
        param k = 1, k = 2;
        fn f() -> f64 { 1 }
        fn f() -> f64 { 2 }
        output o = x;
        output o = k;
        d(x) = 0;
    }
}

fn main() {}
