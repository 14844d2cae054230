//! A custom chain as it was written, and what it does in one state. Both the solver and the simulator ask this.

use super::expression::Expression;
use super::state_names::StateNames;
use crate::error::{Error, Result};
use crate::form::Unit;
use crate::markov::Matrix;
use crate::text::short;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub min: i32,
    pub max: i32,
    pub start: i32,
    /// Its max only cuts off a range that has no end.
    pub is_unlimited: bool,
}

#[derive(Clone)]
pub struct Event {
    pub name: String,
    pub when: Option<Expression>,
    pub rate: Expression,
    /// Each variable that it sets, with its new value.
    pub then: Vec<(usize, Expression)>,
}

/// A measure that the user has defined.
#[derive(Clone)]
pub struct OwnMeasure {
    pub name: String,
    pub value: Expression,
    pub unit: Unit,
}

#[derive(Clone, Default)]
pub struct Rules {
    pub variables: Vec<Variable>,
    pub events: Vec<Event>,
    /// In place of events: the moves between the named states.
    pub matrix: Option<Matrix>,
    /// The names of the values of the one variable. A matrix always has them.
    pub states: Option<StateNames>,
    pub is_discrete: bool,
    pub measures: Vec<OwnMeasure>,
    pub target: Option<Expression>,
    pub avoid: Option<Expression>,
    /// What had to be assumed in reading the rules.
    pub caveats: Vec<String>,
}

/// An event's attempt in some state.
pub struct Attempt<'a> {
    /// For a plain chain, the column.
    pub event: usize,
    pub rate: f64,
    /// `None` if a range refuses it.
    pub next: Option<&'a [i32]>,
}

impl Rules {
    pub fn start(&self) -> Vec<i32> {
        self.variables.iter().map(|variable| variable.start).collect()
    }

    /// The states' names, if they are not all numbers. Such states have no mean, and stand on an axis in their order.
    pub fn worded_states(&self) -> Option<&StateNames> {
        self.states.as_ref().filter(|states| !states.are_numbers)
    }

    /// The place of a variable's value in its distribution: its distance from the min, or a worded state's row.
    #[inline]
    pub fn entry(&self, variable: usize, state: &[i32]) -> usize {
        match self.worded_states() {
            Some(states) => states.row(state[0]).unwrap_or(0),
            None => state[variable].abs_diff(self.variables[variable].min) as usize,
        }
    }

    /// The length of a variable's whole distribution.
    pub fn entries(&self, variable: usize) -> usize {
        let Variable { min, max, .. } = self.variables[variable];
        self.worded_states().map_or(max.abs_diff(min) as usize + 1, |states| states.names.len())
    }

    /// Where a state stands on a chart: at its variables' values, or at a worded state's row from 1.
    pub fn coordinates(&self, state: &[i32]) -> Vec<i32> {
        if self.worded_states().is_some() { vec![self.entry(0, state) as i32 + 1] } else { state.to_vec() }
    }

    /// For a diagram.
    pub fn short_name(&self, state: &[i32]) -> String {
        match self.states.as_ref().and_then(|states| Some(&states.names[states.row(state[0])?])) {
            Some(name) => name.clone(),
            None => state.iter().map(i32::to_string).collect::<Vec<_>>().join(","),
        }
    }

    /// For a sentence.
    pub fn name(&self, state: &[i32]) -> String {
        let values = self.variables.iter().zip(state).map(|(variable, value)| format!("{} = {value}", variable.name));
        if self.states.is_some() { self.short_name(state) } else { values.collect::<Vec<_>>().join(", ") }
    }

    /// The work of trying every event once.
    pub fn work(&self) -> usize {
        let of_event = |event: &Event| {
            8 + self.variables.len()
                + event
                    .when
                    .iter()
                    .chain([&event.rate])
                    .chain(event.then.iter().map(|own| &own.1))
                    .map(Expression::size)
                    .sum::<usize>()
        };
        self.matrix.as_ref().map_or(0, |matrix| 4 * matrix.rows()) + self.events.iter().map(of_event).sum::<usize>()
    }

    #[cold]
    fn fault(&self, event: usize, part: &str, state: &[i32], what: &str, value: f64, need: &str) -> Error {
        let value = if value.is_finite() { short(value) } else { "undefined".into() };
        let message =
            format!("In the event {}, {what} is {value} at {}{need}", self.events[event].name, self.name(state));
        Error::at(format!("/events/{event}/{part}"), message)
    }

    /// Tells `hear` of each event that is attempted in `state`. `next` is room for the state after it.
    #[inline]
    pub fn attempts(&self, state: &[i32], next: &mut [i32], hear: &mut dyn FnMut(Attempt)) -> Result<()> {
        if let Some((matrix, states)) = self.matrix.as_ref().zip(self.states.as_ref()) {
            let row = matrix.row(states.row(state[0]).unwrap_or(0)).iter().enumerate().filter(|(_, rate)| **rate > 0.0);
            row.for_each(|(event, &rate)| hear(Attempt { event, rate, next: Some(&[states.values[event]]) }));
        }
        let mut total = 0.0;
        for (index, event) in self.events.iter().enumerate() {
            match event.when.as_ref().map_or(1.0, |when| when.value(state)) {
                0.0 => continue,
                test if test.is_nan() => return Err(self.fault(index, "when", state, "the condition", test, "")),
                _ => {}
            }
            let rate = event.rate.value(state);
            if !(0.0..=1e100).contains(&rate) {
                let need = if rate.is_finite() && rate > 0.0 { "at most 1e100" } else { "0 or more" };
                let need = format!(", but must be {need}. A condition can rule that state out");
                return Err(self.fault(index, "rate", state, "the rate", rate, &need));
            }
            if rate < 1e-300 {
                continue;
            }
            (0..next.len()).for_each(|at| next[at] = state[at]);
            let mut fits = true;
            for (at, expression) in &event.then {
                let (value, variable) = (expression.value(state), &self.variables[*at]);
                let whole = (value + 0.5).floor();
                if (value - whole).abs() > 1e-9 || !value.is_finite() {
                    let (part, what) = (format!("then/{}", variable.name), format!("the new {}", variable.name));
                    return Err(self.fault(
                        index,
                        &part,
                        state,
                        &what,
                        value,
                        ", but must be a whole number. Use floor or ceil",
                    ));
                }
                fits &= (f64::from(variable.min)..=variable.max.into()).contains(&whole);
                next[*at] = whole as i32;
            }
            if fits && self.states.as_ref().is_some_and(|states| states.row(next[0]).is_none()) {
                return Err(self.fault(
                    index,
                    "then",
                    state,
                    "the new state",
                    next[0].into(),
                    ", but no state has that value",
                ));
            }
            total += rate;
            if self.is_discrete && total > 1.0 + 1e-9 {
                return Err(self.fault(
                    index,
                    "rate",
                    state,
                    "the sum of the probabilities so far",
                    total,
                    ", but must be at most 1",
                ));
            }
            hear(Attempt { event: index, rate, next: fits.then_some(next) });
        }
        Ok(())
    }

    /// Whether the target is met in `state`, if it or what is to be avoided is. The target goes first.
    pub fn stop(&self, state: &[i32]) -> Result<Option<bool>> {
        for (key, condition) in [("target", &self.target), ("avoid", &self.avoid)] {
            match condition.as_ref().map_or(0.0, |condition| condition.value(state)) {
                0.0 => {}
                test if test.is_nan() => {
                    return Err(Error::at(format!("/{key}"), format!("is undefined at {}", self.name(state))));
                }
                _ => return Ok(Some(key == "target")),
            }
        }
        Ok(None)
    }
}
