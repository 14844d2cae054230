//! The smallest resource or the largest demand that keeps a measure at or below a target.
//!
//! A ladder of values brackets the answer and bisection narrows it. That is a proof only where the model declares the
//! measure monotone. Elsewhere every better whole value is then tried, and the answer says if some had to be skipped.

use super::{find_measure, with_number};
use crate::error::{Error, Result};
use crate::form::Number;
use crate::models::Detail;
use crate::progress;
use crate::scenario::{Scenario, json};
use crate::text::{short, significant};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Estimated seconds to spend on looking for a first value that works, and on ruling out better ones.
const SEARCH_SECONDS: f64 = 30.0;
const CHECK_SECONDS: f64 = 3.0;
/// What reading a scenario takes, however small it is.
const LEAST_SECONDS: f64 = 2e-4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    Smallest,
    Largest,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Question {
    pub vary: String,
    pub measure: String,
    pub at_most: f64,
    /// By default the smallest of a resource, and the largest of anything else.
    pub goal: Option<Goal>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Answer {
    /// Null if no value meets the target; `warnings` then says why.
    pub value: Value,
    pub goal: Goal,
    /// The measure at `value`.
    pub achieved: Option<f64>,
    pub accuracy: &'static str,
    /// The smallest and the largest value that could be solved.
    pub searched: [f64; 2],
    pub warnings: Vec<String>,
}

struct Search<'a> {
    scenario: &'a Scenario,
    question: &'a Question,
    detail: Detail,
    /// Each value that could be solved, with its measure.
    tried: Vec<(f64, f64)>,
    refusal: Option<Error>,
    seconds: f64,
}

impl Search<'_> {
    fn at(&self, value: f64) -> Result<Scenario> {
        Scenario::from_value(with_number(self.scenario.value.clone(), &self.question.vary, value))
    }

    /// Whether `value` meets the target, or `None` if finding out would pass `budget`. A refused value does not meet it.
    fn meets(&mut self, value: f64, budget: f64) -> Option<bool> {
        if let Some(&(_, measure)) = self.tried.iter().find(|tried| tried.0 == value) {
            return Some(measure <= self.question.at_most);
        }
        let scenario = self.at(value);
        let seconds =
            LEAST_SECONDS + scenario.as_ref().map_or(0.0, |scenario| scenario.queue.cost(self.detail).seconds());
        if self.seconds + seconds > budget {
            return None;
        }
        self.seconds += seconds;
        let done = 1.0 - 0.93_f64.powi(self.tried.len() as i32);
        match progress::stage(done, done, || scenario?.solve_in(self.detail))
            .map(|report| report.measure(&self.question.measure))
        {
            Ok(measure) => {
                self.tried.extend(measure.map(|measure| (value, measure)));
                Some(measure.is_some_and(|measure| measure <= self.question.at_most))
            }
            Err(error) => {
                self.refusal.get_or_insert(error);
                Some(false)
            }
        }
    }

    /// Narrows from a value that meets the target and one that does not, and returns the last that does.
    fn bisect(&mut self, mut good: f64, mut bad: f64, whole: bool) -> f64 {
        for _ in 0..60 {
            let middle = if whole {
                f64::midpoint(good, bad).floor()
            } else {
                significant(f64::midpoint(good, bad), 9).parse().unwrap_or(good)
            };
            if middle == good || middle == bad {
                break;
            }
            if self.meets(middle, f64::INFINITY) == Some(true) { good = middle } else { bad = middle }
        }
        good
    }

    fn searched(&self) -> [f64; 2] {
        let values = || self.tried.iter().map(|tried| tried.0);
        [values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0)]
    }
}

