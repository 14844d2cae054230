//! Commands and flags. Each one is a promise to scripts, so add but never rename.

use super::quantities;
use crate::error::{Error, Result};
use crate::form::quantity;
use crate::queue::simulation::DEFAULT_ARRIVALS;
use crate::scenario::Scenario;
use crate::study::sweep::Grid;
use crate::trace;
use clap::{Args, Parser, Subcommand};

/// An exact queueing calculator for bursty, correlated traffic.
///
/// FILE is a scenario file, a share link, or - for standard input. Fields are named by JSON pointer, such as /capacity.
#[derive(Parser)]
#[command(name = "burstlab", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print a table instead of JSON
    #[arg(long, global = true)]
    pub csv: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a scenario
    Solve {
        file: String,
        /// Skip distributions and percentiles
        #[arg(long)]
        measures_only: bool,
    },
    /// Simulate a scenario, with 95% intervals
    Simulate {
        file: String,
        #[arg(long, default_value_t = 1)]
        seed: u32,
        /// The length of the run
        #[arg(long, default_value_t = DEFAULT_ARRIVALS, value_parser = count)]
        arrivals: u64,
    },
    /// Follow the number in the system over time, from empty
    Transient {
        file: String,
        /// How long, in the model's slots or time units or as "10 min" [default: that of a link or a saved view]
        #[arg(long, allow_hyphen_values = true)]
        until: Option<String>,
    },
    /// Print a share link
    Link {
        file: String,
        /// The address of the page
        #[arg(long, default_value = "http://localhost:8080/")]
        base: String,
    },
    /// Find the smallest resource, or the largest demand, that meets a target
    Size {
        file: String,
        /// The field to find
        #[arg(long)]
        vary: String,
        #[arg(long)]
        measure: String,
        /// The target, as a ceiling: 1e-6, 5% or "20 s"
        #[arg(long, allow_hyphen_values = true, required_unless_present = "at_least")]
        at_most: Option<String>,
        /// The target, as a floor
        #[arg(long, allow_hyphen_values = true, conflicts_with = "at_most")]
        at_least: Option<String>,
        /// Look for the smallest value (the default for buffers, capacities, servers and service rates)
        #[arg(long, conflicts_with = "largest")]
        smallest: bool,
        /// Look for the largest value (the default for other fields)
        #[arg(long)]
        largest: bool,
    },
    /// Tabulate a measure over one or two fields
    Sweep {
        file: String,
        #[command(flatten)]
        flags: SweepFlags,
    },
    /// Draw a distribution, or with --vary a sweep, as SVG
    Plot {
        file: String,
        #[command(flatten)]
        flags: SweepFlags,
        /// The distribution to draw [default: the model's first]
        #[arg(long, conflicts_with = "vary")]
        distribution: Option<String>,
        /// Use a log axis for the values
        #[arg(long)]
        log_y: bool,
        /// Draw a sweep of two fields as a heat map
        #[arg(long, requires = "by")]
        heat: bool,
    },
    /// Describe a trace and fit an arrival process to it, with rates per second
    Fit {
        #[command(flatten)]
        flags: TraceFlags,
        /// Also give the fit as an MMBP, in slots of this many seconds
        #[arg(long, value_parser = quantity::number)]
        slot: Option<f64>,
    },
    /// Replay a trace through a queue, beside its fit and Poisson arrivals
    Replay {
        #[command(flatten)]
        flags: TraceFlags,
        /// The mean rate times the mean service time, on each server
        #[arg(long, default_value_t = 0.8, value_parser = quantity::number)]
        load: f64,
        /// They share one queue
        #[arg(long, default_value_t = 1)]
        servers: usize,
        /// Separated by commas; each counts those in service. By default a range from no waiting room to 499 places
        #[arg(long, alias = "capacity", value_delimiter = ',')]
        capacities: Vec<usize>,
    },
}

#[derive(Args)]
pub struct TraceFlags {
    /// A log, CSV, JSON Lines, xlsx, pcap or pcapng file, packed or not, or - for standard input
    pub trace: String,
    #[command(flatten)]
    pub options: trace::Options,
    /// 2 fits by moments, and 3 to 16 by EM. Without it, the fit that does best on unseen stretches is chosen
    #[arg(long)]
    pub phases: Option<usize>,
    /// Keep the EM fit as it is, without tuning it to the replayed losses
    #[arg(long)]
    pub no_tuning: bool,
}

#[derive(Args)]
pub struct SweepFlags {
    /// The field to sweep [default: the sweep in a link or a saved view]
    #[arg(long)]
    pub vary: Option<String>,
    /// [default: the start of the field's slider]
    #[arg(long, requires = "vary", allow_hyphen_values = true)]
    from: Option<String>,
    /// [default: the end of the field's slider]
    #[arg(long, requires = "vary", allow_hyphen_values = true)]
    to: Option<String>,
    #[arg(long, default_value_t = 20, value_parser = count)]
    points: u64,
    /// Space the points evenly on a log scale
    #[arg(long, requires = "vary")]
    log: bool,
    /// The values to take, separated by commas, instead of a range
    #[arg(long, requires = "vary", conflicts_with_all = ["from", "to"], value_delimiter = ',')]
    values: Vec<String>,
    /// A second field, for a family of curves
    #[arg(long, requires_all = ["vary", "by_values"])]
    by: Option<String>,
    /// The values of the second field, separated by commas
    #[arg(long, requires = "by", value_delimiter = ',')]
    by_values: Vec<String>,
    /// [default: the model's first, such as loss]
    #[arg(long)]
    pub measure: Option<String>,
}

impl SweepFlags {
    pub fn grids(&self, scenario: &Scenario) -> Result<Option<(Grid, Option<Grid>)>> {
        let Some(field) = self.vary.clone() else { return Ok(None) };
        let number = scenario.number_field(&field)?.1;
        let end = |flag, text: &Option<String>| {
            text.as_deref().map(|text| quantities::of_field(flag, text, &field, scenario)).transpose()
        };
        let list = |flag, texts: &[String], field: &str| {
            texts.iter().map(|text| quantities::of_field(flag, text, field, scenario)).collect::<Result<Vec<_>>>()
        };
        let [from, to] = number.slider.unwrap_or([number.min, number.max]);
        let (from, to) = (end("--from", &self.from)?.unwrap_or(from), end("--to", &self.to)?.unwrap_or(to));
        let values = list("--values", &self.values, &field)?;
        let by = |field: String| {
            Ok(Grid { values: list("--by-values", &self.by_values, &field)?, field, ..Grid::default() })
        };
        let by = self.by.clone().map(by).transpose()?;
        Ok(Some((Grid { field, values, from, to, points: self.points as f64, log: self.log, ..Grid::default() }, by)))
    }
}

/// A whole number, which may be written as `1e7` or `10M`.
fn count(text: &str) -> Result<u64> {
    let number = quantity::number(text)?;
    if number >= 0.0 && number.fract() == 0.0 {
        Ok(number as u64)
    } else {
        Err(Error::new("it must be a whole number"))
    }
}
