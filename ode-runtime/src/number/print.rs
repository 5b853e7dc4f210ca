//! Writing exact numbers in decimal, rounded in a chosen direction.

use std::fmt::{self, Alignment, Formatter, Write};

use dashu_base::{Abs, EstimatedLog2, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// How to write a number.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Whether to use an exponent always. Otherwise only extreme numbers without a precision get one.
    pub scientific: bool,
    /// Digits after the point.
    pub precision: Option<usize>,
    /// The most significant digits to write if there is no precision.
    pub digits: usize,
    /// Whether a number that is not negative gets a sign.
    pub plus: bool,
}

impl Style {
    pub(super) fn of(formatter: &Formatter<'_>, scientific: bool, digits: usize) -> Self {
        Self { scientific, precision: formatter.precision(), digits, plus: formatter.sign_plus() }
    }

    /// The text of `value`, with `round` deciding the last digit.
    pub(super) fn write(self, value: &RBig, round: fn(&RBig) -> IBig) -> String {
        let mut exponent = decimal_exponent(value);
        let scientific = self.scientific || (self.precision.is_none() && !(-5..16).contains(&exponent));
        let shift = if scientific { exponent } else { 0 };
        let decimals = self.precision.unwrap_or((self.digits as isize - 1 + shift - exponent) as usize);
        let rounded = round(&(value * power_of_ten(decimals as isize - shift)));
        let sign = if rounded < IBig::ZERO {
            "-"
        } else if self.plus {
            "+"
        } else {
            ""
        };

        let mut digits = rounded.unsigned_abs().to_string();
        digits.insert_str(0, &"0".repeat((decimals + 1).saturating_sub(digits.len())));
        if scientific && digits.len() > decimals + 1 {
            // Rounding carried 9.99… over to 10.00….
            digits.pop();
            exponent += 1;
        }
        let (integer, fraction) = digits.split_at(digits.len() - decimals);
        let fraction = if self.precision.is_some() { fraction } else { fraction.trim_end_matches('0') };
        let point = if fraction.is_empty() { "" } else { "." };
        let suffix = if scientific { format!("e{exponent}") } else { String::new() };
        format!("{sign}{integer}{point}{fraction}{suffix}")
    }
}

/// Fills `text` to the formatter's width. [`Formatter::pad`] would cut it off at the precision.
pub(super) fn pad(formatter: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let room = formatter.width().unwrap_or(0).saturating_sub(text.len());
    let before = match formatter.align() {
        Some(Alignment::Left) => 0,
        Some(Alignment::Center) => room / 2,
        Some(Alignment::Right) | None => room,
    };
    let fill = formatter.fill();
    (0..before).try_for_each(|_| formatter.write_char(fill))?;
    formatter.write_str(text)?;
    (before..room).try_for_each(|_| formatter.write_char(fill))
}

/// The `e` with `10^e <= |value| < 10^(e + 1)`, or zero for zero.
fn decimal_exponent(value: &RBig) -> isize {
    if value.is_zero() {
        return 0;
    }
    let size = value.clone().abs();
    let mut exponent = (size.log2_bounds().0 * std::f32::consts::LOG10_2) as isize - 2;
    while power_of_ten(exponent + 1) <= size {
        exponent += 1;
    }
    exponent
}

fn power_of_ten(exponent: isize) -> RBig {
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs()));
    if exponent < 0 { RBig::ONE / power } else { power }
}
