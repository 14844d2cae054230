//! Reads a scenario into [`Rules`]: its parameters, its variables and events or its matrix, its target and measures.

use super::expression::{self, Expression, NamedNumber, Scope, Use, check_name};
use super::rules::{Assignment, Event, ROUNDING, Rules, UserMeasure, Variable};
use super::state_names::{StateNames, text_of};
use super::summary::BuiltIn;
use super::{parameters, units};
use crate::error::Result;
use crate::form::{Field, Node, Unit};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::text::{excerpt, nearest, short};
use crate::traffic::split_generator;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// Variables stay within this of 0, so that they fit into an `i32`.
pub const LARGEST_VALUE: f64 = 1e9;
/// A variable whose max is the parameter of this name is unlimited, whether or not `unlimited` lists it.
const CUT_OFF: &str = "cut_off";
/// A generator's row may miss 0 by this fraction of its exit rate, as rates typed to four digits do.
const ROW_SUM_TOLERANCE: f64 = 1.5e-4;

/// The rules, and a field for each parameter by its JSON pointer.
pub fn read(node: &Node) -> Result<(Rules, BTreeMap<String, Field>)> {
    let mut scope = Scope::default();
    for (name, value) in node.at("parameters").entries() {
        check_name(name, &node.at("parameters"))?;
        scope.parameters.push(NamedNumber { name: name.into(), value: value.number() });
    }
    let is_discrete = node.get("transition").is_some() || node.at("time").word() == "discrete";
    let mut rules = Rules { is_discrete, ..Rules::default() };
    if let Some(transition) = node.get("transition") {
        read_matrix_form(node, transition.stochastic_matrix()?, &mut rules, &mut scope)?;
    } else if let Some(generator) = node.get("generator") {
        read_matrix_form(node, off_diagonal_rates(&generator)?, &mut rules, &mut scope)?;
    } else {
        read_event_form(node, &mut rules, &mut scope)?;
    }
    read_lists_of_names(node, &mut rules, &scope)?;
    read_target(node, &mut rules, &mut scope)?;
    read_measures(node, &mut rules, &mut scope)?;
    warn_of_arithmetic_on_names(&mut rules, &scope);

    let units = units::infer(node, &rules, &scope);
    for (measure, unit) in rules.measures.iter_mut().zip(units.measures) {
        measure.unit = unit;
    }
    Ok((rules, parameters::fields(&scope, &units.parameters)))
}

fn name_of(item: &Node) -> String {
    item.at("name").word().trim().to_owned()
}

/// A generator matrix with zeros on its diagonal, once its rows are known to sum to 0.
fn off_diagonal_rates(node: &Node) -> Result<Matrix> {
    let (rates, stated_exit_rates) = split_generator(node)?;
    for (row, stated) in stated_exit_rates.iter().enumerate() {
        let exit_rate = sum(rates.row(row));
        let row_sum = exit_rate - stated;
        if row_sum.abs() > ROW_SUM_TOLERANCE * exit_rate {
            return Err(node.error(format!("row {} sums to {}, but must sum to 0", row + 1, short(row_sum))));
        }
    }
    Ok(rates)
}

/// A chain given by its matrix has the one variable `state`.
fn read_matrix_form(node: &Node, matrix: Matrix, rules: &mut Rules, scope: &mut Scope) -> Result<()> {
    let is_transition_matrix = node.get("transition").is_some();
    if node.get("time").is_some_and(|time| (time.word() == "discrete") != is_transition_matrix) {
        let message = "does not fit the matrix: a transition matrix is in steps, and a generator in continuous time";
        return Err(node.at("time").error(message));
    }
    let size = matrix.rows();
    let states = match node.get("states") {
        Some(names) => StateNames::read(&names)?,
        None => StateNames::numbered(size),
    };
    if states.names.len() != size {
        let message = format!("has {} names, but the matrix has {size} rows", states.names.len());
        return Err(node.at("states").error(message));
    }
    scope.check_new_name("state", &node.at("parameters").at("state"))?;
    scope.variables.push("state".into());
    scope.add_states(&states, "state");
    let mut start = states.values[0];
    if let Some(given) = node.get("start") {
        let found = states.find(&given, "the start").ok_or_else(|| {
            let text = excerpt(&text_of(&given));
            let or_row = if states.are_whole_numbers { String::new() } else { format!(", or a row from 1 to {size}") };
            given.error(format!("is \"{text}\", but must be one of the states {}{or_row}", states.listed()))
        })?;
        start = found.value;
        rules.caveats.extend(found.warning);
    }
    let state =
        Variable { name: "state".into(), min: states.least(), max: states.greatest(), start, is_unlimited: false };
    rules.variables = vec![state];
    rules.matrix = Some(matrix);
    rules.states = Some(states);
    Ok(())
}

