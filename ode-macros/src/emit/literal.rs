//! Printing exact constants.

use dashu_base::Abs;
use dashu_ratio::RBig;
use proc_macro2::TokenStream;
use quote::quote;

/// A rational with its expansion in doubles.
pub fn literal(value: &RBig) -> TokenStream {
    let exact = value.to_string();
    if value.to_f64().value().is_infinite() {
        let sign = if *value < RBig::ZERO { -1.0 } else { 1.0 };
        return quote!(__rt::Literal { high: #sign * f64::INFINITY, low: 0.0, error: f64::INFINITY, exact: #exact });
    }
    // Each remainder is exact, so `error` bounds the truth however the two words were rounded.
    let mut rest = value.clone();
    let [high, low] = [(); 2].map(|()| {
        let word = rest.to_f64().value();
        rest -= RBig::try_from(word).unwrap_or_default();
        word
    });
    let rest = rest.abs();
    let mut error = rest.to_f64().value();
    while RBig::try_from(error).is_ok_and(|bound| bound < rest) {
        error = error.next_up();
    }
    quote!(__rt::Literal { high: #high, low: #low, error: #error, exact: #exact })
}
