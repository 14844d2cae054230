//! Strokes, marks and text on a plotters backend, in the chart's colours and at its size.

use super::axis::Tick;
use super::frame::{Look, Point, point};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Okabe and Ito's colours for colour-blind readers, with the pale ones darkened on white and the deep ones lightened on black.
const LIGHT: [u32; 9] = [0x0072b2, 0xd55e00, 0x009e73, 0xb8559a, 0xb98300, 0x2f9bd6, 0x333333, 0x7a4fc9, 0x7c6f00];
const DARK: [u32; 9] = [0x56b4e9, 0xff8a3d, 0x2fd0a0, 0xe79ac8, 0xf0c942, 0x7f9cff, 0xe6e6e6, 0xb99aff, 0xb8d54a];

/// The width of a curve, in ems.
pub const CURVE_WIDTH: f64 = 0.17;
/// The size of the labels of ticks and guides, in ems.
pub const LABEL_SIZE: f64 = 0.92;
const EXPONENT_SIZE: f64 = 0.72;

#[derive(Clone, Copy)]
enum Shape {
    Circle,
    /// A regular polygon whose first corner is `turn` degrees clockwise from the right.
    Polygon {
        corners: usize,
        turn: f64,
    },
}

/// Each colour has its own shape of mark, so that series differ without colour too.
const SHAPES: [Shape; 7] = [
    Shape::Circle,
    Shape::Polygon { corners: 4, turn: 45.0 },
    Shape::Polygon { corners: 3, turn: -90.0 },
    Shape::Polygon { corners: 4, turn: 0.0 },
    Shape::Polygon { corners: 3, turn: 90.0 },
    Shape::Polygon { corners: 5, turn: -90.0 },
    Shape::Polygon { corners: 3, turn: 0.0 },
];

pub fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// `text` without the characters that would make an SVG invalid.
pub fn printable(text: &str) -> String {
    text.chars().filter(|symbol| !symbol.is_control() && !matches!(symbol, '\u{fffe}' | '\u{ffff}')).collect()
}

fn pixel(Point { x, y }: Point) -> (i32, i32) {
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
            let stroke = color.stroke_width((width * self.em).round().max(1.0) as u32);
            let _ = self.area.draw(&PathElement::new(pixels, stroke));
        }
    }

    pub fn dashes(&self, from: Point, to: Point, color: RGBColor) {
        /// The distance from one dash to the next in ems, and the share of it that is drawn.
        const PERIOD: f64 = 0.8;
        const DRAWN: f64 = 0.55;
        let change = point(to.x - from.x, to.y - from.y);
        let count = (change.x.hypot(change.y) / (PERIOD * self.em)).ceil();
        let along = |dashes: f64| point(from.x + change.x * dashes / count, from.y + change.y * dashes / count);
        for dash in 0..count as usize {
            self.line(&[along(dash as f64), along(dash as f64 + DRAWN)], color, 0.1);
        }
    }

    /// `from` and `to` are any two opposite corners.
    pub fn rectangle(&self, from: Point, to: Point, color: RGBAColor) {
        let top_left = point(from.x.min(to.x), from.y.min(to.y));
        let bottom_right = point(from.x.max(to.x), from.y.max(to.y));
        let _ = self.area.draw(&Rectangle::new([pixel(top_left), pixel(bottom_right)], color.filled()));
    }

    /// The filled mark of the colour numbered `index`.
    pub fn mark(&self, centre: Point, index: usize) {
        self.shape(centre, index, 0.27, self.color(index));
    }

    /// The same shape as an outline in ink.
    pub fn open_mark(&self, centre: Point, index: usize) {
        self.shape(centre, index, 0.3, self.ink());
        self.shape(centre, index, 0.18, self.paper());
    }

    /// `radius` is in ems.
    fn shape(&self, centre: Point, index: usize, radius: f64, color: RGBColor) {
        let radius = radius * self.em;
        let Shape::Polygon { corners, turn } = SHAPES[index % SHAPES.len()] else {
            let _ = self.area.draw(&Circle::new(pixel(centre), radius.round() as i32, color.filled()));
            return;
        };
        // A polygon with few corners must reach further to look as large as the circle.
        let reach = radius * (1.0 + 1.2 / corners as f64);
        let corner = |corner: usize| {
            let angle = (turn + 360.0 * corner as f64 / corners as f64).to_radians();
            pixel(point(centre.x + reach * angle.cos(), centre.y + reach * angle.sin()))
        };
        let outline: Vec<_> = (0..corners).map(corner).collect();
        let _ = self.area.draw(&Polygon::new(outline, color.filled()));
    }

    /// The width of `text` in pixels. It is an estimate, since plotters can measure text only through the page's DOM.
    pub fn width_of(&self, text: &str, size: f64) -> f64 {
        let width = |symbol: char| match symbol {
            'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' | '"' => 0.36,
            'm' | 'w' | 'A'..='Z' | '−' | '×' | '=' | '%' => 0.8,
            // East Asian characters start here, and are square.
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
        self.width_of(&tick.text, LABEL_SIZE) + self.width_of(&tick.exponent, EXPONENT_SIZE)
    }

    /// Writes a tick's label, with its exponent raised.
    pub fn tick(&self, tick: &Tick, at: Point, anchor: HPos) {
        if tick.exponent.is_empty() {
            self.text(&tick.text, at, LABEL_SIZE, anchor, self.muted());
            return;
        }
        let share_on_left = match anchor {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        // Both parts are anchored where they meet, so that a wrong estimate of their widths cannot part them.
        let joint = at.x - share_on_left * self.tick_width(tick) + self.width_of(&tick.text, LABEL_SIZE);
        self.text(&tick.text, point(joint, at.y), LABEL_SIZE, HPos::Right, self.muted());
        self.text(&tick.exponent, point(joint, at.y - 0.36 * self.em), EXPONENT_SIZE, HPos::Left, self.muted());
    }
}
