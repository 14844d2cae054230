//! The state of a search: the values solved so far, and what they rule out. `strategy` chooses the values to try.
//!
//! Of two values of the field, the *better* one is the smaller if the goal is the smallest, and otherwise the larger.
//! A value is *open* while it could still turn out to be the answer. Budgets are in estimated seconds, not measured
//! ones, so that a search takes the same course on every machine.

use super::{Goal, Question, Target, claim};
use crate::error::{Error, Result};
use crate::form::Number;
use crate::progress;
use crate::queue::{Accuracy, Detail, Report};
use crate::scenario::Scenario;
use crate::study::with_number;

/// The time to read a scenario, however small it is.
pub const LEAST_SECONDS: f64 = 2e-4;
/// Measures that differ by a smaller share than this count as equal.
const ROUNDING: f64 = 1e-9;
/// The number of solves is not known ahead, so each leaves this share of what was left of the progress bar.
const PROGRESS_LEFT: f64 = 0.93;

/// A value of the field, and the measure there.
#[derive(Clone, Copy)]
pub struct Solved {
    pub value: f64,
    pub measure: f64,
}

/// How a value compares with the target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trial {
    Meets,
    /// This includes a value that is invalid, or at which the measure does not exist.
    Misses,
    /// Finding out would pass the budget or the solver's limits.
    Unknown,
}

/// What solving at one value gave.
enum Evaluation {
    Measure(f64),
    NoMeasure,
    Unknown,
}

/// How far the result at a solved value can be relied on.
struct Reliability {
    value: f64,
    accuracy: Accuracy,
    /// Whether the model's claim of monotonicity covers the method that was used here.
    is_claimed: bool,
}

pub struct Search<'a> {
    scenario: &'a Scenario,
    question: &'a Question,
    detail: Detail,
    pub is_whole: bool,
    pub is_monotone: bool,
    pub target: Target,
    pub goal: Goal,
    /// These are in rising order of their values.
    pub solved: Vec<Solved>,
    reliabilities: Vec<Reliability>,
    /// The best value solved that meets the target.
    pub found: Option<f64>,
    /// Valid values that were too costly, or that the solver refused.
    skipped: Vec<f64>,
    /// Why the first invalid value was invalid.
    pub first_invalid: Option<Error>,
    /// Why the solver refused the first valid value that it did.
    pub first_refusal: Option<Error>,
    pub seconds_spent: f64,
}

impl<'a> Search<'a> {
    pub fn new(
        scenario: &'a Scenario,
        question: &'a Question,
        detail: Detail,
        target: Target,
        goal: Goal,
        range: &Number,
    ) -> Self {
        Self {
            scenario,
            question,
            detail,
            is_whole: range.whole,
            is_monotone: claim::is_monotone(scenario, &question.vary, &question.measure),
            target,
            goal,
            solved: Vec::new(),
            reliabilities: Vec::new(),
            found: None,
            skipped: Vec::new(),
            first_invalid: None,
            first_refusal: None,
            seconds_spent: 0.0,
        }
    }

    /// The scenario with the field set to `value`, if that is valid and stable.
    fn scenario_at(&self, value: f64) -> Result<Scenario> {
        let Question { vary, in_proportion, .. } = self.question;
        let scenario = Scenario::from_value(with_number(self.scenario.value.clone(), vary, value, in_proportion))?;
        scenario.queue.check_stable()?;
        Ok(scenario)
    }

    pub fn is_valid(&mut self, value: f64) -> bool {
        let Err(error) = self.scenario_at(value) else { return true };
        self.first_invalid.get_or_insert(error);
        false
    }

    pub fn report_at(&self, value: f64) -> Result<Report> {
        self.scenario_at(value)?.solve_in(self.detail)
    }

    /// The estimated time to solve at `value`.
    pub fn seconds_at(&self, value: f64) -> f64 {
        self.scenario_at(value).map_or(0.0, |scenario| scenario.queue.cost(self.detail).seconds())
    }

    /// The measure at `value`, if that has been solved.
    pub fn measure_at(&self, value: f64) -> Option<f64> {
        let index = self.solved.binary_search_by(|solved| solved.value.total_cmp(&value)).ok()?;
        Some(self.solved[index].measure)
    }

    /// Whether a value that might be better was left unsolved.
    pub fn is_cut_short(&self) -> bool {
        self.skipped.iter().any(|&value| self.measure_at(value).is_none() && self.is_open(value))
    }

    /// Whether the measure could meet the target unseen between two values tried.
    pub fn may_dip(&self) -> bool {
        !self.is_monotone && !self.is_whole
    }

    /// The solved value with the lowest measure, or with the highest if the target is a floor.
    pub fn best_measured(&self) -> Option<Solved> {
        let badness = |solved: &Solved| self.target.badness(solved.measure);
        self.solved.iter().copied().min_by(|a, b| badness(a).total_cmp(&badness(b)))
    }

    /// The weakest accuracy among the values that decided the answer.
    pub fn accuracy(&self) -> Accuracy {
        Accuracy::weakest(self.deciding().map(|result| result.accuracy)).unwrap_or_default()
    }