fn read_event_form(node: &Node, rules: &mut Rules, scope: &mut Scope) -> Result<()> {
    let variables = node.at("variables").items();
    if let Some(names) = node.get("states") {
        let states = StateNames::read(&names)?;
        let [variable] = &variables[..] else {
            return Err(names.error("can be given only where there is one variable"));
        };
        scope.add_states(&states, &name_of(variable));
        rules.states = Some(states);
    }
    for item in &variables {
        rules.variables.push(variable(item, scope)?);
    }
    if let Some(states) = &rules.states {
        check_range_fits_states(&rules.variables[0], states, &node.at("states"))?;
    }
    for item in node.at("events").items() {
        let event = event(&item, &rules.events, scope)?;
        rules.events.push(event);
    }
    Ok(())
}

fn check_range_fits_states(variable: &Variable, states: &StateNames, node: &Node) -> Result<()> {
    let least = states.least();
    let greatest = states.greatest();
    if least == variable.min && greatest == variable.max && states.row(variable.start).is_some() {
        return Ok(());
    }
    Err(node.error(format!(
        "stand for the values {least} to {greatest}, so {} needs that range, and one of them as its start",
        variable.name
    )))
}

fn variable(item: &Node, scope: &mut Scope) -> Result<Variable> {
    let name = name_of(item);
    scope.check_new_name(&name, &item.at("name"))?;
    scope.variables.push(name.clone());
    let min = bound(item, "min", 0.0, -LARGEST_VALUE..=LARGEST_VALUE, scope)?;
    let max = bound(item, "max", min, min..=LARGEST_VALUE, scope)?;
    let start = bound(item, "start", min, min..=max, scope)?;
    let is_unlimited = item.at("max").word().trim() == CUT_OFF;
    Ok(Variable { name, min: min as i32, max: max as i32, start: start as i32, is_unlimited })
}

/// A variable's min, max or start, which must be a whole number in the `allowed` range.
fn bound(variable: &Node, key: &str, default: f64, allowed: RangeInclusive<f64>, scope: &mut Scope) -> Result<f64> {
    let value = match variable.get(key) {
        Some(given) => expression::read(&given, scope, Use::Bound)?.value(&[]),
        None => default,
    };
    let whole = value.round();
    if (value - whole).abs() <= ROUNDING && allowed.contains(&whole) {
        return Ok(whole);
    }
    let value = if value.is_finite() { short(value) } else { "undefined".into() };
    Err(variable.at(key).error(format!(
        "The {key} of {} is {value}, but must be a whole number from {} to {}",
        name_of(variable),
        short(*allowed.start()),
        short(*allowed.end())
    )))
}

