//! The elementary functions, for balls and intervals alike.
//!
//! A function has a *kernel*, which is a series summed in ball arithmetic: it bounds its own roundings, and
//! it encloses the function on any ball or else is undefined. A narrow ball goes straight through it. The
//! function also has an *image* of an interval, which calls the kernel at the ends. Wide balls use the image
//! with kernels in one double, and [`Interval`] with kernels in two.

mod angle;
mod circular;
mod exponential;
mod logarithm;
pub(super) mod on_ball;
pub(super) mod on_set;
mod power;
mod series;
pub(super) mod tables;

pub(super) use angle::{Acos, Asin, Atan};
pub(super) use circular::Tan;
pub(super) use exponential::{Exp, Tanh};
pub(super) use logarithm::{Acosh, Asinh, Atanh, Ln};
pub(super) use power::Cbrt;

use super::ball::Enclosure;
use super::rounding::power_of_two;
use super::{DoubleBall, Interval};

pub(super) const PI: DoubleBall = series::constant(tables::PI);

const NOT_NEGATIVE: Interval = Interval::between(0.0, f64::INFINITY);
const UNIT: Interval = Interval::between(-1.0, 1.0);
const ZERO: Interval = Interval::point(0.0);
const ONE: Interval = Interval::point(1.0);

/// A function of one argument with one result.
pub(super) trait Function {
    /// The closure of the domain. The function is unbounded toward any point that this adds.
    const DOMAIN: Interval = Interval::ENTIRE;
    /// Whether the function is smooth at zero, so that a small ball there counts as narrow.
    const SMOOTH_AT_ZERO: bool = true;

    fn kernel<B: Enclosure>(x: B) -> B;

    /// Encloses the values on a non-empty part of [`Self::DOMAIN`].
    fn image<B: Enclosure>(x: Interval) -> Interval;
}

/// The image of a rising function, from enclosures of its value or limit at a point.
#[inline(always)]
fn rising(x: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    let lower = at(x.inf());
    Interval::between(lower.inf(), if x.inf() == x.sup() { lower.sup() } else { at(x.sup()).sup() })
}

/// Encloses a limit of `∞`, or a value that overflows.
const BEYOND: Interval = Interval::between(f64::MAX, f64::INFINITY);

/// Below this size, `|x|³` is less than the distance from `x` to the next double.
const TINY: f64 = power_of_two(-30);

/// The value at `x` of an odd function with `|f(x) - x| <= |x|³` near zero, given that at `|x|`.
///
/// Kernels would do near zero too, but their floor would swamp the smallest numbers.
#[inline(always)]
fn odd(x: f64, at: impl FnOnce(f64) -> Interval) -> Interval {
    let size = x.abs();
    let value = if size >= TINY {
        at(size)
    } else if size > 0.0 {
        Interval::between(size.next_down(), size.next_up())
    } else {
        ZERO
    };
    if x < 0.0 { -value } else { value }
}

/// The image of a rising function that suits [`odd`], and has the limit `last` at the `end` of its domain.
#[inline(always)]
fn rising_odd<F: Function, B: Enclosure>(x: Interval, end: f64, last: Interval) -> Interval {
    rising(
        x,
        #[inline(always)]
        |x| {
            odd(
                x,
                #[inline(always)]
                |x| if x == end { last } else { F::kernel(B::exactly(x)).into() },
            )
        },
    )
}

/// `x - 1`, without any error where it cancels (Sterbenz's lemma).
#[inline(always)]
fn minus_one<B: Enclosure>(x: B) -> B {
    if (0.5..=2.0).contains(&x.head()) { x.with_head(x.head() - 1.0) } else { x - 1.0 }
}

/// The `e` with `2^e <= |x| < 2^(e + 1)`, for a finite `x` other than zero.
#[inline(always)]
fn exponent(x: f64) -> i32 {
    let bits = x.abs().to_bits();
    if bits >> 52 == 0 { -1011 - bits.leading_zeros() as i32 } else { (bits >> 52) as i32 - 1023 }
}

/// The integer nearest to `x y`, if that is below `2^51` in size.
#[inline(always)]
fn nearest_integer(x: f64, y: f64) -> f64 {
    const SHIFT: f64 = 1.5 * power_of_two(52);
    x.mul_add(y, SHIFT) - SHIFT
}
