//! Turns long-run state probabilities, solved or simulated, into measures and marginal distributions.
//!
//! Each measure is a steady-state reward, Σ π(s) f(s) over the states s. For a mean, f is a variable or an expression.
//! For an event's throughput, f is the event's rate.

use super::expression::Expression;
use super::rules::{Rules, UserMeasure};
use super::solver::FirstPassage;
use super::state_names::StateNames;
use crate::markov::vector::SMALLEST;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Accuracy, Detail, Report};
use crate::text::significant;

/// A distribution covers the variable's whole range up to this length, and otherwise only the values that are reached.
const LONGEST_WHOLE_RANGE: usize = 100_001;
/// A distribution that would be longer than this is left out.
const LONGEST_DISTRIBUTION: usize = 10 * LONGEST_WHOLE_RANGE;

/// A truncation matters once the probability at the cut-off, times the length of the range, is this large. That product
/// is about the error of the variable's mean, which would then show in four digits.
pub const TRUNCATION_TOLERANCE: f64 = 1e-4;

/// A result that a chain has without the user defining it. Each holds the index of its variable or event.
#[derive(Clone, Copy)]
pub enum BuiltIn {
    Mean(usize),
    Throughput(usize),
    BlockingProbability(usize),
    HittingProbability,
    MeanFirstPassageTime,
}

impl BuiltIn {
    /// All of a chain's built-in results. [`Expression::Result`] counts them in this order.
    pub fn all(rules: &Rules) -> Vec<Self> {
        let mut all: Vec<Self> = (0..rules.variables.len()).map(Self::Mean).collect();
        for event in 0..rules.events.len() {
            all.push(Self::Throughput(event));
            all.push(Self::BlockingProbability(event));
        }
        if rules.target.is_some() {
            all.push(Self::HittingProbability);
            all.push(Self::MeanFirstPassageTime);
        }
        all
    }

    pub fn name(self, rules: &Rules) -> String {
        match self {
            Self::Mean(variable) => format!("mean_{}", rules.variables[variable].name),
            Self::Throughput(event) => format!("{}_rate", rules.events[event].name),
            Self::BlockingProbability(event) => format!("{}_blocked", rules.events[event].name),
            Self::HittingProbability => names::TARGET_PROBABILITY.into(),
            Self::MeanFirstPassageTime => names::MEAN_TIME_TO_STOP.into(),
        }
    }
}

/// The name of the result that holds a named state's long-run probability.
pub fn state_probability_name(row: usize) -> String {
    item_name("state", row, "probability")
}

pub struct WeightedState<'a> {
    pub state: &'a [i32],
    pub probability: f64,
}

pub struct LongRun<'a> {
    pub states: Vec<WeightedState<'a>>,
    /// For each event, whether it is ever blocked.
    pub can_block: &'a [bool],
    /// `None` if there is no target, or if the first passage could not be found.
    pub first_passage: Option<FirstPassage>,
}

/// The long-run rates at which an event happens and is blocked.
#[derive(Clone, Copy, Default)]
struct Flow {
    carried: f64,
    blocked: f64,
}

impl Flow {
    fn blocking_probability(self) -> f64 {
        if self.blocked > 0.0 { self.blocked / (self.carried + self.blocked) } else { 0.0 }
    }
}

fn set_if_finite(report: &mut Report, name: &str, value: f64) {
    if value.is_finite() {
        report.set(name, if value.abs() < SMALLEST { 0.0 } else { value });
    }
}

