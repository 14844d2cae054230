//! The functions that an expression can call, and the parsing of a call.

use super::precedence_climbing::{LOOSEST, Parser};
use super::tokens::Token;
use super::{Expression, Operation, Use};
use crate::error::{Error, Result};
use crate::text::{excerpt, nearest};

const FUNCTIONS: [&str; 11] = ["floor", "ceil", "abs", "exp", "log", "sqrt", "min", "max", "mod", "if", "mean"];

pub(super) fn is_function(name: &str) -> bool {
    FUNCTIONS.contains(&name)
}

fn unary_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "abs" => f64::abs,
        "exp" => f64::exp,
        "log" => f64::ln,
        "sqrt" => f64::sqrt,
        _ => return None,
    })
}

impl Parser<'_> {
    /// Parses a call whose name is the token `at`, and whose opening bracket has been read.
    pub fn call(&mut self, name: &str, at: usize) -> Result<Expression> {
        if !is_function(name) {
            return Err(self.unknown_function(name, at));
        }
        if name == "mean" && self.purpose != Use::Measure {
            return Err(self.error_at(at, "Only a measure can use mean, since it needs the solution"));
        }
        let was_in_mean = self.is_in_mean;
        self.is_in_mean |= name == "mean";
        let arguments = self.arguments()?;
        self.is_in_mean = was_in_mean;

        let count = arguments.len();
        let mut arguments = arguments.into_iter();
        let mut argument = || arguments.next().unwrap_or(Expression::Number(0.0));
        if let Some(function) = unary_function(name)
            && count == 1
        {
            return Ok(Expression::function(function, argument()));
        }
        match (name, count) {
            ("mean", 1) => {
                // mean(Rain) is the probability of that state.
                let between_brackets = at + 2..self.next - 1;
                let inner = self.state_alone(between_brackets).map_or_else(argument, Expression::state_is);
                Ok(Expression::Mean(Box::new(inner)))
            }
            ("mod", 2) => Ok(Expression::binary(Operation::Remainder, argument(), argument())),
            ("if", 3) => Ok(Expression::If(Box::new([argument(), argument(), argument()]))),
            ("min" | "max", 2..) => {
                self.mark_as_counts(at);
                let operation = if name == "min" { Operation::Min } else { Operation::Max };
                Ok((1..count).fold(argument(), |left, _| Expression::binary(operation, left, argument())))
            }
            _ => {
                let form = match name {
                    "if" => "test, a, b",
                    "min" | "max" | "mod" => "a, b",
                    _ => "a",
                };
                Err(self.error_at(at, format!("This takes the form {name}({form})")))
            }
        }
    }

    /// Parses one or more arguments and the closing bracket.
    fn arguments(&mut self) -> Result<Vec<Expression>> {
        let mut arguments = vec![self.expression(LOOSEST)?];
        while self.accept(&Token::Symbol(",")) {
            arguments.push(self.expression(LOOSEST)?);
        }
        self.expect(&Token::Symbol(")"))?;
        Ok(arguments)
    }

    fn unknown_function(&self, name: &str, at: usize) -> Error {
        let meant = match name {
            "ln" => "log",
            "P" | "E" | "prob" | "avg" | "average" => "mean",
            _ => nearest(name, FUNCTIONS.iter().copied()).unwrap_or_default(),
        };
        let known = FUNCTIONS.join(", ");
        let message = format!("\"{}\" is no function. Did you mean \"{meant}\"? There are {known}", excerpt(name));
        Error { repairs: vec![self.replacement(at, meant)], ..self.error_at(at, message) }
    }
}
