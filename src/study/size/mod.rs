//! Sizing (dimensioning) by bracketing and bisection: the smallest resource or the largest demand that keeps a measure
//! within a target.
//!
//! A *ladder* of trial values, its *rungs*, covers the field's valid range and brackets the answer. Bisection then
//! narrows the bracket. That proves the answer only where the model claims that the measure is monotone. Elsewhere the
//! search also refines each local minimum (a *dip*), tries every better whole value, and says what it could not rule
//! out. The search is this project's own.

mod claim;
mod ladder;
mod search;
mod strategy;
mod verdict;

use super::{check_given, find_measure};
use crate::error::{Error, Result};
use crate::form::{Field, Kind, Number};
use crate::queue::Accuracy;
use crate::scenario::{NumberField, Scenario};
use crate::text::short;
use search::Search;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Estimated seconds to spend on looking for a value that works.
const SEARCH_SECONDS: f64 = 30.0;
const MOST_SEARCH_SECONDS: f64 = 600.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    Smallest,
    Largest,
}

impl Goal {
    /// The smallest of a resource or of a user's whole-numbered parameter, and the largest of anything else.
    fn usual(field: &Field, range: &Number) -> Self {
        let is_count = matches!(field.kind, Kind::Parameters) && range.whole;
        if field.resource || is_count { Self::Smallest } else { Self::Largest }
    }
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Question {
    /// The JSON pointer of the field to find.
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

impl Question {
    /// A question that has no target yet.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn new(vary: &str, measure: &str) -> Self {
        Self {
            vary: vary.into(),
            measure: measure.into(),
            at_most: None,
            at_least: None,
            goal: None,
            in_proportion: Vec::new(),
            seconds: None,
        }
    }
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
    /// Whether every better value was ruled out, or every value if none was found. Otherwise a warning says what was
    /// left untried.
    pub is_complete: bool,
    /// The weakest among the values that decided the answer.
    pub accuracy: Accuracy,
    /// The smallest and the largest value that was solved, or ruled out by those that were.
    pub searched: [f64; 2],
    /// A less ambitious value than the answer that misses the target, which shows that the measure is not monotone.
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

    /// The measure with the sign that makes lower better.
    fn badness(self, measure: f64) -> f64 {
        self.sign * measure
    }

    fn is_met(self, measure: f64) -> bool {
        self.badness(measure) <= self.badness(self.bound)
    }
}

pub fn size(scenario: &Scenario, question: &Question) -> Result<Answer> {
    let NumberField { field, mut range } = scenario.number_field(&question.vary)?;
    if let Some(saturation) = scenario.queue.saturation(field.key) {
        range.max = saturation as f64;
    }
    let measure = find_measure(scenario, &question.measure)?;
    check_given(scenario, measure, &[&question.vary])?;
    let goal = question.goal.unwrap_or(Goal::usual(field, &range));
    let mut search = Search::new(scenario, question, measure.detail(), Target::of(question)?, goal, &range);

    let present = scenario.value.pointer(&question.vary).and_then(Value::as_f64);
    let centre = present.or(field.initial.as_f64()).unwrap_or(1.0);
    let rungs = ladder::rungs(&range, centre, |value| search.is_valid(value));
    let budget = question.seconds.unwrap_or(SEARCH_SECONDS).clamp(0.0, MOST_SEARCH_SECONDS);
    search.run(&rungs, centre, budget);
    verdict::answer(search, &rungs, field, measure)
}
