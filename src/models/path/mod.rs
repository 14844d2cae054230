//! A tagged stream through a tandem of slotted queues, each with background traffic of its own.
//!
//! Each hop is the queue of the `tagged` model, fed with the tagged departures of the hop before it. The path is solved
//! either as one Markov chain (`exact.rs`) or hop by hop (`decomposition.rs`). See `docs/models/path.md`.

mod cost;
mod decomposition;
mod departure_process;
mod describe;
mod exact;
mod joint_chain;
mod monotone;
mod outline;
mod simulator;
mod solution;
mod state_aggregation;

use super::tagged::{Tagged, TaggedInput, arrival_slot_caveat, order_caveat};
use crate::error::Result;
use crate::form::Node;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Accuracy, Cost, Detail, Model, Outline, Queue, Report, Results};
use crate::traffic::Mmbp;
use crate::traffic::random::Random;
use decomposition::Approximation;

pub const MODEL: Model = Model { name: "path", describe: describe::describe, read };

const MOST_HOPS: usize = 64;
/// If the scenario names no method, the exact one is used as long as its estimated time is within this.
const QUICK_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Exact,
    Decomposition(Approximation),
}

/// Identical hops that follow each other.
struct HopGroup {
    /// The hop as if the path's source fed it directly.
    hop: Tagged,
    count: usize,
}

struct Path {
    groups: Vec<HopGroup>,
    method: Option<Method>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let items = node.at("hops").items();
    let source = Tagged::read_source(node, items[0].at("service_slots").whole())?;
    let mut groups = Vec::new();
    let mut total = 0;
    for item in &items {
        let count = item.get("count").map_or(1, |count| count.whole());
        total += count;
        if total > MOST_HOPS {
            let message = format!("brings the path to {total} hops, but at most {MOST_HOPS} are allowed");
            return Err(item.at("count").error(message));
        }
        groups.push(HopGroup { hop: Tagged::read_link(item, source.clone())?, count });
    }
    let method = node.get("method").map(|method| match method.word() {
        "exact" => Method::Exact,
        "reduced" => Method::Decomposition(Approximation::Reduced),
        _ => Method::Decomposition(Approximation::Refit),
    });
    Ok(Box::new(Path { groups, method }))
}

impl Path {
    fn source(&self) -> &Mmbp {
        &self.groups[0].hop.tagged
    }

    fn hops(&self) -> Vec<&Tagged> {
        self.groups.iter().flat_map(|group| std::iter::repeat_n(&group.hop, group.count)).collect()
    }

    /// The choice does not depend on the detail that is asked for, so that a sweep and a full solve agree.
    fn chosen_method(&self) -> Method {
        let hops = self.hops();
        if hops.len() == 1 {
            return Method::Exact;
        }
        match self.method {
            Some(method) => method,
            None if cost::exact(&hops, Detail::Full).seconds() <= QUICK_SECONDS => Method::Exact,
            None => Method::Decomposition(Approximation::Reduced),
        }
    }

    fn solve_by_decomposition(&self, approximation: Approximation, detail: Detail) -> Report {
        let hops = self.hops();
        let mut report = decomposition::solve(&hops, approximation, detail).into_report(self.source(), detail);
        report.method = approximation.name();
        report.accuracy = Accuracy::Approximate;
        if approximation == Approximation::Refit {
            report.warn(
                "A refit forgets the spacing that a hop gives its packets, and can overstate the loss by half or more.",
            );
        } else if detail == Detail::Full && hops.len() > 2 {
            report.warn(
                "Over many hops an approximation narrows the delay's spread, so high percentiles can be 10% too low.",
            );
        }
        if self.method.is_none() {
            let warning = "The exact method would be slow here, so this is the reduced approximation.";
            report.warnings.insert(0, warning.into());
        }
        report
    }
}

impl Queue for Path {
    fn outline(&self) -> Outline {
        outline::of(self)
    }

    fn caveat_in_real_time(&self, report: &Report) -> Option<String> {
        arrival_slot_caveat(report, self.hops().len())
    }

    fn caveats(&self) -> Vec<String> {
        let mut spared = Vec::new();
        let mut overloads = Vec::new();
        let mut first = 1;
        let mut input = TaggedInput::Whole;
        for HopGroup { hop, count } in &self.groups {
            let last = first + count - 1;
            if hop.is_spared_by_order() {
                spared.push(if last > first { format!("hops {first} to {last}") } else { format!("hop {first}") });
            }
            overloads.extend(hop.overload_caveat(&format!("hop {first}"), input));
            // A hop with one-slot service loses no tagged packet.
            if hop.service_slots > 1 {
                input = TaggedInput::Thinned;
            }
            if last > first {
                overloads.extend(hop.overload_caveat(&format!("each hop after it, up to hop {last},"), input));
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
            Method::Exact => cost::exact(&self.hops(), detail),
            Method::Decomposition(approximation) => cost::decomposition(&self.hops(), approximation, detail),
        }
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(match self.chosen_method() {
            Method::Exact => exact::solve(&self.hops(), detail).into_report(self.source(), detail),
            Method::Decomposition(approximation) => self.solve_by_decomposition(approximation, detail),
        })
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::PathSimulator::new(&self.hops(), random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
