//! Which values a search tries, and in what order: bracketing on the ladder, then bisection.
//!
//! Each `budget` here is a limit on the search's total estimated seconds. The terms are those of `search`.

use super::Goal;
use super::ladder::{ANSWER_DIGITS, between};
use super::search::{LEAST_SECONDS, Search, Solved, Trial};

/// The share of the budget for each way of ruling out a better value that is not expected to exist.
const CHECK_SHARE: f64 = 0.1;
/// This many rungs on the less ambitious side of the answer are checked, if the measure may not be monotone.
const RUNGS_BEHIND: usize = 6;
/// A dip is not followed once its depth is below this share of its distance from the target. It is then rounding, or
/// has been followed to a minimum that still misses.
const LEAST_DIP: f64 = 0.01;

struct Rung {
    value: f64,
    /// Its estimated time, weighted by its distance on the ladder from the scenario's present value.
    effort: f64,
}

impl Search<'_> {
    /// `rungs` are valid and rise, and `centre` is the field's present value.
    pub fn run(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        self.find(rungs, centre, budget);
        if self.is_monotone && !self.is_proven() {
            self.is_monotone = false;
            self.find(rungs, centre, budget);
        }
        if !self.is_monotone {
            self.look_behind(rungs, centre, self.seconds_spent + CHECK_SHARE * budget);
        }
    }

    fn find(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        let check_seconds = CHECK_SHARE * budget;
        self.bracket(rungs, centre, budget);
        if !self.is_monotone {
            self.follow_dips(self.seconds_spent + check_seconds);
        }
        self.bisect(rungs, self.seconds_spent + check_seconds);
        if !self.is_monotone
            && self.is_whole
            && let [first, .., last] = rungs
        {
            self.try_every_whole_value(*first, *last, self.seconds_spent + check_seconds);
        }
    }

    /// Tries the rungs that are still open, cheap ones and those near `centre` first.
    fn bracket(&mut self, rungs: &[f64], centre: f64, budget: f64) {
        let middle = rungs.partition_point(|&rung| rung < centre);
        let weighed = |(index, &value): (usize, &f64)| {
            let distance = (1 + index.abs_diff(middle)) as f64;
            Rung { value, effort: (LEAST_SECONDS + self.seconds_at(value)) * distance }
        };
        let mut order: Vec<Rung> = rungs.iter().enumerate().map(weighed).collect();
        order.sort_unstable_by(|a, b| a.effort.total_cmp(&b.effort).then(a.value.total_cmp(&b.value)));
        let mut check_seconds_left = CHECK_SHARE * budget;
        for Rung { value, .. } in order {
            if !self.is_open(value) {
                continue;
            }
            if self.is_past_bracket(value) {
                // This rung is expected to miss, so it gets only a share of the budget.
                let spent_before = self.seconds_spent;
                self.try_value(value, spent_before + check_seconds_left);
                check_seconds_left -= self.seconds_spent - spent_before;
            } else {
                self.try_value(value, budget);
            }
        }
    }

    /// Refines each local minimum of the badness, in case it reaches the target between the values tried.
    fn follow_dips(&mut self, budget: f64) {
        while let Some(value) = self.solved.windows(3).find_map(|three| self.probe_dip(three[0], three[1], three[2])) {
            self.try_value(value, budget);
            if self.measure_at(value).is_none() {
                break;
            }
        }
    }

    /// The next value to try beside `middle`, if that misses the target by less than both of its neighbours.
    fn probe_dip(&self, left: Solved, middle: Solved, right: Solved) -> Option<f64> {
        let [at_left, at_middle, at_right] = [left, middle, right].map(|solved| self.target.badness(solved.measure));
        let shortfall = at_middle - self.target.badness(self.target.bound);
        let depth = at_left.max(at_right) - at_middle;
        let is_dip = at_middle < at_left.min(at_right) && depth > LEAST_DIP * shortfall;
        if !(is_dip && shortfall > 0.0 && self.is_open(middle.value)) {
            return None;
        }
        let is_left_wider = middle.value - left.value > right.value - middle.value;
        let wider_first = if is_left_wider { [left, right] } else { [right, left] };
        wider_first.into_iter().find_map(|side| between(middle.value, side.value, self.is_whole, ANSWER_DIGITS))
    }

    /// Bisects between the value found and the nearest better one.
    fn bisect(&mut self, rungs: &[f64], budget: f64) {
        let Some(mut meeting) = self.found else { return };
        let better = rungs.iter().copied().chain(self.bracket_end()).filter(|&value| self.is_better(value, meeting));
        let nearest = better.reduce(|one, other| if self.is_better(one, other) { other } else { one });
        let Some(mut missing) = nearest else { return };
        while let Some(middle) = between(meeting, missing, self.is_whole, ANSWER_DIGITS) {
            // If both ends could be solved, then the values between them are affordable too.
            let budget = if self.measure_at(missing).is_some() { f64::INFINITY } else { budget };
            if self.try_value(middle, budget) == Trial::Meets { meeting = middle } else { missing = middle }
        }
    }

    /// Tries each whole value that is still open, from the smallest, which is usually the cheapest.
    fn try_every_whole_value(&mut self, first: f64, last: f64, budget: f64) {
        let first = match self.found {
            Some(found) if self.goal == Goal::Largest => found + 1.0,
            _ => first,
        };
        for value in (first as u64..=last as u64).map(|value| value as f64) {
            if !self.is_open(value) {
                break;
            }
            if self.try_value(value, budget) == Trial::Unknown && self.seconds_spent > budget {
                break;
            }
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
            if self.missed_behind().is_some() || self.try_value(value, budget) == Trial::Unknown {
                break;
            }
        }
    }
}
