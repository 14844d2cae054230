//! The fields, measures and charts of `general` and `single-server`.

use super::Family;
use crate::form::{Field, Kind, Number, Unit, Variant};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Plot, deadline, horizon_field, wait};
use crate::traffic::distribution::Wording;
use crate::traffic::{Batch, Distribution, Map};

fn arrival_fields() -> Vec<Field> {
    let wording = Wording { time: "Interarrival time", mean: "Mean interarrival time", symbol: "E[A]" };
    let renewal = Field::group("gaps", "Interarrival distribution", Distribution::fields(&wording));
    let mut fields = Map::fields();
    if let Kind::OneOf { variants } = &mut fields[0].kind {
        // It comes right after Poisson arrivals.
        variants.insert(1, Variant::of(renewal));
    }
    fields
}

fn limit_field(counted: Unit) -> Field {
    let capacity = Field::number("capacity", "Capacity", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 500.0), 20.0)
        .symbol("K")
        .help("The most in the system, counting those in service.");
    let room = Field::number("waiting_room", "Waiting room", Number::whole(0, LARGEST_SIZE).slider(0.0, 50.0), 5.0)
        .symbol("K − c")
        .help("Places to wait, not counting those in service.");
    let limit = |field: Field| Variant::of(field.unit(counted).optional("unlimited").resource());
    Field::one_of("Limit", vec![limit(capacity), limit(room)])
}

fn servers_field() -> Field {
    Field::number("servers", "Servers", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 100.0), 1.0)
        .symbol("c")
        .help("Identical, and fed by one queue.")
        .optional("1")
        .resource()
}

fn method_field() -> Field {
    let options = vec![("exact", "Exact"), ("kingman", "Kingman"), ("allen_cunneen", "Allen and Cunneen")];
    Field::new("method", "Method", Kind::Choice { options })
        .help("The two formulas estimate the mean wait of an unlimited queue from two moments.")
        .optional("exact, else simulated")
        .advanced()
}

fn fields(family: Family, counted: Unit) -> Vec<Field> {
    let mut fields = vec![
        Field::group("arrivals", "Arrivals", arrival_fields()).help(
            "Poisson, independent interarrival times of any distribution, or a rate that follows a hidden phase.",
        ),
        Field::group("service", "Service", Distribution::fields(&Wording::SERVICE))
            .help("The distribution of one service time."),
    ];
    if family == Family::Customers {
        fields.push(servers_field());
    }
    fields.extend([
        limit_field(counted),
        deadline::field(),
        Field::group("batch", "Batches", Batch::fields())
            .help("Each arrival brings a batch, which is accepted as far as it fits.")
            .optional("one at a time"),
        method_field(),
        wait::field(),
        horizon_field(counted, "How far the occupancy of an unlimited queue is listed."),
    ]);
    fields
}

fn measures(counted: Unit) -> Vec<Measure> {
    let mut measures = vec![
        Measure::rare(names::LOSS, "Loss", "P(loss)", "Arrivals that find the system full, over those offered."),
        wait::mean_measure(),
        Measure::utilization(),
        Measure::new(names::MEAN_IN_SYSTEM, "Mean in system", "L", counted, "At any time, those in service included."),
        Measure::new(names::MEAN_IN_QUEUE, "Mean in queue", "Lq", counted, "At any time, waiting."),
        Measure::new(
            names::MEAN_SOJOURN,
            "Mean time in system",
            "W",
            Unit::Time,
            "Wait plus service, over those accepted.",
        ),
        Measure::wait_probability("For an arrival that is accepted."),
        Measure::empty_probability("The share of time with nothing in the system."),
    ];
    measures.extend(deadline::measures());
    measures.extend(Measure::spread(names::WAIT, "Wait", Unit::Time));
    measures
}

pub fn describe(family: Family) -> Description {
    let counted = Unit::Other(family.counted());
    Description {
        fields: fields(family, counted),
        measures: measures(counted),
        plots: vec![Plot::mass("Queue", "In the system", counted, &[("in_system", "At any time")]), wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: false,
        about: include_str!("about.json"),
    }
}
