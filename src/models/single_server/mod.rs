//! MAP/G/1/K, with M/D/1 and M/G/1 as special cases. See `docs/models/single-server.md`.

pub mod engine;

use crate::error::Result;
use crate::form::{Field, Node, Number, Unit, Variant};
use crate::queue::{Description, LARGEST_SIZE, Measure, Model, Plot, Queue, deadline, horizon_field, wait};
use crate::traffic::{Map, PhaseType};
use engine::{MapQueue, Service};

pub const MODEL: Model = Model { name: "single-server", describe, read };

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let law = node.at("service");
    let moments = PhaseType::read_moments(&law)?;
    let fixed = law.get("deterministic").map(|time| time.number());
    let (service, service_name) = match (fixed, moments) {
        (Some(time), _) | (_, Some((time, 0.0))) => (Service::fixed(time), "D".into()),
        (_, Some((mean, scv))) => (Service::Phased(PhaseType::of_moments(mean, scv)), "G".into()),
        _ => {
            let service = PhaseType::read(&law)?;
            let family = if law.get("erlang").is_some() {
                "E"
            } else if law.get("hyperexponential").is_some() {
                "H"
            } else {
                "PH"
            };
            let name = if service.phases() == 1 { "M".into() } else { format!("{family}{}", service.phases()) };
            (Service::Phased(service), name)
        }
    };
    Ok(Box::new(MapQueue {
        arrivals: Map::read(&node.at("arrivals"))?,
        service,
        capacity: node.get("capacity").map(|capacity| capacity.whole()),
        horizon: node.get("horizon").map_or(200, |horizon| horizon.whole()),
        wait_at: wait::read(node)?,
        answer_within: deadline::read(node),
        service_name,
        has_assumed_shape: moments.is_some_and(|(_, scv)| scv > 0.0),
    }))
}

fn describe() -> Description {
    let packets = Unit::Other("packets");
    let fixed = Field::number("deterministic", "Service time", Number::POSITIVE.slider(0.05, 2.0), 1.0)
        .symbol("D")
        .unit(Unit::Time)
        .help("The same for every packet.");
    let laws = [vec![Variant::new("Fixed (D)", vec![fixed])], PhaseType::variants()].concat();
    let fields = vec![
        Field::group("arrivals", "Arrivals", Map::fields())
            .help("A Poisson stream, or one whose rate follows a hidden phase."),
        Field::group("service", "Service", vec![Field::one_of("Law", laws)]).help("The law of one service time."),
        Field::number("capacity", "Capacity", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 500.0), 20.0)
            .symbol("K")
            .unit(packets)
            .help("The most in the system, counting the one in service.")
            .optional("unlimited")
            .resource(),
        deadline::field(),
        wait::field(),
        horizon_field(packets, "How far the occupancy of an unlimited queue is listed."),
    ];
    let measures = vec![
        Measure::rare("loss", "Loss", "P(loss)", "Arrivals that find the system full, over those offered."),
        wait::mean_measure(),
        Measure::utilization(),
        Measure::new("mean_in_system", "Mean in system", "L", packets, "At any time, the one in service included."),
        Measure::new("mean_in_queue", "Mean in queue", "Lq", packets, "At any time, waiting."),
        Measure::new("mean_sojourn", "Mean sojourn", "W", Unit::Time, "The time in the system of those accepted."),
        Measure::wait_probability("For an arrival that is accepted."),
        Measure::empty_probability("The share of time with nothing in the system."),
    ];
    Description {
        fields,
        measures: [measures, deadline::measures(), Measure::spread("wait", "Wait", Unit::Time)].concat(),
        plots: vec![Plot::mass("Queue", "In the system", packets, &[("in_system", "At any time")]), wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: false,
        about: include_str!("about.json"),
    }
}
