//! Lists of numbers as a user supplies them.

use crate::number::Value;

/// A list of numbers: an array, slice or vector of anything that converts to a [`Value`].
#[diagnostic::on_unimplemented(
    note = "pass an array, slice or `Vec` of `f64`, integers, `Interval` or decimal text, such as `[1.0, 0.0]`"
)]
pub trait IntoValues {
    /// The numbers, exactly as given.
    fn into_values(self) -> Vec<Value>;
}

impl<V: Into<Value>, const N: usize> IntoValues for [V; N] {
    fn into_values(self) -> Vec<Value> {
        self.into_iter().map(Into::into).collect()
    }
}

impl<V: Into<Value>> IntoValues for Vec<V> {
    fn into_values(self) -> Vec<Value> {
        self.into_iter().map(Into::into).collect()
    }
}

impl<V: Into<Value> + Clone> IntoValues for &[V] {
    fn into_values(self) -> Vec<Value> {
        self.iter().cloned().map(Into::into).collect()
    }
}

impl<V: Into<Value> + Clone, const N: usize> IntoValues for &[V; N] {
    fn into_values(self) -> Vec<Value> {
        self.as_slice().into_values()
    }
}

impl<V: Into<Value> + Clone> IntoValues for &Vec<V> {
    fn into_values(self) -> Vec<Value> {
        self.as_slice().into_values()
    }
}

#[cfg(feature = "nalgebra")]
mod vectors {
    use nalgebra::{Dim, RawStorage, Vector};

    use super::{IntoValues, Value};

    impl<V: Into<Value> + Clone, D: Dim, S: RawStorage<V, D>> IntoValues for &Vector<V, D, S> {
        fn into_values(self) -> Vec<Value> {
            self.iter().cloned().map(Into::into).collect()
        }
    }

    impl<V: Into<Value> + Clone, D: Dim, S: RawStorage<V, D>> IntoValues for Vector<V, D, S> {
        fn into_values(self) -> Vec<Value> {
            (&self).into_values()
        }
    }
}
