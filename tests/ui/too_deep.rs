use ode_runtime::prelude::*;

ode! { Recursion { state x; fn f(v: f64) -> f64 { for _ in 0..1 { for _ in 0..1 { f(v); } } v } d(x) = f(x); } }
ode! { Doubling { state x; let mut a = x; for _ in 0..100 { a = [a, a]; } d(x) = x; } }


/// Doubles `$code` once for each `+`, and puts it between `$before` and `$after`.
macro_rules! repeat {
    ([$($before:tt)*] [$($code:tt)*] [$($after:tt)*] $name:ident) => {
        ode! { $name { state x; $($before)* $($code)* $($after)* } }
    };
    ($before:tt [$($code:tt)*] $after:tt $name:ident + $($more:tt)*) => {
        repeat!($before [$($code)* $($code)*] $after $name $($more)*);
    };
}

macro_rules! bracket {
    ($inner:tt) => { ode! { Brackets { state x; d(x) = $inner; } } };
    ($inner:tt + $($more:tt)*) => { bracket!((((((((((($inner)))))))))) $($more)*); };
}

bracket!(x + + + + + + + + + +);
repeat!([d(x) =] [-] [x;] Signs + + + + + + + + + + + +);
repeat!([d(x) = x] [.sin()] [;] Methods + + + + + + + + + + + +);
repeat!([d(x) = x] [as f64] [;] Casts + + + + + + + + + +);
repeat!([d(x) =] [if x > 0 { 1 } else] [{ 0 };] Arms + + + + + + + + + +);
repeat!([d(x) = x] [+ x] [;] Tokens + + + + + + + + + + + + + + + + +);
repeat!([d(x) = x;] [const _A = 1;] [] Names + + + + + + + + + + +);

fn main() {}
