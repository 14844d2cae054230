//! The wait with phase-type service. An arrival that finds `n` waits until `n` services end, so the distribution follows from
//! the counts of a server that never rests. They are kept for times that double, and any time is a sum of those.

use super::MapQueue;
use crate::markov::vector::{SMALLEST, add_scaled, dot, normalize, sum};
use crate::markov::{CountingChain, Counts, Matrix, Window};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;
use crate::traffic::PhaseType;

pub fn cost(queue: &MapQueue, service: &PhaseType, places: usize, times: f64) -> Cost {
    let ((mean, variance), phases) = (service.mean_and_variance(), service.phases() as f64);
    // The 99.9th percentile lies about a fifth of the way along a queue that is cut where its tail is 1e-17.
    let services = queue.capacity.map_or(places / 4, |_| places) as f64;
    let spread = if queue.arrivals.rate() * mean > 1.0 { 48.0 } else { 20.0 };
    let width = (spread * (services * variance / (mean * mean)).sqrt() + 30.0).min(places as f64 + 1.0);
    let stiffness = (service.leaving().into_iter().fold(0.0, f64::max) * mean).log2().max(0.0);
    let doublings = 4.0 + stiffness;
    Cost::of("/capacity")
        .holds("the counts of services over doubling times", (doublings + 20.0) * width * phases * phases)
        .holds("what arrivals find", 3.0 * places as f64 * phases)
        .does("doubling the counts", (doublings * width * width / 4.0 + 3000.0) * phases.powi(3))
        // Most times come early, when the counts have a fraction of their last width.
        .does("stepping from time to time", (times / 4.0 + 50.0) / 16.0 * width * width * phases * phases)
        // About 300 times are asked for, and each leaves a rest that is uniformized.
        .does("the rest of each step", 300.0 * 1200.0 * phases * phases)
}

pub struct PhasedWait {
    counting: CountingChain,
    /// Row `j` holds, by service phase, the share of arrivals that find at most `j`.
    finding_at_most: Matrix,
    /// Entry `i` holds the counts over `base * 2^i`. They are transposed, since only their row sums are needed.
    powers: Vec<Counts>,
    base: f64,
    /// The row sums of the counts at the latest time asked for, to go on from.
    reached: (f64, Counts),
    origin: Counts,
    moments: (f64, f64),
    service_mean: f64,
}

impl PhasedWait {
    /// `found` is the rate of accepted arrivals that find each number (rows) and service phase.
    pub fn new(service: &PhaseType, mut found: Matrix) -> Self {
        normalize(found.entries_mut());
        let ((service_mean, service_variance), (means, squares)) = (service.mean_and_variance(), service.remaining());
        let cells = || (1..found.rows()).flat_map(|count| (0..service.phases()).map(move |phase| (count, phase)));
        let mean_given = |(count, phase): (usize, usize)| means[phase] + (count - 1) as f64 * service_mean;
        let variance_given = |(count, phase): (usize, usize)| {
            squares[phase] - means[phase].powi(2) + (count - 1) as f64 * service_variance
        };
        let mean: f64 = cells().map(|cell| found[cell] * mean_given(cell)).sum();
        let at_once = sum(found.row(0));
        let variance = at_once * mean * mean
            + cells().map(|cell| found[cell] * (variance_given(cell) + (mean_given(cell) - mean).powi(2))).sum::<f64>();

        let mut running = vec![0.0; service.phases()];
        for count in 0..found.rows() {
            add_scaled(&mut running, 1.0, found.row(count));
            found.row_mut(count).copy_from_slice(&running);
        }
        // In overload a short wait is rare, and comes from a rare run of quick services.
        let window = Window { cap: found.rows() - 1, low_floor: 1e-20, high_floor: (1e-20 * at_once).max(SMALLEST) };
        let counting = CountingChain::new(&service.moves, &service.restarts(), window);
        let base = 1.0 / counting.rate;
        let origin = Counts::none(&Matrix::from_fn(1, service.phases(), |_, _| 1.0), window);
        let powers = vec![counting.at(base).transposed()];
        Self {
            counting,
            finding_at_most: found,
            powers,
            base,
            reached: (0.0, origin.clone()),
            origin,
            moments: (mean, variance),
            service_mean,
        }
    }

    fn power(&mut self, index: usize) -> &Counts {
        while let Some(last) = self.powers.last().filter(|_| self.powers.len() <= index) {
            self.powers.push(last.clone().transposed().doubled().transposed());
        }
        &self.powers[index]
    }

    fn advanced(&mut self, counts: &Counts, mut time: f64) -> Counts {
        let mut counts = counts.clone();
        while time >= self.base {
            let index = (time / self.base).log2().floor().max(0.0);
            counts = counts.then(self.power(index as usize));
            time -= self.base * index.exp2();
        }
        if time > 0.0 { counts.then(&self.counting.at(time).transposed()) } else { counts }
    }

    fn served(&self, counts: &Counts) -> f64 {
        counts.blocks().map(|(count, by_phase)| dot(by_phase, self.finding_at_most.row(count))).sum()
    }
}

impl WaitDistribution for PhasedWait {
    fn cdf(&mut self, time: f64) -> f64 {
        if time < self.reached.0 {
            self.reached = (0.0, self.origin.clone());
        }
        // Long steps are taken in parts, so that a time far past every wait costs no more than the longest wait.
        loop {
            let (from, counts) = self.reached.clone();
            let served = self.served(&counts);
            if from == time || served >= 1.0 - 1e-15 {
                return served;
            }
            let to = time.min(2.0 * from + self.typical());
            self.reached = (to, self.advanced(&counts, to - from));
            if self.reached.1.blocks().all(|(count, _)| count + 1 == self.finding_at_most.rows()) {
                return 1.0;
            }
        }
    }

    /// Descends through the doubling times, so that each bit of the answer costs one product.
    fn quantile(&mut self, share: f64) -> f64 {
        let (mut time, mut counts) = (0.0, self.origin.clone());
        if self.served(&counts) >= share {
            return 0.0;
        }
        // By Cantelli's inequality the answer lies below this.
        let bound = self.moments.0 + (self.moments.1 * share / (1.0 - share)).sqrt();
        let mut step = self.base;
        while 2.0 * step < bound && {
            let next = self.advanced(&counts, step);
            self.served(&next) < share
        } {
            step *= 2.0;
        }
        for _ in 0..200 {
            let next = self.advanced(&counts, step);
            if self.served(&next) < share {
                (time, counts) = (time + step, next);
            }
            if step < 1e-11 * time {
                break;
            }
            step /= 2.0;
        }
        time + step
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        self.moments
    }

    fn typical(&self) -> f64 {
        self.moments.0.max(self.service_mean)
    }
}
