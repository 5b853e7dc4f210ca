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
