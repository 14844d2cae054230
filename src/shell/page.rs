//! What the page's own thread does in Rust: charts, exports, links and typed numbers. Nothing here solves.

use crate::error::{Error, Result};
use crate::form::quantity::{self, Clock, Dimension, Outcome};
use crate::plot::{self, Chart, Frame, Look, Table};
use crate::scenario::link;
use plotters::prelude::DrawingBackend;
use qrcode::{Color, EcLevel, QrCode};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum PageRequest {
    Csv {
        table: Table,
    },
    Latex {
        table: Table,
    },
    /// The part of a link after its `#`.
    Fragment {
        view: Value,
    },
    Qr {
        link: String,
    },
    /// Reads a typed value, such as "20 ms", in the model's units.
    Quantity {
        text: String,
        dimension: Dimension,
        #[serde(default)]
        clock: Clock,
    },
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", content = "reply", rename_all = "snake_case")]
pub enum PageReply {
    Csv(String),
    Latex(String),
    Fragment(String),
    Qr(Vec<String>),
    Quantity(Outcome),
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Drawing {
    chart: Chart,
    look: Look,
}

pub fn draw(backend: impl DrawingBackend, Drawing { chart, look }: &Drawing) -> Frame {
    plot::draw(backend, chart, look)
}

// This and `table` are not requests, since a chart inside a tagged enum would need a second, large deserializer.
pub fn svg(chart: &Chart) -> String {
    plot::svg(chart, &Look::PRINT)
}

pub fn table(chart: &Chart) -> Table {
    chart.table()
}

/// The view in the bytes of a file or a link.
pub fn open(bytes: &[u8]) -> Result<Value> {
    link::open_bytes(bytes)
}

pub fn answer(request: PageRequest) -> Result<PageReply> {
    use {PageReply as Reply, PageRequest as Request};
    Ok(match request {
        Request::Csv { table } => Reply::Csv(table.csv()),
        Request::Latex { table } => Reply::Latex(table.latex()),
        Request::Fragment { view } => Reply::Fragment(link::fragment(&view)?),
        Request::Qr { link } => Reply::Qr(qr_rows(&link)?),
        Request::Quantity { text, dimension, clock } => Reply::Quantity(quantity::read_one(&text, dimension, &clock)?),
    })
}

/// Rows of `#` and spaces. The lowest error correction gives the largest modules, which matters most across a hall.
fn qr_rows(link: &str) -> Result<Vec<String>> {
    let code = QrCode::with_error_correction_level(link, EcLevel::L)
        .map_err(|_| Error::new("This link is too long for a QR code. Copy it, or save a file"))?;
    let row = |row: &[Color]| row.iter().map(|color| color.select('#', ' ')).collect();
    Ok(code.to_colors().chunks(code.width()).map(row).collect())
}
