//! Infers the unit of each parameter and measure of a chain in continuous time.
//!
//! This file gathers the constraints from the scenario, and [`super::dimensional_analysis`] solves them. That drops a
//! constraint which contradicts earlier ones, so the most certain come first.

use super::dimensional_analysis::{Dimensions, Exponent};
use super::expression::{self, Scope, Use};
use super::rules::Rules;
use super::summary::BuiltIn;
use crate::form::{Node, Unit};

// The exponent of time in each kind of quantity.
const DIMENSIONLESS: f64 = 0.0;
const TIME: f64 = 1.0;
const RATE: f64 = -1.0;

/// The units, in the order of the scope's parameters and of the scenario's measures.
pub struct Units {
    pub parameters: Vec<Unit>,
    pub measures: Vec<Unit>,
}

struct Inference {
    /// A scope in which parameters stay symbols.
    scope: Scope,
    dimensions: Dimensions,
}

impl Inference {
    /// Reads the expression at `node` again, and adds the constraints within it. `None` if there is no expression.
    fn exponent_at(&mut self, node: &Node, purpose: Use) -> Option<Exponent> {
        let expression = expression::read(node, &mut self.scope, purpose).ok()?;
        self.dimensions.of(&expression)
    }

    /// Adds what the user has declared in a list of parameters.
    fn declare(&mut self, list: &Node, exponent: f64) {
        for name in list.items() {
            let index = self.scope.parameter_index(name.word().trim());
            self.dimensions.require(index.map(|index| self.dimensions.of_parameter(index)), exponent);
        }
    }

    fn require_count(&mut self, node: &Node) {
        let exponent = self.exponent_at(node, Use::NewValue);
        self.dimensions.require(exponent, DIMENSIONLESS);
    }

    fn constrain_rules(&mut self, node: &Node) {
        for variable in node.at("variables").items() {
            for key in ["min", "max", "start"] {
                self.require_count(&variable.at(key));
            }
        }
        let events = node.at("events").items();
        for event in &events {
            for (_, new_value) in event.at("then").entries() {
                self.require_count(&new_value);
            }
        }
        for event in &events {
            self.exponent_at(&event.at("when"), Use::RateOrCondition);
        }
        // The sums within all rates come before the rates themselves, since a plain number may stand for a rate.
        let rates: Vec<_> =
            events.iter().map(|event| self.exponent_at(&event.at("rate"), Use::RateOrCondition)).collect();
        for rate in rates {
            self.dimensions.require(rate, RATE);
        }
    }
}

fn exponent_of(result: BuiltIn) -> f64 {
    match result {
        BuiltIn::Throughput(_) => RATE,
        BuiltIn::MeanFirstPassageTime => TIME,
        BuiltIn::Mean(_) | BuiltIn::BlockingProbability(_) | BuiltIn::HittingProbability => DIMENSIONLESS,
    }
}

/// `rules` and `scope` are what has been read from `node`.
pub fn infer(node: &Node, rules: &Rules, scope: &Scope) -> Units {
    let parameters = scope.parameters.len();
    if rules.is_discrete {
        return Units { parameters: vec![Unit::None; parameters], measures: vec![Unit::None; rules.measures.len()] };
    }
    let scope = Scope { has_symbolic_parameters: true, ..scope.clone() };
    let mut inference = Inference { scope, dimensions: Dimensions::new(parameters) };
    inference.declare(&node.at("rates"), RATE);
    inference.declare(&node.at("times"), TIME);
    inference.constrain_rules(node);

    let built_in = BuiltIn::all(rules);
    for &result in &built_in {
        let exponent = inference.dimensions.constant(exponent_of(result));
        inference.dimensions.results.push(Some(exponent));
    }
    for measure in node.at("measures").items() {
        let exponent = inference.exponent_at(&measure.at("value"), Use::Measure);
        inference.dimensions.results.push(exponent);
    }

    let dimensions = inference.dimensions;
    let of_measures = &dimensions.results[built_in.len()..];
    Units {
        parameters: (0..parameters).map(|index| dimensions.unit(Some(&dimensions.of_parameter(index)))).collect(),
        measures: of_measures.iter().map(|exponent| dimensions.unit(exponent.as_ref())).collect(),
    }
}
