//! Dimensional analysis of the rules, which finds the parameters and measures that are times or rates.
//!
//! Each parameter has the dimension time^x, with an unknown exponent x. An event's rate has the exponent -1 and a
//! variable has 0. A product adds exponents, and the two sides of a sum or a comparison must have the same. These are
//! linear equations in the unknowns, which Gauss-Jordan elimination takes in one at a time. An equation that contradicts
//! earlier ones is dropped, since a plain number in the rules may stand for a rate.
//!
//! This is type inference for dimensions (Kennedy, "Dimension types", ESOP 1994), with time as the only dimension. The
//! treatment of plain numbers is this project's own.

use super::expression::{Expression, Operation};
use crate::form::Unit;

/// Factors that people write to convert one unit of time into another. Their dimension is left unknown.
const CONVERSIONS: [f64; 11] = [7.0, 24.0, 60.0, 168.0, 365.0, 1e3, 1440.0, 3600.0, 8760.0, 86_400.0, 1e6];
/// Coefficients are simple fractions, so anything smaller than this is rounding.
const ROUNDING: f64 = 1e-9;

/// An exponent of time, as a constant plus a linear combination of the parameters' unknown exponents.
#[derive(Clone)]
pub struct Exponent {
    constant: f64,
    coefficients: Vec<f64>,
}

impl Exponent {
    /// `self + factor * other`.
    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        for (coefficient, other) in self.coefficients.iter_mut().zip(&other.coefficients) {
            *coefficient += factor * other;
        }
        self
    }

    fn first_unknown(&self) -> Option<usize> {
        self.coefficients.iter().position(|coefficient| coefficient.abs() > ROUNDING)
    }
}

/// Says that `row` is 0.
struct Equation {
    /// The unknown that it settles. Its coefficient is 1 here, and 0 in every other equation.
    pivot: usize,
    row: Exponent,
}

pub struct Dimensions {
    parameters: usize,
    /// The system so far, in reduced row echelon form.
    equations: Vec<Equation>,
    /// The exponent of each result that a measure can use, or `None` where it is not known.
    pub results: Vec<Option<Exponent>>,
}

fn is_conversion(value: f64) -> bool {
    let is_near = |value: f64, factor: f64| (value / factor - 1.0).abs() < ROUNDING;
    CONVERSIONS.iter().any(|&factor| is_near(value, factor) || is_near(1.0 / value, factor))
}

impl Dimensions {
    pub fn new(parameters: usize) -> Self {
        Self { parameters, equations: Vec::new(), results: Vec::new() }
    }

    pub fn constant(&self, constant: f64) -> Exponent {
        Exponent { constant, coefficients: vec![0.0; self.parameters] }
    }

    fn zero(&self) -> Exponent {
        self.constant(0.0)
    }

    pub fn of_parameter(&self, index: usize) -> Exponent {
        let mut exponent = self.zero();
        exponent.coefficients[index] = 1.0;
        exponent
    }

    /// Adds the equation `exponent = known`.
    pub fn require(&mut self, exponent: Option<Exponent>, known: f64) {
        self.equate(exponent, Some(self.constant(known)));
    }

    /// The exponent of an expression whose parameters are symbols, or `None` if it cannot be told.
    /// Adds an equation for each sum and comparison within it.
    pub fn of(&mut self, expression: &Expression) -> Option<Exponent> {
        match expression {
            Expression::Number(value) => (!is_conversion(*value)).then(|| self.zero()),
            Expression::Parameter(index) => Some(self.of_parameter(*index)),
            Expression::Variable(_) => Some(self.zero()),
            Expression::Result(index) => self.results[*index].clone(),
            Expression::Mean(inner) | Expression::Lookup(_, inner) => self.of(inner),
            // Only `abs` and `sqrt` can take a time, and the syntax tree does not tell them from the other functions.
            Expression::Function(_, inner) => self.of(inner).filter(|exponent| self.value(exponent) == Some(0.0)),
            Expression::If(parts) => {
                let [test, then, otherwise] = &**parts;
                self.of(test);
                self.of_like_terms(then, otherwise)
            }
            Expression::Binary(operation, sides) => {
                let [left, right] = &**sides;
                self.of_binary(*operation, left, right)
            }
        }
    }

