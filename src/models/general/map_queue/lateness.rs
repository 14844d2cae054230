//! Who is served by a deadline, and who after it.
//!
//! Where no service depends on the queue, each side is a sum of positive terms, so a chance of 1e-200 keeps its digits.
//! With a threshold they are read from the wait's distribution.

use super::departures::Solved;
use super::fixed::counting_work;
use super::fixed_wait::FixedWait;
use super::{MapQueue, Occupancy, Service};
use crate::markov::vector::{SMALLEST, dot, sum, tails};
use crate::markov::{CountingChain, Counts, Matrix, Window};
use crate::queue::wait::WaitDistribution;
use crate::queue::{Cost, Report, deadline};
use crate::text::significant;
use crate::traffic::{Map, PhaseType};

/// Rates of accepted arrivals.
pub struct Split {
    in_time: f64,
    late: f64,
}

pub fn cost(queue: &MapQueue, places: usize, deadline: f64) -> Cost {
    match &queue.service {
        Service::Fixed(service) => Cost::of("/arrivals")
            .does("counting arrivals within a service", 8.0 * counting_work(&queue.arrivals, service, places)),
        Service::Phased(service) => {
            let ((mean, variance), phases) = (service.mean_and_variance(), service.phases() as f64);
            // The count of services is kept from 38 standard deviations below its mean to at most as many above.
            let services = (deadline / mean).min(places as f64);
            let width = (76.0 * (services * variance).sqrt() / mean + 30.0).min(places as f64 + 1.0);
            let fastest = service.leaving().into_iter().fold(0.0, f64::max);
            let squarings = f64::from(CountingChain::squarings(fastest, mean.min(deadline))) + 2.0;
            Cost::of("/answer_within")
                .holds("the counts of services", 4.0 * width * phases * phases)
                .holds("the sums by number found", 2.0 * places as f64)
                .does(
                    "counting services up to the deadline",
                    (squarings * width * width / 4.0 + 2000.0) * phases.powi(3),
                )
        }
    }
}

/// With a fixed service time, the number found settles the matter for all but one number. There, the time for which
/// the present service has run does.
pub fn fixed(arrivals: &Map, duration: f64, solved: &Solved, deadline: f64) -> Split {
    let mut found = solved.occupancy.found(arrivals);
    found.pop();
    // A deadline such as 0.3 is three services of 0.1, although rounding leaves it just short.
    let whole = (deadline / duration * (1.0 + 1e-15)).floor();
    if whole + 1.0 >= found.len() as f64 {
        return Split { in_time: sum(&found), late: 0.0 };
    }
    let (critical, rest) = (whole as usize + 1, (deadline - whole * duration).max(0.0));
    let (fewer, more) = (sum(&found[..critical]), sum(&found[critical + 1..]));
    if rest * arrivals.fastest() < 1e-290 {
        return Split { in_time: fewer, late: found[critical] + more };
    }
    let high_floor = (1e-26 * fewer.min(found[critical]) / arrivals.peak_rate()).max(SMALLEST);
    let window = Window { cap: critical, low_floor: SMALLEST, high_floor };
    let counting = CountingChain::new(&arrivals.d0, &arrivals.d1, window);
    let finding = |so_far: &Counts| -> f64 {
        let from = |(count, block): (usize, &Matrix)| {
            dot(solved.starts.row(critical - count), &block.mat_vec(&arrivals.rates))
        };
        so_far.matrices().iter().enumerate().take(critical).map(from).sum()
    };
    let (at_turn, before_turn) = counting.at_and_during(duration - rest);
    let after_turn = at_turn.then(&counting.at_and_during(rest).1);
    Split { in_time: fewer + rest * finding(&after_turn), late: more + (duration - rest) * finding(&before_turn) }
}

/// An arrival that finds `n` is late if fewer than `n` services end by the deadline. `found` is the rate of accepted
/// arrivals that find each number (rows) and service phase.
pub fn phased(service: &PhaseType, found: &Matrix, deadline: f64) -> Split {
    let (places, phases) = (found.rows(), service.phases());
    let high_floor = (1e-20 * sum(found.row(0)) / sum(found.entries())).max(SMALLEST);
    let window = Window { cap: places - 1, low_floor: SMALLEST, high_floor };
    let ended = CountingChain::new(&service.moves, &service.restarts(), window).at(deadline);
    let mut split = Split { in_time: 0.0, late: 0.0 };
    for phase in 0..phases {
        let mut by_count = vec![0.0; places];
        ended.blocks().for_each(|(count, block)| by_count[count] = sum(&block[phase * phases..][..phases]));
        let (at_least, mut fewer) = (tails(&by_count), 0.0);
        for count in 0..places {
            split.in_time += found[(count, phase)] * at_least[count];
            split.late += found[(count, phase)] * fewer;
            fewer += by_count[count];
        }
    }
    split
}

impl MapQueue {
    pub(super) fn add_split(&self, report: &mut Report, occupancy: &Occupancy, split: Split) {
        let lost = self.capacity.map_or(0.0, |capacity| occupancy.found(&self.arrivals)[capacity]);
        let accepted = split.in_time + split.late;
        deadline::report(report, split.in_time / (accepted + lost), split.late / accepted);
    }

    /// The deadline's measures from the wait's distribution, which resolves a small chance only so far.
    pub(super) fn add_deadline(
        &self,
        report: &mut Report,
        occupancy: &Occupancy,
        distribution: &mut FixedWait,
        time: f64,
    ) {
        let (found, (mut late, error)) = (occupancy.found(&self.arrivals), distribution.tail(time));
        let accepted = sum(&found[..found.len() - 1]) / sum(&found);
        let in_time = if late < 0.5 { 1.0 - late } else { distribution.cdf(time) };
        if error > 1e-8 * late {
            let step = 10_f64.powf(error.log10().ceil());
            late = (late / step).round() * step;
            report.warn(format!(
                "With a threshold, P(wait > t) is resolved only to {}, and is rounded to that.",
                significant(step, 1)
            ));
        }
        deadline::report(report, accepted * in_time, late);
    }
}
