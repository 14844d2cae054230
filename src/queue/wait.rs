//! Waits in continuous time: the `wait_at` field, and `wait_cdf` with its percentiles.

use super::{Measure, Plot, Report};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit};
use crate::progress;
use crate::text::significant;

const MOST_TIMES: usize = 2000;
/// The least number of steps in a default grid. It has up to two and a half times as many.
const GRID_STEPS: f64 = 60.0;

pub fn field() -> Field {
    Field::new("wait_at", "Wait times", Kind::Numbers(Number::real(0.0, 1e30)))
        .unit(Unit::Time)
        .help("The times at which to give the chance of waiting no longer.")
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
        "mean_wait",
        "Mean wait",
        "Wq",
        Unit::Time,
        "The time in the queue of those accepted, service excluded.",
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
    let most = longest / GRID_STEPS;
    let power = 10_f64.powf(most.log10().floor());
    let step = [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&step| step <= most).unwrap_or(power);
    (0..=(1.1 * longest / step).ceil().min(500.0) as u32)
        .map(|index| significant(f64::from(index) * step, 12).parse().unwrap_or(0.0))
        .collect()
}

/// The law of the wait of an accepted arrival.
pub trait WaitLaw {
    /// `P(wait <= time)`.
    fn cdf(&mut self, time: f64) -> f64;

    fn mean_and_variance(&self) -> (f64, f64);

    /// A time of the order of the waits of those who do wait.
    fn typical(&self) -> f64;

    /// The least time by which `share` have ended their wait.
    fn quantile(&mut self, share: f64) -> f64 {
        if self.cdf(0.0) >= share {
            return 0.0;
        }
        let (mut low, mut high) = (0.0, self.typical());
        while high < 1e100 && self.cdf(high) < share {
            (low, high) = (high, 2.0 * high);
        }
        for _ in 0..200 {
            let middle = f64::midpoint(low, high);
            if self.cdf(middle) < share {
                low = middle
            } else {
                high = middle
            }
            if high - low < 1e-11 * high {
                break;
            }
        }
        high
    }
}

/// Adds `wait_cdf`, its times, the variance and the percentiles.
pub fn report(report: &mut Report, law: &mut dyn WaitLaw, wait_at: Option<&[f64]>) {
    let (_, variance) = law.mean_and_variance();
    report.set_spread("wait", variance, |beyond| law.quantile(1.0 - beyond));
    let longest = report.measure("wait_p999").filter(|&longest| longest > 0.0).unwrap_or(3.0 * law.typical());
    let times = wait_at.map_or_else(|| grid(longest), <[f64]>::to_vec);
    let at = |(index, &time): (usize, &f64)| {
        progress::report(index as f64 / times.len() as f64);
        law.cdf(time).clamp(0.0, 1.0)
    };
    report.set_distribution("wait_cdf", times.iter().enumerate().map(at).collect());
    report.series.insert("wait_at".into(), times);
}
