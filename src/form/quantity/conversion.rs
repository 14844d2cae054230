//! Converts a parsed phrase into what its box holds, in the scenario's own slots or time units.

use super::grammar::{Counted, Phrase, Span};
use super::words::{BYTE, HOUR, MINUTE, seconds_in, symbol_of};
use super::{Clock, Dimension, Need, Quantity};

/// Why a phrase cannot be converted.
pub(super) enum Obstacle {
    /// The user can be asked for what is missing.
    Needs(Need),
    /// The reason is the rest of a sentence about the field.
    Because(&'static str),
    /// The phrase does not measure what the box holds.
    WrongKind,
}

impl Quantity {
    /// The value of `phrase`. Its unit and what the scenario must adopt are noted on the way.
    pub(super) fn convert(&mut self, phrase: Phrase, dimension: Dimension, clock: &Clock) -> Result<f64, Obstacle> {
        use Dimension::{BatchRate, BitRate, Bytes, Count, Load, Plain, Rate, Room, Time};
        let service_time =
            clock.service_time.ok_or(Obstacle::Because("needs the service time. Mend the other fields first"));
        let missing = if clock.seconds.is_some() { Need::PacketSize } else { Need::Link };
        let packet_bits = clock.packet_bytes.map(|bytes| BYTE * bytes).ok_or(Obstacle::Needs(missing));
        self.unit = unit_of(&phrase, clock);
        // An arm either returns the value, or gives a rate that is converted below.
        let rate = match (phrase, dimension) {
            (Phrase::Amount(value, Counted::Bare), _) | (Phrase::Amount(value, Counted::Things), Count | Room) => {
                return Ok(value);
            }
            (Phrase::Amount(value, Counted::Percent), Plain | Load) => return Ok(value / 100.0),
            (Phrase::Amount(load, Counted::Erlangs), Load) => return Ok(load),
            (Phrase::Amount(load, Counted::Erlangs), Rate | BatchRate) => return Ok(load / service_time?),
            (Phrase::Amount(size, Counted::Data(_, bits)), Room) => return Ok(size * bits / packet_bits?),
            // "5 ms of buffer" is what the link sends in that time.
            (Phrase::Time(span), Room) if packet_bits.is_ok() => {
                return Ok(self.model_time(span, clock)? / service_time?);
            }
            (Phrase::Amount(size, Counted::Data(_, bits)), Bytes) => return Ok(size * bits / BYTE),
            // People say "a 10 Gbit link" for 10 Gbit/s.
            (Phrase::Amount(size, Counted::Data(name, bits)), BitRate) if name.ends_with("bit") => {
                self.unit = Some(format!("{name}/s"));
                return Ok(size * bits);
            }
            (Phrase::Flow(size, Counted::Data(_, bits), Span { amount, unit: Some(unit) }), BitRate) => {
                return Ok(size * bits / (amount * seconds_in(unit)));
            }
            (Phrase::Flow(_, Counted::Things, _), BatchRate) => {
                return Err(Obstacle::Because("counts whole batches. To give packets, choose Offered load instead"));
            }
            (Phrase::Flow(_, Counted::Percent, _), Time) => {
                return Err(Obstacle::Because(
                    "is a whole target. Type only its time here, and its share on the Size tab",
                ));
            }
            (Phrase::Flow(share, Counted::Percent, span), Rate) => share / 100.0 / self.model_time(span, clock)?,
            (Phrase::Amount(value, Counted::PerMillion), Plain) => return Ok(value / 1e6),
            (Phrase::Time(span), Time) => return self.model_time(span, clock),
            (Phrase::Time(span), Rate | BatchRate | Load) => {
                self.is_inverse = true;
                1.0 / self.model_time(span, clock)?
            }
            (Phrase::Flow(count, Counted::Bare | Counted::Things, span), Time | Rate | BatchRate | Load) => {
                count / self.model_time(span, clock)?
            }
            (Phrase::Flow(size, Counted::Data(_, bits), span), Time | Rate | BatchRate | Load) => {
                size * bits / packet_bits? / self.model_time(span, clock)?
            }
            _ => return Err(Obstacle::WrongKind),
        };
        self.is_inverse |= dimension == Time;
        Ok(match dimension {
            Time => 1.0 / rate,
            Load => rate * service_time?,
            _ => rate,
        })
    }

    /// `span` in the scenario's slots or time units. A scenario that has no time unit yet adopts that of the span.
    fn model_time(&mut self, span: Span, clock: &Clock) -> Result<f64, Obstacle> {
        let Span { amount, unit: Some(unit) } = span else { return Ok(span.amount) };
        match clock.seconds {
            Some(seconds) => Ok(amount * (seconds_in(unit) / seconds)),
            // A slot is the time to send something, so it cannot simply adopt a unit.
            None if clock.is_slotted => Err(Obstacle::Needs(Need::SlotLength)),
            None => {
                let Span { amount, unit } = span.in_whole_units();
                self.adopted = unit.map(symbol_of);
                Ok(amount)
            }
        }
    }
}

impl Span {
    /// Moves to the next smaller unit if that makes the amount whole, so that half an hour is 30 minutes.
    fn in_whole_units(self) -> Self {
        match self.unit {
            Some(unit @ (HOUR | MINUTE)) if self.amount < 1.0 && (60.0 * self.amount).fract() == 0.0 => {
                Self { amount: 60.0 * self.amount, unit: Some(unit - 1) }
            }
            _ => self,
        }
    }
}

/// The unit that was typed, in a form that reads back after a number.
fn unit_of(phrase: &Phrase, clock: &Clock) -> Option<String> {
    let name = |span: &Span| match span.unit {
        Some(unit) => symbol_of(unit).replace("us", "µs"),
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
