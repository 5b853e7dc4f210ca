use ode_runtime::prelude::*;

ode! {}
ode! { state y; d(y) = -y; }
ode! { # Decay { state y; d(y) = -y; } }
ode! { Chain<const N: usize = 3> { state y[N]; d(y) = y; } }
ode! { Chain = <const N: usize = 3> { state y[N]; d(y) = y; } }
ode! { Chain = ChainOf { state y; d(y) = y; } }
ode! { Chain = ChainOf<3> { state y; d(y) = y; } }
ode! { Chain = ChainOf<const N: u32 = 3> { state y[N]; d(y) = y; } }
ode! { Chain = ChainOf<const N: usize> { state y[N]; d(y) = y; } }
ode! { Empty {} }

fn main() {}
