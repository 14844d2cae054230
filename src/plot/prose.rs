//! The title above a chart and the caption below it, wrapped at words and shrunk only where they are long.

use super::frame::point;
use super::pen::Pen;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

/// The distance from one line to the next, as a multiple of the type's size.
const PITCH: f64 = 1.3;
/// Sizes of type are in ems. Text that does not fit is shrunk step by step until it is below `SMALLEST_SIZE`.
const TITLE_SIZE: f64 = 1.15;
const CAPTION_SIZE: f64 = 0.85;
const SMALLEST_SIZE: f64 = 0.5;
const SHRINK: f64 = 0.93;
/// The title may take two lines of its full size.
const MOST_TITLE_HEIGHT: f64 = 3.1;
/// The caption may take this share of the chart's height.
const MOST_CAPTION_SHARE: f64 = 0.2;

struct Typeset {
    size: f64,
    lines: Vec<String>,
}

/// Draws the title at the top, and returns the height used.
pub fn draw_title<B: DrawingBackend>(pen: &Pen<B>, title: &str, width: f64) -> f64 {
    let Typeset { size, lines } = typeset(pen, &[title], TITLE_SIZE, width - pen.em, MOST_TITLE_HEIGHT * pen.em);
    let pitch = PITCH * size * pen.em;
    for (index, line) in lines.iter().enumerate() {
        let y = 0.45 * pen.em + (index as f64 + 0.5) * pitch;
        pen.text(line, point(width / 2.0, y), size, HPos::Center, pen.ink());
    }
    if lines.is_empty() { 0.0 } else { lines.len() as f64 * pitch + 0.5 * pen.em }
}

/// Draws the caption at the bottom, and returns the height used.
pub fn draw_caption<B: DrawingBackend>(pen: &Pen<B>, caption: &[String], width: f64, height: f64) -> f64 {
    let paragraphs: Vec<&str> = caption.iter().map(String::as_str).collect();
    let Typeset { size, lines } =
        typeset(pen, &paragraphs, CAPTION_SIZE, width - 2.0 * pen.em, MOST_CAPTION_SHARE * height);
    let pitch = PITCH * size * pen.em;
    for (index, line) in lines.iter().rev().enumerate() {
        let y = height - (index as f64 + 1.0) * pitch;
        pen.text(line, point(pen.em, y), size, HPos::Left, pen.muted());
    }
    if lines.is_empty() { 0.0 } else { (lines.len() as f64 + 0.8) * pitch }
}

/// Sets the paragraphs in the largest size up to `size` at which they fit a box. What no size can fit ends in "…".
fn typeset<B: DrawingBackend>(pen: &Pen<B>, paragraphs: &[&str], size: f64, width: f64, height: f64) -> Typeset {
    let wrapped = |paragraph: &&str| wrap(paragraph, |text| pen.width_of(text, size) / width);
    let mut lines: Vec<String> = paragraphs.iter().flat_map(wrapped).collect();
    let most_lines = (height / (PITCH * size * pen.em)).max(1.0) as usize;
    if lines.len() > most_lines {
        if size > SMALLEST_SIZE {
            return typeset(pen, paragraphs, SHRINK * size, width, height);
        }
        lines.truncate(most_lines);
        lines[most_lines - 1].push('…');
    }
    Typeset { size, lines }
}

/// Greedy word wrap. `share` gives the share of a line that some text takes. Only a word longer than a line is broken.
fn wrap(paragraph: &str, share: impl Fn(&str) -> f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // This is the share of the last line that is used. Infinity forces a new line.
    let mut used = f64::INFINITY;
    for word in paragraph.split_whitespace() {
        let spaced = format!(" {word}");
        let fits = used + share(&spaced) <= 1.0;
        if !fits {
            used = f64::INFINITY;
        }
        for symbol in if fits { &spaced } else { word }.chars() {
            let width = share(symbol.encode_utf8(&mut [0; 4]));
            match lines.last_mut() {
                Some(line) if fits || used + width <= 1.0 => {
                    line.push(symbol);
                    used += width;
                }
                _ => {
                    lines.push(symbol.into());
                    used = width;
                }
            }
        }
    }
    lines
}
