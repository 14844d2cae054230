//! From the probabilities of states to a custom model's measures and distributions.

use super::expression::Expression;
use super::rules::{OwnMeasure, Rules};
use crate::markov::vector::SMALLEST;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Accuracy, Detail, Report};
use crate::text::significant;

/// A distribution is listed over the variable's whole range up to this length, and as far as it is reached up to ten times that.
const LISTED: usize = 100_001;

/// A cut-off matters once its probability, times the length of the range, is this large. That product is about the
/// error of the variable's mean, which would then show in four digits.
pub const CUT_OFF_ERROR: f64 = 1e-4;

/// In the order in which a measure's expression knows them.
pub fn built_in_names(rules: &Rules) -> Vec<String> {
    let means = rules.variables.iter().map(|variable| format!("mean_{}", variable.name));
    let of_events =
        rules.events.iter().flat_map(|event| ["rate", "blocked"].map(|what| format!("{}_{what}", event.name)));
    let of_target = rules.target.iter().flat_map(|_| ["target_probability".into(), names::MEAN_TIME_TO_STOP.into()]);
    means.chain(of_events).chain(of_target).collect()
}

/// States with their probabilities, the events that a range can refuse, and the way to the target if that is known.
pub struct LongRun<'a> {
    pub states: Vec<(&'a [i32], f64)>,
    pub can_block: &'a [bool],
    pub stop: Option<(f64, f64)>,
}

impl LongRun<'_> {
    fn mean(&self, expression: &Expression) -> f64 {
        self.states.iter().fold(0.0, |sum, (state, share)| sum + share * expression.value(state))
    }

    fn built_in(&self, rules: &Rules) -> Vec<f64> {
        let mut results: Vec<f64> =
            (0..rules.variables.len()).map(|variable| self.mean(&Expression::Variable(variable))).collect();
        let (mut flows, mut next) = (vec![[0.0; 2]; rules.events.len()], rules.start());
        for (state, share) in self.states.iter().filter(|_| rules.matrix.is_none()) {
            // A fault in any of these states has been reported when it was reached.
            _ = rules.attempts(state, &mut next, &mut |attempt| {
                flows[attempt.event][usize::from(attempt.next.is_none())] += share * attempt.rate
            });
        }
        results.extend(
            flows
                .into_iter()
                .flat_map(|[done, refused]| [done, if refused > 0.0 { refused / (done + refused) } else { 0.0 }]),
        );
        results.extend(rules.target.iter().flat_map(|_| <[f64; 2]>::from(self.stop.unwrap_or((f64::NAN, f64::NAN)))));
        results
    }

    fn add_distributions(&self, rules: &Rules, report: &mut Report) {
        for (index, variable) in rules.variables.iter().enumerate() {
            let entry = |state: &[i32]| rules.entry(index, state);
            let reached = self.states.iter().map(|own| entry(own.0)).max().unwrap_or(0) + 1;
            let whole = rules.entries(index);
            if reached > 10 * LISTED {
                report.warn(format!("The values of {} lie too far above its min to be listed.", variable.name));
                continue;
            }
            let mut chances =
                vec![0.0; if whole <= LISTED && report.accuracy != Accuracy::Simulated { whole } else { reached }];
            self.states.iter().for_each(|(state, share)| chances[entry(state)] += share);
            report.set_distribution(&variable.name, chances);
        }
    }

    /// Says where the end of a range that should have none turns events away for a real share of the time.
    fn check_cut_offs(&self, rules: &Rules, report: &mut Report) {
        let mut next = rules.start();
        for (index, variable) in rules.variables.iter().enumerate().filter(|own| own.1.is_unlimited) {
            let mut mass = 0.0;
            for (state, share) in self.states.iter().filter(|own| own.0[index] == variable.max) {
                let mut is_refused = false;
                _ = rules.attempts(state, &mut next, &mut |attempt| is_refused |= attempt.next.is_none());
                mass += if is_refused { *share } else { 0.0 };
            }
            if mass * (rules.entries(index) as f64) < CUT_OFF_ERROR {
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
                significant(mass, 2)
            );
            report.warnings.insert(0, warning);
        }
    }

    pub fn report(&self, rules: &Rules, mut report: Report, detail: Detail) -> Report {
        let (mut names, mut results) = (built_in_names(rules), self.built_in(rules));
        for OwnMeasure { name, value: expression, .. } in &rules.measures {
            let value = expression.settled(&results, &|inner| self.mean(inner)).value(&[]);
            if !value.is_finite() {
                report.warn(format!("The measure {name} is undefined here, as when it divides by 0, and is left out."));
            }
            names.push(name.clone());
            results.push(if expression.is_probability() { value.clamp(0.0, 1.0) } else { value });
        }
        let is_idle = |index: usize| {
            (0..rules.events.len())
                .any(|event| index == rules.variables.len() + 2 * event + 1 && !self.can_block[event])
        };
        for (_, (name, value)) in
            names.iter().zip(results).enumerate().filter(|(index, own)| own.1.is_finite() && !is_idle(*index))
        {
            report.set(name, if value.abs() < SMALLEST { 0.0 } else { value });
        }
        if let Some(states) = &rules.states {
            let mut shares = vec![0.0; states.names.len()];
            self.states.iter().for_each(|(state, share)| shares[states.row(state[0]).unwrap_or(0)] += share);
            shares
                .iter()
                .enumerate()
                .for_each(|(row, &share)| report.set(&item_name("state", row, "probability"), share));
        }
        if rules.worded_states().is_some() {
            report.measures.remove(&names[0]);
        }
        self.check_cut_offs(rules, &mut report);
        if detail == Detail::Full {
            self.add_distributions(rules, &mut report);
        }
        report
    }
}
