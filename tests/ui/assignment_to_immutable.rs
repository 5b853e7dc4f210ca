use ode_runtime::prelude::*;

ode! {
    Assignments {
        state x;
        param k = 1;
        let total = 0;
        total += x;
        x = 2;
        k = 2;
        t = 0;
        force = x;
        totl = force;
        d(x) = total;
    }
}

fn main() {}
