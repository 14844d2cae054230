//! Lays a chart out: title, legend, axes, guides and caption. Lengths are multiples of the font size `em`.

use super::axis::{Scale, Tick};
use super::chart::{Axis, Chart, Guide};
use super::frame::{Frame, Look, point};
use super::pen::{LABEL_SIZE, Pen};
use super::series::MassStyle;
use super::{heat, legend, prose, ranges, series};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const GRID_WIDTH: f64 = 0.06;
const AXIS_WIDTH: f64 = 0.08;
/// The room below the frame for the ticks and the title of the x axis.
const X_AXIS_HEIGHT: f64 = 3.1;
/// The room left of the frame for the title of the y axis.
const Y_TITLE_WIDTH: f64 = 2.1;
/// The least distance between two ticks of the y axis.
const Y_TICK_PITCH: f64 = 2.3;
/// The least space between two labels of the x axis.
const X_TICK_GAP: f64 = 1.2;

pub fn draw<B: DrawingBackend>(backend: B, chart: &Chart, look: &Look) -> Frame {
    draw_with(backend, chart, look, 1.0)
}

/// `font_factor` makes up for a backend that scales its fonts.
pub fn draw_with<B: DrawingBackend>(backend: B, chart: &Chart, look: &Look, font_factor: f64) -> Frame {
    let area = backend.into_drawing_area();
    let pen = Pen::new(&area, look, font_factor);
    let width = f64::from(look.width);
    let height = f64::from(look.height);
    pen.rectangle(point(0.0, 0.0), point(width, height), pen.paper().to_rgba());
    let (x, y) = if chart.heat.is_some() { heat::scales(chart) } else { ranges::scales(chart) };
    let margin = pen.em / 2.0;
    let mut frame = Frame { left: margin, right: width - margin, top: margin, bottom: height - margin, x, y };
    let mass_style = series::mass_style(chart, &frame, pen.em);
    if !look.bare {
        draw_surroundings(&pen, chart, &mut frame, mass_style, width, height);
    }
    match &chart.heat {
        Some(key) => heat::draw(&pen, chart, key, &frame, look),
        None => series::draw(&pen, chart, &frame, mass_style),
    }
    for guide in &chart.guides {
        draw_guide(&pen, guide, &frame);
    }
    let _ = area.present();
    frame
}

/// Draws the caption, the title, the legend and the axes, and shrinks `frame` to the room that they leave.
fn draw_surroundings<B: DrawingBackend>(
    pen: &Pen<B>,
    chart: &Chart,
    frame: &mut Frame,
    mass_style: MassStyle,
    width: f64,
    height: f64,
) {
    let em = pen.em;
    frame.bottom = height - prose::draw_caption(pen, &chart.caption, width, height) - X_AXIS_HEIGHT * em;
    frame.top = 0.2 * em + prose::draw_title(pen, &chart.title, width);
    if chart.heat.is_some() {
        frame.right = width - heat::KEY_WIDTH * em;
    } else {
        // A wide chart can afford to start its legend above the data, and not at the edge.
        let indent = if width > 40.0 * em { 4.0 * em } else { 0.3 * em };
        frame.top += legend::draw(pen, &chart.series, mass_style, point(indent, frame.top), width);
    }
    // The label of a vertical guide stands above the frame.
    let headroom = if chart.guides.iter().any(|guide| guide.vertical) { 1.3 } else { 0.8 };
    frame.top = (frame.top + headroom * em).min(frame.bottom - em);
    draw_y_grid(pen, &chart.y, frame);
    draw_x_ticks(pen, &chart.x, frame, width);
    draw_axis_lines_and_titles(pen, chart, frame, width);
}

/// At most about `most` ticks, at round values or at named states.
fn ticks<B: DrawingBackend>(pen: &Pen<B>, axis: &Axis, scale: Scale, most: usize) -> Vec<Tick> {
    /// A longer name is cut, so that its neighbours keep theirs.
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

fn widest<B: DrawingBackend>(pen: &Pen<B>, ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| pen.tick_width(tick)).fold(1.5 * pen.em, f64::max)
}

