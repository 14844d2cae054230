//! The fields, measures and charts of the multi-server model.

use crate::form::{Field, Number, Unit, Variant};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Plot, deadline, horizon_field, wait};

const CUSTOMERS: Unit = Unit::Other("customers");

pub fn describe() -> Description {
    Description {
        fields: fields(),
        measures: measures(),
        plots: vec![Plot::mass("Queue", "In the system", CUSTOMERS, &[("in_system", "At any time")]), wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: true,
        about: include_str!("about.json"),
    }
}

fn fields() -> Vec<Field> {
    let rate = Number::POSITIVE.log_slider(0.01, 100.0);
    let size = Number::whole(1, LARGEST_SIZE).log_slider(1.0, 200.0);
    let capacity = Field::number("capacity", "Capacity", size, 20.0)
        .symbol("K")
        .help("The most in the system, counting those in service.");
    let room = Field::number("waiting_room", "Waiting room", Number::whole(0, LARGEST_SIZE).slider(0.0, 50.0), 5.0)
        .symbol("K − c")
        .help("Places to wait, not counting those in service.");
    let limit = |field: Field| Variant::of(field.unit(CUSTOMERS).optional("unlimited").resource());
    vec![
        Field::number("arrival_rate", "Arrival rate", rate, 0.8)
            .symbol("λ")
            .unit(Unit::PerTime)
            .help("How often they come. \"5 an hour\" or a mean interarrival time such as \"12 min\" work too."),
        Field::number("service_rate", "Service rate", rate, 1.0)
            .symbol("μ")
            .unit(Unit::PerTime)
            .help("Of one server. A mean time such as \"10 min\" works too.")
            .resource(),
        Field::number("servers", "Servers", size, 1.0).symbol("c").help("They share one queue.").resource(),
        Field::one_of("Limit", vec![limit(capacity), limit(room)]),
        Field::number("population", "Population", size, 20.0)
            .symbol("M")
            .unit(CUSTOMERS)
            .help("Only those outside the system can arrive, each at the arrival rate.")
            .optional("unlimited"),
        Field::number("patience_rate", "Abandonment rate", Number::real(0.0, 1e15).log_slider(0.01, 100.0), 0.5)
            .symbol("θ")
            .unit(Unit::PerTime)
            .asked_as_time("Mean patience")
            .help("A waiting customer abandons after a mean time 1/θ. A time or a rate such as \"6 per hour\" works.")
            .optional("never abandons"),
        deadline::field(),
        wait::field(),
        horizon_field(CUSTOMERS, "How far the distribution of an unlimited queue is listed."),
    ]
}

fn measures() -> Vec<Measure> {
    let main_measures = vec![
        wait::mean_measure(),
        Measure::wait_probability("For a customer who is accepted."),
        Measure::rare(
            names::LOSS,
            "Loss",
            "P(loss)",
            "Customers blocked, over those offered. Abandonment is not counted.",
        ),
        Measure::utilization(),
        Measure::rare(names::ABANDONMENT, "Abandonment", "P(ab)", "Customers who abandon, over those offered."),
        Measure::new(
            names::MEAN_IN_SYSTEM,
            "Mean in system",
            "L",
            CUSTOMERS,
            "At any time, those in service included.",
        ),
        Measure::new(names::MEAN_IN_QUEUE, "Mean in queue", "Lq", CUSTOMERS, "At any time, waiting."),
        Measure {
            higher_is_better: true,
            ..Measure::new(
                names::MEAN_OUTSIDE,
                "Mean outside",
                "M − L",
                CUSTOMERS,
                "Of a population, those not in the system.",
            )
        },
        Measure::new(
            names::MEAN_SOJOURN,
            "Mean time in system",
            "W",
            Unit::Time,
            "Wait plus service, over all who are accepted, even if they later abandon.",
        ),
        Measure::new(
            names::ACCEPTED_RATE,
            "Accepted rate",
            "λa",
            Unit::PerTime,
            "Customers who get in, even if they later abandon.",
        ),
        Measure::empty_probability("The share of time with nobody in the system."),
    ];
    [main_measures, deadline::measures(), Measure::spread(names::WAIT, "Wait", Unit::Time)].concat()
}
