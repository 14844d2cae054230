//! Reads stations and classes, and names a fault by the station or class that has it.

use super::routes::Routes;
use super::{Class, Discipline, Method, Network, Station, Stream};
use crate::error::Result;
use crate::form::Node;
use crate::markov::vector::sum;
use crate::queue::Queue;

fn station((index, node): (usize, &Node)) -> Station {
    let discipline = match node.at("kind").word() {
        "shared" => Discipline::Shared,
        "delay" => Discipline::Delay,
        _ => Discipline::Fcfs,
    };
    Station {
        name: node.name_or("Station", index),
        discipline,
        servers: node.get("servers").map_or(1, |servers| servers.whole()),
    }
}

/// One for each station, from one number or a list. Without the field, 1.
fn variabilities(node: Option<Node>, stations: usize) -> Result<Vec<f64>> {
    match node {
        None => Ok(vec![1.0; stations]),
        Some(node) => match node.numbers()[..] {
            [] => Ok(vec![node.number(); stations]),
            [only] => Ok(vec![only; stations]),
            _ => node.numbers_for(stations, "stations"),
        },
    }
}

fn class(index: usize, node: &Node, names: &[&str]) -> Result<Class> {
    let each = |key: &str| node.at(key).numbers_for(names.len(), "stations");
    let some = |key: &str, what: &str| {
        each(key).and_then(|values| {
            if sum(&values) >= 1e-15 { Ok(values) } else { Err(node.at(key).error(format!("are all 0, but {what}"))) }
        })
    };
    let (population, gap_scv) =
        (node.at("population").number_or(0.0) as usize, variabilities(node.get("arrival_scv"), names.len())?);
    if population > 0 && node.get("arrival_scv").is_some() {
        return Err(node
            .at("arrival_scv")
            .error("is for arrivals from outside, and a closed class has none. Remove it"));
    }
    let (routes, streams) = if node.get("visits").is_some() {
        let (routes, entering) =
            Routes::of_visits(some("visits", "the jobs must visit some station")?, population == 0);
        if gap_scv.iter().any(|&scv| scv != gap_scv[0]) {
            return Err(node.at("arrival_scv").error("must be one number, since this class arrives as one stream"));
        }
        (
            routes,
            node.get("arrival_rate")
                .map(|rate| Stream { rate: rate.number(), scv: gap_scv[0], entering })
                .into_iter()
                .collect(),
        )
    } else if population > 0 {
        (Routes::closed(&node.at("routing"), names)?, Vec::new())
    } else {
        let rates = some("arrivals", "jobs must come in somewhere")?;
        let shares: Vec<f64> = rates.iter().map(|rate| rate / sum(&rates)).collect();
        let stream = |station: usize| {
            let entering = (0..names.len()).map(|own| f64::from(own == station)).collect();
            Stream { rate: rates[station], scv: gap_scv[station], entering }
        };
        (
            Routes::open(&node.at("routing"), names, &shares)?,
            (0..names.len()).filter(|&station| rates[station] > 0.0).map(stream).collect(),
        )
    };
    let (service, service_scv) = (each("service")?, variabilities(node.get("service_scv"), names.len())?);
    let class = Class { name: node.name_or("Class", index), population, streams, routes, service, service_scv };
    if (0..names.len()).map(|station| class.demand(station)).sum::<f64>() < 1e-30 {
        return Err(node
            .at("service")
            .error("is 0 at every station that the jobs visit, but they must take some time"));
    }
    Ok(class)
}

pub fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let stations: Vec<Station> = node.at("stations").items().iter().enumerate().map(station).collect();
    let names: Vec<&str> = stations.iter().map(|station| station.name.as_str()).collect();
    let classes = node
        .at("classes")
        .items()
        .iter()
        .enumerate()
        .map(|(index, own)| class(index, own, &names))
        .collect::<Result<_>>()?;
    let method =
        node.get("method").map(|method| if method.word() == "exact" { Method::Exact } else { Method::Approximate });
    Ok(Box::new(Network { stations, classes, method }))
}
