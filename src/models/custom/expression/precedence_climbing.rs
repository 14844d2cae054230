//! Parses an expression by precedence climbing, and points to the place of any error.
//!
//! `expression(p)` reads an operand, and then takes each following operator whose precedence is at least p. The right
//! side of an operator of precedence q is `expression(q + 1)`, or `expression(q)` for the right-associative `^`. From
//! the loosest to the tightest, the operators are `or`, `and`, `not`, the comparisons, `+ -`, `* /`, unary minus and
//! `^`. Comparisons chain as in mathematics, so `0 < n < K` means `0 < n and n < K`.
//!
//! Source: Clarke, "The top-down parsing of expressions", Queen Mary College, 1986.
//! Calls are parsed in [`super::functions`], and names are resolved in [`super::names`].

use super::functions::is_function;
use super::tokens::{self, Span, Token, Tokens};
use super::{Expression, Operation, Scope, Use};
use crate::error::{Error, Repair, Result};
use crate::form::Node;
use std::ops::Range;

const MOST_CHARACTERS: usize = 1000;
const DEEPEST: usize = 32;
/// A chained comparison copies its middle term, so nested chains could double the work at each level.
const MOST_WORK: usize = 10 * MOST_CHARACTERS;

type Precedence = u8;
pub(super) const LOOSEST: Precedence = 0;
const OR: Precedence = 1;
const AND: Precedence = 2;
const COMPARISON: Precedence = 3;
const SUM: Precedence = 4;
const PRODUCT: Precedence = 5;
const POWER: Precedence = 6;

fn binary_operator(token: &Token) -> Option<(Operation, Precedence)> {
    let Token::Symbol(symbol) = token else { return None };
    Some(match *symbol {
        "or" => (Operation::Or, OR),
        "and" => (Operation::And, AND),
        "<" => (Operation::Less, COMPARISON),
        "<=" => (Operation::AtMost, COMPARISON),
        "==" => (Operation::Equal, COMPARISON),
        "!=" => (Operation::Unequal, COMPARISON),
        ">=" => (Operation::AtLeast, COMPARISON),
        ">" => (Operation::Greater, COMPARISON),
        "+" => (Operation::Add, SUM),
        "-" => (Operation::Subtract, SUM),
        "*" => (Operation::Multiply, PRODUCT),
        "/" => (Operation::Divide, PRODUCT),
        "^" => (Operation::Power, POWER),
        _ => return None,
    })
}

pub(super) struct Parser<'a> {
    node: &'a Node<'a>,
    pub scope: &'a mut Scope,
    pub purpose: Use,
    /// The last is [`Token::End`], and the parser never moves past it.
    tokens: Vec<Token>,
    /// Where each token stands in the text.
    spans: Vec<Span>,
    /// The index of the next token.
    pub next: usize,
    depth: usize,
    pub is_in_mean: bool,
    /// The right side of a comparison is being read.
    is_compared: bool,
}

/// Reads the number, or parses the text, at `node`.
pub fn read(node: &Node, scope: &mut Scope, purpose: Use) -> Result<Expression> {
    let is_fractional_state = purpose == Use::NewValue && scope.has_fractional_states;
    if node.is_number() {
        let number = node.number();
        let value = if is_fractional_state { scope.state_numbered(number).unwrap_or(f64::NAN) } else { number };
        return Ok(Expression::Number(value));
    }
    let text = node.word();
    let length = text.chars().count();
    if length > MOST_CHARACTERS {
        return Err(node.error(format!("has {length} characters, but at most {MOST_CHARACTERS} are allowed")));
    }
    if text.trim().is_empty() {
        return Err(node.error("is empty. Give a number or an expression"));
    }
    let Tokens { tokens, spans } = tokens::split(text, node)?;
    let mut parser =
        Parser { node, scope, purpose, tokens, spans, next: 0, depth: 0, is_in_mean: false, is_compared: false };
    let expression = parser.expression(LOOSEST)?;
    parser.expect(&Token::End)?;
    parser.scope.computes_with_state |= parser.computes_with_state();
    if matches!(purpose, Use::Bound | Use::NewValue) {
        parser.mark_as_counts(0);
    }
    Ok(if is_fractional_state { scope.stored_value(expression) } else { expression })
}

