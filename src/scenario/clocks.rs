//! The conversion between real units and model units, for each field of a scenario.
//!
//! A bit rate, a load in erlangs or a buffer in milliseconds can be converted only with the service time of the hop,
//! class or station that the field belongs to. A [`Clock`] holds that time, the packet size and the time unit.

use super::{Scenario, units};
use crate::form::quantity::Clock;
use crate::form::{Node, Unit};
use crate::queue::Outline;
use crate::traffic::Batch;
use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Clocks {
    pub common: Clock,
    /// By JSON pointer, the clocks of the parts that have their own. A field takes that of its innermost part.
    pub parts: BTreeMap<String, Clock>,
    /// The pointers of the service times, in whole slots, that set the links' speeds. `link_rate` describes the first.
    pub links: Vec<String>,
    /// By JSON pointer, the mean batch of each part whose rates count batches.
    pub batch_sizes: BTreeMap<String, f64>,
}

impl Clocks {
    /// This works for an invalid `scenario` too, as while someone types. Then `last_service_time` stands in.
    pub fn of(scenario: &Value, last_service_time: Option<f64>) -> Self {
        let root = Node::unchecked(scenario);
        let outline = Scenario::from_value(scenario.clone()).ok().map(|read| read.queue.outline());
        let links = slotted_links(&root);
        let slotted_service_time = links.first().and_then(service_slots);
        let outlined_service_time = outline.as_ref().map(|outline| outline.service_time);
        let service_time = slotted_service_time.or(outlined_service_time).or(last_service_time);
        let has_server = outline.as_ref().is_none_or(|outline| !outline.stations.is_empty());
        let common = Clock {
            seconds: units::seconds(&root.at("units"), || service_time),
            packet_bytes: positive(root.at("units").at("packet_bytes").number()),
            // A chain has no server, so a load in erlangs says nothing about its rates.
            service_time: service_time.filter(|_| has_server),
            is_slotted: super::model_of(scenario).is_ok_and(|model| (model.describe)().time == Unit::Slots),
        };
        let pointers = links.iter().map(|link| link.at("service_slots").path().to_owned()).collect();
        let mut clocks = Self { common, parts: BTreeMap::new(), links: pointers, batch_sizes: BTreeMap::new() };
        for link in &links {
            let clock = Clock { service_time: service_slots(link), ..common };
            clocks.parts.insert(link.path().into(), clock);
            clocks.add_batches(link, "background/rate", clock);
        }
        clocks.add_servers(&root);
        if root.get("arrivals").is_some() {
            clocks.add_batches(&root, "arrivals", common);
        }
        clocks.add_classes(&root, outline.as_ref());
        clocks
    }

    /// The clock of the field at `pointer`.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn at(&self, pointer: &str) -> Clock {
        let holders = self.parts.iter().filter(|(part, _)| format!("{pointer}/").starts_with(&format!("{part}/")));
        holders.max_by_key(|(part, _)| part.len()).map_or(self.common, |(_, clock)| *clock)
    }

    /// A buffer given as a time holds what all the servers together send in that time.
    fn add_servers(&mut self, root: &Node) {
        let Some(servers) = positive(root.at("servers").number()) else { return };
        let together = Clock { service_time: self.common.service_time.map(|time| time / servers), ..self.common };
        for key in ["/capacity", "/waiting_room"] {
            self.parts.insert(key.into(), together);
        }
    }

    /// One arrival brings the work and the bits of a whole batch. The rate at `key` counts the batches of `owner`.
    fn add_batches(&mut self, owner: &Node, key: &str, of_packets: Clock) {
        let Some(batch) = owner.get("batch") else { return };
        let size = Batch::stated_mean(&batch);
        let clock = Clock {
            service_time: of_packets.service_time.zip(size).map(|(time, size)| time * size),
            packet_bytes: of_packets.packet_bytes.map(|bytes| bytes * size.unwrap_or(1.0)),
            ..of_packets
        };
        let pointer = format!("{}/{key}", owner.path());
        self.batch_sizes.insert(pointer.clone(), size.unwrap_or(1.0));
        self.parts.insert(pointer, clock);
    }

    /// Each class has its own service time, and in a network one for each station where it arrives.
    fn add_classes(&mut self, root: &Node, outline: Option<&Outline>) {
        let common = self.common;
        let has_link = root.at("units").get("link_rate").is_some();
        for class in root.at("classes").items() {
            let by_station = class.at("service").numbers();
            let mean = || outline?.equivalents.get(&format!("{}/service/mean", class.path()))?.as_f64();
            let first_service_time = by_station.first().copied().or_else(mean).and_then(positive);
            // On one link, a class whose service takes twice as long has packets of twice the size.
            let relative_size = match (first_service_time, common.service_time) {
                (Some(of_class), Some(overall)) if has_link => of_class / overall,
                _ => 1.0,
            };
            let packet_bytes = common.packet_bytes.map(|bytes| bytes * relative_size);
            // A class that meets several stations has no one service time.
            let service_time = first_service_time.filter(|_| by_station.len() <= 1);
            self.parts.insert(class.path().into(), Clock { service_time, packet_bytes, ..common });
            if class.get("arrivals").is_none() {
                continue;
            }
            for (station, &time) in by_station.iter().enumerate() {
                let clock = Clock { service_time: positive(time), packet_bytes, ..common };
                self.parts.insert(format!("{}/arrivals/{station}", class.path()), clock);
            }
        }
    }
}

/// The parts that state their service time in slots, so that it is known even while another field is at fault.
fn slotted_links<'a>(root: &Node<'a>) -> Vec<Node<'a>> {
    if root.get("service_slots").is_some() { vec![root.clone()] } else { root.at("hops").items() }
}

fn service_slots(link: &Node) -> Option<f64> {
    positive(link.at("service_slots").number())
}

fn positive(value: f64) -> Option<f64> {
    (value > 0.0).then_some(value)
}
