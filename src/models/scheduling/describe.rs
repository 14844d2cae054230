//! The fields, measures and charts of `scheduling`.

use super::policy::{POLICIES, Policy};
use super::{MOST_CLASSES, Scheduling};
use crate::form::{Field, Kind, Number, Unit};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Beside, Description, LARGEST_SIZE, Measure, Plot, Report, Results, wait};
use crate::traffic::Distribution;
use crate::traffic::distribution::Wording;

const JOBS: Unit = Unit::Other("jobs");
const WAIT_HELP: &str = "The time in the system less the job's size, so interruptions count.";

/// The policies that have a slowdown curve, each with its label. Every other policy's curve is one of these.
const SLOWDOWN_CURVES: [(Policy, &str); 8] = [
    (Policy::Fcfs, "FCFS, LCFS, random"),
    (Policy::Ps, "PS, preemptive LCFS"),
    (Policy::Srpt, "SRPT"),
    (Policy::Las, "LAS"),
    (Policy::Sjf, "SJF"),
    (Policy::Priority, "Priority"),
    (Policy::Psjf, "PSJF"),
    (Policy::PreemptivePriority, "Preemptive priority"),
];

pub fn has_slowdown_curve(policy: Policy) -> bool {
    SLOWDOWN_CURVES.iter().any(|&(listed, _)| listed == policy)
}

fn fields() -> Vec<Field> {
    let rate = Field::number("rate", "Arrival rate", Number::POSITIVE.slider(0.01, 1.0), 0.1)
        .symbol("λ")
        .unit(Unit::PerTime)
        .help("Of this class's Poisson stream.");
    let service = Field::group("service", "Job size", Distribution::fields(&Wording::SERVICE))
        .help("The distribution of the work that one job brings.");
    let class_fields = vec![Field::name(), rate, service];
    let vacation = Wording { time: "Vacation", mean: "Mean vacation", symbol: "E[V]" };
    let setup = Wording { time: "Setup time", mean: "Mean setup time", symbol: "E[U]" };
    vec![
        Field::new(
            "policy",
            "Policy",
            Kind::Choice { options: POLICIES.iter().map(|policy| (policy.name, policy.long_label)).collect() },
        )
        .help("Who is served next. Under a priority, the first class is the highest.")
        .initial(r#""fcfs""#),
        Field::new(
            "classes",
            "Classes",
            Kind::List { item: "Class", most: MOST_CLASSES, is_in_line: false, fields: class_fields },
        ),
        Field::number("servers", "Servers", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 100.0), 2.0)
            .symbol("c")
            .help("Alike, and fed by one queue. A job uses one at a time.")
            .optional("1")
            .resource(),
        Field::group("vacation", "Vacations", Distribution::fields(&vacation))
            .help("An idle server takes vacations until it finds work.")
            .optional("none"),
        Field::group("setup", "Setup", Distribution::fields(&setup))
            .help("It starts when a job finds the system empty.")
            .optional("none"),
        Field::new("size_at", "Job sizes", Kind::Numbers(Number::POSITIVE))
            .unit(Unit::Time)
            .help("The sizes at which to give the mean time in system.")
            .initial("[0.5, 1, 2, 5]")
            .optional("automatic")
            .advanced(),
        wait::field(),
    ]
}

fn plot_by_size(title: &str, y_label: &'static str, curves: &[(&str, &str)]) -> Plot {
    let plot = Plot::mass(title, "Job size", Unit::Time, curves).curve(y_label).log();
    Plot { x_series: Some("size_at"), x_is_whole: false, x_log: true, ..plot }
}

pub fn describe() -> Description {
    let busy_period_help = "From an arrival at an empty system until it is empty again.";
    let measures = vec![
        Measure::new(
            names::MEAN_SOJOURN,
            "Mean time in system",
            "W",
            Unit::Time,
            "From arrival to departure, over all jobs.",
        ),
        Measure::new(names::MEAN_WAIT, "Mean wait", "Wq", Unit::Time, WAIT_HELP),
        Measure::new(names::MEAN_IN_SYSTEM, "Mean in system", "L", JOBS, "At any time, those in service included."),
        Measure::utilization(),
        Measure::new(names::MEAN_BUSY_PERIOD, "Mean busy period", "E[B]", Unit::Time, busy_period_help),
    ];
    Description {
        fields: fields(),
        measures: [measures, Measure::spread(names::WAIT, "Wait", Unit::Time)].concat(),
        plots: Vec::new(),
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: false,
        about: include_str!("about.json"),
    }
}

