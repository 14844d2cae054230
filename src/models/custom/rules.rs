//! A custom chain as it was written, and what it does in one state. Both the solver and the simulator ask this.

use super::expression::Expression;
use crate::error::{Error, Result};
use crate::markov::Matrix;
use crate::text::short;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub min: i32,
    pub max: i32,
    pub start: i32,
}

#[derive(Clone)]
pub struct Event {
    pub name: String,
    pub when: Option<Expression>,
    pub rate: Expression,
    /// Each variable that it sets, with its new value.
    pub then: Vec<(usize, Expression)>,
}

#[derive(Clone)]
pub struct Rules {
    pub variables: Vec<Variable>,
    pub events: Vec<Event>,
    /// In place of events: the moves between the values of the one variable, and the names of those.
    pub plain: Option<(Matrix, Vec<String>)>,
    pub is_discrete: bool,
    pub measures: Vec<(String, Expression)>,
    pub target: Option<Expression>,
    pub avoid: Option<Expression>,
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

    /// For a diagram.
    pub fn short_name(&self, state: &[i32]) -> String {
        match &self.plain {
            Some((_, names)) => names[state[0] as usize - 1].clone(),
            None => state.iter().map(i32::to_string).collect::<Vec<_>>().join(","),
        }
    }

    /// For a sentence.
    pub fn name(&self, state: &[i32]) -> String {
        let values = self.variables.iter().zip(state).map(|(variable, value)| format!("{} = {value}", variable.name));
        if self.plain.is_some() { self.short_name(state) } else { values.collect::<Vec<_>>().join(", ") }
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
        self.plain.as_ref().map_or(0, |plain| 4 * plain.0.rows()) + self.events.iter().map(of_event).sum::<usize>()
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
        if let Some((moves, _)) = &self.plain {
            let row = moves.row(state[0] as usize - 1).iter().enumerate().filter(|(_, rate)| **rate > 0.0);
            row.for_each(|(event, &rate)| hear(Attempt { event, rate, next: Some(&[event as i32 + 1]) }));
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
