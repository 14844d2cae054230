//! Quantities as people type them: `300 per half hour`, `1 h 30 min`, `700 Mbit/s`, `64 KiB`, `30 erlangs`.
//!
//! What is unknown or could be read in two ways is refused with a question. No word is dropped in silence.
//! [`words`] splits the text, [`grammar`] parses it, and [`conversion`] brings it into the scenario's units.

mod ambiguity;
mod conversion;
mod grammar;
mod nouns;
mod number;
mod vocabulary;
mod words;

pub use number::number;
pub use words::TIME_UNITS;

use crate::error::{Error, Result};
use crate::text::{excerpt, short, significant};
use ambiguity::ask;
use conversion::Obstacle;
use grammar::{Counted, Phrase};
use serde::{Deserialize, Serialize};

/// Longer text is no quantity, and is refused unread.
const MOST_BYTES: usize = 400;

/// What a box measures, which decides the units that it takes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Dimension {
    #[default]
    Plain,
    /// A number of servers or sources.
    Count,
    /// Buffer space, counted in packets. It may be typed in bytes.
    Room,
    Time,
    Rate,
    /// A rate of whole batches, which says nothing of packets or bits.
    BatchRate,
    /// An offered load: a rate times the mean service time.
    Load,
    BitRate,
    Bytes,
}

/// What a scenario knows of real units.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Clock {
    /// The length of the scenario's slot or time unit.
    pub seconds: Option<f64>,
    pub packet_bytes: Option<f64>,
    /// The mean service time, in slots or time units.
    pub service_time: Option<f64>,
    pub is_slotted: bool,
}

