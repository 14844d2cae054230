//! Results as tables, for `--csv`.

use crate::plot::Table;
use crate::queue::{Report, Transient};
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

/// One row for each measure and each entry of a list.
pub fn of_report(report: &Report) -> Table {
    warn(&report.warnings);
    let row = |name: &str, index: Option<usize>, value: f64, interval: Option<[f64; 2]>| {
        let end = |end: usize| json!(interval.map(|interval| interval[end]));
        vec![json!(name), json!(index), json!(value), end(0), end(1), json!(report.accuracy)]
    };
    let mut rows: Vec<_> =
        report.measures.iter().map(|(name, &value)| row(name, None, value, report.interval(name))).collect();
    for (name, values) in report.distributions.iter().chain(&report.series) {
        let band = |index: usize| report.bands.get(name)?.get(index).copied();
        rows.extend(values.iter().enumerate().map(|(index, &value)| row(name, Some(index), value, band(index))));
    }
    rows.extend(report.beyond.iter().map(|(name, &mass)| row(&format!("{name}_beyond"), None, mass, None)));
    table(&["name", "index", "value", "low", "high", "accuracy"], rows)
}

/// For each time, one row for the mean and one for each entry of the distribution.
pub fn of_transient(transient: &Transient) -> Table {
    let mut rows = Vec::new();
    for ((&time, &mean), chances) in transient.times.iter().zip(&transient.means).zip(&transient.distributions) {
        let row = |name: &str, index: Option<usize>, value: f64| {
            vec![number(time), json!(name), json!(index), json!(value), json!(Transient::ACCURACY)]
        };
        rows.push(row("mean_in_system", None, mean));
        rows.extend(chances.iter().enumerate().map(|(index, &chance)| row("in_system", Some(index), chance)));
    }
    table(&["time", "name", "index", "value", "accuracy"], rows)
}

pub fn of_answer(answer: &Answer) -> Table {
    let row =
        vec![answer.value.clone(), json!(answer.achieved), json!(answer.accuracy), json!(answer.warnings.join(" "))];
    table(&["value", "achieved", "accuracy", "note"], vec![row])
}

pub fn of_sweep(sweep: &Sweep, plan: &Plan, points: &[Point]) -> Table {
    let fields = [Some(&sweep.x), sweep.by.as_ref()].into_iter().flatten().map(|grid| grid.field.as_str());
    let row = |(index, point): (usize, &Point)| {
        let place = [plan.x.get(index % plan.x.len()), plan.by.get(index / plan.x.len())].into_iter().flatten();
        place
            .map(|&value| number(value))
            .chain([
                json!(point.value),
                json!(point.accuracy.map(|accuracy| accuracy.to_string()).unwrap_or_default()),
                json!(point.note),
            ])
            .collect()
    };
    table(
        &fields.chain([sweep.measure.as_str(), "accuracy", "note"]).collect::<Vec<_>>(),
        points.iter().enumerate().map(row).collect(),
    )
}
