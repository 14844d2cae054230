//! One stream among others: MMBP + MMBP\[X\]/D(N)/1/K. See `docs/models/tagged.md`.

mod caveats;
mod chain;
pub mod departures;
mod describe;
mod gaps;
mod monotone;
mod simulator;
mod solver;

pub use caveats::{arrival_slot_caveat, order_caveat};
pub use chain::SlotChain;
pub use describe::{link_fields, source_field};

use crate::error::Result;
use crate::form::Node;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{
    Cost, Detail, FRAMES, FromEmpty, Model, Onward, Outline, Queue, Report, Station, Transient, entries, headlines,
};
use crate::traffic::random::Random;
use crate::traffic::{Batch, LAGS, Mmbp};
use serde_json::{Value, json};

pub const MODEL: Model = Model { name: "tagged", describe: describe::describe, read };

#[derive(Clone)]
pub struct Tagged {
    pub service_slots: usize,
    pub buffer: usize,
    pub tagged: Mmbp,
    pub background: Mmbp,
    pub batch: Batch,
    pub horizon: usize,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    Ok(Box::new(Tagged::read_link(node, Tagged::read_source(node, node.at("service_slots").whole())?)?))
}

impl Tagged {
    /// The field `tagged` of `node`, whose load is that on a link with this service time.
    pub fn read_source(node: &Node, service_slots: usize) -> Result<Mmbp> {
        let stream = node.at("tagged");
        let tagged = Mmbp::read(&stream, service_slots as f64)?;
        if tagged.rate() < 1e-100 {
            let field = ["load", "rate", "arrival"].iter().find_map(|key| stream.get(key)).unwrap_or(stream);
            return Err(field.error(
                "gives a tagged stream that never arrives, so there is nothing to measure. Its rate must be above 0",
            ));
        }
        Ok(tagged)
    }

    /// The link at `node`, with its buffer and background, as `tagged` feeds it.
    pub fn read_link(node: &Node, tagged: Mmbp) -> Result<Self> {
        let (service_slots, batch) = (node.at("service_slots").whole(), Batch::read(node.get("batch"))?);
        let background = match node.get("background") {
            Some(background) => Mmbp::read(&background, service_slots as f64 * batch.mean())?,
            None => Mmbp::bernoulli(0.0),
        };
        let horizon = node.get_if_described("horizon").map_or(200.max(10 * service_slots), |horizon| horizon.whole());
        Ok(Self { service_slots, buffer: node.at("buffer").whole(), tagged, background, batch, horizon })
    }

    pub fn levels(&self) -> f64 {
        self.service_slots as f64 * (self.buffer + 1) as f64
    }

    /// The packets of a batch that must be told apart. Those of a geometric one are all alike.
    pub fn batch_passes(&self) -> f64 {
        match &self.batch {
            Batch::Geometric { .. } => 1.0,
            Batch::Listed { pmf, .. } => (pmf.len() - 1).min(self.buffer + 1) as f64,
        }
    }

    fn phases(&self) -> usize {
        self.tagged.phases() * self.background.phases()
    }

    /// The most packets that one move of the chain adds.
    pub fn reach(&self) -> f64 {
        match &self.batch {
            Batch::Geometric { .. } => 3.0,
            Batch::Listed { pmf, .. } => pmf.len().min(self.buffer + 1) as f64,
        }
    }

    /// Operations to carry one vector through a slot.
    fn slot_work(&self) -> f64 {
        self.levels() * self.phases() as f64 * (self.phases() as f64 + 6.0 * self.reach() + 10.0)
    }
}

