//! Results as tables, for `--csv`.

use crate::plot::Table;
use crate::queue::{Plot, Report, Transient};
use crate::scenario::json::number;
use crate::study::size::Answer;
use crate::study::sweep::{Plan, Point, Sweep};
use serde_json::{Value, json};

pub fn table(columns: &[&str], rows: Vec<Vec<Value>>) -> Table {
    Table { columns: columns.iter().map(|&title| title.into()).collect(), rows, caption: Vec::new() }
}

/// A table has no place for warnings, so they go to standard error.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("burstlab: warning: {warning}"));
}

/// Whether entry `i` of the plot's distribution stands for something other than the value `i`.
fn needs_state_column(plot: &Plot) -> bool {
    plot.x_from != 0.0 || !plot.x_names.is_empty()
}

/// The state that entry `index` of a distribution stands for.
fn state_at(plot: &Plot, index: usize) -> Value {
    plot.x_names.get(index).map_or_else(|| number(plot.x_from + index as f64), |name| json!(name))
}

/// One row for each measure and each entry of a list. A last column names the states where they differ from the index.
pub fn of_report(report: &Report, plots: &[Plot]) -> Table {
    warn(&report.warnings);
    let names_states = plots.iter().any(needs_state_column);
    let row = |name: &str, index: Option<usize>, value: f64, interval: Option<[f64; 2]>| {
        let low = interval.map(|[low, _]| low);
        let high = interval.map(|[_, high]| high);
        let mut row = vec![json!(name), json!(index), json!(value), json!(low), json!(high), json!(report.accuracy)];
        if names_states {
            let plot = plots.iter().find(|plot| plot.name() == name);
            row.push(plot.zip(index).map_or(Value::Null, |(plot, index)| state_at(plot, index)));
        }
        row
    };
    let mut rows: Vec<_> =
        report.measures.iter().map(|(name, &value)| row(name, None, value, report.interval(name))).collect();
    for (name, values) in report.distributions.iter().chain(&report.series) {
        let band = |index: usize| report.bands.get(name)?.get(index).copied();
        rows.extend(values.iter().enumerate().map(|(index, &value)| row(name, Some(index), value, band(index))));
    }
    rows.extend(report.beyond.iter().map(|(name, &mass)| row(&format!("{name}_beyond"), None, mass, None)));
    let mut columns = vec!["name", "index", "value", "low", "high", "accuracy"];
    columns.extend(names_states.then_some("state"));
    table(&columns, rows)
}

/// For each time, one row for the mean and one for each entry of the distribution, whose `plot` may name the states.
pub fn of_transient(transient: &Transient, plot: Option<&Plot>) -> Table {
    warn(&transient.warnings);
    let plot = plot.filter(|plot| needs_state_column(plot));
    let mut rows = Vec::new();
    for (frame, (&time, distribution)) in transient.times.iter().zip(&transient.distributions).enumerate() {
        let row = |name: &str, index: Option<usize>, value: f64| {
            let mut row = vec![number(time), json!(name), json!(index), json!(value), json!(transient.accuracy)];
            row.extend(plot.map(|plot| index.map_or(Value::Null, |index| state_at(plot, index))));
            row
        };
        rows.extend(transient.means.get(frame).map(|&mean| row("mean_in_system", None, mean)));
        for (index, &probability) in distribution.iter().enumerate() {
            rows.push(row("in_system", Some(index), probability));
        }
    }
    let mut columns = vec!["time", "name", "index", "value", "accuracy"];
    columns.extend(plot.map(|_| "state"));
    table(&columns, rows)
}

pub fn of_answer(answer: &Answer) -> Table {
    let row =
        vec![answer.value.clone(), json!(answer.achieved), json!(answer.accuracy), json!(answer.warnings.join(" "))];
    table(&["value", "achieved", "accuracy", "note"], vec![row])
}

/// One row for each point: the values of the swept fields, the measure, its accuracy and a note.
pub fn of_sweep(sweep: &Sweep, plan: &Plan, points: &[Point]) -> Table {
    let mut columns = vec![sweep.x.field.as_str()];
    columns.extend(sweep.by.as_ref().map(|grid| grid.field.as_str()));
    columns.extend([sweep.measure.as_str(), "accuracy", "note"]);
    let row = |(index, point): (usize, &Point)| {
        let accuracy = point.accuracy.map(|accuracy| accuracy.to_string()).unwrap_or_default();
        let mut row = vec![number(plan.x[index % plan.x.len()])];
        row.extend(plan.by.get(index / plan.x.len()).copied().map(number));
        row.extend([json!(point.value), json!(accuracy), json!(point.note)]);
        row
    };
    table(&columns, points.iter().enumerate().map(row).collect())
}
