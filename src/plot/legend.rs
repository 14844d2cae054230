//! The legend, in rows above the plot so that it covers no data. Lengths are multiples of the font size `em`.

use super::chart::{Series, Style};
use super::frame::{Point, point};
use super::pen::{CURVE_WIDTH, Pen};
use super::series::MassStyle;
use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

const TEXT_SIZE: f64 = 0.95;
const ROW_HEIGHT: f64 = 1.4;
/// The room for the sample of a series before its label.
const SAMPLE_WIDTH: f64 = 2.2;
const ENTRY_GAP: f64 = 0.9;
const MOST_CURVES: usize = 24;

/// Draws the labelled series from `top_left`, wrapping at `right`, and returns the height used.
pub fn draw<B: DrawingBackend>(
    pen: &Pen<B>,
    all: &[Series],
    mass_style: MassStyle,
    top_left: Point,
    right: f64,
) -> f64 {
    let em = pen.em;
    let mut x = top_left.x;
    let mut rows = 0.0;
    for (series, label) in entries(all) {
        if label.is_empty() {
            continue;
        }
        let label = pen.fitted(label, TEXT_SIZE, right - top_left.x - SAMPLE_WIDTH * em);
        let width = SAMPLE_WIDTH * em + pen.width_of(&label, TEXT_SIZE);
        if rows == 0.0 || x + width > right {
            x = top_left.x;
            rows += 1.0;
        }
        let y = top_left.y + (rows - 0.5) * ROW_HEIGHT * em;
        draw_sample(pen, series, mass_style, point(x, y));
        pen.text(&label, point(x + 2.1 * em, y), TEXT_SIZE, HPos::Left, pen.ink());
        x += width + ENTRY_GAP * em;
    }
    rows * ROW_HEIGHT * em
}

/// Each series to show, with its label. One entry stands for all simulated series, which sit on their exact curves.
fn entries(all: &[Series]) -> impl Iterator<Item = (&Series, &str)> {
    let has_curves = all.iter().any(|series| series.style != Style::Points);
    let is_merged = move |series: &&Series| has_curves && series.style == Style::Points;
    let separate = all.iter().filter(move |series| !is_merged(series)).take(MOST_CURVES);
    let merged = all.iter().find(is_merged);
    let merged = merged.map(|series| (series, if series.band.is_empty() { "Observed" } else { "Simulated, 95%" }));
    separate.map(|series| (series, series.label.as_str())).chain(merged)
}

fn draw_sample<B: DrawingBackend>(pen: &Pen<B>, series: &Series, mass_style: MassStyle, Point { x, y }: Point) {
    let em = pen.em;
    let color = pen.color(series.color);
    let middle = point(x + 0.9 * em, y);
    match series.style {
        Style::Mass if mass_style == MassStyle::Bars => {
            pen.rectangle(point(x + 0.5 * em, y - 0.45 * em), point(x + 1.4 * em, y + 0.45 * em), color.to_rgba());
        }
        Style::Points | Style::Marks => pen.open_mark(middle, series.color),
        _ => {
            pen.line(&[point(x, y), point(x + 1.8 * em, y)], color, CURVE_WIDTH);
            pen.mark(middle, series.color);
        }
    }
}
