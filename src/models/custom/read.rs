//! Reads parameters, variables, events and measures, or a plain matrix.

use super::expression::{self, Expression, Scope, Use, check_name};
use super::rules::{Event, OwnMeasure, Rules, Variable};
use super::state_names::{StateNames, text_of};
use super::{summary, units};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::text::{excerpt, nearest, short};
use crate::traffic::split_generator;
use std::collections::BTreeMap;

const LARGEST_VALUE: f64 = 1e9;
/// A variable whose max is the parameter of this name is unlimited, whether or not `unlimited` lists it.
const CUT_OFF: &str = "cut_off";

impl Scope {
    /// Refuses a name that is not one, or that an expression could mistake for another.
    fn check_new(&self, name: &str, node: &Node) -> Result<()> {
        check_name(name, node)?;
        let mut known = self.parameters.iter().map(|own| &own.0).chain(&self.variables).chain(&self.results);
        if known.any(|own| own == name) {
            Err(node.error(format!("is \"{name}\", which already names something else")))
        } else {
            Ok(())
        }
    }
}

fn variables(node: &Node, scope: &mut Scope) -> Result<Vec<Variable>> {
    let mut variables = Vec::new();
    for item in node.items() {
        let name = item.at("name").word().trim().to_owned();
        scope.check_new(&name, &item.at("name"))?;
        scope.variables.push(name.clone());
        let mut bound = |key: &str, absent: f64, low: f64, high: f64| {
            let value = item
                .get(key)
                .map_or(Ok(absent), |own| expression::read(&own, scope, Use::Bound).map(|own| own.value(&[])))?;
            if (value - value.round()).abs() <= 1e-9 && (low..=high).contains(&value.round()) {
                return Ok(value.round());
            }
            let value = if value.is_finite() { short(value) } else { "undefined".into() };
            Err(item.at(key).error(format!(
                "The {key} of {name} is {value}, but must be a whole number from {} to {}",
                short(low),
                short(high)
            )))
        };
        let min = bound("min", 0.0, -LARGEST_VALUE, LARGEST_VALUE)?;
        let max = bound("max", min, min, LARGEST_VALUE)?;
        let start = bound("start", min, min, max)? as i32;
        let is_unlimited = item.at("max").word().trim() == CUT_OFF;
        variables.push(Variable { name, min: min as i32, max: max as i32, start, is_unlimited });
    }
    Ok(variables)
}

fn events(node: &Node, scope: &mut Scope) -> Result<Vec<Event>> {
    let mut events: Vec<Event> = Vec::new();
    for item in node.items() {
        let name = item.at("name").word().trim().to_owned();
        check_name(&name, &item.at("name"))?;
        if events.iter().any(|other| other.name == name) {
            return Err(item.at("name").error(format!("is \"{name}\", like that of another event")));
        }
        let when = item.get("when").map(|when| expression::read(&when, scope, Use::RateOrCondition)).transpose()?;
        let (rate, mut then) = (expression::read(&item.at("rate"), scope, Use::RateOrCondition)?, Vec::new());
        for (key, value) in item.at("then").entries() {
            let variable = scope.variables.iter().position(|own| own == key).ok_or_else(|| {
                let meant = nearest(key, scope.variables.iter().map(String::as_str)).unwrap_or_default();
                item.at("then")
                    .error(format!("sets \"{}\", which is no variable. Did you mean \"{meant}\"?", excerpt(key)))
            })?;
            then.push((variable, expression::read(&value, scope, Use::NewValue)?));
        }
        events.push(Event { name, when, rate, then });
    }
    Ok(events)
}

fn generator(node: &Node) -> Result<Matrix> {
    let (moves, leaving) = split_generator(node)?;
    match (0..moves.rows())
        .map(|row| (row, sum(moves.row(row))))
        .find(|&(row, total)| (total - leaving[row]).abs() > 1.5e-4 * total)
    {
        Some((row, total)) => {
            Err(node.error(format!("row {} sums to {}, but must sum to 0", row + 1, short(total - leaving[row]))))
        }
        None => Ok(moves),
    }
}

