//! The title above a chart and the caption below it, wrapped at words and shrunk only where they are long.

use super::pen::Pen;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

/// From one line to the next, as a multiple of the type's size.
const PITCH: f64 = 1.3;
const SMALLEST: f64 = 0.5;

/// Returns the height used.
pub fn draw_title<B: DrawingBackend>(pen: &Pen<B>, title: &str, width: f64) -> f64 {
    let (size, lines) = set(pen, &[title], 1.15, width - pen.em, 3.1 * pen.em);
    let pitch = PITCH * size * pen.em;
    for (index, line) in lines.iter().enumerate() {
        pen.text(line, (width / 2.0, 0.45 * pen.em + (index as f64 + 0.5) * pitch), size, HPos::Center, pen.ink());
    }
    if lines.is_empty() { 0.0 } else { lines.len() as f64 * pitch + 0.5 * pen.em }
}

/// Returns the height used.
pub fn draw_caption<B: DrawingBackend>(pen: &Pen<B>, caption: &[String], width: f64, height: f64) -> f64 {
    let paragraphs: Vec<&str> = caption.iter().map(String::as_str).collect();
    let (size, lines) = set(pen, &paragraphs, 0.85, width - 2.0 * pen.em, 0.2 * height);
    let pitch = PITCH * size * pen.em;
    for (index, line) in lines.iter().rev().enumerate() {
        pen.text(line, (pen.em, height - (index as f64 + 1.0) * pitch), size, HPos::Left, pen.muted());
    }
    if lines.is_empty() { 0.0 } else { (lines.len() as f64 + 0.8) * pitch }
}

/// The largest size up to `size` at which the paragraphs fit a box, and their lines. What no size can fit ends in "…".
fn set<B: DrawingBackend>(pen: &Pen<B>, paragraphs: &[&str], size: f64, width: f64, height: f64) -> (f64, Vec<String>) {
    let wrapped = |paragraph: &&str| wrap(paragraph, |text| pen.width_of(text, size) / width);
    let mut lines: Vec<String> = paragraphs.iter().flat_map(wrapped).collect();
    let most = (height / (PITCH * size * pen.em)).max(1.0) as usize;
    if lines.len() > most {
        if size > SMALLEST {
            return set(pen, paragraphs, 0.93 * size, width, height);
        }
        lines.truncate(most);
        lines[most - 1].push('…');
    }
    (size, lines)
}

/// `share` gives the share of a line that some text takes. Only a word longer than a line is broken.
fn wrap(paragraph: &str, share: impl Fn(&str) -> f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut used = f64::INFINITY;
    for word in paragraph.split_whitespace() {
        let spaced = format!(" {word}");
        let fits = used + share(&spaced) <= 1.0;
        if !fits {
            used = f64::INFINITY;
        }
        for symbol in if fits { &spaced } else { word }.chars() {
            let own = share(symbol.encode_utf8(&mut [0; 4]));
            match lines.last_mut() {
                Some(line) if fits || used + own <= 1.0 => {
                    line.push(symbol);
                    used += own;
                }
                _ => {
                    lines.push(symbol.into());
                    used = own;
                }
            }
        }
    }
    lines
}
