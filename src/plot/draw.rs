//! Lays a chart out: title, legend, axes, guides and caption.

use super::axis::{Scale, Tick};
use super::chart::{Axis, Chart, Style};
use super::frame::{Frame, Look};
use super::pen::Pen;
use super::{heat, legend, prose, series};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

pub fn draw<B: DrawingBackend>(backend: B, chart: &Chart, look: &Look) -> Frame {
    draw_with(backend, chart, look, 1.0)
}

pub fn draw_with<B: DrawingBackend>(backend: B, chart: &Chart, look: &Look, font_factor: f64) -> Frame {
    let area = backend.into_drawing_area();
    let pen = Pen::new(&area, look, font_factor);
    let (em, width, height) = (pen.em, f64::from(look.width), f64::from(look.height));
    pen.rectangle((0.0, 0.0), (width, height), pen.paper().to_rgba());
    let (x, y) = if chart.heat.is_some() { heat::scales(chart) } else { scales(chart) };
    let mut frame = Frame { left: em / 2.0, right: width - em / 2.0, top: em / 2.0, bottom: height - em / 2.0, x, y };
    let bars = series::has_room_for_bars(chart, &frame, em);
    if !look.bare {
        frame.bottom = height - prose::draw_caption(&pen, &chart.caption, width, height) - 3.1 * em;
        frame.top = 0.2 * em + prose::draw_title(&pen, &chart.title, width);
        let indent = if width > 40.0 * em { 4.0 * em } else { 0.3 * em };
        match &chart.heat {
            Some(_) => frame.right = width - heat::KEY_WIDTH * em,
            None => frame.top += legend::draw(&pen, &chart.series, bars, (indent, width), frame.top),
        }
        let room = if chart.guides.iter().any(|guide| guide.vertical) { 1.3 } else { 0.8 };
        frame.top = (frame.top + room * em).min(frame.bottom - em);
        draw_axes(&pen, chart, &mut frame, width);
    }
    match &chart.heat {
        Some(key) => heat::draw(&pen, chart, key, &frame, look.bare),
        None => series::draw(&pen, chart, &frame, bars),
    }
    draw_guides(&pen, chart, &frame);
    let _ = area.present();
    frame
}

fn scales(chart: &Chart) -> (Scale, Scale) {
    let has_mass = chart.series.iter().any(|series| series.style == Style::Mass);
    let guides =
        |vertical: bool| chart.guides.iter().filter(move |guide| guide.vertical == vertical).map(|guide| guide.at);
    let tallest =
        chart.series.iter().flat_map(|series| series.points()).fold(0.0, |tallest: f64, (_, y)| tallest.max(y));
    // A long tail that a linear axis cannot show would squeeze all that it can.
    let least = if !has_mass {
        f64::NEG_INFINITY
    } else if chart.y.log {
        0.0
    } else {
        3e-4 * tallest
    };
    let named = |axis: &Axis| [1.0, axis.names.len() as f64].into_iter().take(2 * usize::from(!axis.names.is_empty()));
    let shown = chart.series.iter().flat_map(|series| {
        series.x.iter().zip(&series.y).filter(move |(_, y)| !has_mass || y.is_some_and(|y| y > least)).map(|(&x, _)| x)
    });
    let step = series::step(chart);
    let x = Scale::new(&chart.x, shown.chain(guides(true)).chain(named(&chart.x)), |scale| {
        scale.pad((0.02 * (scale.high - scale.low)).max(if has_mass && !scale.log { 0.6 * step } else { 0.0 }));
    });
    let values = chart.series.iter().flat_map(|series| series.points()).map(|(_, y)| y);
    // A bound on what was never seen is not data.
    let tops = chart.series.iter().flat_map(|series| series.band.iter().zip(&series.y));
    let tops = tops.filter_map(|(band, y)| band.filter(|_| y.is_some_and(|y| y != 0.0))).map(|band| band[1]);
    (
        x,
        Scale::new(
            &chart.y,
            values.chain(named(&chart.y)).chain(tops).chain(guides(false)).chain(has_mass.then_some(0.0)),
            Scale::round_out,
        ),
    )
}

