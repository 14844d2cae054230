//! Draws the data as bars, lines and marks, clipped to the frame. Lengths are multiples of the font size `em`.

use super::chart::{Chart, Series, Style};
use super::frame::{Frame, Point, point};
use super::liang_barsky::{clipped, is_inside};
use super::pen::{CURVE_WIDTH, Pen};
use plotters::prelude::{Color, DrawingBackend};

/// The bars of one value together take this share of the step between values.
const BAR_SHARE: f64 = 0.84;
/// The distance between the marks on a curve that has too many points to mark each.
const SPARSE_MARK_SPACING: f64 = 7.0;
/// An open mark is left out if it is closer than this to the last one.
const OPEN_MARK_SPACING: f64 = 0.62;
const ERROR_BAR_WIDTH: f64 = 0.1;
/// The cap of an error bar reaches this far to each side.
const ERROR_BAR_CAP: f64 = 0.22;

/// How the series of [`Style::Mass`] are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MassStyle {
    Bars,
    Line,
}

fn masses(chart: &Chart) -> impl Iterator<Item = &Series> {
    chart.series.iter().filter(|series| series.style == Style::Mass)
}

/// The distance between two neighbouring values of a distribution.
pub fn step(chart: &Chart) -> f64 {
    let first_step = masses(chart).find_map(|series| Some(series.x.get(1)? - series.x[0]));
    first_step.filter(|step| step.is_normal()).map_or(1.0, f64::abs)
}

/// Bars need a zero to stand on and some width, and more than two to a value are hard to follow.
pub fn mass_style(chart: &Chart, frame: &Frame, em: f64) -> MassStyle {
    let least_pitch = match masses(chart).count() {
        1 => 0.3 * em,
        2 => em,
        _ => return MassStyle::Line,
    };
    let pitch = frame.width() * step(chart) / frame.x.span();
    if !frame.x.log && !frame.y.log && pitch > least_pitch { MassStyle::Bars } else { MassStyle::Line }
}

pub fn draw<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, frame: &Frame, mass_style: MassStyle) {
    let has_bars = mass_style == MassStyle::Bars;
    let bar_colors: Vec<usize> = masses(chart).map(|series| series.color).filter(|_| has_bars).collect();
    let bar_width = BAR_SHARE * step(chart) / bar_colors.len().max(1) as f64;
    // Bars stand side by side, and simulated points stand on the bar of their own colour.
    let offset = |series: &Series| match bar_colors.iter().position(|&color| color == series.color) {
        Some(place) => (place as f64 + 0.5 - bar_colors.len() as f64 / 2.0) * bar_width,
        None => 0.0,
    };
    for series in chart.series.iter().filter(|series| !series.style.is_open_marks()) {
        if has_bars && series.style == Style::Mass {
            draw_bars(pen, series, frame, offset(series), bar_width);
        } else {
            draw_curve(pen, series, frame);
        }
    }
    for series in chart.series.iter().filter(|series| series.style.is_open_marks()) {
        draw_open_marks(pen, series, frame, offset(series));
    }
    // A single point, such as an answer, must not be hidden by an open mark.
    for series in chart.series.iter().filter(|series| series.style == Style::Line && series.x.len() == 1) {
        draw_curve(pen, series, frame);
    }
}

fn draw_bars<B: DrawingBackend>(pen: &Pen<B>, series: &Series, frame: &Frame, offset: f64, width: f64) {
    let corner = |x: f64, y: f64| frame.position(x, y).map(|at| point(at.x.clamp(0.0, 1.0), at.y.clamp(0.0, 1.0)));
    for (x, y) in series.points() {
        if let Some(foot) = corner(x + offset - width / 2.0, 0.0)
            && let Some(top) = corner(x + offset + width / 2.0, y)
            && foot.x < top.x
        {
            pen.rectangle(frame.pixel(foot), frame.pixel(top), pen.color(series.color).mix(0.9));
        }
    }
}

fn draw_curve<B: DrawingBackend>(pen: &Pen<B>, series: &Series, frame: &Frame) {
    let position = |(&x, &y): (&f64, &Option<f64>)| frame.position(x, y?);
    let positions: Vec<Option<Point>> = series.x.iter().zip(&series.y).map(position).collect();
    draw_line(pen, &positions, series.color, frame);
    if series.style != Style::Trace {
        draw_marks(pen, &positions, series.color, frame);
    }
}

