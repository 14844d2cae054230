//! Parses the words of a quantity by recursive descent, with backtracking. Every word must be used.
//!
//! ```text
//! sum    = phrase {+ phrase}                 180 s + 30 s wrap-up, 5/h + 2/min
//! phrase = span [per count]                  20 min, 1 h 30 min, 3 min per call
//!        | [count] per span                  300/30 min, 5 calls an hour, every 10 s, 700 Mbit/s
//!        | count [per number]                1500 bytes, 30 erlangs, 1 in a million
//! count  = number [thing | data | erlang]
//! span   = {[number] time unit}              half an hour, an hour and a half, 1h30, 0:03:20
//! ```

use super::ambiguity::ask;
use super::words::{HOUR, MINUTE, SECOND, Word, seconds_in, symbol_of};
use crate::error::{Error, Result};
use crate::text::significant;

/// In a fraction with a denominator up to this, such as 3/4, people mean a part and not a rate.
const LARGEST_USUAL_DENOMINATOR: f64 = 4.0;

/// A length of time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub amount: f64,
    /// An index into `TIME_UNITS`, or `None` for the model's own slots or time units.
    pub unit: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Counted {
    /// No word says what.
    Bare,
    Things,
    Erlangs,
    Percent,
    PerMillion,
    /// The unit's name, and its bits.
    Data(String, f64),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Phrase {
    Time(Span),
    /// So many of something in a span of time.
    Flow(f64, Counted, Span),
    /// So many of something, with no time.
    Amount(f64, Counted),
}

struct Parser<'a> {
    /// The words that have not been read yet.
    rest: &'a [Word],
}

/// `None` if the words of `text` make no phrase. `wants_time` settles `1/5 s`: a fifth of a second, or one in five seconds.
pub(super) fn parse(words: &[Word], text: &str, wants_time: bool) -> Result<Option<Phrase>> {
    check_clocks(words, text)?;
    if !words.contains(&Word::Plus) {
        check_fraction(words, text, wants_time)?;
        return Ok(term(words, wants_time));
    }
    let mut terms = words.split(|word| *word == Word::Plus).map(|words| addend(words, wants_time));
    let first = terms.next().flatten();
    let sum = terms.fold(first, |sum, next| add(sum?, next?));
    let advice = "A sum takes times, as in 3 min + 30 s, or rates, as in 5/h + 2/min. Give each part its unit";
    sum.map(Some).ok_or_else(|| Error::new(advice))
}

/// Applies a `rule` that must use up all the words.
fn parse_all(words: &[Word], rule: fn(&mut Parser) -> Option<Phrase>) -> Option<Phrase> {
    let mut parser = Parser { rest: words };
    rule(&mut parser).filter(|_| parser.rest.is_empty())
}

fn is_fraction(words: &[Word]) -> bool {
    matches!(words, [Word::Number(_), Word::Slash, Word::Number(_), Word::Time(..) | Word::Step, ..])
}

fn term(words: &[Word], wants_time: bool) -> Option<Phrase> {
    let counted = parse_all(words, |parser| parser.counted());
    if is_fraction(words) && !wants_time { counted } else { parse_all(words, |parser| parser.time()).or(counted) }
}

/// One part of a sum. "Every 10 s" is a stream, and streams add by their rates, not by their interarrival times.
fn addend(words: &[Word], wants_time: bool) -> Option<Phrase> {
    match term(words, wants_time)? {
        _ if is_fraction(words) && check_fraction(words, "", wants_time).is_err() => None,
        Phrase::Time(span) if parse_all(words, |parser| parser.time()) != Some(Phrase::Time(span)) => {
            Some(Phrase::Flow(1.0, Counted::Bare, span))
        }
        phrase => Some(phrase),
    }
}

/// Times add up in the smaller unit, and rates in the unit of the first.
fn add(left: Phrase, right: Phrase) -> Option<Phrase> {
    let is_count = |counted: &Counted| matches!(counted, Counted::Bare | Counted::Things);
    match (left, right) {
        (Phrase::Time(left), Phrase::Time(right)) => {
            let unit = left.unit.min(right.unit);
            Some(Phrase::Time(Span { amount: left.amount_in(unit)? + right.amount_in(unit)?, unit }))
        }
        (Phrase::Flow(count, counted, span), Phrase::Flow(more, other, other_span)) => {
            let size = match (&counted, &other) {
                (Counted::Data(_, bits), Counted::Data(_, other_bits)) => other_bits / bits,
                _ if is_count(&counted) && is_count(&other) => 1.0,
                _ => return None,
            };
            Some(Phrase::Flow(count + more * size * span.amount / other_span.amount_in(span.unit)?, counted, span))
        }
        (Phrase::Amount(amount, counted), Phrase::Amount(more, other)) if counted == other => {
            Some(Phrase::Amount(amount + more, counted))
        }
        _ => None,
    }
}

