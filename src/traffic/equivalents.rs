//! Batches, periods and sources in their other forms. Each keeps the mean or the rate, as far as whole slots allow.

use super::period::LONGEST;
use super::{Batch, Period, Source};
use crate::form::Node;
use serde_json::{Value, json};

fn under(pointer: &str, values: Vec<(&str, Value)>) -> Vec<(String, Value)> {
    values.into_iter().map(|(key, value)| (format!("{pointer}/{key}"), value)).collect()
}

/// The probabilities of the one or two whole numbers next to `mean` that have that mean.
fn neighbours(mean: f64) -> Value {
    let below = (mean + 1e-9).floor();
    let share_above = mean - below;
    if share_above < 1e-9 {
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
        let cut = (4.0 * mean).ceil().min(LONGEST as f64);
        let mut values = vec![
            ("geometric", json!(mean)),
            ("deterministic", json!(mean.round())),
            ("uniform", json!((2.0 * mean - 1.0).round())),
            ("hypergeometric/mean", json!(mean)),
            ("binomial/max", json!(longest)),
            ("binomial/p", json!(share_of_longest)),
            ("truncated_geometric/max", json!(cut)),
            ("truncated_geometric/stay", json!(stay_for(mean, cut))),
            ("one_or_long/mean", json!(mean)),
            ("one_or_long/single", json!(1.0 - share_of_longest)),
            ("pmf", neighbours(mean)),
        ];
        // Below two slots, two geometric distributions can be little more variable than one.
        if mean < 2.0 {
            values.push(("hypergeometric/scv", json!(1.0 - 1.0 / mean)));
        }
        under(pointer, values)
    }
}

/// The ratio of neighbouring probabilities that gives this mean to a geometric distribution cut at `longest`.
fn stay_for(mean: f64, longest: f64) -> f64 {
    let mean_at = |stay: f64| 1.0 / (1.0 - stay) - longest / (stay.powf(-longest) - 1.0);
    let mut low = 0.0;
    let mut high = 1.0;
    for _ in 0..45 {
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
        // The forms with one cell in a slot cannot hold a faster source.
        let rate = self.rate();
        if rate <= 0.0 || rate >= 1.0 {
            return values;
        }
        let sending = self.states.iter().filter(|state| state.cells > 0);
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
