use ode_runtime::prelude::*;

ode! {
    Missing {
        state x, y, u[5];
        d(x) = y;
        for i in 1..4 {
            d(u[i]) = 0;
        }
    }

    Repeated {
        state x, u[3];
        d(x) = 1;
        d(d(x)) = 2;
        for i in 0..6 {
            d(u[i / 2]) = 0;
        }
    }

    OneBranch {
        state x;
        if x > 0 {
            d(x) = 1;
        }
    }
}

fn main() {}