/// What must be known before a quantity can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Need {
    /// The link's rate and the size of a packet.
    Link,
    PacketSize,
    SlotLength,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub enum Outcome {
    Read(Quantity),
    Asks { need: Need, question: &'static str },
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Quantity {
    /// In the scenario's own units.
    pub value: f64,
    /// The unit that was typed, in a form that reads back after a number. `None` for a bare number.
    pub unit: Option<String>,
    /// A time was typed for a rate, or a rate for a time.
    pub is_inverse: bool,
    /// The time unit that the scenario must adopt, because it had none and the text names one.
    pub adopted: Option<&'static str>,
    /// What had to be assumed about its words.
    pub assumed: Option<String>,
}

/// Reads the text of a box that takes one value, into which several may have been pasted.
pub fn read_one(text: &str, dimension: Dimension, clock: &Clock) -> Result<Outcome> {
    ambiguity::check_one_value(text)?;
    read(text, dimension, clock)
}

/// Reads `text` as a quantity of this `dimension`, in the units of the scenario that `clock` describes.
pub fn read(text: &str, dimension: Dimension, clock: &Clock) -> Result<Outcome> {
    let unreadable = || Error::new(format!("\"{}\" is not {}", excerpt(text.trim()), dimension.examples()));
    if text.len() > MOST_BYTES {
        return Err(unreadable());
    }
    let (phrase, assumed) = match number(text) {
        // "1G" is a gigabit, and is shown as one.
        Ok(_) if dimension == Dimension::BitRate && text.trim_end().ends_with(['k', 'M', 'G']) => {
            return read(&format!("{}bit/s", text.trim_end()), dimension, clock);
        }
        Ok(value) => (Phrase::Amount(value, Counted::Bare), None),
        Err(error) if !text.contains(|symbol: char| symbol.is_alphabetic() || "+:½¼¾⅓\"″".contains(symbol)) => {
            return Err(error);
        }
        Err(_) => {
            let (words, assumed) = words::split(text)?;
            (grammar::parse(&words, text, dimension == Dimension::Time)?.ok_or_else(unreadable)?, assumed)
        }
    };
    if let Phrase::Amount(value, Counted::Bare) = phrase {
        check_bare(text.trim(), value, dimension, clock)?;
    }
    let mut reading = Quantity { assumed, ..Quantity::default() };
    match reading.convert(phrase, dimension, clock) {
        Ok(value) => Ok(Outcome::Read(Quantity { value: number::finite(tidy(value), text)?, ..reading })),
        Err(Obstacle::Needs(need)) => Ok(Outcome::Asks { need, question: need.question() }),
        Err(Obstacle::Because(reason)) => Err(Error::new(reason)),
        Err(Obstacle::WrongKind) => Err(unreadable()),
    }
}

/// Refuses a number with no unit that was probably meant as something other than what the box holds.
fn check_bare(text: &str, value: f64, dimension: Dimension, clock: &Clock) -> Result<()> {
    use Dimension::{BatchRate, Bytes, Count, Load, Plain, Rate, Room, Time};
    let is_unitless = clock.is_slotted || clock.seconds.is_none();
    let takes_percent = matches!(dimension, Plain | Load) || (is_unitless && matches!(dimension, Rate | BatchRate));
    if text.ends_with('%') && !takes_percent {
        return Err(Error::new(format!("\"{}\" is a share, not {}", excerpt(text), dimension.examples())));
    }
    if matches!(dimension, Count | Room | Bytes) {
        number::check_not_thousands(text)?;
    }
    if dimension == Time {
        check_not_service_level(text, value)?;
    }
    check_lone_prefix(text, value, dimension, clock)
}

/// Call centres write the service level "80% in 20 s" as 80/20.
fn check_not_service_level(text: &str, value: f64) -> Result<()> {
    let Some((above, below)) = text.split_once('/') else { return Ok(()) };
    let Ok(percent @ 50..=100) = above.trim().parse::<u32>() else { return Ok(()) };
    let Ok(seconds @ 5..) = below.trim().parse::<u32>() else { return Ok(()) };
    let time = format!("{seconds} s");
    let ambiguity =
        format!("\"{text}\" could be {} or a target of {percent}% in {time}, whose time goes here", short(value));
    Err(ask(&ambiguity, text, &[&significant(value, 10), &time]))
}

/// "5M" could be minutes in a time, bits per second in a rate, or bytes in a buffer.
fn check_lone_prefix(text: &str, value: f64, dimension: Dimension, clock: &Clock) -> Result<()> {
    use Dimension::{Load, Rate, Room, Time};
    let Some(digits) = text.strip_suffix(['k', 'K', 'M', 'G', 'g']).map(str::trim_end) else { return Ok(()) };
    let prefix = text[text.len() - 1..].to_uppercase().replace('K', "k");
    let [first, second] = match dimension {
        Time if prefix == "M" => [format!("{digits} min"), short(value)],
        Rate | Load if clock.packet_bytes.is_some() => [format!("{digits} {prefix}bit/s"), format!("{text} packets/s")],
        Room if clock.packet_bytes.is_some() => [format!("{digits} {prefix}B"), format!("{text} packets")],
        _ => return Ok(()),
    };
    Err(ask(&format!("\"{}\" could be {first} or {second}", excerpt(text)), text, &[&first, &second]))
}

/// Removes a conversion's rounding error from a value that is short in decimal, so that 0.7000000000000001 is 0.7.
fn tidy(value: f64) -> f64 {
    let rounded = significant(value, 12).parse().unwrap_or(value);
    if (rounded - value).abs() <= 1e-15 * value.abs() { rounded } else { value }
}

impl Dimension {
    fn examples(self) -> &'static str {
        match self {
            Self::Plain => "a plain number. Try a form like 0.5, 1e-9, 1/3, 80% or 1 in 1000",
            Self::Count => "a count. Type a number with no unit",
            Self::Room => "a count or a size. Try a form like 90, 90 packets or 128 kB",
            Self::Time => "a time. Try a form like 20 s, 1 h 30 min or 6 per hour",
            Self::Rate | Self::BatchRate => "a rate. Try a form like 5 an hour, 300/30 min, every 10 s or 700 Mbit/s",
            Self::Load => "a load. Try a form like 0.7, 70% or 700 Mbit/s",
            Self::BitRate => "a bit rate. Try a form like 1 Gbit/s or 100 Mbps",
            Self::Bytes => "a size. Try a form like 1500 bytes or 9 kB",
        }
    }
}

impl Need {
    fn question(self) -> &'static str {
        match self {
            Self::Link => "How fast is the link, and how large is a packet?",
            Self::PacketSize => "How large is a packet?",
            Self::SlotLength => "How long is a slot?",
        }
    }
}