/// The name of a result under another policy than the scenario's, such as `mean_sojourn_srpt`.
pub fn name_under(result: &str, policy: Policy) -> String {
    format!("{result}_{}", policy.name())
}

/// The measures that each class has.
fn class_measures(policy: Policy) -> Vec<Measure> {
    let sojourn_help = "From arrival to departure, in this class.";
    let mut measures = vec![
        Measure::new(names::MEAN_SOJOURN, "mean time in system", "", Unit::Time, sojourn_help),
        Measure::new(names::MEAN_WAIT, "mean wait", "", Unit::Time, WAIT_HELP),
        Measure::new(names::MEAN_IN_SYSTEM, "mean in system", "", JOBS, "Of this class, at any time."),
    ];
    if policy.has_wait_distribution() {
        measures.extend(Measure::spread(names::WAIT, "wait", Unit::Time));
    }
    measures
}

fn mean_sojourn_under(policy: Policy) -> Measure {
    let name = name_under(names::MEAN_SOJOURN, policy);
    let label = format!("Mean time in system under {}", policy.label());
    Measure { needs_distributions: true, ..Measure::new(&name, &label, "", Unit::Time, "For the same jobs.") }
}

fn all_policies_plot() -> Plot {
    let row = |policy: Policy| (policy.label().into(), vec![name_under(names::MEAN_SOJOURN, policy)]);
    Plot {
        curves: SLOWDOWN_CURVES.map(|(policy, label)| (name_under("slowdown", policy), label.into())).to_vec(),
        beside: Some(Beside { columns: vec!["Policy", "Mean time in system"], rows: Policy::all().map(row).to_vec() }),
        ..plot_by_size("All policies", "Slowdown: sojourn over size", &[])
    }
}

fn plots(policy: Policy, class_names: &[&str]) -> Vec<Plot> {
    let columns = [(names::MEAN_SOJOURN, "Sojourn"), (names::MEAN_WAIT, "Wait"), (names::MEAN_IN_SYSTEM, "In system")];
    let class_table = (class_names.len() > 1).then(|| Beside::of_items("Class", class_names, &columns));
    let by_class = Plot {
        y_label: "Mean time in system",
        y_unit: Unit::Time,
        beside: class_table.clone(),
        ..Plot::by_item("Classes", "Class", "class", &[("sojourn_by_class", "Mean time in system")])
    };
    let by_size = Plot {
        y_unit: Unit::Time,
        beside: class_table.clone(),
        ..plot_by_size("By size", "Mean time in system", &[("sojourn_by_size", policy.label())])
    };
    let waits = if policy == Policy::Priority {
        let curve = |(index, name): (usize, &&str)| (item_name("class", index, "wait_cdf"), (*name).into());
        Plot { curves: class_names.iter().enumerate().map(curve).collect(), beside: class_table, ..wait::plot() }
    } else {
        wait::plot()
    };
    let queue = Plot::mass("Queue", "In the system", JOBS, &[("in_system", "At any time")]);
    // The page opens on the first chart, which should show what the policy tells jobs apart by.
    if policy.is_by_class() {
        vec![by_class, by_size, all_policies_plot(), waits, queue]
    } else {
        vec![by_size, all_policies_plot(), by_class, waits, queue]
    }
}

/// The measures and charts that depend on the scenario's classes and policy.
pub fn scenario_results(model: &Scheduling) -> Results {
    let class_names: Vec<&str> = model.classes.iter().map(|class| class.name.as_str()).collect();
    let per_class = class_measures(model.policy);
    let mut measures = Vec::new();
    for (index, name) in class_names.iter().enumerate() {
        measures.extend(per_class.iter().map(|measure| measure.of_item("class", index, name)));
    }
    measures.extend(Policy::all().map(mean_sojourn_under));
    Results { measures, plots: plots(model.policy, &class_names), ..Results::default() }
}

/// Lists the mean sojourns of the first classes that have one, for the chart by class.
pub fn set_class_series(report: &mut Report, classes: usize) {
    let sojourns: Vec<f64> =
        (0..classes).map_while(|class| report.measure(&item_name("class", class, names::MEAN_SOJOURN))).collect();
    if classes > 1 && !sojourns.is_empty() {
        let class_numbers = (1..=sojourns.len()).map(|class| class as f64).collect();
        report.series.insert("class".into(), class_numbers);
        report.series.insert("sojourn_by_class".into(), sojourns);
    }
}