impl Span {
    /// The length in another unit. Real units and the model's own cannot be converted into each other here.
    fn amount_in(self, unit: Option<usize>) -> Option<f64> {
        match (self.unit, unit) {
            (Some(from), Some(to)) => Some(self.amount * (seconds_in(from) / seconds_in(to))),
            (None, None) => Some(self.amount),
            _ => None,
        }
    }
}

/// Asks about "1/2 h" in a box for a rate, and about "300/30 min" in a box for a time. Either could be meant both ways.
fn check_fraction(words: &[Word], text: &str, wants_time: bool) -> Result<()> {
    let [Word::Number(above), Word::Slash, Word::Number(below), Word::Time(unit, 1.0)] = *words else { return Ok(()) };
    let is_ambiguous = if wants_time {
        above > below && below > LARGEST_USUAL_DENOMINATOR
    } else {
        above < below && below <= LARGEST_USUAL_DENOMINATOR
    };
    if !is_ambiguous {
        return Ok(());
    }
    let unit = symbol_of(unit);
    let length = format!("{} {unit}", significant(above / below, 10));
    let rate = format!("{above} per {below} {unit}");
    Err(ask(&format!("This could be {length}, or {rate}"), text.trim(), &[&length, &rate]))
}

/// "1:30" with no unit after it may be hours or minutes.
fn check_clocks(words: &[Word], text: &str) -> Result<()> {
    let typed = text.split(|symbol: char| !symbol.is_ascii_digit() && !":.".contains(symbol));
    let mut typed_clocks = typed.filter(|piece| piece.contains(':'));
    for (place, word) in words.iter().enumerate() {
        let Word::Clock(parts) = word else { continue };
        let typed = typed_clocks.next().unwrap_or_default();
        if let [first, second] = parts[..]
            && !matches!(words.get(place + 1), Some(Word::Time(..)))
        {
            let hours = format!("{first} h {second} min");
            let minutes = format!("{first} min {second} s");
            return Err(ask(&format!("This could be {hours}, or {minutes}"), typed, &[&hours, &minutes]));
        }
    }
    Ok(())
}

