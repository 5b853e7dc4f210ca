use ode_runtime::prelude::*;

ode! {
    Expressions {
        state x, u[2][2];
        let a = x +;
        let b = 2x;
        let c = 2 (x + 1);
        let f = "0.1";
        let g = if 0 < x < 1 { 1 } else { 0 };
        let h = u[0, 1];
        let i = x.sin;
        let j = (x, x).0;
        let k = max(x x);
        let l = [x; 2 2];
        let m = crate::GRAVITY;
        let path = other::f(x);
        let list = vec![x, x];
        let n = std::f64::consts::SQRT_2;
        let o = d(x + 1);
        let p = x as 3;
        let q = sum(0..2, |i, j| i);
        let r = (0..2).map(x).sum();
        d(x) = 0;
        d(u) = u;
    }
}

fn main() {}
