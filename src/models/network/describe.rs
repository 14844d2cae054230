//! The fields, measures and charts of `network`.

use super::{MOST_CLASSES, MOST_STATIONS, Network};
use crate::form::quantity::Dimension;
use crate::form::{Along, Field, Kind, Number, Unit, Variant};
use crate::queue::description::PlotKind;
use crate::queue::names;
use crate::queue::{Beside, Description, LARGEST_SIZE, Measure, Plot, Results};

const MADE_UP_ROUTING: &str = "Many routings give the same visits. \
                               If this class was given by visits, the routing shown is one of them: check it.";

const JOBS: Unit = Unit::Other("jobs");
const RESPONSE_HELP: &str = "The time in the system without the time at delay stations.";

/// A field with an entry for each station. A station that is added gets `fill`.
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
            .dimension(Dimension::Count)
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
            vec![population, routing("The probability of going from a row to a column. Each row in use sums to 1.")],
        )
        .remark(MADE_UP_ROUTING),
        Variant::new("Open, by visits", vec![rate, visits]),
        Variant::new(
            "Open, by routing",
            vec![arrivals, routing("The probability of going from a row to a column. The rest of each row leaves.")],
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
            "Of the interarrival times: one number, or one for each station. 1 is Poisson.",
        ),
    ]
}

pub fn describe() -> Description {
    let kinds = vec![("shared", "Processor sharing"), ("delay", "Delay, no queue")];
    let station_fields = vec![
        Field::name(),
        Field::new("kind", "Kind", Kind::Choice { options: kinds }).optional("First come, first served"),
        Field::number("servers", "Servers", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 100.0), 1.0)
            .optional("1")
            .resource(),
    ];
    let list = |item, most, fields| Kind::List { item, most, is_in_line: false, fields };
    let fields = vec![
        Field::new("classes", "Classes", list("Class", MOST_CLASSES, class_fields())),
        Field::new("stations", "Stations", list("Station", MOST_STATIONS, station_fields)),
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
        Measure::new(names::MEAN_RESPONSE, "Mean response outside delay stations", "R", Unit::Time, RESPONSE_HELP),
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

/// The measures that each station has.
fn station_measures() -> [Measure; 4] {
    [
        Measure::share(
            names::UTILIZATION,
            "utilization",
            "",
            "The share of time that each server is busy, on average.",
        ),
        Measure { symbol: "", ..throughput("throughput", "Visits completed.") },
        Measure::new(names::MEAN_NUMBER, "mean number", "", JOBS, "At any time, those in service included."),
        Measure::new(names::MEAN_SOJOURN, "mean time per visit", "", Unit::Time, "Wait plus service."),
    ]
}

/// The measures that each class has.
fn class_measures() -> [Measure; 3] {
    [
        Measure { symbol: "", ..throughput("throughput", "Jobs or cycles completed.") },
        Measure::new(names::MEAN_SOJOURN, "mean time in system", "", Unit::Time, "For one job, or one cycle."),
        Measure::new(names::MEAN_RESPONSE, "mean response outside delay stations", "", Unit::Time, RESPONSE_HELP),
    ]
}

/// Each of `measures` for each of the stations or classes that have these names.
fn for_each_item(kind: &str, item_names: &[&str], measures: &[Measure]) -> Vec<Measure> {
    let mut all = Vec::new();
    for (index, name) in item_names.iter().enumerate() {
        all.extend(measures.iter().map(|measure| measure.of_item(kind, index, name)));
    }
    all
}

/// A chart of `series` and its asymptotic bound against the population of the first closed class.
fn plot_by_population(model: &Network, class_names: &[&str], title: &str, series: &str) -> Plot {
    let has_several_classes = class_names.len() > 1;
    let first_closed = model.closed_classes().next();
    let label = first_closed.filter(|_| has_several_classes).map_or(title, |class| class.name.as_str());
    let bound = format!("{series}_bound");
    let columns = [(names::THROUGHPUT, "Throughput"), (names::MEAN_RESPONSE, "Response")];
    Plot {
        present: first_closed.map(|class| class.population as f64),
        beside: has_several_classes.then(|| Beside::of_items("Class", class_names, &columns)),
        ..Plot::by_item(title, "Population", "population", &[(series, label), (&bound, "Asymptotic bound")])
    }
}

fn plots(model: &Network, station_names: &[&str], class_names: &[&str]) -> Vec<Plot> {
    let station_columns = [
        (names::UTILIZATION, "Utilization"),
        (names::THROUGHPUT, "Throughput"),
        (names::MEAN_NUMBER, "Number"),
        (names::MEAN_SOJOURN, "Time of a visit"),
    ];
    let throughput = plot_by_population(model, class_names, "Throughput", "throughput_by_population");
    let response = plot_by_population(model, class_names, "Response", "response_by_population");
    let busiest = model.busiest_station().map_or("", |station| station_names[station]);
    vec![
        Plot {
            kind: PlotKind::Diagram,
            y_label: "Utilization",
            ..Plot::by_item("Diagram", "Station", "station", &[("station_utilization", "Utilization")])
        },
        Plot {
            y_label: "Mean number",
            beside: Some(Beside::of_items("Station", station_names, &station_columns)),
            ..Plot::by_item("Stations", "Station", "station", &[("station_mean_number", "Mean number")])
        },
        Plot { y_unit: Unit::PerTime, ..throughput.curve("Throughput") },
        Plot { y_unit: Unit::Time, ..response.curve("Mean response outside delay stations") },
        Plot::mass("Queue", "At the busiest station", JOBS, &[("at_bottleneck", busiest)]),
    ]
}

/// The measures and charts that depend on the scenario's stations and classes.
pub fn scenario_results(model: &Network) -> Results {
    let station_names: Vec<&str> = model.stations.iter().map(|station| station.name.as_str()).collect();
    let class_names: Vec<&str> = model.classes.iter().map(|class| class.name.as_str()).collect();
    let mut measures = for_each_item("station", &station_names, &station_measures());
    measures.extend(for_each_item("class", &class_names, &class_measures()));
    Results { measures, plots: plots(model, &station_names, &class_names), ..Results::default() }
}
