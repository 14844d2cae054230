//! The method of batch means: 95% confidence intervals from one long run.
//!
//! After a warm-up, the run is cut into `n` batches of equally many arrivals. Long batches are nearly independent even
//! though successive customers are not, so an estimate has the interval `value ± t s / √n`, where `s` is the standard
//! deviation of the batches' estimates and `t` is Student's quantile.
//! Source: A. M. Law, Simulation Modeling and Analysis, chapter 9.
//!
//! Two additions for rare events are this project's own. An event that few batches saw gets Poisson limits, and one
//! that none saw gets the rule of three on the run's effective sample size.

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
/// These batches are played first and thrown away, while the queue forgets its empty start.
const WARM_UP_BATCHES: u64 = 4;
/// Student's t at 97.5% for 31 degrees of freedom.
const STUDENT_T: f64 = 2.0395;
/// An event seen in fewer batches than this is too rare for a normal interval.
const FEWEST_FOR_NORMAL: usize = 10;
/// The square root of a Poisson count has a standard deviation of about 1/2, so its 95% limits are 1.96 / 2 away.
const ROOT_HALF_WIDTH: f64 = 0.98;
/// A higher lag-1 correlation of the batch means shows that the batches are too short to be independent.
const MOST_CORRELATION: f64 = 0.45;
/// A source can be silent far longer than its mean rate suggests, and the run must end all the same. So a batch stops
/// after this many times its expected steps, plus `SPARE_STEPS`.
const STEP_ALLOWANCE: f64 = 20.0;
const SPARE_STEPS: u64 = 100_000;

pub fn run_cost(simulator: &dyn Simulation, arrivals: u64) -> Cost {
    let steps = simulator.steps_per_arrival() * arrivals as f64 * (BATCHES + WARM_UP_BATCHES) as f64 / BATCHES as f64;
    Cost::of("arrivals").does("playing the steps", steps * simulator.work_per_step()).or_else("use the exact solution")
}

/// Simulates `arrivals` arrivals after the warm-up. `measures` tells which results are probabilities.
pub fn run(
    simulator: &mut dyn Simulation,
    random: &mut Random,
    arrivals: u64,
    measures: &[Measure],
    can_lose: bool,
) -> Result<Report> {
    play_batches(simulator, random, arrivals.div_ceil(BATCHES))?;
    let mut estimates = simulator.estimates();
    let (whole, mut report) = estimates.remove(0);
    let (mean_occupancies, batches): (Vec<f64>, Vec<Report>) =
        estimates.into_iter().map(|(counts, report)| (counts.occupancy.mean(), report)).unzip();
    let unseen_bound = rule_of_three(whole, &mean_occupancies);
    add_intervals(&mut report, &batches, unseen_bound, measures);
    if can_lose && report.measure(names::LOSS) == Some(0.0) {
        report.warn(format!(
            "No loss was seen in {} arrivals. Allowing for their correlation, it is below about {} at 95% confidence.",
            whole.arrivals,
            significant(unseen_bound, 2)
        ));
    }
    if whole.arrivals < arrivals || lag_1_correlation(&mean_occupancies) > MOST_CORRELATION {
        report.warn("The run is short for how slowly this queue changes, so its intervals may be too narrow. Simulate more arrivals.");
    }
    Ok(report)
}

fn play_batches(simulator: &mut dyn Simulation, random: &mut Random, batch_size: u64) -> Result<()> {
    let most_steps = (STEP_ALLOWANCE * simulator.steps_per_arrival() * batch_size as f64) as u64 + SPARE_STEPS;
    for batch in 0..WARM_UP_BATCHES + BATCHES {
        progress::report(batch as f64 / (WARM_UP_BATCHES + BATCHES) as f64);
        simulator.play(random, batch_size, most_steps)?;
        if batch < WARM_UP_BATCHES {
            simulator.discard_batch();
        } else {
            simulator.keep_batch();
        }
    }
    Ok(())
}

