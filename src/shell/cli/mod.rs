//! The `burstlab` command. Results go to standard output; a refusal goes to standard error, with exit code 2.

mod arguments;
mod charts;
mod input;
mod quantities;
mod tables;
mod traces;

use crate::error::{Error, Result};
use crate::form::quantity::Dimension;
use crate::plot::{self, Look};
use crate::queue::{Detail, Report};
use crate::scenario::{Scenario, link};
use crate::study::find_measure;
use crate::study::size::{self, Question};
use crate::study::sweep::{Plan, Point, Sweep};
use arguments::{Arguments, Command, PlotFlags, SizeFlags, SweepFlags};
use clap::Parser;
use input::{Input, open};
use serde_json::json;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    /// JSON, or for `plot` SVG.
    Usual,
    Csv,
}

pub fn main() -> ExitCode {
    let Arguments { command, csv } = Arguments::parse();
    let format = if csv { Format::Csv } else { Format::Usual };
    match run(command, format).and_then(|output| print(&output)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("burstlab: {error}");
            ExitCode::from(2)
        }
    }
}

fn print(output: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{}", output.trim_end()) {
        // A broken pipe is no fault, since a reader such as `head` may stop early.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("Cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

fn run(command: Command, format: Format) -> Result<String> {
    match command {
        Command::Solve { file, measures_only } => {
            let scenario = open(&file)?.scenario;
            let detail = if measures_only { Detail::Measures } else { Detail::Full };
            Ok(formatted(&scenario.solve_in(detail)?, &scenario, format))
        }
        Command::Simulate { file, seed, arrivals } => {
            let scenario = open(&file)?.scenario;
            Ok(formatted(&scenario.simulate(seed, arrivals)?, &scenario, format))
        }
        Command::Transient { file, until } => transient(&open(&file)?, until.as_deref(), format),
        Command::Link { file, base } => {
            let address = base.split('#').next().unwrap_or_default();
            Ok(format!("{address}#{}", link::fragment(&open(&file)?.view)?))
        }
        Command::Size { file, flags } => size(&open(&file)?.scenario, &flags, format),
        Command::Sweep { file, flags } => sweep(&open(&file)?, &flags, format),
        Command::Plot { file, flags } => plot(&open(&file)?, &flags, format),
        Command::Fit { flags, slot } => traces::fit(&flags, slot, format),
        Command::Replay { flags, load, servers, capacities } => {
            traces::replay(&flags, load, servers, &capacities, format)
        }
    }
}

fn formatted(report: &Report, scenario: &Scenario, format: Format) -> String {
    match format {
        Format::Usual => report.to_json(),
        Format::Csv => tables::of_report(report, &scenario.description.plots).csv(),
    }
}

fn transient(Input { view, scenario }: &Input, until: Option<&str>, format: Format) -> Result<String> {
    let until = quantities::optional("--until", until, Dimension::Time, scenario)?
        .or(view["until"].as_f64())
        .ok_or_else(|| Error::at("--until", "is missing. Say how long to follow the queue, such as 100"))?;
    let transient = scenario.solve_transient(until)?;
    if format == Format::Csv {
        let occupancy = scenario.queue.scenario_results().occupancy;
        let plot = scenario.description.plots.iter().find(|plot| Some(plot.name()) == occupancy.as_deref());
        return Ok(tables::of_transient(&transient, plot).csv());
    }
    let mut printed = json!(transient);
    if let Some(seconds) = scenario.seconds_per_time_unit() {
        printed["seconds_per_time_unit"] = json!(seconds);
    }
    Ok(printed.to_string())
}

fn size(scenario: &Scenario, flags: &SizeFlags, format: Format) -> Result<String> {
    let dimension = find_measure(scenario, &flags.measure)?.unit.into();
    let question = Question {
        at_most: quantities::optional("--at-most", flags.at_most.as_deref(), dimension, scenario)?,
        at_least: quantities::optional("--at-least", flags.at_least.as_deref(), dimension, scenario)?,
        goal: flags.goal(),
        ..Question::new(&flags.vary, &flags.measure)
    };
    let answer = size::size(scenario, &question)?;
    if answer.value.is_null() {
        return Err(Error::new(answer.warnings.join(" ")));
    }
    Ok(match format {
        Format::Usual => serde_json::to_string(&answer).unwrap_or_default(),
        Format::Csv => tables::of_answer(&answer).csv(),
    })
}

fn sweep(input: &Input, flags: &SweepFlags, format: Format) -> Result<String> {
    let sweep = chosen_sweep(input, flags)?;
    let sweep = sweep.ok_or_else(|| Error::at("--vary", "is missing. Name a field, such as /capacity"))?;
    let plan = sweep.plan(&input.scenario)?;
    let table = tables::of_sweep(&sweep, &plan, &solve_points(&input.scenario, &sweep, &plan));
    Ok(match format {
        Format::Usual => json!({"columns": table.columns, "rows": table.rows}).to_string(),
        Format::Csv => table.csv(),
    })
}

fn plot(input: &Input, flags: &PlotFlags, format: Format) -> Result<String> {
    let Input { view, scenario } = input;
    let shows_sweep = flags.sweep.vary.is_some() || (view["tab"] == "sweep" && flags.distribution.is_none());
    let mut chart = match chosen_sweep(input, &flags.sweep)? {
        Some(sweep) if shows_sweep => {
            let plan = sweep.plan(scenario)?;
            let points = solve_points(scenario, &sweep, &plan);
            let is_heat_map = flags.heat || view["sweep"]["heat"] == true;
            charts::of_sweep(scenario, &sweep, &plan, &points, is_heat_map)?
        }
        _ => charts::of_report(scenario, flags.distribution.as_deref().or(view["plot"].as_str()))?,
    };
    let value_axis = chart.heat.as_mut().unwrap_or(&mut chart.y);
    value_axis.log |= flags.log_y;
    Ok(match format {
        Format::Usual => plot::svg(&chart, &Look::PRINT),
        Format::Csv => chart.table().csv(),
    })
}

/// The sweep that the flags ask for, or else the one saved in the view.
fn chosen_sweep(Input { view, scenario }: &Input, flags: &SweepFlags) -> Result<Option<Sweep>> {
    let mut sweep = match &flags.vary {
        Some(field) => Sweep {
            x: flags.x_grid(field, scenario)?,
            by: flags.by_grid(scenario)?,
            measure: scenario.description.measures[0].name.clone(),
            ..Sweep::default()
        },
        None if view["sweep"].is_object() => serde_json::from_value(view["sweep"].clone())
            .map_err(|error| Error::new(format!("The view cannot be read: {error}")))?,
        None => return Ok(None),
    };
    sweep.measure = flags.measure.clone().unwrap_or(sweep.measure);
    Ok(Some(sweep))
}

fn solve_points(scenario: &Scenario, sweep: &Sweep, plan: &Plan) -> Vec<Point> {
    (0..plan.points()).map(|index| sweep.point(scenario, plan, index, None)).collect()
}
