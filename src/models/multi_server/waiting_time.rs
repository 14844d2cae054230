//! The waiting-time distribution of the FCFS M/M/c/K + M queue (Erlang A and Erlang C), and its service level.
//!
//! The wait W of an accepted customer lasts until service starts or the customer abandons. Behind j others who wait,
//! a customer moves up one place at rate cμ + jθ, and reaches a server with move j + 1. The offered wait V, which is
//! that of a customer who never abandons, is thus a sum of exponential times of rates cμ, cμ + θ, ..., cμ + jθ.
//!
//! The order of a sum does not matter, so V ≤ t just when a pure birth process with those rising rates has more than j
//! births by t. That count is negative binomial, or Poisson if θ = 0, and one pass over its probabilities serves every
//! j. Patience is exponential and independent of V, so P(W > t) = exp(-θt) P(V > t). In Erlang C the sum over j has the
//! closed form P(W > t) = P(W > 0) exp(-(cμ - λ) t).
//!
//! The model is that of Garnett, Mandelbaum and Reiman, "Designing a call center with impatient customers",
//! Manufacturing & Service Operations Management, 2002. The summation by counts of moves is this project's own.

use super::MultiServer;
use crate::markov::vector::{sum, tails};
use crate::queue::wait::WaitDistribution;
use std::f64::consts::LN_2;

/// A divisor below this is treated as 0, since it is near the end of the range of `f64`.
const NEGLIGIBLE_DIVISOR: f64 = 1e-200;
/// A mantissa above this is scaled down, long before it can overflow.
const LARGEST_MANTISSA: f64 = 1e8;
/// A term below this share of a sum no longer changes it.
const NEGLIGIBLE_TERM: f64 = 1e-17;
/// One minus a sum of probabilities is taken for rounding error unless it is at least this.
const LEAST_REMAINDER: f64 = 1e-9;
/// A negative binomial tail can fall very slowly, so its sum ends after this many terms for each place, and some more.
const MOST_TERMS_PER_PLACE: usize = 20;
const EXTRA_TERMS: usize = 1000;

pub struct WaitingTime<'a> {
    model: &'a MultiServer,
    /// P(W = 0) and P(W > 0). Each is summed by itself, so that the smaller keeps its digits.
    no_wait_probability: f64,
    wait_probability: f64,
    /// Entry j is the probability of joining the queue behind j others.
    joins_behind: &'a [f64],
}

impl<'a> WaitingTime<'a> {
    pub fn new(model: &'a MultiServer, no_wait_probability: f64, joins_behind: &'a [f64]) -> Self {
        let length = joins_behind.iter().rposition(|&probability| probability > 0.0).map_or(0, |last| last + 1);
        Self { model, no_wait_probability, wait_probability: sum(joins_behind), joins_behind: &joins_behind[..length] }
    }

    /// The moves that a customer who never abandons makes by `time`.
    fn moves_by(&self, time: f64) -> MoveCount {
        MoveCount { first_rate: self.model.total_service_rate(), rate_step: self.model.patience_rate, time }
    }

    fn erlang_c_cdf(&self, time: f64) -> f64 {
        self.no_wait_probability - self.wait_probability * (-self.model.spare_rate() * time).exp_m1()
    }

    /// P(W > `time`).
    pub fn late_probability(&self, time: f64) -> f64 {
        if self.model.is_erlang_c() {
            return self.wait_probability * (-self.model.spare_rate() * time).exp();
        }
        let still_patient = (-self.model.patience_rate * time).exp();
        still_patient * self.moves_by(time).still_waiting(self.joins_behind)
    }

    /// The share of all arrivals, blocked ones included, whose service starts by `time`.
    ///
    /// Behind j others, a customer is served in the end with probability cμ / (cμ + (j + 1) θ). Given that, each move
    /// is faster by θ. Of the level and its complement, the smaller is summed, so that both keep their digits.
    pub fn service_level(&self, time: f64, accepted_rate: f64, blocked_rate: f64) -> f64 {
        if self.model.is_erlang_c() {
            let late = self.late_probability(time);
            return if late < 0.5 { 1.0 - late } else { self.erlang_c_cdf(time) };
        }
        let service_rate = self.model.total_service_rate();
        let patience_rate = self.model.patience_rate;
        let abandonment_odds = |ahead: usize| (ahead + 1) as f64 * patience_rate / service_rate;
        let if_served = |(ahead, probability): (usize, &f64)| probability / (1.0 + abandonment_odds(ahead));
        let served_behind: Vec<f64> = self.joins_behind.iter().enumerate().map(if_served).collect();
        let abandons: f64 =
            served_behind.iter().enumerate().map(|(ahead, probability)| probability * abandonment_odds(ahead)).sum();
        let moves = MoveCount { first_rate: service_rate + patience_rate, rate_step: patience_rate, time };

        let offered_rate = blocked_rate + accepted_rate;
        let missed = (blocked_rate + accepted_rate * (abandons + moves.still_waiting(&served_behind))) / offered_rate;
        if missed < 0.5 {
            1.0 - missed
        } else {
            accepted_rate * (self.no_wait_probability + moves.reaches_server(&served_behind)) / offered_rate
        }
    }
}

