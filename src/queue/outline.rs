//! What can be said of a queue without solving it: its load, and its shape as stations and links.

use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeMap;

pub type Entries = BTreeMap<String, Value>;

#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Outline {
    /// In Kendall's notation.
    pub notation: String,
    /// Offered work per server and unit of time, at the busiest station. 0 where none comes from outside.
    pub load: f64,
    /// The mean time to serve one packet at the first station, in the model's unit of time.
    pub service_time: f64,
    /// The names of the streams, as the simulator numbers them.
    pub streams: Vec<String>,
    /// The noun for what the simulator counts as offered and lost.
    pub counted: &'static str,
    pub stations: Vec<Station>,
    pub links: Vec<Link>,
    /// The names of the measures to show first, in order. At most six.
    pub headlines: Vec<String>,
    /// By JSON pointer, the values that the fields of a form's other variants would have for the same traffic.
    pub equivalents: BTreeMap<String, Value>,
    /// Numbers for the formulas in the "How it works" tab that are neither fields nor measures.
    pub figures: BTreeMap<&'static str, f64>,
    /// Top-level fields to replace (or with `null`, to remove) to get Poisson or Bernoulli arrivals at the same load.
    pub smooth: BTreeMap<String, Value>,
}

/// Servers that share one buffer.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Station {
    /// Empty if the model has only one station.
    pub name: String,
    /// 0 stands for infinitely many.
    pub servers: usize,
    /// Whether the discipline is processor sharing.
    pub is_shared: bool,
    /// The most that can be present, including those in service.
    pub capacity: Option<usize>,
    pub threshold: Option<usize>,
}

/// An edge of the model's diagram, along which packets move. Streams and stations are numbered from 0.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Link {
    pub from: Place,
    pub to: Place,
    /// Empty where no probability was given, or there is no other way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routing: Vec<Routing>,
}

/// The probability of taking a link, on leaving the station where it starts.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Routing {
    /// `None` where it is the same for all streams that pass the station.
    pub stream: Option<usize>,
    pub probability: f64,
}

#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", content = "index", rename_all = "snake_case")]
pub enum Place {
    Stream(usize),
    Station(usize),
    Exit,
}

/// A scenario rewritten for another model, which the page offers under `label`.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Onward {
    pub label: &'static str,
    pub scenario: Value,
    /// The JSON pointers of fields that have moved, before and after.
    pub moved: Vec<(String, String)>,
}

impl Link {
    pub fn new(from: Place, to: Place) -> Self {
        Self { from, to, routing: Vec::new() }
    }
}

impl Station {
    pub fn new(servers: usize, capacity: Option<usize>) -> Self {
        Self { servers, capacity, ..Self::default() }
    }
}

impl Outline {
    /// One station, which all of `streams` enter and leave.
    pub fn of_station(station: Station, streams: Vec<String>) -> Self {
        let entering = (0..streams.len()).map(|stream| Link::new(Place::Stream(stream), Place::Station(0)));
        let links = entering.chain([Link::new(Place::Station(0), Place::Exit)]).collect();
        Self { streams, stations: vec![station], links, ..Self::default() }
    }
}

/// Turns a list of names and values into the maps of an [`Outline`].
pub fn entries<const N: usize>(entries: [(&str, Value); N]) -> Entries {
    entries.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}
