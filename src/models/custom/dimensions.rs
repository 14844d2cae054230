//! Which parameters and measures are times or rates, by dimensional analysis of the rules.
//!
//! Each parameter has an unknown power of time. An event's rate has the power -1, a variable has 0, and the two sides of
//! a sum or a comparison have the same. These are linear equations, which Gauss-Jordan elimination solves one by one.
//! An equation that contradicts earlier ones is passed over, since a plain number in the rules may stand for a rate.

use super::expression::{Expression, Operation};
use crate::form::Unit;

/// Factors that people write to convert one unit of time into another, so that their own power is unknown.
const CONVERSIONS: [f64; 11] = [7.0, 24.0, 60.0, 168.0, 365.0, 1e3, 1440.0, 3600.0, 8760.0, 86_400.0, 1e6];
/// Coefficients are small fractions, so anything less is rounding.
const ROUNDING: f64 = 1e-9;

/// A power of time: a constant, plus a multiple of each parameter's unknown power.
#[derive(Clone)]
pub struct Power {
    constant: f64,
    of_parameters: Vec<f64>,
}

impl Power {
    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        self.of_parameters.iter_mut().zip(&other.of_parameters).for_each(|(own, other)| *own += factor * other);
        self
    }

    fn first_unknown(&self) -> Option<usize> {
        self.of_parameters.iter().position(|coefficient| coefficient.abs() > ROUNDING)
    }
}

pub struct Dimensions {
    parameters: usize,
    /// Each equation says that a power is 0. It comes with the parameter that it settles, whose coefficient is 1.
    equations: Vec<(usize, Power)>,
    /// The power of each result that a measure can use. `None` where it is not known.
    pub results: Vec<Option<Power>>,
}

impl Dimensions {
    pub fn new(parameters: usize) -> Self {
        Self { parameters, equations: Vec::new(), results: Vec::new() }
    }

    pub fn constant(&self, constant: f64) -> Power {
        Power { constant, of_parameters: vec![0.0; self.parameters] }
    }

    pub fn of_parameter(&self, index: usize) -> Power {
        let mut power = self.constant(0.0);
        power.of_parameters[index] = 1.0;
        power
    }

    /// Takes note that `power` is `known`.
    pub fn require(&mut self, power: Option<Power>, known: f64) {
        self.equate(power, Some(self.constant(known)));
    }

    /// The power of `expression`, which was read with its parameters as symbols. Its sums and comparisons are noted.
    pub fn of(&mut self, expression: &Expression) -> Option<Power> {
        match expression {
            Expression::Number(value) => {
                let converts = CONVERSIONS
                    .iter()
                    .any(|factor| [*value, 1.0 / value].iter().any(|own| (own / factor - 1.0).abs() < ROUNDING));
                (!converts).then(|| self.constant(0.0))
            }
            Expression::Parameter(index) => Some(self.of_parameter(*index)),
            Expression::Variable(_) => Some(self.constant(0.0)),
            Expression::Result(index) => self.results[*index].clone(),
            Expression::Mean(inner) | Expression::Lookup(_, inner) => self.of(inner),
            // Only `abs` and `sqrt` can take a time, and the parser does not tell them from the rest.
            Expression::Function(_, inner) => self.of(inner).filter(|power| self.value(power) == Some(0.0)),
            Expression::If(parts) => {
                self.of(&parts[0]);
                self.of_like_terms(&parts[1], &parts[2])
            }
            Expression::Binary(operation, sides) => self.of_binary(*operation, &sides[0], &sides[1]),
        }
    }

    fn of_binary(&mut self, operation: Operation, left: &Expression, right: &Expression) -> Option<Power> {
        match operation {
            Operation::Multiply | Operation::Divide => {
                let sign = if operation == Operation::Multiply { 1.0 } else { -1.0 };
                let left = self.of(left);
                let right = self.of(right);
                Some(left?.plus(sign, &right?))
            }
            Operation::Power => {
                let base = self.of(left);
                let exponent = self.of(right);
                self.require(exponent, 0.0);
                let Expression::Number(exponent) = *right else {
                    self.require(base, 0.0);
                    return Some(self.constant(0.0));
                };
                Some(self.constant(0.0).plus(exponent, &base?))
            }
            Operation::And | Operation::Or => {
                self.of(left);
                self.of(right);
                Some(self.constant(0.0))
            }
            _ if operation.is_test() => {
                self.of_like_terms(left, right);
                Some(self.constant(0.0))
            }
            _ => self.of_like_terms(left, right),
        }
    }

    /// The 1 in `1 - p` makes p a share. Any other plain number takes the power of what it is added to.
    fn of_like_terms(&mut self, left: &Expression, right: &Expression) -> Option<Power> {
        let is_free = |term: &Expression| matches!(*term, Expression::Number(value) if value != 1.0);
        match (is_free(left), is_free(right)) {
            (true, _) => self.of(right),
            (_, true) => self.of(left),
            _ => {
                let left = self.of(left);
                let right = self.of(right);
                self.equate(left.clone(), right.clone()).then(|| left.or(right))?
            }
        }
    }

    /// False if the two are known to differ.
    fn equate(&mut self, left: Option<Power>, right: Option<Power>) -> bool {
        let Some((left, right)) = left.zip(right) else { return true };
        let difference = self.reduced(&left.plus(-1.0, &right));
        let Some(pivot) = difference.first_unknown() else { return difference.constant.abs() < ROUNDING };
        let equation = self.constant(0.0).plus(1.0 / difference.of_parameters[pivot], &difference);
        for (_, earlier) in &mut self.equations {
            *earlier = earlier.clone().plus(-earlier.of_parameters[pivot], &equation);
        }
        self.equations.push((pivot, equation));
        true
    }

    fn reduced(&self, power: &Power) -> Power {
        let eliminate = |power: Power, (pivot, equation): &(usize, Power)| {
            let coefficient = power.of_parameters[*pivot];
            if coefficient == 0.0 { power } else { power.plus(-coefficient, equation) }
        };
        self.equations.iter().fold(power.clone(), eliminate)
    }

    /// `None` if the equations leave it open.
    fn value(&self, power: &Power) -> Option<f64> {
        let reduced = self.reduced(power);
        reduced.first_unknown().is_none().then_some(reduced.constant)
    }

    /// What is not known for sure to be a time or a rate has no unit.
    pub fn unit(&self, power: Option<&Power>) -> Unit {
        match power.and_then(|power| self.value(power)) {
            Some(1.0) => Unit::Time,
            Some(2.0) => Unit::TimeSquared,
            Some(-1.0) => Unit::PerTime,
            _ => Unit::None,
        }
    }
}
