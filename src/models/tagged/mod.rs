//! A tagged stream that shares a slotted server with background traffic: MMBP + MMBP\[X\]/D(N)/1/K.
//!
//! Both streams are Markov-modulated Bernoulli processes (MMBPs), and the background arrives in batches. Service is
//! FCFS and takes N slots, and there are K waiting places. The model is that of Balay, Nilsson and Lee, "Analysis of
//! an Isolated Stream with Correlation at a Finite Capacity Queue with Multiple Input Streams", TR-93/17, North
//! Carolina State University, 1993, section 2. See `docs/models/tagged.md`.

mod caveats;
mod cost;
mod describe;
mod flow;
mod interdeparture_distribution;
mod interdeparture_moments;
mod monotone;
mod simulator;
mod solver;
mod workload_chain;

pub use caveats::{TaggedInput, arrival_slot_caveat, order_caveat};
pub use describe::{link_fields, source_field};
pub use interdeparture_moments::interdeparture_moments;
pub use workload_chain::WorkloadChain;

use crate::error::Result;
use crate::form::Node;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{
    Cost, Detail, Entries, FromEmpty, Model, Onward, Outline, Queue, Report, Station, Transient, entries, headlines,
};
use crate::traffic::random::Random;
use crate::traffic::{Batch, Mmbp};
use serde_json::{Value, json};

pub const MODEL: Model = Model { name: "tagged", describe: describe::describe, read };

/// A stream with fewer packets per slot counts as empty. The second moment of its interarrival times grows as
/// 1 / rate², and must stay within the range of `f64`.
pub const NEGLIGIBLE_RATE: f64 = 1e-100;

/// The numbers of the two streams, in outlines and in a simulation's events.
pub const TAGGED: usize = 0;
pub const BACKGROUND: usize = 1;

/// One link with its buffer and its two streams.
#[derive(Clone)]
pub struct Tagged {
    /// N, the service time of a packet.
    pub service_slots: usize,
    /// K, the waiting places. The system holds K + 1 packets.
    pub buffer: usize,
    pub tagged: Mmbp,
    pub background: Mmbp,
    /// The size of a background arrival.
    pub batch: Batch,
    /// The longest interarrival and interdeparture time that is listed.
    pub horizon: usize,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let source = Tagged::read_source(node, node.at("service_slots").whole())?;
    Ok(Box::new(Tagged::read_link(node, source)?))
}

fn default_horizon(service_slots: usize) -> usize {
    200.max(10 * service_slots)
}

impl Tagged {
    /// Reads the field `tagged` of `node`. If it states a load, that is the load on a link with this service time.
    pub fn read_source(node: &Node, service_slots: usize) -> Result<Mmbp> {
        let stream = node.at("tagged");
        let tagged = Mmbp::read(&stream, service_slots as f64)?;
        if tagged.rate() < NEGLIGIBLE_RATE {
            let field = ["load", "rate", "arrival"].iter().find_map(|key| stream.get(key)).unwrap_or(stream);
            return Err(field.error(
                "gives a tagged stream that never arrives, so there is nothing to measure. Its rate must be above 0",
            ));
        }
        Ok(tagged)
    }

    /// Reads the service time, buffer and background at `node`, for a link that is fed by `tagged`.
    pub fn read_link(node: &Node, tagged: Mmbp) -> Result<Self> {
        let service_slots = node.at("service_slots").whole();
        let batch = Batch::read(node.get("batch"))?;
        let background = match node.get("background") {
            Some(background) => Mmbp::read(&background, service_slots as f64 * batch.mean())?,
            None => Mmbp::bernoulli(0.0),
        };
        let horizon = node.get_if_described("horizon").map_or(default_horizon(service_slots), |field| field.whole());
        Ok(Self { service_slots, buffer: node.at("buffer").whole(), tagged, background, batch, horizon })
    }

    pub fn has_background(&self) -> bool {
        self.background.rate() > 0.0
    }

    /// The number of values that the unfinished work can take. It is a float because cost estimates multiply it.
    pub fn levels(&self) -> f64 {
        self.service_slots as f64 * (self.buffer + 1) as f64
    }

    /// The most unfinished work at which a packet is still accepted.
    pub fn last_accepting_level(&self) -> usize {
        self.buffer * self.service_slots
    }

    /// The delay of a tagged packet that finds this much unfinished work, with its slot of arrival counted.
    pub fn delay_at(&self, level: usize) -> usize {
        level.max(1) + self.service_slots
    }

    /// How many positions within a batch must be told apart. A geometric batch is memoryless, so it needs only one.
    pub fn batch_positions(&self) -> f64 {
        match &self.batch {
            Batch::Geometric { .. } => 1.0,
            Batch::Listed { pmf, .. } => (pmf.len() - 1).min(self.buffer + 1) as f64,
        }
    }

