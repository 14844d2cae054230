//! GI/M/c/K (also written G/M/c/K), by the Markov chain embedded at arrivals.
//!
//! There are c servers and room for K, those in service included. λ is the arrival rate, and π(n) is the probability
//! that an arrival finds n in the system.
//!
//! The state is the number that an arrival finds. It rises by at most one, so across the cut between n and n + 1,
//! π(n) P(nobody leaves before the next arrival) equals the flow down from all the states above. Solved from the top,
//! these equations subtract nothing. With K infinite, π is geometric from c - 1 on. Its ratio σ is the root in (0, 1)
//! of σ = E[exp(-c μ (1 - σ) A)], for an interarrival time A and the service rate μ.
//!
//! The distribution p at an arbitrary time follows from the level crossings λ π(n - 1) = min(n, c) μ p(n), for
//! n from 1. p(0) is λ times the mean time spent empty between two arrivals.
//!
//! Source: Kendall, "Stochastic processes occurring in the theory of queues and their analysis by the method of the
//! imbedded Markov chain", Annals of Mathematical Statistics 24, 1953.

use super::engine::{Engine, OutcomeProbabilities, Solution, SteadyState, wait_floor};
use super::uniformized_wait::{UniformizedWait, WaitSize};
use super::{General, tail_decay};
use crate::markov::Matrix;
use crate::markov::vector::{SMALLEST, add_scaled, dot, flush, normalize, scale, sum, trim};
use crate::progress;
use crate::queue::Cost;
use crate::traffic::Distribution;
use crate::traffic::distribution::Events;

/// So many halvings find 1 - σ to double precision.
const BISECTIONS: usize = 60;
/// A σ below this has lost digits as 1 - (1 - σ), and gets them back from a few fixed-point iterations.
const SMALL_SIGMA: f64 = 0.01;
const SIGMA_ITERATIONS: usize = 4;
/// The unnormalized probabilities are scaled down when the next would pass this.
const RESCALE_ABOVE: f64 = 1e50;
/// After c (ln c + this) uniformized steps, one of c services is still unfinished with a probability below exp(-this).
const EMPTYING_DEPTH: f64 = 45.0;

/// The operations for one term of the geometric tail, for one server in one step, and for one quadrature over A.
const GEOMETRIC_TERM_WORK: f64 = 30.0;
const SERVER_STEP_WORK: f64 = 12.0;
const QUADRATURE_WORK: f64 = 4e4;

pub struct GiMc<'a> {
    model: &'a General,
    interarrival: &'a Distribution,
    /// c μ, the rate at which all servers together work. Departures are uniformized at this rate.
    total_service_rate: f64,
    /// σ, with absolute accuracy only. It is 0 with a capacity.
    sigma: f64,
}

/// What becomes of the customers who are present after an arrival, up to the next arrival.
struct UntilNextArrival {
    /// The mass at each number from 0 to c when it comes.
    found: Vec<f64>,
    /// The mean time for which the system is empty until then.
    time_empty: f64,
}

/// Bisects for x = 1 - σ, which solves c μ T(c μ x) = 1 for the Laplace transform T of P(A > t).
/// That is the header's equation, since E[exp(-sA)] = 1 - s T(s). Dividing it by x has removed the root σ = 1.
fn find_sigma(interarrival: &Distribution, total_service_rate: f64) -> f64 {
    let transform = interarrival.tail_transform();
    let mut low = 0.0;
    let mut high = 1.0;
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        if total_service_rate * transform.at((total_service_rate * middle).into()).re > 1.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    1.0 - high
}

/// Solves the cut equation `found[state] * up = down`. If that would give a large number, everything that is known so
/// far is scaled down instead, `same_scale` included.
fn balance(found: &mut Vec<f64>, same_scale: &mut [f64], state: usize, down: f64, up: f64) {
    if down > RESCALE_ABOVE * up {
        for known in [&mut found[state + 1..], same_scale] {
            scale(known, up / down);
            flush(known);
        }
        found[state] = 1.0;
        trim(found, 0.0);
    } else if down > SMALLEST * up {
        found[state] = down / up;
    }
}

impl<'a> GiMc<'a> {
    pub fn new(model: &'a General, interarrival: &'a Distribution) -> Self {
        let total_service_rate = model.servers as f64 / model.service.mean();
        let sigma = if model.capacity.is_none() { find_sigma(interarrival, total_service_rate) } else { 0.0 };
        Self { model, interarrival, total_service_rate, sigma }
    }

