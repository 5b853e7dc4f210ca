//! Intervals as text, rounded outward in both directions.

use std::fmt::{self, Debug, Display, Formatter, LowerExp};
use std::str::FromStr;

use dashu_ratio::RBig;

use super::Interval;
use crate::number::NumberError;
use crate::number::parse::{self, Bound};
use crate::number::print::{Style, pad};
use crate::number::rational::{exact, round_down, round_up};

/// Reads `15`, `8/3`, `1e-3`, `[14.9, 15.1]`, `[0, inf]`, `[empty]` or `[entire]` as the tightest interval
/// around the exact set.
impl FromStr for Interval {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let round = |bound, direction: fn(&RBig) -> f64| match bound {
            Bound::MinusInfinity => f64::NEG_INFINITY,
            Bound::Finite(value) => direction(&value),
            Bound::PlusInfinity => f64::INFINITY,
        };
        Ok(match parse::range(text)? {
            Some((lower, upper)) => Self::between(round(lower, round_down), round(upper, round_up)),
            None => Self::EMPTY,
        })
    }
}

impl Interval {
    fn write(self, formatter: &mut Formatter<'_>, scientific: bool) -> fmt::Result {
        if self.is_empty() {
            return pad(formatter, "[empty]");
        }
        if self == Self::ENTIRE {
            return pad(formatter, "[entire]");
        }
        let style = Style::of(formatter, scientific, 17);
        let write = |bound: f64, round| {
            if bound.is_finite() { style.write(&exact(bound), round) } else { bound.to_string() }
        };
        pad(formatter, &format!("[{}, {}]", write(self.inf, RBig::floor), write(self.sup, RBig::ceil)))
    }
}

/// Writes bounds that contain the interval, with up to 17 digits or with the given number of decimals.
impl Display for Interval {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.write(formatter, false)
    }
}

/// Like `Display`, with exponents.
impl LowerExp for Interval {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.write(formatter, true)
    }
}

/// The same as `Display`, so that a printed list of intervals is an enclosure too.
impl Debug for Interval {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.write(formatter, false)
    }
}
