//! Commands and flags. Each one is a promise to scripts, so add but never rename.

use super::quantities;
use crate::error::{Error, Result};
use crate::form::quantity;
use crate::queue::simulation::DEFAULT_ARRIVALS;
use crate::scenario::Scenario;
use crate::study::size::Goal;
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
        #[command(flatten)]
        flags: SizeFlags,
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
        flags: PlotFlags,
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
        /// The number of servers, which share one queue
        #[arg(long, default_value_t = 1)]
        servers: usize,
        /// Separated by commas; each counts those in service. By default a range from no waiting room to 499 places
        #[arg(long, alias = "capacity", value_delimiter = ',')]
        capacities: Vec<usize>,
    },
}

#[derive(Args)]
pub struct SizeFlags {
    /// The field to find
    #[arg(long)]
    pub vary: String,
    /// The measure that the target is for
    #[arg(long)]
    pub measure: String,
    /// The target, as a ceiling: 1e-6, 5% or "20 s"
    #[arg(long, allow_hyphen_values = true, required_unless_present = "at_least")]
    pub at_most: Option<String>,
    /// The target, as a floor
    #[arg(long, allow_hyphen_values = true, conflicts_with = "at_most")]
    pub at_least: Option<String>,
    /// Look for the smallest value (the default for buffers, capacities, servers and service rates)
    #[arg(long, conflicts_with = "largest")]
    smallest: bool,
    /// Look for the largest value (the default for other fields)
    #[arg(long)]
    largest: bool,
}

impl SizeFlags {
    pub fn goal(&self) -> Option<Goal> {
        if self.smallest { Some(Goal::Smallest) } else { self.largest.then_some(Goal::Largest) }
    }
}

#[derive(Args)]
pub struct PlotFlags {
    #[command(flatten)]
    pub sweep: SweepFlags,
    /// The distribution to draw [default: the model's first]
    #[arg(long, conflicts_with = "vary")]
    pub distribution: Option<String>,
    /// Use a log axis for the values
    #[arg(long)]
    pub log_y: bool,
    /// Draw a sweep of two fields as a heat map
    #[arg(long, requires = "by")]
    pub heat: bool,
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
    /// The values of `field`, which is the one that `--vary` names.
    pub fn x_grid(&self, field: &str, scenario: &Scenario) -> Result<Grid> {
        let range = scenario.number_field(field)?.range;
        let [slider_start, slider_end] = range.slider.unwrap_or([range.min, range.max]);
        let end = |flag, text: &Option<String>, default| match text {
            Some(text) => quantities::of_field(flag, text, field, scenario),
            None => Ok(default),
        };
        Ok(Grid {
            field: field.into(),
            from: end("--from", &self.from, slider_start)?,
            to: end("--to", &self.to, slider_end)?,
            values: listed_values("--values", &self.values, field, scenario)?,
            points: self.points as f64,
            log: self.log,
            ..Grid::default()
        })
    }

    /// The values of the second field, if there is one.
    pub fn by_grid(&self, scenario: &Scenario) -> Result<Option<Grid>> {
        let Some(field) = self.by.clone() else { return Ok(None) };
        let values = listed_values("--by-values", &self.by_values, &field, scenario)?;
        Ok(Some(Grid { field, values, ..Grid::default() }))
    }
}

fn listed_values(flag: &str, texts: &[String], field: &str, scenario: &Scenario) -> Result<Vec<f64>> {
    texts.iter().map(|text| quantities::of_field(flag, text, field, scenario)).collect()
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
