//! Ordinary differential equations, differentiated at compile time.

mod number;

mod series;

mod model;

mod linear;

mod run;

mod solve;

pub use model::{IntoValues, Model, ModelError, Named, Parameter};
pub use number::Real;
pub use number::{DoubleDouble, Interval, NumberError, Value};
pub use run::{Error, ErrorKind, Stats};
pub use solve::{Event, Method, Run, Sample, Sensitivities, Solver, Status, Tolerance, Variation};
pub use solve::{Taylor, TaylorMethod};

/// What a typical program needs.
pub mod prelude {
    pub use crate::DoubleDouble;
    pub use crate::Interval;
    pub use crate::Model;
    pub use crate::{Status, Taylor};
}

/// What generated code calls. Not part of the stable interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::model::*;
    pub use crate::number::{Coefficient, Literal};
    pub use crate::series::*;
}
