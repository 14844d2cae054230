//! Waiting-time distributions in continuous time: the `wait_at` field, and `wait_cdf` with its percentiles.

use super::{Measure, Plot, Report};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit};
use crate::progress;
use crate::queue::names;
use crate::text::{rounded, significant};

const MOST_TIMES: usize = 2000;
/// The least number of steps in a default grid. It has up to two and a half times as many.
const GRID_STEPS: f64 = 60.0;
const MOST_GRID_STEPS: f64 = 500.0;
/// If hardly anyone waits, the default grid covers this many typical waits.
pub(super) const TYPICAL_WAITS_LISTED: f64 = 3.0;
/// A distribution with a larger absolute error gets a warning.
const PROMISED_ERROR: f64 = 1e-8;

pub fn field() -> Field {
    Field::new("wait_at", "Wait times", Kind::Numbers(Number::real(0.0, 1e30)))
        .unit(Unit::Time)
        .help("The times at which to give P(wait ≤ t), the waiting-time distribution.")
        .initial("[0, 1, 2, 5, 10]")
        .optional("automatic")
        .advanced()
}

pub fn read(node: &Node) -> Result<Option<Vec<f64>>> {
    match node.get("wait_at").map(|times| times.numbers()) {
        Some(times) if times.len() > MOST_TIMES => {
            Err(node.at("wait_at").error(format!("has {} times, but at most {MOST_TIMES} are allowed", times.len())))
        }
        times => Ok(times),
    }
}

pub fn mean_measure() -> Measure {
    Measure::new(
        names::MEAN_WAIT,
        "Mean wait",
        "Wq",
        Unit::Time,
        "The time in the queue, service excluded, over all who are accepted, even if they later abandon.",
    )
}

pub fn plot() -> Plot {
    Plot {
        x_series: Some("wait_at"),
        x_is_whole: false,
        ..Plot::mass("Wait", "Wait t", Unit::Time, &[("wait_cdf", "Wait")]).curve("P(wait ≤ t)")
    }
}

/// Round times from 0 to a little past `longest`.
pub fn grid(longest: f64) -> Vec<f64> {
    let longest_step = longest / GRID_STEPS;
    let power = 10_f64.powf(longest_step.log10().floor());
    let step = [5.0 * power, 2.0 * power].into_iter().find(|&step| step <= longest_step).unwrap_or(power);
    let steps = (1.1 * longest / step).ceil().min(MOST_GRID_STEPS) as u32;
    // Twelve digits turn 0.30000000000000004 into 0.3.
    (0..=steps).map(|index| rounded(f64::from(index) * step, 12)).collect()
}

/// The distribution of the wait of an accepted arrival.
pub trait WaitDistribution {
    /// `P(wait <= time)`.
    fn cdf(&mut self, time: f64) -> f64;

    /// `P(wait <= time)` and `P(wait > time)`. Override it to keep the relative accuracy of a small tail.
    fn split(&mut self, time: f64) -> (f64, f64) {
        let in_time = self.cdf(time);
        (in_time, 1.0 - in_time)
    }

    /// The largest absolute error of the probabilities given so far, if that is more than rounding.
    fn error_bound(&self) -> f64 {
        0.0
    }

    fn mean_and_variance(&self) -> (f64, f64);

    /// A time of the order of the waits of those who do wait.
    fn typical(&self) -> f64;

    /// The least time by which `share` have ended their wait.
    fn quantile(&mut self, share: f64) -> f64 {
        bisect(self.typical(), share, &mut |time| self.cdf(time))
    }
}

/// The least time at which `cdf` reaches `share`. It is bracketed by doubling from `typical`, and found by bisection.
pub fn bisect(typical: f64, share: f64, cdf: &mut dyn FnMut(f64) -> f64) -> f64 {
    /// The doubling stops here, in case `cdf` never reaches `share`.
    const LONGEST: f64 = 1e100;
    const MOST_HALVINGS: usize = 200;
    const RELATIVE_TOLERANCE: f64 = 1e-11;
    if cdf(0.0) >= share {
        return 0.0;
    }
    let mut low = 0.0;
    let mut high = typical;
    while high < LONGEST && cdf(high) < share {
        low = high;
        high *= 2.0;
    }
    for _ in 0..MOST_HALVINGS {
        let middle = f64::midpoint(low, high);
        if cdf(middle) < share {
            low = middle;
        } else {
            high = middle;
        }
        if high - low < RELATIVE_TOLERANCE * high {
            break;
        }
    }
    high
}

/// Adds `wait_cdf`, its times, the variance and the percentiles.
pub fn report(report: &mut Report, distribution: &mut dyn WaitDistribution, wait_at: Option<&[f64]>) {
    report_all(report, &mut [(names::WAIT.into(), distribution)], wait_at);
}

/// Does what [`report`] does for several waits, each under its name, at one list of times.
pub fn report_all(
    report: &mut Report,
    distributions: &mut [(String, &mut dyn WaitDistribution)],
    wait_at: Option<&[f64]>,
) {
    let mut longest: f64 = 0.0;
    for (name, distribution) in distributions.iter_mut() {
        let (_, variance) = distribution.mean_and_variance();
        report.set_spread(name, variance, |beyond| distribution.quantile(1.0 - beyond));
        let p999 = report.measure(&format!("{name}_p999")).filter(|&time| time > 0.0);
        longest = longest.max(p999.unwrap_or(TYPICAL_WAITS_LISTED * distribution.typical()));
    }
    let times = wait_at.map_or_else(|| grid(longest), <[f64]>::to_vec);
    for (name, distribution) in distributions.iter_mut() {
        let at = |(index, &time): (usize, &f64)| {
            progress::report(index as f64 / times.len() as f64);
            distribution.cdf(time).clamp(0.0, 1.0)
        };
        report.set_distribution(&format!("{name}_cdf"), times.iter().enumerate().map(at).collect());
    }
    report.series.insert("wait_at".into(), times);
    let error_bound = distributions.iter().map(|(_, distribution)| distribution.error_bound()).fold(0.0, f64::max);
    if error_bound > PROMISED_ERROR {
        report.warn(format!(
            "The wait's distribution has sharp corners, and near them it is right only to about {}.",
            significant(error_bound, 1)
        ));
    }
}
