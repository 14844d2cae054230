//! The legend, in rows above the plot so that it covers no data.

use super::chart::{Series, Style};
use super::pen::Pen;
use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

const SIZE: f64 = 0.95;

/// Draws the labelled series from `top` down, within `left..right`, and returns the height used.
pub fn draw<B: DrawingBackend>(pen: &Pen<B>, all: &[Series], bars: bool, (left, right): (f64, f64), top: f64) -> f64 {
    let (em, mut x, mut rows) = (pen.em, left, 0.0);
    // One entry stands for all simulated series, which sit on their exact curves.
    let only_points = all.iter().all(|series| series.style == Style::Points);
    let curves = all
        .iter()
        .filter(|series| only_points || series.style != Style::Points)
        .map(|series| (series, series.label.as_str()));
    let simulated = all.iter().find(|series| !only_points && series.style == Style::Points);
    let name = |series: &Series| if series.band.is_empty() { "Observed" } else { "Simulated, 95%" };
    for (series, label) in curves.take(24).chain(simulated.map(|series| (series, name(series)))) {
        if label.is_empty() {
            continue;
        }
        let label = pen.fitted(label, SIZE, right - left - 2.2 * em);
        let width = 2.2 * em + pen.width_of(&label, SIZE);
        if rows == 0.0 || x + width > right {
            (x, rows) = (left, rows + 1.0);
        }
        let y = top + (rows - 0.5) * 1.4 * em;
        match series.style {
            Style::Mass if bars => pen.rectangle(
                (x + 0.5 * em, y - 0.45 * em),
                (x + 1.4 * em, y + 0.45 * em),
                pen.color(series.color).to_rgba(),
            ),
            Style::Points | Style::Marks => pen.mark((x + 0.9 * em, y), series.color, true),
            _ => {
                pen.line(&[(x, y), (x + 1.8 * em, y)], pen.color(series.color), 0.17);
                pen.mark((x + 0.9 * em, y), series.color, false);
            }
        }
        pen.text(&label, (x + 2.1 * em, y), SIZE, HPos::Left, pen.ink());
        x += width + 0.9 * em;
    }
    rows * 1.4 * em
}
