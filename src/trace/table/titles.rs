//! What the title of a column says.

use crate::trace::times::number::unit_named;
use crate::trace::{TimeUnit, TraceKind};

/// The words of a title, in lower case.
pub fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, symbol) in " ".chars().chain(title.chars()).zip(title.chars()) {
        spaced.extend((before.is_lowercase() && symbol.is_uppercase()).then_some(' '));
        spaced.extend(symbol.to_lowercase());
    }
    spaced.split(|symbol: char| !symbol.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether a word of `title` is one of `known`. A `*` ends the start of a word.
pub fn has(title: &str, known: &str) -> bool {
    let is = |word: &str, own: &str| own.strip_suffix('*').map_or(word == own, |start| word.starts_with(start));
    words(title).iter().any(|word| known.split(' ').any(|own| is(word, own)))
}

/// What a title says that its column holds.
pub fn kind_of(title: &str) -> Option<TraceKind> {
    if is_length(title) {
        None
    } else if has(title, "interarrival* inter gap gaps delta iat dt headway") || has(title, "between") {
        Some(TraceKind::Gaps)
    } else if has(title, "count counts arrivals packets requests") {
        Some(TraceKind::Counts)
    } else {
        has(title, "time times timestamp* ts t datetime date epoch arrival zeit* uhrzeit datum heure hora fecha")
            .then_some(TraceKind::Timestamps)
    }
}

/// It names how long something took, or something else that is no arrival.
fn is_length(title: &str) -> bool {
    has(title, "response service elapsed duration latency ttl live wait* rtt idle talk handl* hold processing taken")
        || (has(title, "zone") && words(title).len() <= 2)
}

/// How surely it names an arrival among other times. Higher is surer.
pub fn arrival_rank(title: &str) -> u8 {
    let ranks = [
        (
            4,
            ["time", "timestamp", "@timestamp", "interarrival", "time in the line"]
                .contains(&title.to_lowercase().as_str()),
        ),
        (
            3,
            has(
                title,
                "arriv* receiv* creat* submit* open* request* enqueue* queued checkin intime entry enter* reported",
            ),
        ),
        (2, has(title, "start* begin* pickup* first")),
        (1, kind_of(title).is_some() && !has(title, "end* stop* finish* clos* complet* updat* modif* dropoff* last")),
    ];
    ranks.into_iter().find(|rank| rank.1).map_or(0, |rank| rank.0)
}

pub fn is_name(title: &str) -> bool {
    kind_of(title).is_none()
        && has(title, "id no nr num number index idx seq* key phone* tel* caller callee ani account zip")
}

pub fn is_size(title: &str) -> bool {
    let is_plain =
        words(title).iter().all(|word| has(word, "bytes octets size length len frame packet pkt in b total"));
    is_plain && has(title, "bytes octets size length len")
}

pub fn unit_of(title: &str) -> Option<TimeUnit> {
    // "US/Eastern" is a place, and "min_gap" the least of something.
    let words =
        words(title.split(['(', '[']).filter(|part| !part.contains('/')).collect::<Vec<_>>().join(" ").as_str());
    let mut placed = words.iter().enumerate().rev();
    placed.find_map(|(place, word)| unit_named(word).filter(|_| word != "min" || place + 1 == words.len()))
}
