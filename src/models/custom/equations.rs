//! Writes out a chain's equations for the How it works tab. Together they determine the numbers in the result.
//!
//! The stationary distribution π of a closed class solves the global balance equations. The absorption probabilities
//! a, the hitting probabilities h and the mean first-passage times m solve the equations of first-step analysis
//! (Norris, Markov Chains, 1997, sections 1.3 and 3.3). The solver reaches the same numbers by another route.

use super::rules::{Outcome, Rules};
use super::solver::Plan;
use super::state_space::Chain;
use crate::queue::Formula;
use crate::text::readable;

/// The most equations of one kind. A larger chain shows those of the states nearest to its start.
const MOST_EQUATIONS: usize = 12;
const MOST_TERMS: usize = 12;
const MOST_CLASSES: usize = 6;
const DIGITS: usize = 6;
/// A coefficient this near to 1 is not written.
const UNIT_TOLERANCE: f64 = 1e-14;

struct Writer<'a> {
    rules: &'a Rules,
    chain: &'a Chain,
    formulas: Vec<Formula>,
}

/// The states whose equations are shown, in the order of their variables.
struct Selection {
    shown: Vec<usize>,
    omitted: usize,
}

#[derive(Clone)]
struct Inflow {
    from: usize,
    rate: f64,
}

/// `probabilities` is the limiting distribution.
pub fn of(rules: &Rules, chain: &Chain, plan: &Plan, probabilities: &[f64]) -> Vec<Formula> {
    let mut writer = Writer { rules, chain, formulas: Vec::new() };
    if !plan.outcomes().is_empty() {
        writer.first_passage(plan.outcomes());
    }
    writer.long_run(plan, probabilities);
    writer.formulas
}

