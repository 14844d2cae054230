//! The fields, measures and charts of the trains model.

use crate::form::quantity::Dimension;
use crate::form::{Field, Number, Unit, Variant};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Plot, horizon_field};

const PACKETS: Unit = Unit::Other("packets");

pub fn describe() -> Description {
    let plots = vec![
        Plot::mass("Overflow", "Buffer x", PACKETS, &[("overflow", "Overflow")]).curve("P(queue > x)").log(),
        Plot::mass("Queue", "In the system", PACKETS, &[("in_system", "At the end of a slot")]),
        Plot::mass("Delay", "Delay", Unit::Slots, &[("delay", "Delay")]),
        Plot::mass("Arrivals", "Arrivals in a slot", PACKETS, &[("arrivals", "Arrivals")]),
    ];
    Description {
        fields: fields(),
        measures: measures(),
        plots,
        time: Unit::Slots,
        occupancy: "in_system",
        has_transient: true,
        about: include_str!("about.json"),
    }
}

fn fields() -> Vec<Field> {
    let load = Field::number("load", "Load", Number::real(1e-15, 1e6).slider(0.05, 0.98), 0.8)
        .symbol("ρ")
        .dimension(Dimension::Load)
        .help("Packets per slot on all links together. It must be below 1.");
    let start =
        Field::number("start_probability", "Start probability", Number::real(1e-20, 1.0).log_slider(1e-4, 0.5), 0.01)
            .symbol("q")
            .help("The probability that an idle link starts a train in a slot.");
    vec![
        Field::one_of("Intensity", vec![Variant::of(load), Variant::of(start)]),
        Field::number("train_length", "Train length", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 256.0), 8.0)
            .symbol("m")
            .unit(PACKETS)
            .help("A train sends one packet in each of m slots in a row."),
        Field::number("links", "Links", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 256.0), 5.0)
            .symbol("N")
            .help("Input links, each as fast as the output."),
        Field::number("buffer", "Buffer", Number::whole(0, LARGEST_SIZE).log_slider(1.0, 2000.0), 100.0)
            .symbol("S")
            .unit(PACKETS)
            .help("The queue is unlimited. Overflow is the probability that it holds more than this.")
            .optional("none")
            .resource(),
        horizon_field(PACKETS, "How far the distributions are listed."),
    ]
}

fn measures() -> Vec<Measure> {
    let variance = Measure::new(
        names::IN_SYSTEM_VARIANCE,
        "Variance in system",
        "",
        Unit::None,
        "Of the queue at the end of a slot.",
    );
    let scalars = vec![
        Measure::new(
            names::MEAN_DELAY,
            "Mean delay with service",
            "E[d]",
            Unit::Slots,
            "From the end of the slot of arrival to the end of sending.",
        ),
        Measure::rare(
            names::OVERFLOW_PROBABILITY,
            "Overflow",
            "P(l > S)",
            "The probability that the unlimited queue is longer than the buffer. It is not a share of packets lost.",
        ),
        Measure::new(names::MEAN_IN_SYSTEM, "Mean in system", "E[l]", PACKETS, "At the end of a slot."),
        Measure::new(
            names::MEAN_IN_QUEUE,
            "Mean in queue",
            "Lq",
            PACKETS,
            "At the end of a slot, behind the next to be sent.",
        ),
        Measure::new(names::MEAN_WAIT, "Mean wait", "Wq", Unit::Slots, "The delay less the slot of sending."),
        Measure::wait_probability("The probability that a packet is not sent in the slot after its arrival."),
        Measure::empty_probability("The share of slots that end with nothing in the system."),
        Measure { needs_distributions: true, ..variance },
        Measure::new(
            names::DECAY_RATE,
            "Tail decay rate",
            "η",
            Unit::Other("per packet"),
            "Far out, P(l > x) falls as exp(−η x).",
        ),
        Measure::new(
            names::LOAD,
            "Load",
            "ρ",
            Unit::None,
            "Packets per slot, and the share of slots in which one is sent.",
        ),
        Measure::share(
            names::START_PROBABILITY,
            "Start probability",
            "q",
            "The probability that an idle link starts a train.",
        ),
    ];
    [scalars, Measure::spread("delay", "Delay", Unit::Slots)].concat()
}
