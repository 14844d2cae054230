//! The commands `fit` and `replay`.

use super::arguments::TraceFlags;
use super::{Format, input, tables};
use crate::error::{Error, Result};
use crate::plot::Table;
use crate::shell::traces::Fitted;
use crate::study::fitting::{self, reading_warnings};
use crate::study::handover::{self, TraceQueue};
use crate::study::replay::{self, Comparison, Row};
use crate::text::significant;
use crate::trace::{self, Trace};
use serde_json::{Value, json};

/// The load of the scenario that `fit` prints. If the trace has its own service times, this is the most per server.
const USUAL_LOAD: f64 = 0.8;

pub fn fit(flags: &TraceFlags, slot: Option<f64>, format: Format) -> Result<String> {
    let trace = open(flags)?;
    let fit = fitting::fit(&trace, flags.phases, !flags.no_tuning)?;
    let mut result = json!(Fitted::new(&trace, &fit));
    result["scenario"] = handover::scenario(&trace, &fit, default_queue(&trace))?;
    if let Some(seconds) = slot {
        result["mmbp"] = trace::fit::as_mmbp(&fit.process, seconds)?;
    }
    let row = |name: &str| vec![json!(name), result["measures"][name].clone(), result["fitted"][name].clone()];
    let table = tables::table(&["name", "trace", "fit"], ["rate", "scv", "correlation"].map(row).into());
    let warnings = [reading_warnings(&trace.reading), fit.warnings].concat();
    Ok(formatted(result, &table, &warnings, format))
}

pub fn replay(flags: &TraceFlags, load: f64, servers: usize, capacities: &[usize], format: Format) -> Result<String> {
    let trace = open(flags)?;
    let mut warnings = reading_warnings(&trace.reading);
    // A trace that no process fits can still be replayed.
    let fit = match trace::fit::check_fittable(&trace) {
        Ok(()) => Some(fitting::fit(&trace, flags.phases, !flags.no_tuning)?),
        Err(error) => {
            warnings.push(format!("{error}."));
            None
        }
    };
    let comparison = replay::compare(&trace, fit.as_ref().map(|fit| &fit.process), load, servers, capacities)?;
    warnings.extend(rescaling_warning(&trace, &comparison));

    let mut result = json!(comparison);
    result["wait_unit"] = json!("s");
    result["read"] = json!(trace.reading);
    if let Some(fit) = fit {
        let capacity = if let [only] = capacities { Some(*only) } else { None };
        let queue = TraceQueue { servers, service_seconds: comparison.service_seconds, capacity };
        result["scenario"] = handover::scenario(&trace, &fit, queue)?;
        warnings.extend(fit.warnings);
    }
    warnings.extend(comparison.warnings);
    Ok(formatted(result, &replay_table(&comparison.rows), &warnings, format))
}

fn open(flags: &TraceFlags) -> Result<Trace> {
    let bytes = input::read(&flags.trace, trace::MOST_BYTES)?;
    Trace::read(&bytes, &flags.options).map_err(in_terms_of_flags)
}

/// The reader's errors name its options. Here those are flags, and each choice that it offers is a flag to copy.
fn in_terms_of_flags(error: Error) -> Error {
    let flag = format!("--{}", error.field);
    let with_flag = |choice: &String| {
        let needs_quotes = choice.contains(|symbol: char| !symbol.is_alphanumeric() && !"=_".contains(symbol));
        if needs_quotes { format!("{flag} '{choice}'") } else { format!("{flag} {choice}") }
    };
    let choices: Vec<String> = error.choices.iter().map(with_flag).collect();
    let message =
        if choices.is_empty() { error.message } else { format!("{}: {}", error.message, choices.join(" or ")) };
    if error.field.is_empty() { Error::new(message) } else { Error::at(flag, message) }
}

/// Gives `result` with its warnings, or else `table`, whose warnings go to standard error.
fn formatted(mut result: Value, table: &Table, warnings: &[String], format: Format) -> String {
    if format == Format::Csv {
        tables::warn(warnings);
        return table.csv();
    }
    result["warnings"] = json!(warnings);
    result.to_string()
}

/// The mean of the sizes, if they are lengths of time.
fn measured_service_seconds(trace: &Trace) -> Option<f64> {
    trace.reading.sizes.as_ref()?.seconds
}

/// The trace's own service times on enough servers, or else one server at the usual load.
fn default_queue(trace: &Trace) -> TraceQueue {
    let one_server = TraceQueue { servers: 1, service_seconds: USUAL_LOAD / trace.rate(), capacity: None };
    let measured = measured_service_seconds(trace).map(|service_seconds| {
        let servers = (trace.rate() * service_seconds / USUAL_LOAD).ceil().max(1.0) as usize;
        TraceQueue { servers, service_seconds, capacity: None }
    });
    measured.filter(|&queue| handover::check_queue(trace, queue).is_ok()).unwrap_or(one_server)
}

/// `--load` rescales sizes that are lengths of time, which is easy to miss.
fn rescaling_warning(trace: &Trace, comparison: &Comparison) -> Option<String> {
    const NEGLIGIBLE_CHANGE: f64 = 1e-3;
    let measured = measured_service_seconds(trace)?;
    let factor = measured / comparison.service_seconds;
    ((factor - 1.0).abs() > NEGLIGIBLE_CHANGE).then(|| {
        format!(
            "The sizes are times with a mean of {} s, but this load scales them to {} s. To keep them, give --load {}.",
            significant(measured, 4),
            significant(comparison.service_seconds, 4),
            significant(comparison.load * factor, 6)
        )
    })
}

fn replay_table(rows: &[Row]) -> Table {
    /// A title, and the cell under it in each row.
    type Column = (&'static str, fn(&Row) -> Value);
    let columns: [Column; 12] = [
        ("capacity", |row| json!(row.capacity)),
        ("replay", |row| json!(row.replay)),
        ("fit", |row| json!(row.fit)),
        ("poisson", |row| json!(row.poisson)),
        ("episodes", |row| json!(row.episodes)),
        ("reliable", |row| json!(row.reliable.to_string())),
        ("mean_wait", |row| json!(row.mean_wait)),
        ("wait_p99", |row| json!(row.wait_p99)),
        ("fit_mean_wait", |row| json!(row.fit_mean_wait)),
        ("poisson_mean_wait", |row| json!(row.poisson_mean_wait)),
        ("accuracy", |row| json!(row.accuracy)),
        ("wait_unit", |_| json!("s")),
    ];
    let cells = |row: &Row| columns.iter().map(|(_, cell)| cell(row)).collect();
    tables::table(&columns.map(|(title, _)| title), rows.iter().map(cells).collect())
}
