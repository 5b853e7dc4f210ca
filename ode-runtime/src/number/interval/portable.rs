//! Tightest interval arithmetic on any target.

use crate::number::Interval;
use crate::number::directed::{add_down, add_up, div_down, div_up, mul_down, mul_up};

#[inline(always)]
pub(super) fn add(&x: &Interval, &y: &Interval) -> Interval {
    if x.is_empty() || y.is_empty() {
        return Interval::EMPTY;
    }
    Interval::between(add_down(x.inf, y.inf), add_up(x.sup, y.sup))
}

#[inline(always)]
pub(super) fn sub(x: &Interval, &y: &Interval) -> Interval {
    add(x, &-y)
}

#[inline(always)]
pub(super) fn mul(&x: &Interval, &y: &Interval) -> Interval {
    if x.is_empty() || y.is_empty() {
        return Interval::EMPTY;
    }
    // Arrange that y is not negative, unless both have zero inside.
    let (x, y) = if y.inf < 0.0 && y.sup > 0.0 { (y, x) } else { (x, y) };
    let (x, y) = if y.sup <= 0.0 { (-x, -y) } else { (x, y) };
    if y.inf < 0.0 {
        return Interval::between(
            mul_down(x.inf, y.sup).min(mul_down(x.sup, y.inf)),
            mul_up(x.inf, y.inf).max(mul_up(x.sup, y.sup)),
        );
    }
    // The product rises with x, and a larger y moves it away from zero.
    Interval::between(
        mul_down(x.inf, if x.inf < 0.0 { y.sup } else { y.inf }),
        mul_up(x.sup, if x.sup > 0.0 { y.sup } else { y.inf }),
    )
}

#[inline(always)]
pub(super) fn div(&x: &Interval, &y: &Interval) -> Interval {
    let zero = Interval::point(0.0);
    if x.is_empty() || y.is_empty() || y == zero {
        return Interval::EMPTY;
    }
    let (x, y) = if y.sup <= 0.0 { (-x, -y) } else { (x, y) };
    if y.inf < 0.0 {
        return if x == zero { zero } else { Interval::ENTIRE };
    }
    // The quotient rises with x, and a smaller y moves it away from zero. Neither 0/0 nor ∞/∞ is chosen.
    Interval::between(
        div_down(x.inf, if x.inf < 0.0 { y.inf } else { y.sup }),
        div_up(x.sup, if x.sup > 0.0 { y.inf } else { y.sup }),
    )
}

#[inline(always)]
pub(super) fn sqrt(x: Interval) -> Interval {
    if x.sup < 0.0 {
        return Interval::EMPTY;
    }
    let (least, greatest) = (x.inf.max(0.0), x.sup);
    let (inf, sup) = (least.sqrt(), greatest.sqrt());
    // A product exceeds a double exactly if its upward rounding does, and likewise downward.
    Interval::between(
        if mul_up(inf, inf) > least { inf.next_down() } else { inf },
        if mul_down(sup, sup) < greatest { sup.next_up() } else { sup },
    )
}
