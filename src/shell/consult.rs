//! What the page's own thread asks of the program that holds a scenario's model. Nothing here solves.

use crate::scenario::clocks::Clocks;
use crate::scenario::step;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum ModelRequest {
    /// What is needed to convert each field of the scenario to and from real units.
    Clock { scenario: Value, last_service_time: Option<f64> },
    /// The next value of a field on its way to `goal`, if it can move.
    Step { scenario: Value, pointer: String, goal: f64 },
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", content = "reply", rename_all = "snake_case")]
pub enum ModelReply {
    Clock(Clocks),
    Step(Option<f64>),
}

pub fn answer(request: ModelRequest) -> ModelReply {
    match request {
        ModelRequest::Clock { scenario, last_service_time } => {
            ModelReply::Clock(Clocks::of(&scenario, last_service_time))
        }
        ModelRequest::Step { scenario, pointer, goal } => ModelReply::Step(step::towards(&scenario, &pointer, goal)),
    }
}
