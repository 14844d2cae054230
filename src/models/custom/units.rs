//! The unit of each parameter and measure of a chain in continuous time.

use super::dimensions::Dimensions;
use super::expression::{self, Scope, Use};
use super::rules::Rules;
use crate::form::{Node, Unit};

/// In the order of the scope's parameters, and of the scenario's measures.
pub struct Units {
    pub parameters: Vec<Unit>,
    pub measures: Vec<Unit>,
}

/// `rules` and `scope` are what has been read from `node`. What is most certain is noted first.
pub fn infer(node: &Node, rules: &Rules, scope: &Scope) -> Units {
    if rules.is_discrete {
        return Units {
            parameters: vec![Unit::None; scope.parameters.len()],
            measures: vec![Unit::None; rules.measures.len()],
        };
    }
    let mut symbols = Scope { keeps_parameters: true, ..scope.clone() };
    let mut dimensions = Dimensions::new(scope.parameters.len());
    for (key, power) in [("rates", -1.0), ("times", 1.0)] {
        for name in node.at(key).items() {
            let index = scope.parameters.iter().position(|parameter| parameter.0 == name.word().trim());
            dimensions.require(index.map(|index| dimensions.of_parameter(index)), power);
        }
    }
    let mut power_of = |dimensions: &mut Dimensions, node: Node, purpose: Use| {
        dimensions.of(&expression::read(&node, &mut symbols, purpose).ok()?)
    };
    let events = node.at("events").items();
    let bounds =
        node.at("variables").items().into_iter().flat_map(|item| ["min", "max", "start"].map(|key| item.at(key)));
    let new_values = events.iter().flat_map(|event| event.at("then").entries()).map(|entry| entry.1);
    for count in bounds.chain(new_values) {
        let power = power_of(&mut dimensions, count, Use::NewValue);
        dimensions.require(power, 0.0);
    }
    for event in &events {
        power_of(&mut dimensions, event.at("when"), Use::RateOrCondition);
    }
    let rates: Vec<_> =
        events.iter().map(|event| power_of(&mut dimensions, event.at("rate"), Use::RateOrCondition)).collect();
    for rate in rates {
        dimensions.require(rate, -1.0);
    }
    // In the order of `summary::built_in_names`.
    let means = rules.variables.iter().map(|_| 0.0);
    let of_events = rules.events.iter().flat_map(|_| [-1.0, 0.0]);
    let of_target = rules.target.iter().flat_map(|_| [0.0, 1.0]);
    dimensions.results =
        means.chain(of_events).chain(of_target).map(|power| Some(dimensions.constant(power))).collect();
    let built_in = dimensions.results.len();
    for measure in node.at("measures").items() {
        let power = power_of(&mut dimensions, measure.at("value"), Use::Measure);
        dimensions.results.push(power);
    }
    Units {
        parameters: (0..scope.parameters.len())
            .map(|index| dimensions.unit(Some(&dimensions.of_parameter(index))))
            .collect(),
        measures: dimensions.results[built_in..].iter().map(|power| dimensions.unit(power.as_ref())).collect(),
    }
}
