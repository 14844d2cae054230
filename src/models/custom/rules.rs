//! A chain as the user wrote it, and the transitions that it makes out of a given state.
//!
//! Events are guarded commands: each has a condition, a rate, and new values for some variables. The solver and the
//! simulator share this much, and nothing else of the chain's logic.

use super::expression::Expression;
use super::state_names::StateNames;
use crate::error::{Error, Result};
use crate::form::Unit;
use crate::markov::Matrix;
use crate::text::short;

/// A value this near to a whole number counts as that number, and probabilities may exceed 1 by this much.
pub const ROUNDING: f64 = 1e-9;
/// Sums and products of rates up to this cannot overflow.
const LARGEST_RATE: f64 = 1e100;
/// A smaller rate counts as 0, which keeps subnormal numbers out of the solver.
const SMALLEST_RATE: f64 = 1e-300;
/// The work of attempting an event apart from its expressions, in nodes of an expression.
const WORK_PER_EVENT: usize = 8;
/// The same for one entry of a matrix.
const WORK_PER_MATRIX_ENTRY: usize = 4;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub min: i32,
    pub max: i32,
    pub start: i32,
    /// The real system has no upper limit, and `max` only truncates it.
    pub is_unlimited: bool,
}

#[derive(Clone)]
pub struct Assignment {
    /// An index into [`Rules::variables`].
    pub variable: usize,
    pub value: Expression,
}

#[derive(Clone)]
pub struct Event {
    pub name: String,
    /// The guard. An event without one is always enabled.
    pub when: Option<Expression>,
    /// In discrete time, the probability of the event in one step.
    pub rate: Expression,
    /// All new values are computed from the state before the event.
    pub then: Vec<Assignment>,
}

/// A measure that the user has defined.
#[derive(Clone)]
pub struct UserMeasure {
    pub name: String,
    pub value: Expression,
    pub unit: Unit,
}

#[derive(Clone, Default)]
pub struct Rules {
    pub variables: Vec<Variable>,
    pub events: Vec<Event>,
    /// The transition matrix, or the generator without its diagonal, of a chain that has no events.
    pub matrix: Option<Matrix>,
    /// Names for the values of the only variable. A chain given by a matrix always has them.
    pub states: Option<StateNames>,
    pub is_discrete: bool,
    pub measures: Vec<UserMeasure>,
    /// The condition whose first passage is wanted.
    pub target: Option<Expression>,
    /// The condition of the taboo states, in which the first passage fails.
    pub avoid: Option<Expression>,
    /// What had to be assumed in reading the rules.
    pub caveats: Vec<String>,
}

/// An event that is enabled in some state.
pub struct Attempt<'a> {
    /// The event's index, or for a chain given by a matrix the column.
    pub event: usize,
    pub rate: f64,
    /// The state after the event. `None` if the event is blocked, because a variable would leave its range.
    pub next: Option<&'a [i32]>,
}

/// How a first passage ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Missed,
    Hit,
}

impl Outcome {
    pub const COUNT: usize = 2;
}

/// What can be wrong with an event in a particular state. Each holds the offending value.
#[derive(Clone, Copy)]
enum Invalid {
    UndefinedCondition,
    Rate(f64),
    FractionalValue { variable: usize, value: f64 },
    UnnamedState(i32),
    TotalProbability(f64),
}

impl Event {
    fn expression_work(&self) -> usize {
        let guard = self.when.as_ref().map_or(0, Expression::work);
        let assignments: usize = self.then.iter().map(|assignment| assignment.value.work()).sum();
        guard + self.rate.work() + assignments
    }
}

impl Rules {
    pub fn start(&self) -> Vec<i32> {
        self.variables.iter().map(|variable| variable.start).collect()
    }

    /// The states' names, unless all are whole numbers. Such states have no mean, and are charted in their rows' order.
    pub fn categorical_states(&self) -> Option<&StateNames> {
        self.states.as_ref().filter(|states| !states.are_whole_numbers)
    }

    /// Where `state` falls in a variable's distribution: at its distance from the min, or at a categorical state's row.
    #[inline]
    pub fn distribution_index(&self, variable: usize, state: &[i32]) -> usize {
        match self.categorical_states() {
            Some(states) => states.row(state[0]).unwrap_or(0),
            None => state[variable].abs_diff(self.variables[variable].min) as usize,
        }
    }

    /// The length of a variable's distribution over its whole range.
    pub fn distribution_length(&self, variable: usize) -> usize {
        let Variable { min, max, .. } = self.variables[variable];
        self.categorical_states().map_or(max.abs_diff(min) as usize + 1, |states| states.names.len())
    }

    /// Where a state stands on a chart: at its variables' values, or at a categorical state's row, counted from 1.
    pub fn coordinates(&self, state: &[i32]) -> Vec<i32> {
        match self.categorical_states() {
            Some(_) => vec![self.distribution_index(0, state) as i32 + 1],
            None => state.to_vec(),
        }
    }

    /// A state's name in a diagram, such as "2,0".
    pub fn short_name(&self, state: &[i32]) -> String {
        match self.states.as_ref().and_then(|states| Some(&states.names[states.row(state[0])?])) {
            Some(name) => name.clone(),
            None => state.iter().map(i32::to_string).collect::<Vec<_>>().join(","),
        }
    }

