//! Real units: how long a model's slot or time unit is, and how large a packet.

use crate::form::quantity::{Dimension, TIME_UNITS};
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::queue::Description;
use serde_json::{Value, json};

/// An ATM cell, as in the papers that the slotted models come from.
const USUAL_PACKET_BYTES: f64 = 53.0;

fn is_about_packets(model: &Description) -> bool {
    let counts_packets = |unit| matches!(unit, Unit::Other("packets" | "cells" | "cell pairs"));
    model.time == Unit::Slots || model.measures.iter().any(|measure| counts_packets(measure.unit))
}

/// The `units` field. A model of packets offers a link rate first. Any other offers a time unit, which has no default.
pub fn field(model: &Description) -> Field {
    let packet =
        Field::number("packet_bytes", "Packet size", Number::POSITIVE.log_slider(40.0, 9000.0), USUAL_PACKET_BYTES)
            .unit(Unit::Other("bytes"))
            .dimension(Dimension::Bytes);
    let link = vec![
        Field::number("link_rate", "Link rate", Number::POSITIVE.log_slider(1e4, 1e11), 155.52e6)
            .unit(Unit::Other("bit/s"))
            .dimension(Dimension::BitRate)
            .help("Such as \"1 Gbit/s\": the speed of one server, at the first hop or station."),
        packet.clone().help("Sending one packet of this size takes one mean service time."),
    ];
    let options = TIME_UNITS.iter().map(|&(name, label, _)| (name, label)).collect();
    let time = vec![
        Field::new("time", "Time unit", Kind::Choice { options }).help("What the model's times are counted in."),
        Field::number("length", "Length", Number::POSITIVE, 1.0)
            .help("How many of those one slot or time unit lasts.")
            .optional("1")
            .advanced(),
        packet.help("Lets rates and buffers be typed in bits and bytes.").optional("none").advanced(),
    ];
    let mut variants = vec![Variant::new("Link rate and packet size", link), Variant::new("Time unit", time)];
    if !is_about_packets(model) {
        variants.reverse();
    }
    let ways = Field::one_of("Given by", variants);
    Field::group("units", "Real units", vec![ways])
        .help("Read times in seconds, minutes or hours.")
        .optional("model time")
}

/// The seconds in one slot or time unit. `service_time` gives the mean service time in that unit.
pub fn seconds(units: &Node, service_time: impl FnOnce() -> Option<f64>) -> Option<f64> {
    let seconds = match TIME_UNITS.iter().find(|&&(name, _, _)| name == units.at("time").word()) {
        Some((_, _, unit_seconds)) => unit_seconds * units.get("length").map_or(1.0, |length| length.number()),
        None => {
            let packet_bits = 8.0 * units.get("packet_bytes")?.number();
            let packet_seconds = packet_bits / units.get("link_rate")?.number();
            packet_seconds / service_time()?
        }
    };
    Some(seconds).filter(|&seconds| seconds.is_normal() && seconds > 0.0)
}

/// The fields of both ways to give `units`, for the same length of a slot or time unit.
pub fn equivalents(units: &Node, service_time: f64) -> Vec<(String, Value)> {
    let Some(seconds) = seconds(units, || Some(service_time)) else { return Vec::new() };
    let packet_bytes = units.get("packet_bytes").map_or(USUAL_PACKET_BYTES, |bytes| bytes.number());
    // The longest unit that fits is chosen, with some slack for rounding.
    let longest = TIME_UNITS.iter().rfind(|&&(_, _, unit_seconds)| unit_seconds <= seconds * (1.0 + 1e-9));
    let (unit_name, _, unit_seconds) = longest.unwrap_or(&TIME_UNITS[0]);
    vec![
        ("/units/link_rate".into(), json!(8.0 * packet_bytes / (seconds * service_time))),
        ("/units/time".into(), json!(unit_name)),
        ("/units/length".into(), json!(seconds / unit_seconds)),
    ]
}
