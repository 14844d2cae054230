//! Reads a network's stations and classes. An error names the station or class that is at fault.

use super::traffic_equations::{self, MadeUpRoutes, Routes};
use super::{Class, Discipline, Method, Network, Station, Stream};
use crate::error::Result;
use crate::form::Node;
use crate::markov::vector::sum;
use crate::queue::Queue;

/// Visits or arrival rates that sum to less than this count as all 0.
const LEAST_TOTAL: f64 = 1e-15;
/// The same for demands, each of which is a product of two such numbers.
const LEAST_TOTAL_DEMAND: f64 = 1e-30;

/// Where a class's jobs come from, and where they go.
struct Traffic {
    streams: Vec<Stream>,
    routes: Routes,
}

fn read_station(index: usize, node: &Node) -> Station {
    let discipline = match node.at("kind").word() {
        "shared" => Discipline::ProcessorSharing,
        "delay" => Discipline::Delay,
        _ => Discipline::Fcfs,
    };
    Station {
        name: node.name_or("Station", index),
        discipline,
        servers: node.get("servers").map_or(1, |servers| servers.whole()),
    }
}

/// A squared coefficient of variation for each station, from one number or a list. Without the field, each is 1.
fn read_scvs(node: Option<Node>, stations: usize) -> Result<Vec<f64>> {
    let Some(node) = node else { return Ok(vec![1.0; stations]) };
    match node.numbers()[..] {
        // The field is a bare number, not a list.
        [] => Ok(vec![node.number(); stations]),
        [only] => Ok(vec![only; stations]),
        _ => node.numbers_for(stations, "stations"),
    }
}

/// A number for each station. If all are 0, the error gives `reason` as why they must not be.
fn read_not_all_zero(node: &Node, stations: usize, reason: &str) -> Result<Vec<f64>> {
    let values = node.numbers_for(stations, "stations")?;
    if sum(&values) >= LEAST_TOTAL { Ok(values) } else { Err(node.error(format!("are all 0, but {reason}"))) }
}

/// An open or closed class that is given by its visits.
fn traffic_by_visits(class: &Node, stations: usize, arrival_scvs: &[f64]) -> Result<Traffic> {
    let visits = read_not_all_zero(&class.at("visits"), stations, "the jobs must visit some station")?;
    let scv = arrival_scvs[0];
    if arrival_scvs.iter().any(|&other| other != scv) {
        return Err(class.at("arrival_scv").error("must be one number, since this class arrives as one stream"));
    }
    let Some(rate) = class.get("arrival_rate") else {
        return Ok(Traffic { streams: Vec::new(), routes: traffic_equations::closed_routes_with(&visits) });
    };
    let MadeUpRoutes { routes, entry_probabilities } = traffic_equations::open_routes_with(&visits);
    Ok(Traffic { streams: vec![Stream { rate: rate.number(), scv, entry_probabilities }], routes })
}

/// An open class that is given by its routing. It has a stream for each station that jobs enter at.
fn open_traffic_by_routing(class: &Node, names: &[&str], arrival_scvs: &[f64]) -> Result<Traffic> {
    let stations = names.len();
    let rates = read_not_all_zero(&class.at("arrivals"), stations, "jobs must come in somewhere")?;
    let total_rate = sum(&rates);
    let entry_shares: Vec<f64> = rates.iter().map(|rate| rate / total_rate).collect();
    let stream_into = |entry: usize| Stream {
        rate: rates[entry],
        scv: arrival_scvs[entry],
        entry_probabilities: (0..stations).map(|station| f64::from(station == entry)).collect(),
    };
    Ok(Traffic {
        streams: (0..stations).filter(|&station| rates[station] > 0.0).map(stream_into).collect(),
        routes: Routes::open(&class.at("routing"), names, &entry_shares)?,
    })
}

fn read_class(index: usize, node: &Node, station_names: &[&str]) -> Result<Class> {
    let stations = station_names.len();
    let population = node.at("population").number_or(0.0) as usize;
    let arrival_scvs = read_scvs(node.get("arrival_scv"), stations)?;
    if let Some(field) = node.get("arrival_scv").filter(|_| population > 0) {
        return Err(field.error("is for arrivals from outside, and a closed class has none. Remove it"));
    }
    let Traffic { streams, routes } = if node.get("visits").is_some() {
        traffic_by_visits(node, stations, &arrival_scvs)?
    } else if population > 0 {
        Traffic { streams: Vec::new(), routes: Routes::closed(&node.at("routing"), station_names)? }
    } else {
        open_traffic_by_routing(node, station_names, &arrival_scvs)?
    };
    let class = Class {
        name: node.name_or("Class", index),
        population,
        streams,
        routes,
        service: node.at("service").numbers_for(stations, "stations")?,
        service_scv: read_scvs(node.get("service_scv"), stations)?,
    };
    let total_demand: f64 = (0..stations).map(|station| class.demand(station)).sum();
    if total_demand < LEAST_TOTAL_DEMAND {
        let message = "is 0 at every station that the jobs visit, but they must take some time";
        return Err(node.at("service").error(message));
    }
    Ok(class)
}

pub fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let mut stations = Vec::new();
    for (index, station) in node.at("stations").items().iter().enumerate() {
        stations.push(read_station(index, station));
    }
    let station_names: Vec<&str> = stations.iter().map(|station| station.name.as_str()).collect();
    let mut classes = Vec::new();
    for (index, class) in node.at("classes").items().iter().enumerate() {
        classes.push(read_class(index, class, &station_names)?);
    }
    let method =
        node.get("method").map(|method| if method.word() == "exact" { Method::Exact } else { Method::Approximate });
    Ok(Box::new(Network { stations, classes, method }))
}