impl Scope {
    /// Lets expressions use the states' names. One that is also the variable's name stays the variable.
    fn add_states(&mut self, states: &StateNames, variable: &str) {
        let named = states.names.iter().zip(&states.values).filter(|(name, _)| *name != variable);
        self.constants.extend(named.map(|(name, &value)| (name.clone(), f64::from(value))));
        self.state_numbers = states.numbers().into();
        self.has_fractional_states = states.are_fractional();
    }
}

/// A chain given by its matrix has the one variable `state`.
fn read_matrix_form(node: &Node, matrix: Matrix, rules: &mut Rules, scope: &mut Scope) -> Result<()> {
    if node.get("time").is_some_and(|time| (time.word() == "discrete") != node.get("transition").is_some()) {
        let message = "does not fit the matrix: a transition matrix is in steps, and a generator in continuous time";
        return Err(node.at("time").error(message));
    }
    let size = matrix.rows();
    let states = node.get("states").map_or_else(|| Ok(StateNames::numbered(size)), |own| StateNames::read(&own))?;
    if states.names.len() != size {
        return Err(node
            .at("states")
            .error(format!("has {} names, but the matrix has {size} rows", states.names.len())));
    }
    scope.check_new("state", &node.at("parameters").at("state"))?;
    scope.variables.push("state".into());
    scope.add_states(&states, "state");
    let mut start = states.values[0];
    if let Some(given) = node.get("start") {
        let mention = states.mentioned(&given, "the start").ok_or_else(|| {
            let text = excerpt(&text_of(&given));
            let rows = if states.are_numbers { String::new() } else { format!(", or a row from 1 to {size}") };
            given.error(format!("is \"{text}\", but must be one of the states {}{rows}", states.listed()))
        })?;
        start = mention.value;
        rules.caveats.extend(mention.warning);
    }
    let state =
        Variable { name: "state".into(), min: states.least(), max: states.greatest(), start, is_unlimited: false };
    rules.variables = vec![state];
    rules.matrix = Some(matrix);
    rules.states = Some(states);
    Ok(())
}

fn read_event_form(node: &Node, rules: &mut Rules, scope: &mut Scope) -> Result<()> {
    rules.states = node.get("states").map(|own| StateNames::read(&own)).transpose()?;
    if let Some(states) = &rules.states {
        let [variable] = &node.at("variables").items()[..] else {
            return Err(node.at("states").error("can be given only where there is one variable"));
        };
        scope.add_states(states, variable.at("name").word().trim());
    }
    rules.variables = variables(&node.at("variables"), scope)?;
    let Variable { name, min, max, start, .. } = &rules.variables[0];
    if let Some(states) = &rules.states
        && (states.least() != *min || states.greatest() != *max || states.row(*start).is_none())
    {
        let (least, greatest) = (states.least(), states.greatest());
        let message = format!(
            "stand for the values {least} to {greatest}, so {name} needs that range, and one of them as its start"
        );
        return Err(node.at("states").error(message));
    }
    rules.events = events(&node.at("events"), scope)?;
    Ok(())
}

/// Refuses an entry of the list `key` that is not among the `known` names of this `kind`.
fn check_listed<'a>(node: &Node, key: &str, kind: &str, known: impl Iterator<Item = &'a String> + Clone) -> Result<()> {
    match node.at(key).items().iter().find(|item| !known.clone().any(|name| name == item.word().trim())) {
        Some(item) => Err(node.at(key).error(format!("lists \"{}\", which is no {kind}", excerpt(&text_of(item))))),
        None => Ok(()),
    }
}

/// The target, or what is to be avoided: a state's name, or a condition.
fn condition(node: &Node, role: &str, rules: &mut Rules, scope: &mut Scope) -> Result<Expression> {
    match rules.states.as_ref().and_then(|states| states.mentioned(node, role)) {
        Some(mention) => {
            rules.caveats.extend(mention.warning);
            Ok(Expression::is_state(mention.value.into()))
        }
        None => expression::read(node, scope, Use::RateOrCondition),
    }
}

