//! A heat map with its colour key.

use super::axis::Scale;
use super::chart::{Axis, Chart};
use super::frame::{Frame, Look, point};
use super::pen::{Pen, rgb};
use plotters::prelude::{DrawingBackend, RGBAColor, RGBColor};
use plotters::style::text_anchor::HPos;

/// The room that the key takes on the right, in ems.
pub const KEY_WIDTH: f64 = 6.2;
/// The key's gradient is drawn as this many flat bands.
const KEY_BANDS: i32 = 64;
const KEY_TICKS: usize = 7;

/// Samples of the viridis colour map, which stays ordered in grey and for colour-blind readers.
const VIRIDIS: [u32; 6] = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xfde725];

/// The colour at `share` of the way along the map, by linear interpolation.
fn shade(share: f64) -> RGBAColor {
    let place = share.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let index = (place as usize).min(VIRIDIS.len() - 2);
    let RGBColor(red, green, blue) = rgb(VIRIDIS[index]);
    let RGBColor(next_red, next_green, next_blue) = rgb(VIRIDIS[index + 1]);
    let blend = |from: u8, to: u8| (f64::from(from) + (place - index as f64) * (f64::from(to) - f64::from(from))) as u8;
    RGBAColor(blend(red, next_red), blend(green, next_green), blend(blue, next_blue), 1.0)
}

fn columns(chart: &Chart) -> &[f64] {
    chart.series.first().map_or(&[], |series| &series.x)
}

/// The scales of the x and the y axis, each with half a cell to spare at both ends.
pub fn scales(chart: &Chart) -> (Scale, Scale) {
    let scale = |axis: &Axis, centres: Vec<f64>| {
        let steps = centres.len().max(2) as f64 - 1.0;
        Scale::new(axis, centres.into_iter(), |scale| scale.pad(scale.span() / steps / 2.0))
    };
    let rows = chart.series.iter().map(|series| series.row).collect();
    (scale(&chart.x, columns(chart).to_vec()), scale(&chart.y, rows))
}

/// The edges of the cells around `centres`, as shares of the axis.
fn edges(centres: impl Iterator<Item = f64>, scale: &Scale) -> Vec<f64> {
    let centres: Vec<f64> = centres.map(|centre| scale.position(centre).unwrap_or(0.0)).collect();
    let is_falling = centres.first() > centres.last();
    let first = if is_falling { 1.0 } else { 0.0 };
    let between = centres.windows(2).map(|pair| f64::midpoint(pair[0], pair[1]).clamp(0.0, 1.0));
    [first].into_iter().chain(between).chain([1.0 - first]).collect()
}

pub fn draw<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, key: &Axis, frame: &Frame, look: &Look) {
    let values = chart.series.iter().flat_map(|series| series.points()).map(|(_, value)| value);
    let colors = Scale::new(key, values, |_| {});
    let column_edges = edges(columns(chart).iter().copied(), &frame.x);
    let row_edges = edges(chart.series.iter().map(|series| series.row), &frame.y);
    for (series, row) in chart.series.iter().zip(row_edges.windows(2)) {
        for (value, column) in series.y.iter().zip(column_edges.windows(2)) {
            if let Some(share) = value.and_then(|value| colors.position(value)) {
                let corner = |side: usize| frame.pixel(point(column[side], row[side]));
                pen.rectangle(corner(0), corner(1), shade(share));
            }
        }
    }
    if !look.bare {
        draw_key(pen, key, colors, frame);
    }
}

fn draw_key<B: DrawingBackend>(pen: &Pen<B>, key: &Axis, colors: Scale, frame: &Frame) {
    let left = frame.right + 0.7 * pen.em;
    let height = |share: f64| frame.pixel(point(0.0, share)).y;
    let bands = f64::from(KEY_BANDS);
    for band in (0..KEY_BANDS).map(f64::from) {
        let bottom_left = point(left, height(band / bands));
        let top_right = point(left + pen.em, height((band + 1.0) / bands));
        pen.rectangle(bottom_left, top_right, shade(band / (bands - 1.0)));
    }
    for tick in colors.ticks(KEY_TICKS) {
        pen.tick(&tick, point(left + 1.3 * pen.em, height(tick.at)), HPos::Left);
    }
    pen.upright_title(&key.title, point(frame.right + KEY_WIDTH * pen.em, height(0.5)), frame.height());
}
