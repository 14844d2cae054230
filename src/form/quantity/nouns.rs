//! Nouns that only name what is counted, as in "12 admissions a day", or a part of a time, as in "+ 30 s wrap-up".
//!
//! No list can hold them all. A word passes if it stands where such a noun does, and is nothing like a unit or a multiplier.

use super::words::{Word, unknown};
use crate::error::Result;

/// Shorter words are mostly symbols of units.
const FEWEST_LETTERS: usize = 4;
/// From this length on, a word with two slips is still recognisably the one that was meant.
const LONG_WORD: usize = 9;
/// Units and multipliers that are read, and that a slip of the finger must not turn into nouns.
const READ: &str = "sec second msec usec nsec min minute hour day week month year slot bit byte octet kbit mbit gbit \
    kbyte mbyte gbyte kbps mbps gbps kpps mpps erlang percent dozen hundred thousand million billion half quarter twice \
    hourly daily weekly monthly yearly";
/// Units, multipliers and operations that are not read.
const UNREAD: &str = "fortnight decade century centuries semester season night weekday weekend workday tick cycle \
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

/// Whether `lower`, which is no known word, is also far from every unit and multiplier.
pub(super) fn is_plain(lower: &str) -> bool {
    let letters = lower.chars().count();
    let slips = if letters >= LONG_WORD { 2 } else { 1 };
    let forms = [lower, lower.strip_suffix('s').unwrap_or(lower), lower.strip_suffix("es").unwrap_or(lower)];
    let is_near =
        |unit: &str| [unit, &format!("{unit}s")].iter().any(|form| strsim::osa_distance(lower, form) <= slips);
    letters >= FEWEST_LETTERS
        && !READ.split(' ').any(is_near)
        && !UNREAD.split(' ').any(|unit| forms.contains(&unit))
        && !PREFIXES.iter().any(|prefix| lower.starts_with(prefix))
        && !UNIT_ENDINGS.iter().any(|ending| lower.ends_with(ending))
}

/// `words` with each run of nouns as one [`Word::Thing`], and a note on how an unlisted noun was taken.
pub(super) fn as_things(words: &[Word]) -> Result<(Vec<Word>, Option<String>)> {
    use Word::{Article, Clock, Every, Noun, Number, Of, Per, Plus, Scale, Slash, Spelled, Step, Thing, Time};
    let is_noun = |word: &Word| matches!(word, Noun(_) | Thing);
    let mut merged = Vec::new();
    let mut note = None;
    for run in words.chunk_by(|left, right| is_noun(left) && is_noun(right)) {
        if let Some(noun) = run.iter().rev().find_map(|word| if let Noun(noun) = word { Some(noun) } else { None }) {
            let role = match merged[..] {
                [.., Time(..) | Step | Clock(_)] | [.., Time(..) | Step, Of] if words.contains(&Plus) => {
                    "the name of a part of the time"
                }
                [.., Time(..) | Step, Per | Slash | Every | Article] | [.., Number(1.0) | Spelled(1.0)] | [Article] => {
                    "naming what is counted"
                }
                [.., Number(_) | Spelled(_) | Scale(_)] if run.last().is_some_and(is_plural) => {
                    "naming what is counted"
                }
                _ => return Err(unknown(noun)),
            };
            note = Some(format!("\"{noun}\" is taken as {role}"));
        }
        merged.push(if is_noun(&run[0]) { Thing } else { run[0].clone() });
    }
    Ok((merged, note))
}

/// A count is followed by a plural, and a multiplier in another language seldom is one.
fn is_plural(word: &Word) -> bool {
    let Word::Noun(noun) = word else { return true };
    let lower = noun.to_lowercase();
    lower.ends_with('s') || PLURALS_WITHOUT_S.split(' ').any(|plural| plural == lower)
}
