//! Requests and replies cross between JavaScript and Rust as values. The page's types are generated from ours.

pub use crate::models::{offer_first_models, offer_later_models};

use crate::error::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

#[wasm_bindgen(typescript_custom_section)]
const PLAIN_TYPES: &str = "
export type Value = any;
export type Unit = string;
export type Answered<Reply> = { ok: Reply } | { error: Error };
";

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Answered<Reply> {
    Ok(Reply),
    Error(Error),
}

pub fn receive<T: DeserializeOwned>(value: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| Error::new(format!("The view cannot be read: {error}")))
}

/// Gives `{ok}` or `{error}`, made of plain objects and with `null` for `None`.
pub fn send<T: Serialize>(outcome: Result<T>) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::json_compatible();
    let answered = outcome.map_or_else(Answered::Error, Answered::Ok);
    answered.serialize(&serializer).unwrap_or_else(|error| {
        let refusal = Answered::<()>::Error(Error::new(format!("The result cannot be shown: {error}")));
        refusal.serialize(&serializer).unwrap_or_default()
    })
}

/// Calls `on_progress` with the fraction of long work that is done, at most every 50 ms.
pub fn report_progress(on_progress: js_sys::Function) {
    const LEAST_MILLISECONDS: f64 = 50.0;
    let mut last = 0.0;
    crate::progress::listen(move |fraction| {
        let now = js_sys::Date::now();
        if now - last >= LEAST_MILLISECONDS {
            last = now;
            let _ = on_progress.call1(&JsValue::NULL, &fraction.into());
        }
    });
}
