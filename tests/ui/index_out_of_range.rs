use ode_runtime::prelude::*;

ode! {
    Unrolled {
        const TABLE = [1, 2];
        state x, u[3], none[0];
        d(x) = TABLE[2] + x[0] + none[0];
        for i in 0..3 {
            d(u[i]) = u[i + 1] - u[i - 1];
        }
    }

    Kept {
        const N: usize = 5_000_000;
        state u[N];
        for i in 0..N {
            d(u[i]) = u[i + 1] + u[N % i];
        }
    }

    ScalarIndexed {
        state x;
        d(x[0]) = 1;
    }
}

fn main() {}
