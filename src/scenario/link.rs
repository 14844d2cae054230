//! Share links. A link's fragment holds a *view*: a scenario and how the page shows it (see `docs/format.md`).

use super::json::{self, MOST_BYTES, VERSION};
use crate::error::{Error, Result};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde_json::{Value, json};

/// This is zlib's highest level, which gives the shortest links.
const COMPRESSION_LEVEL: u8 = 9;

/// The fragment for `view`, without its `#`.
pub fn fragment(view: &Value) -> Result<String> {
    let text = view.to_string();
    if text.len() > MOST_BYTES {
        return Err(json::too_large());
    }
    let compressed = compress_to_vec_zlib(text.as_bytes(), COMPRESSION_LEVEL);
    Ok(format!("v{VERSION}={}", URL_SAFE_NO_PAD.encode(compressed)))
}

/// UTF-16 takes two bytes for a character and percent-encoding three, so a longer file or link must be over the limit.
pub const MOST_FILE_BYTES: usize = 3 * MOST_BYTES + 4096;

pub fn open_bytes(bytes: &[u8]) -> Result<Value> {
    if bytes.len() > MOST_FILE_BYTES { Err(json::too_large()) } else { open(&crate::text::decode(bytes)) }
}

/// The view in a link or in the text of a file. A bare scenario becomes a view of itself.
pub fn open(text: &str) -> Result<Value> {
    let text = text.trim_start_matches('\u{feff}').trim();
    let value = match text.split_once('#') {
        Some((_, fragment)) if !text.starts_with(['{', '[']) => read_fragment(fragment)?,
        _ => json::parse(text)?,
    };
    if value.get("scenario").is_none() {
        return Ok(json!({"version": VERSION, "scenario": value}));
    }
    json::check_version(&value)?;
    Ok(value)
}

fn read_fragment(fragment: &str) -> Result<Value> {
    if fragment.len() > MOST_FILE_BYTES {
        return Err(json::too_large());
    }
    let fragment = percent_encoding::percent_decode_str(fragment).decode_utf8_lossy();
    let (form, payload) = fragment.split_once('=').unwrap_or((&fragment, ""));
    match form.strip_prefix('v').and_then(|version| version.parse::<u64>().ok()) {
        Some(VERSION) => read_compressed(payload),
        Some(version) if version > VERSION => Err(json::newer(&version.to_string())),
        _ if form == "json" && !payload.contains('}') => Err(cut_short()),
        _ if form == "json" => json::parse(without_trailing_punctuation(payload)),
        _ => Err(Error::new("This is not a Burstlab link: after the # it should have v1= or json=")),
    }
}

fn cut_short() -> Error {
    Error::new("The link is cut short. Copy all of it and try again")
}

/// Chat messages leave a full stop or a bracket after a link.
fn without_trailing_punctuation(payload: &str) -> &str {
    let trimmed = payload.trim_end_matches(|end: char| end != '}' && !end.is_alphanumeric());
    if trimmed.ends_with('}') { trimmed } else { payload }
}

fn read_compressed(payload: &str) -> Result<Value> {
    let is_code = |symbol: &u8| symbol.is_ascii_alphanumeric() || b"-_".contains(symbol);
    // A link that was copied from printed notes has line breaks in it.
    let unbroken = payload.bytes().filter(|symbol| !symbol.is_ascii_whitespace());
    let mut code: Vec<u8> = unbroken.take_while(is_code).collect();
    // Padding with zeros, which Base64 writes as `A`, lets any length decode. The zlib checksum then finds any damage.
    let whole_bytes = code.len() * 3 / 4;
    code.resize(code.len().next_multiple_of(4), b'A');
    let bytes = URL_SAFE_NO_PAD.decode(code).unwrap_or_default();
    match decompress_to_vec_zlib_with_limit(&bytes[..whole_bytes.min(bytes.len())], MOST_BYTES) {
        Ok(text) => json::parse(&String::from_utf8_lossy(&text)),
        Err(error) => Err(match error.status {
            TINFLStatus::HasMoreOutput => json::too_large(),
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => cut_short(),
            _ => Error::new("The link is damaged or cut short. Copy all of it and try again"),
        }),
    }
}
