//! The studies of the supported Rust interface. The WebAssembly programs leave this module out.
//!
//! Whatever is public here is promised for ever. So each type is opaque and wraps what the command line uses, and no
//! signature has an internal or third-party type. A new feature arrives as a new method.

mod fit;
mod fit_options;
mod size;
mod sweep;
mod transient;

pub use fit::TrafficFit;
pub use fit_options::FitOptions;
pub use size::{Sizing, SizingQuestion};
pub use sweep::SweepPoint;
pub use transient::Transient;

/// Runs the example in `docs/library.md` with the doctests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Guide;
