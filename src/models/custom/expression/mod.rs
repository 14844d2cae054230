//! Expressions. They come from links, so they are data: parsed here, limited in length and depth, and never run as code.

mod parse;
mod tokens;

pub use parse::{Scope, Use, read};
pub use tokens::{check_name, written};

use std::rc::Rc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Remainder,
    Min,
    Max,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    And,
    Or,
}

#[derive(Debug, Clone)]
pub enum Expression {
    Number(f64),
    Variable(usize),
    /// Only where the rules are read for their dimensions. Elsewhere a parameter is its number.
    Parameter(usize),
    /// An earlier result, in a measure.
    Result(usize),
    Function(fn(f64) -> f64, Box<Self>),
    Binary(Operation, Box<[Self; 2]>),
    If(Box<[Self; 3]>),
    Mean(Box<Self>),
    /// The second number of the pair whose first is the inner value. Undefined if there is no such pair.
    Lookup(Rc<[(f64, f64)]>, Box<Self>),
}

/// What is undefined stays so through a comparison, so that it is reported and not taken for false.
#[inline]
fn truth(holds: bool, left: f64, right: f64) -> f64 {
    if left.is_nan() || right.is_nan() { f64::NAN } else { f64::from(holds) }
}

impl Operation {
    #[inline]
    fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b) * truth(true, a, b),
            Self::Remainder => a.rem_euclid(b),
            Self::Min => a.min(b) * truth(true, a, b),
            Self::Max => a.max(b) * truth(true, a, b),
            Self::Less => truth(a < b, a, b),
            Self::AtMost => truth(a <= b, a, b),
            Self::Equal => truth(a == b, a, b),
            Self::Unequal => truth(a != b, a, b),
            Self::AtLeast => truth(a >= b, a, b),
            Self::Greater => truth(a > b, a, b),
            Self::And => truth(a != 0.0 && b != 0.0, a, b),
            Self::Or => truth(a != 0.0 || b != 0.0, a, b),
        }
    }

    pub fn is_test(self) -> bool {
        self as u8 >= Self::Less as u8
    }
}

impl Expression {
    /// The test for one state of a plain chain.
    pub fn is_state(number: f64) -> Self {
        Self::binary(Operation::Equal, Self::Variable(0), Self::Number(number))
    }

    fn binary(operation: Operation, left: Self, right: Self) -> Self {
        match (&left, &right) {
            (&Self::Number(a), &Self::Number(b)) => Self::Number(operation.apply(a, b)),
            _ => Self::Binary(operation, Box::new([left, right])),
        }
    }

    /// NaN where it is undefined. `and`, `or` and `if` leave alone what they do not need.
    #[inline]
    pub fn value(&self, state: &[i32]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => state[*index].into(),
            _ => self.compound_value(state),
        }
    }

    fn compound_value(&self, state: &[i32]) -> f64 {
        match self {
            Self::Function(function, inner) => function(inner.value(state)),
            Self::Binary(operation, sides) => match (operation, sides[0].value(state)) {
                (Operation::And, 0.0) => 0.0,
                (Operation::Or, left) if left != 0.0 && !left.is_nan() => 1.0,
                (_, left) => operation.apply(left, sides[1].value(state)),
            },
            Self::If(parts) => match parts[0].value(state) {
                0.0 => parts[2].value(state),
                test if test.is_nan() => test,
                _ => parts[1].value(state),
            },
            Self::Lookup(pairs, inner) => {
                let key = inner.value(state);
                let is_key = |own: f64| (own - key).abs() <= 1e-12 * key.abs();
                pairs.iter().find(|pair| is_key(pair.0)).map_or(f64::NAN, |pair| pair.1)
            }
            _ => f64::NAN,
        }
    }

    /// With numbers in place of its results and its means.
    pub fn settled(&self, results: &[f64], mean: &dyn Fn(&Self) -> f64) -> Self {
        let settle = |inner: &Self| inner.settled(results, mean);
        match self {
            Self::Number(_) | Self::Variable(_) | Self::Parameter(_) => self.clone(),
            Self::Result(index) => Self::Number(results[*index]),
            Self::Function(function, inner) => Self::Function(*function, Box::new(settle(inner))),
            Self::Binary(operation, sides) => Self::binary(*operation, settle(&sides[0]), settle(&sides[1])),
            Self::If(parts) => Self::If(Box::new(parts.each_ref().map(settle))),
            Self::Mean(inner) => Self::Number(mean(&settle(inner))),
            Self::Lookup(pairs, inner) => Self::Lookup(Rc::clone(pairs), Box::new(settle(inner))),
        }
    }

    /// Its number of parts, which is the work of one evaluation.
    pub fn size(&self) -> usize {
        1 + match self {
            Self::Number(_) | Self::Variable(_) | Self::Parameter(_) | Self::Result(_) => 0,
            Self::Function(_, inner) | Self::Mean(inner) => 3 + inner.size(),
            Self::Binary(operation, sides) => {
                8 * usize::from(matches!(operation, Operation::Power | Operation::Remainder))
                    + sides.iter().map(Self::size).sum::<usize>()
            }
            Self::If(parts) => parts.iter().map(Self::size).sum(),
            Self::Lookup(pairs, inner) => pairs.len() / 2 + inner.size(),
        }
    }

    /// Whether it is the mean of a condition.
    pub fn is_probability(&self) -> bool {
        matches!(self, Self::Mean(inner) if matches!(**inner, Self::Binary(operation, _) if operation.is_test()))
    }
}
