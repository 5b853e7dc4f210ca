use std::sync::Arc;

use super::{Jet, Monomials};
use crate::number::{Ball, Coefficient, Interval};

fn variables(x: f64, y: f64) -> (Arc<Monomials>, Jet, Jet) {
    let monomials = Arc::new(Monomials::new(2, 5).unwrap());
    let [x, y] = [(0, x), (1, y)].map(|(index, value)| Jet::variable(&monomials, index, Ball::point(value)));
    (monomials, x, y)
}

#[test]
fn monomials_are_counted_and_found() {
    let monomials = Monomials::new(8, 3).unwrap();
    assert_eq!(monomials.count(), 165);
    assert_eq!(monomials.factors(monomials.find(&[7, 0, 3]).unwrap()), [0, 3, 7]);
    assert_eq!((monomials.find(&[8]), monomials.find(&[0; 4])), (None, None));
    assert!(Monomials::new(100, 5).is_none());
}

#[test]
fn closed_forms_are_enclosed() {
    let (monomials, x, y) = variables(0.0, 0.0);
    let (geometric, exponential) = (Jet::ONE.sub(&x).sub(&y).recip(), x.add(&y.scale(2.0)).exp());
    let factorial = |k: usize| (1..=k).product::<usize>() as f64;
    for monomial in 0..monomials.count() {
        let factors = monomials.factors(monomial);
        let j = factors.iter().sum::<usize>();
        let divisor = factorial(factors.len() - j) * factorial(j);
        for (jet, numerator) in [(&geometric, factorial(factors.len())), (&exponential, f64::from(1 << j))] {
            let found = Interval::from(jet.term(monomial)) * divisor;
            assert!(found.contains(numerator) && found.wid() < 1e-13 * numerator, "{factors:?}: {found}");
        }
    }
}

#[test]
fn functions_undo_their_inverses() {
    let (monomials, x, y) = variables(0.5, 0.25);
    let inner = x.mul(&y).add(&x);
    let round_trips: [fn(&Jet) -> Jet; 15] = [
        |a| a.exp().ln(),
        |a| a.sqrt().sqr(),
        |a| a.cbrt().mul(&a.cbrt().sqr()),
        |a| a.sin_cos().0.asin(),
        |a| a.sin_cos().1.acos(),
        |a| a.tan().atan(),
        |a| a.sinh_cosh().0.asinh(),
        |a| a.sinh_cosh().1.acosh(),
        |a| a.tanh().atanh(),
        |a| a.sin_cos().0.mul(a).atan2(&a.sin_cos().1.mul(a)),
        |a| a.powf(&Jet::from_f64(&(), 0.25)).sqr().sqr(),
        |a| a.powf(a).ln().div(&a.ln()),
        |a| a.recip().recip(),
        |a| a.sqr().div(a),
        |a| a.neg().scale(-2.0).sub(a),
    ];
    for (index, round_trip) in round_trips.iter().enumerate() {
        let difference = round_trip(&inner).sub(&inner);
        for monomial in 0..monomials.count() {
            let found = Interval::from(difference.term(monomial));
            assert!(found.contains(0.0) && found.wid() < 1e-8, "function {index}, term {monomial}: {found}");
        }
    }
}

#[test]
fn what_has_no_derivative_is_undefined() {
    let (_, zero, one) = variables(0.0, 1.0);
    for jet in [zero.sqrt(), zero.cbrt(), zero.ln(), zero.recip(), one.asin(), one.acosh()] {
        assert!(!jet.is_finite() && !jet.mul(&Jet::ZERO).is_finite());
    }
    assert_eq!(zero.compare(&Jet::ZERO), None);
    assert!(Jet::ZERO.sqrt().is_finite());
}