impl Parser<'_> {
    fn skip(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    fn take(&mut self, word: &Word) -> bool {
        let is_next = self.rest.first() == Some(word);
        self.skip(usize::from(is_next));
        is_next
    }

    /// Applies `rule`, and goes back if it does not match.
    fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.rest;
        rule(self).or_else(|| {
            self.rest = start;
            None
        })
    }

    /// A number in digits or letters. It takes `a/b` as a fraction only if `divides`.
    fn number(&mut self, divides: bool) -> Option<f64> {
        use Word::{And, Article, Number, Part, Scale, Slash, Spelled, Vulgar};
        let (mut value, words_used) = match *self.rest {
            [Number(whole), Number(above), Slash, Number(below), ..] if above < below => (whole + above / below, 4),
            [Number(above), Slash, Number(below), ..] if divides => (above / below, 3),
            [Number(whole), Vulgar(part), ..] => (whole + part, 2),
            [Number(whole) | Spelled(whole), And, Article, Part(part), ..] => (whole + part, 4),
            [Spelled(count @ 1.0..=3.0), Part(part), ..] => (count * part, 2),
            [Spelled(tens @ 20.0..), Spelled(ones @ 1.0..=9.0), ..] => (tens + ones, 2),
            [Article, Part(value) | Scale(value), ..] => (value, 2),
            [Number(value) | Spelled(value) | Vulgar(value) | Part(value), ..] => (value, 1),
            _ => return None,
        };
        self.skip(words_used);
        while let [Scale(factor), ..] = self.rest {
            value *= factor;
            self.skip(1);
        }
        Some(value)
    }

    /// A length written like 3:20 min or 0:03:20, whose `parts` are the next word.
    fn clock(&mut self, parts: &[f64]) -> Option<Span> {
        use Word::Time;
        let (unit, words_used) = match (parts.len(), self.rest.get(1)) {
            (2, Some(Time(MINUTE | SECOND, _))) | (3, Some(Time(HOUR, _))) => (SECOND, 2),
            (2, Some(Time(HOUR, _))) => (MINUTE, 2),
            (3, _) => (SECOND, 1),
            _ => return None,
        };
        let amount = parts.iter().fold(0.0, |sum, part| 60.0 * sum + part);
        let is_valid = parts[0].is_sign_positive() && parts[1..].iter().all(|&part| part < 60.0);
        self.skip(words_used);
        is_valid.then_some(Span { amount, unit: Some(unit) })
    }

    /// One length in one unit. After "per", the number may be left out.
    fn part(&mut self, needs_number: bool) -> Option<Span> {
        use Word::{Article, Clock, Number, Of, Part, Slash, Step, Time, Vulgar};
        if let [Clock(parts), ..] = self.rest {
            return self.clock(parts);
        }
        // "Half an hour" is a length, and "5 an hour" a rate.
        let is_fraction = matches!(self.rest, [Part(_) | Vulgar(_), ..] | [Number(1.0), Slash, Number(2.0), ..]);
        let number = self.number(true);
        let has_of = number.is_some() && self.take(&Of);
        let has_article = (number.is_none() || is_fraction || has_of) && self.take(&Article);
        let amount = number.or((has_article || !needs_number).then_some(1.0))?;
        let span = match *self.rest.first()? {
            Time(unit, count) => Span { amount: amount * count, unit: Some(unit) },
            Step => Span { amount, unit: None },
            _ => return None,
        };
        self.skip(1);
        Some(span)
    }

    /// The amount and the unit of a further part, in a unit below `larger`. The 30 of "1h30" needs no unit.
    fn smaller_part(&mut self, larger: usize) -> Option<(f64, usize)> {
        if let ([Word::Number(amount @ 0.0..60.0)], HOUR | MINUTE) = (self.rest, larger) {
            self.skip(1);
            return Some((*amount, larger - 1));
        }
        self.take(&Word::And);
        let part = self.part(true)?;
        Some((part.amount, part.unit.filter(|&unit| unit < larger)?))
    }

    /// Parts in ever smaller units, added up in the smallest.
    fn span(&mut self, needs_number: bool) -> Option<Span> {
        use Word::{And, Article, Part, Stretch, Time};
        let start = self.rest;
        let Span { mut amount, unit } = self.part(needs_number)?;
        let Some(mut unit) = unit else { return Some(Span { amount, unit }) };
        let last = &start[start.len() - self.rest.len() - 1];
        if let (Time(_, count), [And, Article, Part(part)]) = (last, self.rest) {
            amount += count * part;
            self.skip(3);
        }
        while let Some((more, smaller)) = self.attempt(|parser| parser.smaller_part(unit)) {
            let factor = (seconds_in(unit) / seconds_in(smaller)).round();
            amount = amount * factor + more.copysign(amount);
            unit = smaller;
        }
        // "An 8-hour day" is 8 hours.
        if matches!(self.rest, [Stretch])
            || (unit == HOUR && matches!(self.rest, [Time(longer, 1.0)] if *longer > HOUR))
        {
            self.skip(1);
        }
        Some(Span { amount, unit: Some(unit) })
    }

    /// A phrase that starts with a span of time.
    fn time(&mut self) -> Option<Phrase> {
        use Word::{Article, Every, Inverse, Of, Per, Slash, Thing};
        let mut span = self.span(true)?;
        match self.rest {
            [Inverse] => {
                self.skip(1);
                return Some(Phrase::Flow(span.amount, Counted::Bare, Span { amount: 1.0, ..span }));
            }
            [Thing | Every] => self.skip(1),
            [Of, Thing] => self.skip(2),
            [Per | Slash | Every | Article, ..] => {
                self.skip(1);
                span.amount /= self.number(false).unwrap_or(1.0);
                self.take(&Thing).then_some(())?;
            }
            _ => {}
        }
        Some(Phrase::Time(span))
    }

    /// A phrase that starts with a count, or with "every".
    fn counted(&mut self) -> Option<Phrase> {
        use Word::{Article, Data, Erlang, Every, Number, Per, Percent, Slash, Step, Thing, Time};
        // In "300/30 min" the slash means "per"; in "1/3 per min" it divides.
        let divides = !matches!(
            self.rest,
            [_, Slash, Number(_), Time(..) | Step | Number(_), ..] | [_, _, _, Slash, Number(_), ..]
        );
        let is_one =
            matches!(self.rest, [Every, ..]) || (matches!(self.rest, [Article, Thing, ..]) && self.take(&Article));
        let amount = if is_one { 1.0 } else { self.number(divides)? };
        let counted = match self.rest.first() {
            Some(Thing) => Counted::Things,
            Some(Erlang) => Counted::Erlangs,
            Some(Percent) => Counted::Percent,
            Some(Word::PerMillion) => Counted::PerMillion,
            Some(Data(name, bits)) => Counted::Data(name.clone(), *bits),
            _ => Counted::Bare,
        };
        self.skip(usize::from(counted != Counted::Bare));
        match self.rest {
            [] => return Some(Phrase::Amount(amount, counted)),
            [Per, Every, ..] | [Per, Article, Number(_), ..] => self.skip(2),
            [Per | Slash | Every | Article, ..] => self.skip(1),
            _ => return None,
        }
        let Some(span) = self.attempt(|parser| parser.span(false)) else {
            let is_ratio = matches!(counted, Counted::Bare | Counted::Things);
            return self.number(false).filter(|_| is_ratio).map(|of| Phrase::Amount(amount / of, Counted::Bare));
        };
        // "One every 10 s" is how people say a mean interarrival time.
        let is_interarrival = amount == 1.0 && span.amount != 1.0 && matches!(counted, Counted::Bare | Counted::Things);
        Some(if is_interarrival { Phrase::Time(span) } else { Phrase::Flow(amount, counted, span) })
    }
}
