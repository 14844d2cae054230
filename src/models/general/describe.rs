//! The fields, measures and charts of `general` and `single-server`.

use super::Family;
use crate::form::{Field, Kind, Number, Unit, Variant};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Plot, deadline, horizon_field, wait};
use crate::traffic::distribution::Wording;
use crate::traffic::{Batch, Distribution, Map};

fn arrival_fields() -> Vec<Field> {
    let gaps = Distribution::fields(&Wording { time: "Gap", mean: "Mean gap", symbol: "E[A]" });
    let mut fields = Map::fields();
    if let Kind::OneOf { variants } = &mut fields[0].kind {
        variants.insert(1, Variant::of(Field::group("gaps", "Interarrival distribution", gaps)));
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

pub fn describe(family: Family) -> Description {
    let counted = Unit::Other(family.counted());
    let size = Number::whole(1, LARGEST_SIZE);
    let servers = Field::number("servers", "Servers", size.log_slider(1.0, 100.0), 1.0)
        .symbol("c")
        .help("Alike, and fed by one queue.")
        .optional("1")
        .resource();
    let methods = vec![("exact", "Exact"), ("kingman", "Kingman"), ("allen_cunneen", "Allen and Cunneen")];
    let fields = [
        Some(
            Field::group("arrivals", "Arrivals", arrival_fields())
                .help("Poisson, independent gaps of any distribution, or a rate that follows a hidden phase."),
        ),
        Some(
            Field::group("service", "Service", Distribution::fields(&Wording::SERVICE))
                .help("The distribution of one service time."),
        ),
        (family == Family::Customers).then_some(servers),
        Some(limit_field(counted)),
        Some(deadline::field()),
        Some(
            Field::group("batch", "Batches", Batch::fields())
                .help("Each arrival brings a batch, which is accepted as far as it fits.")
                .optional("one at a time"),
        ),
        Some(
            Field::new("method", "Method", Kind::Choice { options: methods })
                .help("The two formulas estimate the mean wait of an unlimited queue from two moments.")
                .optional("exact, else simulated")
                .advanced(),
        ),
        Some(wait::field()),
        Some(horizon_field(counted, "How far the occupancy of an unlimited queue is listed.")),
    ];
    let measures = vec![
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
    Description {
        fields: fields.into_iter().flatten().collect(),
        measures: [measures, deadline::measures(), Measure::spread(names::WAIT, "Wait", Unit::Time)].concat(),
        plots: vec![Plot::mass("Queue", "In the system", counted, &[("in_system", "At any time")]), wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: false,
        about: include_str!("about.json"),
    }
}
