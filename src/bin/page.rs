//! WebAssembly for the page's own thread.

use burstlab::shell::page;
use wasm_bindgen::prelude::wasm_bindgen;

fn main() {
    console_error_panic_hook::set_once();
}

#[wasm_bindgen]
pub fn draw(canvas: web_sys::HtmlCanvasElement, chart: &str, look: &str) -> Option<String> {
    Some(page::draw(plotters_canvas::CanvasBackend::with_canvas_object(canvas)?, chart, look))
}

#[wasm_bindgen]
pub fn open(bytes: &[u8]) -> String {
    page::open(bytes)
}

#[wasm_bindgen]
pub fn handle(op: &str, argument: &str) -> String {
    page::handle(op, argument)
}
