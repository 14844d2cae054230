//! The fields, measures and charts of the tagged model.

use crate::form::{Field, Number, Unit};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Plot, horizon_field};
use crate::traffic::{Batch, Mmbp};

const PACKETS: Unit = Unit::Other("packets");

pub fn describe() -> Description {
    Description {
        fields: fields(),
        measures: measures(),
        plots: plots(),
        time: Unit::Slots,
        occupancy: "in_system",
        has_transient: true,
        about: include_str!("about.json"),
    }
}

pub fn source_field() -> Field {
    Field::group("tagged", "Tagged stream", Mmbp::fields())
        .help("The stream whose loss, delay and departures are measured.")
}

fn fields() -> Vec<Field> {
    let horizon = horizon_field(Unit::Slots, "The longest interarrival and interdeparture time that is listed.");
    [vec![source_field()], link_fields(), vec![horizon]].concat()
}

/// The fields of one link, which each hop of a path has too.
pub fn link_fields() -> Vec<Field> {
    vec![
        Field::number("buffer", "Buffer", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 300.0), 16.0)
            .symbol("K")
            .resource()
            .unit(PACKETS)
            .help("Waiting places. The packet in service is not counted, so the system holds K + 1."),
        Field::number("service_slots", "Service time", Number::whole(1, 10_000).slider(1.0, 10.0), 3.0)
            .symbol("N")
            .unit(Unit::Slots)
            .help("The slots it takes to send one packet. A link rate such as \"100 Mbit/s\" works too."),
        Field::group("background", "Background", Mmbp::batch_fields())
            .help("All other traffic, as one stream of batches.")
            .optional("none"),
        Field::group("batch", "Background batches", Batch::fields())
            .help("Packets in one background arrival.")
            .optional("single packets"),
    ]
}

fn measures() -> Vec<Measure> {
    let scalars = vec![
        Measure::rare(names::LOSS, "Tagged loss", "P(loss)", "Tagged packets lost, over those offered."),
        Measure::new(
            names::MEAN_DELAY,
            "Mean delay with service",
            "E[w]",
            Unit::Slots,
            "From the slot of arrival to that of departure, both counted.",
        ),
        Measure::utilization(),
        Measure::rare(names::BACKGROUND_LOSS, "Background loss", "", "Background packets lost, over those offered."),
        Measure::new(
            names::MEAN_WAIT,
            "Mean wait",
            "E[U]",
            Unit::Slots,
            "The unfinished work that an accepted tagged packet finds.",
        ),
        Measure::new(
            names::MEAN_IN_SYSTEM,
            "Mean in system",
            "L",
            PACKETS,
            "At the start of a slot, the one in service included.",
        ),
        Measure::new(
            names::MEAN_IN_QUEUE,
            "Mean in queue",
            "Lq",
            PACKETS,
            "The packets of both streams that are waiting at the start of a slot.",
        ),
        Measure::wait_probability("The probability that an accepted tagged packet finds unfinished work."),
        Measure::empty_probability("The share of slots that start with nothing in the system."),
        Measure::new(
            names::DEPARTURE_MEAN,
            "Mean interdeparture time",
            "E[T]",
            Unit::Slots,
            "The time between two tagged departures.",
        ),
        Measure::new(
            names::DEPARTURE_SCV,
            "Departure burstiness",
            "c²",
            Unit::None,
            "The squared coefficient of variation of the interdeparture times.",
        ),
        Measure::new(
            names::DEPARTURE_CORRELATION,
            "Departure correlation",
            "ψ₁",
            Unit::None,
            "The lag-1 autocorrelation of the interdeparture times.",
        ),
    ];
    [scalars, Measure::spread("delay", "Delay", Unit::Slots), Measure::spread(names::WAIT, "Wait", Unit::Slots)]
        .concat()
}

fn plots() -> Vec<Plot> {
    let by_lag = [("departure_autocorrelation", "Departures"), ("arrival_autocorrelation", "Arrivals")];
    vec![
        Plot::mass(
            "Queue",
            "In the system",
            PACKETS,
            &[("in_system", "At any slot"), ("seen_by_arrival", "Seen by a tagged arrival")],
        ),
        Plot::mass("Delay", "Delay", Unit::Slots, &[("delay", "Delay")]),
        Plot::mass("Wait", "Wait", Unit::Slots, &[(names::WAIT, "Wait")]),
        Plot::mass(
            "Interdeparture times",
            "Time between tagged packets",
            Unit::Slots,
            &[("interdeparture", "Departures"), ("interarrival", "Arrivals")],
        )
        .log(),
        Plot::mass("Autocorrelation", "Lag", PACKETS, &by_lag).curve("Correlation of times between packets"),
    ]
}
