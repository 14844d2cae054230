//! The exports that `web` and `later`, the two programs that hold models, have in common.

use burstlab::shell::bridge::{receive, report_progress, send};
use burstlab::shell::worker::Worker;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

#[wasm_bindgen(unchecked_return_type = "Answered<ModelReply>")]
pub fn consult(#[wasm_bindgen(unchecked_param_type = "ModelRequest")] request: JsValue) -> JsValue {
    send(receive(request).map(burstlab::shell::consult::answer))
}

/// The state of a solving worker. The page's own thread never makes one.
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
