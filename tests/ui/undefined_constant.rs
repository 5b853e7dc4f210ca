use ode_runtime::prelude::*;

ode! {
    Undefined {
        const N: usize = 3;
        state x[2];
        let a = x[0] / (N - 3) + 1 / (0.1 + 0.2 - 0.3) + N % 0;
        let b = sqrt(-1) + ln(0) + acos(1.5) + powi(0, -1) + atan2(0, 0);
        let c = 1e200 * 1e200;
        let f = x[4_000_000_000 * 4_000_000_000];
        d(x) = x;
    }
}

fn main() {}
