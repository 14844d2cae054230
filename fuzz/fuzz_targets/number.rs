//! Reads typed text for each kind of field. It must give a finite number, a question or a refusal.
#![no_main]

use serde_json::json;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let link = json!({"seconds": 1e-3, "packet_bytes": 1500, "service_time": 2});
    for (dimension, clock) in
        [("plain", &link), ("rate", &json!({})), ("time", &link), ("load", &link), ("room", &link)]
    {
        let request = json!({"op": "quantity", "text": text, "dimension": dimension, "clock": clock});
        if let Ok(reply) = burstlab::shell::page::answer(serde_json::from_value(request).unwrap()) {
            let reply = &json!(reply)["reply"];
            assert!(reply["value"].is_number() || reply["need"].is_string());
        }
    }
});
