//! The `burstlab` command. Results go to standard output; a refusal goes to standard error, with exit code 2.

mod arguments;
mod charts;
mod quantities;
mod tables;
mod traces;

use crate::error::{Error, Result};
use crate::form::quantity::Dimension;
use crate::plot::{self, Look};
use crate::queue::{Detail, Report};
use crate::scenario::{Scenario, link};
use crate::study::find_measure;
use crate::study::size::{self, Goal, Question};
use crate::study::sweep::{Plan, Point, Sweep};
use crate::text;
use arguments::{Arguments, Command, SweepFlags};
use clap::Parser;
use serde_json::{Value, json};
use std::io::{ErrorKind, Read, Write};
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let Arguments { command, csv } = Arguments::parse();
    let printed = run(command, csv).and_then(|output| match writeln!(std::io::stdout(), "{}", output.trim_end()) {
        // A reader such as `head` may stop early.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("Cannot write the result: {error}")))
        }
        _ => Ok(()),
    });
    match printed {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("burstlab: {error}");
            ExitCode::from(2)
        }
    }
}

fn run(command: Command, csv: bool) -> Result<String> {
    let print = |scenario: &Scenario, report: Report| {
        if csv { tables::of_report(&report, &scenario.description.plots).csv() } else { report.to_json() }
    };
    Ok(match command {
        Command::Solve { file, measures_only } => {
            let scenario = open(&file)?.1;
            print(&scenario, scenario.solve_in(if measures_only { Detail::Measures } else { Detail::Full })?)
        }
        Command::Simulate { file, seed, arrivals } => {
            let scenario = open(&file)?.1;
            print(&scenario, scenario.simulate(seed, arrivals)?)
        }
        Command::Transient { file, until } => transient(&file, until.as_deref(), csv)?,
        Command::Link { file, base } => {
            format!("{}#{}", base.split('#').next().unwrap_or_default(), link::fragment(&open(&file)?.0)?)
        }
        Command::Size { file, vary, measure, at_most, at_least, smallest, largest } => {
            let goal = smallest.then_some(Goal::Smallest).or(largest.then_some(Goal::Largest));
            let scenario = open(&file)?.1;
            let dimension = find_measure(&scenario, &measure)?.0.unit.into();
            let target = |flag, text: Option<String>| quantities::optional(flag, text.as_deref(), dimension, &scenario);
            let (at_most, at_least) = (target("--at-most", at_most)?, target("--at-least", at_least)?);
            let answer = size::size(
                &scenario,
                &Question { vary, measure, at_most, at_least, goal, in_proportion: Vec::new(), seconds: None },
            )?;
            if answer.value.is_null() {
                return Err(Error::new(answer.warnings.join(" ")));
            }
            if csv { tables::of_answer(&answer).csv() } else { serde_json::to_string(&answer).unwrap_or_default() }
        }
        Command::Fit { flags, slot } => traces::fit(&flags, slot, csv)?,
        Command::Replay { flags, load, servers, capacities } => {
            traces::replay(&flags, load, servers, &capacities, csv)?
        }
        Command::Sweep { file, flags } => {
            let (view, scenario) = open(&file)?;
            let sweep = sweep_of(&view, &scenario, &flags)?
                .ok_or_else(|| Error::at("--vary", "is missing. Name a field, such as /capacity"))?;
            let (plan, points) = run_sweep(&scenario, &sweep)?;
            let table = tables::of_sweep(&sweep, &plan, &points);
            if csv { table.csv() } else { json!({"columns": table.columns, "rows": table.rows}).to_string() }
        }
        Command::Plot { file, flags, distribution, log_y, heat } => {
            let (view, scenario) = open(&file)?;
            let swept = flags.vary.is_some() || (view["tab"] == "sweep" && distribution.is_none());
            let mut chart = match sweep_of(&view, &scenario, &flags)?.filter(|_| swept) {
                Some(sweep) => {
                    let (plan, points) = run_sweep(&scenario, &sweep)?;
                    charts::of_sweep(&scenario, &sweep, &plan, &points, heat || view["sweep"]["heat"] == true)?
                }
                None => charts::of_report(&scenario, distribution.as_deref().or(view["plot"].as_str()))?,
            };
            chart.heat.as_mut().unwrap_or(&mut chart.y).log |= log_y;
            if csv { chart.table().csv() } else { plot::svg(&chart, &Look::PRINT) }
        }
    })
}

fn transient(file: &str, until: Option<&str>, csv: bool) -> Result<String> {
    let (view, scenario) = open(file)?;
    let until = quantities::optional("--until", until, Dimension::Time, &scenario)?
        .or(view["until"].as_f64())
        .ok_or_else(|| Error::at("--until", "is missing. Say how long to follow the queue, such as 100"))?;
    let transient = scenario.transient(until)?;
    if csv {
        let occupancy = scenario.queue.scenario_results().occupancy;
        let plot = scenario.description.plots.iter().find(|plot| Some(&plot.curves[0].0) == occupancy.as_ref());
        return Ok(tables::of_transient(&transient, plot).csv());
    }
    let mut printed = json!(transient);
    if let Some(seconds) = scenario.seconds_per_time_unit() {
        printed["seconds_per_time_unit"] = json!(seconds);
    }
    Ok(printed.to_string())
}

/// At most `limit` bytes of a file or of standard input, and one more if there are more.
fn read(file: &str, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read_all = |source: &mut dyn Read| source.take(limit as u64 + 1).read_to_end(&mut bytes);
    let outcome = if file == "-" {
        read_all(&mut std::io::stdin())
    } else {
        std::fs::File::open(file).and_then(|mut file| read_all(&mut file))
    };
    outcome.map_err(|error| Error::new(format!("Cannot read {}: {error}", text::excerpt(file))))?;
    Ok(bytes)
}

/// The view in a file or a link, and its scenario.
fn open(file: &str) -> Result<(Value, Scenario)> {
    let is_link = file.contains('#') && !std::path::Path::new(file).exists();
    let view = if is_link { link::open(file)? } else { link::open_bytes(&read(file, link::MOST_FILE_BYTES)?)? };
    let scenario = Scenario::from_value(view["scenario"].clone())?;
    Ok((view, scenario))
}

/// The sweep that the flags ask for, or else the view's own.
fn sweep_of(view: &Value, scenario: &Scenario, flags: &SweepFlags) -> Result<Option<Sweep>> {
    let mut sweep = match flags.grids(scenario)? {
        Some((x, by)) => Sweep { x, by, measure: scenario.description.measures[0].name.clone(), ..Sweep::default() },
        None if view["sweep"].is_object() => serde_json::from_value(view["sweep"].clone())
            .map_err(|error| Error::new(format!("The view cannot be read: {error}")))?,
        None => return Ok(None),
    };
    sweep.measure = flags.measure.clone().unwrap_or(sweep.measure);
    Ok(Some(sweep))
}

fn run_sweep(scenario: &Scenario, sweep: &Sweep) -> Result<(Plan, Vec<Point>)> {
    let plan = sweep.plan(scenario)?;
    let points = (0..plan.points()).map(|index| sweep.point(scenario, &plan, index, None)).collect();
    Ok((plan, points))
}