    /// A bound on the packets that one transition of the chain adds.
    pub fn largest_jump(&self) -> f64 {
        match &self.batch {
            // The tagged packet, the batch's first, and one that stands for the memoryless rest.
            Batch::Geometric { .. } => 3.0,
            Batch::Listed { pmf, .. } => pmf.len().min(self.buffer + 1) as f64,
        }
    }

    fn notation(&self) -> String {
        let tagged = process_name(&self.tagged);
        let background = process_name(&self.background);
        let batches = if self.batch.mean() > 1.0 { "[X]" } else { "" };
        format!("{tagged} + {background}{batches}/D({})/1/{}", self.service_slots, self.buffer)
    }

    /// The changes to the scenario that make both streams Bernoulli at the same load. Batches become single packets,
    /// unless that would take more than one packet per slot.
    fn as_bernoulli(&self) -> Entries {
        let mut changes = entries([
            ("tagged", json!({"rate": self.tagged.rate()})),
            ("background", json!({"rate": self.background.rate()})),
        ]);
        let packet_rate = self.background.rate() * self.batch.mean();
        if packet_rate <= 1.0 {
            changes.extend(entries([("background", json!({"rate": packet_rate})), ("batch", json!(null))]));
        }
        changes
    }
}

/// A stream's name in Kendall's notation. With one phase it is a Bernoulli process.
pub fn process_name(stream: &Mmbp) -> &'static str {
    if stream.phases() > 1 { "MMBP" } else { "BP" }
}

/// Adds a stream's load to the outline, and its parameters in each form that a scenario can give them.
fn add_stream(outline: &mut Outline, name: &str, stream: &Mmbp, work_per_arrival: f64) {
    let load = stream.rate() * work_per_arrival;
    let interarrival = stream.interarrival_moments(1);
    let equivalents = entries([
        ("rate", json!(stream.rate())),
        ("load", json!(load)),
        ("scv", json!(interarrival.scv)),
        ("correlation", json!(interarrival.correlation())),
        ("transition", json!(stream.transition.to_rows())),
        ("arrival", json!(stream.arrival)),
    ]);
    outline.equivalents.extend(equivalents.into_iter().map(|(key, value)| (format!("/{name}/{key}"), value)));
    outline.load += load;
}

impl Queue for Tagged {
    fn outline(&self) -> Outline {
        let service_time = self.service_slots as f64;
        let loses_more_background = self.is_spared_by_order() || (self.has_background() && self.is_overloaded());
        let mut outline = Outline {
            notation: self.notation(),
            service_time,
            counted: "tagged packets",
            headlines: headlines::pick(&[
                (names::LOSS, self.service_slots > 1 || self.has_background()),
                (names::MEAN_DELAY, true),
                (names::UTILIZATION, true),
                (names::BACKGROUND_LOSS, loses_more_background),
            ]),
            smooth: self.as_bernoulli(),
            ..Outline::of_station(Station::new(1, Some(self.buffer + 1)), vec!["Tagged".into(), "Background".into()])
        };
        add_stream(&mut outline, "tagged", &self.tagged, service_time);
        add_stream(&mut outline, "background", &self.background, service_time * self.batch.mean());
        outline
    }

    fn caveat_in_real_time(&self, report: &Report) -> Option<String> {
        arrival_slot_caveat(report, 1)
    }

    fn caveats(&self) -> Vec<String> {
        let order = self.is_spared_by_order().then(|| order_caveat("on this link"));
        order.into_iter().chain(self.overload_caveat("the link", TaggedInput::Whole)).collect()
    }

    fn cost(&self, detail: Detail) -> Cost {
        cost::steady_state(self, detail)
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(solver::solve(self, detail))
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::TaggedSimulator::new(self, random))
    }

    /// Leads to a path of two hops like this link.
    fn onward(&self, scenario: &Value) -> Option<Onward> {
        let mut path = scenario.as_object()?.clone();
        let mut hop = json!({"count": 2});
        let mut moved = Vec::new();
        for key in link_fields().iter().map(|field| field.key) {
            if let Some(value) = path.remove(key) {
                hop[key] = value;
            }
            moved.push((format!("/{key}"), format!("/hops/0/{key}")));
        }
        path.remove("horizon");
        path.extend(entries([("model", json!("path")), ("hops", json!([hop]))]));
        Some(Onward { label: "Extend to a path", scenario: path.into(), moved })
    }

    fn is_monotone(&self, pointer: &str, _measure: &str) -> bool {
        monotone::holds(pointer)
    }

    fn transient(&self) -> Option<&dyn FromEmpty> {
        Some(self)
    }
}

impl FromEmpty for Tagged {
    fn cost_until(&self, until: f64) -> Cost {
        cost::transient(self, until)
    }

    fn follow(&self, until: f64) -> Transient {
        solver::transient(self, until as usize)
    }
}
