//! Nouns that only name what is counted, as in "12 admissions a day", or a part of a time, as in "+ 30 s wrap-up".
//!
//! No list can hold them all. A word passes if it stands where such a noun does, and is nothing like a unit or a multiplier.

use super::vocabulary::unknown;
use super::words::Word;
use crate::error::Result;

/// Shorter words are mostly symbols of units.
const FEWEST_LETTERS: usize = 4;
/// From this length on, a word with two typos is still recognisably the one that was meant.
const LONG_WORD: usize = 9;
/// Units and multipliers that are read, and that a typo must not turn into nouns.
const KNOWN_UNITS: &str = "sec second msec usec nsec min minute hour day week month year slot bit byte octet kbit mbit gbit \
    kbyte mbyte gbyte kbps mbps gbps kpps mpps erlang percent dozen hundred thousand million billion half quarter twice \
    hourly daily weekly monthly yearly";
/// Units, multipliers and operations that are not read. Taking one as a noun would silently change the value.
const UNSUPPORTED_UNITS: &str = "fortnight decade century centuries semester season night weekday weekend workday tick cycle \
    hertz nibble word block sector mile metre meter yard foot feet inch furlong gram tonne ton pound ounce litre liter \
    gallon trillion milliard milliarden millionen millones lakh lac crore grand gross score myriad mille mila mill \
    cent ciento tausend hundert dutzend ten couple double triple thrice halves third fourth fifth tenth squared \
    minus plus less fewer more over under";
const PREFIXES: [&str; 12] =
    ["kilo", "mega", "giga", "tera", "peta", "kibi", "mebi", "gibi", "milli", "micro", "nano", "pico"];
const UNIT_ENDINGS: [&str; 5] = ["byte", "bytes", "baud", "bps", "flops"];
const PLURALS_WITHOUT_S: &str = "children men women staff aircraft fish sheep cattle";
/// What follows the hyphen in "walk-ins" and "wrap-up".
pub(super) const PARTICLES: [&str; 8] = ["in", "ins", "up", "ups", "out", "outs", "off", "offs"];

/// Whether an unknown word, in lower case, is far enough from every unit and multiplier to be taken as a noun.
/// Typos are counted by the optimal string alignment distance, in which swapping two letters is one edit.
pub(super) fn may_be_noun(lower: &str) -> bool {
    let letters = lower.chars().count();
    let typos = if letters >= LONG_WORD { 2 } else { 1 };
    let forms = [lower, lower.strip_suffix('s').unwrap_or(lower), lower.strip_suffix("es").unwrap_or(lower)];
    let is_near =
        |unit: &str| [unit, &format!("{unit}s")].iter().any(|form| strsim::osa_distance(lower, form) <= typos);
    letters >= FEWEST_LETTERS
        && !KNOWN_UNITS.split(' ').any(is_near)
        && !UNSUPPORTED_UNITS.split(' ').any(|unit| forms.contains(&unit))
        && !PREFIXES.iter().any(|prefix| lower.starts_with(prefix))
        && !UNIT_ENDINGS.iter().any(|ending| lower.ends_with(ending))
}

/// `words` with each run of nouns as one [`Word::Thing`], and a note on how an unlisted noun was taken.
pub(super) fn as_things(words: &[Word]) -> Result<(Vec<Word>, Option<String>)> {
    let is_noun = |word: &Word| matches!(word, Word::Noun(_) | Word::Thing);
    let is_sum = words.contains(&Word::Plus);
    let mut merged = Vec::new();
    let mut note = None;
    for run in words.chunk_by(|left, right| is_noun(left) && is_noun(right)) {
        if let Some(Word::Noun(noun)) = run.iter().rfind(|word| matches!(word, Word::Noun(_))) {
            let role = role(&merged, run, is_sum).ok_or_else(|| unknown(noun))?;
            note = Some(format!("\"{noun}\" is taken as {role}"));
        }
        merged.push(if is_noun(&run[0]) { Word::Thing } else { run[0].clone() });
    }
    Ok((merged, note))
}

/// What a run of `nouns` does after the words `before` it, or `None` if no noun belongs there.
fn role(before: &[Word], nouns: &[Word], is_sum: bool) -> Option<&'static str> {
    use Word::{Article, Clock, Every, Number, Of, Per, Scale, Slash, Spelled, Step, Time};
    const COUNTED: &str = "naming what is counted";
    match *before {
        // "3 min + 30 s wrap-up"
        [.., Time(..) | Step | Clock(_)] | [.., Time(..) | Step, Of] if is_sum => {
            Some("the name of a part of the time")
        }
        // "20 min per haircut", "one admission a day"
        [.., Time(..) | Step, Per | Slash | Every | Article] | [.., Number(1.0) | Spelled(1.0)] | [Article] => {
            Some(COUNTED)
        }
        // "12 admissions a day"
        [.., Number(_) | Spelled(_) | Scale(_)] if nouns.last().is_some_and(is_plural) => Some(COUNTED),
        _ => None,
    }
}

/// A count is followed by a plural, and a multiplier in another language seldom is one.
fn is_plural(word: &Word) -> bool {
    let Word::Noun(noun) = word else { return true };
    let lower = noun.to_lowercase();
    lower.ends_with('s') || PLURALS_WITHOUT_S.split(' ').any(|plural| plural == lower)
}