/// Rising values that cover the field's range, closest together around its present value and along its slider.
fn ladder(number: &Number, present: Option<f64>) -> Vec<f64> {
    let [low, high] = number.slider.unwrap_or([number.min, number.max]);
    let mut values: Vec<f64> = if number.whole {
        (0..34).map(|power| 2_f64.powi(power)).chain([0.0, number.max]).collect()
    } else {
        let centre = present.filter(|&present| present > 0.0).unwrap_or(high);
        let around = [-40, -30, -20, -10, -7]
            .into_iter()
            .chain(-5..=5)
            .chain([7, 10, 20])
            .map(|power| centre * 2_f64.powi(power));
        let along = (0..=16)
            .map(|step| f64::from(step) / 16.0)
            .map(|share| if number.log { low * (high / low).powf(share) } else { low + (high - low) * share });
        around.chain(along).collect()
    };
    values.extend(present);
    values.retain(|&value| number.accepts(value));
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

pub fn size(scenario: &Scenario, question: &Question) -> Result<Answer> {
    let (field, number) = scenario.number_field(&question.vary)?;
    let number = Number { max: scenario.queue.saturation(field.key).map_or(number.max, |most| most as f64), ..number };
    let (_, detail) = find_measure(scenario, &question.measure)?;
    if !question.at_most.is_finite() {
        return Err(Error::at("at_most", format!("is {}, but must be a finite number", question.at_most)));
    }
    let goal = question.goal.unwrap_or(if field.resource { Goal::Smallest } else { Goal::Largest });
    let monotone = scenario.queue.is_monotone(field.key, &question.measure);
    let mut search = Search { scenario, question, detail, tried: Vec::new(), refusal: None, seconds: 0.0 };
    let ladder = ladder(&number, scenario.value.pointer(&question.vary).and_then(Value::as_f64));

    let (mut best, mut climbed) = (None, 0);
    for (rung, &value) in ladder.iter().enumerate() {
        let settled = best.is_some_and(|best| best + 1 < rung);
        if (goal == Goal::Smallest && best.is_some()) || (monotone && settled) {
            break;
        }
        let Some(meets) = search.meets(value, if settled { search.seconds.max(CHECK_SECONDS) } else { SEARCH_SECONDS })
        else {
            break;
        };
        best = if meets { Some(rung) } else { best };
        climbed = rung + 1;
    }
    let rival = best.and_then(|best| {
        if goal == Goal::Smallest { best.checked_sub(1) } else { Some(best + 1).filter(|&next| next < climbed) }
    });
    let mut value =
        best.map(|best| rival.map_or(ladder[best], |rival| search.bisect(ladder[best], ladder[rival], number.whole)));

    let mut warnings = Vec::new();
    if !monotone && number.whole && !search.tried.is_empty() {
        let (first, last) = (number.min as u64, search.searched()[1] as u64);
        let (budget, found) = (search.seconds + CHECK_SECONDS, value.map(|value| value as u64));
        let better = match goal {
            Goal::Smallest => first..found.unwrap_or(last),
            Goal::Largest => found.map_or(first, |found| found + 1)..last,
        };
        for candidate in better.map(|candidate| candidate as f64) {
            let Some(meets) = search.meets(candidate, budget) else {
                warnings.push(format!(
                    "The measure need not be monotone, and from {candidate} on not every value was tried."
                ));
                break;
            };
            value = if meets { Some(candidate) } else { value };
            if meets && goal == Goal::Smallest {
                break;
            }
        }
    } else if !monotone {
        warnings.push(format!(
            "The measure need not be monotone. A narrow dip between the {} values tried would be missed.",
            search.tried.len()
        ));
    }
    answer(search, goal, value, warnings)
}

fn answer(search: Search, goal: Goal, value: Option<f64>, mut warnings: Vec<String>) -> Result<Answer> {
    let (question, searched) = (search.question, search.searched());
    let Some(lowest) = search.tried.iter().map(|tried| tried.1).reduce(f64::min) else {
        return Err(search.refusal.unwrap_or_else(|| {
            Error::at("measure", format!("is {}, which this scenario does not have", question.measure))
        }));
    };
    let Some(value) = value else {
        let (floor, [from, to]) = (as_fraction(lowest), searched.map(short));
        warnings.insert(
            0,
            format!(
                "Cannot be reached: {} stays above {floor} for {} from {from} to {to}.",
                question.measure, question.vary
            ),
        );
        return Ok(Answer { value: Value::Null, goal, achieved: None, accuracy: "", searched, warnings });
    };
    if goal == Goal::Largest && value == searched[1] {
        warnings.push("This is the largest value that was searched, and it still meets the target.".into());
    }
    let report = search.at(value)?.solve_in(search.detail)?;
    let achieved = report.measure(&question.measure);
    warnings.extend(report.warnings);
    Ok(Answer { value: json::number(value), goal, achieved, accuracy: report.accuracy, searched, warnings })
}

/// A floor such as 1/3 is easier to recognize than 0.333333.
fn as_fraction(value: f64) -> String {
    let fits = |&below: &f64| value > 0.0 && ((value * below).round() / below - value).abs() < 1e-9 * value;
    match (1..=12).map(f64::from).find(fits) {
        Some(below) if below > 1.0 => format!("{}/{below}", (value * below).round()),
        // Rounded down, so that "above" stays true.
        _ => significant(value - 5e-4 * value.abs(), 4),
    }
}
