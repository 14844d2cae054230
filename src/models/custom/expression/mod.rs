//! The expressions of a custom model: their syntax tree, and a tree-walking evaluator.
//!
//! Expressions arrive in links, so they are treated as data: limited in length and depth, and never run as code. Every
//! value is an `f64`. A test gives 1 or 0, any number but 0 counts as true, and NaN stands for "undefined".

mod functions;
mod names;
mod precedence_climbing;
mod scope;
mod tokens;

pub use precedence_climbing::read;
pub use scope::{NamedNumber, Scope, Use};
pub use tokens::{check_name, quoted_if_needed};

use std::rc::Rc;

/// A computed key, such as 0.1 + 0.2, finds its entry if it is within this relative distance.
const LOOKUP_TOLERANCE: f64 = 1e-12;
/// The extra work of calling a function, in plain nodes.
const FUNCTION_WORK: usize = 3;
/// The extra work of a power or a remainder, in plain nodes.
const SLOW_OPERATION_WORK: usize = 8;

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

#[derive(Debug, Clone, Copy)]
pub struct LookupEntry {
    key: f64,
    value: f64,
}

#[derive(Debug, Clone)]
pub enum Expression {
    Number(f64),
    Variable(usize),
    /// A parameter as a symbol, for dimensional analysis. Everywhere else a parameter is read as its number.
    Parameter(usize),
    /// In a measure: a built-in result or an earlier measure, by its index in [`Scope::results`].
    Result(usize),
    Function(fn(f64) -> f64, Box<Self>),
    Binary(Operation, Box<[Self; 2]>),
    /// The test, the value if it holds, and the value if it does not.
    If(Box<[Self; 3]>),
    /// In a measure: the long-run mean of the inner expression.
    Mean(Box<Self>),
    /// The table's value for the key that the inner expression gives. It is undefined if there is no such key.
    Lookup(Rc<[LookupEntry]>, Box<Self>),
}

/// 1 or 0, or NaN if either operand is NaN. What is undefined must be reported, and not be taken for false.
#[inline]
fn truth(holds: bool, left: f64, right: f64) -> f64 {
    if left.is_nan() || right.is_nan() { f64::NAN } else { f64::from(holds) }
}

/// `value`, or NaN if either operand is NaN. `min`, `max` and `powf` can drop a NaN by themselves.
#[inline]
fn if_defined(value: f64, left: f64, right: f64) -> f64 {
    value * truth(true, left, right)
}

impl Operation {
    #[inline]
    fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => if_defined(a.powf(b), a, b),
            Self::Remainder => a.rem_euclid(b),
            Self::Min => if_defined(a.min(b), a, b),
            Self::Max => if_defined(a.max(b), a, b),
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

    fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::Equal | Self::Unequal | Self::AtLeast | Self::Greater)
    }

    fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }

    /// Whether it gives only 1 or 0.
    pub fn is_boolean(self) -> bool {
        self.is_comparison() || self.is_logical()
    }
}

impl Expression {
    /// The test that the first variable has this value, which in a chain of one variable picks one state.
    pub fn state_is(value: f64) -> Self {
        Self::binary(Operation::Equal, Self::Variable(0), Self::Number(value))
    }

    /// A binary operation, with constant folding.
    fn binary(operation: Operation, left: Self, right: Self) -> Self {
        match (&left, &right) {
            (&Self::Number(a), &Self::Number(b)) => Self::Number(operation.apply(a, b)),
            _ => Self::Binary(operation, Box::new([left, right])),
        }
    }

    /// A call of a function, with constant folding.
    fn function(function: fn(f64) -> f64, argument: Self) -> Self {
        match argument {
            Self::Number(value) => Self::Number(function(value)),
            _ => Self::Function(function, Box::new(argument)),
        }
    }

    /// The value in `state`, or NaN if it is undefined there. `and`, `or` and `if` short-circuit.
    #[inline]
    pub fn value(&self, state: &[i32]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => state[*index].into(),
            _ => self.compound_value(state),
        }
    }

    /// Kept apart from [`Self::value`] so that the leaves, which are most nodes, need no call.
    fn compound_value(&self, state: &[i32]) -> f64 {
        match self {
            Self::Function(function, argument) => function(argument.value(state)),
            Self::Binary(operation, sides) => {
                let [left, right] = &**sides;
                match (operation, left.value(state)) {
                    (Operation::And, 0.0) => 0.0,
                    (Operation::Or, left) if left != 0.0 && !left.is_nan() => 1.0,
                    (_, left) => operation.apply(left, right.value(state)),
                }
            }
            Self::If(parts) => {
                let [test, then, otherwise] = &**parts;
                match test.value(state) {
                    0.0 => otherwise.value(state),
                    test if test.is_nan() => test,
                    _ => then.value(state),
                }
            }
            Self::Lookup(table, inner) => {
                let key = inner.value(state);
                let entry = table.iter().find(|entry| (entry.key - key).abs() <= LOOKUP_TOLERANCE * key.abs());
                entry.map_or(f64::NAN, |entry| entry.value)
            }
            _ => f64::NAN,
        }
    }

    /// The expression with numbers in place of its results and its means.
    pub fn substituted(&self, results: &[f64], mean: &dyn Fn(&Self) -> f64) -> Self {
        let substitute = |inner: &Self| inner.substituted(results, mean);
        match self {
            Self::Number(_) | Self::Variable(_) | Self::Parameter(_) => self.clone(),
            Self::Result(index) => Self::Number(results[*index]),
            Self::Function(function, argument) => Self::Function(*function, Box::new(substitute(argument))),
            Self::Binary(operation, sides) => {
                let [left, right] = &**sides;
                Self::binary(*operation, substitute(left), substitute(right))
            }
            Self::If(parts) => Self::If(Box::new(parts.each_ref().map(substitute))),
            Self::Mean(inner) => Self::Number(mean(&substitute(inner))),
            Self::Lookup(table, inner) => Self::Lookup(Rc::clone(table), Box::new(substitute(inner))),
        }
    }

    /// The work of one evaluation: the number of nodes, with the slow ones counted several times.
    pub fn work(&self) -> usize {
        1 + match self {
            Self::Number(_) | Self::Variable(_) | Self::Parameter(_) | Self::Result(_) => 0,
            Self::Function(_, inner) | Self::Mean(inner) => FUNCTION_WORK + inner.work(),
            Self::Binary(operation, sides) => {
                let is_slow = matches!(operation, Operation::Power | Operation::Remainder);
                let extra = if is_slow { SLOW_OPERATION_WORK } else { 0 };
                extra + sides.iter().map(Self::work).sum::<usize>()
            }
            Self::If(parts) => parts.iter().map(Self::work).sum(),
            // A linear search reads half of the table on average.
            Self::Lookup(table, inner) => table.len() / 2 + inner.work(),
        }
    }

    /// Whether it is the mean of a condition.
    pub fn is_probability(&self) -> bool {
        let Self::Mean(inner) = self else { return false };
        matches!(**inner, Self::Binary(operation, _) if operation.is_boolean())
    }
}
