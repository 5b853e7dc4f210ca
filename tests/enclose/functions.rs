//! Every elementary function in a field whose flow is known, from a point and from a box.

use ode_runtime::prelude::*;

use crate::both;

ode! {
    /// With `s = 1/5 + t`, each state is the function whose derivative stands on the right.
    Primitives {
        state s, y[12];
        d(s) = 1;
        d(y) = [
            exp(s) + ln(s),
            sin(s) + 2 * cos(s),
            tan(s),
            asin(s) + 2 * acos(s),
            atan(s) + atan2(s, 2 * s),
            sinh(s) + 2 * cosh(s),
            tanh(s),
            asinh(s),
            acosh(1 + s),
            atanh(s),
            sqrt(s) + cbrt(s),
            powf(s, -1.3) + powf(s, 2.5) + 1 / s,
        ];
    }
}

fn primitives(s: Interval) -> [Interval; 12] {
    let (one, root, c) = (Interval::point(1.0), (1.0 - s.sqr()).sqrt(), 1.0 + s);
    let power = |exponent: Interval| s.powf(exponent) / exponent;
    [
        s.exp() + s * s.ln() - s,
        2.0 * s.sin() - s.cos(),
        -s.cos().ln(),
        s * s.asin() + 2.0 * s * s.acos() - root,
        s * s.atan() - (1.0 + s.sqr()).ln() / 2.0 + s * (one / 2.0).atan(),
        s.cosh() + 2.0 * s.sinh(),
        s.cosh().ln(),
        s * s.asinh() - (1.0 + s.sqr()).sqrt(),
        c * c.acosh() - (c.sqr() - 1.0).sqrt(),
        s * s.atanh() + root.ln(),
        power(one * 1.5) + power(one * 4.0 / 3.0),
        power(one * -3.0 / 10.0) + power(one * 3.5) + s.ln(),
    ]
}

#[test]
fn integrals_of_all_functions() {
    for solver in both(&Primitives::default()) {
        for (radius, width) in [(0.0, 1e-14), (1e-6, 3e-5), (1e-2, 0.4)] {
            let mut start = [Interval::point(0.0); 13];
            start[0] = Interval::new(0.2 - radius, 0.2 + radius).unwrap();
            let proof = solver.solve(start, 0, 0.5).unwrap();
            for s in [0.2 - radius, 0.2, 0.2 + radius].map(Interval::point) {
                for (i, y) in proof.state().y().iter().enumerate() {
                    let exact = primitives(s + 0.5)[i] - primitives(s)[i];
                    assert!(
                        exact.wid() < 1e-13 && !exact.intersection(*y).is_empty(),
                        "{i}: {y} misses {exact}"
                    );
                    assert!(y.wid() < width, "{i}: {y} from a radius of {radius}");
                }
            }
        }
    }
}
