//! The smallest resource or the largest demand that keeps a measure within a target.
//!
//! A ladder of values that reaches the edges of what is valid brackets the answer, and bisection narrows it. That is a
//! proof only where the model declares the measure monotone. Elsewhere dips are followed and every better whole value
//! is tried, and the answer says what doubt is left.

mod claim;
mod ladder;
mod search;
mod verdict;

use super::{check_given, find_measure};
use crate::error::{Error, Result};
use crate::form::{Kind, Number};
use crate::queue::Accuracy;
use crate::scenario::Scenario;
use crate::text::short;
use search::Search;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Estimated seconds to spend on looking for a value that works.
const SEARCH_SECONDS: f64 = 30.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    Smallest,
    Largest,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Question {
    pub vary: String,
    pub measure: String,
    /// Exactly one of these two is the target.
    #[serde(default)]
    pub at_most: Option<f64>,
    #[serde(default)]
    pub at_least: Option<f64>,
    /// By default the smallest of a resource, and the largest of anything else.
    #[serde(default)]
    pub goal: Option<Goal>,
    /// Fields that keep their ratio to the one that is varied.
    #[serde(default)]
    pub in_proportion: Vec<String>,
    /// Replaces [`SEARCH_SECONDS`].
    #[serde(default)]
    pub seconds: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Answer {
    /// Null if no value that meets the target was found; the first warning then says why.
    pub value: Value,
    pub goal: Goal,
    /// The measure at `value`.
    pub achieved: Option<f64>,
    /// The lowest measure found, or for `at_least` the highest.
    pub best: f64,
    /// No better value exists, or with no value none at all. Otherwise a warning says what was left untried.
    pub is_complete: bool,
    /// The weakest among the values that decided the answer.
    pub accuracy: Accuracy,
    /// The smallest and the largest value that was solved, or ruled out by those that were.
    pub searched: [f64; 2],
    /// A value on the far side of the answer that misses the target, where the measure turns round.
    pub also_missed_at: Option<f64>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
struct Target {
    bound: f64,
    /// 1 for a ceiling, and -1 for a floor.
    sign: f64,
}

impl Target {
    fn of(question: &Question) -> Result<Self> {
        let (name, bound, sign) = match (question.at_most, question.at_least) {
            (Some(bound), None) => ("at_most", bound, 1.0),
            (None, Some(bound)) => ("at_least", bound, -1.0),
            (None, None) => return Err(Error::at("at_most", "is missing. Give it or at_least as the target")),
            _ => return Err(Error::at("at_least", "cannot be given together with at_most")),
        };
        if !bound.is_finite() {
            return Err(Error::at(name, format!("is {}, but must be a finite number", short(bound))));
        }
        Ok(Self { bound, sign })
    }

    /// The measure turned so that lower is better.
    fn badness(self, measure: f64) -> f64 {
        self.sign * measure
    }

    fn is_met(self, measure: f64) -> bool {
        self.badness(measure) <= self.badness(self.bound)
    }
}

pub fn size(scenario: &Scenario, question: &Question) -> Result<Answer> {
    let (field, number) = scenario.number_field(&question.vary)?;
    let number = Number { max: scenario.queue.saturation(field.key).map_or(number.max, |most| most as f64), ..number };
    let (measure, detail) = find_measure(scenario, &question.measure)?;
    check_given(scenario, measure, &[&question.vary])?;
    let goal = question.goal.unwrap_or(if field.resource || (matches!(field.kind, Kind::Parameters) && number.whole) {
        Goal::Smallest
    } else {
        Goal::Largest
    });
    let is_monotone = claim::is_monotone(scenario, &question.vary, &question.measure);
    let mut search = Search::new(scenario, question, detail, Target::of(question)?, goal, number.whole, is_monotone);

    let present = scenario.value.pointer(&question.vary).and_then(Value::as_f64);
    let centre = present.or(field.initial.as_f64()).unwrap_or(1.0);
    let rungs = ladder::rungs(&number, centre, |value| search.is_valid(value));
    search.run(&rungs, centre, question.seconds.unwrap_or(SEARCH_SECONDS).clamp(0.0, 600.0));
    verdict::answer(search, &rungs, field, measure)
}
