//! Which values to solve, in what order, and what those solved so far rule out.

use super::ladder::{ANSWER_DIGITS, between};
use super::{Goal, Question, Target, claim};
use crate::error::{Error, Result};
use crate::progress;
use crate::queue::{Accuracy, Detail, Report};
use crate::scenario::Scenario;
use crate::study::with_number;

/// What reading a scenario takes, however small it is.
const LEAST_SECONDS: f64 = 2e-4;
/// The share of the budget for each way of ruling out a better value that is not expected to exist.
const CHECK_SHARE: f64 = 0.1;
/// How many rungs on the far side of the answer are checked, where the measure may turn round.
const RUNGS_BEHIND: usize = 6;

/// How far the result at a solved value can be relied on.
struct Standing {
    value: f64,
    accuracy: Accuracy,
    /// The model's claim of monotonicity covers the method that was used here.
    is_claimed: bool,
}

pub struct Search<'a> {
    scenario: &'a Scenario,
    question: &'a Question,
    detail: Detail,
    whole: bool,
    is_monotone: bool,
    pub target: Target,
    pub goal: Goal,
    /// Each value that was solved, with its measure, in rising order.
    pub solved: Vec<(f64, f64)>,
    standings: Vec<Standing>,
    /// The best value solved that meets the target.
    pub found: Option<f64>,
    /// Valid values that were too costly, or that the solver gave up on.
    skipped: Vec<f64>,
    /// Why the first value that is not valid, and the first that the solver refused, has no measure.
    invalid: Option<Error>,
    unsolved: Option<Error>,
    seconds: f64,
}

impl<'a> Search<'a> {
    pub fn new(
        scenario: &'a Scenario,
        question: &'a Question,
        detail: Detail,
        target: Target,
        goal: Goal,
        whole: bool,
        is_monotone: bool,
    ) -> Self {
        Self {
            scenario,
            question,
            detail,
            whole,
            is_monotone,
            target,
            goal,
            solved: Vec::new(),
            standings: Vec::new(),
            found: None,
            skipped: Vec::new(),
            invalid: None,
            unsolved: None,
            seconds: 0.0,
        }
    }

    fn at(&self, value: f64) -> Result<Scenario> {
        let Question { vary, in_proportion, .. } = self.question;
        let scenario = Scenario::from_value(with_number(self.scenario.value.clone(), vary, value, in_proportion))?;
        scenario.queue.check_stable().map(|()| scenario)
    }

    pub fn is_valid(&mut self, value: f64) -> bool {
        self.at(value).map_err(|error| self.invalid.get_or_insert(error)).is_ok()
    }

    pub fn report_at(&self, value: f64) -> Result<Report> {
        self.at(value)?.solve_in(self.detail)
    }

    /// Why nothing could be solved, unless the measure simply does not exist.
    pub fn refusal(self, has_valid: bool) -> Option<Error> {
        if has_valid { self.unsolved } else { self.invalid }
    }

    /// Whether a value that might be better was left unsolved.
    pub fn is_cut(&self) -> bool {
        self.skipped.iter().any(|&value| self.measure_at(value).is_none() && self.is_open(value))
    }

    /// Whether the measure could meet the target unseen between two values tried.
    pub fn may_dip(&self) -> bool {
        !self.is_monotone && !self.whole
    }

    /// The value solved whose measure is best.
    pub fn closest(&self) -> Option<(f64, f64)> {
        self.solved.iter().copied().min_by(|a, b| self.target.badness(a.1).total_cmp(&self.target.badness(b.1)))
    }

    /// The weakest label among the values that decided the answer.
    pub fn accuracy(&self) -> Accuracy {
        Accuracy::weakest(self.deciding().map(|standing| standing.accuracy)).unwrap_or_default()
    }

    /// The value found and the better ones that were ruled out, or all if none was found. Of a monotone measure, the
    /// nearest better value rules out the rest.
    fn deciding(&self) -> impl Iterator<Item = &Standing> {
        let decides = |value: f64| self.found.is_none_or(|found| value == found || self.is_open(value));
        self.standings.iter().filter(move |standing| decides(standing.value))
    }

    /// Whether monotonicity carries the values that decided over to those that were not tried.
    fn is_proven(&self) -> bool {
        // With no value found, the measure's direction was read from differences, which in a simulation may be noise.
        let may_be_noise = |standing: &Standing| self.found.is_none() && standing.accuracy == Accuracy::Simulated;
        self.deciding().all(|standing| standing.is_claimed && !may_be_noise(standing))
    }

