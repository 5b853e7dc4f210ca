//! What a coefficient can be.

mod coefficient;
mod float;
mod literal;
mod real;
pub(crate) mod simd;
mod value;

pub use coefficient::Coefficient;
pub use literal::Literal;
pub use real::Real;
pub use value::Value;
