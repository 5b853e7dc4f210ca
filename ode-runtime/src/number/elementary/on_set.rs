//! The functions on intervals, with kernels in the precision of `B`.
//!
//! The plain ones ignore members outside the domain. The strict ones follow the rule of `Coefficient`: they
//! are empty unless arguments and result are bounded and every member is in the domain.

use super::angle::atan2_image;
use super::circular::sin_cos_image;
use super::exponential::sinh_cosh_image;
use super::power::powf_image;
use super::{Function, NOT_NEGATIVE};
use crate::number::Interval;
use crate::number::ball::Enclosure;
use crate::number::simd::dispatch;

const NEITHER: (Interval, Interval) = (Interval::EMPTY, Interval::EMPTY);

pub(in crate::number) fn apply<F: Function, B: Enclosure>(x: Interval) -> Interval {
    let x = x.intersection(F::DOMAIN);
    dispatch(
        #[inline(always)]
        || if x.is_empty() { x } else { F::image::<B>(x) },
    )
}

pub(in crate::number) fn sin_cos<B: Enclosure>(x: Interval) -> (Interval, Interval) {
    dispatch(
        #[inline(always)]
        || if x.is_empty() { NEITHER } else { sin_cos_image::<B>(x) },
    )
}

pub(in crate::number) fn sinh_cosh<B: Enclosure>(x: Interval) -> (Interval, Interval) {
    dispatch(
        #[inline(always)]
        || if x.is_empty() { NEITHER } else { sinh_cosh_image::<B>(x) },
    )
}

pub(in crate::number) fn powf<B: Enclosure>(x: Interval, y: Interval) -> Interval {
    dispatch(
        #[inline(always)]
        || powf_image::<B>(x, y),
    )
}

pub(in crate::number) fn atan2<B: Enclosure>(y: Interval, x: Interval) -> Interval {
    dispatch(
        #[inline(always)]
        || if x.is_empty() { x } else { atan2_image::<B>(y, x) },
    )
}

#[inline(always)]
pub(in crate::number) fn strict<F: Function, B: Enclosure>(x: Interval) -> Interval {
    apply::<F, B>(x.defined_if(x.subset(F::DOMAIN))).defined()
}

#[inline(always)]
pub(in crate::number) fn strict_sin_cos<B: Enclosure>(x: Interval) -> (Interval, Interval) {
    sin_cos::<B>(x.defined())
}

#[inline(always)]
pub(in crate::number) fn strict_sinh_cosh<B: Enclosure>(x: Interval) -> (Interval, Interval) {
    let (sinh, cosh) = sinh_cosh::<B>(x.defined());
    (sinh.defined(), cosh.defined())
}

#[inline(always)]
pub(in crate::number) fn strict_powf<B: Enclosure>(x: Interval, y: Interval) -> Interval {
    let inside = x.inf() > 0.0 || (x.subset(NOT_NEGATIVE) && y.inf() > 0.0);
    powf::<B>(x.defined_if(inside), y.defined()).defined()
}

#[inline(always)]
pub(in crate::number) fn strict_atan2<B: Enclosure>(y: Interval, x: Interval) -> Interval {
    atan2::<B>(y.defined(), x.defined_if(x.inf() > 0.0 || !y.contains(0.0)))
}
