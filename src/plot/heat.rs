//! A heat map with its colour key.

use super::axis::Scale;
use super::chart::{Axis, Chart};
use super::frame::Frame;
use super::pen::{Pen, rgb};
use plotters::prelude::{DrawingBackend, RGBAColor};

/// The room that the key takes on the right, in ems.
pub const KEY_WIDTH: f64 = 6.2;

/// Samples of the viridis colour map, which stays ordered in grey and for colour-blind readers.
const VIRIDIS: [u32; 6] = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xfde725];

fn shade(share: f64) -> RGBAColor {
    let place = share.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let index = (place as usize).min(VIRIDIS.len() - 2);
    let (from, to) = (rgb(VIRIDIS[index]), rgb(VIRIDIS[index + 1]));
    let blend = |from: u8, to: u8| (f64::from(from) + (place - index as f64) * (f64::from(to) - f64::from(from))) as u8;
    RGBAColor(blend(from.0, to.0), blend(from.1, to.1), blend(from.2, to.2), 1.0)
}

fn columns(chart: &Chart) -> &[f64] {
    chart.series.first().map_or(&[], |series| &series.x)
}

pub fn scales(chart: &Chart) -> (Scale, Scale) {
    let scale = |axis: &Axis, values: Vec<f64>| {
        let cells = values.len().max(2) as f64 - 1.0;
        Scale::new(axis, values.into_iter(), |scale| scale.pad((scale.high - scale.low) / cells / 2.0))
    };
    (scale(&chart.x, columns(chart).to_vec()), scale(&chart.y, chart.series.iter().map(|series| series.row).collect()))
}

/// The edges of the cells around `centres`, as shares of the axis.
fn edges(centres: impl Iterator<Item = f64>, scale: &Scale) -> Vec<f64> {
    let centres: Vec<f64> = centres.map(|centre| scale.position(centre).unwrap_or(0.0)).collect();
    let first = f64::from(centres.first() > centres.last());
    let between = centres.windows(2).map(|pair| f64::midpoint(pair[0], pair[1]).clamp(0.0, 1.0));
    [first].into_iter().chain(between).chain([1.0 - first]).collect()
}

pub fn draw<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, key: &Axis, frame: &Frame, bare: bool) {
    let values =
        Scale::new(key, chart.series.iter().flat_map(|series| series.points()).map(|(_, value)| value), |_| {});
    let across = edges(columns(chart).iter().copied(), &frame.x);
    let up = edges(chart.series.iter().map(|series| series.row), &frame.y);
    for (series, up) in chart.series.iter().zip(up.windows(2)) {
        for (value, across) in series.y.iter().zip(across.windows(2)) {
            if let Some(share) = value.and_then(|value| values.position(value)) {
                pen.rectangle(frame.pixel((across[0], up[0])), frame.pixel((across[1], up[1])), shade(share));
            }
        }
    }
    if bare {
        return;
    }
    let (left, height) = (frame.right + 0.7 * pen.em, |share: f64| frame.pixel((0.0, share)).1);
    for band in (0..64).map(f64::from) {
        pen.rectangle((left, height(band / 64.0)), (left + pen.em, height((band + 1.0) / 64.0)), shade(band / 63.0));
    }
    values.ticks(7).iter().for_each(|tick| pen.tick(tick, (left + 1.3 * pen.em, height(tick.at)), 0.0));
    pen.upright_title(&key.title, (frame.right + KEY_WIDTH * pen.em, height(0.5)), frame.bottom - frame.top);
}
