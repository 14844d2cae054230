//! What each word of a typed quantity means. An unlisted word is refused, unless it is plainly a noun and no unit.

use super::ambiguity::ask;
use super::nouns;
use super::words::{BYTE, DAY, HOUR, MICROSECOND, MILLISECOND, MINUTE, NANOSECOND, SECOND, TIME_UNITS, Word};
use crate::error::{Error, Result};
use crate::text::excerpt;

/// What can be counted without changing a rate.
const THINGS: &str = "agent application arrival batch burst call caller car case cell chat claim client connection \
    contact counter customer email event failure frame guest hit item job line link machine message msg operation \
    operator order packet pair part passenger patient people person piece pkt place query queries repair req request \
    server service session shopper source stage student task teller ticket times train transaction truck tx user \
    vehicle visit visitor worker";
/// Words too short to pass as nouns, which say what kind of thing is counted or timed.
const SHORT_NAMES: &str = "acw api bed bus cab http icu new sms van web";
const SMALL_NUMBERS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen \
    fifteen sixteen seventeen eighteen nineteen";
const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";

/// The note that a unit of time needs, if its length is a convention.
pub(super) fn assumption(unit: &str) -> Option<&'static str> {
    let unit = unit.to_lowercase();
    if unit.starts_with("mo") {
        Some("A month is taken as 30 days")
    } else if unit.starts_with('y') {
        Some("A year is taken as 365 days")
    } else {
        None
    }
}

/// The factor of a prefix that stands alone. Case matters, since a small m means minutes.
fn lone_prefix(word: &str) -> Option<f64> {
    match word {
        "k" | "K" => Some(1e3),
        "M" => Some(1e6),
        "G" | "g" => Some(1e9),
        "T" => Some(1e12),
        _ => None,
    }
}

/// The meaning of a word. A filler such as "about" has none, and one such as "hourly" has several.
pub(super) fn look_up(word: &str) -> Result<Vec<Word>> {
    if let Some(factor) = lone_prefix(word) {
        return Ok(vec![Word::Scale(factor)]);
    }
    let lower = word.to_lowercase();
    let per = |unit: usize, count: f64| vec![Word::Per, Word::Time(unit, count)];
    let single = match lower.as_str() {
        "per" | "in" | "pro" | "por" | "par" => Word::Per,
        "every" | "each" => Word::Every,
        "a" | "an" => Word::Article,
        "and" => Word::And,
        "plus" => Word::Plus,
        "of" => Word::Of,
        "half" => Word::Part(0.5),
        "quarter" | "quarters" => Word::Part(0.25),
        "once" => Word::Number(1.0),
        "twice" | "other" => Word::Number(2.0),
        "dozen" => Word::Scale(12.0),
        "hundred" => Word::Scale(1e2),
        "thousand" => Word::Scale(1e3),
        "million" => Word::Scale(1e6),
        "billion" => Word::Scale(1e9),
        "percent" => Word::Percent,
        "ppm" => Word::PerMillion,
        "meg" | "megs" | "gig" | "gigs" => {
            let prefix = lower[..1].to_uppercase();
            return Err(bits_or_bytes(word, &prefix, ""));
        }
        "slot" | "slots" | "time unit" | "time units" => Word::Step,
        "shift" | "period" | "interval" | "window" => Word::Stretch,
        "e" | "erl" | "erlang" | "erlangs" => Word::Erlang,
        "on" | "average" | "avg" | "mean" | "about" | "approx" | "apart" | "long" | "after" | "within" | "aht"
        | "patience" => {
            return Ok(Vec::new());
        }
        "hourly" | "ph" => return Ok(per(HOUR, 1.0)),
        "daily" => return Ok(per(DAY, 1.0)),
        "weekly" => return Ok(per(DAY, 7.0)),
        "monthly" => return Ok(per(DAY, 30.0)),
        "yearly" => return Ok(per(DAY, 365.0)),
        "rpm" | "cpm" | "tpm" | "qpm" => return Ok(per(MINUTE, 1.0)),
        "cph" | "rph" | "vph" | "bhca" => return Ok(per(HOUR, 1.0)),
        _ => return look_up_in_lists(word, &lower),
    };
    Ok(vec![single])
}

fn look_up_in_lists(word: &str, lower: &str) -> Result<Vec<Word>> {
    let position_in = |list: &str| list.split(' ').position(|entry| entry == lower);
    let single = if let Some(value) = position_in(SMALL_NUMBERS) {
        Word::Spelled(value as f64)
    } else if let Some(after_twenty) = position_in(TENS) {
        Word::Spelled(10.0 * (after_twenty + 2) as f64)
    } else if let Some(time) = time_unit(lower) {
        time
    } else if is_thing(lower) {
        Word::Thing
    } else if let Some(words) = prefixed_unit(word)? {
        return Ok(words);
    } else if position_in(SHORT_NAMES).is_some() || nouns::may_be_noun(lower) {
        Word::Noun(word.into())
    } else {
        return Err(unknown(word));
    };
    Ok(vec![single])
}

fn bits_or_bytes(word: &str, prefix: &str, per: &str) -> Error {
    let bits = format!("{prefix}bit{per}");
    let bytes = format!("{prefix}B{per}");
    ask(&format!("\"{word}\" could be bits or bytes: {bits} or {bytes}"), word, &[&bits, &bytes])
}

