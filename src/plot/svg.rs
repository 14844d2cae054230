//! A chart as an SVG file, with metadata that says what it shows and where it came from.

use super::chart::Chart;
use super::draw::draw_with;
use super::frame::Look;
use super::pen::printable;
use plotters::prelude::SVGBackend;

const NAMESPACES: &str =
    r#"xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/""#;

/// The SVG backend of plotters divides font sizes by this.
const FONT_FACTOR: f64 = 1.24;
/// The file is shown this many times smaller than it is drawn. See [`Look::PRINT`].
const OVERSAMPLING: u32 = 4;

pub fn svg(chart: &Chart, look: &Look) -> String {
    let mut text = String::new();
    draw_with(SVGBackend::with_string(&mut text, (look.width, look.height)), chart, look, FONT_FACTOR);
    let size = |shrink: u32| format!(r#"width="{}" height="{}""#, look.width / shrink, look.height / shrink);
    let text = text.replacen(&size(1), &format!(r#"{} stroke-linejoin="round""#, size(OVERSAMPLING)), 1);
    // The first tag is the root's.
    text.replacen('>', &format!(">{}", metadata(chart)), 1)
}

fn metadata(chart: &Chart) -> String {
    let about = element("title", &chart.title) + &element("desc", &chart.caption.join(" "));
    let origin = element("dc:source", &chart.link) + &element("dc:description", &chart.scenario_json);
    if origin.is_empty() {
        return about;
    }
    let description = format!(r#"<rdf:Description rdf:about="">{origin}</rdf:Description>"#);
    format!("{about}\n<metadata><rdf:RDF {NAMESPACES}>{description}</rdf:RDF></metadata>")
}

fn element(name: &str, text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    if text.is_empty() { text } else { format!("\n<{name}>{text}</{name}>") }
}
