//! WebAssembly for the page and its workers. They share one module, so it is fetched and compiled once.

use burstlab::shell::page;
use burstlab::shell::worker::{Worker, listen_to_progress};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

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

/// Only a worker makes one.
#[wasm_bindgen]
pub struct Solver(Worker);

#[wasm_bindgen]
impl Solver {
    /// `on_progress` is called with the fraction done, at most every 50 ms.
    #[wasm_bindgen(constructor)]
    pub fn new(on_progress: js_sys::Function) -> Self {
        let mut last = 0.0;
        listen_to_progress(move |fraction| {
            let now = js_sys::Date::now();
            if now - last >= 50.0 {
                last = now;
                let _ = on_progress.call1(&JsValue::NULL, &fraction.into());
            }
        });
        Self(Worker::default())
    }

    pub fn handle(&mut self, request: &str, bytes: &[u8]) -> String {
        self.0.handle(request, bytes)
    }
}
