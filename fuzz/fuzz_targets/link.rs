//! Opens the bytes as a link or a file, and again packed into a link, which a fuzzer could not do past the checksum.
#![no_main]

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use burstlab::shell::page;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let packed = format!("#v1={}", URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(bytes, 1)));
    for source in [bytes, packed.as_bytes()] {
        if let Ok(view) = page::open(source) {
            assert!(view["scenario"].is_null() || view["version"].as_f64() == Some(1.0));
        }
    }
});
