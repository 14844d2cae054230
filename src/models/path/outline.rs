//! The outline of a path: its stations, the links between them, and its counterpart with Bernoulli traffic.

use super::{HopGroup, Path};
use crate::models::tagged::{BACKGROUND, TAGGED, Tagged, process_name};
use crate::queue::names;
use crate::queue::{Entries, Link, Outline, Place, Queue, Station, headlines};
use serde_json::{Value, json};

pub fn of(path: &Path) -> Outline {
    let hops = path.hops();
    let can_lose = hops.iter().any(|hop| hop.service_slots > 1 || hop.is_spared_by_order());
    let plural = if hops.len() > 1 { "s" } else { "" };
    let mut outline = Outline {
        notation: format!("{} over {} hop{plural}", process_name(path.source()), hops.len()),
        service_time: hops[0].service_slots as f64,
        streams: vec!["Tagged".into(), "Background".into()],
        counted: "tagged packets",
        links: vec![Link::new(Place::Stream(TAGGED), Place::Station(0))],
        headlines: headlines::pick(&[(names::LOSS, can_lose), (names::MEAN_DELAY, true), ("delay_p99", true)]),
        ..Outline::default()
    };
    add_stations(&mut outline, &hops);

    let mut bernoulli_hops = Vec::new();
    for (index, group) in path.groups.iter().enumerate() {
        let Outline { load, equivalents, smooth: mut bernoulli, .. } = group.hop.outline();
        // The load of a path is that of its bottleneck.
        outline.load = outline.load.max(load);
        for (pointer, value) in equivalents {
            let prefix = if pointer.starts_with("/tagged") { String::new() } else { format!("/hops/{index}") };
            outline.equivalents.entry(prefix + &pointer).or_insert(value);
        }
        outline.smooth.extend(bernoulli.remove_entry("tagged"));
        bernoulli_hops.push(bernoulli_hop(group, bernoulli));
    }
    outline.smooth.insert("hops".into(), bernoulli_hops.into());
    outline
}

fn add_stations(outline: &mut Outline, hops: &[&Tagged]) {
    for (index, hop) in hops.iter().enumerate() {
        let is_last = index + 1 == hops.len();
        let next = if is_last { Place::Exit } else { Place::Station(index + 1) };
        let station = Station::new(1, Some(hop.buffer + 1));
        outline.stations.push(Station { name: format!("Hop {}", index + 1), ..station });
        outline.links.push(Link::new(Place::Station(index), next));
        if hop.has_background() {
            outline.links.push(Link::new(Place::Stream(BACKGROUND), Place::Station(index)));
            if !is_last {
                outline.links.push(Link::new(Place::Station(index), Place::Exit));
            }
        }
    }
}

/// The scenario's entry for `group` with a Bernoulli background, from the `changes` that the tagged model would make.
fn bernoulli_hop(group: &HopGroup, mut changes: Entries) -> Value {
    let HopGroup { hop, count } = group;
    // Where single packets cannot carry the load, batches of the same mean remain.
    let batch = changes.remove("batch").unwrap_or_else(|| json!({"geometric": hop.batch.mean()}));
    let mut entry = json!({
        "count": count,
        "service_slots": hop.service_slots,
        "buffer": hop.buffer,
        "background": changes["background"],
    });
    if !batch.is_null() {
        entry["batch"] = batch;
    }
    entry
}
