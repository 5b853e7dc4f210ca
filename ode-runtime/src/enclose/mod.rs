//! Validated integration: every result contains the true solution. `docs/soundness.md` has the argument.
//!
//! A step first proves that the solution exists and encloses it in a [`tube`], with [`apriori`]. Then
//! [`lohner`] turns the tube into a linear map with error bounds, which moves the [`set`].

mod affine;
mod apriori;
mod control;
mod crossing;
mod derivatives;
mod driver;
mod euler;
mod events;
mod firing;
mod hermite;
mod lohner;
mod records;
mod run;
mod set;
mod solver;
mod split;
mod supplied;
mod system;
mod tighten;
mod tube;
mod variational;

pub use affine::AffineSet;
pub use crossing::Section;
pub(crate) use crossing::{Arrival, Trip};
pub use derivatives::{Derivatives, VariationalEnclosure, VariationalLohner};
pub(crate) use derivatives::{Request, Seed};
pub use records::{EnclosedEvent, EnclosedSample};
pub use run::Enclosure;
pub use solver::Lohner;
pub use split::{Cover, Piece, Splitting};