impl Queue for Tagged {
    fn outline(&self) -> Outline {
        let slots = self.service_slots as f64;
        let has_background = self.background.rate() > 0.0;
        let loses_more_background = self.is_spared_by_order() || (has_background && self.is_overloaded());
        let mut outline = Outline {
            service_time: slots,
            counted: "tagged packets",
            headlines: headlines::pick(&[
                (names::LOSS, self.service_slots > 1 || has_background),
                (names::MEAN_DELAY, true),
                (names::UTILIZATION, true),
                (names::BACKGROUND_LOSS, loses_more_background),
            ]),
            ..Outline::of_station(Station::new(1, Some(self.buffer + 1)), vec!["Tagged".into(), "Background".into()])
        };
        let mut kinds = Vec::new();
        for (name, stream, work) in
            [("tagged", &self.tagged, slots), ("background", &self.background, slots * self.batch.mean())]
        {
            let (rate, gaps) = (stream.rate(), stream.gap_moments(1));
            let equivalents = entries([
                ("rate", json!(rate)),
                ("load", json!(rate * work)),
                ("scv", json!(gaps.scv)),
                ("correlation", json!(gaps.correlation())),
                ("transition", json!(stream.transition.to_rows())),
                ("arrival", json!(stream.arrival)),
            ]);
            outline.equivalents.extend(equivalents.into_iter().map(|(key, value)| (format!("/{name}/{key}"), value)));
            outline.load += rate * work;
            kinds.push(if stream.phases() > 1 { "MMBP" } else { "BP" });
        }
        let batches = if self.batch.mean() > 1.0 { "[X]" } else { "" };
        outline.notation = format!("{} + {}{batches}/D({})/1/{}", kinds[0], kinds[1], self.service_slots, self.buffer);
        let single_packets = self.background.rate() * self.batch.mean();
        outline.smooth = entries([
            ("tagged", json!({"rate": self.tagged.rate()})),
            ("background", json!({"rate": self.background.rate()})),
        ]);
        if single_packets <= 1.0 {
            outline.smooth.extend(entries([("background", json!({"rate": single_packets})), ("batch", json!(null))]));
        }
        outline
    }

    fn caveat_in_real_time(&self, report: &Report) -> Option<String> {
        arrival_slot_caveat(report, 1)
    }

    fn caveats(&self) -> Vec<String> {
        let order = self.is_spared_by_order().then(|| order_caveat("on this link"));
        order.into_iter().chain(self.overload_caveat("the link", false)).collect()
    }

    fn cost(&self, detail: Detail) -> Cost {
        let (levels, phases) = (self.levels(), self.phases() as f64);
        let band = self.reach() * self.service_slots as f64;
        let field = match () {
            () if phases * phases > levels => {
                if self.tagged.phases() > self.background.phases() {
                    "/tagged"
                } else {
                    "/background"
                }
            }
            () if self.service_slots > self.buffer => "/service_slots",
            () => "/buffer",
        };
        let solves = if detail == Detail::Full { LAGS as f64 + 3.0 } else { 3.0 };
        // One chain gives the steady state, and a second, stopped at an acceptance, the departures.
        // Four phases fit into registers, which more than halves the work.
        let share = if self.phases() == 4 { 0.4 } else { 1.0 };
        let blocks = share * levels * (band + 6.0);
        let chain = Cost::of(field)
            .holds("the factors of each level", levels * phases * (3.0 * phases + 16.0))
            .holds("the blocks of the chain", 6.0 * phases * phases)
            .does("fitting the sources", 1e5)
            .does("eliminating the levels", blocks * 2.0 * Cost::block_product(self.phases()))
            .does("the moments of the departures", blocks * solves * (phases * phases + 10.0));
        if detail == Detail::Measures {
            return chain;
        }
        let clocks = band.min(self.horizon as f64) + 1.0;
        let field = if self.horizon > 200.max(10 * self.service_slots) { "/horizon" } else { field };
        let services = self.horizon as f64 / self.service_slots as f64;
        chain.and(
            Cost::of(field)
                .holds("the states at each tick of the departure clock", 2.0 * clocks * levels * phases)
                .does("following the gap between departures", share * services * self.slot_work()),
        )
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(solver::solve(self, detail))
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::TaggedSimulator::new(self, random))
    }

    fn onward(&self, scenario: &Value) -> Option<Onward> {
        let (mut path, mut hop, mut moved) = (scenario.as_object()?.clone(), json!({"count": 2}), Vec::new());
        for key in link_fields().iter().map(|field| field.key) {
            path.remove(key).into_iter().for_each(|value| hop[key] = value);
            moved.push((format!("/{key}"), format!("/hops/0/{key}")));
        }
        path.remove("horizon");
        path.extend(entries([("model", json!("path")), ("hops", json!([hop]))]));
        Some(Onward { label: "Extend to a path", scenario: path.into(), moved })
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }

    fn transient(&self) -> Option<&dyn FromEmpty> {
        Some(self)
    }
}

impl FromEmpty for Tagged {
    fn cost_until(&self, until: f64) -> Cost {
        Cost::of("/buffer")
            .holds("the states of two slots", 4.0 * self.levels() * self.phases() as f64)
            .holds("the frames", 4.0 * (FRAMES * self.buffer) as f64)
            .and(Cost::of("until").does("following the slots", until * self.slot_work()))
    }

    fn follow(&self, until: f64) -> Transient {
        solver::transient(self, until as usize)
    }
}