/// The number of moves by `time`, where the first has `first_rate` and each is faster than the last by `rate_step`.
struct MoveCount {
    first_rate: f64,
    rate_step: f64,
    time: f64,
}

impl MoveCount {
    /// The negative binomial probabilities of 0, 1, 2, ... moves, each found from the one before.
    fn probabilities(&self) -> impl Iterator<Item = f64> {
        let &Self { first_rate, rate_step, time } = self;
        // This is (1 - exp(-θt)) / θ, which tends to t as θ goes to 0.
        let discounted_time =
            if rate_step * time > NEGLIGIBLE_DIVISOR { -(-rate_step * time).exp_m1() / rate_step } else { time };
        // Each probability is `mantissa * 2^exponent`, since the first may lie far below the range of `f64`.
        let mut exponent = (-first_rate * time / LN_2).floor();
        let mut mantissa = (-first_rate * time - exponent * LN_2).min(1.0).exp();
        let mut power_of_two = exponent.exp2();
        (0_usize..).map(move |moves| {
            let probability = mantissa * power_of_two;
            mantissa *= (first_rate + moves as f64 * rate_step) * discounted_time / (moves + 1) as f64;
            if mantissa > LARGEST_MANTISSA {
                let shift = mantissa.log2().floor();
                mantissa /= shift.exp2();
                exponent += shift;
                power_of_two = exponent.exp2();
            }
            probability
        })
    }

    /// The sum over j of `joins_behind[j]` P(more than j moves), added up so that a tiny result keeps its digits.
    fn reaches_server(&self, joins_behind: &[f64]) -> f64 {
        let most_terms = MOST_TERMS_PER_PLACE * joins_behind.len() + EXTRA_TERMS;
        let mut total = 0.0;
        // The probability of joining behind fewer than `moves` others, and that of making fewer than `moves` moves.
        let mut near_enough = 0.0;
        let mut counted = 0.0;
        for (moves, probability) in self.probabilities().take(most_terms).enumerate() {
            if moves >= joins_behind.len() && (counted < 0.5 || probability <= NEGLIGIBLE_TERM * total) {
                break;
            }
            total += probability * near_enough;
            counted += probability;
            near_enough += joins_behind.get(moves).unwrap_or(&0.0);
        }
        // The counts that were not summed are large enough to clear any queue.
        let remainder = if counted < 1.0 - LEAST_REMAINDER { (1.0 - counted) * near_enough } else { 0.0 };
        total + remainder
    }

    /// The sum over j of `joins_behind[j]` P(at most j moves).
    fn still_waiting(&self, joins_behind: &[f64]) -> f64 {
        let too_far_back = tails(joins_behind);
        too_far_back.iter().zip(self.probabilities()).map(|(tail, probability)| tail * probability).sum()
    }
}

impl WaitDistribution for WaitingTime<'_> {
    fn cdf(&mut self, time: f64) -> f64 {
        if self.model.is_erlang_c() {
            return self.erlang_c_cdf(time);
        }
        let exponent = -self.model.patience_rate * time;
        let out_of_patience = -self.wait_probability * exponent.exp_m1();
        let patient_and_served = exponent.exp() * self.moves_by(time).reaches_server(self.joins_behind);
        self.no_wait_probability + out_of_patience + patient_and_served
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        let mut mean = 0.0;
        let mut second_moment = 0.0;
        if self.model.is_erlang_c() {
            mean = self.wait_probability / self.model.spare_rate();
            second_moment = 2.0 * self.wait_probability / self.model.spare_rate().powi(2);
        } else {
            // The moments of the wait behind `ahead` others follow from those one place nearer, by first-step analysis.
            let mut conditional_mean = 0.0;
            let mut conditional_second_moment = 0.0;
            for (ahead, probability) in self.joins_behind.iter().enumerate() {
                let move_rate = self.model.death_rate(self.model.servers + ahead);
                let event_rate = move_rate + self.model.patience_rate;
                conditional_mean = (1.0 + move_rate * conditional_mean) / event_rate;
                conditional_second_moment =
                    (2.0 * conditional_mean + move_rate * conditional_second_moment) / event_rate;
                mean += probability * conditional_mean;
                second_moment += probability * conditional_second_moment;
            }
        }
        (mean, second_moment - mean * mean)
    }

    fn typical(&self) -> f64 {
        if self.wait_probability > NEGLIGIBLE_DIVISOR {
            let (mean, _) = self.mean_and_variance();
            mean / self.wait_probability
        } else {
            1.0 / self.model.total_service_rate()
        }
    }
}