pub(super) fn unknown(word: &str) -> Error {
    Error::new(format!(
        "\"{}\" is not a known word. Write a unit like s, min, h, kB or Mbit/s. What is counted needs no name",
        excerpt(word)
    ))
}

fn is_thing(word: &str) -> bool {
    let forms = [Some(word), word.strip_suffix('s'), word.strip_suffix("es")];
    THINGS.split(' ').any(|thing| forms.contains(&Some(thing)))
}

fn time_unit(word: &str) -> Option<Word> {
    /// The spellings of each unit, and its length as so many of one of `TIME_UNITS`.
    const NAMES: [(&str, usize, f64); 10] = [
        ("nsec nanosecond", NANOSECOND, 1.0),
        ("µs μs usec µsec μsec microsecond", MICROSECOND, 1.0),
        ("msec millisecond", MILLISECOND, 1.0),
        ("sec second sek sekunde sekunden seconde segundo", SECOND, 1.0),
        ("min mn minute minuten minuto", MINUTE, 1.0),
        ("hr hour std stunde stunden heure hora", HOUR, 1.0),
        ("day tag tage jour día", DAY, 1.0),
        ("wk week", DAY, 7.0),
        ("month", DAY, 30.0),
        ("yr year", DAY, 365.0),
    ];
    let by_symbol = if word == "m" { Some(MINUTE) } else { TIME_UNITS.iter().position(|(symbol, ..)| *symbol == word) };
    if let Some(unit) = by_symbol {
        return Some(Word::Time(unit, 1.0));
    }
    let is_among = |names: &str| names.split(' ').any(|name| name == word || Some(name) == word.strip_suffix('s'));
    NAMES.iter().find_map(|&(names, unit, count)| is_among(names).then_some(Word::Time(unit, count)))
}

/// What follows a prefix such as k or Mi.
enum BaseUnit {
    Bits,
    Bytes,
    BitsPerSecond,
    BytesPerSecond,
    PerSecond,
    /// A small b after no capital, which people type for bits and for bytes.
    Ambiguous {
        per: &'static str,
    },
}

/// Both arguments are as they were typed, since case tells bits from bytes.
fn base_unit(prefix: &str, unit: &str) -> Option<BaseUnit> {
    Some(match (unit.to_ascii_lowercase().as_str(), unit) {
        // A small m is milli in mHz, although it is mega in mbps.
        ("hz", _) if prefix == "m" => return None,
        ("hz" | "pps" | "rps" | "qps" | "tps" | "cps" | "fps" | "iops", _) => BaseUnit::PerSecond,
        ("bit" | "bits", _) => BaseUnit::Bits,
        ("byte" | "bytes" | "octet" | "octets", _) | (_, "B") => BaseUnit::Bytes,
        // French writes ko and Mo, for octets.
        (_, "o") if prefix.starts_with(['k', 'K', 'M', 'G']) => BaseUnit::Bytes,
        (_, "b") if prefix.starts_with(char::is_uppercase) => BaseUnit::Bits,
        // "bE" ends GbE, for Gigabit Ethernet.
        (_, "bps" | "bE") => BaseUnit::BitsPerSecond,
        (_, "Bps") => BaseUnit::BytesPerSecond,
        ("b", _) => BaseUnit::Ambiguous { per: "" },
        ("bps", _) => BaseUnit::Ambiguous { per: "/s" },
        _ => return None,
    })
}

/// Reads bits, bytes and counts per second, with their prefixes: "Mbit", "KiB", "Gbps", "kpps", "Hz".
fn prefixed_unit(word: &str) -> Result<Option<Vec<Word>>> {
    /// The spellings of each prefix, its symbol and its factor.
    const PREFIXES: [(&str, &str, f64); 8] = [
        ("kibi ki", "Ki", 1024.0),
        ("mebi mi", "Mi", 1_048_576.0),
        ("gibi gi", "Gi", 1_073_741_824.0),
        ("kilo k", "k", 1e3),
        ("mega m", "M", 1e6),
        ("giga g", "G", 1e9),
        ("tera t", "T", 1e12),
        ("", "", 1.0),
    ];
    let lower = word.to_ascii_lowercase();
    for (spellings, prefix, factor) in PREFIXES {
        for rest in spellings.split(' ').filter_map(|spelling| lower.strip_prefix(spelling)) {
            let (typed_prefix, typed_unit) = word.split_at(word.len() - rest.len());
            let Some(unit) = base_unit(typed_prefix, typed_unit) else { continue };
            let mut words = Vec::new();
            match unit {
                BaseUnit::Ambiguous { per } => return Err(bits_or_bytes(word, prefix, per)),
                BaseUnit::PerSecond => words.extend((factor > 1.0).then_some(Word::Scale(factor))),
                BaseUnit::Bits | BaseUnit::BitsPerSecond => words.push(Word::Data(format!("{prefix}bit"), factor)),
                BaseUnit::Bytes | BaseUnit::BytesPerSecond => {
                    let name = if prefix.is_empty() { "bytes".into() } else { format!("{prefix}B") };
                    words.push(Word::Data(name, BYTE * factor));
                }
            }
            if !matches!(unit, BaseUnit::Bits | BaseUnit::Bytes) {
                words.extend([Word::Per, Word::Time(SECOND, 1.0)]);
            }
            return Ok(Some(words));
        }
    }
    Ok(None)
}
