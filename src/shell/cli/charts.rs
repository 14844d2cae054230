//! Results as charts, for `plot`.

use crate::error::{Error, Result};
use crate::models::description::{Plot, PlotKind};
use crate::plot::{Axis, Chart, Series, Style};
use crate::scenario::Scenario;
use crate::study::find_measure;
use crate::study::sweep::{Grid, Plan, Point, Sweep};
use crate::text::short;

fn axis_of(label: &str, unit: &str) -> Axis {
    Axis { title: if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }, ..Axis::default() }
}

fn titled(scenario: &Scenario, accuracy: &str) -> Chart {
    let title = format!("{} ({accuracy})", scenario.queue.outline().notation);
    Chart { title, caption: vec![scenario.value.to_string()], ..Chart::default() }
}

/// The plot that holds the curve called `name`, or the model's first.
pub fn of_report(scenario: &Scenario, name: Option<&str>) -> Result<Chart> {
    let report = scenario.solve()?;
    let list = |name: &str| report.distributions.get(name).or(report.series.get(name));
    let names =
        |plot: &Plot| plot.curves.iter().map(|curve| curve.0).filter(|name| list(name).is_some()).collect::<Vec<_>>();
    let plots = &scenario.description.plots;
    let plot = plots
        .iter()
        .find(|plot| names(plot).iter().any(|&own| name.is_none_or(|name| name == own)))
        .ok_or_else(|| {
            let known = plots.iter().flat_map(names).collect::<Vec<_>>().join(", ");
            Error::at("--distribution", format!("is {}, but must be one of {known}", name.unwrap_or_default()))
        })?;
    let style = if plot.kind == PlotKind::Mass { Style::Mass } else { Style::Line };
    let series = plot.curves.iter().enumerate().filter_map(|(color, &(name, label))| {
        let y: Vec<_> = list(name)?.iter().copied().map(Some).collect();
        let x = plot.x_series.and_then(list).cloned().unwrap_or_else(|| (0..y.len()).map(|x| x as f64).collect());
        Some(Series { label: label.into(), color, style, x, y, ..Series::default() })
    });
    let x = Axis { whole: plot.x_series.is_none(), ..axis_of(plot.x_label, plot.x_unit.name()) };
    Ok(Chart {
        x,
        y: Axis { log: plot.log, ..axis_of(plot.y_label, "") },
        series: series.collect(),
        ..titled(scenario, report.accuracy)
    })
}

pub fn of_sweep(scenario: &Scenario, sweep: &Sweep, plan: &Plan, points: &[Point], heat: bool) -> Result<Chart> {
    let axis = |grid: &Grid| {
        let (field, number) = scenario.number_field(&grid.field)?;
        Ok::<_, Error>(Axis { log: grid.log, whole: number.whole, ..axis_of(field.label, field.unit.name()) })
    };
    let (measure, _) = find_measure(scenario, &sweep.measure)?;
    let values = Axis { log: measure.log, ..axis_of(&measure.label, measure.unit.name()) };
    let by = sweep.by.as_ref().map(axis).transpose()?;
    let series = points.chunks(plan.x.len()).enumerate().map(|(color, points)| {
        let row = plan.by.get(color).copied().unwrap_or_default();
        let label = by.as_ref().map_or_else(String::new, |by| format!("{} = {}", by.title, short(row)));
        Series {
            label,
            color,
            x: plan.x.clone(),
            y: points.iter().map(|point| point.value).collect(),
            row,
            ..Series::default()
        }
    });
    let series = series.collect();
    let accuracy = if points.iter().any(|point| point.accuracy == "approximate") { "approximate" } else { "exact" };
    let (y, heat) = match by.filter(|_| heat) {
        Some(by) => (by, Some(values)),
        None => (values, None),
    };
    Ok(Chart { x: axis(&sweep.x)?, y, heat, series, ..titled(scenario, accuracy) })
}
