//! State aggregation (approximate lumping) of a hop's departure process into an MMBP with a few dozen phases.
//!
//! The states are the single ticks of the process's spans (`departure_process.rs`). Each gets a vector of features: the
//! expected number of tagged departures over the next 1, 2, 4, ... slots, and the backlog behind it. Ticks with and
//! without a departure start in separate clusters. Divisive clustering then keeps splitting the cluster with the
//! largest weighted sum of squares, at the mean of the feature that varies most.
//!
//! Each cluster becomes a phase. With π the stationary distribution of the ticks, its transition probabilities are
//!
//! ```text
//! P(I, J) = Σ π(i) p(i, j) / Σ π(i), over i in I and j in J,
//! ```
//!
//! which keeps the departure rate exactly. That is the usual aggregation of a Markov chain by its stationary weights.
//! The choice of features is this project's own.

use super::departure_process::DepartureProcess;
use crate::markov::Matrix;
use crate::markov::vector::{normalize, sum};
use crate::traffic::Mmbp;

/// The features of a tick: one for each look-ahead horizon, and last the backlog.
pub const FEATURES: usize = 12;
const BACKLOG: usize = FEATURES - 1;
/// Telling backlogs apart preserves the variance of the delay. A larger scale would spend phases that the loss needs.
const BACKLOG_SCALE: f64 = 0.04;
/// The count over h slots is scaled by h to this power, so long horizons keep most of their larger spread. On random
/// paths that gave the best delays.
const HORIZON_EXPONENT: f64 = -0.25;
/// Weights are `f32`, and must not underflow to zero.
const LEAST_WEIGHT: f32 = 1e-30;

/// One tick of a span. There can be millions, so the fields are narrow.
struct Tick {
    span: u32,
    /// The ticks of the span that come before this one.
    age: u32,
    /// Its stationary probability.
    weight: f32,
    features: [f32; FEATURES],
}

impl Tick {
    fn has_departure(&self, process: &DepartureProcess) -> bool {
        self.age == 0 && process.tagged_spans().contains(&(self.span as usize))
    }
}

pub struct Aggregated {
    pub stream: Mmbp,
    /// The phase in which each span begins.
    pub phase_of_span: Vec<usize>,
    /// For each phase, the mean unfinished work at all hops so far.
    pub backlogs: Vec<f64>,
}

/// `backlog_of` gives the unfinished work during a span, at this hop and those before it.
pub fn aggregate(
    process: &DepartureProcess,
    backlog_of: &dyn Fn(usize) -> f64,
    most_phases: usize,
    horizon: usize,
) -> Aggregated {
    let mut ticks = recurrent_ticks(process, backlog_of);
    set_look_ahead_features(&mut ticks, process, horizon);
    let clusters = divide(&mut ticks, process, most_phases);

    // Each span has N entries, of which an empty one uses only the first.
    let slots = process.service_slots();
    let mut phase_of_tick = vec![0; process.rates.len() * slots];
    for (phase, cluster) in clusters.iter().enumerate() {
        for tick in cluster.ticks.iter() {
            phase_of_tick[tick.span as usize * slots + tick.age as usize] = phase;
        }
    }
    let phase_of_span: Vec<usize> = phase_of_tick.iter().copied().step_by(slots).collect();

    let mut transition = flows_between_phases(process, &phase_of_tick, &phase_of_span, clusters.len());
    let mut stationary = transition.row_sums();
    normalize(&mut stationary);
    transition.normalize_rows();
    let arrival = clusters.iter().map(|cluster| f64::from(cluster.ticks[0].has_departure(process))).collect();
    let backlogs = clusters.iter().map(|cluster| cluster.centroid[BACKLOG] / BACKLOG_SCALE).collect();
    Aggregated { stream: Mmbp { transition, arrival, stationary }, phase_of_span, backlogs }
}

/// The ticks of all spans that occur, with only the backlog feature set.
fn recurrent_ticks(process: &DepartureProcess, backlog_of: &dyn Fn(usize) -> f64) -> Vec<Tick> {
    let mut ticks = Vec::new();
    for (span, &rate) in process.rates.iter().enumerate() {
        if rate > 0.0 {
            let weight = (rate as f32).max(LEAST_WEIGHT);
            let mut features = [0.0; FEATURES];
            features[BACKLOG] = (BACKLOG_SCALE * backlog_of(span)) as f32;
            ticks.extend((0..process.ticks(span) as u32).map(|age| Tick { span: span as u32, age, weight, features }));
        }
    }
    ticks
}

