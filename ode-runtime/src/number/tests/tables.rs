//! Recomputes the constants.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Big, big, rational};
use crate::number::elementary::tables::*;
use crate::number::rational::{exact, expand};

fn number(value: f64) -> Big {
    big(&exact(value), 300)
}

fn pair(value: &RBig) -> Pair {
    let words = expand(value);
    (words.high, words.low)
}

#[track_caller]
fn check(table: &[Pair], entry: impl Fn(f64) -> Big) {
    for (j, found) in table.iter().enumerate() {
        // Rounding to fewer bits than were computed recovers exact entries such as sin(π / 2).
        assert_eq!(*found, pair(&rational(&entry(j as f64).with_precision(250).value())), "entry {j}");
    }
}

#[test]
fn tables_are_correctly_rounded() {
    let (pi, ln_2) = (Big::pi(300), number(2.0).ln());
    check(&[PI], |_| pi.clone());
    check(&[LN_2], |_| ln_2.clone());
    check(&INVERSE_FACTORIALS, |j| (1..=j as u8).fold(number(1.0), |value, i| value / number(i.into())));
    check(&INVERSE_ODDS, |j| number(1.0) / number(2.0 * j + 1.0));
    check(&ROOTS_OF_TWO, |j| (&ln_2 * number(j / 64.0)).exp());
    check(&LOGARITHMS, |j| number(0.75 + j / 32.0).ln());
    check(&SINES, |j| (&pi * number(j / 64.0)).sin());
    check(&ARCTANGENTS, |j| number(j / 32.0).atan());
    for ((step, rest), whole) in [(EXP_STEP, &ln_2), (ANGLE_STEP, &pi)] {
        let value = rational(whole) / exact(64.0);
        assert_eq!((step, rest), (pair(&value).0, pair(&(value - exact(step)))));
    }
}

#[test]
fn the_long_pi_is_truncated() {
    let stored = PI_BITS.iter().fold(IBig::ZERO, |high, &word| (high << 64) + word);
    assert_eq!(stored, rational(&(Big::pi(1400) << 1280)).floor());
}
