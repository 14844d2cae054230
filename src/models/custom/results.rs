//! Describes the measures and plots of a custom model, which are named after the user's variables, events and states.

use super::rules::{Rules, UserMeasure, Variable};
use super::summary::{BuiltIn, state_probability_name};
use crate::form::Unit;
use crate::queue::description::PlotKind;
use crate::queue::{Measure, Plot, Results, names};

/// The most headlines for the user's measures, the target and the named states together.
const MOST_LEADING: usize = 4;
/// The most headlines once the variables' means are added.
const MOST_WITH_MEANS: usize = 5;
const MOST_MEANS: usize = 2;

fn user_measure(measure: &UserMeasure) -> Measure {
    let label = measure.name.replace('_', " ");
    let help = "One of this model's own measures.";
    if measure.value.is_probability() {
        Measure::rare(&measure.name, &label, "", help)
    } else {
        Measure::new(&measure.name, &label, "", measure.unit, help)
    }
}

fn measures(rules: &Rules) -> Vec<Measure> {
    let time_unit = if rules.is_discrete { Unit::Slots } else { Unit::Time };
    let rate_unit = if rules.is_discrete { Unit::PerSlot } else { Unit::PerTime };
    let mut measures: Vec<Measure> = rules.measures.iter().map(user_measure).collect();
    if rules.target.is_some() {
        let help = "The hitting probability: that of reaching the target before what is to be avoided.";
        measures.push(Measure::rare(names::TARGET_PROBABILITY, "Chance of the target", "", help));
        let help = "The mean first-passage time: until the target is met, or missed for good. \
                    Paths that never meet it count too.";
        measures.push(Measure::new(names::MEAN_TIME_TO_STOP, "Mean time, target met or not", "", time_unit, help));
    }
    if let Some(states) = &rules.states {
        for (row, name) in states.names.iter().enumerate() {
            let help = "Its long-run probability: the fraction of time spent in it.";
            measures.push(Measure::share(&state_probability_name(row), &format!("State {name}"), "P", help));
        }
    }
    if rules.categorical_states().is_none() {
        for (index, variable) in rules.variables.iter().enumerate() {
            let name = BuiltIn::Mean(index).name(rules);
            measures.push(Measure::new(&name, &format!("Mean {}", variable.name), "", Unit::None, "In the long run."));
        }
    }
    for (index, event) in rules.events.iter().enumerate() {
        let name = BuiltIn::Throughput(index).name(rules);
        let help = "How often it happens in the long run.";
        measures.push(Measure::new(&name, &format!("{}: rate", event.name), "", rate_unit, help));
        let name = BuiltIn::BlockingProbability(index).name(rules);
        let help = "The fraction of its attempts that would take a variable out of its range.";
        measures.push(Measure::rare(&name, &format!("{}: blocked", event.name), "", help));
    }
    measures
}

/// The results shown first: the user's measures, the first passage, the named states or else the means, and the
/// blocking probability of the first event.
pub fn headlines(rules: &Rules) -> Vec<String> {
    let of_target: &[BuiltIn] =
        if rules.target.is_some() { &[BuiltIn::HittingProbability, BuiltIn::MeanFirstPassageTime] } else { &[] };
    let user_measures = rules.measures.iter().take(MOST_LEADING - of_target.len());
    let mut headlines: Vec<String> = user_measures.map(|measure| measure.name.clone()).collect();
    headlines.extend(of_target.iter().map(|result| result.name(rules)));
    if let Some(states) = &rules.states {
        let room = MOST_LEADING - headlines.len();
        headlines.extend((0..states.names.len().min(room)).map(state_probability_name));
    } else {
        let means = rules.variables.len().min(MOST_MEANS);
        headlines.extend((0..means).map(|variable| BuiltIn::Mean(variable).name(rules)));
        headlines.truncate(MOST_WITH_MEANS);
    }
    if !rules.events.is_empty() {
        headlines.push(BuiltIn::BlockingProbability(0).name(rules));
    }
    headlines
}

fn plots(rules: &Rules) -> Vec<Plot> {
    let of_chain =
        |title, name, kind| Plot { kind, ..Plot::mass(title, "State", Unit::None, &[(name, "In the long run")]) };
    let categorical = rules.categorical_states();
    let of_variable = |variable: &Variable| Plot {
        x_from: if categorical.is_some() { 1.0 } else { variable.min.into() },
        x_names: categorical.map(|states| states.names.clone()).unwrap_or_default(),
        ..Plot::mass(&variable.name, &variable.name, Unit::None, &[(&variable.name, "In the long run")])
    };
    // The spaces in these names keep them apart from any variable's.
    let mut plots = vec![
        of_chain("State diagram", "state diagram", PlotKind::States),
        of_chain("Heat map", "heat map", PlotKind::Heat),
    ];
    plots.extend(rules.variables.iter().map(of_variable));
    plots
}

pub fn of(rules: &Rules) -> Results {
    Results {
        measures: measures(rules),
        plots: plots(rules),
        time: rules.is_discrete.then_some(Unit::Slots),
        occupancy: Some(rules.variables[0].name.clone()),
        derived_names: [
            ("/variables", vec!["{}", "mean_{}"]),
            ("/events", vec!["{}_rate", "{}_blocked"]),
            ("/measures", vec!["{}"]),
        ]
        .into(),
        ..Results::default()
    }
}
