//! Numbers mean what they say.

use ode_runtime::prelude::*;

use crate::reference::field;

/// Checks that each constant is the double nearest to `$text`, and its tightest enclosure.
macro_rules! check {
    ($($value:expr => $text:literal,)*) => {{
        ode! { Constants { const ALL = [$($value),*]; state x[ALL.len()]; d(x) = ALL; } }
        let sets = [$($text.parse::<Interval>().unwrap()),*];
        let points = [$($text.parse::<f64>().unwrap()),*];
        assert_eq!(field(&Constants::default(), &points).0, points);
        assert_eq!(field(&Constants::default(), &sets).0, sets);
    }};
}

#[test]
fn every_form_of_literal() {
    check! {
    0.1 => "0.1",
    -1_000.25e-2 => "-10.0025",
    1. => "1",
    1E+23 => "1e23",
    0xff => "255",
    0b101u8 => "5",
    0.1f32 => "0.1",
    9007199254740993 => "9007199254740993",
    9007199254740993.000000000000000000001 => "9007199254740993.000000000000000000001",
    1.00000000000000011102230246251565 => "1.00000000000000011102230246251565",
    1.7976931348623157e308 => "1.7976931348623157e308",
    }
}

#[test]
fn subnormal_literals_are_enclosed_to_one_more_double() {
    ode! { Tiny { state x[3]; d(x) = [2.2250738585072011e-308, 3e-324, 1e-400]; } }
    let tightest =
        ["2.2250738585072011e-308", "3e-324", "1e-400"].map(|text| text.parse::<Interval>().unwrap());
    assert_eq!(field(&Tiny::default(), &[0.0; 3]).0, [f64::MIN_POSITIVE.next_down(), 5e-324, 0.0]);
    for (found, wanted) in field(&Tiny::default(), &tightest).0.iter().zip(tightest) {
        assert!([wanted.inf(), wanted.inf().next_down()].contains(&found.inf()));
        assert!([wanted.sup(), wanted.sup().next_up()].contains(&found.sup()));
    }
}

#[test]
fn constants_fold_exactly() {
    check! {
        0.1 + 0.2 - 0.3 => "0",
        1 / 3 * 3 => "1",
        7 / 2 => "3.5",
        (7 / 2) as usize => "3",
        (-7 / 2) as i32 => "-4",
        (7 / 2) as f64 => "3.5",
        -7 % 3 => "2",
        1e300 * 1e-300 + 1e-30 - 1 => "1e-30",
        4_000_000_000 * 4_000_000_000 + 1 => "16000000000000000001",
        powi(0.1, 20) => "1e-20",
        powi(-2, -3) => "-0.125",
        max(0.3, 1 / 4) + abs(-2) + min(3, 4) => "5.3",
    }
}

#[test]
fn constants_and_defaults_keep_their_digits_in_double_doubles() {
    ode! { Thirds { state x; param p = 8 / 3; d(x) = p - 0.1 + pi; } }
    let solver = Taylor::new(&Thirds::default()).precision::<DoubleDouble>();
    let run = solver.solve(["-5.70825932025645990512931004994616955086"], 0, 1).unwrap();
    assert!(run.state().x().to_f64().abs() < 1e-30);
}

#[test]
fn factors_that_overflow_together_give_no_finite_enclosure_that_is_wrong() {
    ode! { Far { state x, y; d(x) = (2e154 * x) * (1e154 * y); d(y) = (1e-200 * x) * (1e-200 * y); } }
    let (sets, _) = field(&Far::default(), &["0.5".parse::<Interval>().unwrap(); 2]);
    assert!(
        !(sets[0].inf() > 5e307 || sets[0].sup() < 5e307)
            || !ode_runtime::__private::Coefficient::is_finite(&sets[0])
    );
    assert!(sets[1].inf() <= 0.0 && 0.0 < sets[1].sup() && sets[1].sup() < 1e-300);
}
