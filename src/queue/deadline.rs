//! A time within which service should start: the `answer_within` field, and the two measures that it gives.

use super::description::Given;
use super::{Measure, Report};
use crate::form::{Field, Node, Number, Unit};
use crate::markov::vector::SMALLEST;
use crate::queue::names;

pub fn field() -> Field {
    Field::number("answer_within", "Answer within", Number::real(0.0, 1e15).slider(0.0, 10.0), 1.0)
        .symbol("t")
        .unit(Unit::Time)
        .help("The longest wait that counts as good service, the service time excluded. It gives the service level and P(wait > t).")
        .optional("no target")
        .resource()
}

pub fn read(node: &Node) -> Option<f64> {
    node.get("answer_within").map(|time| time.number())
}

pub fn measures() -> Vec<Measure> {
    let given = |label| Some(Given { field: "/answer_within", label });
    let level = "Arrivals whose service starts within t, over all arrivals. Those lost or abandoning count against it.";
    let late = "Those who wait in the queue for longer than t, service excluded, over those accepted.";
    vec![
        Measure {
            higher_is_better: true,
            given: given("Service starts within {}"),
            ..Measure::share(names::SERVICE_LEVEL, "Service level", "SL", level)
        },
        Measure {
            given: given("Waits over {}"),
            ..Measure::rare(names::LATE_PROBABILITY, "Chance of a long wait", "P(wait > t)", late)
        },
    ]
}

/// Sets both measures. `late` is `P(wait > t)` among those accepted.
pub fn report(report: &mut Report, service_level: f64, late: f64) {
    for (name, share) in [(names::SERVICE_LEVEL, service_level), (names::LATE_PROBABILITY, late)] {
        report.set(name, if share < SMALLEST { 0.0 } else { share.clamp(0.0, 1.0) });
    }
}
