//! What an unknown key probably meant. A time given for a rate is no slip of the finger: renaming it alone would give
//! a valid scenario with a wrong answer.

use crate::form::{Field, Kind, Unit};
use crate::text::{excerpt, nearest, short};
use serde_json::Value;

/// What a time or a rate can be about, each by the parts of words that people use. The more specific come first.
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
    subject: Option<usize>,
    is_rate: bool,
}

/// A sentence or two for `key`, which the object at `path` has and `fields` lack.
pub fn for_unknown(key: &str, value: &Value, fields: &[Field], known: &[&str], path: &str) -> String {
    let (spelt, key) = (nearest(key, known.iter().copied()).unwrap_or_default(), excerpt(key).to_lowercase());
    let meant = (strsim::levenshtein(&key, spelt) > 2).then(|| by_meaning(&key, value, fields, path));
    meant.flatten().unwrap_or_else(|| format!("Did you mean \"{spelt}\"?"))
}

fn by_meaning(key: &str, value: &Value, fields: &[Field], path: &str) -> Option<String> {
    // The marks let a short word such as "mu" match only as a whole.
    let key = format!("_{}_", key.replace(['-', ' '], "_"));
    let says = |words: &[&str]| words.iter().any(|word| key.contains(word));
    let is_rate = says(&RATE_WORDS);
    // Where "service" is a field, it is a time.
    if !(is_rate || says(&TIME_WORDS) || key == "_service_") {
        return None;
    }
    let about = subject(&format!("{path}/{key}"))?;
    let mut found = candidates(fields, path);
    found.retain(|candidate| candidate.subject == Some(about));
    let rank = |candidate: &Candidate| (candidate.is_rate != is_rate, candidate.pointer.matches('/').count());
    let best = found.iter().map(rank).min()?;
    let mut names: Vec<String> = Vec::new();
    for candidate in found.iter().filter(|candidate| rank(candidate) == best) {
        let own = &candidate.pointer[path.len() + 1..];
        names.push(format!("\"{}\"", if own.contains('/') { &candidate.pointer } else { own }));
    }
    names.dedup();
    let question = format!("Did you mean {}?", names.join(" or "));
    if !best.0 {
        return Some(question);
    }
    let (wanted, given) = if is_rate { ("time", "rate") } else { ("rate", "time") };
    let number = value.as_f64().filter(|number| number.recip().is_finite() && *number > 0.0);
    let sum = number.map_or_else(String::new, |number| format!(": 1/{} = {}", short(number), short(number.recip())));
    Some(format!("{question} That is a {wanted}, not a {given}, so invert it{sum}."))
}

fn subject(text: &str) -> Option<usize> {
    let text = text.to_lowercase();
    SUBJECTS.iter().position(|words| words.iter().any(|word| text.contains(word)))
}

/// The times and rates among `fields`, in any variant and at any depth.
fn candidates(fields: &[Field], path: &str) -> Vec<Candidate> {
    let within = |field: &Field| {
        let pointer = format!("{path}/{}", field.key);
        let is_rate = [Unit::PerTime, Unit::Other("per slot")].contains(&field.unit);
        match &field.kind {
            Kind::Number(_) if is_rate || [Unit::Time, Unit::Slots].contains(&field.unit) => {
                vec![Candidate { subject: subject(&format!("{pointer} {}", field.label)), pointer, is_rate }]
            }
            // One number for the gaps means Poisson arrivals, and no other distribution of them.
            Kind::Group { fields } if field.key != "gaps" => candidates(fields, &pointer),
            Kind::OneOf { variants } => variants.iter().flat_map(|variant| candidates(&variant.fields, path)).collect(),
            _ => Vec::new(),
        }
    };
    fields.iter().flat_map(within).collect()
}
