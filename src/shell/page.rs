//! What the page's own thread does in Rust: charts, exports, links and typed numbers. Nothing here solves.

use super::{reply, to_json};
use crate::error::{Error, Result};
use crate::form::quantity::{self, Clock, Dimension};
use crate::plot::{self, Chart, Look, Table};
use crate::scenario::{link, step, units};
use plotters::prelude::DrawingBackend;
use qrcode::{Color, EcLevel, QrCode};
use serde::de::DeserializeOwned;
use serde_json::Value;

#[derive(serde::Deserialize)]
struct Typed {
    text: String,
    dimension: Dimension,
    #[serde(default)]
    clock: Clock,
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| Error::new(error.to_string()))
}

/// Draws a chart and replies with its frame.
pub fn draw(backend: impl DrawingBackend, chart: &str, look: &str) -> String {
    reply(parse(chart).and_then(|chart| Ok(to_json(&plot::draw(backend, &chart, &parse(look)?)))))
}

/// Replies with the view in the bytes of a file or a link.
pub fn open(bytes: &[u8]) -> String {
    reply(link::open_bytes(bytes).map(|view| view.to_string()))
}

/// Answers the request called `op`, whose argument is JSON.
pub fn handle(op: &str, argument: &str) -> String {
    reply(answer(op, argument))
}

fn answer(op: &str, argument: &str) -> Result<String> {
    Ok(match op {
        "svg" => to_json(&plot::svg(&parse(argument)?, &Look::PRINT)),
        "table" => to_json(&parse::<Chart>(argument)?.table()),
        "csv" => to_json(&parse::<Table>(argument)?.csv()),
        "latex" => to_json(&parse::<Table>(argument)?.latex()),
        "fragment" => to_json(&link::fragment(&parse(argument)?)?),
        "qr" => to_json(&qr_rows(parse::<Value>(argument)?.as_str().unwrap_or_default())?),
        "number" => {
            let Typed { text, dimension, clock } = parse(argument)?;
            to_json(&quantity::read(&text, dimension, &clock)?)
        }
        "clock" => {
            let (scenario, service_time) = parse(argument)?;
            to_json(&units::clock(scenario, service_time))
        }
        "step" => {
            let (scenario, pointer, towards): (Value, String, f64) = parse(argument)?;
            to_json(&step::towards(&scenario, &pointer, towards))
        }
        other => return Err(Error::new(format!("There is no request called \"{other}\""))),
    })
}

/// Rows of `#` and spaces. The lowest error correction gives the largest modules, which matters most across a hall.
fn qr_rows(link: &str) -> Result<Vec<String>> {
    let code = QrCode::with_error_correction_level(link, EcLevel::L)
        .map_err(|_| Error::new("This link is too long for a QR code. Copy it, or save a file"))?;
    let row = |row: &[Color]| row.iter().map(|color| color.select('#', ' ')).collect();
    Ok(code.to_colors().chunks(code.width()).map(row).collect())
}
