//! Results as charts, for `plot`.

mod sentence;

use crate::error::{Error, Result};
use crate::plot::{Axis, Chart, Series, Style};
use crate::queue::description::{Plot, PlotKind};
use crate::queue::{Accuracy, Report};
use crate::scenario::json::VERSION;
use crate::scenario::{NumberField, Scenario, link};
use crate::study::find_measure;
use crate::study::sweep::{Grid, Plan, Point, Sweep};
use crate::text::short;
use serde_json::{Value, json};

fn axis_of(label: &str, unit: &str) -> Axis {
    Axis { title: if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }, ..Axis::default() }
}

/// An empty chart with its title, caption and link. `view` holds what the page needs, besides the scenario, to show the same.
fn titled(scenario: &Scenario, subject: &str, accuracy: Accuracy, varied: &[&str], mut view: Value) -> Chart {
    view["version"] = VERSION.into();
    view["scenario"] = scenario.value.clone();
    Chart {
        title: format!("{subject} ({accuracy})"),
        caption: vec![sentence::of(scenario, varied)],
        // A scenario that is too large for a link still has its JSON.
        link: link::fragment(&view).map(|fragment| format!("#{fragment}")).unwrap_or_default(),
        scenario_json: scenario.value.to_string(),
        ..Chart::default()
    }
}

fn grid_json(grid: &Grid) -> Value {
    let Grid { field, values, from, to, points, log, .. } = grid;
    if values.is_empty() {
        json!({"field": field, "from": from, "to": to, "points": points, "log": log})
    } else {
        json!({"field": field, "values": values, "log": log})
    }
}

/// The distribution or series called `name`.
fn list<'a>(report: &'a Report, name: &str) -> Option<&'a [f64]> {
    report.distribution(name).or(report.series(name))
}

/// The plot that holds the curve called `name`, or the first of which `report` has a curve.
fn find_plot<'a>(plots: &'a [Plot], report: &Report, name: Option<&str>) -> Result<&'a Plot> {
    let mut available = Vec::new();
    for plot in plots {
        for (curve, _) in plot.curves.iter().filter(|(curve, _)| list(report, curve).is_some()) {
            if name.is_none_or(|name| name == curve) {
                return Ok(plot);
            }
            available.push(curve.as_str());
        }
    }
    if available.is_empty() {
        return Err(Error::at("/method", "gives no distribution to draw"));
    }
    let message = format!("is {}, but must be one of {}", name.unwrap_or_default(), available.join(", "));
    Err(Error::at("--distribution", message))
}

/// Solves `scenario`, and charts the distribution called `name` or else the model's first.
pub fn of_report(scenario: &Scenario, name: Option<&str>) -> Result<Chart> {
    let report = scenario.solve()?;
    let plot = find_plot(&scenario.description.plots, &report, name)?;
    let style = if plot.kind == PlotKind::Curve { Style::Line } else { Style::Mass };
    let series = plot.curves.iter().enumerate().filter_map(|(color, (name, label))| {
        let y: Vec<_> = list(&report, name)?.iter().copied().map(Some).collect();
        let x = match plot.x_series.and_then(|name| list(&report, name)) {
            Some(values) => values.to_vec(),
            None => (0..y.len()).map(|index| plot.x_from + index as f64).collect(),
        };
        Some(Series { label: label.into(), color, style, x, y, ..Series::default() })
    });
    let x = Axis {
        whole: plot.x_is_whole,
        log: plot.x_log,
        names: plot.x_names.clone(),
        ..axis_of(&plot.x_label, plot.x_unit.name())
    };
    let subject = format!("{}, {}", plot.title, scenario.queue.outline().notation);
    Ok(Chart {
        x,
        y: Axis { log: plot.log, ..axis_of(plot.y_label, plot.y_unit.name()) },
        series: series.collect(),
        ..titled(scenario, &subject, report.accuracy, &[], json!({"plot": plot.name()}))
    })
}

/// Open marks for the points of a curve that are distorted by the truncation of an unlimited chain.
fn past_cut_off((curve, points): (&Series, &[Point])) -> Option<Series> {
    let y: Vec<Option<f64>> = points.iter().map(|point| point.value.filter(|_| point.is_past_cut_off)).collect();
    let label = match curve.label.as_str() {
        "" => "Distorted by the cut-off".into(),
        label => format!("{label}, distorted by the cut-off"),
    };
    y.iter().any(Option::is_some).then(|| Series { label, style: Style::Marks, y, ..curve.clone() })
}