impl LongRun<'_> {
    pub fn report(&self, rules: &Rules, mut report: Report, detail: Detail) -> Report {
        let mut results = self.add_built_in(rules, &mut report);
        for UserMeasure { name, value: expression, .. } in &rules.measures {
            let mut value = expression.substituted(&results, &|inner| self.mean(inner)).value(&[]);
            if !value.is_finite() {
                report.warn(format!("The measure {name} is undefined here, as when it divides by 0, and is left out."));
            }
            if expression.is_probability() {
                value = value.clamp(0.0, 1.0);
            }
            set_if_finite(&mut report, name, value);
            results.push(value);
        }
        if let Some(states) = &rules.states {
            self.add_state_probabilities(states, &mut report);
        }
        if rules.categorical_states().is_some() {
            report.measures.remove(&BuiltIn::Mean(0).name(rules));
        }
        self.check_truncation(rules, &mut report);
        if detail == Detail::Full {
            self.add_distributions(rules, &mut report);
        }
        report
    }

    fn mean(&self, expression: &Expression) -> f64 {
        self.states.iter().fold(0.0, |sum, weighted| sum + weighted.probability * expression.value(weighted.state))
    }

    fn flows(&self, rules: &Rules) -> Vec<Flow> {
        let mut flows = vec![Flow::default(); rules.events.len()];
        if rules.matrix.is_some() {
            return flows;
        }
        let mut scratch = rules.start();
        for WeightedState { state, probability } in &self.states {
            // An invalid rule in any of these states was reported when the state was reached.
            _ = rules.for_each_attempt(state, &mut scratch, &mut |attempt| {
                let flow = &mut flows[attempt.event];
                let total = if attempt.next.is_some() { &mut flow.carried } else { &mut flow.blocked };
                *total += probability * attempt.rate;
            });
        }
        flows
    }

    /// Returns the values of all built-in results, reported or not, for the user's measures to use.
    fn add_built_in(&self, rules: &Rules, report: &mut Report) -> Vec<f64> {
        let flows = self.flows(rules);
        let mut values = Vec::new();
        for result in BuiltIn::all(rules) {
            let value = match result {
                BuiltIn::Mean(variable) => self.mean(&Expression::Variable(variable)),
                BuiltIn::Throughput(event) => flows[event].carried,
                BuiltIn::BlockingProbability(event) => flows[event].blocking_probability(),
                BuiltIn::HittingProbability => self.first_passage.map_or(f64::NAN, |first| first.hitting_probability),
                BuiltIn::MeanFirstPassageTime => self.first_passage.map_or(f64::NAN, |first| first.mean_time),
            };
            let is_never_blocked = matches!(result, BuiltIn::BlockingProbability(event) if !self.can_block[event]);
            if !is_never_blocked {
                set_if_finite(report, &result.name(rules), value);
            }
            values.push(value);
        }
        values
    }

    fn add_state_probabilities(&self, states: &StateNames, report: &mut Report) {
        let mut by_row = vec![0.0; states.names.len()];
        for WeightedState { state, probability } in &self.states {
            by_row[states.row(state[0]).unwrap_or(0)] += probability;
        }
        for (row, &probability) in by_row.iter().enumerate() {
            report.set(&state_probability_name(row), probability);
        }
    }

    /// Adds the marginal distribution of each variable.
    fn add_distributions(&self, rules: &Rules, report: &mut Report) {
        for (index, variable) in rules.variables.iter().enumerate() {
            let entry = |weighted: &WeightedState| rules.distribution_index(index, weighted.state);
            let reached = self.states.iter().map(entry).max().unwrap_or(0) + 1;
            if reached > LONGEST_DISTRIBUTION {
                report.warn(format!("The values of {} lie too far above its min to be listed.", variable.name));
                continue;
            }
            let whole_range = rules.distribution_length(index);
            let lists_whole_range = whole_range <= LONGEST_WHOLE_RANGE && report.accuracy != Accuracy::Simulated;
            let mut distribution = vec![0.0; if lists_whole_range { whole_range } else { reached }];
            for weighted in &self.states {
                distribution[entry(weighted)] += weighted.probability;
            }
            report.set_distribution(&variable.name, distribution);
        }
    }

    /// The probability that a variable is at its max while some event is blocked.
    fn probability_at_cut_off(&self, rules: &Rules, variable: usize) -> f64 {
        let max = rules.variables[variable].max;
        let mut scratch = rules.start();
        let mut total = 0.0;
        for WeightedState { state, probability } in
            self.states.iter().filter(|weighted| weighted.state[variable] == max)
        {
            let mut is_blocking = false;
            _ = rules.for_each_attempt(state, &mut scratch, &mut |attempt| is_blocking |= attempt.next.is_none());
            if is_blocking {
                total += probability;
            }
        }
        total
    }

    /// Marks the results as approximate if truncating an unlimited variable has changed them.
    fn check_truncation(&self, rules: &Rules, report: &mut Report) {
        for (index, variable) in rules.variables.iter().enumerate().filter(|(_, variable)| variable.is_unlimited) {
            let at_cut_off = self.probability_at_cut_off(rules, index);
            if at_cut_off * (rules.distribution_length(index) as f64) < TRUNCATION_TOLERANCE {
                continue;
            }
            if report.accuracy == Accuracy::Exact {
                report.method = "truncated";
                report.accuracy = Accuracy::Approximate;
            }
            report.is_past_cut_off = true;
            let warning = format!(
                "The cut-off at {} = {} holds a probability of {}, so these are not the results of the unlimited system, \
                 which may be unstable. Raise the cut-off: if the results keep growing, it is.",
                variable.name,
                variable.max,
                significant(at_cut_off, 2)
            );
            report.warnings.insert(0, warning);
        }
    }
}
