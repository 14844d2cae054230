//! Traces: reading a user's log of arrivals, describing it, and fitting a process to it. See `docs/traces.md`.

mod capture;
mod column;
pub mod curves;
pub mod em;
pub mod fit;
mod layout;
mod stamp;

use crate::error::{Error, Result};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::text;
use crate::traffic::Map;
use crate::traffic::random::Random;
use serde::{Deserialize, Serialize};

pub const MOST_ROWS: usize = 5_000_000;
pub const MOST_BYTES: usize = 600_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum TraceKind {
    /// The time of each arrival
    Timestamps,
    /// The time from each arrival to the next
    Gaps,
    /// The number of arrivals in each interval
    Counts,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
    Min,
    H,
    D,
}

impl TimeUnit {
    fn seconds(self) -> f64 {
        [1.0, 1e-3, 1e-6, 1e-9, 60.0, 3600.0, 86_400.0][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum Decimal {
    Point,
    Comma,
}

/// The user's corrections to what would be detected.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
pub struct Options {
    /// The column to read, by name or by number from 1
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub column: Option<String>,
    /// What the column holds
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub kind: Option<TraceKind>,
    /// The unit of its times
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub unit: Option<TimeUnit>,
    /// The decimal mark
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub decimal: Option<Decimal>,
    /// For counts: the seconds in one interval
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub interval: Option<f64>,
}

/// What was read, for the user to check.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Reading {
    pub column: String,
    pub kind: TraceKind,
    pub unit: TimeUnit,
    pub rows: usize,
    pub skipped: Vec<Skipped>,
    /// What was assumed or repaired.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Skipped {
    pub reason: &'static str,
    pub rows: usize,
    pub first_line: usize,
}

impl Reading {
    /// The reason for skipping that needs no warning.
    pub const BLANK: &str = "blank or a comment";

    fn new(column: &str, kind: TraceKind, unit: TimeUnit) -> Self {
        Self { column: column.into(), kind, unit, rows: 0, skipped: Vec::new(), notes: Vec::new() }
    }

    fn skip(&mut self, reason: &'static str, line: usize) {
        match self.skipped.iter_mut().find(|skipped| skipped.reason == reason) {
            Some(skipped) => skipped.rows += 1,
            None => self.skipped.push(Skipped { reason, rows: 1, first_line: line }),
        }
    }
}

pub struct Trace {
    /// In seconds. Never empty.
    pub gaps: Vec<f64>,
    pub reading: Reading,
}

fn too_long() -> Error {
    Error::new(format!(
        "The trace is past the limit of {MOST_ROWS} rows and {} MB. Use a part of it",
        MOST_BYTES / 1_000_000
    ))
}

/// The titles of a text trace's columns, for the user to choose from.
pub fn column_titles(bytes: &[u8]) -> Vec<String> {
    if capture::is_capture(bytes) {
        return Vec::new();
    }
    layout::Layout::detect(&text::decode(&bytes[..bytes.len().min(1 << 17)]), &Options::default())
        .map_or_else(|_| Vec::new(), |layout| layout.titles)
}

impl Trace {
    pub fn read(bytes: &[u8], options: &Options) -> Result<Self> {
        if bytes.len() > MOST_BYTES {
            return Err(too_long());
        }
        if bytes.starts_with(&[0x1f, 0x8b]) || bytes.starts_with(b"PK\x03\x04") {
            return Err(Error::new("This is a compressed file or a spreadsheet. Unpack it, or save it as CSV"));
        }
        let trace = if capture::is_capture(bytes) {
            capture::read(bytes)?
        } else {
            let lines = |end: u8| memchr::memchr_iter(end, bytes).count();
            // Titles and a header may come on top of the rows.
            if bytes.len() > MOST_ROWS && [b'\n', b'\r'].into_iter().any(|end| lines(end) > MOST_ROWS + 100) {
                return Err(too_long());
            }
            column::read(&text::decode(bytes), options)?
        };
        if trace.reading.rows > MOST_ROWS {
            return Err(too_long());
        }
        if trace.gaps.is_empty() {
            return Err(Error::new(
                "The trace has fewer than two arrivals, so it has no gap, no rate, and no process fits it",
            ));
        }
        match sum(&trace.gaps) / trace.gaps.len() as f64 {
            0.0 => Err(Error::new(
                "All arrivals are at the same time, so the trace has no rate and no process fits it. Was it saved with too few digits?",
            )),
            mean if !(1e-13..1e13).contains(&mean) => {
                Err(Error::at("unit", format!("gives a mean gap of {} s, which cannot be right", text::short(mean))))
            }
            _ => Ok(trace),
        }
    }

    /// From times in units of `reading.unit`, which may be slightly out of order or newest first.
    fn from_times(mut times: Vec<f64>, mut reading: Reading) -> Result<Self> {
        let (falls, rises) = column::falls_and_rises(&times);
        if falls.min(rises) * 4 > times.len() && times.len() >= 12 {
            let message = format!(
                "is timestamps, but {falls} of {} rows go back in time. If the column holds gaps, say so; otherwise sort the file",
                times.len()
            );
            return Err(Error::at("kind", message));
        }
        if falls > 0 {
            reading.notes.push(if falls > rises {
                "The rows ran from newest to oldest and were sorted.".into()
            } else {
                format!("{falls} rows were out of order and were sorted.")
            });
            times.sort_unstable_by(f64::total_cmp);
        }
        Ok(Self { gaps: times.windows(2).map(|pair| (pair[1] - pair[0]) * reading.unit.seconds()).collect(), reading })
    }

    pub fn duration(&self) -> f64 {
        sum(&self.gaps)
    }

    pub fn rate(&self) -> f64 {
        self.gaps.len() as f64 / self.duration()
    }
}

/// The text of a trace drawn from `process`.
pub fn generate(process: &Map, gaps: usize, seed: u32) -> String {
    let mut random = Random::new(seed);
    let mut sampler = process.sampler(&mut random);
    let mut text = String::from("# Generated example: simulated arrivals, not a measurement\ninterarrival\n");
    for _ in 0..gaps {
        let mut gap = sampler.stay(&mut random);
        while !sampler.jump(&mut random) {
            gap += sampler.stay(&mut random);
        }
        text += &format!("{gap:.9}\n");
    }
    text
}

/// An MMPP with quiet spells, busy spells and short bursts, at about 180 arrivals a second.
pub fn example_process() -> Map {
    let switching = Matrix::from_rows(&[[0.0, 0.5, 2.0], [1.0, 0.0, 5.0], [20.0, 30.0, 0.0]]);
    Map::new(switching, Matrix::identity(3).weighted_rows(&[70.0, 230.0, 900.0]))
}
