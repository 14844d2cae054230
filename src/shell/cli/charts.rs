//! Results as charts, for `plot`.

mod sentence;

use crate::error::{Error, Result};
use crate::plot::{Axis, Chart, Series, Style};
use crate::queue::Accuracy;
use crate::queue::description::{Plot, PlotKind};
use crate::scenario::json::VERSION;
use crate::scenario::{Scenario, link};
use crate::study::find_measure;
use crate::study::sweep::{Grid, Plan, Point, Sweep};
use crate::text::short;
use serde_json::{Value, json};

fn axis_of(label: &str, unit: &str) -> Axis {
    Axis { title: if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }, ..Axis::default() }
}

/// A chart with its words. `view` holds what the page needs, besides the scenario, to show the same.
fn titled(scenario: &Scenario, subject: &str, accuracy: Accuracy, varied: &[&str], mut view: Value) -> Chart {
    (view["version"], view["scenario"]) = (VERSION.into(), scenario.value.clone());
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

/// The plot that holds the curve called `name`, or the model's first.
pub fn of_report(scenario: &Scenario, name: Option<&str>) -> Result<Chart> {
    let report = scenario.solve()?;
    let list = |name: &str| report.distributions.get(name).or(report.series.get(name));
    let names = |plot: &Plot| {
        plot.curves.iter().map(|curve| curve.0.clone()).filter(|name| list(name).is_some()).collect::<Vec<_>>()
    };
    let plots = &scenario.description.plots;
    let plot = plots.iter().find(|plot| names(plot).iter().any(|own| name.is_none_or(|name| name == own))).ok_or_else(
        || {
            let known = plots.iter().flat_map(names).collect::<Vec<_>>().join(", ");
            if known.is_empty() {
                return Error::at("/method", "gives no distribution to draw");
            }
            Error::at("--distribution", format!("is {}, but must be one of {known}", name.unwrap_or_default()))
        },
    )?;
    let style = if plot.kind == PlotKind::Curve { Style::Line } else { Style::Mass };
    let series = plot.curves.iter().enumerate().filter_map(|(color, (name, label))| {
        let y: Vec<_> = list(name)?.iter().copied().map(Some).collect();
        let x = plot
            .x_series
            .and_then(list)
            .cloned()
            .unwrap_or_else(|| (0..y.len()).map(|x| plot.x_from + x as f64).collect());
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
        ..titled(scenario, &subject, report.accuracy, &[], json!({"plot": plot.curves[0].0}))
    })
}

/// Open marks for those points of a curve that say more of a chain's cut-off than of the system.
fn past_cut_off((curve, points): (&Series, &[Point])) -> Option<Series> {
    let y: Vec<Option<f64>> = points.iter().map(|point| point.value.filter(|_| point.is_past_cut_off)).collect();
    let label = match curve.label.as_str() {
        "" => "Distorted by the cut-off".into(),
        label => format!("{label}, distorted by the cut-off"),
    };
    y.iter().any(Option::is_some).then(|| Series { label, style: Style::Marks, y, ..curve.clone() })
}

pub fn of_sweep(scenario: &Scenario, sweep: &Sweep, plan: &Plan, points: &[Point], heat: bool) -> Result<Chart> {
    let axis = |grid: &Grid| {
        let (field, number) = scenario.number_field(&grid.field)?;
        Ok::<_, Error>(Axis {
            log: grid.log,
            whole: number.whole,
            ..axis_of(scenario.label_of(&grid.field)?, field.unit.name())
        })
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
            y: points.iter().map(|point| point.value.filter(|_| !point.is_past_cut_off)).collect(),
            row,
            ..Series::default()
        }
    });
    let mut series: Vec<Series> = series.collect();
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
    let (y, heat) = match by.filter(|_| heat) {
        Some(by) => (by, Some(values)),
        None => (values, None),
    };
    Ok(Chart { x: axis(&sweep.x)?, y, heat, series, ..titled(scenario, &subject, accuracy, &varied, view) })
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
                (value["version"], value["model"]) = (VERSION.into(), model.name.into());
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
