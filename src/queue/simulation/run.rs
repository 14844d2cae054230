//! One long run, cut into batches whose spread gives 95% intervals that allow for correlation.

use super::running::{Counts, Simulation};
use crate::error::Result;
use crate::markov::vector::variance;
use crate::progress;
use crate::queue::names;
use crate::queue::{Cost, Measure, Report};
use crate::text::significant;
use crate::traffic::random::Random;

pub const DEFAULT_ARRIVALS: u64 = 1_000_000;

const BATCHES: u64 = 32;
/// Batches played and thrown away first, while the queue forgets its empty start.
const WARM_UP: u64 = 4;
/// Student's t at 97.5% for 31 degrees of freedom.
const T: f64 = 2.0395;
/// An event seen in fewer batches than this is too rare for a normal interval.
const FEW: usize = 10;

pub fn run_cost(simulator: &dyn Simulation, arrivals: u64) -> Cost {
    let steps = simulator.steps_per_arrival() * arrivals as f64 * (BATCHES + WARM_UP) as f64 / BATCHES as f64;
    Cost::of("arrivals").does("playing the steps", steps * simulator.work_per_step()).or_else("use the exact solution")
}

/// `measures` says which of them are shares.
pub fn run(
    simulator: &mut dyn Simulation,
    random: &mut Random,
    arrivals: u64,
    measures: &[Measure],
    can_lose: bool,
) -> Result<Report> {
    let size = arrivals.div_ceil(BATCHES);
    // A source can rest far longer than its mean rate suggests; the run must end all the same.
    let most_steps = (20.0 * simulator.steps_per_arrival() * size as f64) as u64 + 100_000;
    for batch in 0..WARM_UP + BATCHES {
        progress::report(batch as f64 / (WARM_UP + BATCHES) as f64);
        simulator.play(random, size, most_steps)?;
        simulator.end_batch(batch >= WARM_UP);
    }
    let mut estimates = simulator.estimates();
    let (whole, mut report) = estimates.remove(0);
    let (occupancies, batches): (Vec<f64>, Vec<Report>) =
        estimates.into_iter().map(|(counts, report)| (counts.occupancy.mean(), report)).unzip();
    let unseen = unseen_bound(whole, &occupancies);
    add_intervals(&mut report, &batches, unseen, measures);
    if can_lose && report.measure(names::LOSS) == Some(0.0) {
        report.warn(format!(
            "No loss was seen in {} arrivals. Allowing for their correlation, it is below about {} at 95% confidence.",
            whole.arrivals,
            significant(unseen, 2)
        ));
    }
    if whole.arrivals < arrivals || successive_correlation(&occupancies) > 0.45 {
        report.warn("The run is short for how slowly this queue changes, so its intervals may be too narrow. Simulate more arrivals.");
    }
    Ok(report)
}

fn add_intervals(report: &mut Report, batches: &[Report], unseen: f64, measures: &[Measure]) {
    for (name, &value) in &report.measures {
        let samples: Vec<f64> = batches.iter().filter_map(|batch| batch.measure(name)).collect();
        let is_share = measures.iter().any(|measure| measure.name == *name && measure.is_share);
        let interval = match () {
            () if is_share => share_interval(value, samples, unseen),
            () if name.contains("correlation") || samples.iter().any(|&sample| sample < 0.0) => {
                normal_interval(value, &samples)
            }
            () => positive_interval(value, &samples),
        };
        report.intervals.insert(name.clone(), interval);
    }
    for (name, values) in &report.distributions {
        let lists: Vec<&[f64]> = batches.iter().filter_map(|batch| batch.distribution(name)).collect();
        let band = |(index, &value): (usize, &f64)| {
            let samples: Vec<f64> = lists.iter().map(|list| list.get(index).copied().unwrap_or(0.0)).collect();
            share_interval(value, samples, unseen)
        };
        report.bands.insert(name.clone(), values.iter().enumerate().map(band).collect());
    }
}

/// Centred on the estimate from the whole run, which is less biased than the mean of the batches.
fn normal_interval(value: f64, samples: &[f64]) -> [f64; 2] {
    let count = samples.len() as f64;
    let squares: f64 = samples.iter().map(|sample| (sample - value).powi(2)).sum();
    let half = if count < 2.0 { value.abs() } else { T * (squares / (count - 1.0) / count).sqrt() };
    [value - half, value + half]
}

/// For a quantity that is not negative. If few batches saw it, widens to Poisson limits on the number that did.
fn positive_interval(value: f64, samples: &[f64]) -> [f64; 2] {
    let [low, high] = normal_interval(value, samples);
    let seen = samples.iter().filter(|&&sample| sample > 0.0).count();
    if seen == 0 || seen >= FEW {
        return [low.max(0.0), high];
    }
    let seen = seen as f64;
    let (fewest, most) = ((seen.sqrt() - 0.98).powi(2), ((seen + 1.0).sqrt() + 0.98).powi(2));
    [low.min(value * fewest / seen).max(0.0), high.max(value * most / seen)]
}

/// For a probability. One that was never seen, or never missed, gets the bound `unseen` instead of no width at all.
fn share_interval(value: f64, mut samples: Vec<f64>, unseen: f64) -> [f64; 2] {
    if value > 0.5 {
        // Shares that sum to 1 do so only up to rounding.
        let complement = |share: f64| if share > 1.0 - 1e-13 { 0.0 } else { 1.0 - share };
        samples.iter_mut().for_each(|sample| *sample = complement(*sample));
        let [low, high] = share_interval(complement(value), samples, unseen);
        return [1.0 - high, 1.0 - low];
    }
    let [low, high] = if value == 0.0 { [0.0, unseen] } else { positive_interval(value, &samples) };
    [low, high.min(1.0)]
}

/// The rule of three, on the number of independent looks at the queue that the run is worth.
fn unseen_bound(whole: &Counts, occupancies: &[f64]) -> f64 {
    let [low, high] = normal_interval(whole.occupancy.mean(), occupancies);
    let looks = variance(&whole.occupancy.shares()) / ((high - low) / (2.0 * T)).powi(2);
    // `min` ignores the NaN of a queue that never changes.
    (3.0 / looks.min(whole.arrivals as f64)).min(1.0)
}

fn successive_correlation(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let products: f64 = values.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).sum();
    products / values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
}
