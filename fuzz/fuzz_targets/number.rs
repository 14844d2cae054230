//! Reads typed text for each kind of field. It must give a finite number or a refusal.
#![no_main]

use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for (dimension, seconds) in [("plain", None), ("rate", None), ("time", Some(1e-3))] {
        let request = json!({"text": text, "dimension": dimension, "seconds": seconds});
        let reply: Value =
            serde_json::from_str(&burstlab::shell::page::handle("number", &request.to_string())).unwrap();
        assert!(reply["ok"]["value"].is_number() || reply["error"]["message"].is_string());
    }
});
