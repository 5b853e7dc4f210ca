//! Linear algebra.

pub(crate) mod lu;
