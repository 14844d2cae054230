//! The Erlang B and Erlang C formulas for the M/M/c queue, on which several exact results and approximations rest.
//!
//! For an offered load of `a` erlangs, the blocking probability of `n` servers follows the recursion `B(0) = 1`,
//! `B(n) = a B(n-1) / (n + a B(n-1))`, which avoids powers and factorials. With `ρ = a / c`, the probability of waiting
//! for one of `c` servers is `C = B(c) / (1 - ρ + ρ B(c))`.
//!
//! Source: R. B. Cooper, Introduction to Queueing Theory, 2nd edition, 1981, chapter 3.

use crate::markov::vector::SMALLEST;

/// Erlang B: the probability that all servers of a loss system are busy.
fn blocking_probability(servers: usize, erlangs: f64) -> f64 {
    let mut blocking = 1.0;
    for n in 1..=servers {
        if blocking < SMALLEST {
            return 0.0;
        }
        blocking = erlangs * blocking / (n as f64 + erlangs * blocking);
    }
    blocking
}

/// Erlang C: the probability of waiting. `erlangs` must be below the number of servers.
pub fn wait_probability(servers: usize, erlangs: f64) -> f64 {
    let blocking = blocking_probability(servers, erlangs);
    let load = erlangs / servers as f64;
    blocking / (1.0 - load + load * blocking)
}

/// The mean wait, in mean service times.
pub fn mean_wait(servers: usize, erlangs: f64) -> f64 {
    wait_probability(servers, erlangs) / (servers as f64 - erlangs)
}

/// The fewest servers that give a steady state.
pub fn fewest_servers(erlangs: f64) -> f64 {
    /// An offered load that is just below a whole number only by rounding counts as that number.
    const ROUNDING: f64 = 1e-13;
    (erlangs * (1.0 + ROUNDING)).floor() + 1.0
}
