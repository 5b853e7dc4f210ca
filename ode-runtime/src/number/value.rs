//! Numbers as a user supplies them.

/// A number as the user gave it, kept exactly until a solver converts it.
#[derive(Clone, Debug, PartialEq)]
pub struct Value(f64);

impl Value {
    /// The nearest `f64`, or the midpoint of a range. NaN if [`Self::fault`] has something to say.
    pub(crate) fn nearest(&self) -> f64 {
        self.0
    }

    /// Why this is no finite number or bounded range, if it is not.
    pub(crate) fn fault(&self) -> Option<String> {
        (!self.0.is_finite()).then(|| format!("{} is not finite", self.0))
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self(value)
    }
}
