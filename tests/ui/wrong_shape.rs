use ode_runtime::prelude::*;

ode! {
    Shapes {
        state x, u[2], v[-1], w[100_000][100_000];
        param k[2] = [1, 2, 3], m[2][2] = [[1, 2], [3]];
        let (a, b, c) = u;
        let f = if x > 0 { u } else { x };
        let g = [0; -1];
        d(x) = 0;
        d(u) = [x, x, x];
    }
}

fn main() {}
