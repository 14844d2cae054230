//! Traces: reading a user's log of arrivals, describing it, and fitting a process to it. See `docs/traces.md`.

mod arrivals;
mod containers;
mod counts;
pub mod curves;
pub mod em;
pub mod example;
pub mod fit;
mod options;
mod quality;
mod reading;
mod table;
mod times;

pub use options::{DateOrder, Decimal, Options, TimeUnit, TraceKind};
#[cfg(not(target_arch = "wasm32"))]
pub use reading::Skipped;
pub use reading::{Column, Reading};

use crate::error::{Error, Result};
use crate::markov::vector::sum;
use crate::text;
use containers::{Contents, capture};
use curves::Figures;

// A fuzzer reaches the limits with small inputs, and so tries many more.
pub const MOST_ROWS: usize = if cfg!(fuzzing) { 2000 } else { 5_000_000 };
pub const MOST_BYTES: usize = if cfg!(fuzzing) { 200_000 } else { 600_000_000 };

pub struct Trace {
    /// In seconds, with the ties of a coarse clock spread out. Never empty.
    pub gaps: Vec<f64>,
    /// Each arrival's size over the mean size, or none at all.
    pub sizes: Vec<f64>,
    /// Of the gaps as the file has them.
    pub written: Figures,
    pub reading: Reading,
}

fn too_long() -> Error {
    Error::new(format!(
        "The trace is past the limit of {MOST_ROWS} rows and {} MB. Use a part of it",
        MOST_BYTES / 1_000_000
    ))
}

/// The columns of a file. A text may be cut short anywhere after its first rows.
pub fn columns(bytes: &[u8], options: &Options) -> Vec<Column> {
    let of = |contents: Contents| match contents {
        Contents::Capture(_) => None,
        Contents::Text(bytes) => table::columns(&text::decode(&bytes[..bytes.len().min(1 << 18)]), options).ok(),
    };
    containers::open(bytes, options, &mut Vec::new()).ok().and_then(of).unwrap_or_default()
}

/// Arrivals per second.
pub fn rate_of(gaps: &[f64]) -> f64 {
    gaps.len() as f64 / sum(gaps)
}

impl Trace {
    pub fn read(bytes: &[u8], options: &Options) -> Result<Self> {
        let mut notes = Vec::new();
        let mut arrivals = match containers::open(bytes, options, &mut notes)? {
            Contents::Capture(bytes) => capture::read(&bytes, options)?,
            Contents::Text(bytes) => table::read(&text::decode(&bytes), options)?,
        };
        arrivals.reading.notes.splice(0..0, notes);
        arrivals.into_trace()
    }

    pub fn duration(&self) -> f64 {
        sum(&self.gaps)
    }

    pub fn rate(&self) -> f64 {
        rate_of(&self.gaps)
    }
}
