//! What can be said of a G/G/c/K queue without solving it.

use super::{Family, General, formulas};
use crate::queue::headlines::Outcomes;
use crate::queue::names;
use crate::queue::{Outline, Station, entries};
use crate::traffic::{Distribution, Map};
use serde_json::json;

pub fn notation(model: &General) -> String {
    let arrivals = model.gaps().map(|gaps| gaps.letters.as_str()).or(model.map().map(Map::letters)).unwrap_or_default();
    let batch = if model.has_batches() { "[X]" } else { "" };
    let limit = model.capacity.map_or_else(String::new, |capacity| format!("/{capacity}"));
    format!("{arrivals}{batch}/{}/{}{limit}", model.service.letters, model.servers)
}

fn headlines(model: &General) -> Vec<String> {
    let fates = Outcomes {
        can_wait: model.capacity != Some(model.servers),
        can_block: model.capacity.is_some(),
        can_abandon: false,
        has_deadline: model.answer_within.is_some(),
    };
    let mut names = fates.headlines("wait_p99");
    // Methods compares the first few, and the formulas are for the mean wait.
    if let (Family::Customers, None, Some(place)) =
        (model.family, model.capacity, names.iter().position(|name| name == names::MEAN_WAIT))
    {
        names[usize::from(fates.has_deadline)..=place].rotate_right(1);
    }
    if model.service.variance.is_infinite() && model.capacity.is_none() {
        names.extend(["wait_median".into(), "wait_p99".into()]);
        names.retain(|name| !name.starts_with("mean_"));
    }
    names
}

pub fn of(model: &General) -> Outline {
    let batches = model.rate() / model.batch.mean();
    let waiting_room = model.capacity.map(|capacity| capacity - model.servers);
    let mut equivalents = entries([("/arrivals/rate", json!(batches))]);
    // The form has its own value for whichever limit was given, and needs the other.
    equivalents.extend(entries(if model.has_waiting_room {
        [("/capacity", json!(model.capacity))]
    } else {
        [("/waiting_room", json!(waiting_room))]
    }));
    equivalents.extend(model.service.equivalents("/service"));
    equivalents.extend(model.map().into_iter().flat_map(|map| map.equivalents("/arrivals")));
    let stand_in = Distribution::exponential(1.0 / batches);
    equivalents.extend(model.gaps().unwrap_or(&stand_in).equivalents("/arrivals/gaps"));
    let is_bursty = model.has_batches() || model.gaps().map_or(!model.is_poisson(), |gaps| gaps.scv() > 1.0 + 1e-9);
    let smooth = [("arrivals", json!({"rate": model.rate()})), ("batch", json!(null))];
    let mut smooth = if is_bursty { entries(smooth) } else { entries([]) };
    smooth.retain(|key, _| key != "batch" || model.has_batches());
    Outline {
        notation: notation(model),
        load: model.load(),
        service_time: model.service.mean(),
        counted: model.family.counted(),
        headlines: headlines(model),
        equivalents,
        figures: formulas::figures(model).into_iter().filter(|figure| figure.1.is_finite()).collect(),
        smooth,
        ..Outline::of_station(Station::new(model.servers, model.capacity), vec!["Arrivals".into()])
    }
}
