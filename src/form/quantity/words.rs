//! The words of a typed quantity. One that is not listed here is refused, unless it is plainly a noun and no unit.

use super::doubt::ask;
use super::nouns;
use super::number::{check_not_thousands, decimal, plain_signs};
use crate::error::{Error, Result};
use crate::text::excerpt;

/// Each unit's name in scenarios, its label and its length in seconds.
pub const TIME_UNITS: [(&str, &str, f64); 7] = [
    ("ns", "nanoseconds", 1e-9),
    ("us", "microseconds", 1e-6),
    ("ms", "milliseconds", 1e-3),
    ("s", "seconds", 1.0),
    ("min", "minutes", 60.0),
    ("h", "hours", 3600.0),
    ("d", "days", 86_400.0),
];
pub(super) const SECOND: usize = 3;
pub(super) const MINUTE: usize = 4;
pub(super) const HOUR: usize = 5;
const DAY: usize = 6;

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

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Word {
    Number(f64),
    /// A number in letters, up to ninety.
    Spelled(f64),
    /// A character such as ½.
    Vulgar(f64),
    /// "half" or "quarter".
    Part(f64),
    /// "million", or a prefix on its own.
    Scale(f64),
    /// Two or three numbers between colons.
    Clock(Vec<f64>),
    Percent,
    PerMillion,
    Slash,
    Per,
    Every,
    Article,
    And,
    Of,
    /// So many of one of [`TIME_UNITS`].
    Time(usize, f64),
    /// The model's own slot or time unit.
    Step,
    /// "shift" or "interval", which may follow a length.
    Stretch,
    /// A power of -1.
    Inverse,
    Thing,
    /// An unlisted word that may name a thing. None is left in what [`split`] returns.
    Noun(String),
    Plus,
    Erlang,
    /// The unit's usual name, and its bits.
    Data(String, f64),
}

/// The words of `text`, and what had to be assumed about them.
pub(super) fn split(text: &str) -> Result<(Vec<Word>, Option<String>)> {
    let plain = plain_signs(text);
    // "λ = 4/min" names the box that it is typed into.
    let value = plain.split_once('=').filter(|(name, _)| matches!(name.trim(), "λ" | "μ" | "µ" | "θ" | "t" | "<"));
    let (mut rest, mut words, mut assumed) =
        (value.map_or(&*plain, |pair| pair.1).trim_end_matches('.'), Vec::new(), None);
    while let Some(first) = rest.chars().next() {
        let is_signed = words.is_empty() && first == '-' && starts_number(&rest[1..]);
        let length = if starts_number(rest) || is_signed {
            let (digits, after) = rest.split_at(number_length(rest));
            words.push(number_word(digits, after)?);
            digits.len()
        } else if first.is_alphabetic() {
            let mut length = rest.find(|symbol: char| !symbol.is_alphabetic()).unwrap_or(rest.len());
            if let Some(phrase) = ["time units", "time unit"].iter().find(|phrase| rest.starts_with(**phrase)) {
                length = phrase.len();
            }
            let word = &rest[..length];
            let mut meaning = look_up(word)?;
            let joined = rest[length..].strip_prefix('-').map(first_word).filter(|own| nouns::PARTICLES.contains(own));
            if let (Some(particle), [Word::Noun(_) | Word::Thing]) = (joined, &meaning[..]) {
                length += 1 + particle.len();
                meaning = vec![Word::Noun(rest[..length].into())];
            }
            if matches!(meaning.last(), Some(Word::Time(..))) {
                assumed = assumed.or(assumption(word));
            }
            words.extend(meaning);
            // An abbreviation's full stop, or the mark in "20 minutes' service".
            let after = &rest[length..];
            let mark = after.chars().next().filter(|mark| ".'’".contains(*mark) && !starts_number(after));
            length + mark.map_or(0, char::len_utf8)
        } else if rest.starts_with("^-1") {
            words.push(Word::Inverse);
            3
        } else {
            match first {
                '/' | '⁄' => words.push(Word::Slash),
                '+' => words.push(Word::Plus),
                '%' => words.push(Word::Percent),
                '½' | '¼' | '¾' | '⅓' => {
                    let values = [('½', 0.5), ('¼', 0.25), ('¾', 0.75), ('⅓', 1.0 / 3.0)];
                    words.extend(values.iter().filter(|pair| pair.0 == first).map(|pair| Word::Vulgar(pair.1)));
                }
                // "half-hour", but not the range "10-20 s".
                '-' if rest[1..].starts_with(char::is_alphabetic) && !words.is_empty() => {}
                ',' if matches!(words.last(), Some(Word::Time(..))) => {}
                // 3'30" is minutes and seconds. Either mark alone could be feet or inches of anything.
                '\'' | '′' if words.len() == 1 && rest.ends_with(['"', '″']) => words.push(Word::Time(MINUTE, 1.0)),
                '"' | '″' if words.len() == 3 && words[1] == Word::Time(MINUTE, 1.0) => {
                    words.push(Word::Time(SECOND, 1.0));
                }
                '~' | '≈' | '<' | '≤' if words.is_empty() => {}
                _ if first.is_whitespace() => {}
                _ => return Err(Error::new(format!("\"{first}\" has no meaning in \"{}\"", excerpt(text.trim())))),
            }
            first.len_utf8()
        };
        rest = &rest[length..];
    }
    let (words, named) = nouns::as_things(&words)?;
    let notes: Vec<&str> = assumed.into_iter().chain(named.as_deref()).collect();
    Ok((words, (!notes.is_empty()).then(|| notes.join(". "))))
}

fn first_word(text: &str) -> &str {
    text.split(|symbol: char| !symbol.is_alphabetic()).next().unwrap_or_default()
}

