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

/// The policies that have a curve of their own. The others share one of these.
pub const CURVES: [(Policy, &str); 8] = [
    (Policy::Fcfs, "FCFS, LCFS, random"),
    (Policy::Ps, "PS, preemptive LCFS"),
    (Policy::Srpt, "SRPT"),
    (Policy::Las, "LAS"),
    (Policy::Sjf, "SJF"),
    (Policy::Priority, "Priority"),
    (Policy::Psjf, "PSJF"),
    (Policy::PreemptivePriority, "Preemptive priority"),
];

fn fields() -> Vec<Field> {
    let rate = Field::number("rate", "Arrival rate", Number::POSITIVE.slider(0.01, 1.0), 0.1)
        .symbol("λ")
        .unit(Unit::PerTime)
        .help("Of this class's Poisson stream.");
    let service = Field::group("service", "Job size", Distribution::fields(&Wording::SERVICE))
        .help("The distribution of the work that one job brings.");
    let class = vec![Field::name(), rate, service];
    let pause = |key, label, time, mean, symbol, help| {
        Field::group(key, label, Distribution::fields(&Wording { time, mean, symbol })).help(help).optional("none")
    };
    vec![
        Field::new(
            "policy",
            "Policy",
            Kind::Choice { options: POLICIES.iter().map(|policy| (policy.1, policy.3)).collect() },
        )
        .help("Who is served next. Under a priority, the first class is the highest.")
        .initial(r#""fcfs""#),
        Field::new(
            "classes",
            "Classes",
            Kind::List { item: "Class", most: MOST_CLASSES, is_in_line: false, fields: class },
        ),
        Field::number("servers", "Servers", Number::whole(1, LARGEST_SIZE).log_slider(1.0, 100.0), 2.0)
            .symbol("c")
            .help("Alike, and fed by one queue. A job uses one at a time.")
            .optional("1")
            .resource(),
        pause(
            "vacation",
            "Vacations",
            "Vacation",
            "Mean vacation",
            "E[V]",
            "An idle server takes vacations until it finds work.",
        ),
        pause(
            "setup",
            "Setup",
            "Setup time",
            "Mean setup time",
            "E[U]",
            "It starts when a job finds the system empty.",
        ),
        Field::new("size_at", "Job sizes", Kind::Numbers(Number::POSITIVE))
            .unit(Unit::Time)
            .help("The sizes at which to give the mean sojourn.")
            .initial("[0.5, 1, 2, 5]")
            .optional("automatic")
            .advanced(),
        wait::field(),
    ]
}

fn by_size(title: &str, y_label: &'static str, curves: &[(&str, &str)]) -> Plot {
    let plot = Plot::mass(title, "Job size", Unit::Time, curves).curve(y_label).log();
    Plot { x_series: Some("size_at"), x_is_whole: false, x_log: true, ..plot }
}

pub fn describe() -> Description {
    let busy = "From an arrival at an empty system until it is empty again.";
    let measures = vec![
        Measure::new(
            names::MEAN_SOJOURN,
            "Mean time in system",
            "W",
            Unit::Time,
            "From arrival to departure, over all jobs.",
        ),
        Measure::new(
            names::MEAN_WAIT,
            "Mean wait",
            "Wq",
            Unit::Time,
            "The sojourn less the job's size, so interruptions count.",
        ),
        Measure::new(names::MEAN_IN_SYSTEM, "Mean in system", "L", JOBS, "At any time, those in service included."),
        Measure::utilization(),
        Measure::new(names::MEAN_BUSY_PERIOD, "Mean busy period", "E[B]", Unit::Time, busy),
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

pub fn under(what: &str, policy: Policy) -> String {
    format!("{what}_{}", policy.name())
}

pub fn scenario_results(model: &Scheduling) -> Results {
    let names: Vec<&str> = model.classes.iter().map(|class| class.name.as_str()).collect();
    let mut each = vec![
        Measure::new(
            names::MEAN_SOJOURN,
            "mean time in system",
            "",
            Unit::Time,
            "From arrival to departure, in this class.",
        ),
        Measure::new(
            names::MEAN_WAIT,
            "mean wait",
            "",
            Unit::Time,
            "The sojourn less the job's size, so interruptions count.",
        ),
        Measure::new(names::MEAN_IN_SYSTEM, "mean in system", "", JOBS, "Of this class, at any time."),
    ];
    each.extend(
        Measure::spread(names::WAIT, "wait", Unit::Time).into_iter().filter(|_| model.policy.has_wait_distribution()),
    );
    let of_class =
        |(index, name): (usize, &&str)| each.iter().map(|own| own.of_item("class", index, name)).collect::<Vec<_>>();
    let of_policy = |policy: Policy| Measure {
        needs_distributions: true,
        ..Measure::new(
            &under(names::MEAN_SOJOURN, policy),
            &format!("Mean time in system under {}", policy.label()),
            "",
            Unit::Time,
            "For the same jobs.",
        )
    };
    let policies = POLICIES.map(|policy| policy.0);
    let measures = names.iter().enumerate().flat_map(of_class).chain(policies.map(of_policy)).collect();

    let classes = Beside::of_items(
        "Class",
        &names,
        &[(names::MEAN_SOJOURN, "Sojourn"), (names::MEAN_WAIT, "Wait"), (names::MEAN_IN_SYSTEM, "In system")],
    );
    let classes = Some(classes).filter(|_| names.len() > 1);
    let rows = policies.map(|policy| (policy.label().into(), vec![under(names::MEAN_SOJOURN, policy)])).to_vec();
    let waits = |(index, name): (usize, &&str)| (item_name("class", index, "wait_cdf"), (*name).into());
    let by_class = Plot::by_item("Classes", "Class", "class", &[("sojourn_by_class", "Mean time in system")]);
    let mut plots = vec![
        Plot { y_label: "Mean time in system", y_unit: Unit::Time, beside: classes.clone(), ..by_class },
        Plot {
            y_unit: Unit::Time,
            beside: classes.clone(),
            ..by_size("By size", "Mean time in system", &[("sojourn_by_size", model.policy.label())])
        },
        Plot {
            curves: CURVES.map(|(policy, label)| (under("slowdown", policy), label.into())).to_vec(),
            beside: Some(Beside { columns: vec!["Policy", "Mean time in system"], rows }),
            ..by_size("All policies", "Slowdown: sojourn over size", &[])
        },
        match model.policy {
            Policy::Priority => {
                Plot { curves: names.iter().enumerate().map(waits).collect(), beside: classes, ..wait::plot() }
            }
            _ => wait::plot(),
        },
        Plot::mass("Queue", "In the system", JOBS, &[("in_system", "At any time")]),
    ];
    if !model.policy.is_by_class() {
        plots[..3].rotate_left(1);
    }
    Results { measures, plots, ..Results::default() }
}

/// Lists the mean sojourns of the first classes that have one, for the chart.
pub fn set_class_series(report: &mut Report, classes: usize) {
    let sojourns: Vec<f64> =
        (0..classes).map_while(|class| report.measure(&item_name("class", class, names::MEAN_SOJOURN))).collect();
    if classes > 1 && !sojourns.is_empty() {
        let numbers = (1..=sojourns.len()).map(|class| class as f64).collect();
        report.series.extend([("class".into(), numbers), ("sojourn_by_class".into(), sojourns)]);
    }
}
