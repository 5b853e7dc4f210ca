use ode_runtime::prelude::*;

ode! {
    Kinds {
        state x, u[2];
        let a = 2 * u + (x > 0);
        let b = 1 + if x > 0 { x };
        let c = if x { 1 } else { 0 };
        let f = if x == 0 { 1 } else { 0 };
        let g = u[x > 0] + (0..3)[1] + x.len() + u.rev().sum();
        for i in 3 {}
        sin(x);
        d(x) = u;
        d(u) = 0;
    }
}

fn main() {}