    /// The model's capacity, or where an unlimited queue is truncated.
    fn capacity(&self) -> usize {
        self.model.capacity.unwrap_or_else(|| {
            let wait_decay = self.total_service_rate * (1.0 - self.sigma);
            let theta_t = self.model.answer_within.map_or(0.0, |time| wait_decay * time);
            let tail = 2.0 + tail_decay::length_for_decay(self.sigma.ln().abs(), theta_t);
            self.model.horizon.max(self.model.servers) + tail as usize
        })
    }

    /// The uniformized steps in one interarrival time that are worth following. After more, everyone has left.
    fn steps(&self) -> f64 {
        let servers = self.model.servers as f64;
        let emptying = self.capacity() as f64 + servers * (servers.ln() + EMPTYING_DEPTH);
        self.interarrival.most_events(self.total_service_rate).min(emptying)
    }

    /// Follows the pure death process from the mass `start`. `steps` is the distribution of its number of steps.
    fn until_next_arrival(&self, start: &[f64], steps: &Events) -> UntilNextArrival {
        let servers = self.model.servers;
        let starting_at = |present: usize| start.get(present).copied().unwrap_or(0.0);
        let mut mass: Vec<f64> = (0..=servers).map(starting_at).collect();
        let mut found = vec![0.0; servers + 1];
        let mut steps_empty = steps.excess * sum(start);
        for (step, (&probability, more)) in steps.pmf.iter().zip(&steps.more_than).enumerate() {
            add_scaled(&mut found, probability, &mass);
            steps_empty += more * mass[0];
            for n in 0..servers {
                mass[n] = (mass[n] * (servers - n) as f64 + mass[n + 1] * (n + 1) as f64) / servers as f64;
            }
            // While all servers are busy, every step is a departure.
            mass[servers] = starting_at(servers + step + 1);
            flush(&mut mass);
        }
        found[0] += steps.more_than[steps.more_than.len() - 1] * sum(start);
        UntilNextArrival { found, time_empty: steps_empty / self.total_service_rate }
    }

    /// The number present just after an arrival, from the number that it finds.
    fn after_arrival(&self, found: &[f64]) -> Vec<f64> {
        let mut present = [&[0.0], found].concat();
        let lost = sum(&present.split_off(present.len().min(self.capacity() + 1)));
        let last = present.len() - 1;
        present[last] += lost;
        present
    }

    /// π, the distribution of the number that an arrival finds.
    fn arrival_distribution(&self, steps: &Events) -> Vec<f64> {
        let nodes = self.interarrival.nodes(self.total_service_rate, 1.0);
        // This is E[exp(-rate A)], the probability that nobody leaves if departures come at `rate`.
        let no_departure = |rate: f64| nodes.iter().map(|(time, weight)| weight * (-rate * time).exp()).sum::<f64>();
        let mut found = match self.model.capacity {
            Some(_) => self.finite_upper_part(steps),
            None => self.geometric_upper_part(&no_departure),
        };
        self.add_lower_part(&mut found, steps, &no_departure);
        found.resize(self.capacity() + 1, 0.0);
        normalize(&mut found);
        found
    }

    /// π from c - 1 on, up to a factor, for an unlimited queue.
    fn geometric_upper_part(&self, no_departure: &dyn Fn(f64) -> f64) -> Vec<f64> {
        let mut sigma = self.sigma;
        if sigma <= SMALL_SIGMA {
            for _ in 0..SIGMA_ITERATIONS {
                sigma = no_departure(self.total_service_rate * (1.0 - sigma));
            }
        }
        let mut found = vec![0.0; self.capacity() + 1];
        for (power, probability) in found[self.model.servers - 1..].iter_mut().enumerate() {
            *probability = sigma.powi(power as i32);
        }
        flush(&mut found);
        found
    }

