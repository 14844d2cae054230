//! Real units: how long a model's slot or time unit is.

use crate::form::{Field, Kind, Node, Number, Unit, Variant};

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

pub fn field() -> Field {
    let link = vec![
        Field::number("link_rate", "Link rate", Number::POSITIVE.log_slider(1e4, 1e11), 155.52e6)
            .unit(Unit::Other("bit/s"))
            .help("The speed of the outgoing link."),
        Field::number("packet_bytes", "Packet size", Number::POSITIVE.log_slider(40.0, 9000.0), 53.0)
            .unit(Unit::Other("bytes"))
            .help("Sending one packet of this size takes one mean service time."),
    ];
    let options = TIME_UNITS.iter().map(|&(name, label, _)| (name, label)).collect();
    let time = vec![
        Field::new("time", "Time unit", Kind::Choice { options })
            .help("What the model's times are counted in.")
            .initial(r#""ms""#),
        Field::number("length", "Length", Number::POSITIVE, 1.0)
            .help("How many of those one slot or time unit lasts.")
            .optional("1"),
    ];
    let ways = Field::one_of(
        "Given by",
        vec![Variant::new("Link rate and packet size", link), Variant::new("Time unit", time)],
    );
    Field::group("units", "Real units", vec![ways]).help("Read delays in seconds.").optional("model time")
}

/// The seconds in one slot or time unit. `service_time` gives the mean service time in that unit.
pub fn seconds(units: &Node, service_time: impl FnOnce() -> f64) -> f64 {
    match TIME_UNITS.iter().find(|unit| unit.0 == units.at("time").word()) {
        Some(unit) => unit.2 * units.get("length").map_or(1.0, |length| length.number()),
        None => 8.0 * units.at("packet_bytes").number() / units.at("link_rate").number() / service_time(),
    }
}
