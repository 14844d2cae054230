//! Traces: reading a user's log of arrivals, describing it, and fitting a process to it. See `docs/traces.md`.
//!
//! [`containers`] unpacks the file, [`table`] finds the column, [`times`] reads its cells, and [`arrivals`] makes a
//! [`Trace`] of them. [`curves`] computes its descriptors, and [`fit`] and [`em`] fit a MAP.

mod arrivals;
mod containers;
mod counts;
pub mod curves;
pub mod em;
pub mod example;
pub mod fit;
mod index_of_dispersion;
mod options;
mod quality;
mod reading;
mod table;
mod times;
mod trend;

pub use options::{DateOrder, Decimal, Options, TimeUnit, TraceKind};
#[cfg(not(target_arch = "wasm32"))]
pub use reading::Skipped;
pub use reading::{Column, Reading};

use crate::error::{Error, Result};
use crate::markov::vector::sum;
use crate::text;
use containers::{Contents, capture};
use curves::Figures;

// Under a fuzzer the limits are low, so that small inputs reach them.
pub const MOST_ROWS: usize = if cfg!(fuzzing) { 2000 } else { 5_000_000 };
pub const MOST_BYTES: usize = if cfg!(fuzzing) { 200_000 } else { 600_000_000 };
/// Titles and a header may come on top of the rows.
const MOST_LINES: usize = MOST_ROWS + 100;
/// The columns are listed from this much of a text.
const BYTES_FOR_COLUMNS: usize = 1 << 18;
/// A question offers at most this many answers.
const MOST_CHOICES: usize = 12;
/// Bins cover a trace's duration times this, so that the last arrival falls inside the last bin.
const PAST_THE_END: f64 = 1.0 + 1e-9;

pub struct Trace {
    /// The interarrival times in seconds, with the ties of a coarse clock spread out. There is at least one.
    pub interarrivals: Vec<f64>,
    /// Each arrival's size over the mean size. It is empty if the sizes are unknown or all equal.
    pub sizes: Vec<f64>,
    /// The figures of the interarrival times as the file has them, before ties are spread.
    pub written: Figures,
    pub reading: Reading,
}

fn too_long() -> Error {
    Error::new(format!(
        "The trace is past the limit of {MOST_ROWS} rows and {} MB. Use a part of it",
        MOST_BYTES / 1_000_000
    ))
}

/// The columns of a file, or none if it has no table. A text may be cut short anywhere after its first rows.
pub fn columns(bytes: &[u8], options: &Options) -> Vec<Column> {
    let Ok(Contents::Text(bytes)) = containers::open(bytes, options, &mut Vec::new()) else { return Vec::new() };
    let head = &bytes[..bytes.len().min(BYTES_FOR_COLUMNS)];
    table::columns(&text::decode(head), options).unwrap_or_default()
}

/// The mean number of arrivals per second.
pub fn rate_of(interarrivals: &[f64]) -> f64 {
    interarrivals.len() as f64 / sum(interarrivals)
}

/// The time of each arrival but the first, counted from the first.
fn arrival_times(interarrivals: &[f64]) -> impl Iterator<Item = f64> {
    interarrivals.iter().scan(0.0, |time, interarrival| {
        *time += interarrival;
        Some(*time)
    })
}

/// The shortest interarrival time above 0, which is taken as one tick of the clock that recorded them.
fn resolution(interarrivals: &[f64]) -> f64 {
    interarrivals.iter().copied().filter(|&time| time > 0.0).fold(f64::INFINITY, f64::min)
}

impl Trace {
    pub fn read(bytes: &[u8], options: &Options) -> Result<Self> {
        let mut unpacking_notes = Vec::new();
        let mut arrivals = match containers::open(bytes, options, &mut unpacking_notes)? {
            Contents::Capture(bytes) => capture::read(&bytes, options)?,
            Contents::Text(bytes) => table::read(&text::decode(&bytes), options)?,
        };
        arrivals.reading.notes.splice(0..0, unpacking_notes);
        arrivals.into_trace()
    }

    pub fn duration(&self) -> f64 {
        sum(&self.interarrivals)
    }

    pub fn rate(&self) -> f64 {
        rate_of(&self.interarrivals)
    }
}