/// Its range keeps its sign, and its slider reaches about twice as far.
fn range_of(value: f64, counts: bool) -> Number {
    let power = 10_f64.powf((2.0 * value.abs()).log10().floor());
    let round = [1.0, 2.0, 5.0, 10.0].into_iter().map(|digit| digit * power).find(|&own| own >= 2.0 * value.abs());
    let reach = round.filter(|&reach| reach > 0.0).unwrap_or(1.0);
    match value {
        ..0.0 => Number { whole: counts && value.fract() == 0.0, ..Number::SIGNED.slider(-reach, reach) },
        _ if counts && value.fract() == 0.0 => {
            Number::whole(0, LARGEST_VALUE as usize).slider(value.min(1.0), reach.max(10.0))
        }
        _ => Number::real(0.0, 1e15).slider(0.0, if value < 1.0 { reach.min(1.0) } else { reach }),
    }
}

/// The rules, and by its JSON pointer a field for each parameter.
pub fn read(node: &Node) -> Result<(Rules, BTreeMap<String, Field>)> {
    let mut scope = Scope::default();
    for (name, value) in node.at("parameters").entries() {
        check_name(name, &node.at("parameters"))?;
        scope.parameters.push((name.into(), value.number()));
    }
    let is_discrete = node.get("transition").is_some() || node.at("time").word() == "discrete";
    let mut rules = Rules { is_discrete, ..Rules::default() };
    match (node.get("transition"), node.get("generator")) {
        (Some(given), _) => read_matrix_form(node, given.stochastic_matrix()?, &mut rules, &mut scope)?,
        (_, Some(given)) => read_matrix_form(node, generator(&given)?, &mut rules, &mut scope)?,
        _ => read_event_form(node, &mut rules, &mut scope)?,
    }
    check_listed(node, "unlimited", "variable", scope.variables.iter())?;
    for variable in &mut rules.variables {
        variable.is_unlimited |= node.at("unlimited").items().iter().any(|name| name.word().trim() == variable.name);
    }
    for key in ["rates", "times"] {
        check_listed(node, key, "parameter", scope.parameters.iter().map(|parameter| &parameter.0))?;
    }
    rules.target = node.get("target").map(|own| condition(&own, "the target", &mut rules, &mut scope)).transpose()?;
    rules.avoid =
        node.get("avoid").map(|own| condition(&own, "what is to be avoided", &mut rules, &mut scope)).transpose()?;
    if rules.avoid.is_some() && rules.target.is_none() {
        return Err(node.at("target").error("is missing, and what is to be avoided needs one"));
    }
    scope.results = summary::built_in_names(&rules);
    if let Some(twice) = scope.results.iter().enumerate().find(|(index, name)| scope.results[..*index].contains(name)) {
        return Err(node
            .at("events")
            .error(format!("would give two results called {}. Rename the event or the variable", twice.1)));
    }
    for item in node.at("measures").items() {
        let name = item.at("name").word().trim().to_owned();
        scope.check_new(&name, &item.at("name"))?;
        let value = expression::read(&item.at("value"), &mut scope, Use::Measure)?;
        rules.measures.push(OwnMeasure { name: name.clone(), value, unit: Unit::None });
        scope.results.push(name);
    }
    if let Some(states) = rules.worded_states().filter(|_| scope.computes_with_state && !scope.has_fractional_states) {
        let values = states.listed_with_values();
        rules
            .caveats
            .push(format!("Where an expression orders the states or computes with them, they count as {values}."));
    }
    let units = units::infer(node, &rules, &scope);
    rules.measures.iter_mut().zip(units.measures).for_each(|(measure, unit)| measure.unit = unit);
    let field = |((name, value), unit): (&(String, f64), Unit)| {
        let range = range_of(*value, unit == Unit::None && scope.counting.contains(name));
        let field = Field::new("parameters", "Parameters", Kind::Number(range)).unit(unit);
        (format!("/parameters/{name}"), Field { resource: range.whole, ..field })
    };
    Ok((rules, scope.parameters.iter().zip(units.parameters).map(field).collect()))
}
