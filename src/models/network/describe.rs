//! The fields, measures and charts of `network`.

use super::{MOST_CLASSES, MOST_STATIONS, Network};
use crate::form::{Along, Field, Kind, Number, Unit, Variant};
use crate::queue::description::PlotKind;
use crate::queue::names;
use crate::queue::{Beside, Description, LARGEST_SIZE, Measure, Plot, Results};

const MADE_UP_ROUTING: &str = "Many routings give the same visits. If this class was given by visits, the routing shown is one of them: check it.";

const JOBS: Unit = Unit::Other("jobs");

fn by_station(key: &'static str, label: &'static str, kind: Kind, fill: f64) -> Field {
    Field {
        along: Some(Along { list: "/stations", fill, allows_one: false }),
        ..Field::new(key, label, kind).initial("[]")
    }
}

fn class_fields() -> Vec<Field> {
    let amounts = |high| Kind::Numbers(Number::real(0.0, 1e15).slider(0.0, high));
    let population =
        Field::number("population", "Population", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 200.0), 5.0)
            .symbol("N")
            .unit(JOBS)
            .dimension(crate::form::quantity::Dimension::Count)
            .help("They go round for ever.");
    let rate = Field::number("arrival_rate", "Arrival rate", Number::POSITIVE.slider(0.01, 2.0), 0.1)
        .symbol("λ")
        .unit(Unit::PerTime)
        .help("From outside, into the network as a whole.");
    let arrivals = by_station("arrivals", "Arrivals from outside", amounts(2.0), 0.0).symbol("γ").unit(Unit::PerTime);
    let visits = by_station("visits", "Visits", amounts(5.0), 1.0)
        .symbol("V")
        .help("The mean number for one job, or in one cycle.");
    let routing = |help| by_station("routing", "Routing", Kind::Matrix(Number::PROBABILITY), 0.0).help(help);
    let scv = |key, label, help| Field {
        along: Some(Along { list: "/stations", fill: 1.0, allows_one: true }),
        ..Field::new(key, label, Kind::Numbers(Number::real(0.0, 1e6)))
            .symbol("c²")
            .help(help)
            .initial("[1]")
            .optional("1")
            .advanced()
    };
    let variants = vec![
        Variant::new("Closed, by visits", vec![population.clone(), visits.clone()]),
        Variant::new(
            "Closed, by routing",
            vec![population, routing("The chance of going from a row to a column. Each row in use sums to 1.")],
        )
        .remark(MADE_UP_ROUTING),
        Variant::new("Open, by visits", vec![rate, visits]),
        Variant::new(
            "Open, by routing",
            vec![arrivals, routing("The chance of going from a row to a column. What a row lacks of 1 leaves.")],
        )
        .remark(MADE_UP_ROUTING),
    ];
    vec![
        Field::name(),
        Field::one_of("Kind of class", variants),
        by_station("service", "Mean service", amounts(2.0), 1.0).symbol("S").unit(Unit::Time).help("For one visit."),
        scv("service_scv", "Service variability", "One number, or one for each station. 1 is exponential."),
        scv(
            "arrival_scv",
            "Arrival variability",
            "Of the gaps from outside: one number, or one for each station. 1 is Poisson.",
        ),
    ]
}

pub fn describe() -> Description {
    let kinds = vec![("shared", "Processor sharing"), ("delay", "Delay, no queue")];
    let station = vec![
        Field::name(),
        Field::new("kind", "Kind", Kind::Choice { options: kinds }).optional("First come, first served"),
        Field::number("servers", "Servers", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 100.0), 1.0)
            .optional("1")
            .resource(),
    ];
    let list = |item, most, fields| Kind::List { item, most, is_in_line: false, fields };
    let fields = vec![
        Field::new("classes", "Classes", list("Class", MOST_CLASSES, class_fields())),
        Field::new("stations", "Stations", list("Station", MOST_STATIONS, station)),
        Field::new(
            "method",
            "Method",
            Kind::Choice { options: vec![("exact", "Exact"), ("approximate", "Schweitzer or Whitt")] },
        )
        .help("The approximation is Schweitzer's if there is a closed class, and Whitt's if not.")
        .optional("exact if it applies")
        .advanced(),
    ];
    let measures = vec![
        throughput("Throughput", "Jobs and cycles completed, in all classes."),
        Measure::new(names::MEAN_SOJOURN, "Mean time in system", "W", Unit::Time, "For one job, or one cycle."),
        Measure::new(
            names::MEAN_RESPONSE,
            "Mean response outside delay stations",
            "R",
            Unit::Time,
            "The sojourn without the time at delay stations.",
        ),
        Measure::new(names::MEAN_IN_SYSTEM, "Mean in system", "L", JOBS, "At all stations together."),
        Measure {
            is_of_bottleneck: true,
            ..Measure::share(
                names::BOTTLENECK_UTILIZATION,
                "Bottleneck's utilization",
                "U",
                "The highest of any station.",
            )
        },
    ];
    Description {
        fields,
        measures,
        plots: Vec::new(),
        time: Unit::Time,
        occupancy: "at_bottleneck",
        has_transient: false,
        about: include_str!("about.json"),
    }
}

