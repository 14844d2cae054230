//! What the page shows of a network without solving it: its diagram, its formulas, and each class in its other forms.

use super::traffic_equations::{closed_routes_with, open_routes_with};
use super::{Class, Discipline, Network, ROUNDING};
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, sum};
use crate::queue::names;
use crate::queue::{Entries, Link, Outline, Place, Routing, Station, headlines};
use serde_json::json;

/// With more links than this between stations, each station shows only its likeliest few.
const MOST_LINKS: usize = 300;
const FEWEST_LINKS_PER_STATION: usize = 2;
/// A larger network is not offered its classes' other forms, each of which holds a matrix.
const MOST_STATIONS_WITH_EQUIVALENTS: usize = 20;
/// A closed class that is made open gets the arrival rate that offers this many erlangs to its busiest station.
const LOAD_WHEN_OPENED: f64 = 0.5;

/// The probabilities to write on a link: one for each class that takes it, or one for all if they agree.
fn link_probabilities(model: &Network, from: usize, to: Place) -> Vec<Routing> {
    let mut by_class = Vec::new();
    for (index, class) in model.classes.iter().enumerate() {
        let routes = &class.routes;
        let probability = if let Place::Station(to) = to { routes.routing[(from, to)] } else { routes.exit[from] };
        if routes.is_given && routes.visits[from] > 0.0 && probability > 0.0 {
            by_class.push(Routing { stream: Some(index), probability });
        }
    }
    let Some(&first) = by_class.first() else { return by_class };
    let is_like_first = |other: &Routing| (other.probability - first.probability).abs() <= ROUNDING * first.probability;
    if by_class.len() < model.classes_visiting(from).count() || !by_class.iter().all(is_like_first) {
        by_class
    } else if first.probability < 1.0 {
        vec![Routing { stream: None, ..first }]
    } else {
        // The only way on needs no number.
        Vec::new()
    }
}

fn links(model: &Network) -> Vec<Link> {
    let count = model.stations.len();
    let mut links = Vec::new();
    // The routing and exit probabilities, summed over the classes.
    let mut weights = Matrix::zeros(count, count);
    let mut exit_weights = vec![0.0; count];
    for (index, class) in model.classes.iter().enumerate() {
        for (station, &visits) in class.routes.visits.iter().enumerate() {
            if class.streams.iter().any(|stream| stream.entry_probabilities[station] > 0.0) {
                links.push(Link::new(Place::Stream(index), Place::Station(station)));
            }
            if visits > 0.0 {
                add_scaled(weights.row_mut(station), 1.0, class.routes.routing.row(station));
                exit_weights[station] += class.routes.exit[station];
            }
        }
    }
    let is_crowded = weights.entries().iter().filter(|&&weight| weight > 0.0).count() > MOST_LINKS;
    for from in 0..count {
        let mut targets: Vec<usize> = (0..count).filter(|&to| weights[(from, to)] > 0.0).collect();
        if is_crowded {
            targets.sort_by(|&a, &b| weights[(from, b)].total_cmp(&weights[(from, a)]));
            targets.truncate((MOST_LINKS / count).max(FEWEST_LINKS_PER_STATION));
        }
        let exit = (exit_weights[from] > 0.0).then_some(Place::Exit);
        for to in targets.into_iter().map(Place::Station).chain(exit) {
            links.push(Link { from: Place::Station(from), to, routing: link_probabilities(model, from, to) });
        }
    }
    links
}

/// Adds the values that the form fills in when a class is switched between visits and routing, or open and closed.
fn add_other_forms(entries: &mut Entries, index: usize, class: &Class) {
    let visits = &class.routes.visits;
    let mut arrivals = vec![0.0; visits.len()];
    let mut arrival_rate = class.arrival_rate();
    // An open class's routing lets jobs leave and a closed one's does not, so the other kind needs a new routing.
    if class.is_closed() {
        let largest_demand = (0..visits.len()).map(|station| class.demand(station)).fold(0.0, f64::max);
        let opened = open_routes_with(visits);
        arrival_rate = LOAD_WHEN_OPENED / largest_demand;
        add_scaled(&mut arrivals, arrival_rate, &opened.entry_probabilities);
        entries.insert(format!("Open, by routing/classes/{index}/routing"), json!(opened.routes.routing.to_rows()));
    } else {
        for stream in &class.streams {
            add_scaled(&mut arrivals, stream.rate, &stream.entry_probabilities);
        }
        let closed = closed_routes_with(visits);
        entries.insert(format!("Closed, by routing/classes/{index}/routing"), json!(closed.routing.to_rows()));
    }
    let pointer = |field: &str| format!("/classes/{index}/{field}");
    entries.insert(pointer("visits"), json!(visits));
    entries.insert(pointer("routing"), json!(class.routes.routing.to_rows()));
    entries.insert(pointer("arrivals"), json!(arrivals));
    entries.insert(pointer("arrival_rate"), json!(arrival_rate));
}

