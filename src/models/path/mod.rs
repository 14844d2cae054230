//! One stream through several hops. See `docs/models/path.md`.

mod describe;
mod exact;
mod hop_by_hop;
mod joint;
mod merge;
mod monotone;
mod output;
mod simulator;

use super::tagged::{Tagged, arrival_slot_caveat, order_caveat};
use crate::error::Result;
use crate::form::Node;
use crate::markov::vector::mean;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Accuracy, Cost, Detail, Link, Model, Outline, Place, Queue, Report, Results, Station, headlines};
use crate::text::significant;
use crate::traffic::InterarrivalMoments;
use crate::traffic::random::Random;
use hop_by_hop::Between;
use serde_json::json;

pub const MODEL: Model = Model { name: "path", describe: describe::describe, read };

const MOST_HOPS: usize = 64;
/// With no method given, `exact` is used if it should take no longer.
const QUICK_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Exact,
    Reduced,
    Refit,
}

struct Path {
    /// Each kind of hop, as if the source fed it directly, with how many of it follow each other.
    stretches: Vec<(Tagged, usize)>,
    method: Option<Method>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let hops = node.at("hops").items();
    let source = Tagged::read_source(node, hops[0].at("service_slots").whole())?;
    let (mut stretches, mut total) = (Vec::new(), 0);
    for hop in &hops {
        let count = hop.get("count").map_or(1, |count| count.whole());
        total += count;
        if total > MOST_HOPS {
            let message = format!("brings the path to {total} hops, but at most {MOST_HOPS} are allowed");
            return Err(hop.at("count").error(message));
        }
        stretches.push((Tagged::read_link(hop, source.clone())?, count));
    }
    let method = node.get("method").map(|method| match method.word() {
        "exact" => Method::Exact,
        "reduced" => Method::Reduced,
        _ => Method::Refit,
    });
    Ok(Box::new(Path { stretches, method }))
}

/// What one hop does to the tagged packets that reach it.
struct Passage {
    loss: f64,
    /// `1 - loss`, found without subtracting.
    accepted: f64,
    /// `None` if packets are all but never accepted.
    mean_delay: Option<f64>,
    gaps: Option<InterarrivalMoments>,
}

impl Passage {
    /// From the packets lost and accepted in a slot.
    fn new(lost: f64, accepted: f64, mean_delay: f64) -> Self {
        let (offered, mean_delay) = (lost + accepted, (accepted >= 1e-100).then_some(mean_delay));
        Self { loss: lost / offered, accepted: accepted / offered, mean_delay, gaps: None }
    }
}

/// What a method finds. It ends at a hop that lets nothing through, and then has no delay.
#[derive(Default)]
struct Journey {
    passages: Vec<Passage>,
    delay: Vec<f64>,
    /// The relative error that an iteration has left.
    error: f64,
    is_locked_in_step: bool,
    underflows: bool,
    /// Two phases could not reach some output's burstiness or correlation.
    is_fit_limited: bool,
}

impl Path {
    fn hops(&self) -> Vec<&Tagged> {
        self.stretches.iter().flat_map(|(hop, count)| std::iter::repeat_n(hop, *count)).collect()
    }

    /// It does not depend on the detail, so that a sweep and the headline agree.
    fn chosen_method(&self) -> Method {
        let hops = self.hops();
        match self.method {
            _ if hops.len() == 1 => Method::Exact,
            Some(method) => method,
            None if exact::cost(&hops, Detail::Full).seconds() <= QUICK_SECONDS => Method::Exact,
            None => Method::Reduced,
        }
    }

    fn report(&self, journey: Journey, detail: Detail) -> Report {
        let mut report = Report::exact();
        let (mut loss, mut reaching) = (0.0, 1.0);
        for (index, passage) in journey.passages.iter().enumerate() {
            (loss, reaching) = (loss + reaching * passage.loss, reaching * passage.accepted);
            describe::set_hop(
                &mut report,
                index,
                passage.loss,
                passage.mean_delay,
                passage.gaps.as_ref().filter(|_| detail == Detail::Full),
            );
        }
        report.set(names::LOSS, loss.min(1.0));
        if journey.delay.is_empty() {
            let hop = journey.passages.len();
            report.warn(format!("Tagged packets are all but never accepted at hop {hop}, so they have no delay."));
        } else if detail == Detail::Full {
            report.set_slots("delay", journey.delay);
            describe::set_series(&mut report, &self.stretches[0].0.tagged, journey.passages.len());
            if journey.passages.iter().any(|passage| passage.gaps.is_none()) {
                report.warn("The iteration for the gaps between departures did not settle, so some hops lack their burstiness and correlation.");
            }
        } else {
            report.set(names::MEAN_DELAY, mean(&journey.delay));
        }
        if journey.is_locked_in_step {
            report.warn_locked_in_step();
        }
        if journey.underflows {
            report.warn_underflow();
        }
        if journey.is_fit_limited {
            report.warn("Two phases cannot reach the burstiness or correlation of some hop's output, so the nearest that they can is used.");
        }
        if journey.error > 1e-8 {
            report.accuracy = Accuracy::Approximate;
            let size = if journey.error < 0.1 {
                format!("by about {} of their size", significant(journey.error, 1))
            } else {
                "by any amount".into()
            };
            report.warn(format!(
                "The iteration did not settle, so results may be off {size}. Compare with the method reduced."
            ));
        }
        report
    }
}

