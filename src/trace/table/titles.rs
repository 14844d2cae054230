//! What the title of a column says.

use crate::trace::times::number::unit_named;
use crate::trace::{TimeUnit, TraceKind};

/// The words of a title, in lower case. It splits camelCase too.
pub fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, symbol) in " ".chars().chain(title.chars()).zip(title.chars()) {
        if before.is_lowercase() && symbol.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(symbol.to_lowercase());
    }
    spaced.split(|symbol: char| !symbol.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether a word of `title` matches one of the space-separated `patterns`. A final `*` matches any ending.
pub fn has(title: &str, patterns: &str) -> bool {
    let is_match = |word: &str, pattern: &str| match pattern.strip_suffix('*') {
        Some(stem) => word.starts_with(stem),
        None => word == pattern,
    };
    words(title).iter().any(|word| patterns.split(' ').any(|pattern| is_match(word, pattern)))
}

/// What a title says that its column holds.
pub fn kind_of(title: &str) -> Option<TraceKind> {
    if is_other_time(title) {
        None
    } else if has(title, "interarrival* inter gap gaps delta iat dt headway between") {
        Some(TraceKind::Gaps)
    } else if has(title, "count counts arrivals packets requests") {
        Some(TraceKind::Counts)
    } else {
        has(title, "time times timestamp* ts t datetime date epoch arrival zeit* uhrzeit datum heure hora fecha")
            .then_some(TraceKind::Timestamps)
    }
}

/// Whether it names a time that is not an arrival's, such as a response time or a time zone.
fn is_other_time(title: &str) -> bool {
    has(title, "response service elapsed duration latency ttl live wait* rtt idle talk handl* hold processing taken")
        || (has(title, "zone") && words(title).len() <= 2)
}

/// How surely a title names the arrival, in a table with several times. Later variants are surer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ArrivalRank {
    Unlikely,
    SomeTime,
    Start,
    Arrival,
    /// A bare title such as "timestamp", which is the time of the row itself.
    RowTime,
}

pub fn arrival_rank(title: &str) -> ArrivalRank {
    const BARE: [&str; 5] = ["time", "timestamp", "@timestamp", "interarrival", "time in the line"];
    const ARRIVALS: &str =
        "arriv* receiv* creat* submit* open* request* enqueue* queued checkin intime entry enter* reported";
    const STARTS: &str = "start* begin* pickup* first";
    const ENDS: &str = "end* stop* finish* clos* complet* updat* modif* dropoff* last";
    if BARE.contains(&title.to_lowercase().as_str()) {
        ArrivalRank::RowTime
    } else if has(title, ARRIVALS) {
        ArrivalRank::Arrival
    } else if has(title, STARTS) {
        ArrivalRank::Start
    } else if kind_of(title).is_some() && !has(title, ENDS) {
        ArrivalRank::SomeTime
    } else {
        ArrivalRank::Unlikely
    }
}

pub fn is_identifier(title: &str) -> bool {
    kind_of(title).is_none()
        && has(title, "id no nr num number index idx seq* key phone* tel* caller callee ani account zip")
}

pub fn is_size(title: &str) -> bool {
    let has_no_other_word =
        words(title).iter().all(|word| has(word, "bytes octets size length len frame packet pkt in b total"));
    has_no_other_word && has(title, "bytes octets size length len")
}

pub fn unit_of(title: &str) -> Option<TimeUnit> {
    // The "US" of "US/Eastern" is no unit.
    let parts: Vec<&str> = title.split(['(', '[']).filter(|part| !part.contains('/')).collect();
    let words = words(&parts.join(" "));
    let unit_at = |(index, word): (usize, &String)| {
        // "min" is a minimum unless it comes last, as in "min_gap" and "gap_min".
        let is_minimum = word == "min" && index + 1 < words.len();
        if is_minimum { None } else { unit_named(word) }
    };
    words.iter().enumerate().rev().find_map(unit_at)
}
