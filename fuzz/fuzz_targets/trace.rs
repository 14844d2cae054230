//! Reads a trace in every form and describes it. Under a fuzzer the limits are small, which keeps each run quick.
#![no_main]

use burstlab::shell::traces::{self, TraceReply};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = match bytes.len() % 8 {
        0 => json!({"kind": "gaps", "decimal": "comma"}),
        1 => json!({"column": "2", "unit": "ms", "sizes": "1"}),
        2 => json!({"from": "3 s", "to": "2024-03-13 09:10", "dates": "mdy", "keep": "all"}),
        _ => json!({}),
    };
    // A fit takes a thousand times longer than reading, so it gets only a small share of the inputs.
    let sum: usize = bytes.iter().map(|&byte| usize::from(byte)).sum();
    let op = ["fit", "columns"].get(sum % 2000).unwrap_or(&"describe");
    let request = serde_json::from_value(json!({"op": op, "options": options, "phases": 2})).unwrap();
    if let Ok(reply @ (TraceReply::Describe(_) | TraceReply::Fit(_))) = traces::answer(request, bytes) {
        let measures = &json!(reply)["reply"]["curves"]["measures"];
        assert!(measures["rate"].is_number() && measures["scv"].is_number(), "a figure is not finite");
    }
});