    /// A state's name in a sentence, such as "x = 2, y = 0".
    pub fn name(&self, state: &[i32]) -> String {
        if self.states.is_some() {
            return self.short_name(state);
        }
        let values = self.variables.iter().zip(state).map(|(variable, value)| format!("{} = {value}", variable.name));
        values.collect::<Vec<_>>().join(", ")
    }

    /// The work of attempting every event once, in nodes of an expression.
    pub fn work(&self) -> usize {
        let of_matrix = self.matrix.as_ref().map_or(0, |matrix| WORK_PER_MATRIX_ENTRY * matrix.rows());
        let of_event = |event: &Event| WORK_PER_EVENT + self.variables.len() + event.expression_work();
        of_matrix + self.events.iter().map(of_event).sum::<usize>()
    }

    /// Calls `visit` for each event that is enabled in `state`. `next` is scratch space for the state after it.
    #[inline]
    pub fn for_each_attempt(&self, state: &[i32], next: &mut [i32], visit: &mut dyn FnMut(Attempt)) -> Result<()> {
        if let Some((matrix, states)) = self.matrix.as_ref().zip(self.states.as_ref()) {
            let row = matrix.row(states.row(state[0]).unwrap_or(0));
            for (column, &rate) in row.iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
                visit(Attempt { event: column, rate, next: Some(&[states.values[column]]) });
            }
        }
        let mut total_rate = 0.0;
        for (index, event) in self.events.iter().enumerate() {
            let guard = event.when.as_ref().map_or(1.0, |when| when.value(state));
            if guard == 0.0 {
                continue;
            }
            if guard.is_nan() {
                return Err(self.error(index, state, Invalid::UndefinedCondition));
            }
            let rate = event.rate.value(state);
            if !(0.0..=LARGEST_RATE).contains(&rate) {
                return Err(self.error(index, state, Invalid::Rate(rate)));
            }
            if rate < SMALLEST_RATE {
                continue;
            }
            (0..next.len()).for_each(|variable| next[variable] = state[variable]);
            let mut is_in_range = true;
            for assignment in &event.then {
                let variable = assignment.variable;
                let value = assignment.value.value(state);
                let whole = (value + 0.5).floor();
                if (value - whole).abs() > ROUNDING || !value.is_finite() {
                    return Err(self.error(index, state, Invalid::FractionalValue { variable, value }));
                }
                let Variable { min, max, .. } = self.variables[variable];
                is_in_range &= (f64::from(min)..=f64::from(max)).contains(&whole);
                next[variable] = whole as i32;
            }
            if is_in_range && self.states.as_ref().is_some_and(|states| states.row(next[0]).is_none()) {
                return Err(self.error(index, state, Invalid::UnnamedState(next[0])));
            }
            total_rate += rate;
            if self.is_discrete && total_rate > 1.0 + ROUNDING {
                return Err(self.error(index, state, Invalid::TotalProbability(total_rate)));
            }
            visit(Attempt { event: index, rate, next: is_in_range.then_some(next) });
        }
        Ok(())
    }

    #[cold]
    fn error(&self, event: usize, state: &[i32], invalid: Invalid) -> Error {
        let error = |key: &str, subject: &str, value: f64, advice: &str| {
            let name = &self.events[event].name;
            let value = if value.is_finite() { short(value) } else { "undefined".into() };
            let message = format!("In the event {name}, {subject} is {value} at {}{advice}", self.name(state));
            Error::at(format!("/events/{event}/{key}"), message)
        };
        match invalid {
            Invalid::UndefinedCondition => error("when", "the condition", f64::NAN, ""),
            Invalid::Rate(rate) => {
                let allowed = if rate.is_finite() && rate > 0.0 { "at most 1e100" } else { "0 or more" };
                let advice = format!(", but must be {allowed}. A condition can rule that state out");
                error("rate", "the rate", rate, &advice)
            }
            Invalid::FractionalValue { variable, value } => {
                let name = &self.variables[variable].name;
                let advice = ", but must be a whole number. Use floor or ceil";
                error(&format!("then/{name}"), &format!("the new {name}"), value, advice)
            }
            Invalid::UnnamedState(value) => {
                error("then", "the new state", value.into(), ", but no state has that value")
            }
            Invalid::TotalProbability(total) => {
                error("rate", "the sum of the probabilities so far", total, ", but must be at most 1")
            }
        }
    }

    /// How the first passage ends in `state`, or `None` if it goes on. If both conditions hold, the target counts.
    pub fn outcome(&self, state: &[i32]) -> Result<Option<Outcome>> {
        for (key, condition, outcome) in
            [("target", &self.target, Outcome::Hit), ("avoid", &self.avoid, Outcome::Missed)]
        {
            let truth = condition.as_ref().map_or(0.0, |condition| condition.value(state));
            if truth.is_nan() {
                return Err(Error::at(format!("/{key}"), format!("is undefined at {}", self.name(state))));
            }
            if truth != 0.0 {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    }
}
