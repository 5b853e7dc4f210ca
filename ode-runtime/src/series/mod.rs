//! The recurrences that generated code calls.
//!
//! A generated function is straight-line arithmetic on a [`Pass`], and one run of it yields coefficient `k`
//! of its results from coefficient `k` of its inputs. Every nonlinear recurrence has the form
//!
//! ```text
//! c[k] = (terms in coefficients 0 and k) + sum over 0 < j < k of left[j] * right[k - j]
//! ```
//!
//! The sum needs nothing of order `k`. So each operation files its `left` and `right` in a column of the
//! [`Memory`], and one vectorised loop forms the sums of all operations before the pass starts, however they
//! depend on each other.

mod branch;
mod memory;
mod pass;
mod recurrences;
mod structure;

pub use branch::{Relation, Side, Switches};
pub use memory::{Memory, Shape};
pub use pass::{Count, Higher, Leading, Pass, Plain, Stage, is_cheap};
pub use structure::Structure;
