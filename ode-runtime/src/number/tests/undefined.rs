//! What is outside a domain is undefined, and what is undefined stays so.

use crate::number::{Ball, Coefficient, DoubleBall, Interval, Value};

fn range<T: Coefficient<Context = ()>>(text: &str) -> T {
    T::from_value(&(), &Value::from(text))
}

fn stays_undefined<T: Coefficient<Context = ()>>(x: &T) {
    let unary = [
        T::neg,
        T::recip,
        T::sqr,
        T::sqrt,
        T::cbrt,
        T::exp,
        T::ln,
        T::tan,
        T::asin,
        T::acos,
        T::atan,
        T::tanh,
        T::asinh,
        T::acosh,
        T::atanh,
    ];
    let mut results: Vec<T> = unary.iter().map(|function| function(x)).collect();
    results.extend([x.sin_cos(), x.sinh_cosh()].into_iter().flat_map(<[T; 2]>::from));
    results.push(x.scale(0.0));
    for y in ["0", "1", "-2", "[1, 3]", "[-1, 1]"].map(range::<T>) {
        for binary in [T::add, T::sub, T::mul, T::div, T::powf, T::atan2, T::hull] {
            results.extend([binary(x, &y), binary(&y, x)]);
        }
        results.extend([x.mul_add(&y, &y), y.mul_add(x, &y), y.mul_add(&y, x)]);
        let (bad, good) = (vec![x.clone(); 30], vec![y.clone(); 30]);
        for (left, right) in [(&bad, &good), (&good, &bad)] {
            let mut sums = vec![y.clone(); 15];
            T::convolve(left, right, 2, &mut sums);
            results.extend(sums);
        }
        assert_eq!((x.compare(&y), y.compare(x), x.compare(x)), (None, None, None), "{x:?}");
    }
    let defined = results.iter().position(T::is_finite);
    assert!(!x.is_finite() && defined.is_none(), "operation {defined:?} of {x:?}");
}

#[test]
fn undefined_numbers_stay_undefined() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for good in [0f64, 0.5, 2.0, -1e300, 1e300] {
            for ball in [Ball::new(bad, good.abs()), Ball::new(good, bad.abs()), Ball::new(bad, bad.abs())] {
                stays_undefined(&ball);
                stays_undefined(&DoubleBall::from(ball));
                stays_undefined(&Interval::from(ball));
                assert!(!Ball::dot([(ball, Ball::ZERO)]).is_finite() && !ball.mag().is_finite());
            }
            stays_undefined(&DoubleBall { high: good, low: bad, rad: 0.0 });
        }
    }
    stays_undefined(&Interval::EMPTY);
    stays_undefined(&Interval::new(1.0, f64::INFINITY).unwrap());
}

fn domains<T: Coefficient<Context = ()>>() {
    type Case<T> = (fn(&T) -> T, &'static [&'static str], &'static [&'static str]);
    let cases: [Case<T>; 12] = [
        (T::sqrt, &["0", "[0, 1]"], &["[-0.01, 1]", "-1e-300"]),
        (T::recip, &["[1e-9, 1]", "-1e-250"], &["0", "[0, 1]", "[-1, 2]"]),
        (T::ln, &["[1e-9, 1]"], &["0", "[0, 1]", "-1", "[-1e-30, 1e-29]"]),
        (T::cbrt, &["0", "[-8, 1]"], &[]),
        (T::exp, &["-1e300", "[-1e9, 0]"], &["710", "1e300"]),
        (T::tan, &["[-1.57, 1.57]", "[1.58, 4.71]"], &["[1.57, 1.58]", "[0, 100]"]),
        (T::asin, &["1", "[-1, 1]"], &["[0, 1.001]", "1.0000000000000000001", "-2"]),
        (T::acos, &["-1", "[-1, 1]"], &["[-1.001, 0]", "2"]),
        (T::acosh, &["1", "[1, 2]"], &["[0.999, 2]", "-2", "-1e300"]),
        (T::atanh, &["[-0.999, 0.999]"], &["1", "[-1, 0]", "2", "-1e300"]),
        (|x| x.powf(&range("1.5")), &["0", "[0, 4]"], &["[-0.01, 1]", "-1"]),
        (|x| x.powf(&range("[0, 1]")), &["[0.1, 4]"], &["0", "[0, 4]"]),
    ];
    for (index, (function, inside, outside)) in cases.into_iter().enumerate() {
        for text in inside.iter().chain(outside) {
            assert_eq!(function(&range(text)).is_finite(), inside.contains(text), "case {index} at {text}");
        }
    }
    let angle = |y, x| range::<T>(y).atan2(&range(x)).is_finite();
    assert!(angle("[-1, 1]", "[0.5, 1]") && angle("[0.5, 1]", "[-1, 1]") && angle("0", "1"));
    assert!(!angle("[-1, 1]", "-1") && !angle("0", "-1") && !angle("0", "0") && !angle("[0, 1]", "[0, 1]"));
    assert!(!angle("[-1e-40, 2e-40]", "-1") && !range::<T>("0").div(&range("[-1, 1]")).is_finite());
}

#[test]
fn one_member_outside_the_domain_is_enough() {
    domains::<Ball>();
    domains::<DoubleBall>();
    domains::<Interval>();
}
