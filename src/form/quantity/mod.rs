//! Quantities as people type them: `300 per half hour`, `1 h 30 min`, `700 Mbit/s`, `64 KiB`, `30 erlangs`.
//!
//! What is unknown or could be read in two ways is refused with a question. No word is dropped in silence.

mod doubt;
mod grammar;
mod nouns;
mod number;
mod words;

pub use number::number;
pub use words::TIME_UNITS;

use crate::error::{Error, Result};
use crate::text::{excerpt, short, significant};
use doubt::ask;
use grammar::{Counted, Phrase, Span};
use serde::{Deserialize, Serialize};
use words::{HOUR, MINUTE};

/// Longer text is no quantity, and is refused unread.
const MOST_BYTES: usize = 400;

/// What a box measures, which decides the units that it takes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Dimension {
    #[default]
    Plain,
    /// Servers or sources.
    Count,
    /// Places for packets, which may be given as bytes.
    Room,
    Time,
    Rate,
    /// A rate of whole batches, which says nothing of packets or bits.
    BatchRate,
    /// A rate times the service time.
    Load,
    BitRate,
    Bytes,
}

/// What a scenario knows of real units.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Clock {
    /// The length of its slot or time unit.
    pub seconds: Option<f64>,
    pub packet_bytes: Option<f64>,
    /// The mean, in its slots or time units.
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
    doubt::check_one_value(text)?;
    read(text, dimension, clock)
}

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
        Err(Stop::Needs(need)) => Ok(Outcome::Asks { need, question: need.question() }),
        Err(Stop::Because(reason)) => Err(Error::new(reason)),
        Err(Stop::WrongKind) => Err(unreadable()),
    }
}

