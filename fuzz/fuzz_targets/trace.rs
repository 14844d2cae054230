//! Reads a trace, describes it, and fits two phases to it.
#![no_main]

use burstlab::shell::traces;
use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options =
        [json!({}), json!({}), json!({"kind": "gaps", "decimal": "comma"}), json!({"column": "2", "unit": "ms"})];
    let ask = |op: &str| -> Value {
        let request = json!({"op": op, "options": options[bytes.len() % 4], "phases": 2});
        json!(traces::answer(serde_json::from_value(request).unwrap(), bytes).ok())
    };
    ask("columns");
    // A fit takes far longer than reading, so it gets only a share of the inputs.
    for op in ["describe", "fit"].into_iter().take(if bytes.len() % 31 == 0 { 2 } else { 1 }) {
        let reply = ask(op);
        let Some(curves) = reply["reply"].get("curves") else { return };
        assert!(!curves.to_string().contains("null"), "a figure is not finite");
    }
});