fn set_look_ahead_features(ticks: &mut [Tick], process: &DepartureProcess, longest_horizon: usize) {
    let slots = process.service_slots();
    process.look_ahead(longest_horizon, |after_span, expected_departures| {
        // The horizons halve from the longest, so a very long one leaves no features for the shortest.
        for feature in 0..BACKLOG {
            let horizon = longest_horizon >> feature;
            if !(after_span..after_span + slots).contains(&horizon) {
                continue;
            }
            let scale = (horizon as f64).powf(HORIZON_EXPONENT);
            for tick in ticks.iter_mut() {
                let left_in_span = process.ticks(tick.span as usize) - 1 - tick.age as usize;
                if left_in_span + after_span == horizon {
                    tick.features[feature] = (scale * expected_departures[tick.span as usize]) as f32;
                }
            }
        }
    });
}

/// Divisive clustering, which reorders `ticks` so that each cluster is a slice.
fn divide<'a>(ticks: &'a mut [Tick], process: &DepartureProcess, most_clusters: usize) -> Vec<Cluster<'a>> {
    let (departing, others) = partition(ticks, |tick| tick.has_departure(process));
    let mut clusters: Vec<Cluster> =
        [departing, others].into_iter().filter(|part| !part.is_empty()).map(Cluster::new).collect();
    while clusters.len() < most_clusters {
        let widest = (0..clusters.len()).max_by(|&a, &b| clusters[a].squares.total_cmp(&clusters[b].squares));
        let Some(widest) = widest.filter(|&index| clusters[index].squares > 0.0) else { break };
        let halves = clusters.swap_remove(widest).split();
        clusters.extend(halves);
    }
    clusters
}

/// The stationary rate of transitions from each phase to each other.
fn flows_between_phases(
    process: &DepartureProcess,
    phase_of_tick: &[usize],
    phase_of_span: &[usize],
    phases: usize,
) -> Matrix {
    let slots = process.service_slots();
    let mut flows = Matrix::zeros(phases, phases);
    // Within a span, each tick leads to the next.
    for (span, &rate) in process.rates.iter().enumerate() {
        for pair in phase_of_tick[span * slots..][..process.ticks(span)].windows(2) {
            flows[(pair[0], pair[1])] += rate;
        }
    }
    // The last tick of a span leads to the first tick of the next span.
    for to in 0..phases {
        let begins_there: Vec<f64> = phase_of_span.iter().map(|&phase| f64::from(phase == to)).collect();
        for (span, probability) in process.expect_at_next_span(&begins_there).into_iter().enumerate() {
            let from = phase_of_tick[span * slots + process.ticks(span) - 1];
            flows[(from, to)] += process.rates[span] * probability;
        }
    }
    flows
}

/// Splits `ticks` in place into those for which `goes_first` holds, and the others.
fn partition(ticks: &mut [Tick], goes_first: impl Fn(&Tick) -> bool) -> (&mut [Tick], &mut [Tick]) {
    let mut count = 0;
    for index in 0..ticks.len() {
        if goes_first(&ticks[index]) {
            ticks.swap(count, index);
            count += 1;
        }
    }
    ticks.split_at_mut(count)
}

struct Cluster<'a> {
    ticks: &'a mut [Tick],
    centroid: [f64; FEATURES],
    /// The weighted sum of squares about the centroid, by feature and in total.
    squares_by_feature: [f64; FEATURES],
    squares: f64,
}

/// For each feature, the weighted sum over `ticks` of `term(feature, value)`.
fn weighted_sums(ticks: &[Tick], term: &dyn Fn(usize, f64) -> f64) -> [f64; FEATURES] {
    let mut sums = [0.0; FEATURES];
    for tick in ticks {
        for (feature, sum) in sums.iter_mut().enumerate() {
            *sum += f64::from(tick.weight) * term(feature, tick.features[feature].into());
        }
    }
    sums
}

impl<'a> Cluster<'a> {
    fn new(ticks: &'a mut [Tick]) -> Self {
        let total_weight: f64 = ticks.iter().map(|tick| f64::from(tick.weight)).sum();
        let centroid = weighted_sums(ticks, &|_, value| value).map(|sum| sum / total_weight);
        let squares_by_feature = weighted_sums(ticks, &|feature, value| (value - centroid[feature]).powi(2));
        Self { ticks, centroid, squares_by_feature, squares: sum(&squares_by_feature) }
    }

    /// Splits the cluster at the mean of the feature that varies most. If all its ticks fall on one side, only rounding
    /// tells them apart, and the cluster stays whole for good.
    fn split(self) -> Vec<Self> {
        let squares = &self.squares_by_feature;
        let feature = (0..FEATURES).max_by(|&a, &b| squares[a].total_cmp(&squares[b])).unwrap_or(0);
        let is_low = |tick: &Tick| f64::from(tick.features[feature]) < self.centroid[feature];
        if self.ticks.iter().all(is_low) || !self.ticks.iter().any(is_low) {
            return vec![Self { squares: 0.0, ..self }];
        }
        let (low, high) = partition(self.ticks, is_low);
        vec![Self::new(low), Self::new(high)]
    }
}