fn throughput(label: &str, help: &'static str) -> Measure {
    Measure { higher_is_better: true, ..Measure::new(names::THROUGHPUT, label, "X", Unit::PerTime, help) }
}

pub fn scenario_results(model: &Network) -> Results {
    let stations: Vec<&str> = model.stations.iter().map(|station| station.name.as_str()).collect();
    let classes: Vec<&str> = model.classes.iter().map(|class| class.name.as_str()).collect();
    let of_station = [
        Measure::share(
            names::UTILIZATION,
            names::UTILIZATION,
            "",
            "The share of time that each server is busy, on average.",
        ),
        Measure { symbol: "", ..throughput(names::THROUGHPUT, "Visits completed.") },
        Measure::new(names::MEAN_NUMBER, "mean number", "", JOBS, "At any time, those in service included."),
        Measure::new(names::MEAN_SOJOURN, "mean time per visit", "", Unit::Time, "Wait plus service."),
    ];
    let of_class = [
        Measure { symbol: "", ..throughput(names::THROUGHPUT, "Jobs or cycles completed.") },
        Measure::new(names::MEAN_SOJOURN, "mean time in system", "", Unit::Time, "For one job, or one cycle."),
        Measure::new(
            names::MEAN_RESPONSE,
            "mean response outside delay stations",
            "",
            Unit::Time,
            "The sojourn without the time at delay stations.",
        ),
    ];
    let mut measures = Vec::new();
    for (kind, names, each) in [("station", &stations, &of_station[..]), ("class", &classes, &of_class)] {
        for (index, name) in names.iter().enumerate() {
            measures.extend(each.iter().map(|measure| measure.of_item(kind, index, name)));
        }
    }
    let columns = [
        (names::UTILIZATION, "Utilization"),
        (names::THROUGHPUT, "Throughput"),
        (names::MEAN_NUMBER, "Number"),
        (names::MEAN_SOJOURN, "Time of a visit"),
    ];
    let by_class =
        Beside::of_items("Class", &classes, &[(names::THROUGHPUT, "Throughput"), (names::MEAN_RESPONSE, "Response")]);
    let by_population = |title: &str, name: &str, y_label, y_unit| {
        let own = model.closed().next().filter(|_| classes.len() > 1).map_or(title, |class| class.name.as_str());
        let plot = Plot::by_item(
            title,
            "Population",
            "population",
            &[(name, own), (&format!("{name}_bound"), "Asymptotic bound")],
        );
        Plot {
            y_unit,
            present: model.closed().next().map(|class| class.population as f64),
            beside: Some(by_class.clone()).filter(|_| classes.len() > 1),
            ..plot.curve(y_label)
        }
    };
    let busiest = model.busiest().map_or("", |station| stations[station]);
    let plots = vec![
        Plot {
            kind: PlotKind::Diagram,
            y_label: "Utilization",
            ..Plot::by_item("Diagram", "Station", "station", &[("station_utilization", "Utilization")])
        },
        Plot {
            y_label: "Mean number",
            beside: Some(Beside::of_items("Station", &stations, &columns)),
            ..Plot::by_item("Stations", "Station", "station", &[("station_mean_number", "Mean number")])
        },
        by_population("Throughput", "throughput_by_population", "Throughput", Unit::PerTime),
        by_population("Response", "response_by_population", "Mean response outside delay stations", Unit::Time),
        Plot::mass("Queue", "At the busiest station", JOBS, &[("at_bottleneck", busiest)]),
    ];
    Results { measures, plots, ..Results::default() }
}
