//! The recurrence and the derivative of each built-in function, to order 30.

use ode_runtime::prelude::*;

use crate::reference::{At, C, Path};

/// Comes close enough to a singularity for coefficient 30 to matter.
fn path(start: &[f64], reach: f64) -> Path {
    Path { start: start.to_vec(), reach, orders: 31 }
}

macro_rules! unary {
    ($($name:ident: $start:literal $reach:literal $reference:expr;)*) => {$(
        #[test]
        fn $name() {
            ode! { One { state x; d(x) = $name(x); } }
            let reference: fn(C) -> C = $reference;
            path(&[$start], $reach).check_with_sets(&One::default(), &[], &|at: &At| vec![reference(at.x[0])]);
        }
    )*};
}

unary! {
    recip: -1.5 1.3 |x| 1.0 / x;
    sqrt: 1.5 1.7 C::sqrt;
    cbrt: -1.5 1.3 |x| -(-x).cbrt();
    exp: 0.5 6.0 C::exp;
    exp2: 0.5 8.0 C::exp2;
    ln: 1.5 1.7 C::ln;
    log2: 1.5 1.7 C::log2;
    log10: 1.5 1.7 C::log10;
    sin: 0.5 6.0 C::sin;
    cos: 0.5 6.0 C::cos;
    tan: 0.5 0.9 C::tan;
    asin: 0.25 0.6 C::asin;
    acos: 0.25 0.6 C::acos;
    atan: 0.5 0.8 C::atan;
    sinh: 0.5 6.0 C::sinh;
    cosh: 0.5 6.0 C::cosh;
    tanh: 0.5 1.2 C::tanh;
    asinh: 0.5 0.8 C::asinh;
    acosh: 2.5 1.7 C::acosh;
    atanh: 0.25 0.6 C::atanh;
}

#[test]
fn products_and_quotients() {
    ode! {
        Rational {
            state x, y, z;
            param p = 1.5;
            d(x) = x * y * z - x * x;
            d(y) = (x - p) / y - p / z + x / p;
            d(z) = -(2 * x) / (-3 * y) * (p * z) - (p - x) * (1 - p * y);
        }
    }
    path(&[0.5, 1.5, -2.0], 1.3).check_with_sets(&Rational::default(), &[1.5], &|at: &At| {
        let (x, y, z, p) = (at.x[0], at.x[1], at.x[2], at.p[0]);
        vec![x * y * z - x * x, (x - p) / y - p / z + x / p, x * p * z / (1.5 * y) - (p - x) * (1.0 - p * y)]
    });
}

#[test]
fn powers() {
    ode! {
        Powers {
            state x, y, f[7];
            param p = 0.75;
            d(x) = x.powi(7) + (-x).powi(-3);
            d(y) = powf(-x, 4) + x.powi(0) + x.powi(1);
            d(f) = [x.powf(1 / 2), x.powf(-1 / 2), x.powf(5 / 2), x.powf(-17 / 2), x.powf(0.3), x.powf(p), x.powf(y) + p.powf(y)];
        }
    }
    path(&[1.5, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], 1.2).check_with_sets(
        &Powers::default(),
        &[0.75],
        &|at: &At| {
            let (x, y, p) = (at.x[0], at.x[1], at.p[0]);
            let fixed = [0.5, -0.5, 2.5, -8.5, 0.3].map(|power| x.powf(power));
            let (whole, free) =
                ([x.powi(7) - x.powi(-3), x.powi(4) + 1.0 + x], [x.powc(p), x.powc(y) + p.powc(y)]);
            [&whole[..], &fixed, &free].concat()
        },
    );
}

#[test]
fn integer_powers_are_regular_at_zero() {
    ode! { Cube { state x; d(x) = x.powi(3) + x.powf(2.0); } }
    path(&[0.0], 1.0)
        .check_with_sets(&Cube::default(), &[], &|at: &At| vec![at.x[0].powi(3) + at.x[0].powi(2)]);
}

#[test]
fn angles_in_every_quadrant() {
    ode! {
        Polar {
            state x, y, z;
            param p = 2;
            d(x) = atan2(y, x);
            d(y) = hypot(x, y);
            d(z) = p.atan2(x) + 3 * y.atan2(p);
        }
    }
    for (x0, y0) in [(1.5, 1.0), (-1.5, 1.0), (-1.5, -1.0), (1.5, -1.0)] {
        path(&[x0, y0, 0.0], 0.8).check_with_sets(&Polar::default(), &[2.0], &|at: &At| {
            // The angle at the start, and the turn since then.
            let angle =
                |y: C, x: C, y0: f64, x0: f64| y0.atan2(x0) + ((y * x0 - x * y0) / (x * x0 + y * y0)).atan();
            let (x, y, p) = (at.x[0], at.x[1], at.p[0]);
            vec![
                angle(y, x, y0, x0),
                (x * x + y * y).sqrt(),
                angle(p, x, 2.0, x0) + 3.0 * angle(y, p, y0, 2.0),
            ]
        });
    }
}

#[test]
fn functions_of_time_parameters_and_each_other() {
    ode! {
        Mixed {
            state x, y;
            param a = 0.5, b = 1.25;
            let (s, c) = sin_cos(a * t + x);
            d(x) = s * c + exp(-x * y).ln().tanh() + sqrt(b) * cos(a) * t * t;
            d(y) = asin(a) + sinh(b) / cosh(a * b) - f64::atan(s) + pi * e + tau;
        }
    }
    Path::from(&[0.5, 0.75]).check_with_sets(&Mixed::default(), &[0.5, 1.25], &|at: &At| {
        use std::f64::consts::{E, PI};
        let (x, y, a, b, t) = (at.x[0], at.x[1], at.p[0], at.p[1], at.t);
        vec![
            (2.0 * (a * t + x)).sin() / 2.0 - (x * y).tanh() + b.sqrt() * a.cos() * t * t,
            a.asin() + b.sinh() / (a * b).cosh() - (a * t + x).sin().atan() + PI * (E + 2.0),
        ]
    });
}