impl Parser<'_> {
    /// Parses as far as the operators have at least the precedence `least`.
    pub fn expression(&mut self, least: Precedence) -> Result<Expression> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.error_at(self.next, format!("This is nested more than {DEEPEST} deep")));
        }
        let start = self.next;
        let mut left = self.operand()?;
        // The right side of the last operator, if that was a comparison. It is the n of 0 < n < K.
        let mut last_compared = None;
        while let Some((operation, precedence)) = binary_operator(&self.tokens[self.next])
            && precedence >= least
        {
            let operator = self.next;
            self.next += 1;
            let is_right_associative = operation == Operation::Power;
            let was_compared = self.is_compared;
            self.is_compared |= operation.is_comparison();
            let mut right = self.expression(if is_right_associative { precedence } else { precedence + 1 })?;
            self.is_compared = was_compared;
            if operation.is_logical() {
                left = self.as_condition(left, start..operator)?;
                right = self.as_condition(right, operator + 1..self.next)?;
            }
            if matches!(operation, Operation::Equal | Operation::Unequal) {
                left = self.scope.compared_with(left, &right);
                right = self.scope.compared_with(right, &left);
            }
            let middle = last_compared.take().filter(|_| operation.is_comparison());
            if operation.is_comparison() {
                last_compared = Some(right.clone());
                self.mark_as_counts(start);
            }
            left = match middle {
                Some(middle) => Expression::binary(Operation::And, left, Expression::binary(operation, middle, right)),
                None => Expression::binary(operation, left, right),
            };
            if left.work() > MOST_WORK {
                return Err(self.error_at(self.next - 1, "This is too involved. Join the comparisons with and"));
            }
        }
        self.depth -= 1;
        Ok(left)
    }

    /// Parses a number, a name, a call, an expression in brackets, or a unary operator with its operand.
    fn operand(&mut self) -> Result<Expression> {
        let at = self.next;
        let token = self.tokens[at].clone();
        self.advance();
        match token {
            Token::Number(value) => Ok(Expression::Number(value)),
            Token::Name(name) => {
                // A known name before a bracket, as in mu(n + 1), lacks an operator and is not a call.
                let may_be_call = is_function(&name) || self.resolve(&name, at).is_err();
                if may_be_call && self.accept(&Token::Symbol("(")) {
                    self.call(&name, at)
                } else {
                    self.resolve(&name, at)
                }
            }
            Token::Symbol("(") => {
                let inner = self.expression(LOOSEST)?;
                self.expect(&Token::Symbol(")"))?;
                Ok(inner)
            }
            Token::Symbol("-") => {
                let negated = self.expression(POWER)?;
                Ok(Expression::binary(Operation::Subtract, Expression::Number(0.0), negated))
            }
            Token::Symbol("+") => self.expression(POWER),
            Token::Symbol("not") => {
                let inner = self.expression(COMPARISON)?;
                let condition = self.as_condition(inner, at + 1..self.next)?;
                Ok(Expression::binary(Operation::Equal, condition, Expression::Number(0.0)))
            }
            Token::End => Err(self.error_at(at, "A number or a name is missing at the end")),
            Token::Symbol(_) => Err(self.error_at(at, "A number or a name is missing before this")),
        }
    }

    fn advance(&mut self) {
        if self.tokens[self.next] != Token::End {
            self.next += 1;
        }
    }

    /// Moves past the next token if it is `wanted`.
    pub fn accept(&mut self, wanted: &Token) -> bool {
        let is_next = self.tokens[self.next] == *wanted;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Requires a closing bracket or the end of the text, and otherwise says what the user most likely got wrong.
    pub fn expect(&mut self, wanted: &Token) -> Result<()> {
        if self.accept(wanted) {
            return Ok(());
        }
        let message = match &self.tokens[self.next] {
            Token::End => "A closing bracket is missing",
            Token::Symbol(")") => "This bracket closes none",
            Token::Symbol(",") => {
                "A comma only separates the parts of a function. \
                 Write decimals as 0.5, and join conditions with \"and\" or \"or\""
            }
            Token::Name(name) if name == "per" => {
                "The rules take no units. Add a parameter, type the value with its unit there, and use its name here"
            }
            _ => {
                let [start, _] = self.spans[self.next];
                let repairs = vec![self.rewritten("Multiply".into(), [start, start], "*")];
                return Err(Error {
                    repairs,
                    ..self.error_at(self.next, "A sign such as * or + is missing before this")
                });
            }
        };
        Err(self.error_at(self.next, message))
    }

    /// An error that underlines the token with this index.
    pub fn error_at(&self, token: usize, message: impl Into<String>) -> Error {
        Error { span: Some(self.spans[token]), ..self.node.error(message) }
    }

    /// A repair that puts `text` in place of the token with this index.
    pub fn replacement(&self, token: usize, text: &str) -> Repair {
        self.rewritten(format!("Use {text}"), self.spans[token], text)
    }

    /// A repair that puts `text` in place of a span of characters.
    fn rewritten(&self, label: String, [from, to]: Span, text: &str) -> Repair {
        let before = self.node.word().chars().take(from as usize);
        let after = self.node.word().chars().skip(to as usize);
        let value: String = before.chain(text.chars()).chain(after).collect();
        Repair { label, pointer: self.node.path().into(), value: value.into() }
    }

    /// Notes that the names from the token `first` up to here are used as counts.
    pub fn mark_as_counts(&mut self, first: usize) {
        for token in &self.tokens[first..self.next] {
            if let Token::Name(name) = token {
                self.scope.used_as_counts.insert(name.clone());
            }
        }
    }

    /// Whether the text uses the first variable's mean, or the variable anywhere but next to `==` or `!=`.
    fn computes_with_state(&self) -> bool {
        let Some(variable) = self.scope.variables.first() else { return false };
        let is_equality = |index: usize| matches!(self.tokens.get(index), Some(Token::Symbol("==" | "!=")));
        self.tokens.iter().enumerate().any(|(index, token)| match token {
            Token::Name(name) if name == variable => !is_equality(index + 1) && !is_equality(index.wrapping_sub(1)),
            Token::Name(name) => name.strip_prefix("mean_") == Some(variable),
            _ => false,
        })
    }

    /// Whether the state's name at the token `at` is 1 in that state and 0 elsewhere, as in `10 * Sun + 5 * Cloud`.
    /// It stands for the state's value only where the text sets it against the variable, or gives it to the variable.
    pub fn means_being_in_state(&self, at: usize) -> bool {
        if matches!(self.purpose, Use::Bound | Use::NewValue) || self.computes_with_state() {
            return false;
        }
        let following = self.tokens[at + 1..].iter().find(|token| **token != Token::Symbol(")"));
        let precedes_comparison = following.and_then(binary_operator).is_some_and(|(next, _)| next.is_comparison());
        !(self.has_variable() && (self.is_compared || precedes_comparison))
    }

    /// The value of a state, if these tokens are that state's name and nothing more.
    pub fn state_alone(&self, tokens: Range<usize>) -> Option<f64> {
        match &self.tokens[tokens] {
            [Token::Name(name)] => self.scope.state_named(name),
            [Token::Number(number)] => self.scope.state_numbered(*number),
            [Token::Symbol("-"), Token::Number(number)] => self.scope.state_numbered(-number),
            _ => None,
        }
    }

    /// An operand of `and`, `or` or `not`, which was parsed from `tokens`. Taken literally, "Rain or Snow" and
    /// "n == 3 or 4" would always hold. So a state's name becomes a test, and a stray number is refused.
    fn as_condition(&self, operand: Expression, tokens: Range<usize>) -> Result<Expression> {
        if let Some(value) = self.state_alone(tokens.clone()) {
            return self.in_state(value, tokens.start);
        }
        let [Token::Number(value)] = self.tokens[tokens.clone()] else { return Ok(operand) };
        let is_truth_value = value == 0.0 || value == 1.0;
        if is_truth_value && !self.may_test_a_variable() {
            return Ok(operand);
        }
        let how_often = if value == 0.0 { "never" } else { "always" };
        let message = format!("A number alone {how_often} holds. Compare it, as in n == 3 or n == 4");
        Err(self.error_at(tokens.start, message))
    }

    /// Whether the text holds both a variable and `==`, so that a lone 0 or 1 is likely a value of that variable.
    fn may_test_a_variable(&self) -> bool {
        self.tokens.contains(&Token::Symbol("==")) && self.has_variable()
    }

    fn has_variable(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token, Token::Name(name) if self.scope.variables.contains(name)))
    }
}
