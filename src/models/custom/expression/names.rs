//! Name resolution. A name is looked up as a parameter, a state, a variable, a result and a keyword, in that order.

use super::precedence_climbing::Parser;
use super::{Expression, Use};
use crate::error::{Error, Repair, Result};
use crate::text::{excerpt, nearest};

/// A Greek letter's name, so that "λ" can suggest the parameter `lambda`.
fn spelt_out(name: &str) -> &str {
    match name {
        "λ" => "lambda",
        // The Greek letter and the micro sign look alike.
        "μ" | "µ" => "mu",
        "θ" => "theta",
        "α" => "alpha",
        "β" => "beta",
        "γ" => "gamma",
        "ρ" => "rho",
        _ => name,
    }
}

impl Parser<'_> {
    /// What `name`, which is the token `at`, stands for.
    pub fn resolve(&self, name: &str, at: usize) -> Result<Expression> {
        let scope = &*self.scope;
        if let Some(index) = scope.parameter_index(name) {
            return Ok(if scope.has_symbolic_parameters {
                Expression::Parameter(index)
            } else {
                Expression::Number(scope.parameters[index].value)
            });
        }
        if let Some(value) = scope.state_named(name) {
            if self.means_being_in_state(at) {
                return self.in_state(value, at);
            }
            let value = Expression::Number(value);
            return Ok(if self.purpose == Use::Bound { value } else { scope.visible_number(value) });
        }
        if let Some(index) = scope.variables.iter().position(|variable| variable == name) {
            return self.variable(index, at);
        }
        if self.purpose == Use::Measure
            && let Some(index) = scope.results.iter().position(|result| result == name)
        {
            return Ok(self.result(index));
        }
        match name {
            "true" | "always" => Ok(Expression::Number(1.0)),
            "false" | "never" => Ok(Expression::Number(0.0)),
            _ if matches!(name.to_lowercase().as_str(), "inf" | "infinity") => Err(self.error_at(
                at,
                "Every range needs an end. Give a large one: the share of events that it blocks shows if it matters",
            )),
            _ => Err(self.unknown_name(name, at)),
        }
    }

    fn variable(&self, index: usize, at: usize) -> Result<Expression> {
        let name = &self.scope.variables[index];
        if self.purpose == Use::Bound {
            let message = format!("A range or a start can use parameters, but not the variable {name}");
            return Err(self.error_at(at, message));
        }
        if self.purpose == Use::Measure && !self.is_in_mean {
            let message = format!("The variable {name} changes all the time, so a measure needs it within mean(…)");
            let repairs = vec![self.replacement(at, &format!("mean({name})"))];
            return Err(Error { repairs, ..self.error_at(at, message) });
        }
        Ok(self.scope.visible_number(Expression::Variable(index)))
    }

    /// The indicator of the state with this `value`, which the token `at` names.
    pub fn in_state(&self, value: f64, at: usize) -> Result<Expression> {
        if self.purpose == Use::Measure && !self.is_in_mean {
            return Err(self.error_at(at, "A measure needs a state within mean(…), which gives its probability"));
        }
        Ok(Expression::state_is(value))
    }

    fn result(&self, index: usize) -> Expression {
        // Result 0 is the mean of the first variable's stored values, but fractional states need that of their numbers.
        if index == 0 && self.scope.has_fractional_states {
            Expression::Mean(Box::new(self.scope.visible_number(Expression::Variable(0))))
        } else {
            Expression::Result(index)
        }
    }

    /// Offers the nearest known name, and to add a parameter of this name.
    fn unknown_name(&self, name: &str, at: usize) -> Error {
        let scope = &*self.scope;
        let is_bound = self.purpose == Use::Bound;
        let numbers = scope.parameters.iter().chain(&scope.states).map(|number| &number.name);
        let variables = if is_bound { &[] } else { &scope.variables[..] };
        let known = numbers.chain(variables).chain(&scope.results);

        let mut message = format!("\"{}\" is not known", excerpt(name));
        let mut repairs = Vec::new();
        if let Some(meant) = nearest(spelt_out(name), known.map(String::as_str)) {
            message += &format!(". Did you mean \"{meant}\"?");
            repairs.push(self.replacement(at, meant));
        }
        let initial_value = if is_bound { 10 } else { 1 };
        repairs.push(Repair {
            label: format!("Add the parameter {}", excerpt(name)),
            pointer: format!("/parameters/{name}"),
            value: initial_value.into(),
        });
        Error { repairs, ..self.error_at(at, message) }
    }
}
