//! The ranges of the two axes that fit a chart's curves, intervals and guides.

use super::axis::Scale;
use super::chart::{Axis, Chart, Series, Style};
use super::series;

/// On a linear axis, a probability below this share of the largest is too small to see.
const LEAST_VISIBLE: f64 = 3e-4;
/// The x axis is widened at each end by this share of its range.
const X_PADDING: f64 = 0.02;
/// A distribution's x axis is widened by at least this share of a step, so that the outer bars fit.
const BAR_PADDING: f64 = 0.6;

/// The scales of the x and the y axis.
pub fn scales(chart: &Chart) -> (Scale, Scale) {
    (x_scale(chart), y_scale(chart))
}

fn has_mass(chart: &Chart) -> bool {
    chart.series.iter().any(|series| series.style == Style::Mass)
}

fn heights(chart: &Chart) -> impl Iterator<Item = f64> {
    chart.series.iter().flat_map(Series::points).map(|(_, y)| y)
}

/// The places of the first and the last state, on an axis of named states.
fn named_ends(axis: &Axis) -> impl Iterator<Item = f64> {
    let count = if axis.names.is_empty() { 0 } else { 2 };
    [1.0, axis.names.len() as f64].into_iter().take(count)
}

fn x_scale(chart: &Chart) -> Scale {
    let has_mass = has_mass(chart);
    // A distribution's long, invisible tail is left out, since it would squeeze the part that can be seen.
    let least = if chart.y.log { 0.0 } else { LEAST_VISIBLE * heights(chart).fold(0.0, f64::max) };
    let is_shown = |y: &Option<f64>| !has_mass || y.is_some_and(|y| y > least);
    let points = chart.series.iter().flat_map(|series| series.x.iter().zip(&series.y));
    let shown = points.filter(|(_, y)| is_shown(y)).map(|(&x, _)| x);
    let guides = chart.guides.iter().filter(|guide| guide.vertical).map(|guide| guide.at);
    Scale::new(&chart.x, shown.chain(guides).chain(named_ends(&chart.x)), |scale| {
        let for_bars = if has_mass && !scale.log { BAR_PADDING * series::step(chart) } else { 0.0 };
        scale.pad((X_PADDING * scale.span()).max(for_bars));
    })
}

fn y_scale(chart: &Chart) -> Scale {
    // The interval of an estimate of 0 only bounds what was never seen, and should not stretch the axis.
    let top_of_interval = |(band, y): (&Option<[f64; 2]>, &Option<f64>)| {
        let [_, high] = (*band)?;
        ((*y)? != 0.0).then_some(high)
    };
    let tops = chart.series.iter().flat_map(|series| series.band.iter().zip(&series.y)).filter_map(top_of_interval);
    let guides = chart.guides.iter().filter(|guide| !guide.vertical).map(|guide| guide.at);
    let foot_of_bars = has_mass(chart).then_some(0.0);
    let values = heights(chart).chain(named_ends(&chart.y)).chain(tops).chain(guides).chain(foot_of_bars);
    Scale::new(&chart.y, values, Scale::round_out)
}
