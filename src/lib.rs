//! An exact queueing calculator for bursty, correlated traffic.
//!
//! The supported interface is [`Scenario`], [`Report`] and [`Error`]. Scenario fields and result names are listed in
//! `docs/format.md` and on each model's page.
//!
//! ```
//! let text = r#"{"version": 1, "model": "tagged", "service_slots": 2, "buffer": 120,
//!                "tagged": {"rate": 0.1}, "background": {"rate": 0.15}}"#;
//! let loss = burstlab::Scenario::parse(text)?.solve()?.measure("loss").unwrap();
//! assert!((loss / 7.494023086e-85 - 1.0).abs() < 1e-8);
//! # Ok::<(), burstlab::Error>(())
//! ```

// Each module uses only those above it.
mod error;
mod progress;
mod text;

mod markov;

mod form;

mod traffic;

mod trace;

mod queue;

mod models;

mod scenario;

mod study;

mod plot;

/// The insides of this package's own programs. Not part of the supported interface.
#[doc(hidden)]
pub mod shell;

pub use error::Error;
pub use queue::Report;
pub use scenario::Scenario;
