//! Closed intervals of real numbers.

mod coefficient;
mod functions;
mod text;

// The manifest has the same condition on the dependency.
#[cfg(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
))]
#[path = "with_inari.rs"]
mod arithmetic;
#[cfg(not(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
)))]
#[path = "portable.rs"]
mod arithmetic;

use std::f64::consts::PI;
use std::ops::Neg;

use super::NumberError;
use super::directed::add_up;
use super::operators::operators;

/// A closed set of real numbers between two doubles, which may be empty or unbounded.
///
/// An operation gives an interval that contains its result for all members of its arguments. As in the
/// set-based flavour of IEEE 1788, members outside its domain are ignored.
///
/// ```
/// use ode_runtime::Interval;
///
/// let x: Interval = "[0.1, 4]".parse()?;
/// assert_eq!(format!("{:.3}", x.sqrt() + 1.0), "[1.316, 3.000]");
/// # Ok::<(), ode_runtime::NumberError>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    /// Either `inf <= sup`, `inf < ∞` and `sup > -∞`, or the pair is `(∞, -∞)` for the empty set. Never NaN.
    /// A zero may have either sign.
    inf: f64,
    sup: f64,
}

impl Eq for Interval {}

impl Interval {
    /// The set without members.
    pub const EMPTY: Self = Self::between(f64::INFINITY, f64::NEG_INFINITY);
    /// All real numbers.
    pub const ENTIRE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    /// The tightest interval around π.
    pub const PI: Self = Self::between(PI, PI.next_up());

    /// The numbers from `inf` to `sup`, which mean their binary values. Parse text for decimal bounds.
    ///
    /// # Errors
    ///
    /// If a bound is NaN, the bounds are reversed, or both are the same infinity.
    pub fn new(inf: f64, sup: f64) -> Result<Self, NumberError> {
        if inf.is_nan() || sup.is_nan() {
            Err(NumberError::NotANumber)
        } else if inf > sup {
            Err(NumberError::Reversed)
        } else if inf == f64::INFINITY || sup == f64::NEG_INFINITY {
            Err(NumberError::NotFinite)
        } else {
            Ok(Self { inf, sup })
        }
    }

    /// The binary value of `value` alone. Empty for NaN and the infinities, which are no real numbers.
    #[inline(always)]
    pub const fn point(value: f64) -> Self {
        if value.is_finite() { Self::between(value, value) } else { Self::EMPTY }
    }

    /// For bounds that are known to keep the invariant.
    #[inline(always)]
    pub(super) const fn between(inf: f64, sup: f64) -> Self {
        Self { inf, sup }
    }

    /// The lower bound: `∞` for the empty set, and `-0.0` for zero.
    #[inline(always)]
    pub fn inf(self) -> f64 {
        -(0.0 - self.inf)
    }

    /// The upper bound: `-∞` for the empty set, and `0.0` for zero.
    #[inline(always)]
    pub fn sup(self) -> f64 {
        self.sup + 0.0
    }

    /// The double nearest to the midpoint. NaN if empty, zero if entire, and `±f64::MAX` for a half-line.
    #[inline(always)]
    pub fn mid(self) -> f64 {
        let sum = self.inf + self.sup;
        if sum.is_finite() {
            0.5 * sum + 0.0
        } else if self == Self::ENTIRE {
            0.0
        } else {
            (0.5 * self.inf + 0.5 * self.sup).clamp(f64::MIN, f64::MAX)
        }
    }

    /// The least radius around [`Self::mid`] that covers the interval. NaN if empty.
    #[inline(always)]
    pub fn rad(self) -> f64 {
        let mid = self.mid();
        greater(add_up(mid, -self.inf), add_up(self.sup, -mid)).abs()
    }

    /// The width, rounded up. NaN if empty.
    #[inline(always)]
    pub fn wid(self) -> f64 {
        if self.is_empty() { f64::NAN } else { add_up(self.sup, -self.inf).abs() }
    }

    /// The greatest absolute value. NaN if empty.
    #[inline(always)]
    pub fn mag(self) -> f64 {
        if self.is_empty() { f64::NAN } else { greater(self.inf.abs(), self.sup.abs()) }
    }

    /// The least absolute value. NaN if empty.
    #[inline(always)]
    pub fn mig(self) -> f64 {
        if self.is_empty() { f64::NAN } else { greater(greater(self.inf, -self.sup), 0.0) }
    }

    /// Whether there are no members.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.inf > self.sup
    }

    /// Whether both bounds are finite, which those of the empty set are not.
    #[inline(always)]
    pub fn is_bounded(self) -> bool {
        self.inf.is_finite() && self.sup.is_finite()
    }

    /// Whether the binary value of `value` is a member. NaN and the infinities never are.
    #[inline(always)]
    pub fn contains(self, value: f64) -> bool {
        value.is_finite() && self.inf <= value && value <= self.sup
    }

    /// Whether every member is in `other`. True of the empty set.
    #[inline(always)]
    pub fn subset(self, other: Self) -> bool {
        other.inf <= self.inf && self.sup <= other.sup
    }

    /// Whether every member is in the interior of `other`. True of the empty set.
    #[inline(always)]
    pub fn interior(self, other: Self) -> bool {
        let above = other.inf < self.inf || other.inf == f64::NEG_INFINITY;
        let below = self.sup < other.sup || other.sup == f64::INFINITY;
        self.is_empty() || (above && below)
    }

    /// The common members.
    #[inline(always)]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        let common = Self::between(greater(self.inf, other.inf), lesser(self.sup, other.sup));
        if common.is_empty() { Self::EMPTY } else { common }
    }

    /// The least interval that contains both.
    #[inline(always)]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self::between(lesser(self.inf, other.inf), greater(self.sup, other.sup))
    }

    /// The absolute values.
    #[inline(always)]
    #[must_use]
    pub fn abs(self) -> Self {
        if self.is_empty() { self } else { Self::between(self.mig(), self.mag()) }
    }

    /// The lesser of a member of each.
    #[inline(always)]
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// The greater of a member of each.
    #[inline(always)]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::between(greater(self.inf, other.inf), greater(self.sup, other.sup))
    }

    /// The squares. Unlike `x * x`, never negative.
    #[inline(always)]
    #[must_use]
    pub fn sqr(self) -> Self {
        self.abs() * self.abs()
    }

    /// The square roots of the members that are not negative.
    #[inline(always)]
    #[must_use]
    pub fn sqrt(self) -> Self {
        arithmetic::sqrt(self)
    }

    /// The reciprocals of the members other than zero.
    #[inline(always)]
    #[must_use]
    pub fn recip(self) -> Self {
        1.0 / self
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::between(-self.sup, -self.inf)
    }
}

operators!(Interval, Interval::point, arithmetic);

/// One instruction, where `f64::max` spends more on NaN, which no bound is.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
