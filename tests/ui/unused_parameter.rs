#![deny(warnings)]

use ode_runtime::prelude::*;

ode! {
    pub Decay {
        state y;
        param rate = 1, offset = 2, _spare = 3;
        d(y) = -rate * y;
    }
}

fn main() {}
