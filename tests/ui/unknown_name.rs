use ode_runtime::prelude::*;

const GRAVITY: f64 = 9.81;

ode! {
    Names {
        state angle, speed;
        param damping = 0.1;
        fn never_called() -> f64 { angel }
        let a = -dampign * speed - GRAVITY * Pi + sin;
        let b = d(angle) + d(damping) + d(t);
        d(angle) = speed;
        d(sped) = 0;
        d(height) = 0;
    }
}

fn main() {}
