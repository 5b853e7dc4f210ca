//! Sine, cosine and tangent.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::series::{constant, reduce, sin_and_cos_minus_one};
use super::tables::{ANGLE_STEP, PI_BITS, SINES};
use super::{Function, ONE, UNIT, odd};
use crate::number::ball::Enclosure;
use crate::number::rational::{exact, expand};
use crate::number::rounding::power_of_two;
use crate::number::{Coefficient, DoubleBall, Interval};

/// Steps of `π / 64` in a quarter turn and in a whole one.
const QUARTER: i64 = 32;
const TURN: i64 = 128;

/// `steps π / 64 + rest`, up to whole turns. The rest of a point is less than 0.51 steps.
#[derive(Clone, Copy)]
struct Angle<B> {
    steps: i64,
    rest: B,
}

impl<B: Enclosure> Angle<B> {
    #[inline(always)]
    fn of(x: B) -> Self {
        if x.head().abs() <= power_of_two(30) {
            let (steps, rest) = reduce(x, ANGLE_STEP);
            Self { steps, rest }
        } else {
            let (steps, rest) = reduce_huge(x.into());
            Self { steps, rest: rest.into() }
        }
    }

    #[inline(always)]
    fn sin_cos(self) -> (B, B) {
        let (s, c) = (sine_of_steps::<B>(self.steps), sine_of_steps::<B>(self.steps + QUARTER));
        let (sin, cos_minus_one) = sin_and_cos_minus_one(self.rest);
        (s + c.mul_add(&sin, &(s * cos_minus_one)), c + (-s).mul_add(&sin, &(c * cos_minus_one)))
    }
}

#[inline(always)]
fn sine_of_steps<B: Enclosure>(steps: i64) -> B {
    let half_turn = steps & (2 * QUARTER - 1);
    let (high, low) = SINES[half_turn.min(2 * QUARTER - half_turn) as usize];
    let sign = if steps & (2 * QUARTER) == 0 { 1.0 } else { -1.0 };
    constant((sign * high, sign * low)).into()
}

/// Reduces in exact arithmetic, with enough of π for the largest double.
#[cold]
fn reduce_huge(x: DoubleBall) -> (i64, DoubleBall) {
    if !x.is_finite() {
        return (0, DoubleBall::UNDEFINED);
    }
    let pi = PI_BITS.iter().fold(IBig::ZERO, |high, &word| (high << 64) + word);
    let step = RBig::from_parts(pi, UBig::ONE << (64 * (PI_BITS.len() - 1) + 6));
    let centre = exact(x.high) + exact(x.low);
    let steps = (&centre / &step).round();
    let rest = expand(&(centre - step * &steps));
    // Fewer than 2^1030 steps, each short by less than 2^-1286.
    (steps % TURN, rest.widen(x.rad).widen(power_of_two(-256)))
}

/// The ends of an interval that is not much longer than a turn.
struct Arc<B> {
    from: Angle<B>,
    to: Angle<B>,
    /// Every whole number of steps in the interval is in `first..=first + span`, up to whole turns.
    first: i64,
    span: i64,
}

impl<B: Enclosure> Arc<B> {
    #[inline(always)]
    fn of(x: Interval) -> Option<Self> {
        let length = x.sup() - x.inf();
        if length > 7.0 {
            return None;
        }
        let (from, to) = (Angle::of(B::exactly(x.inf())), Angle::of(B::exactly(x.sup())));
        // The length gives the steps between the ends to within three, which settles the whole turns.
        let rough = (length * (1.0 / ANGLE_STEP.0)) as i64;
        let steps = rough + (to.steps - from.steps - rough + TURN / 2).rem_euclid(TURN) - TURN / 2;
        let (starts_after, ends_before) =
            (i64::from(from.rest.is_positive()), i64::from((-to.rest).is_positive()));
        Some(Self { from, to, first: from.steps + starts_after, span: steps - starts_after - ends_before })
    }

    /// Whether the interval may contain this many quarter turns, up to whole turns.
    #[inline(always)]
    fn meets(&self, quarters: i64) -> bool {
        (quarters * QUARTER - self.first).rem_euclid(TURN) <= self.span
    }

    /// The image of a wave with these values at the ends and its crest at `crest` quarter turns.
    #[inline(always)]
    fn wave(&self, from: Interval, to: Interval, crest: i64) -> Interval {
        let ends = from.hull(to).intersection(UNIT);
        Interval::between(
            if self.meets(crest + 2) { -1.0 } else { ends.inf() },
            if self.meets(crest) { 1.0 } else { ends.sup() },
        )
    }
}

#[inline(always)]
pub(super) fn sin_cos_kernel<B: Enclosure>(x: B) -> (B, B) {
    Angle::of(x).sin_cos()
}

/// The images of a non-empty interval.
#[inline(always)]
pub(super) fn sin_cos_image<B: Enclosure>(x: Interval) -> (Interval, Interval) {
    let Some(arc) = Arc::<B>::of(x) else { return (UNIT, UNIT) };
    let (from, to) = (sin_cos_at(x.inf(), arc.from), sin_cos_at(x.sup(), arc.to));
    (arc.wave(from.0, to.0, 1), arc.wave(from.1, to.1, 0))
}

#[inline(always)]
fn sin_cos_at<B: Enclosure>(x: f64, angle: Angle<B>) -> (Interval, Interval) {
    let (sin, cos) = angle.sin_cos();
    (odd(x, |_| sin.negated_if(x < 0.0).into()), if x == 0.0 { ONE } else { cos.into() })
}

pub(in crate::number) struct Tan;

impl Function for Tan {
    #[inline(always)]
    fn kernel<B: Enclosure>(x: B) -> B {
        let (sin, cos) = sin_cos_kernel(x);
        sin.over(cos)
    }

    #[inline(always)]
    fn image<B: Enclosure>(x: Interval) -> Interval {
        match Arc::<B>::of(x) {
            Some(arc) if !arc.meets(1) && !arc.meets(3) => {
                Interval::between(tan_at(x.inf(), arc.from).inf(), tan_at(x.sup(), arc.to).sup())
            }
            _ => Interval::ENTIRE,
        }
    }
}

#[inline(always)]
fn tan_at<B: Enclosure>(x: f64, angle: Angle<B>) -> Interval {
    let (sin, cos) = angle.sin_cos();
    let tan = sin.over(cos).negated_if(x < 0.0);
    odd(x, |_| tan.into())
}
