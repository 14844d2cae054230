//! A network's stations and links, and what its classes would be if they were given another way.

use super::routes::Routes;
use super::{Class, Discipline, Network};
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, sum};
use crate::queue::names;
use crate::queue::{Entries, Link, Outline, Place, Routing, Station, headlines};
use serde_json::json;

/// With more links than this between stations, each shows only its likeliest few.
const MOST_LINKS: usize = 300;

/// The probabilities of going on from a station to the place `to`: one for all its visitors, or one for each class that takes that way.
fn routing(model: &Network, from: usize, to: Place) -> Vec<Routing> {
    let of_class = |(index, class): (usize, &Class)| {
        let routes = &class.routes;
        let probability = if let Place::Station(to) = to { routes.next[(from, to)] } else { routes.exit[from] };
        (routes.is_given && routes.visits[from] > 0.0 && probability > 0.0)
            .then_some(Routing { stream: Some(index), probability })
    };
    let each: Vec<Routing> = model.classes.iter().enumerate().filter_map(of_class).collect();
    let Some(&first) = each.first() else { return each };
    let is_alike = |own: &Routing| (own.probability - first.probability).abs() <= 1e-12 * first.probability;
    if each.len() < model.visitors(from).count() || !each.iter().all(is_alike) {
        each
    } else if first.probability < 1.0 {
        vec![Routing { stream: None, ..first }]
    } else {
        Vec::new()
    }
}

fn links(model: &Network) -> Vec<Link> {
    let (count, mut links) = (model.stations.len(), Vec::new());
    let (mut chances, mut exits) = (Matrix::zeros(count, count), vec![0.0; count]);
    for (index, class) in model.classes.iter().enumerate() {
        let enters = |&station: &usize| class.streams.iter().any(|stream| stream.entering[station] > 0.0);
        links.extend((0..count).filter(enters).map(|station| Link::new(Place::Stream(index), Place::Station(station))));
        for from in (0..count).filter(|&from| class.routes.visits[from] > 0.0) {
            add_scaled(chances.row_mut(from), 1.0, class.routes.next.row(from));
            exits[from] += class.routes.exit[from];
        }
    }
    let is_crowded = chances.entries().iter().filter(|&&chance| chance > 0.0).count() > MOST_LINKS;
    for from in 0..count {
        let mut targets: Vec<usize> = (0..count).filter(|&to| chances[(from, to)] > 0.0).collect();
        if is_crowded {
            targets.sort_by(|&a, &b| chances[(from, b)].total_cmp(&chances[(from, a)]));
            targets.truncate((MOST_LINKS / count).max(2));
        }
        let places = targets.into_iter().map(Place::Station).chain((exits[from] > 0.0).then_some(Place::Exit));
        links.extend(places.map(|to| Link { from: Place::Station(from), to, routing: routing(model, from, to) }));
    }
    links
}

/// An open class's routing lets jobs leave and a closed one's does not, so only one of the same kind is the same.
fn equivalents(model: &Network) -> Entries {
    let (count, mut all) = (model.stations.len(), Entries::new());
    for (index, class) in model.classes.iter().enumerate().filter(|_| count <= 20) {
        let mut arrivals = vec![0.0; count];
        class.streams.iter().for_each(|stream| add_scaled(&mut arrivals, stream.rate, &stream.entering));
        let heaviest = (0..count).map(|station| class.demand(station)).fold(0.0, f64::max);
        let rate = if class.population > 0 { 0.5 / heaviest } else { class.rate() };
        if class.population > 0 {
            add_scaled(&mut arrivals, rate, &Routes::of_visits(class.routes.visits.clone(), true).1);
        }
        let values = [
            ("visits", json!(class.routes.visits)),
            ("routing", json!(class.routes.next.to_rows())),
            ("arrivals", json!(arrivals)),
            ("arrival_rate", json!(rate)),
        ];
        // Its own routing has a way out only if the class is open.
        let is_closed = class.population > 0;
        let other = Routes::of_visits(class.routes.visits.clone(), is_closed).0.next.to_rows();
        let variant = if is_closed { "Open, by routing" } else { "Closed, by routing" };
        all.insert(format!("{variant}/classes/{index}/routing"), json!(other));
        all.extend(values.map(|(key, value)| (format!("/classes/{index}/{key}"), value)));
    }
    // A class that is added starts with the first one's services, and so keeps the product form.
    all.insert(format!("/classes/{}/service", model.classes.len()), json!(model.classes[0].service));
    all
}

/// The numbers in the formulas of How it works, which follow the busiest station.
fn figures(model: &Network) -> Vec<(&'static str, f64)> {
    let [class] = &model.classes[..] else { return Vec::new() };
    let per_server = |station: usize| class.demand(station) / model.stations[station].servers as f64;
    let Some(busiest) = model.queues().max_by(|&a, &b| per_server(a).total_cmp(&per_server(b))) else {
        return Vec::new();
    };
    let (queueing, thinking) = class.demands(model);
    let mut figures = vec![
        ("visits", class.routes.visits[busiest]),
        ("service", class.service[busiest]),
        ("demand", class.demand(busiest)),
        ("bottleneck_servers", model.stations[busiest].servers as f64),
        ("most_throughput", 1.0 / per_server(busiest)),
    ];
    if class.population > 0 {
        figures.extend([
            ("population", class.population as f64),
            ("think_time", thinking),
            ("knee", (queueing + thinking) / per_server(busiest)),
        ]);
        figures.push(("demands", queueing));
    }
    figures
}

impl Class {
    /// The service of one job or cycle at the stations with a queue, and at the delay stations.
    pub(super) fn demands(&self, model: &Network) -> (f64, f64) {
        let at = |is_delay: bool| {
            let stations =
                model.stations.iter().enumerate().filter(|(_, own)| (own.discipline == Discipline::Delay) == is_delay);
            stations.fold(0.0, |sum, (station, _)| sum + self.demand(station))
        };
        (at(false), at(true))
    }
}

pub fn of(model: &Network) -> Outline {
    let kind = match model.closed().count() {
        0 => "Open",
        count if count == model.classes.len() => "Closed",
        _ => "Mixed",
    };
    let station = |own: &super::Station| Station {
        name: own.name.clone(),
        is_shared: own.discipline == Discipline::Shared,
        ..Station::new(if own.discipline == Discipline::Delay { 0 } else { own.servers }, None)
    };
    let (first, has_delay) = (&model.classes[0], model.queues().count() < model.stations.len());
    let (queueing, thinking) = first.demands(model);
    Outline {
        notation: format!(
            "{kind} network of {} station{}",
            model.stations.len(),
            if model.stations.len() > 1 { "s" } else { "" }
        ),
        load: model.queues().map(|station| model.open_load(station)).fold(0.0, f64::max),
        service_time: Some(first.service[0])
            .filter(|&time| time > 0.0)
            .unwrap_or((queueing + thinking) / sum(&first.routes.visits)),
        streams: model.classes.iter().map(|class| class.name.clone()).collect(),
        counted: "visits",
        stations: model.stations.iter().map(station).collect(),
        links: links(model),
        headlines: headlines::pick(&[
            (names::THROUGHPUT, true),
            (names::MEAN_RESPONSE, has_delay),
            (names::MEAN_SOJOURN, true),
            (names::MEAN_IN_SYSTEM, kind != "Closed"),
            (names::BOTTLENECK_UTILIZATION, true),
        ]),
        equivalents: equivalents(model),
        figures: figures(model).into_iter().filter(|figure| figure.1.is_finite()).collect(),
        ..Outline::default()
    }
}
