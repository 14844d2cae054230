//! `fit` and `replay`.

use super::arguments::TraceFlags;
use super::tables::table;
use crate::error::{Error, Result};
use crate::shell::traces::Fitted;
use crate::study::{fitting, replay};
use crate::trace::{self, Reading, Skipped, Trace};
use serde_json::{Value, json};

/// Of the scenario that `fit` prints.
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

pub fn fit(flags: &TraceFlags, slot: Option<f64>, csv: bool) -> Result<String> {
    let trace = open(flags)?;
    let fit = fitting::fit(&trace, flags.phases, !flags.no_tuning)?;
    let mut result = json!(Fitted::new(&trace, &fit));
    let seconds = LOAD / trace.rate();
    result["scenario"] = json!({
        "version": 1, "model": "single-server", "arrivals": trace::fit::as_arrivals(&fit.process, seconds),
        "service": result["service"], "capacity": 20, "trace_check": fit.check, "units": {"time": "s", "length": seconds},
    });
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
        ]
    };
    let mut result = json!(comparison);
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
        ],
        comparison.rows.iter().map(row).collect(),
    ))
}
