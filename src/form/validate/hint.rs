//! Guesses what an unknown key meant, by its spelling or else by its meaning.
//!
//! Meaning matters because people give a time where a rate is wanted, as in `service_time` for `service_rate`. Renaming
//! such a key alone would give a valid scenario with a wrong answer, so the hint also says to invert the value.

use crate::form::{Field, Kind, Unit};
use crate::text::{excerpt, nearest, short};
use serde_json::Value;

/// A key within this edit distance of a known one is taken as a misspelling.
const MOST_TYPOS: usize = 2;
/// What a time or a rate can be about, each as the word stems that people use for it. The more specific come first.
const SUBJECTS: [&[&str]; 6] = [
    &["congested"],
    &["talk"],
    &["silen"],
    &["patien", "abandon", "reneg", "theta", "θ"],
    &["arrival", "gap", "lambda", "λ"],
    &["service", "handl", "holding", "aht", "_mu_", "μ"],
];
const RATE_WORDS: [&str; 9] = ["rate", "freq", "_per_", "lambda", "theta", "_mu_", "λ", "μ", "θ"];
const TIME_WORDS: [&str; 9] = ["time", "mean", "gap", "inter", "duration", "length", "slots", "aht", "patience"];

/// A field that holds one time or one rate.
struct Candidate {
    pointer: String,
    /// An index into [`SUBJECTS`].
    subject: Option<usize>,
    is_rate: bool,
}

/// A sentence or two for `key`, which the object at `path` has and `fields` lack.
pub fn for_unknown(key: &str, value: &Value, fields: &[Field], known: &[&str], path: &str) -> String {
    let nearest_key = nearest(key, known.iter().copied()).unwrap_or_default();
    let key = excerpt(key).to_lowercase();
    if strsim::levenshtein(&key, nearest_key) > MOST_TYPOS
        && let Some(hint) = by_meaning(&key, value, fields, path)
    {
        return hint;
    }
    format!("Did you mean \"{nearest_key}\"?")
}

fn by_meaning(key: &str, value: &Value, fields: &[Field], path: &str) -> Option<String> {
    // Underscores on both sides let a short word such as "mu" match only as a whole.
    let key = format!("_{}_", key.replace(['-', ' '], "_"));
    let has_any = |words: &[&str]| words.iter().any(|word| key.contains(word));
    let is_rate = has_any(&RATE_WORDS);
    // In the models that have a field called "service", it is a time.
    let is_time = has_any(&TIME_WORDS) || key == "_service_";
    if !is_rate && !is_time {
        return None;
    }
    let about = subject(&format!("{path}/{key}"))?;
    let mut found = candidates(fields, path);
    found.retain(|candidate| candidate.subject == Some(about));
    // The best candidates need no inverting, and then are the least deeply nested.
    let rank = |candidate: &Candidate| (candidate.is_rate != is_rate, candidate.pointer.matches('/').count());
    let best = found.iter().map(rank).min()?;
    let (needs_inverting, _) = best;
    let mut names: Vec<String> = Vec::new();
    for candidate in found.iter().filter(|candidate| rank(candidate) == best) {
        let relative = &candidate.pointer[path.len() + 1..];
        let name = if relative.contains('/') { &candidate.pointer } else { relative };
        names.push(format!("\"{name}\""));
    }
    names.dedup();
    let question = format!("Did you mean {}?", names.join(" or "));
    if !needs_inverting {
        return Some(question);
    }
    let mismatch = if is_rate { "a time, not a rate" } else { "a rate, not a time" };
    let working = match value.as_f64() {
        Some(number) if number > 0.0 && number.recip().is_finite() => {
            format!(": 1/{} = {}", short(number), short(number.recip()))
        }
        _ => String::new(),
    };
    Some(format!("{question} That is {mismatch}, so invert it{working}."))
}

fn subject(text: &str) -> Option<usize> {
    let text = text.to_lowercase();
    SUBJECTS.iter().position(|words| words.iter().any(|word| text.contains(word)))
}

/// The times and rates among `fields`, in any variant and at any depth.
fn candidates(fields: &[Field], path: &str) -> Vec<Candidate> {
    let within = |field: &Field| {
        let pointer = format!("{path}/{}", field.key);
        let is_rate = [Unit::PerTime, Unit::PerSlot].contains(&field.unit);
        match &field.kind {
            Kind::Number(_) if is_rate || [Unit::Time, Unit::Slots].contains(&field.unit) => {
                vec![Candidate { subject: subject(&format!("{pointer} {}", field.label)), pointer, is_rate }]
            }
            // A lone mean interarrival time means Poisson arrivals, so the distributions under `gaps` are left out.
            Kind::Group { fields } if field.key != "gaps" => candidates(fields, &pointer),
            Kind::OneOf { variants } => variants.iter().flat_map(|variant| candidates(&variant.fields, path)).collect(),
            _ => Vec::new(),
        }
    };
    fields.iter().flat_map(within).collect()
}
