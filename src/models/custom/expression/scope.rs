//! The symbol table: the names that expressions can use, and what parsing has learnt about how they are used.

use super::super::state_names::StateNames;
use super::{Expression, LookupEntry, check_name};
use crate::error::Result;
use crate::form::Node;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What an expression is for, which decides the names that it may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// A variable's min, max or start.
    Bound,
    /// The value that an event gives to a variable.
    NewValue,
    RateOrCondition,
    Measure,
}

#[derive(Clone)]
pub struct NamedNumber {
    pub name: String,
    pub value: f64,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub parameters: Vec<NamedNumber>,
    /// The name of each state, with the first variable's value in it.
    pub states: Vec<NamedNumber>,
    /// For each state whose name is a number, that number under the first variable's value.
    pub state_numbers: Rc<[LookupEntry]>,
    /// The states are named by numbers such as 0.5, which expressions see in place of the variable's whole values.
    pub has_fractional_states: bool,
    pub variables: Vec<String>,
    /// The built-in results, and then the measures that have been read so far.
    pub results: Vec<String>,
    /// The names used in a range, a new value, a comparison, `min` or `max`. A whole parameter among them is a count.
    pub used_as_counts: BTreeSet<String>,
    /// Some expression has used the first variable other than in a test for equality.
    pub computes_with_state: bool,
    /// Parameters are read as symbols and not as their numbers, for dimensional analysis.
    pub has_symbolic_parameters: bool,
}

impl Scope {
    /// Refuses a name that is malformed or already taken.
    pub fn check_new_name(&self, name: &str, node: &Node) -> Result<()> {
        check_name(name, node)?;
        let is_taken = self.parameter_index(name).is_some()
            || self.variables.iter().chain(&self.results).any(|known| known == name);
        if is_taken { Err(node.error(format!("is \"{name}\", which already names something else"))) } else { Ok(()) }
    }

    /// Lets expressions use the states' names. A name that the `variable` also has still means the variable.
    pub fn add_states(&mut self, states: &StateNames, variable: &str) {
        for (name, &value) in states.names.iter().zip(&states.values) {
            if name != variable {
                self.states.push(NamedNumber { name: name.clone(), value: value.into() });
            }
        }
        let numbered = states.numbered_states().into_iter();
        self.state_numbers = numbered.map(|state| LookupEntry { key: state.value, value: state.number }).collect();
        self.has_fractional_states = states.are_fractional();
    }

    pub fn parameter_index(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name)
    }

    /// The first variable's value in the state with this name.
    pub(super) fn state_named(&self, name: &str) -> Option<f64> {
        self.states.iter().find(|state| state.name == name).map(|state| state.value)
    }

    /// The first variable's value in the state whose name is this number.
    pub(super) fn state_numbered(&self, number: f64) -> Option<f64> {
        self.state_numbers.iter().find(|entry| entry.value == number).map(|entry| entry.key)
    }

    /// Turns the first variable's value into what expressions see, which differs only for fractional states.
    pub(super) fn visible_number(&self, value: Expression) -> Expression {
        if !self.has_fractional_states {
            return value;
        }
        let is_constant = matches!(value, Expression::Number(_));
        let number = Expression::Lookup(Rc::clone(&self.state_numbers), Box::new(value));
        if is_constant { Expression::Number(number.value(&[])) } else { number }
    }

    /// Turns the number of a fractional state back into the first variable's value.
    pub(super) fn stored_value(&self, number: Expression) -> Expression {
        let inverse = self.state_numbers.iter().map(|entry| LookupEntry { key: entry.value, value: entry.key });
        Expression::Lookup(inverse.collect(), Box::new(number))
    }

    /// One side of a test for equality. Where some states are named by words, `state == 0.5` means the one named 0.5.
    pub(super) fn compared_with(&self, side: Expression, other: &Expression) -> Expression {
        match (&side, other) {
            (&Expression::Number(number), Expression::Variable(0)) if number.fract() != 0.0 => {
                self.state_numbered(number).map_or(side, Expression::Number)
            }
            _ => side,
        }
    }
}
