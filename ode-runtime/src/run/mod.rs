//! What floating-point and validated runs share: time, counters and errors.

mod error;
mod pace;
mod stats;
mod time;

pub use error::{Error, ErrorKind};
pub(crate) use pace::Pace;
pub use stats::Stats;
pub use time::Time;
