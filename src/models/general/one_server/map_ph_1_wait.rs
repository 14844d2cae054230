//! The waiting time distribution of MAP/PH/1/K, from the phase-type renewal process of service completions.
//!
//! An arrival that finds n in the system waits until n services have ended. So P(wait ≤ t) is the sum over j of the
//! probability that a server which never rests ends j services by t, times the probability of finding at most j, both
//! by the service phase found. The wait is thus itself of phase type (Neuts, Matrix-Geometric Solutions in Stochastic
//! Models, 1981). The counts are kept for times that double, as in scaling and squaring, and any t is a sum of those.

use crate::markov::vector::{SMALLEST, add_scaled, dot, normalize, sum};
use crate::markov::{CountingChain, Counts, Matrix, Window};
use crate::models::general::General;
use crate::models::general::cost::wait_times;
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;
use crate::traffic::{Map, PhaseType};

/// Counts of services that are rarer than this do not show in a wait.
const FLOOR: f64 = 1e-20;
/// A distribution function that has come this near 1 is followed no further.
const CDF_ROUNDING: f64 = 1e-15;
/// A quantile is found to this relative accuracy, in at most this many halvings.
const QUANTILE_TOLERANCE: f64 = 1e-11;
const MOST_HALVINGS: usize = 200;

/// The count of services is kept over this many standard deviations, or the second number in overload, and a margin.
const WINDOW_DEVIATIONS: f64 = 20.0;
const OVERLOAD_WINDOW_DEVIATIONS: f64 = 48.0;
const WINDOW_MARGIN: f64 = 30.0;
/// The doublings that are as costly as the last one, unless the service is stiff, and the other counts that are held.
const FULL_DOUBLINGS: f64 = 4.0;
const OTHER_COUNTS: f64 = 20.0;
/// The products of blocks that uniformization takes before the doubling starts.
const UNIFORMIZED_PRODUCTS: f64 = 3000.0;
/// The steps from time to time that the percentiles take.
const PERCENTILE_STEPS: f64 = 50.0;
/// About this many times are asked for. Each leaves a remainder, which is uniformized in this many sparse products.
const REMAINDERS: f64 = 300.0;
const PRODUCTS_PER_REMAINDER: f64 = 1200.0;

pub fn cost(model: &General, arrivals: &Map, service: &PhaseType, capacity: usize) -> Cost {
    let (mean, variance) = service.mean_and_variance();
    let phases = service.phases() as f64;
    // The 99.9th percentile lies about a fifth of the way along a queue that is truncated where its tail is 1e-17.
    let services = if model.capacity.is_some() { capacity } else { capacity / 4 } as f64;
    let deviations = if arrivals.rate() * mean > 1.0 { OVERLOAD_WINDOW_DEVIATIONS } else { WINDOW_DEVIATIONS };
    let width = (deviations * (services * variance / (mean * mean)).sqrt() + WINDOW_MARGIN).min(capacity as f64 + 1.0);
    let fastest = service.leaving().into_iter().fold(0.0, f64::max);
    let doublings = FULL_DOUBLINGS + (fastest * mean).log2().max(0.0);
    // Most times come early, when the counts have a fraction of their last width.
    let full_width_steps = (wait_times(model) / 4.0 + PERCENTILE_STEPS) / 16.0;
    Cost::of("/capacity")
        .holds("the counts of services over doubling times", (doublings + OTHER_COUNTS) * width * phases * phases)
        .holds("what arrivals find", 3.0 * capacity as f64 * phases)
        .does("doubling the counts", (doublings * width * width / 4.0 + UNIFORMIZED_PRODUCTS) * phases.powi(3))
        .does("stepping from time to time", full_width_steps * width * width * phases * phases)
        .does("the rest of each step", REMAINDERS * PRODUCTS_PER_REMAINDER * phases * phases)
}

/// The mean and the variance of the wait, by conditioning on the number and the service phase that an arrival finds.
fn moments(service: &PhaseType, found: &Matrix) -> (f64, f64) {
    let (service_mean, service_variance) = service.mean_and_variance();
    let (residual_means, residual_squares) = service.remaining();
    let mean_given = |present: usize, phase: usize| residual_means[phase] + (present - 1) as f64 * service_mean;
    let variance_given = |present: usize, phase: usize| {
        residual_squares[phase] - residual_means[phase].powi(2) + (present - 1) as f64 * service_variance
    };
    let sum_over_delayed = |value: &dyn Fn(usize, usize) -> f64| {
        let mut total = 0.0;
        for present in 1..found.rows() {
            for phase in 0..service.phases() {
                total += found[(present, phase)] * value(present, phase);
            }
        }
        total
    };
    let mean = sum_over_delayed(&mean_given);
    let squares_of_delayed = sum_over_delayed(&|present, phase| {
        variance_given(present, phase) + (mean_given(present, phase) - mean).powi(2)
    });
    (mean, sum(found.row(0)) * mean * mean + squares_of_delayed)
}