/// The line breaks at each gap, and wherever it leaves the frame.
fn draw_line<B: DrawingBackend>(pen: &Pen<B>, positions: &[Option<Point>], color: usize, frame: &Frame) {
    let stroke = |path: &[Point]| pen.line(&thinned(path), pen.color(color), CURVE_WIDTH);
    let mut path: Vec<Point> = Vec::new();
    for pair in positions.windows(2) {
        let [Some(from), Some(to)] = *pair else { continue };
        let Some((from, to)) = clipped(from, to) else { continue };
        if path.last() != Some(&frame.pixel(from)) {
            stroke(&path);
            path.clear();
            path.push(frame.pixel(from));
        }
        path.push(frame.pixel(to));
    }
    stroke(&path);
}

/// Keeps the first, lowest, highest and last point of each pixel column, which draw the same line (M4 aggregation).
fn thinned(path: &[Point]) -> Vec<Point> {
    let of_column = |points: &[Point]| {
        let first = points[0];
        let low = points.iter().fold(f64::MAX, |low, point| low.min(point.y));
        let high = points.iter().fold(f64::MIN, |high, point| high.max(point.y));
        [first, point(first.x, low), point(first.x, high), points[points.len() - 1]]
    };
    path.chunk_by(|a, b| a.x.round() == b.x.round()).flat_map(of_column).collect()
}

/// Marks each point of a curve, or on a dense curve only enough of them to tell it from the others.
fn draw_marks<B: DrawingBackend>(pen: &Pen<B>, positions: &[Option<Point>], color: usize, frame: &Frame) {
    let visible = positions.iter().flatten().filter(|&&position| is_inside(position)).count();
    let is_dense = visible as f64 > frame.width() / pen.em;
    let spacing = if is_dense { SPARSE_MARK_SPACING * pen.em } else { 0.0 };
    // Each colour starts at another place, so that the marks of curves that coincide do not hide each other.
    let stagger = 0.8 - 0.23 * (color % 4) as f64;
    let mut last_x = if is_dense { frame.left - spacing * stagger } else { f64::NEG_INFINITY };
    for (index, position) in positions.iter().enumerate() {
        let Some(position) = position.filter(|&position| is_inside(position)) else { continue };
        let at = frame.pixel(position);
        // A point between two gaps has no line, so it needs a mark unless one is already on its pixel.
        let neighbourhood = &positions[index.saturating_sub(1)..(index + 2).min(positions.len())];
        let is_alone = neighbourhood.iter().flatten().count() == 1;
        let least_distance = if is_alone { 1.0 } else { spacing };
        if (at.x - last_x).abs() >= least_distance {
            pen.mark(at, color);
            last_x = at.x;
        }
    }
}

fn draw_open_marks<B: DrawingBackend>(pen: &Pen<B>, series: &Series, frame: &Frame, offset: f64) {
    let mut last_x = f64::NEG_INFINITY;
    for (index, (&x, y)) in series.x.iter().zip(&series.y).enumerate() {
        let Some(position) = y.and_then(|y| frame.position(x + offset, y)) else { continue };
        let at = frame.pixel(position);
        let has_room = (at.x - last_x).abs() >= OPEN_MARK_SPACING * pen.em;
        if !is_inside(position) || !has_room {
            continue;
        }
        last_x = at.x;
        if let Some(Some(interval)) = series.band.get(index) {
            let height = |end: f64| frame.y.position(end).unwrap_or(0.0).clamp(0.0, 1.0);
            draw_error_bar(pen, interval.map(|end| frame.pixel(point(position.x, height(end)))));
        }
        pen.open_mark(at, series.color);
    }
}

fn draw_error_bar<B: DrawingBackend>(pen: &Pen<B>, ends: [Point; 2]) {
    pen.line(&ends, pen.ink(), ERROR_BAR_WIDTH);
    let cap = ERROR_BAR_CAP * pen.em;
    for Point { x, y } in ends {
        pen.line(&[point(x - cap, y), point(x + cap, y)], pen.ink(), ERROR_BAR_WIDTH);
    }
}
