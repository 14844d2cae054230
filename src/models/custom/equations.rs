//! The equations that How it works shows for a chain. Together they determine the numbers in the result.
//!
//! The long run within a closed class solves the global balance equations. The chance of entering each class, the
//! chance of the target and the time until it is settled solve first-step equations (Norris, Markov Chains, 1.3, 3.3).

use super::explore::Chain;
use super::rules::Rules;
use super::solver::Plan;
use crate::queue::Formula;
use crate::text::readable;

/// Of one kind. A larger chain shows those of the states nearest to its start.
const MOST_EQUATIONS: usize = 12;
const MOST_TERMS: usize = 12;
const MOST_CLASSES: usize = 6;
const DIGITS: usize = 6;

struct Writer<'a> {
    rules: &'a Rules,
    chain: &'a Chain,
    formulas: Vec<Formula>,
}

/// `shares` holds the long-run probability of each state.
pub fn of(rules: &Rules, chain: &Chain, plan: &Plan, shares: &[f64]) -> Vec<Formula> {
    let mut writer = Writer { rules, chain, formulas: Vec::new() };
    if !plan.stops().is_empty() {
        writer.target(plan.stops());
    }
    writer.long_run(plan, shares);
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

    /// Such as π with the state's name below it. A brace in a name would end the subscript.
    fn unknown(&self, letter: char, state: usize) -> String {
        let name = self.rules.short_name(self.chain.state(state)).replace('{', "(").replace('}', ")");
        format!("{letter}_{{\\text{{{name}}}}}")
    }

    fn term(&self, rate: f64, letter: char, state: usize) -> String {
        let factor = if (rate - 1.0).abs() < 1e-14 { String::new() } else { number(rate) };
        format!("{factor} {}", self.unknown(letter, state))
    }

    /// The first few states for which `holds`, in the order of their variables, and how many more there are.
    fn some_states(&self, holds: impl Fn(usize) -> bool) -> (Vec<usize>, usize) {
        let mut all = (0..self.chain.size()).filter(|&state| holds(state));
        let mut states: Vec<usize> = all.by_ref().take(MOST_EQUATIONS).collect();
        states.sort_by_key(|&state| self.rules.coordinates(self.chain.state(state)));
        (states, all.count())
    }

    /// Such as "h₀ = h₄ = 1".
    fn boundary(&mut self, label: &str, letter: char, value: u8, holds: impl Fn(usize) -> bool) {
        let (states, more) = self.some_states(holds);
        if states.is_empty() {
            return;
        }
        let unknowns: Vec<String> = states.iter().map(|&state| self.unknown(letter, state)).collect();
        let rest = if more > 0 { " = …" } else { "" };
        self.add(label, format!("{}{rest} = {value}", unknowns.join(" = ")));
    }

    /// The rate of leaving a state times its unknown equals `constant` plus each move's rate times the unknown there.
    fn first_steps(&mut self, subject: &str, letter: char, constant: &str, holds: impl Fn(usize) -> bool) {
        let (states, more) = self.some_states(holds);
        for (place, &state) in states.iter().enumerate() {
            let mut moves: Vec<(usize, f64)> = self.chain.moves.row(state).collect();
            moves.sort_by_key(|&(to, _)| self.rules.coordinates(self.chain.state(to)));
            let leaving = self.term(moves.iter().map(|own| own.1).sum(), letter, state);
            let onward = sum(moves.iter().map(|&(to, rate)| self.term(rate, letter, to)));
            let rest = if more > 0 && place + 1 == states.len() {
                format!(", and so on for {more} more states")
            } else {
                String::new()
            };
            self.add(format!("{subject} from {}{rest}", self.name(state)), format!("{leaving} = {constant}{onward}"));
        }
    }

    /// `stops` says for each state whether the target is met there, if the way to it ends there.
    fn target(&mut self, stops: &[Option<bool>]) {
        let goes_on = |state: usize| stops[state].is_none();
        let is_certain = !stops.contains(&Some(false));
        if is_certain {
            self.add("Nothing can keep the chain from the target", "h = 1");
        } else {
            self.boundary("The chance h of the target is 1 where it is met", 'h', 1, |state| {
                stops[state] == Some(true)
            });
            self.boundary("It is 0 where the target is missed for good", 'h', 0, |state| stops[state] == Some(false));
            self.first_steps("By the first step, the chance", 'h', "", goes_on);
            self.add("Solved, for the start", format!("{} = @(target_probability)", self.unknown('h', 0)));
        }
        self.boundary("The mean time m is 0 once the target is met or missed", 'm', 0, |state| !goes_on(state));
        self.first_steps("By the first step, the mean time", 'm', "1 + ", goes_on);
        self.add("Solved, for the start", format!("{} = @(mean_time_to_stop)", self.unknown('m', 0)));
    }

    fn long_run(&mut self, plan: &Plan, shares: &[f64]) {
        let is_transient = |state: usize| plan.class_of(state).is_none();
        self.boundary("A transient state is left for good, so its long-run probability is 0", 'π', 0, is_transient);
        let classes: Vec<&[u32]> = plan.closed_classes().collect();
        if classes.len() > 1 {
            self.first_steps(
                "By the first step, the chance a of ending in a given closed class",
                'a',
                "",
                is_transient,
            );
        }
        for (class, states) in classes.iter().enumerate().take(MOST_CLASSES) {
            let is_inside = |state: usize| plan.class_of(state) == Some(class);
            let first = states[0] as usize;
            let mut total = "1".to_owned();
            if classes.len() > 1 {
                let label = format!("With a = 1 in the class of {}, and a = 0 in the other classes", self.name(first));
                total = number(states.iter().map(|&state| shares[state as usize]).sum());
                self.add(label, format!("{} = {total}", self.unknown('a', 0)));
            }
            if states.len() == 1 {
                let label = format!("{} is absorbing, so it keeps all that reaches it", self.name(first));
                self.add(label, format!("{} = {total}", self.unknown('π', first)));
            } else {
                self.balance(&is_inside, &total);
            }
        }
    }

    /// Within one closed class, whose probabilities sum to `total`.
    fn balance(&mut self, is_inside: &dyn Fn(usize) -> bool, total: &str) {
        let (states, more) = self.some_states(is_inside);
        let mut entering = vec![Vec::<(usize, f64)>::new(); states.len()];
        let last = states.iter().copied().max().unwrap_or(0);
        for from in (0..self.chain.size()).filter(|&from| is_inside(from)) {
            for (to, rate) in self.chain.moves.row(from).filter(|&(to, _)| to <= last) {
                let Some(place) = states.iter().position(|&state| state == to) else { continue };
                match entering[place].last_mut().filter(|earlier| earlier.0 == from) {
                    Some(earlier) => earlier.1 += rate,
                    None => entering[place].push((from, rate)),
                }
            }
        }
        for (&state, inflows) in states.iter().zip(entering) {
            let outflow = self.term(self.chain.moves.row(state).map(|own| own.1).sum(), 'π', state);
            let inflow = sum(inflows.iter().map(|&(from, rate)| self.term(rate, 'π', from)));
            self.add(format!("Out of and into {}", self.name(state)), format!("{outflow} = {inflow}"));
        }
        let all = sum(states.iter().map(|&state| self.unknown('π', state)).chain((more > 0).then(|| "…".into())));
        let label = match more {
            0 => "The sum of these probabilities".into(),
            _ => format!("And so on for {more} more states. The sum of these probabilities"),
        };
        self.add(label, format!("{all} = {total}"));
    }
}
