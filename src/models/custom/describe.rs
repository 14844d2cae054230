//! The fields of a custom model, and the results that its names give.

use super::rules::{OwnMeasure, Rules, Variable};
use crate::form::{Field, Kind, Number, Unit, Variant};
use crate::queue::description::{PlotKind, item_name};
use crate::queue::names;
use crate::queue::{Description, Measure, Plot, Results};

const RULES_REPLACED: &str = "This is a new example, not your chain in another form. Switch back to get yours again.";

fn wide(key: &'static str, label: &'static str, kind: Kind, help: &'static str) -> Field {
    Field { is_rule: true, ..Field::new(key, label, kind).help(help) }
}

fn expression(key: &'static str, label: &'static str, help: &'static str, initial: &str) -> Field {
    wide(key, label, Kind::Expression, help).initial(initial)
}

fn table(
    key: &'static str,
    label: &'static str,
    item: &'static str,
    most: usize,
    initial: &str,
    mut fields: Vec<Field>,
) -> Field {
    fields.insert(0, wide("name", "Name", Kind::Text { longest: 40 }, "").initial(initial));
    wide(key, label, Kind::List { item, most, is_in_line: false, fields }, "")
}

fn forms() -> Field {
    let variable = vec![
        expression("min", "Min", "", "0").optional("0"),
        expression("max", "Max", "", "5"),
        expression("start", "Start", "", "0").optional("its min"),
    ];
    let event = vec![
        expression("when", "When", "", "1").optional("always"),
        expression("rate", "Rate", "", "1"),
        wide("then", "Then", Kind::Assignments, "").optional("n = n + 1; m = 0"),
    ];
    let events = table("events", "Events", "Event", 100, r#""event""#, event).help(
        "An event that would take a variable out of its range does not happen. In steps, a rate is a probability.",
    );
    let variables = table("variables", "Variables", "Variable", 20, r#""n""#, variable)
        .help("Whole numbers. Together they are the state.");
    let names = |key, label, help| wide(key, label, Kind::Names { longest: 40 }, help);
    let plain = |matrix: Field| {
        let help =
            "In the order of the rows, separated by commas. Names that are whole numbers are the values of state.";
        let states = names("states", "State names", help).optional("1, 2, 3");
        let start = expression("start", "Start", "A state's name.", "1").optional("the first");
        Variant::new(matrix.label, vec![matrix, states, start]).remark(RULES_REPLACED)
    };
    let rare = [
        names(
            "unlimited",
            "Unlimited variables",
            "Their max only cuts off an endless range. The result warns where that matters.",
        ),
        names("rates", "Parameters that are rates", "Needed only where the rules leave it open, as in lambda * p."),
        names("times", "Parameters that are times", ""),
        names("states", "State names", "For a chain of one variable, a name for each of its values."),
    ];
    let by_events = [variables, events].into_iter().chain(rare.map(|field| field.optional("none").advanced()));
    let transition = wide(
        "transition",
        "Transition matrix",
        Kind::Matrix(Number::PROBABILITY),
        "Type or paste it, a row on a line, with or without the names of the states. Each row sums to 1.",
    );
    let generator = wide(
        "generator",
        "Generator matrix",
        Kind::Matrix(Number::SIGNED),
        "Type or paste its rates, a row on a line. Each row sums to 0.",
    );
    let variants = vec![
        Variant::new("Variables and events", by_events.collect()).remark(RULES_REPLACED),
        plain(transition.initial("[[0.9, 0.1], [0.5, 0.5]]")),
        plain(generator.initial("[[-1, 1], [2, -2]]")),
    ];
    Field { is_rule: true, ..Field::one_of("Given as", variants) }
}

pub fn describe() -> Description {
    let times = vec![("continuous", "Continuous"), ("discrete", "In steps")];
    let fields = vec![
        Field::new("parameters", "Parameters", Kind::Parameters).help("Numbers that the rules use by name.").optional("none"),
        forms(),
        table("measures", "Measures", "Measure", 40, r#""measure""#, vec![expression("value", "Value", "", "1")])
            .help("Such as mean(n > 0), or mean(n) / arrival_rate. An expression has + - * / ^, comparisons, and, or, not, min, max, floor, ceil, abs, exp, log, sqrt, mod and if(test, a, b).")
            .optional("none"),
        expression("target", "Target", "A condition, such as n == 3, or a state's name. It gives the chance of meeting it, and the mean time.", "1").optional("none"),
        expression("avoid", "Avoid", "A condition that ends the way to the target.", "0").optional("none"),
        Field::new("time", "Time", Kind::Choice { options: times }).optional("Automatic"),
    ];
    Description {
        fields,
        measures: Vec::new(),
        plots: Vec::new(),
        time: Unit::Time,
        occupancy: "",
        has_transient: true,
        about: include_str!("about.json"),
    }
}

fn measures(rules: &Rules) -> Vec<Measure> {
    let (time, rate) = if rules.is_discrete { (Unit::Slots, Unit::PerSlot) } else { (Unit::Time, Unit::PerTime) };
    let mut measures = Vec::new();
    for OwnMeasure { name, value: expression, unit } in &rules.measures {
        let label = name.replace('_', " ");
        let (own, help) = (Measure::new(name, &label, "", *unit, ""), "One of this model's own measures.");
        measures.push(if expression.is_probability() {
            Measure::rare(name, &label, "", help)
        } else {
            Measure { help, ..own }
        });
    }
    if rules.target.is_some() {
        measures.push(Measure::rare(
            names::TARGET_PROBABILITY,
            "Chance of the target",
            "",
            "Of meeting the target before what is to be avoided.",
        ));
        let help = "Until the target is met, or missed for good. Those who never meet it count too.";
        measures.push(Measure::new(names::MEAN_TIME_TO_STOP, "Mean time, target met or not", "", time, help));
    }
    for (index, name) in rules.states.iter().flat_map(|states| states.names.iter().enumerate()) {
        measures.push(Measure::share(
            &item_name("state", index, "probability"),
            &format!("State {name}"),
            "P",
            "Its share of the long run.",
        ));
    }
    for name in rules.variables.iter().map(|variable| &variable.name).filter(|_| rules.worded_states().is_none()) {
        measures.push(Measure::new(
            &format!("mean_{name}"),
            &format!("Mean {name}"),
            "",
            Unit::None,
            "In the long run.",
        ));
    }
    for name in rules.events.iter().map(|event| &event.name) {
        measures.push(Measure::new(
            &format!("{name}_rate"),
            &format!("{name}: rate"),
            "",
            rate,
            "How often it happens in the long run.",
        ));
        measures.push(Measure::rare(
            &format!("{name}_blocked"),
            &format!("{name}: blocked"),
            "",
            "The share of its attempts that a range refuses.",
        ));
    }
    measures
}

/// The model's own measures, the target's, the states or the means, and whether a range cuts the first event off.
pub fn headlines(rules: &Rules) -> Vec<String> {
    let of_target =
        rules.target.iter().flat_map(|_| ["target_probability".to_owned(), names::MEAN_TIME_TO_STOP.to_owned()]);
    let own = rules.measures.iter().map(|measure| measure.name.clone()).take(4 - of_target.clone().count());
    let states = rules.states.as_ref().map_or(0, |states| states.names.len());
    let of_states = (0..states).map(|row| item_name("state", row, "probability"));
    let means =
        rules.variables.iter().take(2).filter(|_| states == 0).map(|variable| format!("mean_{}", variable.name));
    let blocked = rules.events.first().map(|event| format!("{}_blocked", event.name));
    own.chain(of_target).chain(of_states).take(4).chain(means).take(5).chain(blocked).collect()
}

pub fn scenario_results(rules: &Rules) -> Results {
    let of_chain =
        |title, name, kind| Plot { kind, ..Plot::mass(title, "State", Unit::None, &[(name, "In the long run")]) };
    let of_variable = |variable: &Variable| Plot {
        x_from: if rules.worded_states().is_some() { 1.0 } else { variable.min.into() },
        x_names: rules.worded_states().map(|states| states.names.clone()).unwrap_or_default(),
        ..Plot::mass(&variable.name, &variable.name, Unit::None, &[(&variable.name, "In the long run")])
    };
    // No variable can have these names.
    let drawn = [
        of_chain("State diagram", "state diagram", PlotKind::States),
        of_chain("Heat map", "heat map", PlotKind::Heat),
    ];
    Results {
        measures: measures(rules),
        plots: drawn.into_iter().chain(rules.variables.iter().map(of_variable)).collect(),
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
