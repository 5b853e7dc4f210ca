use ode_runtime::prelude::*;

ode! {
    Chain = ChainOf<const N: usize = 3> {
        state x[N];
        let zeros = [0; N];
        let (mut running, mut product, mut pair) = (0, 1, [x[0], x[1]]);
        for i in 0..N {
            running += running * x[i];
            product *= x[i];
            d(x[i]) = x[0].powi(i) + [x[0], x[1], x[2]][i];
            event low: x[i] < 0;
        }
        for i in 0..N {
            pair[i % 2] = 0;
        }
        output all = x;
    }

    Switched = SwitchedOf<const N: usize = 3> {
        state x[N];
        if t < 1 {
            for i in 0..N {
                d(x[i]) = 1;
            }
        } else {
            d(x) = x;
        }
    }
}

fn main() {}
