//! What can be said of a G/G/c/K queue without solving it.

use super::kingman_allen_cunneen::{Approximation, arrival_scv, erlang_c};
use super::{Family, General};
use crate::queue::headlines::Outcomes;
use crate::queue::{Entries, Outline, Station, entries, names};
use crate::traffic::{Distribution, Map};
use serde_json::json;

/// An scv that passes 1 by no more than this is that of Poisson arrivals but for rounding.
const SCV_ROUNDING: f64 = 1e-9;

pub fn of(model: &General) -> Outline {
    Outline {
        notation: notation(model),
        load: model.load(),
        service_time: model.service.mean(),
        counted: model.family.counted(),
        headlines: headlines(model),
        equivalents: equivalents(model),
        figures: figures(model).into_iter().filter(|(_, value)| value.is_finite()).collect(),
        smooth: poisson_counterpart(model),
        ..Outline::of_station(Station::new(model.servers, model.capacity), vec!["Arrivals".into()])
    }
}

/// Kendall's notation.
pub fn notation(model: &General) -> String {
    let arrivals = match model.interarrival() {
        Some(interarrival) => interarrival.letters.as_str(),
        None => model.map().map_or("", Map::letters),
    };
    let batch = if model.has_batches() { "[X]" } else { "" };
    let limit = model.capacity.map_or_else(String::new, |capacity| format!("/{capacity}"));
    format!("{arrivals}{batch}/{}/{}{limit}", model.service.letters, model.servers)
}

fn headlines(model: &General) -> Vec<String> {
    let outcomes = Outcomes {
        can_wait: model.capacity != Some(model.servers),
        can_block: model.capacity.is_some(),
        can_abandon: false,
        has_deadline: model.answer_within.is_some(),
    };
    let mut headlines = outcomes.headlines("wait_p99");
    // The Methods tab compares the first few headlines, and the approximations are for the mean wait. So that moves to
    // the front, behind only the service level.
    if model.family == Family::Customers
        && model.capacity.is_none()
        && let Some(index) = headlines.iter().position(|name| name == names::MEAN_WAIT)
    {
        headlines[usize::from(outcomes.has_deadline)..=index].rotate_right(1);
    }
    // The means are infinite, so percentiles take their place.
    if model.service.variance.is_infinite() && model.capacity.is_none() {
        headlines.extend(["wait_median".into(), "wait_p99".into()]);
        headlines.retain(|name| !name.starts_with("mean_"));
    }
    headlines
}

/// What the fields of the form's other variants would be for the same queue.
fn equivalents(model: &General) -> Entries {
    let batch_rate = model.rate() / model.batch.mean();
    // The form has its own value for whichever limit was given, and needs the other.
    let other_limit = if model.has_waiting_room {
        ("/capacity", json!(model.capacity))
    } else {
        ("/waiting_room", json!(model.capacity.map(|capacity| capacity - model.servers)))
    };
    let mut equivalents = entries([("/arrivals/rate", json!(batch_rate)), other_limit]);
    equivalents.extend(model.service.equivalents("/service"));
    if let Some(map) = model.map() {
        equivalents.extend(map.equivalents("/arrivals"));
    }
    let exponential = Distribution::exponential(1.0 / batch_rate);
    equivalents.extend(model.interarrival().unwrap_or(&exponential).equivalents("/arrivals/gaps"));
    equivalents
}

/// For bursty arrivals, the changes to the scenario that give Poisson arrivals of the same rate.
fn poisson_counterpart(model: &General) -> Entries {
    let poisson = ("arrivals", json!({"rate": model.rate()}));
    if model.has_batches() {
        return entries([poisson, ("batch", json!(null))]);
    }
    let is_bursty = match model.interarrival() {
        Some(interarrival) => interarrival.scv() > 1.0 + SCV_ROUNDING,
        None => !model.is_poisson(),
    };
    if is_bursty { entries([poisson]) } else { entries([]) }
}

/// The numbers in the formulas of `about.json`. A formula is shown only if the figure that it `needs` is given.
fn figures(model: &General) -> Vec<(&'static str, f64)> {
    let mut figures =
        vec![("rate", model.rate()), ("arrival_scv", arrival_scv(model)), ("service_scv", model.service.scv())];
    if model.capacity.is_some() || model.load() >= 1.0 {
        return figures;
    }
    figures.extend(Approximation::ALL.map(|approximation| (approximation.name(), approximation.mean_wait(model))));
    figures.push(("erlang_c", erlang_c(model)));
    if model.servers > 1 {
        return figures;
    }
    let [_, service_square, _] = model.service.moments;
    if model.is_poisson() {
        figures.push(("service_square", service_square));
    }
    if model.is_gi_m_c() {
        figures.push(("gi_m_1", 1.0));
    }
    if model.has_batches() && model.map().is_some_and(|map| map.phases() == 1) {
        let ahead_in_batch = (model.batch.variance() / model.batch.mean() + model.batch.mean() - 1.0) / 2.0;
        figures.push(("batch_ahead", ahead_in_batch));
        figures.push(("residual", model.rate() * service_square / 2.0));
    }
    figures
}
