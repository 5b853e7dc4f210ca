//! The exact value of a literal.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use proc_macro2::Literal;

use super::Form;
use super::cursor::{Parsed, mistake};
use crate::limits;

pub fn is_integer_type(name: &str) -> bool {
    name.strip_prefix(['u', 'i']).is_some_and(|size| ["8", "16", "32", "64", "128", "size"].contains(&size))
}

pub fn number(token: Literal) -> Parsed<Form> {
    let span = token.span();
    let too_long =
        || mistake(span, format!("a literal and its exponent have at most {} digits", limits::DIGITS));
    if token.to_string().len() > limits::DIGITS {
        return too_long();
    }
    let literal = syn::Lit::new(token);
    let (digits, integer) = match &literal {
        syn::Lit::Int(literal) => (literal.base10_digits(), true),
        syn::Lit::Float(literal) => (literal.base10_digits(), false),
        _ => return mistake(span, "expected a number; write it without quotes, and it is taken exactly"),
    };
    let suffix = literal.suffix();
    if !(matches!(suffix, "" | "f32" | "f64") || is_integer_type(suffix)) {
        return mistake(span, format!("a product needs its `*`: write `{digits} * {suffix}`"));
    }
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (Ok(mantissa), Ok(exponent)) =
        (format!("{whole}{fraction}").parse::<IBig>(), exponent.parse::<i16>())
    else {
        return too_long();
    };
    if usize::from(exponent.unsigned_abs()) > limits::DIGITS {
        return too_long();
    }
    let exponent = isize::from(exponent) - fraction.len() as isize;
    let power = UBig::from(10u8).pow(exponent.unsigned_abs());
    let value = if exponent < 0 { RBig::from_parts(mantissa, power) } else { RBig::from(mantissa * power) };
    Ok(Form::Number(value, integer && !suffix.starts_with('f')))
}