    /// `rungs` are valid and rise, and `budget` is in estimated seconds.
    pub fn run(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        self.look(rungs, centre, budget);
        if self.is_monotone && !self.is_proven() {
            self.is_monotone = false;
            self.look(rungs, centre, budget);
        }
        if !self.is_monotone {
            self.look_behind(rungs, centre, self.seconds + CHECK_SHARE * budget);
        }
    }

    /// People read "the largest is x" as "anything below x will do", so the values on that side are sampled too.
    fn look_behind(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        let Some(found) = self.found else { return };
        let mut behind: Vec<f64> = rungs.iter().copied().filter(|&rung| self.is_better(found, rung)).collect();
        behind.sort_by(|a, b| (a - found).abs().total_cmp(&(b - found).abs()));
        behind.truncate(RUNGS_BEHIND);
        let present = Some(centre).filter(|&centre| self.is_better(found, centre));
        for value in present.into_iter().chain(behind) {
            if self.missed_behind().is_some() || self.meets(value, budget).is_none() {
                break;
            }
        }
    }

    /// The value nearest to the one found that is less ambitious, and still misses the target.
    pub fn missed_behind(&self) -> Option<f64> {
        let found = self.found?;
        let misses = |&&(value, measure): &&(f64, f64)| self.is_better(found, value) && !self.target.is_met(measure);
        self.solved
            .iter()
            .filter(misses)
            .map(|solved| solved.0)
            .min_by(|a, b| (a - found).abs().total_cmp(&(b - found).abs()))
    }

    fn look(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        let check = CHECK_SHARE * budget;
        self.climb(rungs, centre, budget);
        if !self.is_monotone {
            self.follow_dips(self.seconds + check);
        }
        self.narrow(rungs, self.seconds + check);
        if let (false, true, [first, .., last]) = (self.is_monotone, self.whole, rungs) {
            self.try_each(*first, *last, self.seconds + check);
        }
    }

    fn measure_at(&self, value: f64) -> Option<f64> {
        self.solved.binary_search_by(|solved| solved.0.total_cmp(&value)).ok().map(|index| self.solved[index].1)
    }

    fn is_better(&self, value: f64, than: f64) -> bool {
        if self.goal == Goal::Smallest { value < than } else { value > than }
    }

    /// The nearest value solved that is better than the one found, and so misses the target.
    fn rival(&self) -> Option<f64> {
        let index = self.solved.partition_point(|solved| Some(solved.0) < self.found);
        let next = if self.goal == Goal::Smallest { index.checked_sub(1)? } else { index + 1 };
        self.found.and(self.solved.get(next)).map(|solved| solved.0)
    }

    fn is_past_rival(&self, value: f64) -> bool {
        self.rival().is_some_and(|rival| self.is_better(value, rival))
    }

    /// Whether `value` could still turn out to be the answer.
    fn is_open(&self, value: f64) -> bool {
        if let Some(found) = self.found {
            return self.is_better(value, found) && !(self.is_monotone && self.is_past_rival(value));
        }
        let Some((closest, best)) = self.closest().filter(|_| self.is_monotone) else { return true };
        let side = |other: f64| (other - closest).signum();
        let is_worse = |measure: f64| self.target.badness(measure - best) > 1e-9 * best.abs();
        // A monotone measure can only do better past an end of what was solved, and not on a side where it does worse.
        let is_inside = self.solved[0].0 <= value && value <= self.solved[self.solved.len() - 1].0;
        !is_inside && !self.solved.iter().any(|&(other, measure)| side(other) == side(value) && is_worse(measure))
    }

    /// Whether `value` meets the target, or `None` if finding out would pass `budget` or the solver's limits.
    fn meets(&mut self, value: f64, budget: f64) -> Option<bool> {
        if let Some(measure) = self.measure_at(value) {
            return Some(self.target.is_met(measure));
        }
        let outcome = self.solve(value, budget);
        self.skipped.extend(outcome.is_none().then_some(value));
        let Some(measure) = outcome? else { return Some(false) };
        self.solved.insert(self.solved.partition_point(|solved| solved.0 < value), (value, measure));
        let meets = self.target.is_met(measure);
        if meets && self.found.is_none_or(|found| self.is_better(value, found)) {
            self.found = Some(value);
        }
        Some(meets)
    }

