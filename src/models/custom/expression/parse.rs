//! Parses an expression by precedence, and marks a fault at its place.

use super::tokens::{self, Span, Token};
use super::{Expression, Operation};
use crate::error::{Error, Repair, Result};
use crate::form::Node;
use crate::text::{excerpt, nearest};
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

const LONGEST: usize = 1000;
const DEEPEST: usize = 32;

/// The names that expressions can use.
#[derive(Clone, Default)]
pub struct Scope {
    pub parameters: Vec<(String, f64)>,
    /// Named numbers that are no parameters, such as the states of a plain chain.
    pub constants: Vec<(String, f64)>,
    /// For each state whose name is a number, the first variable's value and that number.
    pub state_numbers: Rc<[(f64, f64)]>,
    /// The states are numbers such as 0.5, which expressions see in place of the first variable's whole values.
    pub has_fractional_states: bool,
    pub variables: Vec<String>,
    pub results: Vec<String>,
    /// The parameters that were set against a variable or used as one, and so count something.
    pub counting: BTreeSet<String>,
    /// Some expression has used the first variable otherwise than in a test for equality.
    pub computes_with_state: bool,
    /// Parameters are read as symbols, and not as their numbers.
    pub keeps_parameters: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// An end of a variable's range, or its start.
    Bound,
    NewValue,
    RateOrCondition,
    Measure,
}

/// Each sign with how tightly it binds.
const BINARY: [(&str, u8, Operation); 13] = [
    ("or", 1, Operation::Or),
    ("and", 2, Operation::And),
    ("<", COMPARING, Operation::Less),
    ("<=", COMPARING, Operation::AtMost),
    ("==", COMPARING, Operation::Equal),
    ("!=", COMPARING, Operation::Unequal),
    (">=", COMPARING, Operation::AtLeast),
    (">", COMPARING, Operation::Greater),
    ("+", 5, Operation::Add),
    ("-", 5, Operation::Subtract),
    ("*", 6, Operation::Multiply),
    ("/", 6, Operation::Divide),
    ("^", RAISING, Operation::Power),
];
const COMPARING: u8 = 4;
const RAISING: u8 = 7;

type Function = fn(f64) -> f64;
const FUNCTIONS: [(&str, Function); 6] = [
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("abs", f64::abs),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("sqrt", f64::sqrt),
];
const OTHER_FUNCTIONS: [&str; 5] = ["min", "max", "mod", "if", "mean"];

struct Parser<'a> {
    node: &'a Node<'a>,
    scope: &'a mut Scope,
    purpose: Use,
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
    is_in_mean: bool,
}

/// The number or the text at `node`.
pub fn read(node: &Node, scope: &mut Scope, purpose: Use) -> Result<Expression> {
    if node.is_number() {
        let is_state = purpose == Use::NewValue && scope.has_fractional_states;
        let number = if is_state { scope.state_named(node.number()).unwrap_or(f64::NAN) } else { node.number() };
        return Ok(Expression::Number(number));
    }
    match node.word().chars().count() {
        length if length > LONGEST => {
            return Err(node.error(format!("has {length} characters, but at most {LONGEST} are allowed")));
        }
        _ if node.word().trim().is_empty() => return Err(node.error("is empty. Give a number or an expression")),
        _ => {}
    }
    let tokens =
        tokens::split(node.word()).map_err(|(message, span)| Error { span: Some(span), ..node.error(message) })?;
    let mut parser = Parser { node, scope, purpose, tokens, next: 0, depth: 0, is_in_mean: false };
    let expression = parser.expression(0)?;
    parser.expect(&Token::End)?;
    parser.scope.computes_with_state |= parser.computes_with_state();
    if matches!(purpose, Use::Bound | Use::NewValue) {
        parser.mark_counting(0);
    }
    if purpose == Use::NewValue && parser.scope.has_fractional_states {
        let values = parser.scope.state_numbers.iter().map(|&(value, number)| (number, value)).collect();
        return Ok(Expression::Lookup(values, Box::new(expression)));
    }
    Ok(expression)
}

impl Scope {
    /// The first variable's value in the state that is named by this number.
    fn state_named(&self, number: f64) -> Option<f64> {
        self.state_numbers.iter().find(|pair| pair.1 == number).map(|pair| pair.0)
    }

    /// What expressions see of a state, given the first variable's value in it.
    fn as_seen(&self, value: Expression) -> Expression {
        if !self.has_fractional_states {
            return value;
        }
        let seen = Expression::Lookup(Rc::clone(&self.state_numbers), Box::new(value.clone()));
        if matches!(value, Expression::Number(_)) { Expression::Number(seen.value(&[])) } else { seen }
    }

