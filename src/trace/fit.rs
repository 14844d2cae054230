//! Fits to a trace's moments, and any fitted process in the form that a model takes.

use super::Trace;
use super::curves::figures;
use crate::error::{Error, Result};
use crate::markov::Matrix;
use crate::markov::vector::{scale, sum};
use crate::text::significant;
use crate::traffic::{Map, Mmbp, PhaseType};
use serde_json::{Value, json};

const FEWEST_GAPS: usize = 10;

/// Refuses a trace that no bursty process can describe.
pub fn check_fittable(trace: &Trace) -> Result<()> {
    if trace.gaps.len() < FEWEST_GAPS {
        return Err(Error::new(format!(
            "The trace has only {} gaps, too few to tell bursts from chance. A fit needs {FEWEST_GAPS}, and a good one thousands",
            trace.gaps.len()
        )));
    }
    match figures(&trace.gaps).scv {
        // With unlike sizes there is still a queue to model.
        scv if scv < 0.01 && trace.sizes.is_empty() => Err(Error::new(format!(
            "The gaps are even (scv {}), so no bursty process fits, and nothing waits below load 1",
            significant(scv, 2)
        ))),
        _ => Ok(()),
    }
}

/// Matches the rate, the scv, the third moment where it can, and the lag-1 correlation. Also says what it could not match.
pub fn by_moments(gaps: &[f64]) -> (Map, Option<String>) {
    let found = figures(gaps);
    if found.scv <= 1.0 + 1e-6 {
        let note = format!(
            "With scv {} the gaps are no more variable than Poisson's, and an MMPP cannot be smoother. The fit is Poisson.",
            significant(found.scv, 3)
        );
        return (Map::poisson(found.rate), Some(note));
    }
    // Moments of the gap in mean gaps, each divided by its factorial.
    let second = (found.scv + 1.0) / 2.0;
    let third = gaps.iter().map(|gap| (gap * found.rate).powi(3)).sum::<f64>() / gaps.len() as f64 / 6.0;
    let (mean_sum, mean_product) = ((third - second) / (second - 1.0), (third - second * second) / (second - 1.0));
    let (rate_sum, rate_product) =
        if mean_product > 0.01 { (mean_sum / mean_product, 1.0 / mean_product) } else { (2.0, 1.0 / second) };
    let (correlation, reach) = (found.correlation.unwrap_or(0.0), (1.0 - 1.0 / found.scv) / 2.0);
    let decay = (correlation / reach).clamp(0.0, 0.995);
    let note = ((decay * reach - correlation).abs() > 0.005).then(|| {
        format!(
            "Two phases cannot reach the trace's correlation of {}; the fit has {}.",
            significant(correlation, 3),
            significant(decay * reach, 3)
        )
    });
    (Map::two_phases(found.rate, rate_sum, rate_product, decay), note)
}

/// Independent gaps with the rate and the scv of smooth ones, as far as `most_phases` reach.
pub fn smooth(gaps: &[f64], most_phases: usize) -> (Map, Option<String>) {
    let (found, least) = (figures(gaps), 1.0 / most_phases as f64);
    let distribution = PhaseType::of_moments(1.0 / found.rate, found.scv.clamp(least, 1.0));
    let note = (found.scv < 0.8 * least).then(|| {
        let (least, own) = (significant(least, 3), significant(found.scv, 3));
        format!("{most_phases} phases cannot be smoother than scv {least}; the trace has {own}.")
    });
    (Map::new(distribution.moves.clone(), distribution.restarts()), note)
}

fn rounded(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| significant(value * factor, 7).parse().unwrap_or(0.0)).collect()
}

fn rounded_rows(matrix: &Matrix, factor: f64) -> Vec<Vec<f64>> {
    (0..matrix.rows()).map(|row| rounded(matrix.row(row), factor)).collect()
}

/// The `arrivals` of a scenario whose time unit lasts `seconds`. Seven digits keep links short.
pub fn as_arrivals(process: &Map, seconds: f64) -> Value {
    match () {
        () if process.phases() == 1 => json!({"rate": rounded(&process.rates, seconds)[0]}),
        () if process.is_mmpp() => {
            json!({"generator": rounded_rows(&process.generator(), seconds), "rates": rounded(&process.rates, seconds)})
        }
        () => {
            json!({"d0": rounded_rows(&process.d0_with_diagonal(), seconds), "d1": rounded_rows(&process.d1, seconds)})
        }
    }
}

/// The process in slots of `seconds`, as an MMBP with the same rate.
///
/// A slot holds one arrival at most, as on an input link, so faster phases are slowed to that and the rest sped up.
pub fn as_mmbp(process: &Map, seconds: f64) -> Result<Value> {
    let wanted = process.rate() * seconds;
    if !(1e-9..0.99).contains(&wanted) {
        let (seconds, wanted) = (significant(seconds, 4), significant(wanted, 3));
        return Err(Error::at(
            "slot",
            format!("is {seconds} s, which gives {wanted} arrivals per slot. It must give from 1e-9 to 0.99"),
        ));
    }
    let (mut low, mut high) = (seconds, 1e6 * seconds);
    for _ in 0..60 {
        let middle = (low * high).sqrt();
        if slotted(process, middle).rate() < wanted { low = middle } else { high = middle }
    }
    let stream = slotted(process, high);
    Ok(json!({"transition": rounded_rows(&stream.transition, 1.0), "arrival": rounded(&stream.arrival, 1.0)}))
}

fn slotted(process: &Map, step: f64) -> Mmbp {
    let phases = process.phases();
    let steps: Vec<f64> = process.leaving().iter().map(|leaving| step.min(1.0 / leaving)).collect();
    let (mut d0, d1) = (process.d0.weighted_rows(&steps), process.d1.weighted_rows(&steps));
    if process.is_mmpp() {
        d0 = process.d0.clone();
        for phase in 0..phases {
            let leaving = sum(d0.row(phase));
            scale(d0.row_mut(phase), step.min(1.0 / leaving));
            d0[(phase, phase)] = (1.0 - sum(d0.row(phase))).max(0.0);
        }
        return Mmbp::new(d0, process.rates.iter().map(|rate| (rate * step).min(1.0)).collect());
    }
    // A MAP changes phase as it arrives, which an MMBP can say only with a silent and a sending copy of each phase.
    (0..phases).for_each(|phase| d0[(phase, phase)] = (1.0 - sum(d0.row(phase)) - sum(d1.row(phase))).max(0.0));
    let chance = |from: usize, to: usize| {
        if to < phases { d0[(from % phases, to)] } else { d1[(from % phases, to - phases)] }
    };
    Mmbp::new(
        Matrix::from_fn(2 * phases, 2 * phases, chance),
        (0..2 * phases).map(|phase| f64::from(phase >= phases)).collect(),
    )
}
