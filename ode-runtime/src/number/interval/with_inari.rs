//! Tightest interval arithmetic by inari, on the targets where it builds.

use super::Interval;

impl From<inari::Interval> for Interval {
    #[inline(always)]
    fn from(x: inari::Interval) -> Self {
        Self::between(x.inf(), x.sup())
    }
}

impl From<Interval> for inari::Interval {
    #[inline(always)]
    fn from(x: Interval) -> Self {
        Self::try_from((x.inf, x.sup)).unwrap_or(Self::EMPTY)
    }
}

#[inline(always)]
pub(super) fn add(&x: &Interval, &y: &Interval) -> Interval {
    (inari::Interval::from(x) + inari::Interval::from(y)).into()
}

#[inline(always)]
pub(super) fn sub(x: &Interval, &y: &Interval) -> Interval {
    add(x, &-y)
}

#[inline(always)]
pub(super) fn mul(&x: &Interval, &y: &Interval) -> Interval {
    (inari::Interval::from(x) * inari::Interval::from(y)).into()
}

#[inline(always)]
pub(super) fn div(&x: &Interval, &y: &Interval) -> Interval {
    (inari::Interval::from(x) / inari::Interval::from(y)).into()
}

#[inline(always)]
pub(super) fn sqrt(x: Interval) -> Interval {
    inari::Interval::from(x).sqrt().into()
}

#[cfg(test)]
#[path = "portable.rs"]
mod portable;

#[cfg(test)]
mod tests {
    use super::{Interval, portable};
    use crate::number::tests::{Random, cases};
    use crate::number::{Ball, Coefficient};

    fn any_interval(random: &mut Random) -> Interval {
        let [a, b] = [(); 2].map(|()| match random.below(8) {
            0 => random.sign() * f64::INFINITY,
            1 => random.sign() * 0.0,
            _ => random.double(),
        });
        Interval::new(a.min(b), a.max(b)).unwrap_or(Interval::EMPTY)
    }

    #[test]
    fn the_portable_arithmetic_has_the_same_bits() {
        let bits = |x: Interval| (x.inf().to_bits(), x.sup().to_bits());
        let mut random = Random(16);
        for _ in cases(200_000) {
            let (x, y) = (&any_interval(&mut random), &any_interval(&mut random));
            assert_eq!(bits(portable::add(x, y)), bits(super::add(x, y)), "{x} + {y}");
            assert_eq!(bits(portable::sub(x, y)), bits(super::sub(x, y)), "{x} - {y}");
            assert_eq!(bits(portable::mul(x, y)), bits(super::mul(x, y)), "{x} * {y}");
            assert_eq!(bits(portable::div(x, y)), bits(super::div(x, y)), "{x} / {y}");
            assert_eq!(bits(portable::sqrt(*x)), bits(super::sqrt(*x)), "√{x}");
            let theirs = inari::Interval::from(*x);
            assert_eq!(
                format!("{:?}", [x.mid(), x.rad(), x.wid(), x.mag(), x.mig()]),
                format!("{:?}", [theirs.mid(), theirs.rad(), theirs.wid(), theirs.mag(), theirs.mig()]),
            );
        }
    }

    #[test]
    fn balls_contain_the_tightest_results() {
        let mut random = Random(17);
        for _ in cases(100_000) {
            let [x, y, z] = [(); 3].map(|()| any_interval(&mut random));
            let [a, b, c] = [x, y, z].map(Ball::from);
            let [x, y, z] = [x, y, z].map(inari::Interval::from);
            let tightest = [x + y, x * y, x / y, x.sqr(), x.sqrt(), x.mul_add(y, z)];
            let balls = [a + b, a * b, a / b, a.sqr(), a.sqrt(), a.mul_add(&b, &c)];
            for (tight, ball) in tightest.into_iter().zip(balls) {
                assert!(Interval::from(tight).subset(ball.into()), "{a:?} {b:?} {c:?}");
            }
        }
    }
}
