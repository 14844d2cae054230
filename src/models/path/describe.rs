//! The fields, measures and charts of a path, and the names of each hop's results.

use super::MOST_HOPS;
use crate::form::{Field, Kind, Number, Unit};
use crate::models::tagged::{link_fields, source_field};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Description, Measure, Plot, Report, Results};
use crate::traffic::{InterarrivalMoments, Mmbp};

pub fn describe() -> Description {
    Description {
        fields: fields(),
        measures: measures(),
        plots: plots(),
        time: Unit::Slots,
        occupancy: "delay",
        has_transient: false,
        about: include_str!("about.json"),
    }
}

fn fields() -> Vec<Field> {
    let count = Field::number("count", "Number of hops", Number::whole(1, MOST_HOPS).slider(1.0, 12.0), 2.0)
        .help("How many hops like this one follow each other. Each has a background of its own.")
        .optional("1");
    let hop = [vec![count], link_fields()].concat();
    let options = vec![("exact", "Exact"), ("reduced", "Reduced output"), ("refit", "Two-phase refit")];
    vec![
        source_field().help("The stream that crosses every hop. Its load is that at the first."),
        Field::new("hops", "The path", Kind::List { item: "Hop", most: MOST_HOPS, is_in_line: true, fields: hop }),
        Field::new("method", "Method", Kind::Choice { options })
            .help("What one hop hands to the next: its exact departure process, a few dozen phases, or two.")
            .optional("exact if quick"),
    ]
}

fn measures() -> Vec<Measure> {
    let delay_help = "The sum of a delivered packet's delays at all hops.";
    let scalars = vec![
        Measure::rare(names::LOSS, "End-to-end loss", "P(loss)", "Tagged packets lost at any hop, over those sent."),
        Measure::new(names::MEAN_DELAY, "Mean end-to-end delay", "E[w]", Unit::Slots, delay_help),
    ];
    [scalars, Measure::spread("delay", "Delay", Unit::Slots)].concat()
}

fn plots() -> Vec<Plot> {
    let by_hop = |title, name, y_label| Plot::by_item(title, "Hop", "hop", &[(name, title)]).curve(y_label);
    let by_hops_passed =
        |title, name, y_label| Plot::mass(title, "Hops passed", Unit::None, &[(name, title)]).curve(y_label);
    vec![
        Plot::mass("Delay", "End-to-end delay", Unit::Slots, &[("delay", "Delay")]),
        by_hop("Loss by hop", "hop_loss", "Loss of those that reach it").log(),
        Plot { y_unit: Unit::Slots, ..by_hop("Delay by hop", "hop_mean_delay", "Mean delay") },
        by_hops_passed("Burstiness", "hop_departure_scv", "Burstiness c² of the tagged stream"),
        by_hops_passed("Correlation", "hop_departure_correlation", "Correlation ψ₁ of the tagged stream"),
    ]
}

/// The measures of each of `count` hops.
pub fn hop_results(count: usize) -> Results {
    let of_departures = |name, label, symbol, help| Measure {
        needs_distributions: true,
        ..Measure::new(name, label, symbol, Unit::None, help)
    };
    let per_hop = [
        Measure::rare(names::LOSS, "loss", "", "Tagged packets that this hop loses, over those that reach it."),
        Measure::new(names::MEAN_DELAY, "mean delay", "", Unit::Slots, "Of the tagged packets that this hop accepts."),
        of_departures(
            names::DEPARTURE_SCV,
            "output burstiness",
            "c²",
            "The squared coefficient of variation of this hop's tagged interdeparture times.",
        ),
        of_departures(
            names::DEPARTURE_CORRELATION,
            "output correlation",
            "ψ₁",
            "The lag-1 autocorrelation of this hop's tagged interdeparture times.",
        ),
    ];
    let mut measures = Vec::new();
    for index in 0..count {
        let label = format!("Hop {}", index + 1);
        measures.extend(per_hop.iter().map(|measure| measure.of_item("hop", index, &label)));
    }
    Results { measures, ..Results::default() }
}

/// Sets the measures of the hop at `index`, as far as they are known.
pub fn set_hop(
    report: &mut Report,
    index: usize,
    loss: f64,
    mean_delay: Option<f64>,
    interdeparture: Option<&InterarrivalMoments>,
) {
    let values = [
        (names::LOSS, Some(loss)),
        (names::MEAN_DELAY, mean_delay),
        (names::DEPARTURE_SCV, interdeparture.map(|moments| moments.scv)),
        (names::DEPARTURE_CORRELATION, interdeparture.and_then(InterarrivalMoments::correlation)),
    ];
    for (measure, value) in values {
        if let Some(value) = value {
            report.set(&item_name("hop", index, measure), value);
        }
    }
}

/// Lists the measures of `count` hops for the charts. The lists of scv and correlation start with the source's.
pub fn set_series(report: &mut Report, source: &Mmbp, count: usize) {
    let interarrival = source.interarrival_moments(1);
    report.series.insert("hop".into(), (1..=count).map(|hop| hop as f64).collect());
    set_one_series(report, names::LOSS, Vec::new(), count);
    set_one_series(report, names::MEAN_DELAY, Vec::new(), count);
    set_one_series(report, names::DEPARTURE_SCV, vec![interarrival.scv], count);
    if let Some(correlation) = interarrival.correlation() {
        set_one_series(report, names::DEPARTURE_CORRELATION, vec![correlation], count);
    }
}

/// Appends each hop's `measure` to `values`. The series is left out if some hop lacks the measure.
fn set_one_series(report: &mut Report, measure: &str, mut values: Vec<f64>, count: usize) {
    for index in 0..count {
        let Some(value) = report.measure(&item_name("hop", index, measure)) else { return };
        values.push(value);
    }
    report.series.insert(format!("hop_{measure}"), values);
}