    /// The same with a capacity. Entries at the end that underflow are left off.
    fn finite_upper_part(&self, steps: &Events) -> Vec<f64> {
        let capacity = self.capacity();
        let mut found = vec![0.0; capacity + 1];
        found[capacity] = 1.0;
        for n in (self.model.servers - 1..capacity).rev() {
            progress::tick(capacity - n, capacity);
            // An arrival that finds the system full does not join it, so it takes one departure fewer to cross the cut.
            let from_full = match (found.get(capacity), steps.more_than.get(capacity - n - 1)) {
                (Some(full), Some(enough_departures)) => full * enough_departures,
                _ => 0.0,
            };
            let down = dot(&found[n + 1..found.len().min(capacity)], &steps.more_than[1..]) + from_full;
            balance(&mut found, &mut [], n, down, steps.pmf[0]);
        }
        found
    }

    /// Fills in π below c - 1, where some servers are idle.
    fn add_lower_part(&self, found: &mut Vec<f64>, steps: &Events, no_departure: &dyn Fn(f64) -> f64) {
        let servers = self.model.servers;
        // The flow into each state from the states that are known so far.
        let mut inflow = self.until_next_arrival(&self.after_arrival(found), steps).found;
        // The distribution of how many of n in service outlast an interarrival time, at first for n = c. Leaving one of
        // them out at random gives the same for n - 1.
        let all_busy = [vec![0.0; servers], vec![1.0]].concat();
        let mut survivors = self.until_next_arrival(&all_busy, steps).found;
        for n in (1..servers).rev() {
            let thinned = |kept: usize| {
                (survivors[kept] * (n + 1 - kept) as f64 + survivors[kept + 1] * (kept + 1) as f64) / (n + 1) as f64
            };
            survivors = (0..=n).map(thinned).collect();
            flush(&mut survivors);
            let down = sum(&inflow[..n]);
            let up = no_departure(n as f64 / self.model.service.mean());
            balance(found, &mut inflow, n - 1, down, up);
            add_scaled(&mut inflow, found[n - 1], &survivors);
        }
    }

    /// An arrival that finds n ≥ c waits for n - c + 1 departures, which come at the rate c μ.
    fn wait(&self, mut found: Vec<f64>) -> UniformizedWait {
        // Those who find the system full are lost.
        found.pop();
        normalize(&mut found);
        let (served_at_once, delayed) = found.split_at(self.model.servers);
        let completions = Matrix::from_rows(&[[self.total_service_rate]]);
        UniformizedWait::new(&Matrix::zeros(1, 1), &completions, delayed, sum(served_at_once), wait_floor(self.model))
    }
}

impl Engine for GiMc<'_> {
    fn cost(&self) -> Cost {
        let capacity = self.capacity() as f64;
        let steps = self.steps();
        let servers = self.model.servers as f64;
        let upper_part = match self.model.capacity {
            Some(_) => capacity * capacity.min(steps) / 4.0,
            None => GEOMETRIC_TERM_WORK * capacity,
        };
        let death_process = 2.0 * self.interarrival.events_work(steps) + SERVER_STEP_WORK * steps * servers;
        Cost::of(if servers * servers > upper_part { "/servers" } else { "/capacity" })
            .holds("what arrivals find", 6.0 * capacity + 2.0 * steps)
            .does("the services in one interarrival time", death_process)
            .does("balancing the flows", upper_part + servers * (3.0 * servers + QUADRATURE_WORK))
    }

    fn wait_cost(&self) -> Cost {
        let waiting_room = (self.capacity() - self.model.servers) as f64;
        let size = WaitSize {
            phases: 1.0,
            moves: 1.0,
            steps_per_service: 1.0,
            most_services: waiting_room,
            followed_services: waiting_room,
            slow_phase_steps: 0.0,
        };
        size.cost(self.model)
    }

    fn solve(&self) -> Solution<'_> {
        let model = self.model;
        let steps = self.interarrival.events(self.total_service_rate, self.steps() as usize);
        let found = self.arrival_distribution(&steps);
        // P(empty) is found directly, since one minus the rest would lose a small one.
        let time_empty = self.until_next_arrival(&self.after_arrival(&found), &steps).time_empty;
        let mut in_system = vec![model.rate() * time_empty];
        let erlangs = model.rate() * model.service.mean();
        in_system.extend((1..found.len()).map(|n| erlangs * found[n - 1] / n.min(model.servers) as f64));
        let outcomes = OutcomeProbabilities::of_arrivals(&found, model.servers);
        Solution {
            steady: SteadyState::from_weights(model, in_system, outcomes),
            lateness: None,
            wait: Box::new(move || Box::new(self.wait(found))),
        }
    }
}