    /// The measure if it exists at `value`, or `None` if that stays unknown.
    fn solve(&mut self, value: f64, budget: f64) -> Option<Option<f64>> {
        self.seconds += LEAST_SECONDS;
        let Ok(scenario) = self.at(value) else { return Some(None) };
        let seconds = scenario.seconds(self.detail).map_err(|error| self.unsolved.get_or_insert(error)).ok()?;
        // However slow, one value is solved: the scenario itself may take longer than the budget.
        if self.seconds + seconds > budget && (self.seconds > budget || !self.solved.is_empty()) {
            return None;
        }
        self.seconds += seconds;
        let done = 1.0 - 0.93_f64.powi(self.solved.len() as i32);
        let report = progress::stage(done, done, || scenario.solve_in(self.detail));
        let report = report.map_err(|error| self.unsolved.get_or_insert(error)).ok()?;
        let is_claimed = self.is_monotone && claim::is_monotone(&scenario, &self.question.vary, &self.question.measure);
        self.standings.push(Standing { value, accuracy: report.accuracy, is_claimed });
        // A measure that exists can be left out for its cost or its accuracy, which a warning or an error bound shows.
        let is_plain = report.warnings.is_empty() && report.error_bound.is_none();
        Some(report.measure(&self.question.measure)).filter(|measure| measure.is_some() || is_plain)
    }

    /// Tries the rungs that are still open, cheap ones and those near `centre` first.
    fn climb(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        let middle = rungs.partition_point(|&rung| rung < centre);
        let effort = |(index, &rung): (usize, &f64)| {
            let seconds = self.at(rung).map_or(0.0, |scenario| scenario.queue.cost(self.detail).seconds());
            ((LEAST_SECONDS + seconds) * (1 + index.abs_diff(middle)) as f64, rung)
        };
        let mut order: Vec<(f64, f64)> = rungs.iter().enumerate().map(effort).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut check = CHECK_SHARE * budget;
        for (_, rung) in order {
            if self.is_past_rival(rung) && self.is_open(rung) {
                let before = self.seconds;
                self.meets(rung, before + check);
                check -= self.seconds - before;
            } else if self.is_open(rung) {
                self.meets(rung, budget);
            }
        }
    }

    /// Splits the gaps beside each value that misses the target by less than both its neighbours.
    fn follow_dips(&mut self, budget: f64) {
        let split = |search: &Self, three: &[(f64, f64)]| {
            let [left, low, right] = [0, 1, 2].map(|index| search.target.badness(three[index].1));
            let (value, missing) = (three[1].0, low - search.target.badness(search.target.bound));
            // A dip this shallow is rounding, or has been followed to a floor that is still too high.
            let is_dip = low < left.min(right) && left.max(right) - low > 0.01 * missing;
            let wider = if value - three[0].0 > three[2].0 - value { [0, 2] } else { [2, 0] };
            let beside = |index: usize| between(value, three[index].0, search.whole, ANSWER_DIGITS);
            (is_dip && missing > 0.0 && search.is_open(value)).then(|| wider.into_iter().find_map(beside))?
        };
        while let Some(value) = self.solved.windows(3).find_map(|three| split(self, three)) {
            self.meets(value, budget);
            if self.measure_at(value).is_none() {
                break;
            }
        }
    }

    /// Bisects between the value found and the next better one.
    fn narrow(&mut self, rungs: &[f64], budget: f64) {
        let Some(mut good) = self.found else { return };
        let better = rungs.iter().copied().chain(self.rival()).filter(|&value| self.is_better(value, good));
        let Some(mut bad) = better.reduce(|one, other| if self.is_better(one, other) { other } else { one }) else {
            return;
        };
        while let Some(middle) = between(good, bad, self.whole, ANSWER_DIGITS) {
            // Between two values that were solved, the rest is affordable too.
            let budget = if self.measure_at(bad).is_some() { f64::INFINITY } else { budget };
            if self.meets(middle, budget) == Some(true) { good = middle } else { bad = middle }
        }
    }

    /// Tries each whole value that is still open, from the smallest, which is usually the cheapest.
    fn try_each(&mut self, first: f64, last: f64, budget: f64) {
        let first = self.found.filter(|_| self.goal == Goal::Largest).map_or(first, |found| found + 1.0);
        for value in (first as u64..=last as u64).map(|value| value as f64) {
            if !self.is_open(value) || (self.meets(value, budget).is_none() && self.seconds > budget) {
                break;
            }
        }
    }
}