/// Gives an interval to each measure, and to each entry of each distribution.
fn add_intervals(report: &mut Report, batches: &[Report], unseen_bound: f64, measures: &[Measure]) {
    for (name, &value) in &report.measures {
        let samples: Vec<f64> = batches.iter().filter_map(|batch| batch.measure(name)).collect();
        let is_probability = measures.iter().any(|measure| measure.name == *name && measure.is_share);
        let can_be_negative = name.contains("correlation") || samples.iter().any(|&sample| sample < 0.0);
        let interval = if is_probability {
            probability_interval(value, samples, unseen_bound)
        } else if can_be_negative {
            normal_interval(value, &samples)
        } else {
            non_negative_interval(value, &samples)
        };
        report.intervals.insert(name.clone(), interval);
    }
    for (name, values) in &report.distributions {
        let by_batch: Vec<&[f64]> = batches.iter().filter_map(|batch| batch.distribution(name)).collect();
        let interval = |(index, &value): (usize, &f64)| {
            let samples: Vec<f64> = by_batch.iter().map(|list| list.get(index).copied().unwrap_or(0.0)).collect();
            probability_interval(value, samples, unseen_bound)
        };
        report.bands.insert(name.clone(), values.iter().enumerate().map(interval).collect());
    }
}

/// The interval is centred on the whole run's estimate `value`, which is less biased than the mean of the batches.
fn normal_interval(value: f64, samples: &[f64]) -> [f64; 2] {
    let count = samples.len() as f64;
    let squares: f64 = samples.iter().map(|sample| (sample - value).powi(2)).sum();
    let half_width = if count < 2.0 { value.abs() } else { STUDENT_T * (squares / (count - 1.0) / count).sqrt() };
    [value - half_width, value + half_width]
}

/// If few batches have a value above 0, the normal interval is widened to the Poisson limits on their number.
fn non_negative_interval(value: f64, samples: &[f64]) -> [f64; 2] {
    let [low, high] = normal_interval(value, samples);
    let seen = samples.iter().filter(|&&sample| sample > 0.0).count();
    if seen == 0 || seen >= FEWEST_FOR_NORMAL {
        return [low.max(0.0), high];
    }
    let seen = seen as f64;
    let fewest = (seen.sqrt() - ROOT_HALF_WIDTH).powi(2);
    let most = ((seen + 1.0).sqrt() + ROOT_HALF_WIDTH).powi(2);
    [low.min(value * fewest / seen).max(0.0), high.max(value * most / seen)]
}

/// An event that never happened, or always did, gets an interval of width `unseen_bound` instead of none.
fn probability_interval(value: f64, mut samples: Vec<f64>, unseen_bound: f64) -> [f64; 2] {
    /// Shares that should sum to 1 do so only to within this.
    const ROUNDING: f64 = 1e-13;
    if value > 0.5 {
        // The rare event is the complement.
        let complement = |share: f64| if share > 1.0 - ROUNDING { 0.0 } else { 1.0 - share };
        samples.iter_mut().for_each(|sample| *sample = complement(*sample));
        let [low, high] = probability_interval(complement(value), samples, unseen_bound);
        return [1.0 - high, 1.0 - low];
    }
    let [low, high] = if value == 0.0 { [0.0, unseen_bound] } else { non_negative_interval(value, &samples) };
    [low, high.min(1.0)]
}

/// An event that was not seen in `n` independent trials has a probability below `3 / n`, at 95% confidence.
///
/// Here `n` is the effective sample size: the variance of the occupancy over the squared standard error of its mean.
fn rule_of_three(whole: &Counts, mean_occupancies: &[f64]) -> f64 {
    let [low, high] = normal_interval(whole.occupancy.mean(), mean_occupancies);
    let standard_error = (high - low) / (2.0 * STUDENT_T);
    let effective_size = variance(&whole.occupancy.shares()) / standard_error.powi(2);
    // `min` ignores the NaN of a queue that never changes.
    (3.0 / effective_size.min(whole.arrivals as f64)).min(1.0)
}

fn lag_1_correlation(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let products: f64 = values.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).sum();
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    products / squares
}