impl Queue for Path {
    fn outline(&self) -> Outline {
        let hops = self.hops();
        let can_lose = hops.iter().any(|hop| hop.service_slots > 1 || hop.is_spared_by_order());
        let source = if hops[0].tagged.phases() > 1 { "MMBP" } else { "BP" };
        let mut outline = Outline {
            notation: format!("{source} over {} hop{}", hops.len(), if hops.len() > 1 { "s" } else { "" }),
            service_time: hops[0].service_slots as f64,
            streams: vec!["Tagged".into(), "Background".into()],
            counted: "tagged packets",
            links: vec![Link::new(Place::Stream(0), Place::Station(0))],
            headlines: headlines::pick(&[(names::LOSS, can_lose), (names::MEAN_DELAY, true), ("delay_p99", true)]),
            ..Outline::default()
        };
        for (index, hop) in hops.iter().enumerate() {
            let next = if index + 1 < hops.len() { Place::Station(index + 1) } else { Place::Exit };
            let station = Station::new(1, Some(hop.buffer + 1));
            outline.stations.push(Station { name: format!("Hop {}", index + 1), ..station });
            outline.links.push(Link::new(Place::Station(index), next));
            if hop.background.rate() > 0.0 {
                outline.links.push(Link::new(Place::Stream(1), Place::Station(index)));
                outline.links.extend((index + 1 < hops.len()).then_some(Link::new(Place::Station(index), Place::Exit)));
            }
        }
        let mut smooth_hops = Vec::new();
        for (index, (hop, count)) in self.stretches.iter().enumerate() {
            let Outline { load, equivalents, mut smooth, .. } = hop.outline();
            outline.load = outline.load.max(load);
            for (pointer, value) in equivalents {
                let place = if pointer.starts_with("/tagged") { String::new() } else { format!("/hops/{index}") };
                outline.equivalents.entry(place + &pointer).or_insert(value);
            }
            outline.smooth.extend(smooth.remove_entry("tagged"));
            // Where single packets cannot carry the load, batches of the same mean stay.
            let batch = smooth.remove("batch").unwrap_or_else(|| json!({"geometric": hop.batch.mean()}));
            let mut own = json!({"count": count, "service_slots": hop.service_slots, "buffer": hop.buffer, "background": smooth["background"]});
            if !batch.is_null() {
                own["batch"] = batch;
            }
            smooth_hops.push(own);
        }
        outline.smooth.insert("hops".into(), smooth_hops.into());
        outline
    }

    fn caveat_in_real_time(&self, report: &Report) -> Option<String> {
        arrival_slot_caveat(report, self.hops().len())
    }

    fn caveats(&self) -> Vec<String> {
        let mut spared = Vec::new();
        let mut overloads = Vec::new();
        let mut first = 1;
        let mut is_thinned = false;
        for (hop, count) in &self.stretches {
            let last = first + count - 1;
            if hop.is_spared_by_order() {
                spared.push(if last > first { format!("hops {first} to {last}") } else { format!("hop {first}") });
            }
            overloads.extend(hop.overload_caveat(&format!("hop {first}"), is_thinned));
            is_thinned |= hop.service_slots > 1;
            if last > first {
                overloads.extend(hop.overload_caveat(&format!("each hop after it, up to hop {last},"), is_thinned));
            }
            first = last + 1;
        }
        let order = (!spared.is_empty()).then(|| order_caveat(&format!("at {}", spared.join(" or "))));
        order.into_iter().chain(overloads).collect()
    }

    fn scenario_results(&self) -> Results {
        describe::hop_results(self.hops().len())
    }

    fn cost(&self, detail: Detail) -> Cost {
        match self.chosen_method() {
            Method::Exact => exact::cost(&self.hops(), detail),
            Method::Reduced => hop_by_hop::cost(&self.hops(), hop_by_hop::PHASES, detail),
            Method::Refit => hop_by_hop::cost(&self.hops(), 2, detail),
        }
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let (name, between) = match self.chosen_method() {
            Method::Exact => return Ok(self.report(exact::solve(&self.hops(), detail), detail)),
            Method::Reduced => ("reduced", Between::Merge),
            Method::Refit => ("refit", Between::Refit),
        };
        let mut report = self.report(hop_by_hop::follow(&self.hops(), between, detail), detail);
        (report.method, report.accuracy) = (name, Accuracy::Approximate);
        if between == Between::Refit {
            report.warn(
                "A refit forgets the spacing that a hop gives its packets, and can overstate the loss by half or more.",
            );
        } else if detail == Detail::Full && self.hops().len() > 2 {
            report.warn(
                "Over many hops an approximation narrows the delay's spread, so high percentiles can be 10% too low.",
            );
        }
        if self.method.is_none() {
            report
                .warnings
                .insert(0, "The exact method would be slow here, so this is the reduced approximation.".into());
        }
        Ok(report)
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::PathSimulator::new(&self.hops(), random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