fn axis_of_field(scenario: &Scenario, grid: &Grid) -> Result<Axis> {
    let NumberField { field, range } = scenario.number_field(&grid.field)?;
    let label = scenario.label_of(&grid.field)?;
    Ok(Axis { log: grid.log, whole: range.whole, ..axis_of(label, field.unit.name()) })
}

/// One curve for each value of the second field, whose axis is `by`. Distorted points are left out.
fn curves(plan: &Plan, points: &[Point], by: Option<&Axis>) -> Vec<Series> {
    let curve = |(color, points): (usize, &[Point])| {
        let row = plan.by.get(color).copied().unwrap_or_default();
        let label = by.map_or_else(String::new, |by| format!("{} = {}", by.title, short(row)));
        let y = points.iter().map(|point| point.value.filter(|_| !point.is_past_cut_off)).collect();
        Series { label, color, x: plan.x.clone(), y, row, ..Series::default() }
    };
    points.chunks(plan.x.len()).enumerate().map(curve).collect()
}

/// A sweep as curves, or as a heat map if `heat` is set and it has two fields.
pub fn of_sweep(scenario: &Scenario, sweep: &Sweep, plan: &Plan, points: &[Point], heat: bool) -> Result<Chart> {
    let measure = find_measure(scenario, &sweep.measure)?;
    let values = Axis { log: measure.log, ..axis_of(&measure.label, measure.unit.name()) };
    let by = sweep.by.as_ref().map(|grid| axis_of_field(scenario, grid)).transpose()?;
    let mut series = curves(plan, points, by.as_ref());
    if !heat || by.is_none() {
        let marks: Vec<Series> = series.iter().zip(points.chunks(plan.x.len())).filter_map(past_cut_off).collect();
        series.extend(marks);
    }
    let accuracy = Accuracy::weakest(points.iter().filter_map(|point| point.accuracy)).unwrap_or_default();
    let mut view = json!({"tab": "sweep", "sweep": {"x": grid_json(&sweep.x), "measure": sweep.measure, "heat": heat}});
    if let Some(by) = &sweep.by {
        view["sweep"]["by"] = grid_json(by);
    }
    let varied: Vec<&str> = [&sweep.x].into_iter().chain(&sweep.by).map(|grid| grid.field.as_str()).collect();
    // The notation is left out, since it may hold a varied number.
    let subject = format!("{} against {}", measure.label, sentence::lowered(scenario.label_of(varied[0])?));
    let chart =
        Chart { x: axis_of_field(scenario, &sweep.x)?, series, ..titled(scenario, &subject, accuracy, &varied, view) };
    Ok(match by {
        Some(by) if heat => Chart { y: by, heat: Some(values), ..chart },
        _ => Chart { y: values, ..chart },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_gets_a_plain_sentence_and_a_link_to_itself() {
        for model in crate::models::offered() {
            let about: Value = serde_json::from_str((model.describe)().about).unwrap();
            for preset in about["presets"].as_array().unwrap() {
                let mut value = preset["scenario"].clone();
                value["version"] = VERSION.into();
                value["model"] = model.name.into();
                let chart = titled(&Scenario::from_value(value.clone()).unwrap(), "", Accuracy::Exact, &[], json!({}));
                let words = &chart.caption[0];
                assert!(words.contains(", with ") && !words.contains(['{', '[', '"', '_']), "{words}");
                assert_eq!(link::open(&chart.link).unwrap()["scenario"], value);
            }
        }
    }

    #[test]
    fn a_sweep_states_only_the_values_that_it_holds_fixed() {
        let scenario = r#"{"version": 1, "model": "single-server", "arrivals": {"rate": 0.8},
            "service": {"exponential": 1}, "capacity": 77}"#;
        let scenario = Scenario::parse(scenario).unwrap();
        let x = Grid { field: "/capacity".into(), values: vec![2.0, 3.0], ..Grid::default() };
        let sweep = Sweep { x, by: None, measure: "loss".into(), ..Sweep::default() };
        let chart = of_sweep(&scenario, &sweep, &sweep.plan(&scenario).unwrap(), &[], false).unwrap();
        assert_eq!(chart.title, "Loss against capacity (exact)");
        assert!(chart.caption[0].contains("0.8") && chart.caption[0].contains("exponential"), "{:?}", chart.caption);
        assert!(!chart.caption[0].contains("77"));
        assert_eq!(link::open(&chart.link).unwrap()["sweep"]["x"]["values"], json!([2.0, 3.0]));
    }
}
