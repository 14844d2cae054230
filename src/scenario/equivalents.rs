//! Equivalent values for the fields that several models share: units, batches, sources and arrivals.
//!
//! Each can be given in several forms. When the user switches form, the page fills the new fields from these values.

use super::{Scenario, units};
use crate::queue::Outline;
use crate::traffic::{Batch, Map, Source};

/// Adds to the equivalents that the model has stated in `outline`.
pub fn complete(outline: &mut Outline, scenario: &Scenario) {
    let root = scenario.root();
    let items = |key| root.get_if_described(key).map(|list| list.items()).unwrap_or_default();
    let mut found = units::equivalents(&root.at("units"), outline.service_time);
    for owner in [vec![root.clone()], items("hops")].concat() {
        let batch = owner.get_if_described("batch").and_then(|batch| Batch::read(Some(batch)).ok());
        if let Some(batch) = batch {
            found.extend(batch.equivalents(owner.at("batch").path()));
        }
    }
    for item in items("sources") {
        if let Ok(source) = Source::read(&item) {
            found.extend(source.equivalents(&item));
        }
    }
    // Arrivals that a form cannot hold become Poisson arrivals of the same rate.
    if let Some(rate) = outline.equivalents.get("/arrivals/rate").and_then(|rate| rate.as_f64()) {
        found.extend(Map::poisson(rate).equivalents("/arrivals"));
    }
    for (pointer, value) in found {
        outline.equivalents.entry(pointer).or_insert(value);
    }
}
