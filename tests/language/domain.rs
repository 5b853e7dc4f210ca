//! No simplification makes a field defined where it was not.

use ode_runtime::__private::Coefficient;
use ode_runtime::prelude::*;

use crate::reference::field;

ode! {
    /// Every rate is undefined at `x = -1` and `y = 0`.
    Undefined {
        state x, y, f[12];
        param p = -1;
        d(x) = 0 * sqrt(x);
        d(y) = y / y;
        d(f) = [
            powi(ln(x), 0), powf(sqrt(x), 0), sqrt(x) - sqrt(x), sqrt(x).powi(2), exp(ln(x)), 0 / y,
            y * (1 / y), sqrt(p) * y * 0, (0 * y) * (1 / y) + 1, max(sqrt(x), 1), if ln(x) > 0 { 1 } else { 1 },
            sum(0..3, |i| 0 * i * acosh(x)),
        ];
    }
}

#[test]
fn undefined_terms_stay_undefined() {
    let mut state = [0.0; 14];
    state[0] = -1.0;
    let (points, _) = field(&Undefined::default(), &state);
    assert!(points.iter().all(|rate| rate.is_nan()), "{points:?}");
    let (sets, _) = field(&Undefined::default(), &state.map(|value| Interval::from_f64(&(), value)));
    assert!(sets.iter().all(|rate| !Coefficient::is_finite(rate)), "{sets:?}");
}

#[test]
fn a_set_is_undefined_as_soon_as_one_member_is() {
    let (sets, _) = field(&Undefined::default(), &["[-0.01, 2]".parse::<Interval>().unwrap(); 14]);
    assert!(sets.iter().all(|rate| !Coefficient::is_finite(rate)), "{sets:?}");
}

#[test]
fn the_same_terms_have_their_values_inside_the_domain() {
    let (rates, _) = field(&Undefined::default().p(1), &[4.0; 14]);
    assert_eq!(rates, [0.0, 1.0, 1.0, 1.0, 0.0, 4.0, 4.0, 0.0, 1.0, 0.0, 1.0, 2.0, 1.0, 0.0]);
}

#[test]
fn a_square_is_never_negative() {
    ode! { Squares { state x, y, z; d(x) = x * x; d(y) = (2 * x) * (x / 2); d(z) = (x - y) * -(y - x); } }
    let (sets, _) = field(&Squares::default(), &["[-1, 1]".parse::<Interval>().unwrap(); 3]);
    let bounds: Vec<_> = sets.iter().map(|set| (set.inf(), set.sup())).collect();
    assert_eq!(bounds, [(0.0, 1.0), (0.0, 1.0), (0.0, 4.0)]);
}
