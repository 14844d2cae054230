//! The lexer of typed quantities. It splits a text into [`Word`]s, whose meanings [`super::vocabulary`] gives.

use super::nouns;
use super::number::{check_not_thousands, decimal, plain_signs};
use super::vocabulary::{assumption, look_up};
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
// Indices into `TIME_UNITS`.
pub(super) const NANOSECOND: usize = 0;
pub(super) const MICROSECOND: usize = 1;
pub(super) const MILLISECOND: usize = 2;
pub(super) const SECOND: usize = 3;
pub(super) const MINUTE: usize = 4;
pub(super) const HOUR: usize = 5;
pub(super) const DAY: usize = 6;

/// The bits in a byte.
pub(super) const BYTE: f64 = 8.0;

/// The symbol of one of [`TIME_UNITS`].
pub(super) fn symbol_of(unit: usize) -> &'static str {
    let (symbol, ..) = TIME_UNITS[unit];
    symbol
}

/// The seconds in one of [`TIME_UNITS`].
pub(super) fn seconds_in(unit: usize) -> f64 {
    let (.., seconds) = TIME_UNITS[unit];
    seconds
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Word {
    Number(f64),
    /// A number in letters, up to ninety.
    Spelled(f64),
    /// A vulgar fraction, such as ½.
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
    /// A unit of time, as an index into [`TIME_UNITS`] and a multiple of that. A week is 7 days.
    Time(usize, f64),
    /// The model's own slot or time unit.
    Step,
    /// "shift" or "interval", which may follow a length.
    Stretch,
    /// A power of -1.
    Inverse,
    /// A noun for what is counted, such as "calls".
    Thing,
    /// An unlisted word that may name a thing. None is left in what [`split`] returns.
    Noun(String),
    Plus,
    Erlang,
    /// The unit's usual name, and its bits.
    Data(String, f64),
}

/// The words of `text`, and a note on what had to be assumed about them.
pub(super) fn split(text: &str) -> Result<(Vec<Word>, Option<String>)> {
    let plain = plain_signs(text);
    let mut rest = without_label(&plain).trim_end_matches('.');
    let mut lexer = Lexer { words: Vec::new(), assumed: None };
    while let Some(first) = rest.chars().next() {
        let is_signed = lexer.words.is_empty() && first == '-' && starts_number(&rest[1..]);
        let length = if starts_number(rest) || is_signed {
            lexer.number(rest)?
        } else if first.is_alphabetic() {
            lexer.letters(rest)?
        } else {
            let meaningless = || Error::new(format!("\"{first}\" has no meaning in \"{}\"", excerpt(text.trim())));
            lexer.symbol(first, rest).ok_or_else(meaningless)?
        };
        rest = &rest[length..];
    }
    let (words, noun_note) = nouns::as_things(&lexer.words)?;
    let notes: Vec<&str> = lexer.assumed.into_iter().chain(noun_note.as_deref()).collect();
    Ok((words, (!notes.is_empty()).then(|| notes.join(". "))))
}

/// Drops the start of "λ = 4/min", which only names the box that it is typed into, and that of "<= 20 s".
fn without_label(text: &str) -> &str {
    match text.split_once('=') {
        Some((label, value)) if matches!(label.trim(), "λ" | "μ" | "µ" | "θ" | "t" | "<") => value,
        _ => text,
    }
}

/// Each method reads what the rest of the text starts with, and returns its length in bytes.
struct Lexer {
    words: Vec<Word>,
    assumed: Option<&'static str>,
}

impl Lexer {
    fn number(&mut self, rest: &str) -> Result<usize> {
        let (digits, after) = rest.split_at(number_length(rest));
        self.words.push(number_word(digits, after)?);
        Ok(digits.len())
    }

    fn letters(&mut self, rest: &str) -> Result<usize> {
        let two_words = ["time units", "time unit"].into_iter().find(|phrase| rest.starts_with(phrase));
        let word = two_words.unwrap_or_else(|| first_word(rest));
        let mut length = word.len();
        let mut meaning = look_up(word)?;
        if matches!(meaning[..], [Word::Noun(_) | Word::Thing])
            && let Some(particle) = rest[length..].strip_prefix('-').map(first_word)
            && nouns::PARTICLES.contains(&particle)
        {
            length += 1 + particle.len();
            meaning = vec![Word::Noun(rest[..length].into())];
        }
        if matches!(meaning.last(), Some(Word::Time(..))) {
            self.assumed = self.assumed.or(assumption(word));
        }
        self.words.extend(meaning);
        // Skip an abbreviation's full stop, or the apostrophe in "20 minutes' service".
        let after = &rest[length..];
        let mark = after.chars().next().filter(|mark| ".'’".contains(*mark) && !starts_number(after));
        Ok(length + mark.map_or(0, char::len_utf8))
    }

    /// Returns `None` if the symbol has no meaning here.
    fn symbol(&mut self, symbol: char, rest: &str) -> Option<usize> {
        const INVERSE: &str = "^-1";
        let words = &mut self.words;
        if rest.starts_with(INVERSE) {
            words.push(Word::Inverse);
            return Some(INVERSE.len());
        }
        match symbol {
            '/' | '⁄' => words.push(Word::Slash),
            '+' => words.push(Word::Plus),
            '%' => words.push(Word::Percent),
            '½' => words.push(Word::Vulgar(0.5)),
            '¼' => words.push(Word::Vulgar(0.25)),
            '¾' => words.push(Word::Vulgar(0.75)),
            '⅓' => words.push(Word::Vulgar(1.0 / 3.0)),
            // The hyphen of "half-hour" is skipped, but not that of the range "10-20 s".
            '-' if rest[1..].starts_with(char::is_alphabetic) && !words.is_empty() => {}
            ',' if matches!(words.last(), Some(Word::Time(..))) => {}
            // 3'30" is minutes and seconds. Either mark alone could be feet or inches.
            '\'' | '′' if words.len() == 1 && rest.ends_with(['"', '″']) => words.push(Word::Time(MINUTE, 1.0)),
            '"' | '″' if words.len() == 3 && words[1] == Word::Time(MINUTE, 1.0) => {
                words.push(Word::Time(SECOND, 1.0))
            }
            '~' | '≈' | '<' | '≤' if words.is_empty() => {}
            _ if symbol.is_whitespace() => {}
            _ => return None,
        }
        Some(symbol.len_utf8())
    }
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
        Ok([Word::Thing | Word::Noun(_) | Word::Data(_, BYTE) | Word::Per | Word::Article | Word::Every, ..])
    );
    if is_counted || after.trim_start().starts_with('/') {
        check_not_thousands(digits)?;
    }
    decimal(digits, digits).map(Word::Number)
}
