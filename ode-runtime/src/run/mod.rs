//! What floating-point and validated runs share: time, counters and errors.

mod error;
mod stats;
mod time;

pub use error::{Error, ErrorKind};
pub use stats::Stats;
pub use time::Time;
