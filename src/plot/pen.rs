//! Strokes, marks and text on a plotters backend, in the chart's colours and at its size.

use super::axis::Tick;
use super::frame::{Look, Point};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Okabe and Ito's colours for colour-blind readers, with the pale ones darkened on white and the deep ones lightened on black.
const LIGHT: [u32; 9] = [0x0072b2, 0xd55e00, 0x009e73, 0xb8559a, 0xb98300, 0x2f9bd6, 0x333333, 0x7a4fc9, 0x7c6f00];
const DARK: [u32; 9] = [0x56b4e9, 0xff8a3d, 0x2fd0a0, 0xe79ac8, 0xf0c942, 0x7f9cff, 0xe6e6e6, 0xb99aff, 0xb8d54a];

pub fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// `text` without the characters that would make an SVG invalid.
pub fn printable(text: &str) -> String {
    text.chars().filter(|symbol| !symbol.is_control() && !matches!(symbol, '\u{fffe}' | '\u{ffff}')).collect()
}

fn pixel((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

/// Drawing to a canvas or a string cannot fail in a way that the caller could mend, so errors are dropped here.
pub struct Pen<'a, B: DrawingBackend> {
    area: &'a DrawingArea<B, Shift>,
    /// The size of the type, in pixels. Every other length follows from it.
    pub em: f64,
    /// What the backend needs a font size to be multiplied by.
    font_factor: f64,
    dark: bool,
}

impl<'a, B: DrawingBackend> Pen<'a, B> {
    pub fn new(area: &'a DrawingArea<B, Shift>, look: &Look, font_factor: f64) -> Self {
        Self { area, em: look.font.clamp(6.0, 200.0), font_factor, dark: look.dark }
    }

    fn themed(&self, light: u32, dark: u32) -> RGBColor {
        rgb(if self.dark { dark } else { light })
    }

    pub fn paper(&self) -> RGBColor {
        self.themed(0xffffff, 0x171c24)
    }

    pub fn ink(&self) -> RGBColor {
        self.themed(0x1b2430, 0xe9edf3)
    }

    pub fn muted(&self) -> RGBColor {
        self.themed(0x566273, 0xa3aebe)
    }

    pub fn grid(&self) -> RGBColor {
        self.themed(0xe1e6ed, 0x2c3542)
    }

    pub fn color(&self, index: usize) -> RGBColor {
        self.themed(LIGHT[index % LIGHT.len()], DARK[index % DARK.len()])
    }

    /// `width` is in ems.
    pub fn line(&self, points: &[Point], color: RGBColor, width: f64) {
        let mut pixels: Vec<_> = points.iter().copied().map(pixel).collect();
        pixels.dedup();
        if pixels.len() > 1 {
            let _ = self
                .area
                .draw(&PathElement::new(pixels, color.stroke_width((width * self.em).round().max(1.0) as u32)));
        }
    }

    pub fn dashes(&self, from: Point, to: Point, color: RGBColor) {
        let count = ((to.0 - from.0).hypot(to.1 - from.1) / (0.8 * self.em)).ceil();
        let along = |dash: f64| (from.0 + (to.0 - from.0) * dash / count, from.1 + (to.1 - from.1) * dash / count);
        (0..count as usize).for_each(|dash| self.line(&[along(dash as f64), along(dash as f64 + 0.55)], color, 0.1));
    }

    pub fn rectangle(&self, from: Point, to: Point, color: RGBAColor) {
        let corners = [pixel((from.0.min(to.0), from.1.min(to.1))), pixel((from.0.max(to.0), from.1.max(to.1)))];
        let _ = self.area.draw(&Rectangle::new(corners, color.filled()));
    }

    /// Each colour has its own shape, so that series differ without colour too.
    pub fn mark(&self, (x, y): Point, index: usize, open: bool) {
        const SHAPES: [(usize, f64); 7] = [(0, 0.0), (4, 45.0), (3, -90.0), (4, 0.0), (3, 90.0), (5, -90.0), (3, 0.0)];
        let (corners, turn) = SHAPES[index % SHAPES.len()];
        let shape = |radius: f64, color: RGBColor| {
            let radius = radius * self.em;
            if corners == 0 {
                let _ = self.area.draw(&Circle::new(pixel((x, y)), radius.round() as i32, color.filled()));
                return;
            }
            let reach = radius * (1.0 + 1.2 / corners as f64);
            let angles = (0..corners).map(|corner| (turn + 360.0 * corner as f64 / corners as f64).to_radians());
            let points: Vec<_> =
                angles.map(|angle| pixel((x + reach * angle.cos(), y + reach * angle.sin()))).collect();
            let _ = self.area.draw(&Polygon::new(points, color.filled()));
        };
        if open {
            shape(0.3, self.ink());
            shape(0.18, self.paper());
        } else {
            shape(0.27, self.color(index));
        }
    }

    /// An estimate, since plotters can measure text only through the page's DOM.
    pub fn width_of(&self, text: &str, size: f64) -> f64 {
        let width = |symbol: char| match symbol {
            'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' | '"' => 0.36,
            'm' | 'w' | 'A'..='Z' | '−' | '×' | '=' | '%' => 0.8,
            '\u{2e80}'.. => 1.0,
            _ => 0.62,
        };
        text.chars().map(width).sum::<f64>() * size * self.em
    }

    /// `text`, cut short with an ellipsis if it is wider than `width`.
    pub fn fitted(&self, text: &str, size: f64, width: f64) -> String {
        let mut used = 0.0;
        let fits = |symbol: &char| {
            used += self.width_of(symbol.encode_utf8(&mut [0; 4]), size);
            used <= width
        };
        let mut kept: String = text.chars().take_while(fits).collect();
        if kept.len() < text.len() {
            kept.pop();
            kept.push('…');
        }
        kept
    }

    fn write(&self, text: &str, at: Point, size: f64, anchor: HPos, color: RGBColor, transform: FontTransform) {
        let text = printable(text);
        let font = FontDesc::new(FontFamily::SansSerif, size * self.em * self.font_factor, FontStyle::Normal)
            .transform(transform);
        let _ = self.area.draw_text(&text, &font.color(&color).pos(Pos::new(anchor, VPos::Center)), pixel(at));
    }

    /// `size` is in ems, and `at` is on the text's middle line.
    pub fn text(&self, text: &str, at: Point, size: f64, anchor: HPos, color: RGBColor) {
        self.write(text, at, size, anchor, color, FontTransform::None);
    }

    /// A title that reads upwards, shrunk if it is longer than `room`.
    pub fn upright_title(&self, text: &str, at: Point, room: f64) {
        let size = (room / self.width_of(text, 1.0)).clamp(0.7, 1.0);
        self.write(&self.fitted(text, size, room + 1.0), at, size, HPos::Center, self.ink(), FontTransform::Rotate270);
    }

    pub fn tick_width(&self, tick: &Tick) -> f64 {
        self.width_of(&tick.text, 0.92) + self.width_of(&tick.exponent, 0.72)
    }

    /// A tick's label. `align` is the share of its width that lies left of `x`.
    pub fn tick(&self, tick: &Tick, (x, y): Point, align: f64) {
        let joint = x - align * self.tick_width(tick) + self.width_of(&tick.text, 0.92);
        if tick.exponent.is_empty() {
            let anchor = if align == 0.0 {
                HPos::Left
            } else if align == 1.0 {
                HPos::Right
            } else {
                HPos::Center
            };
            self.text(&tick.text, (x, y), 0.92, anchor, self.muted());
        } else {
            self.text(&tick.text, (joint, y), 0.92, HPos::Right, self.muted());
            self.text(&tick.exponent, (joint, y - 0.36 * self.em), 0.72, HPos::Left, self.muted());
        }
    }
}
