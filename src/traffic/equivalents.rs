//! The values that the other variants of a batch, period or source take when the form switches to them. Each keeps the
//! mean or the rate, as far as whole slots allow.

use super::period::LONGEST;
use super::{Batch, Period, Source};
use crate::form::Node;
use serde_json::{Value, json};

/// A mean this near to a whole number is taken as that number.
const WHOLE_TOLERANCE: f64 = 1e-9;
/// These halvings of [0, 1] give about 13 digits, and stay clear of 1, where the formula for the mean breaks down.
const BISECTIONS: usize = 45;

/// Turns each key into a JSON pointer below `pointer`.
pub(super) fn under(pointer: &str, values: Vec<(&str, Value)>) -> Vec<(String, Value)> {
    values.into_iter().map(|(key, value)| (format!("{pointer}/{key}"), value)).collect()
}

/// The distribution with the given mean on the one or two whole numbers next to it.
fn neighbours(mean: f64) -> Value {
    let below = (mean + WHOLE_TOLERANCE).floor();
    let share_above = mean - below;
    if share_above < WHOLE_TOLERANCE {
        return json!({below.to_string(): 1});
    }
    json!({below.to_string(): 1.0 - share_above, (below + 1.0).to_string(): share_above})
}

impl Batch {
    pub fn equivalents(&self, pointer: &str) -> Vec<(String, Value)> {
        under(pointer, vec![("geometric", json!(self.mean())), ("pmf", neighbours(self.mean()))])
    }
}

impl Period {
    fn equivalents(&self, pointer: &str) -> Vec<(String, Value)> {
        let mean = self.mean();
        let longest = (2.0 * mean).ceil().min(LONGEST as f64);
        let share_of_longest = ((mean - 1.0) / (longest - 1.0)).min(1.0);
        let truncation = (4.0 * mean).ceil().min(LONGEST as f64);
        let mut values = vec![
            ("geometric", json!(mean)),
            ("deterministic", json!(mean.round())),
            ("uniform", json!((2.0 * mean - 1.0).round())),
            ("hypergeometric/mean", json!(mean)),
            ("binomial/max", json!(longest)),
            ("binomial/p", json!(share_of_longest)),
            ("truncated_geometric/max", json!(truncation)),
            ("truncated_geometric/stay", json!(truncated_geometric_ratio(mean, truncation))),
            ("one_or_long/mean", json!(mean)),
            ("one_or_long/single", json!(1.0 - share_of_longest)),
            ("pmf", neighbours(mean)),
        ];
        // With a mean below two slots the mixture's scv is bounded, so it gets that of a single geometric distribution.
        if mean < 2.0 {
            values.push(("hypergeometric/scv", json!(1.0 - 1.0 / mean)));
        }
        under(pointer, values)
    }
}

/// The ratio of neighbouring probabilities that gives this mean to a geometric distribution truncated at `longest`.
fn truncated_geometric_ratio(mean: f64, longest: f64) -> f64 {
    let mean_at = |ratio: f64| 1.0 / (1.0 - ratio) - longest / (ratio.powf(-longest) - 1.0);
    let mut low = 0.0;
    let mut high = 1.0;
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        if mean_at(middle) < mean { low = middle } else { high = middle }
    }
    low
}

impl Source {
    /// `node` is what this source was read from.
    pub fn equivalents(&self, node: &Node) -> Vec<(String, Value)> {
        let pointer = node.path();
        let listed = node.at("states").items().into_iter().map(|state| state.at("period"));
        let periods = node.get("off").into_iter().chain(node.get("on")).chain(listed);
        let mut values = Vec::new();
        for period in periods {
            values.extend(Period::read(&period).iter().flat_map(|read| read.equivalents(period.path())));
        }
        // The on/off and MMBP variants send at most one cell in a slot, so they cannot match a rate of 1 or more.
        let rate = self.rate();
        if rate <= 0.0 || rate >= 1.0 {
            return values;
        }
        let sending = self.states.iter().filter(|state| state.cells > 0);
        // The on period must be long enough for the off period to last at least one slot.
        let on_mean = sending.map(|state| state.period.mean()).fold(rate / (1.0 - rate), f64::max);
        let off_mean = (on_mean * (1.0 - rate) / rate).max(1.0);
        let period = |key, mean| node.get(key).map_or(json!({"geometric": mean}), |period| period.to_value());
        let on = period("on", on_mean);
        let off = period("off", off_mean);
        let states = json!([{"cells": 0, "period": off}, {"cells": 1, "period": on}]);
        let phases = json!([[1.0 - 1.0 / off_mean, 1.0 / off_mean], [1.0 / on_mean, 1.0 - 1.0 / on_mean]]);
        values.extend(under(pointer, vec![("on", on), ("off", off), ("states", states), ("arrival", json!([0, 1]))]));
        values.push((format!("{}{pointer}/transition", Self::MATRICES), phases));
        values
    }
}
