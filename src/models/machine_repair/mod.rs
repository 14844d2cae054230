//! The machine repair model, also called machine interference or the finite-source queue M/M/c/∞/M.
//!
//! Each of M machines fails at rate λ while it runs, and each of c repairers works at rate μ. The number of machines
//! down, n, is a birth-death process with birth rate (M - n) λ and death rate min(n, c) μ. That is `multi-server` with
//! a population, whose solver and simulator are used. This file only gives the fields and measures a repair shop's
//! words. See `docs/models/machine-repair.md`.
//!
//! Source: Kleinrock, *Queueing Systems, Volume 1: Theory*, 1975, chapter 3.

use super::multi_server::{self, Members};
use crate::form::{Field, Number, Unit};
use crate::queue::names;
use crate::queue::{Description, LARGEST_SIZE, Measure, Model, Plot, deadline, wait};

pub const MODEL: Model =
    Model { name: "machine-repair", describe, read: |node| multi_server::read_for(node, Members::Machines) };

const MACHINES: Unit = Unit::Other("machines");

fn describe() -> Description {
    let down = Plot::mass("Machines down", "Waiting or under repair", MACHINES, &[("in_system", "At any time")]);
    Description {
        fields: fields(),
        measures: measures(),
        plots: vec![down, wait::plot()],
        time: Unit::Time,
        occupancy: "in_system",
        has_transient: true,
        about: include_str!("about.json"),
    }
}

fn fields() -> Vec<Field> {
    let rate = Number::POSITIVE.log_slider(0.01, 100.0);
    let size = Number::whole(1, LARGEST_SIZE).log_slider(1.0, 200.0);
    vec![
        Field::number("arrival_rate", "Failure rate", rate, 0.1)
            .symbol("λ")
            .unit(Unit::PerTime)
            .or_as_time("Mean time to failure")
            .help("Of one running machine. A mean time to failure such as \"40 h\" works too."),
        Field::number("service_rate", "Repair rate", rate, 0.5)
            .symbol("μ")
            .unit(Unit::PerTime)
            .or_as_time("Mean repair time")
            .help("Of one repairer. A mean time such as \"2 h\" works too.")
            .resource(),
        Field::number("servers", "Repairers", size, 2.0)
            .symbol("c")
            .help("Each mends one machine at a time.")
            .resource(),
        Field::number("population", "Machines", size, 10.0).symbol("M").help("Only those that are running can fail."),
        Field { label: "Start repair within", ..deadline::field() },
        wait::field(),
    ]
}

fn measures() -> Vec<Measure> {
    let main_measures = vec![
        Measure {
            higher_is_better: true,
            ..Measure::new(names::MEAN_OUTSIDE, "Machines running", "M − L", MACHINES, "The mean, at any time.")
        },
        Measure::new(names::MEAN_IN_SYSTEM, "Machines down", "L", MACHINES, "The mean, waiting or under repair."),
        Measure::new(names::MEAN_IN_QUEUE, "Machines waiting", "Lq", MACHINES, "The mean, down with no repairer yet."),
        Measure::new(names::MEAN_SOJOURN, "Mean downtime", "W", Unit::Time, "From a failure to the end of its repair."),
        Measure { help: "From a failure to the start of its repair.", ..wait::mean_measure() },
        Measure::wait_probability("That a machine fails while every repairer is busy."),
        Measure { help: "The share of time that a repairer is busy.", ..Measure::utilization() },
        Measure::new(names::ACCEPTED_RATE, "Rate of all failures", "λa", Unit::PerTime, "Of all machines together."),
        Measure {
            label: "Chance that all are running".into(),
            ..Measure::empty_probability("The share of time with no machine down.")
        },
    ];
    [main_measures, deadline::measures(), Measure::spread(names::WAIT, "Wait", Unit::Time)].concat()
}
