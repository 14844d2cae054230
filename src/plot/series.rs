//! Bars, lines and marks, clipped to the frame. plotters would clamp outside points to the edge and draw them as data.

use super::chart::{Chart, Series, Style};
use super::frame::{Frame, Point};
use super::pen::Pen;
use plotters::prelude::{Color, DrawingBackend};

fn masses(chart: &Chart) -> impl Iterator<Item = &Series> {
    chart.series.iter().filter(|series| series.style == Style::Mass)
}

/// The distance between two neighbouring values of a distribution.
pub fn step(chart: &Chart) -> f64 {
    masses(chart)
        .find_map(|series| Some(series.x.get(1)? - series.x[0]))
        .filter(|step| step.is_normal())
        .map_or(1.0, f64::abs)
}

/// Bars need a zero to stand on and some width, and more than two to a value are hard to follow.
pub fn has_room_for_bars(chart: &Chart, frame: &Frame, em: f64) -> bool {
    let count = masses(chart).count();
    let pitch = (frame.right - frame.left) * step(chart) / (frame.x.high - frame.x.low);
    !frame.x.log && !frame.y.log && (1..=2).contains(&count) && pitch > [0.3, 1.0][count - 1] * em
}

pub fn draw<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, frame: &Frame, bars: bool) {
    let slots: Vec<usize> = masses(chart).map(|series| series.color).filter(|_| bars).collect();
    let width = 0.84 * step(chart) / slots.len().max(1) as f64;
    // Simulated points stand on the bar of their own colour.
    let offset = |series: &Series| {
        slots
            .iter()
            .position(|&color| color == series.color)
            .map_or(0.0, |slot| (slot as f64 + 0.5 - slots.len() as f64 / 2.0) * width)
    };
    for series in chart.series.iter().filter(|series| !series.style.is_open_marks()) {
        if bars && series.style == Style::Mass {
            draw_bars(pen, series, frame, offset(series), width);
        } else {
            draw_line(pen, series, frame);
        }
    }
    for series in chart.series.iter().filter(|series| series.style.is_open_marks()) {
        draw_points(pen, series, frame, offset(series));
    }
    // A single point, such as an answer, must not be hidden by an open mark.
    for series in chart.series.iter().filter(|series| series.style == Style::Line && series.x.len() == 1) {
        draw_line(pen, series, frame);
    }
}

fn is_inside((x, y): Point) -> bool {
    (-1e-9..=1.0 + 1e-9).contains(&x) && (-1e-9..=1.0 + 1e-9).contains(&y)
}

fn draw_bars<B: DrawingBackend>(pen: &Pen<B>, series: &Series, frame: &Frame, offset: f64, width: f64) {
    let corner = |x: f64, y: f64| Some((frame.x.position(x)?.clamp(0.0, 1.0), frame.y.position(y)?.clamp(0.0, 1.0)));
    for (x, y) in series.points() {
        if let (Some(from), Some(to)) = (corner(x + offset - width / 2.0, 0.0), corner(x + offset + width / 2.0, y))
            && from.0 < to.0
        {
            pen.rectangle(frame.pixel(from), frame.pixel(to), pen.color(series.color).mix(0.9));
        }
    }
}

fn draw_line<B: DrawingBackend>(pen: &Pen<B>, series: &Series, frame: &Frame) {
    let place = |(&x, &y): (&f64, &Option<f64>)| Some((frame.x.position(x)?, frame.y.position(y?)?));
    let points: Vec<Option<Point>> = series.x.iter().zip(&series.y).map(place).collect();
    let mut path: Vec<Point> = Vec::new();
    let stroke = |path: &mut Vec<Point>| pen.line(&thinned(std::mem::take(path)), pen.color(series.color), 0.17);
    for pair in points.windows(2) {
        if let Some((from, to)) = pair[0].zip(pair[1]).and_then(|(from, to)| clipped(from, to)) {
            if path.last() != Some(&frame.pixel(from)) {
                stroke(&mut path);
                path.push(frame.pixel(from));
            }
            path.push(frame.pixel(to));
        }
    }
    stroke(&mut path);
    if series.style == Style::Trace {
        return;
    }
    // Dense series get a mark now and then, to tell them apart; a point between two gaps has no line and always needs one.
    let visible = points.iter().flatten().filter(|&&point| is_inside(point)).count();
    let room = (frame.right - frame.left) / pen.em;
    let spacing = if visible as f64 <= room { 0.0 } else { 7.0 * pen.em };
    let mut last =
        if spacing > 0.0 { frame.left - spacing * (0.8 - 0.23 * (series.color % 4) as f64) } else { f64::NEG_INFINITY };
    for (index, point) in points.iter().enumerate() {
        let Some(at) = point.filter(|&point| is_inside(point)).map(|point| frame.pixel(point)) else { continue };
        let alone = points[index.saturating_sub(1)..(index + 2).min(points.len())].iter().flatten().count() == 1;
        if (at.0 - last).abs() >= if alone { 1.0 } else { spacing } {
            pen.mark(at, series.color, false);
            last = at.0;
        }
    }
}

/// Keeps the first, lowest, highest and last point of each pixel column.
fn thinned(path: Vec<Point>) -> Vec<Point> {
    let column = |points: &[Point]| {
        let (low, high) =
            points.iter().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)));
        [points[0], (points[0].0, low), (points[0].0, high), points[points.len() - 1]]
    };
    path.chunk_by(|a, b| a.0.round() == b.0.round()).flat_map(column).collect()
}

/// The part of a segment within the unit square (Liang and Barsky).
fn clipped(from: Point, to: Point) -> Option<(Point, Point)> {
    if is_inside(from) && is_inside(to) {
        return Some((from, to));
    }
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        let (a, b) = (-start / change, (1.0 - start) / change);
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    let at = |share: f64| {
        if share == 1.0 { to } else { (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)) }
    };
    (enter < leave).then(|| (at(enter), at(leave)))
}

fn draw_points<B: DrawingBackend>(pen: &Pen<B>, series: &Series, frame: &Frame, offset: f64) {
    let mut last = f64::NEG_INFINITY;
    for (index, (&x, y)) in series.x.iter().zip(&series.y).enumerate() {
        let place = y.and_then(|y| Some((frame.x.position(x + offset)?, frame.y.position(y)?)));
        let Some(point) =
            place.filter(|&point| is_inside(point) && (frame.pixel(point).0 - last).abs() >= 0.62 * pen.em)
        else {
            continue;
        };
        last = frame.pixel(point).0;
        if let Some(Some(band)) = series.band.get(index) {
            let ends = band.map(|end| frame.pixel((point.0, frame.y.position(end).unwrap_or(0.0).clamp(0.0, 1.0))));
            pen.line(&ends, pen.ink(), 0.1);
            ends.iter().for_each(|&(x, y)| pen.line(&[(x - 0.22 * pen.em, y), (x + 0.22 * pen.em, y)], pen.ink(), 0.1));
        }
        pen.mark(frame.pixel(point), series.color, true);
    }
}
