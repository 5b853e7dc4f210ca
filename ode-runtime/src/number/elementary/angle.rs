//! The angle of a point, and the inverse circular functions.

use super::series::{arctangent, constant};
use super::tables::ARCTANGENTS;
use super::{
    Function, NOT_NEGATIVE, PI, TINY, UNIT, ZERO, exponent, minus_one, nearest_integer, rising, rising_odd,
};
use crate::number::ball::Enclosure;
use crate::number::{DoubleBall, Interval};

const HALF_PI: DoubleBall = DoubleBall { high: 0.5 * PI.high, low: 0.5 * PI.low, rad: 0.5 * PI.rad };
const RIGHT_ANGLE: Interval = Interval::between(HALF_PI.high, HALF_PI.high.next_up());

/// The angle of `(x, y)`, continued from `[0, π]` to just outside. The head of `y` is not negative.
#[inline(always)]
fn upper_angle<B: Enclosure>(y: B, x: B) -> B {
    let e = exponent(y.head().max(x.head().abs()));
    let (left, y, x) = (x.head() < 0.0, y.shifted(-e), x.shifted(-e));
    let x = x.negated_if(left);
    let steep = y.head() > x.head();
    let (y, x) = if steep { (x, y) } else { (y, x) };

    // Turn the point back by atan c, for the node c nearest to its slope.
    let j = nearest_integer(y.head() / x.head(), 32.0);
    let c = B::exactly(j / 32.0);
    let (across, along) = (x.mul_add(&-c, &y), y.mul_add(&c, &x));
    let (Some(&node), true) = (ARCTANGENTS.get(j as i64 as usize), along.is_positive()) else {
        return B::undefined();
    };
    let angle = arctangent(across.over(along), false) + B::from(constant(node));
    match (steep, left) {
        (false, false) => angle,
        (false, true) => B::from(PI) - angle,
        (true, _) => B::from(HALF_PI) - angle.negated_if(left),
    }
}

/// Undefined on the cut at `±π`.
#[inline(always)]
pub(super) fn atan2_kernel<B: Enclosure>(y: B, x: B) -> B {
    let below = y.head() < 0.0;
    let y = y.negated_if(below);
    if y.is_positive() || x.is_positive() { upper_angle(y, x).negated_if(below) } else { B::undefined() }
}

/// The angles of the points other than the origin, where the cut has the angle `π`.
#[inline(always)]
pub(super) fn atan2_image<B: Enclosure>(y: Interval, x: Interval) -> Interval {
    if y.inf() < 0.0 && y.sup() >= 0.0 && x.inf() < 0.0 {
        return Interval::PI.hull(-Interval::PI);
    }
    let mut image = Interval::EMPTY;
    for below in [false, true] {
        let half = if below { -y } else { y }.intersection(NOT_NEGATIVE);
        if !(half.is_empty() || (half == ZERO && (below || x == ZERO))) {
            let angles = upper_image::<B>(half, x);
            image = image.hull(if below { -angles } else { angles });
        }
    }
    image
}

/// The angles in a box of the upper half-plane that is more than the origin.
#[inline(always)]
fn upper_image<B: Enclosure>(y: Interval, x: Interval) -> Interval {
    // The angle falls with x. It rises with y on the right, and falls on the left.
    let least = match (y.sup(), x.sup()) {
        (0.0, 0.0) => Interval::PI,
        (top, right) => angle_at::<B>(if right > 0.0 { y.inf() } else { top }, right),
    };
    let greatest = match (y.sup(), x.inf()) {
        (0.0, 0.0) => ZERO,
        (top, left) => angle_at::<B>(if left < 0.0 { y.inf() } else { top }, left),
    };
    Interval::between(least.inf(), greatest.sup())
}

/// The angle or its limit, for `y >= 0`. The two are neither both zero nor both infinite.
#[inline(always)]
fn angle_at<B: Enclosure>(y: f64, x: f64) -> Interval {
    if y == 0.0 || x.is_infinite() {
        if x > 0.0 { ZERO } else { Interval::PI }
    } else if y.is_infinite() {
        RIGHT_ANGLE
    } else if x > 0.0 && y / x < TINY {
        let slope = Interval::point(y) / x;
        Interval::between(slope.inf().next_down().max(0.0), slope.sup())
    } else {
        let angle: Interval = upper_angle(B::exactly(y), B::exactly(x)).into();
        angle.intersection(Interval::PI.hull(ZERO))
    }
}

/// `√(1 - x²)`, without cancellation, and exactly zero at `±1`.
#[inline(always)]
fn other_leg<B: Enclosure>(x: B) -> B {
    (-minus_one(x)).root() * (-minus_one(-x)).root()
}

pub(in crate::number) struct Atan;

impl Function for Atan {
    #[inline(always)]
    fn kernel<B: Enclosure>(x: B) -> B {
        atan2_kernel(x, B::exactly(1.0))
    }

    #[inline(always)]
    fn image<B: Enclosure>(x: Interval) -> Interval {
        rising_odd::<Self, B>(x, f64::INFINITY, RIGHT_ANGLE)
    }
}

pub(in crate::number) struct Asin;

impl Function for Asin {
    const DOMAIN: Interval = UNIT;

    #[inline(always)]
    fn kernel<B: Enclosure>(x: B) -> B {
        atan2_kernel(x, other_leg(x))
    }

    #[inline(always)]
    fn image<B: Enclosure>(x: Interval) -> Interval {
        rising_odd::<Self, B>(x, 1.0, RIGHT_ANGLE)
    }
}

pub(in crate::number) struct Acos;

impl Function for Acos {
    const DOMAIN: Interval = UNIT;

    #[inline(always)]
    fn kernel<B: Enclosure>(x: B) -> B {
        upper_angle(other_leg(x), x)
    }

    #[inline(always)]
    fn image<B: Enclosure>(x: Interval) -> Interval {
        rising(
            -x,
            #[inline(always)]
            |x| if x == -1.0 { ZERO } else { Self::kernel(B::exactly(-x)).into() },
        )
    }
}
