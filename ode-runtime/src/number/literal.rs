//! Rational constants of a model.

/// A rational number that the macro folded, with its expansion in doubles worked out at compile time.
#[derive(Clone, Copy, Debug)]
pub struct Literal {
    /// The nearest double.
    pub high: f64,
    /// The double nearest to what `high` leaves.
    pub low: f64,
    /// At least `|exact - high - low|`, and zero only if that is.
    pub error: f64,
    /// The number itself, as `"-8/3"` or `"28"`, for types with more than two words.
    pub exact: &'static str,
}