pub struct PhaseTypeWait {
    counting: CountingChain,
    /// Row `j` holds, by service phase, the probability that an accepted arrival finds at most `j`.
    finding_at_most: Matrix,
    /// Entry `i` holds the counts over `base_time * 2^i`. They are transposed, since only their row sums are needed.
    powers: Vec<Counts>,
    base_time: f64,
    /// The row sums of the counts at time 0.
    initial_counts: Counts,
    /// The latest time asked for, with the row sums of its counts. A later time goes on from there.
    latest_time: f64,
    latest_counts: Counts,
    mean: f64,
    variance: f64,
    service_mean: f64,
}

impl PhaseTypeWait {
    /// `found` is the rate of accepted arrivals that find each number (rows) and each service phase (columns).
    pub fn new(service: &PhaseType, mut found: Matrix) -> Self {
        normalize(found.entries_mut());
        let (mean, variance) = moments(service, &found);
        let served_at_once = sum(found.row(0));

        let mut finding_at_most = found;
        let mut running_sum = vec![0.0; service.phases()];
        for present in 0..finding_at_most.rows() {
            add_scaled(&mut running_sum, 1.0, finding_at_most.row(present));
            finding_at_most.row_mut(present).copy_from_slice(&running_sum);
        }
        // In overload a short wait is rare, and comes from a rare run of quick services.
        let high_floor = (FLOOR * served_at_once).max(SMALLEST);
        let window = Window { cap: finding_at_most.rows() - 1, low_floor: FLOOR, high_floor };
        let counting = CountingChain::new(&service.moves, &service.restarts(), window);
        let base_time = 1.0 / counting.rate;
        let initial_counts = Counts::none(&Matrix::from_fn(1, service.phases(), |_, _| 1.0), window);
        Self {
            powers: vec![counting.at(base_time).transposed()],
            counting,
            finding_at_most,
            base_time,
            latest_time: 0.0,
            latest_counts: initial_counts.clone(),
            initial_counts,
            mean,
            variance,
            service_mean: service.mean_and_variance().0,
        }
    }

    fn power(&mut self, index: usize) -> &Counts {
        while self.powers.len() <= index {
            let longest = self.powers[self.powers.len() - 1].clone();
            self.powers.push(longest.transposed().doubled().transposed());
        }
        &self.powers[index]
    }

    /// The counts when `time` more has passed.
    fn advanced(&mut self, counts: &Counts, mut time: f64) -> Counts {
        let mut counts = counts.clone();
        while time >= self.base_time {
            let index = (time / self.base_time).log2().floor().max(0.0);
            counts = counts.then(self.power(index as usize));
            time -= self.base_time * index.exp2();
        }
        if time > 0.0 { counts.then(&self.counting.at(time).transposed()) } else { counts }
    }

    /// The distribution function at the time that `counts` belong to.
    fn cdf_of(&self, counts: &Counts) -> f64 {
        counts.blocks().map(|(count, by_phase)| dot(by_phase, self.finding_at_most.row(count))).sum()
    }
}

impl WaitDistribution for PhaseTypeWait {
    fn cdf(&mut self, time: f64) -> f64 {
        if time < self.latest_time {
            self.latest_time = 0.0;
            self.latest_counts = self.initial_counts.clone();
        }
        // Long steps are taken in parts, so that a time far past every wait costs no more than the longest wait.
        loop {
            let from = self.latest_time;
            let counts = self.latest_counts.clone();
            let probability = self.cdf_of(&counts);
            if from == time || probability >= 1.0 - CDF_ROUNDING {
                return probability;
            }
            self.latest_time = time.min(2.0 * from + self.typical());
            self.latest_counts = self.advanced(&counts, self.latest_time - from);
            let has_served_all = self.latest_counts.blocks().all(|(count, _)| count + 1 == self.finding_at_most.rows());
            if has_served_all {
                return 1.0;
            }
        }
    }

    /// Descends through the doubling times, so that each bit of the answer costs one product.
    fn quantile(&mut self, share: f64) -> f64 {
        let mut time = 0.0;
        let mut counts = self.initial_counts.clone();
        if self.cdf_of(&counts) >= share {
            return 0.0;
        }
        let cantelli_bound = self.mean + (self.variance * share / (1.0 - share)).sqrt();
        let mut step = self.base_time;
        while 2.0 * step < cantelli_bound {
            let next = self.advanced(&counts, step);
            if self.cdf_of(&next) >= share {
                break;
            }
            step *= 2.0;
        }
        for _ in 0..MOST_HALVINGS {
            let next = self.advanced(&counts, step);
            if self.cdf_of(&next) < share {
                time += step;
                counts = next;
            }
            if step < QUANTILE_TOLERANCE * time {
                break;
            }
            step /= 2.0;
        }
        time + step
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        (self.mean, self.variance)
    }

    fn typical(&self) -> f64 {
        self.mean.max(self.service_mean)
    }
}
