//! The waiting time distribution of MAP/D/1/K and MAP/PH/1/K at a single deadline t, with relative accuracy.
//!
//! Under FCFS, an arrival that finds n in the system waits until n services have ended. Conditioning on what it finds
//! gives both P(wait ≤ t) and P(wait > t) as sums of positive terms, so a probability of 1e-200 keeps its digits. The
//! arrangement is this project's own. It does not apply with a threshold, where services depend on later arrivals.

use super::map_d_1::counting_work;
use crate::markov::vector::{SMALLEST, dot, sum, tails};
use crate::markov::{CountingChain, Counts, Matrix, Window};
use crate::models::general::embedded_chain::EmbeddedSolution;
use crate::models::general::engine::UNDERFLOW;
use crate::models::general::service::Service;
use crate::queue::Cost;
use crate::traffic::{Map, PhaseType};

/// A deadline such as 0.3 is three services of 0.1, although rounding leaves the quotient short by up to this share.
const QUOTIENT_ROUNDING: f64 = 1e-15;
/// Large counts of arrivals, and of services, are left out if they are this much rarer than the terms that they join.
const ARRIVAL_COUNT_FLOOR: f64 = 1e-26;
const SERVICE_COUNT_FLOOR: f64 = 1e-20;

/// The work for a deterministic service, in countings of the arrivals in one service.
const COUNTINGS: f64 = 8.0;
/// The count of services is kept over 38 standard deviations on either side of its mean, and a margin.
const WINDOW_DEVIATIONS: f64 = 76.0;
const WINDOW_MARGIN: f64 = 30.0;
/// The products of blocks that uniformization takes before the squaring starts.
const UNIFORMIZED_PRODUCTS: f64 = 2000.0;

/// The rates of accepted arrivals whose service starts by the deadline, and after it.
pub struct AcceptedRates {
    pub in_time: f64,
    pub late: f64,
}

pub fn cost(arrivals: &Map, service: &Service, capacity: usize, deadline: f64) -> Cost {
    match service {
        Service::Deterministic(service) => Cost::of("/arrivals")
            .does("counting arrivals within a service", COUNTINGS * counting_work(arrivals, service, capacity)),
        Service::PhaseType(service) => phase_type_cost(service, capacity as f64, deadline),
    }
}

fn phase_type_cost(service: &PhaseType, capacity: f64, deadline: f64) -> Cost {
    let (mean, variance) = service.mean_and_variance();
    let phases = service.phases() as f64;
    let services = (deadline / mean).min(capacity);
    let width = (WINDOW_DEVIATIONS * (services * variance).sqrt() / mean + WINDOW_MARGIN).min(capacity + 1.0);
    let fastest = service.leaving().into_iter().fold(0.0, f64::max);
    let squarings = f64::from(CountingChain::squarings(fastest, mean.min(deadline))) + 2.0;
    let products = squarings * width * width / 4.0 + UNIFORMIZED_PRODUCTS;
    Cost::of("/answer_within")
        .holds("the counts of services", 4.0 * width * phases * phases)
        .holds("the sums by number found", 2.0 * capacity)
        .does("counting services up to the deadline", products * phases.powi(3))
}

/// Write the deadline as m D + r for the service time D. An arrival that finds at most m is in time, and one that finds
/// more than m + 1 is late. One that finds the critical number m + 1 is in time if it comes in the last r of a service.
pub fn deterministic(arrivals: &Map, duration: f64, solved: &EmbeddedSolution, deadline: f64) -> AcceptedRates {
    let mut found = solved.occupancy.found(arrivals);
    // Those who find the system full are lost.
    found.pop();
    let whole_services = (deadline / duration * (1.0 + QUOTIENT_ROUNDING)).floor();
    if whole_services + 1.0 >= found.len() as f64 {
        return AcceptedRates { in_time: sum(&found), late: 0.0 };
    }
    let critical = whole_services as usize + 1;
    let remainder = (deadline - whole_services * duration).max(0.0);
    let finding_fewer = sum(&found[..critical]);
    let finding_more = sum(&found[critical + 1..]);
    if remainder * arrivals.fastest() < UNDERFLOW {
        return AcceptedRates { in_time: finding_fewer, late: found[critical] + finding_more };
    }
    let high_floor = (ARRIVAL_COUNT_FLOOR * finding_fewer.min(found[critical]) / arrivals.peak_rate()).max(SMALLEST);
    let window = Window { cap: critical, low_floor: SMALLEST, high_floor };
    let counting = CountingChain::new(&arrivals.d0, &arrivals.d1, window);
    // The rate of finding the critical number, for each unit of time in a part of the service with these mean counts.
    let finding_critical = |counts: &Counts| -> f64 {
        let term = |(count, block): (usize, &Matrix)| {
            dot(solved.start_rates.row(critical - count), &block.mat_vec(&arrivals.rates))
        };
        counts.matrices().iter().enumerate().take(critical).map(term).sum()
    };
    let (after_first_part, during_first_part) = counting.at_and_during(duration - remainder);
    let (_, during_remainder) = counting.at_and_during(remainder);
    let during_last_part = after_first_part.then(&during_remainder);
    AcceptedRates {
        in_time: finding_fewer + remainder * finding_critical(&during_last_part),
        late: finding_more + (duration - remainder) * finding_critical(&during_first_part),
    }
}

/// An arrival that finds n is late if fewer than n services end by the deadline. `found` is the rate of accepted
/// arrivals that find each number (rows) and each service phase (columns).
pub fn phase_type(service: &PhaseType, found: &Matrix, deadline: f64) -> AcceptedRates {
    let capacity = found.rows();
    let phases = service.phases();
    let high_floor = (SERVICE_COUNT_FLOOR * sum(found.row(0)) / sum(found.entries())).max(SMALLEST);
    let window = Window { cap: capacity - 1, low_floor: SMALLEST, high_floor };
    let completions = CountingChain::new(&service.moves, &service.restarts(), window).at(deadline);
    let mut rates = AcceptedRates { in_time: 0.0, late: 0.0 };
    for phase in 0..phases {
        // These are the probabilities that exactly, at least and fewer than so many services end.
        let mut exactly = vec![0.0; capacity];
        for (count, block) in completions.blocks() {
            exactly[count] = sum(&block[phase * phases..][..phases]);
        }
        let at_least = tails(&exactly);
        let mut fewer = 0.0;
        for count in 0..capacity {
            rates.in_time += found[(count, phase)] * at_least[count];
            rates.late += found[(count, phase)] * fewer;
            fewer += exactly[count];
        }
    }
    rates
}