    /// Among states with words for names, `state == 0.5` means the one named 0.5.
    fn compared_with(&self, side: Expression, other: &Expression) -> Expression {
        match (&side, other) {
            (&Expression::Number(number), Expression::Variable(0)) if number.fract() != 0.0 => {
                self.state_named(number).map_or(side, Expression::Number)
            }
            _ => side,
        }
    }
}

fn function(function: Function, inner: Expression) -> Expression {
    if let Expression::Number(value) = inner {
        Expression::Number(function(value))
    } else {
        Expression::Function(function, Box::new(inner))
    }
}

fn spelt_out(name: &str) -> &str {
    const GREEK: [(&str, &str); 8] = [
        ("λ", "lambda"),
        ("μ", "mu"),
        ("µ", "mu"),
        ("θ", "theta"),
        ("α", "alpha"),
        ("β", "beta"),
        ("γ", "gamma"),
        ("ρ", "rho"),
    ];
    GREEK.iter().find(|own| own.0 == name).map_or(name, |own| own.1)
}

impl Parser<'_> {
    fn fault(&self, token: usize, message: impl Into<String>) -> Error {
        Error { span: Some(self.tokens[token].1), ..self.node.error(message) }
    }

    /// The expression with `text` in place of the characters `span`.
    fn rewritten(&self, label: String, [from, to]: Span, text: &str) -> Repair {
        let letters = || self.node.word().chars();
        let value: String =
            letters().take(from as usize).chain(text.chars()).chain(letters().skip(to as usize)).collect();
        Repair { label, pointer: self.node.path().into(), value: value.into() }
    }

    fn takes(&mut self, token: &Token) -> bool {
        let is_next = self.tokens[self.next].0 == *token;
        self.next += usize::from(is_next && *token != Token::End);
        is_next
    }

    fn expect(&mut self, wanted: &Token) -> Result<()> {
        if self.takes(wanted) {
            return Ok(());
        }
        let (found, [start, _]) = &self.tokens[self.next];
        Err(match found {
            Token::End => self.fault(self.next, "A closing bracket is missing"),
            Token::Sign(")") => self.fault(self.next, "This bracket closes none"),
            Token::Sign(",") => self.fault(
                self.next,
                "A comma only separates the parts of a function. Write decimals as 0.5, and join conditions with \"and\" or \"or\"",
            ),
            Token::Name(name) if name == "per" => self.fault(
                self.next,
                "The rules take no units. Add a parameter, type the value with its unit there, and use its name here",
            ),
            _ => Error {
                repairs: vec![self.rewritten("Multiply".into(), [*start; 2], "*")],
                ..self.fault(self.next, "A sign such as * or + is missing before this")
            },
        })
    }

    fn mark_counting(&mut self, from: usize) {
        let names = self.tokens[from..self.next]
            .iter()
            .filter_map(|own| if let Token::Name(name) = &own.0 { Some(name.clone()) } else { None });
        self.scope.counting.extend(names);
    }

    fn computes_with_state(&self) -> bool {
        let Some(variable) = self.scope.variables.first() else { return false };
        let tests_equality = |place: usize| matches!(self.tokens.get(place), Some((Token::Sign("==" | "!="), _)));
        self.tokens.iter().enumerate().any(|(place, token)| match &token.0 {
            Token::Name(name) if name == variable => {
                !tests_equality(place + 1) && !tests_equality(place.wrapping_sub(1))
            }
            Token::Name(name) => name.strip_prefix("mean_") == Some(variable),
            _ => false,
        })
    }

    /// The test for the state that `tokens` name, if they are one name and no more.
    fn as_state(&self, tokens: Range<usize>) -> Option<Expression> {
        let value = match &self.tokens[tokens] {
            [(Token::Name(name), _)] => self.scope.constants.iter().find(|own| own.0 == *name)?.1,
            [(Token::Number(number), _)] => self.scope.state_named(*number)?,
            [(Token::Sign("-"), _), (Token::Number(number), _)] => self.scope.state_named(-number)?,
            _ => return None,
        };
        Some(Expression::is_state(value))
    }

    /// A side of and, or, not. "Rain or Snow" and "n = 3 or 4" would otherwise always hold.
    fn as_test(&self, side: Expression, tokens: Range<usize>) -> Result<Expression> {
        if let Some(test) = self.as_state(tokens.clone()) {
            return Ok(test);
        }
        match self.tokens[tokens.clone()] {
            [(Token::Number(value), _)] if (value != 0.0 && value != 1.0) || self.tests_a_variable() => {
                let outcome = if value == 0.0 { "never" } else { "always" };
                Err(self
                    .fault(tokens.start, format!("A number alone {outcome} holds. Compare it, as in n == 3 or n == 4")))
            }
            _ => Ok(side),
        }
    }

    /// Whether some variable is tested for equality.
    fn tests_a_variable(&self) -> bool {
        let is_variable = |token: &Token| matches!(token, Token::Name(name) if self.scope.variables.contains(name));
        self.tokens.iter().any(|own| own.0 == Token::Sign("==")) && self.tokens.iter().any(|own| is_variable(&own.0))
    }

    /// As far as its signs bind at least as tightly as `least`.
    fn expression(&mut self, least: u8) -> Result<Expression> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.fault(self.next, format!("This is nested more than {DEEPEST} deep")));
        }
        let (start, mut left) = (self.next, self.operand()?);
        // In 0 < n < K, the middle is compared twice.
        let mut middle = None;
        while let Some(&(_, strength, operation)) =
            BINARY.iter().find(|own| own.1 >= least && self.tokens[self.next].0 == Token::Sign(own.0))
        {
            let sign = self.next;
            self.next += 1;
            let mut right = self.expression(strength + u8::from(strength != RAISING))?;
            if strength < COMPARING {
                (left, right) = (self.as_test(left, start..sign)?, self.as_test(right, sign + 1..self.next)?);
            }
            if matches!(operation, Operation::Equal | Operation::Unequal) {
                left = self.scope.compared_with(left, &right);
                right = self.scope.compared_with(right, &left);
            }
            let earlier = std::mem::replace(&mut middle, (strength == COMPARING).then(|| right.clone()));
            left = match earlier.filter(|_| strength == COMPARING) {
                Some(earlier) => {
                    Expression::binary(Operation::And, left, Expression::binary(operation, earlier, right))
                }
                None => Expression::binary(operation, left, right),
            };
            // Each level of such chains could double the work.
            if left.size() > 10 * LONGEST {
                return Err(self.fault(self.next - 1, "This is too involved. Join the comparisons with and"));
            }
            if strength == COMPARING {
                self.mark_counting(start);
            }
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression> {
        let (at, token) = (self.next, self.tokens[self.next].0.clone());
        self.next += usize::from(token != Token::End);
        match token {
            Token::Number(value) => Ok(Expression::Number(value)),
            // A known name before a bracket lacks its sign, and is no call.
            Token::Name(name)
                if (Self::is_function(&name) || self.name(&name, at).is_err()) && self.takes(&Token::Sign("(")) =>
            {
                self.call(&name, at)
            }
            Token::Name(name) => self.name(&name, at),
            Token::Sign("(") => self.expression(0).and_then(|inner| self.expect(&Token::Sign(")")).map(|()| inner)),
            Token::Sign("-") => {
                Ok(Expression::binary(Operation::Subtract, Expression::Number(0.0), self.expression(RAISING)?))
            }
            Token::Sign("+") => self.expression(RAISING),
            Token::Sign("not") => {
                let inner = self.expression(COMPARING)?;
                Ok(Expression::binary(
                    Operation::Equal,
                    self.as_test(inner, at + 1..self.next)?,
                    Expression::Number(0.0),
                ))
            }
            Token::End => Err(self.fault(at, "A number or a name is missing at the end")),
            Token::Sign(_) => Err(self.fault(at, "A number or a name is missing before this")),
        }
    }

    fn functions() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().map(|function| function.0).chain(OTHER_FUNCTIONS)
    }

    fn is_function(name: &str) -> bool {
        Self::functions().any(|own| own == name)
    }

    fn call(&mut self, name: &str, at: usize) -> Result<Expression> {
        if !Self::is_function(name) {
            let meant = match name {
                "ln" => "log",
                "P" | "E" | "prob" | "avg" | "average" => "mean",
                _ => nearest(name, Self::functions()).unwrap_or_default(),
            };
            let known = Self::functions().collect::<Vec<_>>().join(", ");
            let repairs = vec![self.rewritten(format!("Use {meant}"), self.tokens[at].1, meant)];
            return Err(Error {
                repairs,
                ..self.fault(
                    at,
                    format!("\"{}\" is no function. Did you mean \"{meant}\"? There are {known}", excerpt(name)),
                )
            });
        }
        if name == "mean" && self.purpose != Use::Measure {
            return Err(self.fault(at, "Only a measure can use mean, since it needs the solution"));
        }
        let (was_in_mean, mut parts) = (self.is_in_mean, Vec::new());
        self.is_in_mean |= name == "mean";
        while parts.is_empty() || self.takes(&Token::Sign(",")) {
            parts.push(self.expression(0)?);
        }
        self.expect(&Token::Sign(")"))?;
        self.is_in_mean = was_in_mean;
        let (count, mut parts) = (parts.len(), parts.into_iter());
        let mut part = || parts.next().unwrap_or(Expression::Number(0.0));
        Ok(match (name, count, FUNCTIONS.iter().find(|function| function.0 == name)) {
            (_, 1, Some(own)) => function(own.1, part()),
            ("mean", 1, _) => Expression::Mean(Box::new(self.as_state(at + 2..self.next - 1).unwrap_or_else(part))),
            ("mod", 2, _) => Expression::binary(Operation::Remainder, part(), part()),
            ("if", 3, _) => Expression::If(Box::new([part(), part(), part()])),
            ("min" | "max", 2.., _) => {
                self.mark_counting(at);
                let operation = if name == "min" { Operation::Min } else { Operation::Max };
                (1..count).fold(part(), |left, _| Expression::binary(operation, left, part()))
            }
            _ => {
                let form = match name {
                    "if" => "test, a, b",
                    "min" | "max" | "mod" => "a, b",
                    _ => "a",
                };
                return Err(self.fault(at, format!("This takes the form {name}({form})")));
            }
        })
    }

    fn name(&self, name: &str, at: usize) -> Result<Expression> {
        let (scope, span) = (&*self.scope, self.tokens[at].1);
        let numbers = || scope.parameters.iter().chain(&scope.constants);
        if let Some(index) = scope.parameters.iter().position(|own| scope.keeps_parameters && own.0 == name) {
            return Ok(Expression::Parameter(index));
        }
        if let Some((_, value)) = scope.parameters.iter().find(|own| own.0 == name) {
            return Ok(Expression::Number(*value));
        }
        if let Some((_, value)) = scope.constants.iter().find(|own| own.0 == name) {
            let value = Expression::Number(*value);
            return Ok(if self.purpose == Use::Bound { value } else { scope.as_seen(value) });
        }
        let position = |names: &[String]| names.iter().position(|own| own == name);
        match (position(&scope.variables), position(&scope.results), self.purpose) {
            (Some(_), _, Use::Bound) => {
                Err(self.fault(at, format!("A range or a start can use parameters, but not the variable {name}")))
            }
            (Some(_), _, Use::Measure) if !self.is_in_mean => Err(Error {
                repairs: vec![self.rewritten(format!("Use mean({name})"), span, &format!("mean({name})"))],
                ..self.fault(
                    at,
                    format!("The variable {name} changes all the time, so a measure needs it within mean(…)"),
                )
            }),
            (Some(index), ..) => Ok(scope.as_seen(Expression::Variable(index))),
            // The first result is the mean of the first variable.
            (_, Some(0), Use::Measure) if scope.has_fractional_states => {
                Ok(Expression::Mean(Box::new(scope.as_seen(Expression::Variable(0)))))
            }
            (_, Some(index), Use::Measure) => Ok(Expression::Result(index)),
            _ if ["true", "always"].contains(&name) => Ok(Expression::Number(1.0)),
            _ if ["false", "never"].contains(&name) => Ok(Expression::Number(0.0)),
            _ if ["inf", "infinity"].contains(&name.to_lowercase().as_str()) => Err(self.fault(
                at,
                "Every range needs an end. Give a large one: the share of events that it blocks shows if it matters",
            )),
            _ => {
                let others = scope.variables.iter().filter(|_| self.purpose != Use::Bound).chain(&scope.results);
                let meant = nearest(spelt_out(name), numbers().map(|own| &own.0).chain(others).map(String::as_str));
                let question = meant.map_or_else(String::new, |meant| format!(". Did you mean \"{meant}\"?"));
                let value = if self.purpose == Use::Bound { 10 } else { 1 };
                let added = Repair {
                    label: format!("Add the parameter {}", excerpt(name)),
                    pointer: format!("/parameters/{name}"),
                    value: value.into(),
                };
                let repairs = meant
                    .map(|meant| self.rewritten(format!("Use {meant}"), span, meant))
                    .into_iter()
                    .chain([added])
                    .collect();
                Err(Error { repairs, ..self.fault(at, format!("\"{}\" is not known{question}", excerpt(name))) })
            }
        }
    }
}
