//! Cell discarding: the MMPP/D1,D2/1/B queue, whose service is shorter over a threshold.
//! See `docs/models/threshold.md`.
//!
//! The model is that of Choi, "An analysis of MMPP/D1,D2/1/B queue for traffic shaping of voice in ATM network". It is
//! solved and simulated as a case of [`General`], so this file holds only what describes it.

use super::general::{General, Threshold};
use crate::error::Result;
use crate::form::{Field, Node, Number, Unit};
use crate::queue::headlines::Outcomes;
use crate::queue::simulation::Simulation;
use crate::queue::{
    Cost, Description, Detail, LARGEST_SIZE, Measure, Model, Outline, Plot, Queue, Report, Station, deadline, entries,
    names, wait,
};
use crate::traffic::Map;
use crate::traffic::random::Random;
use serde_json::json;

pub const MODEL: Model = Model { name: "threshold", describe, read };

const PAIRS: Unit = Unit::Other("cell pairs");

struct CellDiscarding {
    queue: General,
    arrivals: Map,
    normal_service: f64,
    threshold: usize,
    capacity: usize,
    has_deadline: bool,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let arrivals = Map::read(&node.at("arrivals"))?;
    let normal_service = node.at("service").number();
    let threshold =
        Threshold { level: node.at("threshold").whole(), congested_service: node.at("congested_service").number() };
    let capacity = node.at("capacity").whole();
    Ok(Box::new(CellDiscarding {
        queue: General::with_threshold(node, arrivals.clone(), normal_service, threshold, capacity)?,
        arrivals,
        normal_service,
        threshold: threshold.level,
        capacity,
        has_deadline: deadline::read(node).is_some(),
    }))
}

impl CellDiscarding {
    fn headlines(&self) -> Vec<String> {
        let outcomes = Outcomes {
            can_wait: self.capacity > 1,
            can_block: true,
            can_abandon: false,
            has_deadline: self.has_deadline,
        };
        // No service starts in a full system, since a pair has just left.
        let can_congest = self.threshold + 1 < self.capacity;
        outcomes.headlines(if can_congest { names::CONGESTED_SHARE } else { "wait_p99" })
    }
}

impl Queue for CellDiscarding {
    fn outline(&self) -> Outline {
        let arrivals = &self.arrivals;
        let station = Station { threshold: Some(self.threshold), ..Station::new(1, Some(self.capacity)) };
        let is_poisson = arrivals.phases() == 1;
        Outline {
            notation: format!("{}/D₁,D₂/1/{}", arrivals.letters(), self.capacity),
            load: arrivals.rate() * self.normal_service,
            service_time: self.normal_service,
            counted: "packets",
            headlines: self.headlines(),
            equivalents: arrivals.equivalents("/arrivals").into_iter().collect(),
            smooth: if is_poisson { entries([]) } else { entries([("arrivals", json!({"rate": arrivals.rate()}))]) },
            ..Outline::of_station(station, vec!["Arrivals".into()])
        }
    }

    fn cost(&self, detail: Detail) -> Cost {
        self.queue.cost(detail)
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        self.queue.solve(detail)
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        self.queue.simulator(random)
    }

    fn saturation(&self, key: &str) -> Option<usize> {
        (key == "threshold").then_some(self.capacity)
    }

    /// The deadline only picks a point of the waiting time distribution. Nothing else is claimed: a longer queue is
    /// served faster, so sample paths can cross.
    fn is_monotone(&self, pointer: &str, _measure: &str) -> bool {
        pointer == "/answer_within"
    }
}

fn fields() -> Vec<Field> {
    let time = Number::POSITIVE.slider(0.05, 2.0);
    let size = Number::whole(1, LARGEST_SIZE);
    vec![
        Field::number("threshold", "Threshold", size.slider(1.0, 40.0), 5.0)
            .symbol("L")
            .unit(PAIRS)
            .help("A service is short if the system holds more than this when it starts, itself included."),
        Field::number("capacity", "Capacity", size.log_slider(1.0, 300.0), 20.0)
            .symbol("B")
            .unit(PAIRS)
            .help("The most in the system, counting the one in service.")
            .resource(),
        Field::group("arrivals", "Arrivals", Map::fields())
            .help("Pairs of a high-priority and a low-priority voice cell."),
        Field::number("service", "Normal service", time, 1.0)
            .symbol("D₁")
            .unit(Unit::Time)
            .help("The time to send both cells of a pair."),
        Field::number("congested_service", "Congested service", time, 0.5)
            .symbol("D₂")
            .unit(Unit::Time)
            .help("The time to send a pair whose low-priority cell is discarded."),
        deadline::field(),
        wait::field(),
    ]
}

fn measures() -> Vec<Measure> {
    let mut measures = vec![
        Measure::rare(names::LOSS, "Loss", "P(loss)", "Pairs that find the system full, over those offered."),
        wait::mean_measure(),
        Measure::rare(
            names::CONGESTED_SHARE,
            "Discarded share of served pairs",
            "",
            "Pairs that lose their low-priority cell, over those served.",
        ),
        Measure::utilization(),
        Measure::new(
            names::MEAN_IN_SYSTEM,
            "Mean in system",
            "E[N]",
            PAIRS,
            "At any time, the one in service included.",
        ),
        Measure::new(names::MEAN_IN_QUEUE, "Mean in queue", "Lq", PAIRS, "At any time, waiting."),
        Measure::new(
            names::MEAN_SOJOURN,
            "Mean time in system",
            "W",
            Unit::Time,
            "Wait plus service, over those accepted.",
        ),
        Measure::wait_probability("For a pair that is accepted."),
        Measure::empty_probability("The share of time with nothing in the system."),
    ];
    // A wait depends on later arrivals here, so the deadline's measures need the whole waiting time distribution.
    measures.extend(deadline::measures().into_iter().map(|measure| Measure { needs_distributions: true, ..measure }));
    measures.extend(Measure::spread(names::WAIT, "Wait", Unit::Time));
    measures
}

fn describe() -> Description {
    let occupancy = [("in_system", "At any time"), ("left_by_departure", "Left by a departure")];
    Description {
        fields: fields(),
        measures: measures(),
        plots: vec![Plot::mass("Queue", "In the system", PAIRS, &occupancy), wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: false,
        about: include_str!("about.json"),
    }
}
