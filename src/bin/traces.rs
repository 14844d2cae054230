//! WebAssembly for reading and fitting traces. It is a module of its own, since most visits never need it.

use burstlab::shell::bridge::{receive, report_progress, send};
use burstlab::shell::traces;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

fn main() {
    console_error_panic_hook::set_once();
}

#[wasm_bindgen]
pub fn listen(on_progress: js_sys::Function) {
    report_progress(on_progress);
}

#[wasm_bindgen(unchecked_return_type = "Answered<TraceReply>")]
pub fn answer(#[wasm_bindgen(unchecked_param_type = "TraceRequest")] request: JsValue, bytes: &[u8]) -> JsValue {
    send(receive(request).and_then(|request| traces::answer(request, bytes)))
}
