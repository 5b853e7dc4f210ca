//! Intervals as coefficients, under the strict rule on domains.
//!
//! An empty or unbounded interval is undefined, and an operation on one gives the empty interval.

use std::cmp::Ordering;

use super::Interval;
use crate::number::elementary::{self, on_set};
use crate::number::simd::dispatch;
use crate::number::{Coefficient, DoubleBall, Literal, Value};

impl Interval {
    /// The interval if it is bounded, or else the empty one.
    #[inline(always)]
    pub(in crate::number) fn defined(self) -> Self {
        self.defined_if(true)
    }

    /// The interval if it is bounded and in the domain, or else the empty one.
    #[inline(always)]
    pub(in crate::number) fn defined_if(self, in_domain: bool) -> Self {
        if in_domain && self.is_bounded() { self } else { Self::EMPTY }
    }
}

macro_rules! strict {
    ($($name:ident $function:ident)*) => {$(
        fn $name(&self) -> Self {
            on_set::strict::<elementary::$function, DoubleBall>(*self)
        }
    )*};
}

/// Directed rounding takes many instructions, so the operations stay out of line and keep models small.
impl Coefficient for Interval {
    type Context = ();

    strict!(
        cbrt Cbrt exp Exp ln Ln tan Tan asin Asin acos Acos atan Atan
        tanh Tanh asinh Asinh acosh Acosh atanh Atanh
    );

    #[inline(always)]
    fn from_f64((): &(), value: f64) -> Self {
        Self::point(value)
    }

    #[inline(never)]
    fn from_literal((): &(), literal: &Literal) -> Self {
        DoubleBall::from_literal(&(), literal).into()
    }

    fn from_value((): &(), value: &Value) -> Self {
        value.hull()
    }

    #[inline(always)]
    fn pi((): &()) -> Self {
        Self::PI
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        -self.defined()
    }

    #[inline(never)]
    fn add(&self, other: &Self) -> Self {
        self.defined() + other.defined()
    }

    #[inline(never)]
    fn sub(&self, other: &Self) -> Self {
        self.defined() - other.defined()
    }

    #[inline(never)]
    fn mul(&self, other: &Self) -> Self {
        dispatch(
            #[inline(always)]
            || self.defined() * other.defined(),
        )
    }

    #[inline(never)]
    fn div(&self, other: &Self) -> Self {
        dispatch(
            #[inline(always)]
            || self.defined() / other.defined_if(!other.contains(0.0)),
        )
    }

    #[inline(never)]
    fn recip(&self) -> Self {
        dispatch(
            #[inline(always)]
            || Self::point(1.0).div(self),
        )
    }

    #[inline(never)]
    fn sqr(&self) -> Self {
        dispatch(
            #[inline(always)]
            || self.defined().sqr(),
        )
    }

    #[inline(always)]
    fn mul_add(&self, factor: &Self, term: &Self) -> Self {
        self.mul(factor).add(term)
    }

    #[inline(never)]
    fn scale(&self, factor: f64) -> Self {
        dispatch(
            #[inline(always)]
            || self.defined() * factor,
        )
    }

    #[inline(never)]
    fn sqrt(&self) -> Self {
        dispatch(
            #[inline(always)]
            || self.defined_if(self.inf >= 0.0).sqrt(),
        )
    }

    fn powf(&self, exponent: &Self) -> Self {
        on_set::strict_powf::<DoubleBall>(*self, *exponent)
    }

    fn sin_cos(&self) -> (Self, Self) {
        on_set::strict_sin_cos::<DoubleBall>(*self)
    }

    fn atan2(&self, x: &Self) -> Self {
        on_set::strict_atan2::<DoubleBall>(*self, *x)
    }

    fn sinh_cosh(&self) -> (Self, Self) {
        on_set::strict_sinh_cosh::<DoubleBall>(*self)
    }

    #[inline]
    fn compare(&self, other: &Self) -> Option<Ordering> {
        if !(self.is_bounded() && other.is_bounded()) {
            None
        } else if self.sup < other.inf {
            Some(Ordering::Less)
        } else if self.inf > other.sup {
            Some(Ordering::Greater)
        } else {
            (self.inf == self.sup && self == other).then_some(Ordering::Equal)
        }
    }

    #[inline]
    fn hull(&self, other: &Self) -> Self {
        Self::hull(*self, *other).defined_if(self.is_bounded() && other.is_bounded())
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        self.is_bounded()
    }
}
