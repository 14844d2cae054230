//! Reads typed text for each kind of field. It must give a finite number, a question or a refusal.
#![no_main]

use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let link = json!({"seconds": 1e-3, "packet_bytes": 1500, "service_time": 2});
    for (dimension, clock) in
        [("plain", &link), ("rate", &json!({})), ("time", &link), ("load", &link), ("room", &link)]
    {
        let request = json!({"text": text, "dimension": dimension, "clock": clock});
        let reply: Value =
            serde_json::from_str(&burstlab::shell::page::handle("number", &request.to_string())).unwrap();
        assert!(
            reply["ok"]["value"].is_number()
                || reply["ok"]["need"].is_string()
                || reply["error"]["message"].is_string()
        );
    }
});
