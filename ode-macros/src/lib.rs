//! The compiler behind `ode_runtime::ode!`.