fn number(value: f64) -> String {
    let text = readable(value, DIGITS);
    match text.split_once('e') {
        Some((digits, power)) => format!("{digits} × 10^{{{}}}", power.replace('-', "−")),
        None => text,
    }
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    let mut terms: Vec<String> = terms.take(MOST_TERMS + 1).collect();
    if terms.len() > MOST_TERMS {
        terms[MOST_TERMS] = "…".into();
    }
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

impl Writer<'_> {
    fn add(&mut self, label: impl Into<String>, math: impl Into<String>) {
        self.formulas.push(Formula { label: label.into(), math: math.into(), needs: None });
    }

    fn name(&self, state: usize) -> String {
        self.rules.name(self.chain.state(state))
    }

    /// `letter` with the state's name as its subscript. Braces in the name are replaced, since one would end it.
    fn unknown(&self, letter: char, state: usize) -> String {
        let name = self.rules.short_name(self.chain.state(state)).replace('{', "(").replace('}', ")");
        format!("{letter}_{{\\text{{{name}}}}}")
    }

    fn term(&self, rate: f64, letter: char, state: usize) -> String {
        let coefficient = if (rate - 1.0).abs() < UNIT_TOLERANCE { String::new() } else { number(rate) };
        format!("{coefficient} {}", self.unknown(letter, state))
    }

    fn select(&self, is_wanted: impl Fn(usize) -> bool) -> Selection {
        let mut wanted = (0..self.chain.size()).filter(|&state| is_wanted(state));
        let mut shown: Vec<usize> = wanted.by_ref().take(MOST_EQUATIONS).collect();
        shown.sort_by_key(|&state| self.rules.coordinates(self.chain.state(state)));
        Selection { shown, omitted: wanted.count() }
    }

    /// Adds a boundary condition, such as "h₀ = h₄ = 1".
    fn boundary(&mut self, label: &str, letter: char, value: u8, is_boundary: impl Fn(usize) -> bool) {
        let Selection { shown, omitted } = self.select(is_boundary);
        if shown.is_empty() {
            return;
        }
        let unknowns: Vec<String> = shown.iter().map(|&state| self.unknown(letter, state)).collect();
        let rest = if omitted > 0 { " = …" } else { "" };
        self.add(label, format!("{}{rest} = {value}", unknowns.join(" = ")));
    }

    /// Adds q(i) x(i) = `constant` + Σ q(i, j) x(j) for interior states i, where q(i) is the rate of leaving i.
    fn first_step(&mut self, subject: &str, letter: char, constant: &str, is_interior: impl Fn(usize) -> bool) {
        let Selection { shown, omitted } = self.select(is_interior);
        for (position, &state) in shown.iter().enumerate() {
            let mut transitions: Vec<(usize, f64)> = self.chain.transitions.row(state).collect();
            transitions.sort_by_key(|&(to, _)| self.rules.coordinates(self.chain.state(to)));
            let exit_rate = transitions.iter().map(|(_, rate)| rate).sum();
            let left = self.term(exit_rate, letter, state);
            let right = sum(transitions.iter().map(|&(to, rate)| self.term(rate, letter, to)));
            let mut label = format!("First-step analysis: {subject} from {}", self.name(state));
            if omitted > 0 && position + 1 == shown.len() {
                label += &format!(", and so on for {omitted} more states");
            }
            self.add(label, format!("{left} = {constant}{right}"));
        }
    }

    fn first_passage(&mut self, outcomes: &[Option<Outcome>]) {
        let goes_on = |state: usize| outcomes[state].is_none();
        let is_hit = |state: usize| outcomes[state] == Some(Outcome::Hit);
        let is_missed = |state: usize| outcomes[state] == Some(Outcome::Missed);
        if outcomes.contains(&Some(Outcome::Missed)) {
            self.boundary("The hitting probability h is 1 at the target", 'h', 1, is_hit);
            self.boundary("It is 0 where the target is missed for good", 'h', 0, is_missed);
            self.first_step("the hitting probability", 'h', "", goes_on);
            self.add("Solved, for the start", format!("{} = @(target_probability)", self.unknown('h', 0)));
        } else {
            self.add("Nothing can keep the chain from the target", "h = 1");
        }
        let label = "The mean first-passage time m is 0 once the target is met or missed";
        self.boundary(label, 'm', 0, |state| !goes_on(state));
        self.first_step("the mean time", 'm', "1 + ", goes_on);
        self.add("Solved, for the start", format!("{} = @(mean_time_to_stop)", self.unknown('m', 0)));
    }

    fn long_run(&mut self, plan: &Plan, probabilities: &[f64]) {
        let is_transient = |state: usize| plan.class_of(state).is_none();
        self.boundary("A transient state is left for good, so its long-run probability is 0", 'π', 0, is_transient);
        let classes: Vec<&[u32]> = plan.closed_classes().collect();
        if classes.len() > 1 {
            self.first_step("the probability a of absorption in a given closed class", 'a', "", is_transient);
        }
        for (class, states) in classes.iter().enumerate().take(MOST_CLASSES) {
            let first = states[0] as usize;
            let mut total = "1".to_owned();
            if classes.len() > 1 {
                let label = format!("With a = 1 in the class of {}, and a = 0 in the other classes", self.name(first));
                total = number(states.iter().map(|&state| probabilities[state as usize]).sum());
                self.add(label, format!("{} = {total}", self.unknown('a', 0)));
            }
            if states.len() == 1 {
                let label = format!("{} is absorbing, so it keeps all that reaches it", self.name(first));
                self.add(label, format!("{} = {total}", self.unknown('π', first)));
            } else {
                self.global_balance(&|state| plan.class_of(state) == Some(class), &total);
            }
        }
    }

    /// The transitions into each of `states` from within their class. Those from the same state are merged.
    fn inflows(&self, states: &[usize], is_in_class: &dyn Fn(usize) -> bool) -> Vec<Vec<Inflow>> {
        let mut inflows = vec![Vec::<Inflow>::new(); states.len()];
        let last = states.iter().copied().max().unwrap_or(0);
        for from in (0..self.chain.size()).filter(|&from| is_in_class(from)) {
            for (to, rate) in self.chain.transitions.row(from).filter(|&(to, _)| to <= last) {
                let Some(position) = states.iter().position(|&state| state == to) else { continue };
                match inflows[position].last_mut() {
                    Some(earlier) if earlier.from == from => earlier.rate += rate,
                    _ => inflows[position].push(Inflow { from, rate }),
                }
            }
        }
        inflows
    }

    /// Adds the global balance equations of one closed class, whose probabilities sum to `total`.
    fn global_balance(&mut self, is_in_class: &dyn Fn(usize) -> bool, total: &str) {
        let Selection { shown, omitted } = self.select(is_in_class);
        for (&state, inflows) in shown.iter().zip(self.inflows(&shown, is_in_class)) {
            let outflow = self.term(self.chain.exit_rate(state), 'π', state);
            let inflow = sum(inflows.iter().map(|inflow| self.term(inflow.rate, 'π', inflow.from)));
            self.add(format!("Out of and into {}", self.name(state)), format!("{outflow} = {inflow}"));
        }
        let unknowns = shown.iter().map(|&state| self.unknown('π', state));
        let ellipsis = (omitted > 0).then(|| "…".into());
        let all = sum(unknowns.chain(ellipsis));
        let label = match omitted {
            0 => "The sum of these probabilities".into(),
            _ => format!("And so on for {omitted} more states. The sum of these probabilities"),
        };
        self.add(label, format!("{all} = {total}"));
    }
}
