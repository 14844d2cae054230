//! Cell discarding: MMPP/D1,D2/1/B. See `docs/models/threshold.md`.

use crate::error::Result;
use crate::form::{Field, Node, Number, Unit};
use crate::models::general::map_queue::{FixedService, MapQueue, Service};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Model, Plot, Queue, deadline, wait};
use crate::traffic::Map;

pub const MODEL: Model = Model { name: "threshold", describe, read };

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let (normal, congested) = (node.at("service").number(), node.at("congested_service").number());
    let capacity = node.at("capacity").whole();
    Ok(Box::new(MapQueue {
        arrivals: Map::read(&node.at("arrivals"))?,
        service: Service::Fixed(FixedService { normal, congested, threshold: Some(node.at("threshold").whole()) }),
        capacity: Some(capacity),
        horizon: capacity,
        wait_at: wait::read(node)?,
        answer_within: deadline::read(node),
    }))
}

fn describe() -> Description {
    let pairs = Unit::Other("cell pairs");
    let (time, size) = (Number::POSITIVE.slider(0.05, 2.0), Number::whole(1, LARGEST_SIZE));
    let fields = vec![
        Field::number("threshold", "Threshold", size.slider(1.0, 40.0), 5.0)
            .symbol("L")
            .unit(pairs)
            .help("A service is short if the system holds more than this when it starts, itself included."),
        Field::number("capacity", "Capacity", size.log_slider(1.0, 300.0), 20.0)
            .symbol("B")
            .unit(pairs)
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
    ];
    let measures = vec![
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
            pairs,
            "At any time, the one in service included.",
        ),
        Measure::new(names::MEAN_IN_QUEUE, "Mean in queue", "Lq", pairs, "At any time, waiting."),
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
    let by_deadline = deadline::measures().into_iter().map(|measure| Measure { needs_distributions: true, ..measure });
    let occupancy = [("in_system", "At any time"), ("left_by_departure", "Left by a departure")];
    Description {
        fields,
        measures: [measures, by_deadline.collect(), Measure::spread(names::WAIT, "Wait", Unit::Time)].concat(),
        plots: vec![Plot::mass("Queue", "In the system", pairs, &occupancy), wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: false,
        about: include_str!("about.json"),
    }
}