fn event(item: &Node, earlier: &[Event], scope: &mut Scope) -> Result<Event> {
    let name = name_of(item);
    check_name(&name, &item.at("name"))?;
    if earlier.iter().any(|other| other.name == name) {
        return Err(item.at("name").error(format!("is \"{name}\", like that of another event")));
    }
    let when = item.get("when").map(|when| expression::read(&when, scope, Use::RateOrCondition)).transpose()?;
    let rate = expression::read(&item.at("rate"), scope, Use::RateOrCondition)?;
    let mut then = Vec::new();
    for (key, value) in item.at("then").entries() {
        let Some(variable) = scope.variables.iter().position(|variable| variable == key) else {
            let meant = nearest(key, scope.variables.iter().map(String::as_str)).unwrap_or_default();
            let message = format!("sets \"{}\", which is no variable. Did you mean \"{meant}\"?", excerpt(key));
            return Err(item.at("then").error(message));
        };
        then.push(Assignment { variable, value: expression::read(&value, scope, Use::NewValue)? });
    }
    Ok(Event { name, when, rate, then })
}

/// Refuses an entry of `list` that is not the name of a `kind`, such as "variable".
fn check_listed(list: &Node, kind: &str, is_known: &dyn Fn(&str) -> bool) -> Result<()> {
    match list.items().iter().find(|item| !is_known(item.word().trim())) {
        Some(item) => Err(list.error(format!("lists \"{}\", which is no {kind}", excerpt(&text_of(item))))),
        None => Ok(()),
    }
}

/// Marks the unlimited variables, and checks the lists `rates` and `times`, which [`units`] reads.
fn read_lists_of_names(node: &Node, rules: &mut Rules, scope: &Scope) -> Result<()> {
    let unlimited = node.at("unlimited");
    check_listed(&unlimited, "variable", &|name| scope.variables.iter().any(|variable| variable == name))?;
    for variable in &mut rules.variables {
        variable.is_unlimited |= unlimited.items().iter().any(|name| name.word().trim() == variable.name);
    }
    for key in ["rates", "times"] {
        check_listed(&node.at(key), "parameter", &|name| scope.parameter_index(name).is_some())?;
    }
    Ok(())
}

/// A set of states, given by one state's name or by a condition. `role` names it in a warning.
fn set_of_states(node: &Node, role: &str, rules: &mut Rules, scope: &mut Scope) -> Result<Expression> {
    match rules.states.as_ref().and_then(|states| states.find(node, role)) {
        Some(found) => {
            rules.caveats.extend(found.warning);
            Ok(Expression::state_is(found.value.into()))
        }
        None => expression::read(node, scope, Use::RateOrCondition),
    }
}

fn read_target(node: &Node, rules: &mut Rules, scope: &mut Scope) -> Result<()> {
    if let Some(target) = node.get("target") {
        rules.target = Some(set_of_states(&target, "the target", rules, scope)?);
    }
    if let Some(avoid) = node.get("avoid") {
        rules.avoid = Some(set_of_states(&avoid, "what is to be avoided", rules, scope)?);
    }
    if rules.avoid.is_some() && rules.target.is_none() {
        return Err(node.at("target").error("is missing, and what is to be avoided needs one"));
    }
    Ok(())
}

/// Each measure may use the built-in results and the measures before it.
fn read_measures(node: &Node, rules: &mut Rules, scope: &mut Scope) -> Result<()> {
    for result in BuiltIn::all(rules) {
        let name = result.name(rules);
        if scope.results.contains(&name) {
            let message = format!("would give two results called {name}. Rename the event or the variable");
            return Err(node.at("events").error(message));
        }
        scope.results.push(name);
    }
    for item in node.at("measures").items() {
        let name = name_of(&item);
        scope.check_new_name(&name, &item.at("name"))?;
        let value = expression::read(&item.at("value"), scope, Use::Measure)?;
        rules.measures.push(UserMeasure { name: name.clone(), value, unit: Unit::None });
        scope.results.push(name);
    }
    Ok(())
}

/// An expression such as `state > Cloud` depends on values that the user did not choose, so a caveat lists them.
fn warn_of_arithmetic_on_names(rules: &mut Rules, scope: &Scope) {
    if let Some(states) = rules.categorical_states()
        && scope.computes_with_state
        && !scope.has_fractional_states
    {
        let values = states.listed_with_values();
        let caveat = format!("Where an expression orders the states or computes with them, they count as {values}.");
        rules.caveats.push(caveat);
    }
}
