//! The fields of a custom model. Its measures and plots depend on the scenario, and are in [`super::results`].

use crate::form::{Field, Kind, Number, Unit, Variant};
use crate::queue::Description;

const MOST_VARIABLES: usize = 20;
pub const MOST_EVENTS: usize = 100;
const MOST_MEASURES: usize = 40;
const LONGEST_NAME: usize = 40;

const RULES_REPLACED: &str = "This is a new example, not your chain in another form. Switch back to get yours again.";

/// A field that is edited on the Rules tab.
fn rule(key: &'static str, label: &'static str, kind: Kind) -> Field {
    Field { is_rule: true, ..Field::new(key, label, kind) }
}

fn expression(key: &'static str, label: &'static str, initial: &str) -> Field {
    rule(key, label, Kind::Expression).initial(initial)
}

fn names(key: &'static str, label: &'static str) -> Field {
    rule(key, label, Kind::Names { longest: LONGEST_NAME })
}

/// The first column of a table. `initial` is JSON text.
fn name_column(initial: &str) -> Field {
    rule("name", "Name", Kind::Text { longest: LONGEST_NAME }).initial(initial)
}

fn variables() -> Field {
    let fields = vec![
        name_column(r#""n""#),
        expression("min", "Min", "0").optional("0"),
        expression("max", "Max", "5"),
        expression("start", "Start", "0").optional("its min"),
    ];
    rule("variables", "Variables", Kind::List { item: "Variable", most: MOST_VARIABLES, is_in_line: false, fields })
        .help("Whole numbers. Together they are the state.")
}

fn events() -> Field {
    let fields = vec![
        name_column(r#""event""#),
        expression("when", "When", "1").optional("always"),
        expression("rate", "Rate", "1"),
        rule("then", "Then", Kind::Assignments).optional("n = n + 1; m = 0"),
    ];
    rule("events", "Events", Kind::List { item: "Event", most: MOST_EVENTS, is_in_line: false, fields }).help(
        "An event that would take a variable out of its range does not happen. In steps, a rate is a probability.",
    )
}

fn measures() -> Field {
    let fields = vec![name_column(r#""measure""#), expression("value", "Value", "1")];
    let help = "Such as mean(n > 0), or mean(n) / arrival_rate. An expression has + - * / ^, comparisons, and, or, \
                not, min, max, floor, ceil, abs, exp, log, sqrt, mod and if(test, a, b).";
    rule("measures", "Measures", Kind::List { item: "Measure", most: MOST_MEASURES, is_in_line: false, fields })
        .help(help)
        .optional("none")
}

fn by_events() -> Variant {
    let advanced = [
        names("unlimited", "Unlimited variables")
            .help("Their max only truncates an infinite range. The result warns where that matters."),
        names("rates", "Parameters that are rates")
            .help("Needed only where the rules leave it open, as in lambda * p."),
        names("times", "Parameters that are times"),
        names("states", "State names").help("For a chain of one variable, a name for each of its values."),
    ];
    let mut fields = vec![variables(), events()];
    fields.extend(advanced.map(|field| field.optional("none").advanced()));
    Variant::new("Variables and events", fields).remark(RULES_REPLACED)
}

fn by_matrix(matrix: Field) -> Variant {
    let states = names("states", "State names")
        .help("In the order of the rows, separated by commas. Names that are whole numbers are the values of state.")
        .optional("1, 2, 3");
    let start = expression("start", "Start", "1").help("A state's name.").optional("the first");
    Variant::new(matrix.label, vec![matrix, states, start]).remark(RULES_REPLACED)
}

/// The three ways to give a chain.
fn chain() -> Field {
    let transition = rule("transition", "Transition matrix", Kind::Matrix(Number::PROBABILITY))
        .help("Type or paste it, a row on a line, with or without the names of the states. Each row sums to 1.")
        .initial("[[0.9, 0.1], [0.5, 0.5]]");
    let generator = rule("generator", "Generator matrix", Kind::Matrix(Number::SIGNED))
        .help("Type or paste its rates, a row on a line. Each row sums to 0.")
        .initial("[[-1, 1], [2, -2]]");
    let variants = vec![by_events(), by_matrix(transition), by_matrix(generator)];
    Field { is_rule: true, ..Field::one_of("Given as", variants) }
}

pub fn describe() -> Description {
    let parameters = Field::new("parameters", "Parameters", Kind::Parameters)
        .help("Numbers that the rules use by name.")
        .optional("none");
    let target = expression("target", "Target", "1")
        .help(
            "A condition, such as n == 3, or a state's name. \
             It gives the hitting probability and the mean first-passage time.",
        )
        .optional("none");
    let avoid = expression("avoid", "Avoid", "0")
        .help("A condition for the taboo states: reaching one first counts as missing the target.")
        .optional("none");
    let options = vec![("continuous", "Continuous"), ("discrete", "In steps")];
    let time = Field::new("time", "Time", Kind::Choice { options }).optional("Automatic");
    Description {
        fields: vec![parameters, chain(), measures(), target, avoid, time],
        measures: Vec::new(),
        plots: Vec::new(),
        time: Unit::Time,
        occupancy: "",
        has_transient: true,
        about: include_str!("about.json"),
    }
}