/// At most about `most` ticks, at round values or at named states.
fn ticks<B: DrawingBackend>(pen: &Pen<B>, axis: &Axis, scale: Scale, most: usize) -> Vec<Tick> {
    /// In em. A longer name is cut, so that its neighbours keep theirs.
    const LONGEST_NAME: f64 = 7.0;
    if axis.names.is_empty() {
        return scale.ticks(most);
    }
    let tick = |(name, place): (&String, u32)| {
        let at = scale.position(place.into()).filter(|at| (0.0..=1.0).contains(at))?;
        Some(Tick { at, text: pen.fitted(name, 1.0, LONGEST_NAME * pen.em), exponent: String::new() })
    };
    let shown: Vec<Tick> = axis.names.iter().zip(1..).filter_map(tick).collect();
    let stride = shown.len().div_ceil(most.max(2)).max(1);
    shown.into_iter().step_by(stride).collect()
}

fn draw_axes<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, frame: &mut Frame, width: f64) {
    let em = pen.em;
    let y_ticks = ticks(pen, &chart.y, frame.y, ((frame.bottom - frame.top) / (2.3 * em)) as usize);
    frame.left = 2.1 * em + y_ticks.iter().map(|tick| pen.tick_width(tick)).fold(1.5 * em, f64::max);
    frame.right = (frame.right - 0.7 * em).max(frame.left + em);
    for tick in &y_ticks {
        let (left, y) = frame.pixel((0.0, tick.at));
        pen.line(&[(left, y), (frame.right, y)], pen.grid(), 0.06);
        pen.tick(tick, (left - 0.4 * em, y), 1.0);
    }
    let widest = ticks(pen, &chart.x, frame.x, 8).iter().map(|tick| pen.tick_width(tick)).fold(1.5 * em, f64::max);
    for tick in ticks(pen, &chart.x, frame.x, ((frame.right - frame.left) / (widest + 1.2 * em)) as usize) {
        let (x, bottom) = frame.pixel((tick.at, 0.0));
        pen.line(&[(x, bottom), (x, bottom + 0.3 * em)], pen.muted(), 0.08);
        pen.tick(&tick, (x.min(width - pen.tick_width(&tick) / 2.0), bottom + 1.1 * em), 0.5);
    }
    pen.line(&[frame.pixel((0.0, 1.0)), frame.pixel((0.0, 0.0)), frame.pixel((1.0, 0.0))], pen.muted(), 0.08);
    let title = pen.fitted(&chart.x.title, 1.0, width);
    let centre = ((frame.left + frame.right) / 2.0).min(width - pen.width_of(&title, 1.0) / 2.0);
    pen.text(&title, (centre, frame.bottom + 2.4 * em), 1.0, HPos::Center, pen.ink());
    pen.upright_title(
        &chart.y.title,
        (0.8 * em, (frame.top + frame.bottom) / 2.0),
        frame.bottom - frame.top + 2.0 * em,
    );
}

fn draw_guides<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, frame: &Frame) {
    for guide in &chart.guides {
        let scale = if guide.vertical { frame.x } else { frame.y };
        let Some(at) = scale.position(guide.at).filter(|at| (0.0..=1.0).contains(at)) else { continue };
        let (from, to) = if guide.vertical { ((at, 0.0), (at, 1.0)) } else { ((0.0, at), (1.0, at)) };
        let end = frame.pixel(to);
        pen.dashes(frame.pixel(from), end, pen.muted());
        if guide.vertical {
            // Above the frame it covers no data.
            let half = pen.width_of(&guide.label, 0.92) / 2.0;
            let middle = end.0.min(frame.right - half).max(frame.left + half);
            pen.text(&guide.label, (middle, end.1 - 0.65 * pen.em), 0.92, HPos::Center, pen.ink());
        } else {
            let drop = if at > 0.92 { 0.8 } else { -0.7 };
            pen.text(&guide.label, (end.0 - 0.4 * pen.em, end.1 + drop * pen.em), 0.92, HPos::Right, pen.ink());
        }
    }
}
