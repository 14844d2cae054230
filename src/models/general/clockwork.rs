//! D/D/c/K, from an empty start. Times count in gaps, and a departure goes before an arrival at the same instant.
//!
//! Up to a load of 1 nobody waits. Above it, the servers start one gap apart and keep that order. With a waiting room
//! they never rest, and each departure frees a place until the next arrival.

use super::General;
use super::engine::{Engine, Steady, Waits};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;

/// Times that differ by less than this share are the same instant.
const SAME: f64 = 1e-12;

pub struct Clockwork<'a>(pub &'a General);

/// The least `q` for which `ratio * q` is whole, by continued fractions. Infinite if there is none up to a million.
fn denominator(ratio: f64) -> f64 {
    let (mut rest, mut before, mut now) = (ratio.fract(), 0.0, 1.0);
    while now <= 1e6 {
        if ((ratio * now).round() / now - ratio).abs() <= 1e-14 * ratio {
            return now;
        }
        (rest, before, now) = (rest.recip().fract(), now, rest.recip().floor() * now + before);
    }
    f64::INFINITY
}

/// One of two times, less the lag from a departure to the next arrival, which is even on `lags` values in [0, 1).
struct ClockWait {
    gap: f64,
    times: [(f64, f64); 2],
    lags: f64,
}

impl ClockWait {
    fn mean_lag(&self) -> f64 {
        (1.0 - 1.0 / self.lags) / 2.0
    }
}

impl WaitDistribution for ClockWait {
    fn cdf(&mut self, time: f64) -> f64 {
        let lag_at_least = |lag: f64| {
            1.0 - if self.lags.is_finite() { (lag * self.lags).ceil() / self.lags } else { lag }.clamp(0.0, 1.0)
        };
        self.times.iter().map(|(own, share)| share * lag_at_least(own * (1.0 - SAME) - time / self.gap)).sum()
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        let [(first, share), (second, other)] = self.times;
        let variance = share * other * (second - first).powi(2) + (1.0 - self.lags.powi(-2)) / 12.0;
        ((share * first + other * second - self.mean_lag()) * self.gap, variance * self.gap * self.gap)
    }

    fn typical(&self) -> f64 {
        self.gap * self.times[0].0.max(1.0)
    }
}

impl Engine for Clockwork<'_> {
    fn cost(&self) -> Cost {
        Cost::of("/capacity").holds("the occupancy", self.0.capacity.unwrap_or(self.0.servers) as f64)
    }

    fn wait_cost(&self) -> Cost {
        Cost::of("/wait_at")
    }

    fn solve(&self) -> (Steady, Waits<'_>) {
        let (model, gap) = (self.0, 1.0 / self.0.rate());
        let (servers, capacity) = (model.servers as f64, model.capacity.unwrap_or(model.servers));
        let ratio = model.service.mean() / gap;
        let service = if (ratio - ratio.round()).abs() <= SAME * ratio { ratio.round() } else { ratio };
        let mut wait = ClockWait { gap, times: [(0.0, 1.0), (0.0, 0.0)], lags: 1.0 };
        // The number in the system is `most`, or one less for the share `fewer` of the time.
        let (most, fewer, fates) = if service <= servers {
            (service.ceil() as usize, service.ceil() - service, [1.0, 0.0, 0.0])
        } else if capacity == model.servers {
            let round = service.ceil();
            (capacity, servers * (round - service) / round, [servers, 0.0, round - servers])
        } else {
            let room = capacity - model.servers;
            let (rounds, rest) = ((room / model.servers) as f64, (room % model.servers) as f64);
            let time = rounds * service + rest;
            wait.times = [(time, 1.0 - rest / servers), (time + service - servers, rest / servers)];
            wait.lags = denominator(service);
            (capacity, servers * wait.mean_lag() / service, [0.0, servers, service - servers])
        };
        let mut in_system = vec![0.0; capacity + 1];
        let lesser = if service < 1.0 { [fewer, service] } else { [fewer, 1.0 - fewer] };
        in_system[most - 1..=most].copy_from_slice(&lesser);
        (Steady::new(in_system, model.servers, fates), Box::new(|| Box::new(wait)))
    }
}