/// A number with no unit could be meant as something else than the box holds.
fn check_bare(text: &str, value: f64, dimension: Dimension, clock: &Clock) -> Result<()> {
    use Dimension::{BatchRate, Bytes, Count, Load, Plain, Rate, Room, Time};
    let is_unitless = clock.is_slotted || clock.seconds.is_none();
    let is_chance = matches!(dimension, Plain | Load) || (is_unitless && matches!(dimension, Rate | BatchRate));
    if text.ends_with('%') && !is_chance {
        return Err(Error::new(format!("\"{}\" is a share, not {}", excerpt(text), dimension.examples())));
    }
    if matches!(dimension, Count | Room | Bytes) {
        number::check_not_thousands(text)?;
    }
    // Call centres write "80% in 20 s" as 80/20.
    if let Some((Ok(share @ 50..=100), Ok(within @ 5..))) =
        text.split_once('/').map(|(above, below)| (above.trim().parse::<u32>(), below.trim().parse::<u32>()))
        && dimension == Time
    {
        let time = format!("{within} s");
        let doubt =
            format!("\"{text}\" could be {} or a target of {share}% in {time}, whose time goes here", short(value));
        return Err(ask(&doubt, text, &[&significant(value, 10), &time]));
    }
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

/// Takes the rounding of a conversion out of a value that is short in decimal, such as 0.7.
fn tidy(value: f64) -> f64 {
    let rounded = significant(value, 12).parse().unwrap_or(value);
    if (rounded - value).abs() <= 1e-15 * value.abs() { rounded } else { value }
}

enum Stop {
    Needs(Need),
    Because(&'static str),
    WrongKind,
}

impl Quantity {
    /// The value of `phrase`. Its unit and what the scenario must adopt are noted on the way.
    fn convert(&mut self, phrase: Phrase, dimension: Dimension, clock: &Clock) -> std::result::Result<f64, Stop> {
        use Dimension::{BatchRate, BitRate, Bytes, Count, Load, Plain, Rate, Room, Time};
        let service_time =
            clock.service_time.ok_or(Stop::Because("needs the service time. Mend the other fields first"));
        let packet_bits = clock.packet_bytes.map(|bytes| 8.0 * bytes).ok_or(Stop::Needs(match clock.seconds {
            Some(_) => Need::PacketSize,
            None => Need::Link,
        }));
        self.unit = unit_of(&phrase, clock);
        let rate = match (phrase, dimension) {
            (Phrase::Amount(value, Counted::Bare), _) | (Phrase::Amount(value, Counted::Things), Count | Room) => {
                return Ok(value);
            }
            (Phrase::Amount(value, Counted::Percent), Plain | Load) => return Ok(value / 100.0),
            (Phrase::Amount(load, Counted::Erlangs), Load) => return Ok(load),
            (Phrase::Amount(load, Counted::Erlangs), Rate) => return Ok(load / service_time?),
            (Phrase::Amount(size, Counted::Data(_, bits)), Room) => return Ok(size * bits / packet_bits?),
            // "5 ms of buffer" is what the link sends in that time.
            (Phrase::Time(span), Room) if packet_bits.is_ok() => return Ok(self.steps(span, clock)? / service_time?),
            (Phrase::Amount(size, Counted::Data(_, bits)), Bytes) => return Ok(size * bits / 8.0),
            // "A 10 Gbit link".
            (Phrase::Amount(size, Counted::Data(name, bits)), BitRate) if name.ends_with("bit") => {
                self.unit = Some(format!("{name}/s"));
                return Ok(size * bits);
            }
            (Phrase::Flow(size, Counted::Data(_, bits), Span { amount, unit: Some(unit) }), BitRate) => {
                return Ok(size * bits / (amount * TIME_UNITS[unit].2));
            }
            (
                Phrase::Flow(_, Counted::Data(..) | Counted::Things, _) | Phrase::Amount(_, Counted::Erlangs),
                BatchRate,
            ) => {
                return Err(Stop::Because(
                    "counts whole batches. To give packets, bits or erlangs, choose Offered load instead",
                ));
            }
            (Phrase::Flow(_, Counted::Percent, _), Time) => {
                return Err(Stop::Because("is a whole target. Type only its time here, and its share on the Size tab"));
            }
            (Phrase::Flow(share, Counted::Percent, span), Rate) => share / 100.0 / self.steps(span, clock)?,
            (Phrase::Amount(value, Counted::PerMillion), Plain) => return Ok(value / 1e6),
            (Phrase::Time(span), Time) => return self.steps(span, clock),
            (Phrase::Time(span), Rate | BatchRate | Load) => {
                self.is_inverse = true;
                1.0 / self.steps(span, clock)?
            }
            (Phrase::Flow(count, Counted::Bare | Counted::Things, span), Time | Rate | BatchRate | Load) => {
                count / self.steps(span, clock)?
            }
            (Phrase::Flow(size, Counted::Data(_, bits), span), Time | Rate | Load) => {
                size * bits / packet_bits? / self.steps(span, clock)?
            }
            _ => return Err(Stop::WrongKind),
        };
        self.is_inverse |= dimension == Time;
        Ok(match dimension {
            Time => 1.0 / rate,
            Load => rate * service_time?,
            _ => rate,
        })
    }

    /// `span` in the scenario's slots or time units.
    fn steps(&mut self, span: Span, clock: &Clock) -> std::result::Result<f64, Stop> {
        let Span { amount, unit: Some(unit) } = span else { return Ok(span.amount) };
        match clock.seconds {
            Some(seconds) => Ok(amount * (TIME_UNITS[unit].2 / seconds)),
            // A slot is the time to send something, so no unit's name can stand for it.
            None if clock.is_slotted => Err(Stop::Needs(Need::SlotLength)),
            None => {
                let Span { amount, unit } = span.in_whole_units();
                self.adopted = unit.map(|unit| TIME_UNITS[unit].0);
                Ok(amount)
            }
        }
    }
}

impl Span {
    /// Half an hour as 30 minutes.
    fn in_whole_units(self) -> Self {
        match self.unit {
            Some(unit @ (HOUR | MINUTE)) if self.amount < 1.0 && (60.0 * self.amount).fract() == 0.0 => {
                Self { amount: 60.0 * self.amount, unit: Some(unit - 1) }
            }
            _ => self,
        }
    }
}

fn unit_of(phrase: &Phrase, clock: &Clock) -> Option<String> {
    let name = |span: &Span| match span.unit {
        Some(unit) => TIME_UNITS[unit].0.replace("us", "µs"),
        None => format!("{}s", if clock.is_slotted { "slot" } else { "time unit" }),
    };
    let per = |span: &Span| match span.in_whole_units() {
        Span { amount: 1.0, unit: None } => name(span).trim_end_matches('s').to_owned(),
        Span { amount: 1.0, .. } => name(span),
        span => format!("{} {}", span.amount, name(&span)),
    };
    match phrase {
        Phrase::Time(span) => Some(name(&span.in_whole_units())),
        Phrase::Flow(_, Counted::Data(data, _), span) if span.amount == 1.0 => Some(format!("{data}/{}", per(span))),
        Phrase::Flow(_, Counted::Data(data, _), span) => Some(format!("{data} per {}", per(span))),
        Phrase::Flow(.., span) => Some(format!("per {}", per(span))),
        Phrase::Amount(_, Counted::Data(data, _)) => Some(data.clone()),
        Phrase::Amount(_, Counted::Erlangs) => Some("erlangs".into()),
        Phrase::Amount(_, Counted::Things) => Some(String::new()),
        Phrase::Amount(..) => None,
    }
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
