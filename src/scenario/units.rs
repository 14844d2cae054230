//! Real units: how long a model's slot or time unit is, and how large a packet.

use super::Scenario;
use crate::form::quantity::{Clock, Dimension, TIME_UNITS};
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use serde_json::Value;

pub fn field() -> Field {
    let packet = Field::number("packet_bytes", "Packet size", Number::POSITIVE.log_slider(40.0, 9000.0), 53.0)
        .unit(Unit::Other("bytes"))
        .dimension(Dimension::Bytes);
    let link = vec![
        Field::number("link_rate", "Link rate", Number::POSITIVE.log_slider(1e4, 1e11), 155.52e6)
            .unit(Unit::Other("bit/s"))
            .dimension(Dimension::BitRate)
            .help("The speed of the outgoing link, such as \"1 Gbit/s\"."),
        packet.clone().help("Sending one packet of this size takes one mean service time."),
    ];
    let options = TIME_UNITS.iter().map(|&(name, label, _)| (name, label)).collect();
    let time = vec![
        Field::new("time", "Time unit", Kind::Choice { options })
            .help("What the model's times are counted in. A value typed with its unit keeps it.")
            .initial(r#""ms""#),
        Field::number("length", "Length", Number::POSITIVE, 1.0)
            .help("How many of those one slot or time unit lasts.")
            .optional("1")
            .advanced(),
        packet.help("Lets rates and buffers be typed in bits and bytes.").optional("none").advanced(),
    ];
    let ways = Field::one_of(
        "Given by",
        vec![Variant::new("Link rate and packet size", link), Variant::new("Time unit", time)],
    );
    Field::group("units", "Real units", vec![ways]).help("Read delays in seconds.").optional("model time")
}

/// The seconds in one slot or time unit. `service_time` gives the mean service time in that unit.
pub fn seconds(units: &Node, service_time: impl FnOnce() -> Option<f64>) -> Option<f64> {
    let seconds = match TIME_UNITS.iter().find(|unit| unit.0 == units.at("time").word()) {
        Some(unit) => unit.2 * units.get("length").map_or(1.0, |length| length.number()),
        None => 8.0 * units.at("packet_bytes").number() / units.at("link_rate").number() / service_time()?,
    };
    Some(seconds).filter(|&seconds| seconds.is_normal() && seconds > 0.0)
}

/// What `scenario` knows of real units, even if it is at fault elsewhere. Then the last known service time stands in.
pub fn clock(scenario: Value, last_service_time: Option<f64>) -> Clock {
    let is_slotted = super::model_of(&scenario).is_ok_and(|model| (model.describe)().time == Unit::Slots);
    let units = scenario["units"].clone();
    let service_time = Scenario::from_value(scenario).ok().map(|read| read.queue.outline().service_time);
    let (units, service_time) = (Node::root(&units), service_time.or(last_service_time));
    let packet_bytes = Some(units.at("packet_bytes").number()).filter(|&bytes| bytes > 0.0);
    Clock { seconds: seconds(&units, || service_time), packet_bytes, service_time, is_slotted }
}
