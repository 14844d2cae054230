//! Descriptors of an arrival process: its rate, the tail and the autocorrelation function of its interarrival times,
//! and its index of dispersion. A fitted MAP gets them on the trace's grids, so that one can be drawn over the other.
//!
//! With x(n) for the nth interarrival time over the mean, less 1, the sample's squared coefficient of variation (scv) is
//! the mean of x(n)², and its autocorrelation at lag k is Σ x(n) x(n + k) / Σ x(n)².

use super::index_of_dispersion::{self, window_counts};
use super::{PAST_THE_END, Trace, rate_of};
use crate::markov::vector::{add_scaled, normalize, sum, tails};
use crate::markov::{CountingChain, Window};
use crate::traffic::{InterarrivalTimes, Map};
use serde::Serialize;
use std::ops::Range;

const MOST_LAGS: usize = 100;
const MOST_RATE_BINS: usize = 200;
const FEWEST_ARRIVALS_PER_BIN: usize = 10;
/// A smaller scv is only the rounding of equal interarrival times.
const LEAST_SCV: f64 = 1e-12;
/// The tail is found at 2^(step / 4) mean interarrival times, which starts at about a thousandth of one.
const TAIL_STEPS: Range<i32> = -40..100;
const TAIL_STEPS_PER_DOUBLING: f64 = 4.0;
/// A fit's tail is drawn down to the trace's last point divided by this. More would only squash the chart.
const TAIL_MARGIN: f64 = 100.0;

#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Curve {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Figures {
    pub rate: f64,
    /// The squared coefficient of variation of the interarrival times.
    pub scv: f64,
    /// Their autocorrelation at lag 1, which is undefined if they are all equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correlation: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Curves {
    pub measures: Figures,
    /// Arrivals per second, over time.
    pub rate: Curve,
    /// The probability that an interarrival time is longer than each time.
    pub gaps: Curve,
    /// The autocorrelation of the interarrival times, by lag.
    pub autocorrelation: Curve,
    /// The index of dispersion for counts, by the length of the window.
    pub dispersion: Curve,
}

struct SecondOrder {
    scv: f64,
    /// From lag 1 on. It is empty if the scv is 0.
    autocorrelation: Vec<f64>,
}

fn second_order(interarrivals: &[f64], lags: usize) -> SecondOrder {
    let rate = rate_of(interarrivals);
    let centred: Vec<f64> = interarrivals.iter().map(|time| time * rate - 1.0).collect();
    // Entry k is Σ x(n) x(n + k).
    let mut products = vec![0.0; lags.min(centred.len() - 1) + 1];
    for (n, &value) in centred.iter().enumerate() {
        add_scaled(&mut products, value, &centred[n..]);
    }
    let scv = products[0] / centred.len() as f64;
    if scv < LEAST_SCV {
        return SecondOrder { scv: 0.0, autocorrelation: Vec::new() };
    }
    SecondOrder { scv, autocorrelation: products[1..].iter().map(|product| product / products[0]).collect() }
}

pub fn figures(interarrivals: &[f64]) -> Figures {
    let SecondOrder { scv, autocorrelation } = second_order(interarrivals, 1);
    Figures { rate: rate_of(interarrivals), scv, correlation: autocorrelation.first().copied() }
}

fn by_lag(y: Vec<f64>) -> Curve {
    Curve { x: (1..=y.len()).map(|lag| lag as f64).collect(), y }
}

fn rate_over_time(trace: &Trace) -> Curve {
    let bins = (trace.interarrivals.len() / FEWEST_ARRIVALS_PER_BIN).clamp(1, MOST_RATE_BINS);
    let width = trace.duration() * PAST_THE_END / bins as f64;
    Curve {
        x: (0..bins).map(|bin| (bin as f64 + 0.5) * width).collect(),
        y: window_counts(trace, width, bins).iter().map(|&count| f64::from(count) / width).collect(),
    }
}

/// The empirical complementary distribution function of the interarrival times, as far as it is above 0.
fn sample_tail(trace: &Trace) -> Curve {
    let rate = trace.rate();
    let edges: Vec<f64> = TAIL_STEPS.map(|step| (f64::from(step) / TAIL_STEPS_PER_DOUBLING).exp2() / rate).collect();
    let mut histogram = vec![0.0; edges.len() + 1];
    for time in &trace.interarrivals {
        histogram[edges.partition_point(|edge| edge < time)] += 1.0;
    }
    normalize(&mut histogram);
    let beyond_edges = tails(&histogram).split_off(1);
    let (x, y) = edges.into_iter().zip(beyond_edges).filter(|(_, tail)| *tail > 0.0).unzip();
    Curve { x, y }
}

pub fn of_trace(trace: &Trace) -> Curves {
    // Estimates at lags past a quarter of the sample are mostly noise.
    let lags = MOST_LAGS.min(trace.interarrivals.len() / 4 + 1);
    Curves {
        measures: trace.written,
        rate: rate_over_time(trace),
        gaps: sample_tail(trace),
        autocorrelation: by_lag(second_order(&trace.interarrivals, lags).autocorrelation),
        dispersion: index_of_dispersion::of_trace(trace),
    }
}

/// P(X > t) = φ exp(D0 t) e at the times of `sample`, where φ is the phase distribution just after an arrival.
fn process_tail(process: &Map, sample: &Curve) -> Curve {
    let times = InterarrivalTimes { d0: &process.d0, d1: &process.d1, stationary: &process.stationary, slotted: false };
    let after_arrival = times.start();
    // Its matrix for a count of 0 is exp(D0 t).
    let counting = CountingChain::new(&process.d0, &process.d1, Window { cap: 1, low_floor: 0.0, high_floor: 1e-20 });
    let point = |&time: &f64| (time, sum(&counting.at(time).matrices()[0].vec_mat(&after_arrival)));
    let least = sample.y.last().map_or(0.0, |last| last / TAIL_MARGIN);
    let (x, y) = sample.x.iter().map(point).take_while(|&(_, tail)| tail > least).unzip();
    Curve { x, y }
}

/// The curves of `process`, on the grids of `sample`.
pub fn of_process(process: &Map, sample: &Curves) -> Curves {
    let moments = process.interarrival_moments(sample.autocorrelation.x.len().max(1));
    let windows = &sample.dispersion.x;
    let dispersion = windows.iter().map(|&window| index_of_dispersion::of_process(process, window)).collect();
    Curves {
        measures: Figures { rate: process.rate(), scv: moments.scv, correlation: moments.correlation() },
        rate: Curve { x: sample.rate.x.clone(), y: vec![process.rate(); sample.rate.x.len()] },
        gaps: process_tail(process, &sample.gaps),
        autocorrelation: by_lag(moments.autocorrelation.into_iter().skip(1).collect()),
        dispersion: Curve { x: windows.clone(), y: dispersion },
    }
}
