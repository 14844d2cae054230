//! `fit` and `replay`.

use super::arguments::TraceFlags;
use super::tables::table;
use crate::error::{Error, Result};
use crate::models;
use crate::queue::About;
use crate::shell::traces::Fitted;
use crate::study::fitting::{self, Fit};
use crate::study::handover::{self, TraceQueue};
use crate::study::replay;
use crate::text::significant;
use crate::trace::{self, Reading, Skipped, Trace};
use serde_json::{Value, json};

/// Of the scenario that `fit` prints. Where the trace has its own service times, this is the most on each server.
const LOAD: f64 = 0.8;

fn open(flags: &TraceFlags) -> Result<Trace> {
    Trace::read(&super::read(&flags.trace, trace::MOST_BYTES)?, &flags.options).map_err(naming_the_flag)
}

/// The fields of the reader's questions are its flags.
fn naming_the_flag(error: Error) -> Error {
    let quoted = |choice: &String| {
        if choice.contains(|symbol: char| !symbol.is_alphanumeric() && !"=_".contains(symbol)) {
            format!("'{choice}'")
        } else {
            choice.clone()
        }
    };
    let ways: Vec<String> =
        error.choices.iter().map(|choice| format!("--{} {}", error.field, quoted(choice))).collect();
    let message = if ways.is_empty() { error.message } else { format!("{}: {}", error.message, ways.join(" or ")) };
    if error.field.is_empty() { Error::new(message) } else { Error::at(format!("--{}", error.field), message) }
}

fn reading_warnings(reading: &Reading) -> Vec<String> {
    let skipped = reading.skipped.iter().filter(|skipped| skipped.reason != Reading::BLANK);
    let warn = |Skipped { reason, rows, first_line }: &Skipped| {
        format!("{rows} rows were skipped ({reason}), the first on line {first_line}.")
    };
    reading.notes.iter().cloned().chain(skipped.map(warn)).collect()
}

/// Prints `result`, or `rows` with the result's warnings on standard error.
fn print(mut result: Value, warnings: Vec<String>, csv: bool, columns: &[&str], rows: Vec<Vec<Value>>) -> String {
    if csv {
        super::tables::warn(&warnings);
        return table(columns, rows).csv();
    }
    result["warnings"] = json!(warnings);
    result.to_string()
}

/// The mean of the sizes, if they are lengths of time.
fn measured_service_seconds(trace: &Trace) -> Option<f64> {
    trace.reading.sizes.as_ref()?.seconds
}

fn scenario(trace: &Trace, fit: &Fit, queue: TraceQueue) -> Result<Value> {
    let name = if queue.servers == 1 { "single-server" } else { "general" };
    let model = models::offered().find(|model| model.name == name);
    let about = model.and_then(|model| serde_json::from_str::<About>((model.describe)().about).ok());
    let target = about.and_then(|about| about.trace).ok_or_else(|| Error::new("This model takes no trace"))?;
    let mut scenario = handover::fields(&target, trace, &fit.process, fit.check, queue)?;
    scenario["version"] = json!(1);
    scenario["model"] = json!(name);
    Ok(scenario)
}

/// The trace's own service times on enough servers, or else one server at the usual load.
fn default_queue(trace: &Trace) -> TraceQueue {
    let one_server = TraceQueue { servers: 1, service_seconds: LOAD / trace.rate(), capacity: None };
    let measured = measured_service_seconds(trace).map(|service_seconds| {
        let servers = (trace.rate() * service_seconds / LOAD).ceil().max(1.0) as usize;
        TraceQueue { servers, service_seconds, capacity: None }
    });
    measured.filter(|&queue| handover::check_queue(trace, queue).is_ok()).unwrap_or(one_server)
}

/// `--load` rescales sizes that are lengths of time, which is easy to miss.
fn rescaling_warning(trace: &Trace, comparison: &replay::Comparison) -> Option<String> {
    let measured = measured_service_seconds(trace)?;
    let factor = measured / comparison.service_seconds;
    ((factor - 1.0).abs() > 1e-3).then(|| {
        format!(
            "The sizes are times with a mean of {} s, but this load scales them to {} s. To keep them, give --load {}.",
            significant(measured, 4),
            significant(comparison.service_seconds, 4),
            significant(comparison.load * factor, 6)
        )
    })
}

pub fn fit(flags: &TraceFlags, slot: Option<f64>, csv: bool) -> Result<String> {
    let trace = open(flags)?;
    let fit = fitting::fit(&trace, flags.phases, !flags.no_tuning)?;
    let mut result = json!(Fitted::new(&trace, &fit));
    result["scenario"] = scenario(&trace, &fit, default_queue(&trace))?;
    if let Some(seconds) = slot {
        result["mmbp"] = trace::fit::as_mmbp(&fit.process, seconds)?;
    }
    let rows = ["rate", "scv", "correlation"]
        .map(|name| vec![json!(name), result["measures"][name].clone(), result["fitted"][name].clone()]);
    Ok(print(
        result,
        [reading_warnings(&trace.reading), fit.warnings].concat(),
        csv,
        &["name", "trace", "fit"],
        rows.into(),
    ))
}

pub fn replay(flags: &TraceFlags, load: f64, servers: usize, capacities: &[usize], csv: bool) -> Result<String> {
    let trace = open(flags)?;
    let mut warnings = reading_warnings(&trace.reading);
    let fitted = match trace::fit::check_fittable(&trace) {
        Ok(()) => Some(fitting::fit(&trace, flags.phases, !flags.no_tuning)?),
        Err(error) => {
            warnings.push(format!("{error}."));
            None
        }
    };
    let comparison = replay::compare(&trace, fitted.as_ref().map(|fit| &fit.process), load, servers, capacities)?;
    let mut result = json!(comparison);
    if let Some(fit) = &fitted {
        let capacity = if let [only] = capacities { Some(*only) } else { None };
        let queue = TraceQueue { servers, service_seconds: comparison.service_seconds, capacity };
        result["scenario"] = scenario(&trace, fit, queue)?;
    }
    warnings.extend(rescaling_warning(&trace, &comparison));
    warnings.extend(fitted.into_iter().flat_map(|fit| fit.warnings).chain(comparison.warnings.clone()));
    let row = |row: &replay::Row| {
        vec![
            json!(row.capacity),
            json!(row.replay),
            json!(row.fit),
            json!(row.poisson),
            json!(row.episodes),
            json!(row.reliable.to_string()),
            json!(row.mean_wait),
            json!(row.wait_p99),
            json!(row.fit_mean_wait),
            json!(row.poisson_mean_wait),
            json!(row.accuracy),
            json!("s"),
        ]
    };
    result["wait_unit"] = json!("s");
    result["read"] = json!(trace.reading);
    Ok(print(
        result,
        warnings,
        csv,
        &[
            "capacity",
            "replay",
            "fit",
            "poisson",
            "episodes",
            "reliable",
            "mean_wait",
            "wait_p99",
            "fit_mean_wait",
            "poisson_mean_wait",
            "accuracy",
            "wait_unit",
        ],
        comparison.rows.iter().map(row).collect(),
    ))
}
