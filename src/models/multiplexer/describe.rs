//! The fields, measures and charts of the multiplexer model.

use super::Method;
use crate::form::{Field, Kind, Number, Unit};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Plot};
use crate::traffic::Source;

const CELLS: Unit = Unit::Other("cells");
const MOST_GROUPS: usize = 64;

pub fn describe() -> Description {
    let by_state = |title, name| Plot::mass(title, "Superposed state", Unit::None, &[(name, title)]);
    let plots = vec![
        Plot::mass("Queue", "In the queue", CELLS, &[("in_queue", "At the start of a slot")]).log(),
        Plot::mass("Delay", "Delay", Unit::Slots, &[("delay", "Delay")]),
        by_state("Visits", "superposed_visits"),
        Plot { y_label: "Mean sojourn (slots)", ..by_state("Mean sojourns", "superposed_mean_sojourns") },
        Plot::mass(
            "Sojourn distribution",
            "Sojourn",
            Unit::Slots,
            &[("superposed_sojourn", "Sojourn in the chosen state")],
        ),
    ];
    Description {
        fields: fields(),
        measures: measures(),
        plots,
        time: Unit::Slots,
        occupancy: "in_queue",
        has_transient: false,
        about: include_str!("about.json"),
    }
}

fn fields() -> Vec<Field> {
    let count = Field::number("count", "Number of sources", Number::whole(1, 10_000).slider(1.0, 32.0), 1.0)
        .symbol("N")
        .help("Independent sources of this kind.")
        .optional("1");
    let superposed_state = |key, label, help, absent| {
        Field::number(key, label, Number::whole(0, LARGEST_SIZE).slider(0.0, 35.0), 0.0)
            .help(help)
            .optional(absent)
            .advanced()
    };
    vec![
        Field::number("capacity", "Capacity", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 500.0), 40.0)
            .symbol("B")
            .unit(CELLS)
            .help("The most in the system, counting those in service.")
            .resource(),
        Field::new(
            "sources",
            "Sources",
            Kind::List { item: "Source", most: MOST_GROUPS, is_in_line: false, fields: vec![count, Source::field()] },
        ),
        Field::number("servers", "Servers", Number::whole(1, LARGEST_SIZE).slider(1.0, 10.0), 1.0)
            .symbol("S")
            .help("Each sends one cell in a slot.")
            .resource(),
        Field::new(
            "method",
            "Method",
            Kind::Choice { options: Method::ALL.map(|method| (method.name(), method.label())).into() },
        )
        .help("Superposition and aggregation are the paper's approximations.")
        .initial(r#""exact""#)
        .optional("the first that fits"),
        superposed_state(
            "sojourn_from",
            "Sojourn distribution of state",
            "With an approximation: the superposed state whose sojourn distribution is shown.",
            "0",
        ),
        superposed_state(
            "sojourn_to",
            "On the way to state",
            "Only the sojourns that end in this superposed state.",
            "any",
        ),
    ]
}

fn measures() -> Vec<Measure> {
    let scalars = vec![
        Measure::rare(names::LOSS, "Loss", "P(loss)", "Cells lost, over those offered."),
        Measure::new(
            names::MEAN_IN_QUEUE,
            "Mean in queue",
            "E[n]",
            CELLS,
            "At the start of a slot, before its arrivals.",
        ),
        Measure::new(
            names::LOAD,
            "Load",
            "ρ",
            Unit::None,
            "Cells per slot and server, as this method's arrival process has it.",
        ),
        Measure::utilization(),
        Measure::rare(
            names::FULL_PROBABILITY,
            "Full buffer",
            "π(B − S)",
            "The probability that a slot starts with the longest possible queue.",
        ),
        Measure::new(
            names::MEAN_DELAY,
            "Mean delay with service",
            "E[d]",
            Unit::Slots,
            "Slots in the system, that of sending included.",
        ),
        Measure::new(
            names::MEAN_IN_SYSTEM,
            "Mean in system",
            "L",
            CELLS,
            "After a slot's arrivals, those being sent included.",
        ),
        Measure::new(names::MEAN_WAIT, "Mean wait", "Wq", Unit::Slots, "The delay less the slot of sending."),
        Measure::wait_probability("The probability that an accepted cell is not sent in the slot of its arrival."),
        Measure::empty_probability("The share of slots in which no cell waits, arrives or is sent."),
    ];
    [scalars, Measure::spread("delay", "Delay", Unit::Slots)].concat()
}

/// The name of the result for the correlation of the group of sources at `index`.
pub fn correlation_name(index: usize) -> String {
    format!("source_{}_correlation", index + 1)
}

pub fn correlation(index: usize) -> Measure {
    let label = format!("Correlation of source {}", index + 1);
    let help = "The lag-1 autocorrelation of an on/off source's interarrival times.";
    Measure::new(&correlation_name(index), &label, "φ₁", Unit::None, help)
}
