//! The elementary functions of balls, intervals and double-doubles against dashu's.

use std::f64::consts::FRAC_PI_2;

use dashu_ratio::RBig;

use super::{Big, Random, Tested, big, cases, rational, size};
use crate::number::elementary::{self, Function};
use crate::number::rational::{exact, round_down, round_up};
use crate::number::rounding::{FLOOR, U, power_of_two};
use crate::number::simd::Level;
use crate::number::{Ball, Coefficient, DoubleBall, DoubleDouble, Interval};

const BITS: usize = 200;

#[derive(Clone, Copy, Debug)]
enum Name {
    Cbrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

use Name::*;

const ALL: [Name; 15] =
    [Cbrt, Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh];

impl Name {
    fn of<T: Coefficient>(self, x: T) -> T {
        match self {
            Cbrt => x.cbrt(),
            Exp => x.exp(),
            Ln => x.ln(),
            Sin => x.sin_cos().0,
            Cos => x.sin_cos().1,
            Tan => x.tan(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Sinh => x.sinh_cosh().0,
            Cosh => x.sinh_cosh().1,
            Tanh => x.tanh(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
        }
    }

    fn reference(self, x: &RBig) -> RBig {
        // A function of a tiny number differs from its first term only that much further down.
        let x = big(x, BITS + 2 * (-size(x).log2()).clamp(0.0, 1100.0) as usize);
        rational(&match self {
            Cbrt => x.nth_root(3),
            Exp => x.exp(),
            Ln => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
        })
    }

    /// An argument inside the domain whose value does not overflow, often a hard one.
    fn argument(self, random: &mut Random) -> f64 {
        let sign = if matches!(self, Ln | Acosh) { 1.0 } else { random.sign() };
        sign * match (self, random.below(8)) {
            (Acosh, 0) => random.magnitude(1, 1022),
            (Acosh, 1) => random.magnitude(50, 60),
            (Acosh, _) => 1.0 + random.magnitude(-50, 4),
            (_, 0) => random.magnitude(-1074, -30),
            (_, 1 | 2) => random.magnitude(-34, -2),
            (Asin | Acos | Atanh, 3) => 1.0 - random.magnitude(-50, -2),
            (Asin | Acos | Atanh, _) => random.between(0.0, 1.0),
            (Exp | Sinh | Cosh | Tanh, 3) => random.between(0.0, 709.0),
            (Exp | Sinh | Cosh | Tanh, 4) => random.between(0.0, 45.0),
            (_, 3) => random.magnitude(0, 1022),
            (Sin | Cos | Tan, 4) => random.magnitude(0, 34).round() * FRAC_PI_2,
            (Ln, 4) => 1.0 + random.sign() * random.magnitude(-52, -3),
            (Asinh, 4) => random.magnitude(0, 60),
            _ => random.between(0.0, 4.0),
        }
    }
}

/// The radius of the result at a point, in units of its roundoff, must stay within `allowed`.
fn points<B: Tested>(allowed: f64) {
    let mut random = Random(7);
    for name in ALL {
        for _ in cases(150) {
            let x = B::around(name.argument(&mut random), 0.0, &mut random);
            let (result, value) = (name.of(x), name.reference(&x.exact_centre()));
            assert!(result.is_finite() && result.covers(&value), "{name:?} {x:?} = {result:?}");
            // Three words of π leave an angle uncertain by about U³ of itself, which shows next to a zero.
            let angle = if x.head().abs() <= 1.1e9 { 16.0 * U * U * U * x.head().abs() } else { 0.0 };
            let reduction = match name {
                Sin | Cos => angle,
                Tan => angle * (1.0 + size(&value).powi(2)),
                _ => 0.0,
            };
            let allowed = allowed * B::ROUNDOFF * size(&value) + reduction + 16.0 * FLOOR;
            assert!(result.radius() <= allowed, "{name:?} {x:?} = {result:?}, wider than {allowed:e}");
        }
    }
}

#[test]
fn single_points_stay_within_a_few_ulps() {
    points::<Ball>(20.0);
}

#[test]
fn double_points_keep_thirty_digits() {
    points::<DoubleBall>(80.0);
}

fn balls<B: Tested>() {
    let mut random = Random(8);
    for name in ALL {
        for case in cases(60) {
            let head = name.argument(&mut random);
            let relative = if case % 2 == 0 { random.magnitude(-110, -20) } else { random.between(0.0, 0.5) };
            let x = B::around(head, head.abs() * relative, &mut random);
            let (result, [lower, upper]) = (name.of(x), x.ends());
            let (least, greatest) = (round_down(&lower), round_up(&upper));
            let inside = match name {
                Asin | Acos | Atanh => least > -1.0 && greatest < 1.0,
                Acosh => least > 1.0,
                Exp | Sinh | Cosh => greatest.max(-least) < 709.0,
                Tan => greatest - least < 2.0 && least.cos() * greatest.cos() > 0.0,
                _ => true,
            };
            assert!(result.is_finite() || !inside, "{name:?} {x:?}");
            if !result.is_finite() {
                continue;
            }
            let mut values = [lower, x.exact_centre(), upper].map(|x| name.reference(&x));
            assert!(values.iter().all(|value| result.covers(value)), "{name:?} {x:?} = {result:?}");
            values.sort();
            let turns =
                matches!(name, Sin | Cos) && (x.radius() > 1.0 || size(&values[1]) + x.radius() > 1.0);
            if case % 2 == 1 && !turns {
                let needed = 0.5 * size(&(&values[2] - &values[0]));
                let allowed = 1.001 * needed + 1e-14 * size(&values[1]) + 16.0 * FLOOR;
                assert!(result.radius() <= allowed, "{name:?} {x:?} = {result:?}, wider than {allowed:e}");
            }
        }
    }
}

#[test]
fn balls_are_enclosed_and_wide_ones_get_their_range() {
    balls::<Ball>();
    balls::<DoubleBall>();
}

/// Whether the interval contains the value and is at most one double wider on each side than it must be.
fn is_sharp(result: Interval, value: &RBig) -> bool {
    let (below, above) = (round_down(value), round_up(value));
    (below.next_down()..=below).contains(&result.inf()) && (above..=above.next_up()).contains(&result.sup())
}

#[test]
fn intervals_are_within_an_ulp_and_double_doubles_keep_thirty_digits() {
    let mut random = Random(9);
    for name in ALL {
        for _ in cases(100) {
            let x = name.argument(&mut random);
            let (result, value) = (name.of(Interval::point(x)), name.reference(&exact(x)));
            assert!(is_sharp(result, &value), "{name:?} {x:e} = {result}");
            let error = size(&(name.of(DoubleDouble::from(x)).to_rational().unwrap() - &value));
            assert!(error <= 1e-30 * size(&value) + 1e-322, "{name:?} {x:e} is off by {error:e}");
        }
    }
}

#[test]
fn waves_reach_their_crests_exactly_when_the_interval_does() {
    let quarter = rational(&Big::pi(BITS)) / exact(2.0);
    let mut random = Random(10);
    for _ in cases(400) {
        let start = random.sign() * random.magnitude(-2, 50);
        let x = Interval::new(start, start + random.between(0.0, 7.5)).unwrap();
        let (first, last) = ((exact(x.inf()) / &quarter).ceil(), (exact(x.sup()) / &quarter).floor());
        let quarters = i64::try_from(first).unwrap()..=i64::try_from(last).unwrap();
        let meets = |quarter| quarters.clone().any(|met| met.rem_euclid(4) == quarter);
        let (sin, cos) = Ball::from(x).sin_cos();
        for (name, crest, tight, rough) in [(Sin, 1, x.sin(), sin), (Cos, 0, x.cos(), cos)] {
            let [a, b] = [x.inf(), x.sup()].map(|end| name.reference(&exact(end)));
            let inf = if meets(crest + 2) { -1.0 } else { round_down((&a).min(&b)) };
            let sup = if meets(crest) { 1.0 } else { round_up((&a).max(&b)) };
            assert_eq!((tight.inf(), tight.sup()), (inf, sup), "{name:?} {x}");
            assert!(tight.subset(rough.into()), "{name:?} {x}");
        }
        assert_eq!(x.tan() == Interval::ENTIRE, meets(1) || meets(3), "{x}");
    }
}

fn two_arguments<B: Tested>(allowed: f64) {
    let mut random = Random(11);
    for case in cases(200) {
        let relative = [0.0, 0.0, 1e-14, 0.3][case % 4];
        let mut ball = |exponents: (i32, i32), signed: bool| {
            let head = random.magnitude(exponents.0, exponents.1) * if signed { random.sign() } else { 1.0 };
            B::around(head, head.abs() * relative, &mut random)
        };
        let scale = [0, 0, 0, -1000, 1000][case % 5];
        let (y, x) = (ball((scale - 8, scale + 8), true), ball((scale - 8, scale + 8), true));
        let (base, exponent) = (ball((-20, 20), false), ball((-6, 2), true));
        let references = [|y: &Big, x: &Big| y.atan2(x), Big::powf];
        for ((a, b, result), reference) in
            [(y, x, y.atan2(&x)), (base, exponent, base.powf(&exponent))].into_iter().zip(references)
        {
            let mut values = [(0, 0), (0, 1), (1, 0), (1, 1)]
                .map(|(i, j)| rational(&reference(&big(&a.ends()[i], BITS), &big(&b.ends()[j], BITS))));
            assert!(values.iter().all(|value| result.covers(value)), "{a:?} {b:?} {result:?}");
            values.sort();
            let needed = 0.5 * size(&(&values[3] - &values[0])) * if relative > 0.1 { 1.001 } else { 3.0 };
            // Two doubles are all the precision that the logarithm of a power gets.
            let magnified = if B::DOUBLE { 1.0 + size(&values[0]).ln().abs() } else { 1.0 };
            let allowed = needed + allowed * magnified * B::ROUNDOFF * size(&values[0]);
            assert!(result.radius() <= allowed, "{a:?} {b:?} {result:?}");
        }
    }
}

#[test]
fn angles_and_powers_enclose_tightly() {
    two_arguments::<Ball>(20.0);
    two_arguments::<DoubleBall>(80.0);
}

#[test]
fn results_at_the_ends_of_the_range_are_sharp() {
    for (name, x) in
        [(Exp, -744.0), (Exp, -746.0), (Exp, -710.5), (Exp, 709.78), (Sinh, 710.4), (Cosh, -710.4)]
    {
        assert!(is_sharp(name.of(Interval::point(x)), &name.reference(&exact(x))), "{name:?} {x}");
        assert!(name.of(DoubleBall::point(x)).covers(&name.reference(&exact(x))), "{name:?} {x}");
    }
    // Of all doubles, this one is nearest to a multiple of π / 2.
    let x = 6_381_956_970_095_103.0 * power_of_two(797);
    assert!(is_sharp(Interval::point(x).cos(), &Cos.reference(&exact(x))));
    let mut random = Random(12);
    for _ in cases(300) {
        let (x, n) = (random.double(), random.below(19) as i32 - 9);
        if x != 0.0 && n != 3 {
            assert!(is_sharp(Interval::point(x).powi(n), &exact(x).pow(n as isize)), "{x:e}^{n}");
        }
    }
}

#[test]
fn every_level_gives_the_same_bits() {
    fn agree<F: Function>(x: DoubleBall) {
        let [lowest, best] = Level::all().map(|level| {
            level.run(
                #[inline(always)]
                || (F::kernel(x), F::kernel(Ball::from(x))),
            )
        });
        assert_eq!(format!("{lowest:?}"), format!("{best:?}"));
    }
    let mut random = Random(13);
    for _ in cases(500) {
        let x = random.any_ball();
        agree::<elementary::Exp>(x);
        agree::<elementary::Ln>(x);
        agree::<elementary::Tan>(x);
        agree::<elementary::Atan>(x);
    }
}

#[test]
fn double_doubles_accept_what_points_can() {
    let number = DoubleDouble::from;
    let near = |found: DoubleDouble, expected: DoubleDouble| (found - expected).to_f64().abs() < 1e-29;
    assert!(near(number(-2.0).powf(&number(3.0)), number(-8.0)));
    assert!(near(number(-2.0).powf(&number(-2.0)), number(0.25)));
    assert!(near(number(2.0).sqrt().sqr(), number(2.0)) && number(0.0).sqrt() == number(0.0));
    assert_eq!(number(0.0).powf(&number(0.0)), number(1.0));
    assert_eq!(number(0.0).atan2(&number(-1.0)), DoubleDouble::pi(&()));
    assert!(!number(-2.0).powf(&number(0.5)).is_finite() && !number(-1.0).sqrt().is_finite());

    // The square of the exponential series has the coefficients 2^k / k!, of which two ends are left out.
    let series = [1.0, 1.0, 2.0, 6.0, 24.0].map(|factorial| [1.0 / number(factorial); 7]).concat();
    let mut sums = [number(0.0); 7];
    DoubleDouble::convolve(&series, &series, 5, &mut sums);
    assert!(sums.iter().all(|&sum| near(sum, number(0.25))));
}
