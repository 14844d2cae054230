//! D/D/c/K in closed form, from an empty start. A departure goes before an arrival at the same instant.
//!
//! Time counts in interarrival times, so a service takes s and the load is s / c. The derivation is elementary:
//!
//! - If s ≤ c, nobody waits, and the number in the system moves between ⌈s⌉ and ⌈s⌉ - 1.
//! - If s > c and there is no waiting room, each server takes one of every ⌈s⌉ arrivals.
//! - Otherwise the servers start one time unit apart, keep that order and never rest. Each departure frees a place
//!   until the next arrival. If s is p / q in lowest terms, that lag is uniform on 0, 1/q, ..., 1 - 1/q.

use super::General;
use super::engine::{Engine, OutcomeProbabilities, Solution, SteadyState};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;

/// Times that differ by less than this share are the same instant.
const SAME_INSTANT: f64 = 1e-12;
/// A number counts as a fraction if it is this near to one, relative to its size, whose denominator is at most this.
const FRACTION_TOLERANCE: f64 = 1e-14;
const LARGEST_DENOMINATOR: f64 = 1e6;

pub struct DDc<'a> {
    pub model: &'a General,
}

/// The least q for which `ratio * q` is whole, by continued fractions. It is infinite if there is no small one.
fn denominator(ratio: f64) -> f64 {
    let mut remainder = ratio.fract();
    let mut previous = 0.0;
    let mut current = 1.0;
    while current <= LARGEST_DENOMINATOR {
        if ((ratio * current).round() / current - ratio).abs() <= FRACTION_TOLERANCE * ratio {
            return current;
        }
        let next = remainder.recip().floor() * current + previous;
        remainder = remainder.recip().fract();
        previous = current;
        current = next;
    }
    f64::INFINITY
}

/// A time from the departure that frees a place until the service of whoever takes that place.
#[derive(Clone, Copy)]
struct Span {
    length: f64,
    probability: f64,
}

/// The wait is one of two spans, less the lag from the departure to the next arrival.
struct DDcWait {
    /// The unit of the spans and of the lag.
    interarrival: f64,
    spans: [Span; 2],
    /// The number of values that the lag takes. If that is infinite, the lag is uniform on [0, 1).
    lag_values: f64,
}

impl DDcWait {
    fn none(interarrival: f64) -> Self {
        let spans = [Span { length: 0.0, probability: 1.0 }, Span { length: 0.0, probability: 0.0 }];
        Self { interarrival, spans, lag_values: 1.0 }
    }

    /// With s > c. Who takes the last of `waiting_room` places starts as many departures later.
    fn overloaded(interarrival: f64, service: f64, servers: usize, waiting_room: usize) -> Self {
        let whole_rounds = (waiting_room / servers) as f64;
        let further_departures = (waiting_room % servers) as f64;
        let servers = servers as f64;
        let shorter = whole_rounds * service + further_departures;
        // The further departures may straddle the pause between the last server and the first.
        let straddling = further_departures / servers;
        let spans = [
            Span { length: shorter, probability: 1.0 - straddling },
            Span { length: shorter + service - servers, probability: straddling },
        ];
        Self { interarrival, spans, lag_values: denominator(service) }
    }

    fn mean_lag(&self) -> f64 {
        (1.0 - 1.0 / self.lag_values) / 2.0
    }

    /// The probability that the lag is at least `lag`.
    fn lag_tail(&self, lag: f64) -> f64 {
        let below = if self.lag_values.is_finite() { (lag * self.lag_values).ceil() / self.lag_values } else { lag };
        1.0 - below.clamp(0.0, 1.0)
    }
}

impl WaitDistribution for DDcWait {
    fn cdf(&mut self, time: f64) -> f64 {
        let least_lag = |span: &Span| span.length * (1.0 - SAME_INSTANT) - time / self.interarrival;
        self.spans.iter().map(|span| span.probability * self.lag_tail(least_lag(span))).sum()
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        let [shorter, longer] = self.spans;
        let mean = shorter.probability * shorter.length + longer.probability * longer.length - self.mean_lag();
        let span_variance = shorter.probability * longer.probability * (longer.length - shorter.length).powi(2);
        let lag_variance = (1.0 - self.lag_values.powi(-2)) / 12.0;
        (mean * self.interarrival, (span_variance + lag_variance) * self.interarrival * self.interarrival)
    }

    fn typical(&self) -> f64 {
        self.interarrival * self.spans[0].length.max(1.0)
    }
}

/// The number in the system is `most`, or one less for the share `one_less` of the time.
struct Cycle {
    most: usize,
    one_less: f64,
    outcomes: OutcomeProbabilities,
    wait: DDcWait,
}

impl DDc<'_> {
    /// A stable unlimited queue never holds more than its servers.
    fn capacity(&self) -> usize {
        self.model.capacity.unwrap_or(self.model.servers)
    }

    fn cycle(&self, interarrival: f64, service: f64) -> Cycle {
        let servers = self.model.servers as f64;
        let waiting_room = self.capacity() - self.model.servers;
        if service <= servers {
            Cycle {
                most: service.ceil() as usize,
                one_less: service.ceil() - service,
                outcomes: OutcomeProbabilities { served_at_once: 1.0, delayed: 0.0, lost: 0.0 },
                wait: DDcWait::none(interarrival),
            }
        } else if waiting_room == 0 {
            let period = service.ceil();
            Cycle {
                most: self.capacity(),
                one_less: servers * (period - service) / period,
                outcomes: OutcomeProbabilities { served_at_once: servers, delayed: 0.0, lost: period - servers },
                wait: DDcWait::none(interarrival),
            }
        } else {
            let wait = DDcWait::overloaded(interarrival, service, self.model.servers, waiting_room);
            Cycle {
                most: self.capacity(),
                one_less: servers * wait.mean_lag() / service,
                outcomes: OutcomeProbabilities { served_at_once: 0.0, delayed: servers, lost: service - servers },
                wait,
            }
        }
    }
}

impl Engine for DDc<'_> {
    fn cost(&self) -> Cost {
        Cost::of("/capacity").holds("the occupancy", self.capacity() as f64)
    }

    fn wait_cost(&self) -> Cost {
        Cost::of("/wait_at")
    }

    fn solve(&self) -> Solution<'_> {
        let interarrival = 1.0 / self.model.rate();
        let ratio = self.model.service.mean() / interarrival;
        let service = if (ratio - ratio.round()).abs() <= SAME_INSTANT * ratio { ratio.round() } else { ratio };
        let Cycle { most, one_less, outcomes, wait } = self.cycle(interarrival, service);
        let mut in_system = vec![0.0; self.capacity() + 1];
        in_system[most - 1] = one_less;
        // A very short service would lose its digits in the subtraction.
        in_system[most] = if service < 1.0 { service } else { 1.0 - one_less };
        let mut steady = SteadyState::from_weights(self.model, in_system, outcomes);
        // A probability of 0 is exact here.
        steady.underflows = false;
        Solution { steady, lateness: None, wait: Box::new(|| Box::new(wait)) }
    }
}