    fn of_binary(&mut self, operation: Operation, left: &Expression, right: &Expression) -> Option<Exponent> {
        match operation {
            Operation::Multiply | Operation::Divide => {
                let sign = if operation == Operation::Multiply { 1.0 } else { -1.0 };
                let of_left = self.of(left);
                let of_right = self.of(right);
                Some(of_left?.plus(sign, &of_right?))
            }
            Operation::Power => {
                let of_base = self.of(left);
                let of_power = self.of(right);
                self.require(of_power, 0.0);
                // Only a dimensionless base can be raised to a power that varies.
                let Expression::Number(power) = *right else {
                    self.require(of_base, 0.0);
                    return Some(self.zero());
                };
                Some(self.zero().plus(power, &of_base?))
            }
            Operation::And | Operation::Or => {
                self.of(left);
                self.of(right);
                Some(self.zero())
            }
            _ if operation.is_boolean() => {
                self.of_like_terms(left, right);
                Some(self.zero())
            }
            _ => self.of_like_terms(left, right),
        }
    }

    /// The common exponent of two terms that are added or compared. The 1 in `1 - p` makes p dimensionless, but any
    /// other plain number takes the dimension of the other term.
    fn of_like_terms(&mut self, left: &Expression, right: &Expression) -> Option<Exponent> {
        let fits_any_dimension = |term: &Expression| matches!(*term, Expression::Number(value) if value != 1.0);
        if fits_any_dimension(left) {
            return self.of(right);
        }
        if fits_any_dimension(right) {
            return self.of(left);
        }
        let of_left = self.of(left);
        let of_right = self.of(right);
        let is_consistent = self.equate(of_left.clone(), of_right.clone());
        if is_consistent { of_left.or(of_right) } else { None }
    }

    /// Adds the equation `left = right`. Returns false, and adds nothing, if it contradicts the earlier equations.
    fn equate(&mut self, left: Option<Exponent>, right: Option<Exponent>) -> bool {
        let Some((left, right)) = left.zip(right) else { return true };
        let difference = self.reduced(&left.plus(-1.0, &right));
        let Some(pivot) = difference.first_unknown() else { return difference.constant.abs() < ROUNDING };
        let row = self.zero().plus(1.0 / difference.coefficients[pivot], &difference);
        for earlier in &mut self.equations {
            earlier.row = earlier.row.clone().plus(-earlier.row.coefficients[pivot], &row);
        }
        self.equations.push(Equation { pivot, row });
        true
    }

    /// `exponent` with every settled unknown eliminated.
    fn reduced(&self, exponent: &Exponent) -> Exponent {
        let mut reduced = exponent.clone();
        for Equation { pivot, row } in &self.equations {
            let coefficient = reduced.coefficients[*pivot];
            if coefficient != 0.0 {
                reduced = reduced.plus(-coefficient, row);
            }
        }
        reduced
    }

    /// The value of `exponent`, or `None` if the equations leave it open.
    fn value(&self, exponent: &Exponent) -> Option<f64> {
        let reduced = self.reduced(exponent);
        reduced.first_unknown().is_none().then_some(reduced.constant)
    }

    /// Whatever is not certainly a time, a squared time or a rate gets no unit.
    pub fn unit(&self, exponent: Option<&Exponent>) -> Unit {
        match exponent.and_then(|exponent| self.value(exponent)) {
            Some(1.0) => Unit::Time,
            Some(2.0) => Unit::TimeSquared,
            Some(-1.0) => Unit::PerTime,
            _ => Unit::None,
        }
    }
}