    /// The results at the value found and at the better ones that were ruled out, or all if none was found.
    ///
    /// If the measure is monotone, the nearest better value rules out the rest, which then do not count.
    fn deciding(&self) -> impl Iterator<Item = &Reliability> {
        let decides = |value: f64| self.found.is_none_or(|found| value == found || self.is_open(value));
        self.reliabilities.iter().filter(move |result| decides(result.value))
    }

    /// Whether monotonicity lets the deciding results speak for the values that were not tried.
    pub fn is_proven(&self) -> bool {
        // With no value found, the measure's direction was read from differences, which in a simulation may be noise.
        let may_be_noise = |result: &Reliability| self.found.is_none() && result.accuracy == Accuracy::Simulated;
        self.deciding().all(|result| result.is_claimed && !may_be_noise(result))
    }

    /// The value nearest to the one found that is less ambitious, and still misses the target.
    pub fn missed_behind(&self) -> Option<f64> {
        let found = self.found?;
        let misses = |solved: &&Solved| self.is_better(found, solved.value) && !self.target.is_met(solved.measure);
        let missed = self.solved.iter().filter(misses).map(|solved| solved.value);
        missed.min_by(|a, b| (a - found).abs().total_cmp(&(b - found).abs()))
    }

    pub fn is_better(&self, value: f64, than: f64) -> bool {
        if self.goal == Goal::Smallest { value < than } else { value > than }
    }

    /// The nearest solved value that is better than the one found, and so misses the target.
    ///
    /// It and the value found are the two ends of the bracket.
    pub fn bracket_end(&self) -> Option<f64> {
        let found = self.found?;
        let index = self.solved.partition_point(|solved| solved.value < found);
        let next = if self.goal == Goal::Smallest { index.checked_sub(1)? } else { index + 1 };
        self.solved.get(next).map(|solved| solved.value)
    }

    pub fn is_past_bracket(&self, value: f64) -> bool {
        self.bracket_end().is_some_and(|end| self.is_better(value, end))
    }

    /// Whether `value` could still turn out to be the answer.
    pub fn is_open(&self, value: f64) -> bool {
        if let Some(found) = self.found {
            return self.is_better(value, found) && !(self.is_monotone && self.is_past_bracket(value));
        }
        let Some(best) = self.best_measured().filter(|_| self.is_monotone) else { return true };
        // A monotone measure can only do better past an end of what was solved, and not on a side where it does worse.
        let is_inside = self.solved[0].value <= value && value <= self.solved[self.solved.len() - 1].value;
        let side = |other: f64| (other - best.value).signum();
        let is_worse = |measure: f64| self.target.badness(measure - best.measure) > ROUNDING * best.measure.abs();
        let worsens_on_this_side = |solved: &Solved| side(solved.value) == side(value) && is_worse(solved.measure);
        !is_inside && !self.solved.iter().any(worsens_on_this_side)
    }

    /// Holds `value` against the target, unless the total time spent would then pass `budget`.
    pub fn try_value(&mut self, value: f64, budget: f64) -> Trial {
        if let Some(measure) = self.measure_at(value) {
            return if self.target.is_met(measure) { Trial::Meets } else { Trial::Misses };
        }
        let measure = match self.evaluate(value, budget) {
            Evaluation::Measure(measure) => measure,
            Evaluation::NoMeasure => return Trial::Misses,
            Evaluation::Unknown => {
                self.skipped.push(value);
                return Trial::Unknown;
            }
        };
        let place = self.solved.partition_point(|solved| solved.value < value);
        self.solved.insert(place, Solved { value, measure });
        if !self.target.is_met(measure) {
            return Trial::Misses;
        }
        if self.found.is_none_or(|found| self.is_better(value, found)) {
            self.found = Some(value);
        }
        Trial::Meets
    }

    fn evaluate(&mut self, value: f64, budget: f64) -> Evaluation {
        self.seconds_spent += LEAST_SECONDS;
        let Ok(scenario) = self.scenario_at(value) else { return Evaluation::NoMeasure };
        let seconds = match scenario.seconds(self.detail) {
            Ok(seconds) => seconds,
            Err(error) => return self.refused(error),
        };
        // The first value is solved however slow it is, since the scenario itself may take longer than the budget.
        let is_first = self.solved.is_empty() && self.seconds_spent <= budget;
        if self.seconds_spent + seconds > budget && !is_first {
            return Evaluation::Unknown;
        }
        self.seconds_spent += seconds;
        let done = 1.0 - PROGRESS_LEFT.powi(self.solved.len() as i32);
        let report = match progress::stage(done, done, || scenario.solve_in(self.detail)) {
            Ok(report) => report,
            Err(error) => return self.refused(error),
        };
        let is_claimed = self.is_monotone && claim::is_monotone(&scenario, &self.question.vary, &self.question.measure);
        self.reliabilities.push(Reliability { value, accuracy: report.accuracy, is_claimed });
        match report.measure(&self.question.measure) {
            Some(measure) => Evaluation::Measure(measure),
            None if report.warnings.is_empty() && report.error_bound.is_none() => Evaluation::NoMeasure,
            // A warning or an error bound suggests that the measure exists, but was left out for its cost or accuracy.
            None => Evaluation::Unknown,
        }
    }

    fn refused(&mut self, error: Error) -> Evaluation {
        self.first_refusal.get_or_insert(error);
        Evaluation::Unknown
    }
}
