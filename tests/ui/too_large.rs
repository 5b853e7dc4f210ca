use ode_runtime::prelude::*;

ode! { Exponent { state x; d(x) = 1e999999 + 1e-9999; } }
ode! { Turns { state x; d(x) = sum(0..1_000_000_000_000, |i| x); } }
ode! { Array { state x; let a = [0; 1_000_000_000]; d(x) = a[0]; } }
ode! { Power { state x; d(x) = powi(10, 1_000_000_000) + x.powi(1e30); } }
ode! { Table { state x[30_000]; for i in 0..30_000 { d(x[i]) = [0.5; 30_000][i]; } } }
ode! { Axes { state x[1][1][1][1][1][1][1][1][1]; } }
ode! { Product { state x; let mut p = 1; for i in 0..1_000_000 { p *= x + i; } d(x) = p; } }

ode! {
    Calls {
        state x;
        fn tree(n: usize) -> f64 { if n == 0 { 0 } else { tree(n - 1) + tree(n - 1) } }
        d(x) = tree(30);
    }
}

ode! {
    LongFractions {
        state x;
        let mut a = 0;
        for i in 0..1_000_000 { a = (1 + 3e-1900) * (1 + 7e-300) / (i + 1e-100); }
        d(x) = a;
    }
}

ode! {
    Index = IndexOf<const N: usize = 1> {
        state x[N];
        let mut i = N;
        for _ in 0..100 { i = i * i % N; }
        d(x) = x;
    }
}

ode! {
    Derivatives {
        state x[300];
        let mut chain = 1;
        for i in 0..300 { chain = sin(chain * x[i]); d(x[i]) = chain; }
    }
}

ode! {
    Statements {
        state x;
        let mut chain = x;
        for _ in 0..600 { chain = exp(-chain); }
        d(x) = chain;
    }
}

fn main() {}
