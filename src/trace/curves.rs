//! The same descriptors for a trace and for a fitted process, on the same grids, so that one can be drawn over the other.

use super::{Trace, rate_of};
use crate::markov::vector::{add_scaled, dot, normalize, scale, sum, tails};
use crate::markov::{CountingChain, Matrix, Window};
use crate::traffic::{InterarrivalTimes, Map};
use serde::Serialize;

const LAGS: usize = 100;
const RATE_BINS: usize = 200;
/// The index of dispersion needs at least this many windows.
const LEAST_WINDOWS: f64 = 20.0;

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
    pub scv: f64,
    /// At lag 1. Even gaps have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correlation: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Curves {
    pub measures: Figures,
    /// Arrivals per second, over time.
    pub rate: Curve,
    /// The share of gaps longer than each time.
    pub gaps: Curve,
    pub autocorrelation: Curve,
    /// The variance of the arrivals in a window over their mean, by the window's length.
    pub dispersion: Curve,
}

/// The population scv, and the autocorrelation at lags from 1 to `lags`.
fn second_order(gaps: &[f64], lags: usize) -> (f64, Vec<f64>) {
    let rate = rate_of(gaps);
    let centred: Vec<f64> = gaps.iter().map(|gap| gap * rate - 1.0).collect();
    let mut products = vec![0.0; lags.min(centred.len() - 1) + 1];
    centred.iter().enumerate().for_each(|(index, &value)| add_scaled(&mut products, value, &centred[index..]));
    let scv = products[0] / centred.len() as f64;
    if scv < 1e-12 {
        (0.0, Vec::new())
    } else {
        (scv, products[1..].iter().map(|product| product / products[0]).collect())
    }
}

pub fn figures(gaps: &[f64]) -> Figures {
    let (scv, autocorrelation) = second_order(gaps, 1);
    Figures { rate: rate_of(gaps), scv, correlation: autocorrelation.first().copied() }
}

fn by_lag(y: Vec<f64>) -> Curve {
    Curve { x: (1..=y.len()).map(|lag| lag as f64).collect(), y }
}

fn times(trace: &Trace) -> impl Iterator<Item = f64> {
    trace.gaps.iter().scan(0.0, |time, gap| {
        *time += gap;
        Some(*time)
    })
}

/// Arrivals in each of `windows` windows of `width`.
fn counts(trace: &Trace, width: f64, windows: usize) -> Vec<u32> {
    let mut counts = vec![0; windows + 1];
    times(trace).for_each(|time| counts[((time / width) as usize).min(windows)] += 1);
    counts.pop();
    counts
}

pub fn of_trace(trace: &Trace) -> Curves {
    let (rate, duration) = (trace.rate(), trace.duration());
    let bins = (trace.gaps.len() / 10).clamp(1, RATE_BINS);
    let width = duration * (1.0 + 1e-9) / bins as f64;
    let rates = counts(trace, width, bins).iter().map(|&count| f64::from(count) / width).collect();

    // Four steps to a doubling, from a thousandth of the mean gap.
    let edges: Vec<f64> = (-40..100).map(|step| (f64::from(step) / 4.0).exp2() / rate).collect();
    let mut shares = vec![0.0; edges.len() + 1];
    trace.gaps.iter().for_each(|gap| shares[edges.partition_point(|edge| edge < gap)] += 1.0);
    normalize(&mut shares);
    let (x, y) = edges.into_iter().zip(tails(&shares).split_off(1)).filter(|(_, longer)| *longer > 0.0).unzip();

    let mut dispersion = Curve::default();
    let mut window = 0.5 / rate;
    let mut windowed = counts(trace, window, (duration / window) as usize);
    while windowed.len() as f64 >= LEAST_WINDOWS {
        let mean = windowed.iter().map(|&count| f64::from(count)).sum::<f64>() / windowed.len() as f64;
        dispersion.x.push(window);
        dispersion.y.push(
            windowed.iter().map(|&count| (f64::from(count) - mean).powi(2)).sum::<f64>()
                / windowed.len() as f64
                / mean.max(1e-9),
        );
        (windowed, window) = (windowed.as_chunks::<2>().0.iter().map(|pair| pair[0] + pair[1]).collect(), 2.0 * window);
    }
    let (_, autocorrelation) = second_order(&trace.gaps, LAGS.min(trace.gaps.len() / 4 + 1));
    Curves {
        measures: trace.written,
        rate: Curve { x: (0..bins).map(|bin| (bin as f64 + 0.5) * width).collect(), y: rates },
        gaps: Curve { x, y },
        autocorrelation: by_lag(autocorrelation),
        dispersion,
    }
}

/// The curves of `process`, on the grids of `like`.
pub fn of_process(process: &Map, like: &Curves) -> Curves {
    let moments = process.gap_moments(like.autocorrelation.x.len().max(1));
    let start =
        InterarrivalTimes { d0: &process.d0, d1: &process.d1, stationary: &process.stationary, slotted: false }.start();
    let counting = CountingChain::new(&process.d0, &process.d1, Window { cap: 1, low_floor: 0.0, high_floor: 1e-20 });
    let longer = like.gaps.x.iter().map(|&time| sum(&counting.at(time).matrices()[0].vec_mat(&start)));
    // A tail far below the trace's would only squash the chart.
    let least = like.gaps.y.last().map_or(0.0, |last| last / 100.0);
    let (x, y) = like.gaps.x.iter().copied().zip(longer).take_while(|point| point.1 > least).unzip();
    Curves {
        measures: Figures { rate: process.rate(), scv: moments.scv, correlation: moments.correlation() },
        rate: Curve { x: like.rate.x.clone(), y: vec![process.rate(); like.rate.x.len()] },
        gaps: Curve { x, y },
        autocorrelation: by_lag(moments.autocorrelation.into_iter().skip(1).collect()),
        dispersion: Curve {
            x: like.dispersion.x.clone(),
            y: like.dispersion.x.iter().map(|&window| dispersion(process, window)).collect(),
        },
    }
}

/// Var N(t) = λt + 2 ∫ (t - u) π D1 exp(Qu) (D1 e - λ) du, with the integrals built by doubling from a tiny step.
fn dispersion(process: &Map, window: f64) -> f64 {
    let (phases, rate) = (process.phases(), process.rate());
    let doublings = (1e7 * window * process.fastest()).log2().ceil().max(0.0);
    let mut step = window / doublings.exp2();
    let mut moves = Matrix::from_fn(phases, phases, |from, to| {
        if from == to { 0.0 } else { step * (process.d0[(from, to)] + process.d1[(from, to)]) }
    });
    (0..phases).for_each(|phase| moves[(phase, phase)] = 1.0 - sum(moves.row(phase)));
    let mut once: Vec<f64> = process.rates.iter().map(|own| step * (own - rate)).collect();
    let mut twice = once.clone();
    scale(&mut twice, step / 2.0);
    for _ in 0..doublings as u32 {
        let (later_once, later_twice) = (moves.mat_vec(&once), moves.mat_vec(&twice));
        add_scaled(&mut twice, step, &once);
        add_scaled(&mut twice, 1.0, &later_twice);
        add_scaled(&mut once, 1.0, &later_once);
        moves = moves.times(&moves);
        moves.normalize_rows();
        step *= 2.0;
    }
    1.0 + 2.0 * dot(&process.d1.vec_mat(&process.stationary), &twice) / (rate * window)
}
