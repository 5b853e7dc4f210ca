use ode_runtime::prelude::*;

ode! {
    Powers {
        state x, y;
        d(x) = x ^ 2 + (x + y) ^ -3;
        d(y) = y ** 0.5;
    }
}

fn main() {}