/// Draws the grid lines with their labels, whose width settles the left and right edges of `frame`.
fn draw_y_grid<B: DrawingBackend>(pen: &Pen<B>, axis: &Axis, frame: &mut Frame) {
    let em = pen.em;
    let ticks = ticks(pen, axis, frame.y, (frame.height() / (Y_TICK_PITCH * em)) as usize);
    frame.left = Y_TITLE_WIDTH * em + widest(pen, &ticks);
    frame.right = (frame.right - 0.7 * em).max(frame.left + em);
    for tick in &ticks {
        let start = frame.pixel(point(0.0, tick.at));
        pen.line(&[start, point(frame.right, start.y)], pen.grid(), GRID_WIDTH);
        pen.tick(tick, point(start.x - 0.4 * em, start.y), HPos::Right);
    }
}

fn draw_x_ticks<B: DrawingBackend>(pen: &Pen<B>, axis: &Axis, frame: &Frame, width: f64) {
    /// The labels of this many ticks are measured, to find how many fit.
    const TRIAL_TICKS: usize = 8;
    let em = pen.em;
    let pitch = widest(pen, &ticks(pen, axis, frame.x, TRIAL_TICKS)) + X_TICK_GAP * em;
    for tick in ticks(pen, axis, frame.x, (frame.width() / pitch) as usize) {
        let foot = frame.pixel(point(tick.at, 0.0));
        pen.line(&[foot, point(foot.x, foot.y + 0.3 * em)], pen.muted(), AXIS_WIDTH);
        let centre = foot.x.min(width - pen.tick_width(&tick) / 2.0);
        pen.tick(&tick, point(centre, foot.y + 1.1 * em), HPos::Center);
    }
}

fn draw_axis_lines_and_titles<B: DrawingBackend>(pen: &Pen<B>, chart: &Chart, frame: &Frame, width: f64) {
    let em = pen.em;
    let corners = [point(0.0, 1.0), point(0.0, 0.0), point(1.0, 0.0)].map(|corner| frame.pixel(corner));
    pen.line(&corners, pen.muted(), AXIS_WIDTH);
    let x_title = pen.fitted(&chart.x.title, 1.0, width);
    let centre = ((frame.left + frame.right) / 2.0).min(width - pen.width_of(&x_title, 1.0) / 2.0);
    pen.text(&x_title, point(centre, frame.bottom + 2.4 * em), 1.0, HPos::Center, pen.ink());
    let middle = (frame.top + frame.bottom) / 2.0;
    pen.upright_title(&chart.y.title, point(0.8 * em, middle), frame.height() + 2.0 * em);
}

fn draw_guide<B: DrawingBackend>(pen: &Pen<B>, guide: &Guide, frame: &Frame) {
    let scale = if guide.vertical { frame.x } else { frame.y };
    let Some(at) = scale.position(guide.at).filter(|at| (0.0..=1.0).contains(at)) else { return };
    let along = |share: f64| frame.pixel(if guide.vertical { point(at, share) } else { point(share, at) });
    let end = along(1.0);
    pen.dashes(along(0.0), end, pen.muted());
    if guide.vertical {
        // Above the frame, the label covers no data.
        let half_width = pen.width_of(&guide.label, LABEL_SIZE) / 2.0;
        let centre = end.x.min(frame.right - half_width).max(frame.left + half_width);
        pen.text(&guide.label, point(centre, end.y - 0.65 * pen.em), LABEL_SIZE, HPos::Center, pen.ink());
    } else {
        // The label stands above its line, unless that is near the top of the frame.
        let drop = if at > 0.92 { 0.8 } else { -0.7 };
        let place = point(end.x - 0.4 * pen.em, end.y + drop * pen.em);
        pen.text(&guide.label, place, LABEL_SIZE, HPos::Right, pen.ink());
    }
}
