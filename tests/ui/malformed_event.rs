use ode_runtime::prelude::*;

ode! {
    Events {
        state y, v[2];
        param k = 1;
        event landing y < 0;
        event either: y < 0 || y > 1;
        event bounce: y < 0 => y = 1;
        event never: k > 0;
        event reshape: y < 0 => { v = 0; }
        if y > 0 {
            output height = y;
        }
        for i in 0..2 {
            output part = v[i];
        }
        d(y) = 0;
        d(v) = v;
    }
}

fn main() {}
