//! The fields, measures and charts of a path, and the names of each hop's results.

use super::MOST_HOPS;
use crate::form::{Field, Kind, Number, Unit};
use crate::models::tagged::{link_fields, source_field};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Description, Measure, Plot, Report, Results};
use crate::traffic::{InterarrivalMoments, Mmbp};

pub fn describe() -> Description {
    let count = Field::number("count", "Number of hops", Number::whole(1, MOST_HOPS).slider(1.0, 12.0), 2.0)
        .help("How many hops like this one follow each other. Each has a background of its own.")
        .optional("1");
    let hop = [vec![count], link_fields()].concat();
    let options = vec![("exact", "Exact"), ("reduced", "Reduced output"), ("refit", "Two-phase refit")];
    let fields = vec![
        source_field().help("The stream that crosses every hop. Its load is that at the first."),
        Field::new("hops", "The path", Kind::List { item: "Hop", most: MOST_HOPS, is_in_line: true, fields: hop }),
        Field::new("method", "Method", Kind::Choice { options })
            .help("What one hop hands to the next: its whole output, a few dozen phases, or two.")
            .optional("exact if quick"),
    ];
    let delay = "Of delivered packets: the sum of their delays at all hops.";
    let measures = vec![
        Measure::rare(names::LOSS, "End-to-end loss", "P(loss)", "Tagged packets lost at any hop, over those sent."),
        Measure::new(names::MEAN_DELAY, "Mean end-to-end delay", "E[w]", Unit::Slots, delay),
    ];
    let by_hop = |title, name, y_label| Plot::by_item(title, "Hop", "hop", &[(name, title)]).curve(y_label);
    let passing = |title, name, y_label| Plot::mass(title, "Hops passed", Unit::None, &[(name, title)]).curve(y_label);
    let plots = vec![
        Plot::mass("Delay", "End-to-end delay", Unit::Slots, &[("delay", "Delay")]),
        by_hop("Loss by hop", "hop_loss", "Loss of those that reach it").log(),
        Plot { y_unit: Unit::Slots, ..by_hop("Delay by hop", "hop_mean_delay", "Mean delay") },
        passing("Burstiness", "hop_departure_scv", "Burstiness c² of the tagged stream"),
        passing("Correlation", "hop_departure_correlation", "Correlation ψ₁ of the tagged stream"),
    ];
    Description {
        fields,
        measures: [measures, Measure::spread("delay", "Delay", Unit::Slots)].concat(),
        plots,
        time: Unit::Slots,
        occupancy: "delay",
        has_transient: false,
        about: include_str!("about.json"),
    }
}

fn name(index: usize, what: &str) -> String {
    item_name("hop", index, what)
}

pub fn hop_results(count: usize) -> Results {
    let of_gaps = |name, label, symbol, help| Measure {
        needs_distributions: true,
        ..Measure::new(name, label, symbol, Unit::None, help)
    };
    let each = [
        Measure::rare(names::LOSS, names::LOSS, "", "Tagged packets that this hop loses, over those that reach it."),
        Measure::new(names::MEAN_DELAY, "mean delay", "", Unit::Slots, "Of the tagged packets that this hop accepts."),
        of_gaps(
            names::DEPARTURE_SCV,
            "output burstiness",
            "c²",
            "The squared coefficient of variation of the gaps between its tagged departures.",
        ),
        of_gaps(names::DEPARTURE_CORRELATION, "output correlation", "ψ₁", "Between one of those gaps and the next."),
    ];
    let measures = (0..count)
        .flat_map(|index| each.iter().map(move |measure| measure.of_item("hop", index, &format!("Hop {}", index + 1))));
    Results { measures: measures.collect(), ..Results::default() }
}

pub fn set_hop(
    report: &mut Report,
    index: usize,
    loss: f64,
    mean_delay: Option<f64>,
    gaps: Option<&InterarrivalMoments>,
) {
    let values = [
        (names::LOSS, Some(loss)),
        (names::MEAN_DELAY, mean_delay),
        (names::DEPARTURE_SCV, gaps.map(|gaps| gaps.scv)),
        (names::DEPARTURE_CORRELATION, gaps.and_then(InterarrivalMoments::correlation)),
    ];
    for (what, value) in values {
        value.into_iter().for_each(|value| report.set(&name(index, what), value));
    }
}

/// Lists each hop's measures for the charts. The lists of burstiness and correlation start with the source's.
pub fn set_series(report: &mut Report, source: &Mmbp, count: usize) {
    let gaps = source.gap_moments(1);
    report.series.insert("hop".into(), (1..=count).map(|hop| hop as f64).collect());
    let starts = [
        (names::LOSS, None),
        (names::MEAN_DELAY, None),
        (names::DEPARTURE_SCV, Some(Some(gaps.scv))),
        (names::DEPARTURE_CORRELATION, Some(gaps.correlation())),
    ];
    for (what, start) in starts {
        let values: Option<Vec<f64>> =
            start.into_iter().chain((0..count).map(|index| report.measure(&name(index, what)))).collect();
        report.series.extend(values.map(|values| (format!("hop_{what}"), values)));
    }
}
