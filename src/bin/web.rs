//! WebAssembly for the page and its solvers. They share one module, so it is fetched and compiled once.

use burstlab::shell::bridge::{receive, report_progress, send};
use burstlab::shell::page;
use burstlab::shell::worker::Worker;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

fn main() {
    console_error_panic_hook::set_once();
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

#[wasm_bindgen(unchecked_return_type = "Answered<Value>")]
pub fn open(bytes: &[u8]) -> JsValue {
    send(page::open(bytes))
}

#[wasm_bindgen(unchecked_return_type = "Answered<PageReply>")]
pub fn ask(#[wasm_bindgen(unchecked_param_type = "PageRequest")] request: JsValue) -> JsValue {
    send(receive(request).and_then(page::answer))
}

/// Only a worker makes one.
#[wasm_bindgen]
pub struct Solver(Worker);

#[wasm_bindgen]
impl Solver {
    #[wasm_bindgen(constructor)]
    pub fn new(on_progress: js_sys::Function) -> Self {
        report_progress(on_progress);
        Self(Worker::default())
    }

    #[wasm_bindgen(unchecked_return_type = "Answered<WorkerReply>")]
    pub fn answer(&mut self, #[wasm_bindgen(unchecked_param_type = "WorkerRequest")] request: JsValue) -> JsValue {
        send(receive(request).and_then(|request| self.0.answer(request)))
    }
}