fn equivalents(model: &Network) -> Entries {
    let mut entries = Entries::new();
    if model.stations.len() <= MOST_STATIONS_WITH_EQUIVALENTS {
        for (index, class) in model.classes.iter().enumerate() {
            add_other_forms(&mut entries, index, class);
        }
    }
    // A class that is added starts with the first one's service times, and so keeps the product form.
    entries.insert(format!("/classes/{}/service", model.classes.len()), json!(model.classes[0].service));
    entries
}

/// The numbers that the formulas in `about.json` quote. They are for the bottleneck of a network with one class.
fn figures(model: &Network) -> Vec<(&'static str, f64)> {
    let [class] = &model.classes[..] else { return Vec::new() };
    let demand_per_server = |station: usize| class.demand(station) / model.stations[station].servers as f64;
    let bottleneck = model.queueing_stations().max_by(|&a, &b| demand_per_server(a).total_cmp(&demand_per_server(b)));
    let Some(bottleneck) = bottleneck else { return Vec::new() };
    let mut figures = vec![
        ("visits", class.routes.visits[bottleneck]),
        ("service", class.service[bottleneck]),
        ("demand", class.demand(bottleneck)),
        ("bottleneck_servers", model.stations[bottleneck].servers as f64),
        ("most_throughput", 1.0 / demand_per_server(bottleneck)),
    ];
    if class.is_closed() {
        let queueing_demand = class.queueing_demand(model);
        let think_time = class.think_time(model);
        figures.extend([
            ("population", class.population as f64),
            ("think_time", think_time),
            ("knee", (queueing_demand + think_time) / demand_per_server(bottleneck)),
            ("demands", queueing_demand),
        ]);
    }
    figures
}

/// The first class's mean service at the first station, or if that is 0, its mean over all its visits.
fn typical_service_time(model: &Network) -> f64 {
    let class = &model.classes[0];
    if class.service[0] > 0.0 {
        class.service[0]
    } else {
        (class.queueing_demand(model) + class.think_time(model)) / sum(&class.routes.visits)
    }
}

fn drawn_station(station: &super::Station) -> Station {
    // The diagram draws a station with 0 servers as a delay.
    let servers = if station.discipline == Discipline::Delay { 0 } else { station.servers };
    Station {
        name: station.name.clone(),
        is_shared: station.discipline == Discipline::ProcessorSharing,
        ..Station::new(servers, None)
    }
}

pub fn of(model: &Network) -> Outline {
    let is_closed = model.classes.iter().all(Class::is_closed);
    let kind = if is_closed {
        "Closed"
    } else if model.is_open() {
        "Open"
    } else {
        "Mixed"
    };
    let count = model.stations.len();
    let has_delay = model.stations_with(Discipline::Delay).next().is_some();
    Outline {
        notation: format!("{kind} network of {count} station{}", if count > 1 { "s" } else { "" }),
        load: model.queueing_stations().map(|station| model.open_load(station)).fold(0.0, f64::max),
        service_time: typical_service_time(model),
        streams: model.classes.iter().map(|class| class.name.clone()).collect(),
        counted: "visits",
        stations: model.stations.iter().map(drawn_station).collect(),
        links: links(model),
        headlines: headlines::pick(&[
            (names::THROUGHPUT, true),
            (names::MEAN_RESPONSE, has_delay),
            (names::MEAN_SOJOURN, true),
            (names::MEAN_IN_SYSTEM, !is_closed),
            (names::BOTTLENECK_UTILIZATION, true),
        ]),
        equivalents: equivalents(model),
        figures: figures(model).into_iter().filter(|(_, value)| value.is_finite()).collect(),
        ..Outline::default()
    }
}
