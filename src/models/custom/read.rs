//! Reads parameters, variables, events and measures, or a plain matrix.

use super::expression::{self, Expression, Scope, Use, check_name};
use super::rules::{Event, Rules, Variable};
use super::summary;
use crate::error::Result;
use crate::form::{Node, Number};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::text::{excerpt, nearest, short};
use crate::traffic::split_generator;

const LARGEST_VALUE: f64 = 1e9;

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
        variables.push(Variable { name, min: min as i32, max: max as i32, start });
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

fn text_of(node: &Node) -> String {
    if node.is_number() { short(node.number()) } else { node.word().trim().into() }
}

/// The place of the state that `node` gives by its name, or else by its number from 1.
fn named_state(node: &Node, names: &[String]) -> Option<usize> {
    let text = text_of(node);
    let by_number = || text.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    names.iter().position(|name| *name == text).or_else(by_number)
}

/// The one variable `state` counts from 1, and each name that can stand in an expression stands for its number.
fn plain(node: &Node, moves: &Matrix, scope: &mut Scope) -> Result<(Variable, Vec<String>)> {
    let (size, given) = (moves.rows(), node.at("states").items());
    let names: Vec<String> = match given.len() {
        0 => (1..=size).map(|state| state.to_string()).collect(),
        count if count == size => given.iter().map(|name| name.word().trim().into()).collect(),
        count => return Err(node.at("states").error(format!("has {count} names, but the matrix has {size} rows"))),
    };
    if let Some(twice) = names.iter().enumerate().find(|(index, name)| names[..*index].contains(name)) {
        return Err(node.at("states").error(format!("has \"{}\" twice", twice.1)));
    }
    scope.check_new("state", &node.at("parameters").at("state"))?;
    scope.variables.push("state".into());
    scope.constants.extend(names.iter().zip(1..).map(|(name, number)| (name.clone(), f64::from(number))));
    let start = match node.get("start") {
        None => 0,
        Some(start) => named_state(&start, &names).ok_or_else(|| {
            let text = excerpt(&text_of(&start));
            start.error(format!("is \"{text}\", but must be a state's name, or its number from 1 to {size}"))
        })?,
    };
    Ok((Variable { name: "state".into(), min: 1, max: size as i32, start: start as i32 + 1 }, names))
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

/// With each parameter's pointer and range.
pub fn read(node: &Node) -> Result<(Rules, Vec<(String, Number)>)> {
    let mut scope = Scope::default();
    for (name, value) in node.at("parameters").entries() {
        check_name(name, &node.at("parameters"))?;
        scope.parameters.push((name.into(), value.number()));
    }
    let transition = node.get("transition").map(|own| own.stochastic_matrix()).transpose()?;
    let is_discrete = transition.is_some() || node.at("time").word() == "discrete";
    let mut rules = Rules {
        variables: Vec::new(),
        events: Vec::new(),
        plain: None,
        is_discrete,
        measures: Vec::new(),
        target: None,
        avoid: None,
    };
    match transition.map(Ok).or_else(|| node.get("generator").map(|own| generator(&own))).transpose()? {
        Some(moves) => {
            if node.get("time").is_some_and(|time| (time.word() == "discrete") != node.get("transition").is_some()) {
                return Err(node.at("time").error(
                    "does not fit the matrix: a transition matrix is in steps, and a generator in continuous time",
                ));
            }
            let (variable, names) = plain(node, &moves, &mut scope)?;
            (rules.variables, rules.plain) = (vec![variable], Some((moves, names)));
        }
        None => {
            rules.variables = variables(&node.at("variables"), &mut scope)?;
            rules.events = events(&node.at("events"), &mut scope)?;
        }
    }
    let mut condition = |key| {
        let read = |own: Node| match rules.plain.as_ref().and_then(|plain| named_state(&own, &plain.1)) {
            Some(index) => Ok(Expression::is_state(index as f64 + 1.0)),
            None => expression::read(&own, &mut scope, Use::RateOrCondition),
        };
        node.get(key).map(read).transpose()
    };
    (rules.target, rules.avoid) = (condition("target")?, condition("avoid")?);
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
        rules.measures.push((name.clone(), expression::read(&item.at("value"), &mut scope, Use::Measure)?));
        scope.results.push(name);
    }
    let range = |(name, value): &(String, f64)| {
        (format!("/parameters/{name}"), range_of(*value, scope.counting.contains(name)))
    };
    Ok((rules, scope.parameters.iter().map(range).collect()))
}
