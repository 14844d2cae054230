//! WebAssembly for the page and the first models. They share one module, so it is fetched and compiled once.

#[path = "shared/solver.rs"]
mod solver;

use burstlab::shell::bridge::{offer_first_models, receive, send};
use burstlab::shell::page;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

fn main() {
    console_error_panic_hook::set_once();
    offer_first_models();
}

#[wasm_bindgen(unchecked_return_type = "Answered<Frame> | undefined")]
pub fn draw(
    canvas: web_sys::HtmlCanvasElement,
    #[wasm_bindgen(unchecked_param_type = "Drawing")] drawing: JsValue,
) -> JsValue {
    let Some(backend) = plotters_canvas::CanvasBackend::with_canvas_object(canvas) else { return JsValue::UNDEFINED };
    send(receive(drawing).map(|drawing| page::draw(backend, &drawing)))
}

#[wasm_bindgen(unchecked_return_type = "Answered<string>")]
pub fn svg(#[wasm_bindgen(unchecked_param_type = "Chart")] chart: JsValue) -> JsValue {
    send(receive(chart).map(|chart| page::svg(&chart)))
}

#[wasm_bindgen(unchecked_return_type = "Answered<Table>")]
pub fn table(#[wasm_bindgen(unchecked_param_type = "Chart")] chart: JsValue) -> JsValue {
    send(receive(chart).map(|chart| page::table(&chart)))
}

/// The view as JSON, which the browser parses several times as fast as it can be built key by key.
#[wasm_bindgen(unchecked_return_type = "Answered<string>")]
pub fn open(bytes: &[u8]) -> JsValue {
    send(page::open(bytes).map(|view| view.to_string()))
}

#[wasm_bindgen(unchecked_return_type = "Answered<PageReply>")]
pub fn ask(#[wasm_bindgen(unchecked_param_type = "PageRequest")] request: JsValue) -> JsValue {
    send(receive(request).and_then(page::answer))
}