fn starts_number(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|symbol: char| symbol.is_ascii_digit())
}

/// The bytes of the number that `text` starts with, its separators and exponent included.
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut length = 1;
    loop {
        length += digits(&text[length..]);
        let Some(mark) = text[length..].chars().next() else { return length };
        let after = &text[length + mark.len_utf8()..];
        let sign = usize::from("eE".contains(mark) && after.starts_with(['-', '+']));
        let goes_on = match mark {
            '.' | ',' | '_' | ':' | 'e' | 'E' => digits(&after[sign..]) > 0,
            ' ' | '\u{a0}' | '\u{202f}' | '\'' => digits(after) == 3,
            _ => false,
        };
        if !goes_on {
            return length;
        }
        length += mark.len_utf8() + sign;
    }
}

fn number_word(digits: &str, after: &str) -> Result<Word> {
    if digits.contains(':') {
        return digits.split(':').map(|part| decimal(part, digits)).collect::<Result<_>>().map(Word::Clock);
    }
    let next = first_word(after.trim_start());
    let is_counted = matches!(
        look_up(next).as_deref(),
        Ok([Word::Thing | Word::Noun(_) | Word::Data(_, 8.0) | Word::Per | Word::Article | Word::Every, ..])
    );
    if is_counted || after.trim_start().starts_with('/') {
        check_not_thousands(digits)?;
    }
    decimal(digits, digits).map(Word::Number)
}

fn assumption(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    let notes = [("mo", "A month is taken as 30 days"), ("y", "A year is taken as 365 days")];
    notes.iter().find(|note| word.starts_with(note.0)).map(|note| note.1)
}

fn look_up(word: &str) -> Result<Vec<Word>> {
    let lower = word.to_lowercase();
    let place = |list: &str| list.split(' ').position(|own| own == lower);
    let per = |unit: usize, count: f64| vec![Word::Per, Word::Time(unit, count)];
    if let Some(power) = ["k", "K", "M", "G", "g", "T"].iter().position(|own| *own == word) {
        return Ok(vec![Word::Scale([1e3, 1e3, 1e6, 1e9, 1e9, 1e12][power])]);
    }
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
        _ => match (place(SMALL_NUMBERS), place(TENS), time(&lower)) {
            (Some(value), ..) => Word::Spelled(value as f64),
            (_, Some(tens), _) => Word::Spelled(10.0 * (tens + 2) as f64),
            (.., Some(time)) => time,
            _ if is_thing(&lower) => Word::Thing,
            _ => {
                let is_noun = place(SHORT_NAMES).is_some() || nouns::is_plain(&lower);
                let noun = is_noun.then(|| vec![Word::Noun(word.into())]);
                return prefixed(word)?.or(noun).ok_or_else(|| unknown(word));
            }
        },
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

fn time(word: &str) -> Option<Word> {
    const NAMES: [(&str, usize, f64); 10] = [
        ("nsec nanosecond", 0, 1.0),
        ("µs μs usec µsec μsec microsecond", 1, 1.0),
        ("msec millisecond", 2, 1.0),
        ("sec second sek sekunde sekunden seconde segundo", SECOND, 1.0),
        ("min mn minute minuten minuto", MINUTE, 1.0),
        ("hr hour std stunde stunden heure hora", HOUR, 1.0),
        ("day tag tage jour día", DAY, 1.0),
        ("wk week", DAY, 7.0),
        ("month", DAY, 30.0),
        ("yr year", DAY, 365.0),
    ];
    let short = TIME_UNITS.iter().position(|unit| unit.0 == word).or((word == "m").then_some(MINUTE));
    let is_named = |names: &str| names.split(' ').any(|name| name == word || Some(name) == word.strip_suffix('s'));
    let long = || NAMES.iter().find(|entry| is_named(entry.0)).map(|entry| Word::Time(entry.1, entry.2));
    short.map(|unit| Word::Time(unit, 1.0)).or_else(long)
}

/// Bits, bytes and counts a second, with their prefixes: "Mbit", "KiB", "Gbps", "kpps", "Hz".
fn prefixed(word: &str) -> Result<Option<Vec<Word>>> {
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
            let (typed_prefix, typed) = word.split_at(word.len() - rest.len());
            let (is_bytes, is_rate) = match (rest, typed) {
                // Small m is milli in mHz, and mega in mbps.
                ("hz", _) if typed_prefix == "m" => return Ok(None),
                ("hz" | "pps" | "rps" | "qps" | "tps" | "cps" | "fps" | "iops", _) => {
                    let scale = (factor > 1.0).then_some(Word::Scale(factor));
                    return Ok(Some(scale.into_iter().chain([Word::Per, Word::Time(SECOND, 1.0)]).collect()));
                }
                ("bit" | "bits", _) => (false, false),
                ("byte" | "bytes" | "octet" | "octets", _) | (_, "B") => (true, false),
                (_, "o") if factor > 1.0 && typed_prefix.starts_with(['k', 'K', 'M', 'G']) => (true, false),
                (_, "b") if typed_prefix.starts_with(char::is_uppercase) => (false, false),
                (_, "bps" | "bE") => (false, true),
                (_, "Bps") => (true, true),
                ("b" | "bps", _) => {
                    let per = if rest == "b" { "" } else { "/s" };
                    return Err(bits_or_bytes(word, prefix, per));
                }
                _ => continue,
            };
            let name = if is_bytes && factor == 1.0 { "bytes" } else { ["bit", "B"][usize::from(is_bytes)] };
            let data = Word::Data(format!("{prefix}{name}"), if is_bytes { 8.0 * factor } else { factor });
            return Ok(Some(if is_rate { vec![data, Word::Per, Word::Time(SECOND, 1.0)] } else { vec![data] }));
        }
    }
    Ok(None)
}
